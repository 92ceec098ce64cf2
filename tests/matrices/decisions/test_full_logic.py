"""`~` with ⊗, where it is complete, and with !, ∀ and ⟨⟩, where it is right or undecided."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
import matrices
from logic.strategies import proofs
from quantum import gates


def scalar_seen(observer, proof):
    return logic.trace(observer(proof))[-1].term


def assert_witnessed(answer, left, right):
    logic.check(answer.witness, f"({answer.prop}) -> Top", system="ILLSupS")
    assert scalar_seen(answer.witness, left) != scalar_seen(answer.witness, right)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("(2.*, 3.*)", "(6.*, 1.*)"),
        ("(<1.*, 0.*>, 2.*) + (<0.*, 1.*>, 2.*)", "2 * (<1.*, 1.*>, 1.*)"),
        (r"\p. let (x, y) = p in (x, y)", r"\p. p"),
        (r"\f p. let (x, y) = p in (f x + f x, y)", r"\f p. let (x, y) = p in (f x, 2 * y)"),
        (r"\x. let !f = !(\y. 2 * y) in f (f x)", r"\x. 4 * x"),
        (r"(/\X. \(x : X). x) {Vec 2}", "matrix(1, 0; 0, 1)"),
        (r"\b. let !x = b in (\y. y) x", r"\b. let !x = b in x"),
        ("(1.*, <>)", "(2.*, <>)"),
        (r"(\x. x) !(1.*)", "!(1.*)"),
        (r"(\x. x) (/\X. \(x : X). x)", r"/\X. \(x : X). x"),
        (r"(\f. f) (\(b : !Top). b)", r"\(b : !Top). b"),
        (r"fst(<inl(1.*) + inl(2.*), !(1.*)>, x. x)", "inl(3.*)"),
        (r"fst(<inl(1.*) + inl(2.*), /\X. \(x : X). x>, x. x)", "inl(3.*)"),
    ],
)
def test_equivalent(left, right):
    assert matrices.equivalent(left, right)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("(|0>, |0>) + (|1>, |1>)", "(|0> + |1>, |0> + |1>)"),
        (r"\p. let (x, y) = p in (y, x)", r"\p. p"),
        (r"\f. f (1.*, 2.*)", r"\f. f (1.*, 3.*)"),
        ("<(1.*, 1.*), <>>", "<(2.*, 1.*), <>>"),
        (r"\x. let !f = !(\y. 2 * y) in f (f x)", r"\x. 2 * x"),
    ],
)
def test_a_no_has_a_witness(left, right):
    answer = matrices.equivalent(left, right)
    assert not answer
    assert_witnessed(answer, left, right)


@pytest.mark.parametrize(
    ("left", "right"),
    [("!(1.*) + !(2.*)", "!(3.*)"), ("!(1.*) + !(2.*)", "!(2.*) + !(1.*)"), ("2 * !<>", "!<>")],
)
def test_undecided_under_a_bang(left, right):
    with pytest.raises(matrices.UndecidedError):
        matrices.equivalent(left, right)


TENSORS = st.recursive(
    st.sampled_from(["Top", "Vec 2"]),
    lambda inner: st.builds(
        "({} {} {})".format, inner, st.sampled_from(["*", "*", "->", "|"]), inner
    ),
    max_leaves=4,
)


@settings(max_examples=40)
@given(st.data(), TENSORS)
def test_with_tensors_the_answer_is_yes_or_no_and_right(data, prop):
    options = {"system": "ILLS", "scalars": st.sampled_from([0, 1, 1, 2]), "max_size": 4}
    left, right = (data.draw(proofs(prop, **options)) for _ in "lr")
    if answer := matrices.equivalent(left, right, prop):
        observer = data.draw(proofs(f"({prop}) -> Top", system="ILLS", max_size=6))
        assert len({logic.normalize(observer(t), system="ILLS") for t in (left, right)}) == 1
    else:
        assert_witnessed(answer, left, right)


@pytest.mark.parametrize(("n", "m"), [(0, 1), (1, 0), (1, 1), (2, 1), (1, 2)])
def test_fuse_is_the_kronecker_product_and_unfuse_undoes_it(n, m):
    fuse, unfuse = gates.fuse(n, m), gates.unfuse(n, m)
    assert logic.check(fuse, f"Q {n} * Q {m} -> Q {n + m}", system="ILLSupS")
    x, y = np.arange(1, 2**n + 1), np.arange(5, 2**m + 5)
    pair = "({}, {})".format(*(matrices.vector(v, f"Q {k}") for v, k in ((x, n), (y, m))))
    assert (matrices.to_numpy(fuse(pair)) == np.kron(x, y)).all()
    assert matrices.equivalent(gates.circuit(unfuse, fuse), r"\q. q")
    assert matrices.equivalent(gates.circuit(fuse, unfuse), r"\p. p")
