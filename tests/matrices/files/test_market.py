"""Matrix Market files, against SciPy's reader and writer."""

import gzip
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
from scipy import sparse

import logic
import matrices


def dense(path):
    found = scipy.io.mmread(path, spmatrix=False)
    return found.toarray() if sparse.issparse(found) else found


@pytest.fixture
def load(tmp_path):
    def matrix(text):
        (tmp_path / "m.mtx").write_text(f"%%MatrixMarket matrix {text}".replace(" / ", "\n"))
        return matrices.load(tmp_path / "m.mtx")

    return matrix


def test_every_public_file_round_trips(shared_data, linlam, tmp_path):
    paths = sorted(shared_data.rglob("*.mtx"))
    assert paths
    for path in paths:
        for floats in (False, True):
            proof = matrices.compile(matrices.load(path, floats=floats))
            assert np.array_equal(matrices.to_numpy(proof), dense(path)), path
        program = linlam("compile", path).out
        (tmp_path / "out.mtx").write_text(
            linlam("matrix", "-", "m", "--format", "mtx", stdin=program).out
        )
        assert np.array_equal(dense(tmp_path / "out.mtx"), dense(path)), path


def test_west0067_gives_the_exact_product(shared_data):
    path = shared_data / "mtx-suitesparse" / "west0067.mtx"
    lines = [line.split() for line in path.read_text().splitlines() if not line.startswith("%")]
    expected = [Fraction(0)] * 67
    for row, column, value in lines[1:]:
        expected[int(row) - 1] += Fraction(value) * int(column)
    proof = logic.check(str(matrices.compile(matrices.load(path))), "Vec 67 -> Vec 67").term
    assert logic.normalize(proof(matrices.vector(range(1, 68)))) == matrices.vector(expected)


@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
@pytest.mark.parametrize("unit", [1, 0.1, 0.1 + 2j])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
def test_what_scipy_writes(tmp_path, form, unit, symmetry):
    array = np.random.default_rng(0).integers(-2, 3, (5, 5)) * unit
    mirrors = {"symmetric": array.T, "skew-symmetric": -array.T, "hermitian": array.conj().T}
    array = array + mirrors.get(symmetry, 0)
    scipy.io.mmwrite(tmp_path / "m.mtx", form(array), symmetry=symmetry)
    (tmp_path / "m.mtx.gz").write_bytes(gzip.compress((tmp_path / "m.mtx").read_bytes()))
    for name in ("m.mtx", "m.mtx.gz"):
        assert np.array_equal(matrices.load(tmp_path / name), array)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("coordinate pattern symmetric / 2 2 1 / 2 1", [[0, 1], [1, 0]]),
        ("COORDINATE Real General / % note /  / 1 2 2 / 1 1 .1 / 1 1 2D-1", [[Fraction(3, 10), 0]]),
        (f"array integer general / 1 1 / {10**30 + 1}", [[10**30 + 1]]),
        ("coordinate real general / 1 2 0", [[0, 0]]),
    ],
)
def test_numbers_are_exact(load, text, rows):
    assert load(text).tolist() == rows


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("coordinate real / 1 1 0", "expected general or"),
        ("array pattern general / 1 1", "pattern is in coordinate format"),
        ("array real general", "ends before the size"),
        ("array real general / 0 3", "empty"),
        ("array real symmetric / 2 3", "square"),
        ("array real general / 2 2 / 1 / 2", "ends after 2, before row 1, column 2"),
        ("array real general / 1 1 / 1 / 2", "there are more"),
        ("array real general / 1000000 1000000 / 1", "the header claims"),
        ("coordinate real general / 99999999999 2 1 / 1 1 1", "the header claims"),
        ("coordinate real general / 2 2 99999999999 / 1 1 1", "the file ends after 1"),
        ("coordinate real general / 2 2 1 / 3 1 1", "row 3, column 1 is outside"),
        ("coordinate real general / 2 2 1 / 0 1 1", "numbered from 1"),
        ("coordinate real general / 2 2 1 / 2 1 nan", "row 2, column 1: `nan` is NaN"),
        ("coordinate real general / 2 2 1 / 2 1 1,5", "row 2, column 1"),
        ("coordinate real general / 2 2 1 / 2 1 1 1", "3 numbers, but this line has 4"),
        ("coordinate integer general / 2 2 1 / 2 1 1.5", "promises integers"),
        ("coordinate real skew-symmetric / 2 2 1 / 1 1 1", "cannot be on the diagonal"),
        ("coordinate real symmetric / 2 2 2 / 1 2 1 / 2 1 1", "mirror image"),
    ],
)
def test_faults(load, text, message):
    with pytest.raises(logic.Error, match=message):
        load(text)
