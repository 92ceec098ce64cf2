"""Operations on proofs agree with the operations on their matrices."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import block_diag

import logic
import matrices
from logic.strategies import proofs, props, vectors
from matrices.matrix.arithmetic import plan_product
from matrices.matrix.entries import Matrix

SHAPES = props(vector=True, max_depth=2)
GAUSSIAN = st.sampled_from(["0", "1", "-2", "i", "3-i"])
H = logic.parse("(1/sqrt(2) * (matrix(1, 1; 1, -1) : Q 1 -> Q 1))")


@st.composite
def maps(draw, domain=None):
    prop = f"{domain or draw(SHAPES)} -> {draw(SHAPES)}"
    return logic.check(draw(proofs(prop, scalars=GAUSSIAN, max_size=4)), prop)


def array(proof):
    """Read from the text, so that the result is shown to be an ordinary proof."""
    return matrices.to_numpy(str(proof))


@settings(max_examples=40)
@given(st.data(), maps(), maps())
def test_maps(data, f, g):
    after = data.draw(maps(f.prop.parts[1]))
    a, b, c = map(matrices.to_numpy, (f, g, after))
    assert np.array_equal(array(matrices.compose(after, f)), c @ a)
    assert np.array_equal(array(matrices.adjoint(f)), a.conj().T)
    assert np.array_equal(array(matrices.direct_sum(f, g, f)), block_diag(a, b, a))
    assert np.array_equal(array(matrices.kron(f, g)), np.kron(a, b))
    assert np.array_equal(array(matrices.negate(f)), -a)


@settings(max_examples=25)
@given(vectors(scalars=GAUSSIAN), vectors(scalars=GAUSSIAN))
def test_vectors(u, v):
    a, b = map(matrices.to_numpy, (u, v))
    assert np.array_equal(array(matrices.kron(u, v)), np.kron(a, b))
    assert np.array_equal(array(matrices.direct_sum(u, v)), np.concatenate([a, b]))
    assert array(matrices.adjoint(u)(u)) == [np.vdot(a, a)]
    assert np.array_equal(array(matrices.negate(u)), -a)
    assert not logic.reducts(matrices.negate(u))


def test_results_keep_the_usual_shapes():
    def prop(term):
        return str(logic.check(term).prop)

    assert prop(matrices.kron(H, H, H)) == "Q 3 -> Q 3"
    assert prop(matrices.direct_sum(H, H)) == "Q 2 -> Q 2"
    assert prop(matrices.kron("matrix(1, 2, 3)", "matrix(1, 2; 3, 4; 5, 6)")) == "Vec 6 -> Vec 3"
    assert prop(matrices.compose(r"\x. <x, x>", r"\x. x")) == "A -> A & A"


def test_the_adjoint_conjugates_parameters():
    a = sympy.Symbol("a")
    assert matrices.to_matrix(matrices.adjoint("matrix(a, i)")) == sympy.Matrix([[a, sympy.I]]).H


def test_a_kronecker_product_is_not_multiplied_out():
    assert str(logic.check(matrices.kron(*[H] * 40)).prop) == "Q 40 -> Q 40"


@pytest.mark.parametrize(
    "pool",
    [
        ["1", "-7", "10^30", "0"],
        ["1/3", "-2/7", "5"],
        ["1/sqrt(2)", "-i/3", "exp(i*pi/4)", "0", "9"],
        ["exp(2*i*pi/3)", "exp(2*i*pi/5)/2", "-1"],
        ["0.5f", "-2f", "i"],
        ["2^(1/3)", "1", "0", "0", "0"],
    ],
)
@pytest.mark.campaign(every=2)
def test_a_product_by_a_library_is_the_plain_product(pool):
    source, scalars = np.random.default_rng(0), [logic.scalar(text) for text in pool]
    left, right = (
        [[scalars[k] for k in row] for row in source.integers(len(pool), size=size)]
        for size in ((33, 20), (20, 14))
    )
    columns = list(zip(*right, strict=True))
    expected = [[sum(map(lambda a, b: a * b, row, c)) for c in columns] for row in left]
    assert plan_product(Matrix.of_rows(left), Matrix.of_rows(right)).run().tolist() == expected


@pytest.mark.parametrize("factor", ["1, 0; 0, 1", "0, 1; 1, 0", "1, 0; 0, 2", "1, 0; 0, 0"])
def test_only_the_identity_is_left_out_of_a_product(factor):
    f, g = f"matrix({factor})", "matrix(1, 2; 3, 4)"
    for left, right in ((f, g), (g, f)):
        assert np.array_equal(array(matrices.compose(left, right)), array(left) @ array(right))


@pytest.mark.parametrize(
    ("operation", "operands", "message"),
    [
        (matrices.compose, [], "at least one"),
        (matrices.compose, ["matrix(1, 2)", "matrix(1, 2)"], "codomain of each map"),
        (matrices.compose, ["matrix(1)", "1.*"], "expected a map"),
        (matrices.kron, ["matrix(1)", "1.*"], "maps, or one or more vectors"),
        (matrices.direct_sum, [], "maps, or one or more vectors"),
        (matrices.kron, ["matrix(1, 2, 3)"] * 30, "limit"),
        (matrices.negate, [r"\x. scale(x, x)"], "used twice"),
    ],
)
def test_operands_that_do_not_fit(operation, operands, message):
    with pytest.raises(logic.Error, match=message):
        operation(*operands)
