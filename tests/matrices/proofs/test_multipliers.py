"""A multiplier applied to its columns is Theorem 4.1's proof, on every path that runs it."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
import matrices
from logic.strategies import props, vectors
from logic.support.walks import nodes
from logic.terms.equality import agree
from logic.terms.multipliers import multiplier


def by_the_rules(term):
    return logic.trace(term, max_steps=100_000)[-1].term


@settings(max_examples=30)
@given(st.data(), props(vector=True, max_depth=2), props(vector=True, max_depth=2))
def test_it_reduces_to_the_proof_of_the_theorem(data, domain, codomain):
    multiply, shape = multiplier(domain, codomain)
    columns = data.draw(vectors(shape, scalars="rational"))
    array = matrices.to_vector(columns).reshape(domain.dimension, codomain.dimension).T
    proof = logic.check(multiply(columns)).term
    assert by_the_rules(proof) == matrices.compile(array.tolist(), domain=domain, codomain=codomain)
    assert matrices.to_matrix(proof) == array


@pytest.mark.parametrize(
    ("column_unit", "entry_unit"), [(1, 1), (2**58, 2**40), (0.5, 1), (1, 0.5), (1j, 0.5)]
)
@pytest.mark.parametrize(("width", "height"), [(32, 1), (33, 2)])
@pytest.mark.campaign(every=2)
def test_its_product_is_what_the_rules_give(column_unit, entry_unit, width, height):
    source = np.random.default_rng(width)
    multiply, shape = multiplier(*(logic.parse_prop(f"Vec {n}") for n in (width, height)))
    columns = matrices.vector(source.integers(1, 9, width * height) * column_unit, shape)
    term = multiply(columns, matrices.vector(source.integers(1, 9, width) * entry_unit))
    expected = by_the_rules(term)
    assert agree(logic.normalize(term), expected)
    assert agree(logic.normalize(str(term)), expected)


def test_a_look_alike_is_not_taken_for_it():
    multiply, shape = multiplier(logic.parse_prop("Vec 32"), logic.parse_prop("Vec 2"))
    twisted = logic.parse(str(multiply).replace("fst(x, y.", "snd(x, y.", 1))
    proof, entries = twisted(matrices.vector(range(64), shape)), matrices.vector(range(1, 33))
    expected = by_the_rules(proof(entries))
    assert logic.normalize(proof(entries)) == expected
    assert matrices.to_matrix(proof) * matrices.to_vector(entries) == matrices.to_vector(expected)


@pytest.mark.campaign
def test_a_wide_array_compiles_to_few_nodes():
    array = np.random.default_rng(0).integers(1, 9, (3, 700))
    proof = matrices.compile(array)
    assert sum(1 for _ in nodes(proof)) < 300
    rows = "; ".join(", ".join(map(str, row)) for row in array)
    assert logic.normalize(proof) == logic.parse(f"matrix({rows})")
    for copy in (logic.parse(str(proof)), pickle.loads(pickle.dumps(proof))):
        assert copy == proof
        assert np.array_equal(matrices.to_numpy(copy), array)
