"""A no is checked by running its observer, and a yes against observers drawn at random."""

import re
from itertools import combinations, permutations

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import logic
import matrices
from logic.strategies import proofs, props

SMALL = st.sampled_from([0, 1, 1, 2])


def observed(observer, proof):
    """By the one-step rules."""
    return logic.trace(observer(proof))[-1].term


def assert_tells_apart(answer, left, right):
    assert not answer
    logic.check(answer.witness, f"({answer.prop}) -> Top")
    logic.check(left + right, answer.prop)
    assert observed(answer.witness, left) != observed(answer.witness, right)


def test_remark_5_13():
    t = r"(\x y. y x)"
    left, right = f"{t} (1.* + 2.*)", f"{t} 1.* + {t} 2.*"
    assert logic.normalize(left) != logic.normalize(right)
    assert matrices.equivalent(left, right)
    assert matrices.equivalent(left, right, "(Top -> Top) -> Top")


@settings(max_examples=120)
@given(st.data(), props(atoms=False, max_depth=2) | props(atoms=False))
def test_without_atoms_the_answer_is_right(data, prop):
    left, right = (data.draw(proofs(prop, scalars=SMALL, max_size=4)) for _ in "lr")
    if answer := matrices.equivalent(left, right, prop):
        for _ in range(3):
            observer = data.draw(proofs(f"({prop}) -> Top", scalars="rational", max_size=6))
            assert logic.normalize(observer(left)) == logic.normalize(observer(right))
    else:
        assert_tells_apart(answer, left, right)


@settings(max_examples=120)
@given(st.data(), props())
def test_only_bot_can_leave_it_undecided(data, prop):
    left, right = (data.draw(proofs(prop, scalars=SMALL, max_size=6)) for _ in "lr")
    try:
        answer = matrices.equivalent(left, right, prop)
    except matrices.UndecidedError:
        assert "Bot" in str(prop)
    else:
        if answer:
            instance = re.sub(r"\b[A-PR-Z]\b", "(Top | Vec 2)", str(prop))
            assert matrices.equivalent(str(left), str(right), instance)
        else:
            assert_tells_apart(answer, left, right)


@settings(max_examples=60)
@given(st.data(), props())
def test_reduction_and_the_laws_of_vector_spaces_keep_a_proof_equivalent(data, prop):
    t, u = (data.draw(proofs(prop, scalars="rational", abbreviations=True)) for _ in "tu")
    assert matrices.equivalent(t, logic.normalize(t), prop)
    assert matrices.equivalent(2 * (t + u) - u, u + t + t, prop)


@settings(max_examples=50)
@given(st.data(), props(atoms=False, max_depth=2), props(atoms=False, max_depth=2))
def test_every_proof_is_linear_up_to_equivalence(data, a, b):
    f, u, v = (data.draw(proofs(p, scalars="rational")) for p in (f"({a}) -> {b}", a, a))
    assume(u != v)
    assert matrices.equivalent(f(u + 3 * v), f(u) + 3 * f(v), b)


@pytest.mark.parametrize(
    ("left", "right", "prop"),
    [
        ("inl(1.*) + inl(2.*)", "inl(3.*)", None),
        ("inl(0.*)", "inr(0.*)", "Top | Top"),
        ("inl(1.*) + inr(2.*)", "inr(2.*) + inl(1.*)", None),
        (r"\p. <fst(p, x. x), snd(p, y. y)>", r"\p. p", None),
        (r"\f g x. f (g x)", r"\f g x. g (f x)", "(Top -> Top) -> (Top -> Top) -> Top -> Top"),
        (r"\b. absurd(b)", r"\b. 2 * absurd(b)", None),
        ("matrix((a + b)^2)", "matrix(a^2 + 2*a*b + b^2)", None),
        ("matrix(0.1f + 0.2f)", "matrix(0.3)", None),
        (r"\f. f (0.1f + 0.2f).*", r"\f. f 0.3.*", None),
    ],
)
def test_equivalent(left, right, prop):
    answer = matrices.equivalent(left, right, prop)
    assert answer
    assert answer.witness is None


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("inl(1.*)", "inr(1.*)"),
        (r"\f g x. f (g x)", r"\f g x. g (f x)"),
        (r"\p. fst(p, x. x)", r"\p. snd(p, x. x)"),
        (r"\s. case(s, x. inl(x), y. inr(y))", r"\s. case(s, x. inr(x), y. inl(y))"),
        (r"\f x y. f x y", r"\f x y. f y x"),
        ("matrix(1, 2; 3, 4)", "matrix(1, 2; 3, 4 + 1/10^40)"),
        ("matrix(a)", "matrix(b)"),
        ("(inl(1.*) : Top | Bot)", "inl(2.*)"),
    ],
)
def test_inequivalent(left, right):
    assert_tells_apart(matrices.equivalent(left, right), logic.parse(left), logic.parse(right))


def test_the_standard_polynomial_vanishes_only_in_small_dimensions():
    """Amitsur and Levitzki: this sum of 24 compositions is zero on 2×2 matrices, not on 3×3."""

    def signed(order):
        inversions = sum(a > b for a, b in combinations(order, 2))
        return "({}) * {} ({} ({} ({} x)))".format((-1) ** inversions, *order)

    total = logic.parse(rf"\f g h k x. {' + '.join(map(signed, permutations('fghk')))}")

    def at(shape):
        return " -> ".join([f"({shape} -> {shape})"] * 5)

    assert matrices.equivalent(total, 0 * total, at("Vec 2"))
    assert not matrices.equivalent(total, 0 * total, at("Vec 3"))
    assert not matrices.equivalent(total, 0 * total)


def test_what_no_observer_can_reach_is_undecided():
    with pytest.raises(matrices.UndecidedError, match="complete only without Bot"):
        matrices.equivalent(r"\p. fst(p, x. x)", r"\p. fst(p, x. 2 * x)", "Top & Bot -> Top")


@pytest.mark.parametrize(
    ("left", "right", "message"),
    [
        ("1.*", "<1.*, 1.*>", "only proofs of one proposition"),
        (r"\x. measure(x, y. y, z. z)", r"\x. sup1(x, y. y)", "measures"),
        (r"\x. scale(x, x)", r"\x. x", "used twice"),
    ],
)
def test_what_is_not_compared(left, right, message):
    with pytest.raises(logic.Error, match=message):
        matrices.equivalent(left, right)
