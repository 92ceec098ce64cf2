"""A table lists the outcomes that spelling out each index gives."""

import numpy as np
import pytest

from logic.scalars import ZERO, rational
from quantum.evaluation import tables


@pytest.mark.parametrize("seed", range(30))
def test_rows_are_those_of_each_index(seed, monkeypatch):
    monkeypatch.setattr(tables, "_ROWS_AT_ONCE", 128)
    chance = np.random.default_rng(seed)
    width = int(chance.integers(20))
    indices = np.unique(chance.integers(2**width, size=350))
    if seed % 3 == 0:
        indices = np.arange(2 ** (width := 5 + width % 6))
    indices = indices.astype(np.min_scalar_type(2**width - 1))
    small = chance.integers(1, 5, len(indices))
    weights = [
        chance.random(len(indices)),
        0.25 + (small - 2) * 2.0**-55,  # neighbouring floats, on both sides of a power of two
        small,
        small << 40,
        np.array([rational(1, int(k)) for k in small], object),
    ][seed % 5]
    digits = [*chance.permutation(width).tolist(), "1", "0"]
    columns = [[" ", "0", *range(len(digits))][k] for k in chance.integers(width + 4, size=seed)]

    def key(index):
        sources = (digits[k] if isinstance(k, int) else k for k in columns)
        return "".join(str(index >> k & 1) if isinstance(k, int) else k for k in sources)

    rows = list(tables.Table(digits, ZERO, indices, weights).rows(columns))
    assert rows == list(zip(map(key, indices.tolist()), weights.tolist(), strict=True))
    assert {type(weight) for _, weight in rows} == {type(weights.tolist()[0])}
