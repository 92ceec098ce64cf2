import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import logic
import matrices


def assert_changes_the_norm(proof, witness):
    before, after = (matrices.to_numpy(t) for t in (witness, proof(witness)))
    assert np.vdot(before, before) != pytest.approx(np.vdot(after, after))


@settings(max_examples=150)
@given(st.data(), st.integers(1, 3), st.integers(1, 3))
def test_the_answer_is_that_of_the_gram_matrix(data, height, width):
    entry = st.sampled_from(["0", "0", "0", "1", "i", "1/sqrt(2)", "-1/sqrt(2)", "i/sqrt(2)"])
    proof = matrices.compile([[data.draw(entry) for _ in range(width)] for _ in range(height)])
    array = matrices.to_numpy(proof)
    isometry, unitary = matrices.is_isometry(proof), matrices.is_unitary(proof)
    assert bool(isometry) == np.allclose(array.conj().T @ array, np.eye(width))
    assert bool(unitary) == (bool(isometry) and height == width)
    if not isometry:
        assert_changes_the_norm(proof, isometry.witness)
    elif not unitary:
        outside = matrices.to_numpy(unitary.witness)
        assert outside.any()
        assert np.allclose(array.conj().T @ outside, 0)


@pytest.mark.parametrize("proof", ["matrix(1, 1; 0, 0)", "matrix(1, i; 0, 0)"])
def test_unit_columns_that_are_not_orthogonal(proof):
    assert_changes_the_norm(logic.parse(proof), matrices.is_unitary(proof).witness)


@pytest.mark.parametrize(
    ("proof", "expected"),
    [
        (r"\x. x", True),
        (r"\p. <snd(p, y. y), fst(p, x. x)>", True),
        (r"\p. fst(p, x. x)", False),
        ("matrix(1 + 1/10^40)", False),
        ("matrix(cos(pi/7), -sin(pi/7); sin(pi/7), cos(pi/7))", True),
        ("matrix(cos(re(t)), -sin(re(t)); sin(re(t)), cos(re(t)))", True),
        ("matrix(cos(t), -sin(t); sin(t), cos(t))", False),
        ("matrix(0.6f, -0.8f; 0.8f, 0.6f)", True),
        ("matrix(0.7071f, 0.7071f; 0.7071f, -0.7071f)", False),
    ],
)
def test_is_unitary(proof, expected):
    answer = matrices.is_unitary(proof)
    assert bool(answer) is expected
    assert (answer.witness is None) is expected


@pytest.mark.campaign
def test_large_matrices():
    fourier = [[f"exp(2*i*pi*{j * k % 32}/32)/sqrt(32)" for j in range(32)] for k in range(32)]
    assert matrices.is_unitary(matrices.compile(fourier))
    assert matrices.is_unitary(matrices.compile(sparse.eye_array(2_000, format="csr")[::-1]))
    array = np.linalg.qr(np.random.default_rng(0).normal(size=(100, 100)))[0]
    assert matrices.is_unitary(matrices.compile(array))
    array[:, 99] = array[:, 98]
    proof = matrices.compile(array)
    assert_changes_the_norm(proof, matrices.is_unitary(proof).witness)


def test_the_tolerance_is_for_floats_only():
    assert matrices.is_unitary("matrix(1.0001f)", tolerance=1e-3)
    assert not matrices.is_unitary("matrix(1.0001)", tolerance=1e-3)
    with pytest.raises(logic.Error, match="tolerance"):
        matrices.is_unitary("matrix(1)", tolerance=float("nan"))


def test_a_vector_is_not_a_map():
    with pytest.raises(logic.TypingError, match="expected a map"):
        matrices.is_unitary("|0>")


def test_the_norms_of_long_symbolic_images_count_as_work(monkeypatch):
    monkeypatch.setattr("matrices.decisions.unitarity.EVALUATION_STEPS", 2000)
    assert matrices.is_isometry(matrices.compile([["1/2"]] * 4))
    proof = matrices.compile([["(a + b + 1)^4"]])
    with pytest.raises(logic.LimitError, match="norms of its images"):
        matrices.is_isometry(proof)


def test_a_long_symbolic_norm_is_not_written_out():
    answer = matrices.is_isometry(matrices.compile([["(a + b + c + 1)^3"]]))
    assert answer.reason.endswith("has another, which differs for some values of a, b, c")
