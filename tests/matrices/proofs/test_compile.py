"""Compiling a matrix and applying the proof gives the matrix product."""

import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import logic
import matrices
from logic.strategies import scalars
from logic.terms.equality import agree


@st.composite
def shapes(draw, dimension):
    if dimension == 1:
        return "Top"
    left, connective = draw(st.integers(1, dimension - 1)), draw(st.sampled_from("&@"))
    return f"({draw(shapes(left))} {connective} {draw(shapes(dimension - left))})"


def product(rows, entries):
    return [sum(a * x for a, x in zip(row, entries, strict=True)) for row in rows]


def right_nested(dimension):
    return " & ".join(["Top"] * dimension)


def applied(proof, entries, shape=None):
    return matrices.to_numpy(proof(matrices.vector(entries, shape)))


@pytest.mark.parametrize("kind", ["exact", "symbolic", "float"])
@settings(max_examples=40)
@given(st.data(), st.integers(1, 5), st.integers(1, 5))
def test_compile_then_apply_is_the_product(kind, data, height, width):
    row = st.lists(scalars(kind), min_size=width, max_size=width)
    rows, entries = data.draw(st.lists(row, min_size=height, max_size=height)), data.draw(row)
    domain, codomain = data.draw(shapes(width)), data.draw(shapes(height))
    proof = matrices.compile(rows, domain=domain, codomain=codomain)
    assert logic.check(str(proof)).prop == logic.parse_prop(f"{domain} -> {codomain}")
    image = logic.normalize(proof(matrices.vector(entries, domain)))
    assert agree(image, matrices.vector(product(rows, entries), codomain))


@settings(max_examples=40)
@given(
    st.sampled_from([1, 2, 31, 33, 70, 300, 513]),
    st.sampled_from([1, 2, 31, 33, 70, 300, 513]),
    st.sampled_from([0, 0.002, 0.1, 1]),
    st.sampled_from([1, 2**58, 0.25, 1j]),
    st.sampled_from([np.array, np.asfortranarray, np.ndarray.tolist, sparse.coo_array]),
)
def test_large_matrices_go_there_and_back(height, width, density, unit, form):
    source = np.random.default_rng(height * width)
    array = source.integers(-9, 10, (height, width)) * (source.random((height, width)) < density)
    array, entries = array * unit, source.integers(-99, 100, width)
    proof = matrices.compile(form(array))
    assert np.array_equal(matrices.to_numpy(proof), array)
    assert applied(proof, entries).tolist() == (array.astype(object) @ entries).tolist()


@settings(max_examples=15)
@given(
    st.lists(st.integers(1, 9), min_size=1, max_size=5),
    st.sampled_from([None, right_nested]),
    st.sampled_from([None, right_nested, lambda n: f"Top @ Vec {n - 1}"]),
    st.booleans(),
)
def test_diagonal_blocks_in_any_shape(sides, domain, codomain, stray):
    source = np.random.default_rng(sides)
    sizes = zip(sides * 300, sides[::-1] * (300 // sum(sides) + 9), strict=False)
    array = sparse.block_diag([source.integers(0, 9, size) for size in sizes]).toarray()
    array[0, -1] = stray
    height, width = array.shape
    domain, codomain = domain and domain(width), codomain and codomain(height)
    proof = matrices.compile(sparse.csr_array(array), domain=domain, codomain=codomain)
    entries = source.integers(-9, 9, width)
    assert np.array_equal(applied(proof, entries, domain), array @ entries)
    assert np.array_equal(matrices.to_numpy(proof), array)


def test_example_4_4():
    written = r"""\x. fst(x, y. scale(y, <a.*, b.*>)) + snd(x, z. scale(z, <c.*, d.*>))"""
    proof = matrices.compile(sympy.Matrix(sympy.symbols("a c b d")).reshape(2, 2))
    assert proof == logic.parse(written) == logic.parse("matrix(a, c; b, d)")


@pytest.mark.parametrize("dtype", "?bBhHiIlLqQefdgFDG")
@pytest.mark.parametrize("side", [1, 40])
def test_every_numeric_dtype(dtype, side):
    array = (np.arange(side * side).reshape(side, side) % 5 + 1).astype(dtype)
    back = matrices.to_numpy(matrices.compile(array))
    assert np.array_equal(back, array)
    assert (back.dtype.kind == "i") == (array.dtype.kind in "biu")


@pytest.mark.parametrize(
    "array",
    [
        np.full((40, 40), 2**64 - 1, np.uint64),
        np.full((40, 40), -(2**63)),
        np.full((40, 40), 127, np.int8),
        np.full((2, 40), 10**40, object),
    ],
)
def test_integers_never_overflow(array):
    entries = [2**62] * 40
    assert applied(matrices.compile(array), entries).tolist() == product(array.tolist(), entries)


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "dia", "lil", "dok", "bsr"])
def test_every_sparse_format(form):
    array = np.array([[0, 2, 0], [3, 0, 0]])
    for kind in (sparse.coo_array, sparse.coo_matrix):
        assert np.array_equal(
            matrices.to_numpy(matrices.compile(kind(array).asformat(form))), array
        )


