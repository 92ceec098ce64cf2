"""The inputs of `check_linear` as a Hypothesis strategy, for laws of your own."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from hypothesis import strategies as st

from matrices.linearity.calls import example_of
from matrices.linearity.inputs import Array, Space
from matrices.linearity.layouts import Layout

__all__ = ["inputs"]


def inputs(
    shape: int | Sequence[int] | None = None,
    *,
    like: Any = None,
    dtype: Any = None,
    domain: str | tuple[float, float] | None = None,
    magnitudes: tuple[float, float] | None = None,
) -> st.SearchStrategy[Any]:
    """Finite dense, sparse, constant, smooth and spiky inputs, described as for `check_linear`.

    They shrink towards few entries, few digits and sizes near 1.
    """
    space = Space(Layout(example_of(None, shape, like, dtype)), magnitudes, domain)
    levels = sorted(range(space.low, space.high + 1), key=lambda level: abs(level))

    def drawn(kept: int, bits: int, dense: bool, level: int, seed: int) -> Array:
        values = (space.dense if dense else space.patterned)(np.random.default_rng(seed), level)
        values[kept:] = 0
        if bits < 53:
            values = np.round(values * 2.0**-level * 2.0**bits) * 2.0**-bits * 2.0**level
        return space.rounded(values)

    # Most of each range keeps every entry and every bit.
    kept, bits = st.integers(0, 4 * space.count), st.integers(0, 200)
    parts = kept, bits, st.booleans(), st.sampled_from(levels), st.integers(0, 2**32)
    return st.builds(drawn, *parts).filter(space.holds).map(space.argument)
