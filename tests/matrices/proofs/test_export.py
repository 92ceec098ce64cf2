"""From any proof to its matrix."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import linalg

import logic
import matrices
from logic.strategies import proofs, props

SWAP = r"\p. <snd(p, y. y), fst(p, x. x)>"
SHAPES = props(vector=True, max_depth=2)


def by_the_rules(term):
    return [term, *(step.term for step in logic.trace(term))][-1]


@settings(max_examples=120)
@given(st.data(), SHAPES, SHAPES)
def test_each_column_is_what_the_rules_give(data, domain, codomain):
    prop = f"{domain} -> {codomain}"
    proof = data.draw(proofs(prop, scalars="rational", abbreviations=True))
    matrix = matrices.to_matrix(proof, prop)
    for j, basis in enumerate(np.eye(domain.dimension, dtype=int)):
        image = by_the_rules(proof(matrices.vector(basis, domain)))
        assert image == matrices.vector(matrix[:, j], codomain)


@pytest.mark.parametrize(
    ("proof", "prop", "rows"),
    [
        (SWAP, None, [[0, 1], [1, 0]]),
        (SWAP, "Top & Vec 2 -> Vec 2 & Top", [[0, 1, 0], [0, 0, 1], [1, 0, 0]]),
        (r"\x. 2 * x", "Q 1 -> Q 1", [[2, 0], [0, 2]]),
        (r"(\f g x. f (g x)) matrix(1, 2) matrix(3; 4)", None, [[11]]),
        (r"\x. case(inl(x) + inr(2 * x), y. <y, 0 * y>, z. <z, z>)", "Top -> Vec 2", [[3], [2]]),
        ("matrix(1, 2; 3, 4)", "Q 1 -> Q 1", [[1, 2], [3, 4]]),
        ("<1.*, 2.*> + <3.*, 4.*>", None, [[4], [6]]),
    ],
)
def test_however_it_is_written(proof, prop, rows):
    assert matrices.to_matrix(proof, prop) == sympy.Matrix(rows)
    assert matrices.to_matrix(logic.check(proof, prop), sparse=True) == sympy.SparseMatrix(rows)
    assert matrices.to_sparse(proof, prop).toarray().tolist() == rows
    assert (matrices.to_operator(proof, prop) @ np.eye(len(rows[0]))).tolist() == rows


def test_exact_and_symbolic_entries_come_back():
    a, b = sympy.symbols("a b")
    matrix = sympy.Matrix([[a, 1 / sympy.sqrt(2)], [sympy.I * b, sympy.Rational(1, 3)]])
    assert matrices.to_matrix(matrices.compile(matrix)) == matrix
    with pytest.raises(logic.Error, match="a is a parameter"):
        matrices.to_numpy(matrices.compile(matrix))


def test_the_shape_and_type_of_an_array():
    assert matrices.to_numpy("3.*").shape == (1,)
    assert matrices.to_numpy("matrix(3)").shape == (1, 1)
    entries = ["1", "10^30", "1/2", "i"]
    assert [matrices.to_numpy(f"({x}).*").dtype.kind for x in entries] == ["i", "O", "f", "c"]
    assert matrices.to_numpy("1.*", dtype=complex).dtype == complex


def test_an_operator_goes_into_scipy():
    laplacian = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(50, 50))
    operator = matrices.to_operator(matrices.compile(laplacian))
    solution, status = linalg.cg(operator, np.ones(50), rtol=1e-12)
    assert status == 0
    assert np.allclose(laplacian @ solution, 1)


def test_an_operator_that_reduces_its_proof():
    operator = matrices.to_operator(r"(\f x. f x) matrix(1, i; 0, 2; 3, 0)")
    array = np.array([[1, 1j], [0, 2], [3, 0]])
    assert operator.dtype == complex
    assert np.array_equal(operator @ np.eye(2), array)
    assert np.array_equal(operator.H @ np.eye(3), array.conj().T)


@pytest.mark.parametrize(
    ("proof", "message"),
    [
        (logic.check(r"\x. scale(x, x)", system="PLS"), "used twice"),
        (logic.check(r"\(x : Top). 1.*", system="PLS"), "never used"),
        (r"\x. measure(x, y. y, z. z)", "measures"),
        (r"\x. scale(x, star)", "without scalars"),
        (r"\x. x", "size of the matrix is not fixed"),
        (r"\f. f 1.*", "neither a vector nor a map"),
        ("inl(1.*)", "neither a vector nor a map"),
        ("x", "x"),
        (r"(\x. x : Q 40 -> Q 40)", "limit"),
    ],
)
def test_what_has_no_matrix(proof, message):
    for export in (matrices.to_matrix, matrices.to_numpy, matrices.to_sparse, matrices.to_operator):
        with pytest.raises(logic.Error, match=message):
            export(proof)


def test_a_map_is_not_a_vector():
    with pytest.raises(logic.TypingError, match="expected a vector"):
        matrices.to_vector("matrix(1, 2)")


@pytest.mark.parametrize("export", [matrices.to_numpy, matrices.to_matrix])
def test_a_dense_result_is_refused_by_its_shape(export):
    h = matrices.compile([[1, 1], [1, -1]], domain="Q 1", codomain="Q 1")
    with pytest.raises(logic.LimitError, match="16,384×16,384 matrix"):
        export(matrices.kron(*[h] * 14))


@pytest.mark.parametrize(
    ("entry", "fitting", "unfitting"),
    [
        ("2i", np.complex64, float),
        ("1/2", np.float16, int),
        ("300", np.int16, np.int8),
        ("-1", np.int8, np.uint64),
        ("2^63", np.uint64, np.int64),
        ("2f", int, bool),
        ("2^200", float, np.float32),
    ],
)
def test_a_dtype_must_hold_every_entry(entry, fitting, unfitting):
    proof = f"matrix(1, {entry})"
    array = matrices.to_numpy(proof, dtype=fitting)
    assert array.dtype == fitting
    assert array.tolist() == [[1, complex(logic.scalar(entry))]]
    with pytest.raises(matrices.MatrixError, match="row 1, column 2 does not fit"):
        matrices.to_numpy(proof, dtype=unfitting)