def test_linear_operators():
    array = np.array([[1, 2**60 + 1], [3, 4], [0, 0]])
    assert matrices.to_numpy(matrices.compile(aslinearoperator(array))).tolist() == array.tolist()
    fourier = LinearOperator((4, 4), matvec=lambda x: np.fft.fft(x, axis=0), dtype=complex)
    assert np.allclose(matrices.to_numpy(matrices.compile(fourier)), np.fft.fft(np.eye(4)))


def test_entries_of_mixed_kinds():
    row = [1, Fraction(1, 3), Decimal("0.1"), "sqrt(2)", sympy.I, True]
    assert matrices.compile([row]) == logic.parse("matrix(1, 1/3, 0.1, sqrt(2), i, 1)")


def test_floats_stay_floats_unless_asked():
    assert matrices.compile([[0.1, 2]]) == logic.parse("matrix(0.1f, 2)")
    for given_as in ([[0.1, 2]], np.float32([[0.1, 2]]), sparse.csr_array([[0.1, 2]])):
        assert matrices.compile(given_as, exact=True) == logic.parse("matrix(1/10, 2)")


def test_float_zeros_stay_floats():
    for side in (2, 40, 600):
        assert matrices.to_numpy(matrices.compile(np.zeros((side, side)))).dtype == float


def test_a_proof_does_not_follow_its_array():
    array = np.asfortranarray(np.ones((40, 40)))
    proof = matrices.compile(array)
    array[:] = 7
    matrices.to_numpy(proof)[:] = 8
    assert (matrices.to_numpy(proof) == 1).all()


@pytest.mark.parametrize("unit", [1.0, 1 + 2j])
@pytest.mark.parametrize("height", [3, 70])
def test_a_wide_matrix_that_is_kept_by_rows(height, unit):
    chance = np.random.default_rng(height)
    array, entries = unit * chance.normal(size=(height, 530)), chance.normal(size=530)
    proof, expected = matrices.compile(given := array.copy()), array @ entries
    given[:] = 7
    for each in (proof, pickle.loads(pickle.dumps(proof)), proof):
        image = logic.normalize(each(matrices.vector(entries)))
        assert np.allclose(matrices.to_numpy(image).ravel(), expected)
    assert proof == matrices.compile(np.asfortranarray(array))
    assert np.array_equal(matrices.to_numpy(proof), array)


@pytest.mark.campaign
def test_the_identity_of_20_000_is_short():
    proof = matrices.compile(sparse.eye_array(20_000, dtype=int))
    assert str(logic.check(proof).prop) == "Vec 20000 -> Vec 20000"
    assert len(str(proof)) < 50 * 20_000
    assert applied(proof, range(20_000)).tolist() == list(range(20_000))


@pytest.mark.campaign
def test_right_nested_shapes_of_5_000():
    shape, entries = right_nested(5_000), list(range(5_000))
    reversal = sparse.eye_array(5_000, dtype=int, format="csr")[::-1]
    proof = matrices.compile(reversal, domain=shape, codomain=shape)
    assert proof.weight < 100 * 5_000
    assert applied(proof, entries, shape).tolist() == entries[::-1]
    assert applied(matrices.compile([entries], domain=shape), [1] * 5_000, shape) == [sum(entries)]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([], "empty"),
        ([[]], "empty"),
        (np.zeros((0, 3)), "empty"),
        ([1, 2], "2 dimensions, but this has 1"),
        (np.ones((2, 2, 2)), "2 dimensions, but this has 3"),
        ([[1, 2], [3]], "row 2, column 2 is missing"),
        ([[1, 2], 3], "row 2 is not a list"),
        ([[1, None]], "row 1, column 2"),
        ([[1.0], [float("nan")]], "row 2, column 1 is nan"),
        (np.array([[1, complex(0, np.inf)]]), "row 1, column 2"),
        (sparse.csr_array([[0, np.inf]]), "row 1, column 2 is inf"),
        (np.ma.array([[1, 2]], mask=[[0, 1]]), "row 1, column 2 is masked"),
        (np.array([["2020"]], "datetime64[Y]"), "does not hold numbers"),
        ("m.csv", "matrices.load"),
        (3, "1×1 matrix"),
    ],
)
def test_what_is_not_a_matrix(matrix, message):
    with pytest.raises(logic.Error, match=message):
        matrices.compile(matrix)


def test_shapes_must_fit():
    with pytest.raises(logic.TypingError, match="2 columns, but Q 2 has dimension 4"):
        matrices.compile([[1, 2]], domain="Q 2")
    with pytest.raises(logic.TypingError, match="not a vector proposition"):
        matrices.compile([[1, 2]], domain="Top | Top")
    with pytest.raises(logic.TypingError, match="3 entries, but Q 1 has dimension 2"):
        matrices.vector([1, 2, 3], "Q 1")


@pytest.mark.parametrize("function", [np.square, np.abs, np.sort, np.conj, lambda x: x + 1])
def test_an_operator_that_is_not_linear_has_no_matrix(function):
    with pytest.raises(matrices.MatrixError, match="not linear"):
        matrices.compile(LinearOperator((3, 3), matvec=function, dtype=complex))


def test_an_operator_that_is_zero_but_for_rounding():
    error = LinearOperator((7, 7), matvec=lambda x: np.fft.ifft(np.fft.fft(x)) - x, dtype=complex)
    assert np.allclose(matrices.to_numpy(matrices.compile(error)), 0)
