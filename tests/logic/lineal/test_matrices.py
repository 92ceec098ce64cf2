"""Matrices of any shape are terms of the vectorial calculus, whose types hold their entries."""

import numpy as np
import pytest
import scipy.sparse
import sympy
from hypothesis import given, settings

import logic
from logic import lineal
from logic.lineal import vectorial
from logic.lineal.vectorial import apply, to_vector, vector
from tests.logic.lineal import model


def vector_type(entries):
    names = [f"X{k}" for k in range(len(entries))]
    start = f"forall {' '.join(names)}. {' -> '.join(names)}"
    terms = (f"({a}) * ({start} -> {x})" for a, x in zip(entries, names, strict=True))
    return vectorial.parse_prop(" + ".join(terms))


@settings(max_examples=40)
@given(model.randoms)
def test_a_product_is_computed_by_its_type_and_by_reduction(rng):
    rows, inner, columns = (rng.randint(1, 5) for _ in range(3))
    entries = np.random.default_rng(rng.randrange(1000)).integers
    m, n, v = (entries(-3, 4, shape) for shape in ((rows, inner), (inner, columns), columns))
    term = apply(vectorial.compile(m), apply(vectorial.compile(n), vector(v)))
    assert vectorial.check(term).prop == vector_type(m @ n @ v)
    assert to_vector(term) == (m @ n @ v).tolist()
    assert lineal.equal(term, vector(m @ n @ v))
    # The bare text, with no annotation, has the type too.
    assert vectorial.check(str(term), vector_type(m @ n @ v)).term == term


def test_a_matrix_of_order_40():
    m = np.arange(1600).reshape(40, 40) % 7
    assert to_vector(apply(vectorial.compile(m), vector(m[1]))) == (m @ m[1]).tolist()


@pytest.mark.parametrize("form", [list, np.array, sympy.Matrix, scipy.sparse.csr_array])
def test_each_form_of_matrix(form):
    assert vectorial.compile(form([[1, 0], [3, 4]])) == vectorial.parse("matrix(1, 0; 3, 4)")


def test_symbolic_and_float_entries():
    m = vectorial.compile(sympy.Matrix([["a", "b"], [sympy.sqrt(2), sympy.I]]))
    found = to_vector(apply(m, vector(sympy.Matrix(["c", 1]))))
    assert [*map(sympy.sympify, found)] == sympy.sympify(["a*c + b", "sqrt(2)*c + I"])
    h = vectorial.compile(np.array([[1, 1], [1, -1]]) / np.sqrt(2))
    twice = apply(h, apply(h, vector([0.6, 0.8j])))
    assert [*map(complex, to_vector(twice))] == pytest.approx([0.6, 0.8j])
    assert vectorial.check(twice, vector_type(["0.6", "0.8i"])).term == twice


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: vectorial.compile([]), "at least one entry"),
        (lambda: vectorial.compile([[1, 2], [3]]), "row 2 has length 1"),
        (lambda: vectorial.compile([1, 2]), "expected a list of rows"),
        (lambda: vectorial.compile("12"), "expected a list of rows"),
        (lambda: vectorial.compile(scipy.sparse.eye(10**6)), "past the limit"),
        (lambda: vector([float("nan")]), "NaN|finite"),
        (lambda: to_vector("matrix(1, 2; 3, 4)"), "not a vector"),
        (lambda: to_vector("vector(1, 2) + vector(1, 2, 3)"), "not a vector"),
        (lambda: to_vector(r"0 * (\f x. f x)"), "its dimension must be given"),
        (lambda: to_vector("{matrix(1, 2, 3) vector(1, 2)}"), "the function takes"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(logic.Error, match=message):
        call()
