import pytest

import logic
from matrices import assert_linear, check_linear


@pytest.mark.parametrize(
    ("proof", "kind", "evidence"),
    [
        ("matrix(1, 2; 3, 4)", "linear", "proved"),
        (r"\f. f 1.* + f 2.*", "linear", "proved"),
        (r"\x. case(x, a. a, b. 2 * b)", "linear", "proved"),
        (r"(\x. inl(x) : Top -> Top | Top)", "linear", "observational"),
        (r"\x y. scale(x, y)", "linear", "observational"),
        (r"\x. 0.*", "linear", "symbolic"),
        (r"\x. scale(x, x) - scale(x, x) + 0.1f * x", "linear", "symbolic"),
        (r"\x. measure([x, x], y. y, z. z)", "linear", "tested"),
        (r"\x. star", "linear", "tested"),
        (r"\x. x + 1.*", "affine", "tested"),
        (r"\x y. 1.*", "affine", "tested"),
        (r"\x. x + 1e-30 * scale(x, x)", "nonlinear", "tested"),
        (r"\x. a * scale(x, x)", "nonlinear", "tested"),
        (r"\p. fst(p, x. snd(p, y. scale(x, y)))", "nonlinear", "tested"),
        (r"\f. f (f 1.*)", "nonlinear", "tested"),
        (r"\x. inl(scale(x, x))", "nonlinear", "tested"),
        (r"\x. measure(x, y. [y, 0 * y], z. [0 * z, z])", "nondeterministic", "tested"),
        (r"\x. measure(x, y. inl(y), z. inr(z))", "nondeterministic", "tested"),
    ],
)
@pytest.mark.campaign(every=2)
def test_verdict(proof, kind, evidence):
    verdict = check_linear(proof, seed=1)
    assert (verdict.kind, verdict.evidence) == (kind, evidence)
    assert ("proved" in str(verdict)) == (evidence == "proved")


@pytest.mark.parametrize("system", ["PL", "PLS", "Sup", "SupS", "L", "LS", "LSup", "LSupS"])
def test_the_theorem_applies_in_every_logic(system):
    theorem = logic.check(r"\x. <x, x + x>", "Top -> Vec 2", system=system)
    assert assert_linear(theorem).evidence == "proved"


def test_a_counter_example_is_small_and_genuine():
    square = logic.parse(r"\x. scale(x, x)")
    example = check_linear(square, seed=1).counterexample
    assert (example.x, example.scalar) == (logic.parse("1.*"), 2)
    assert example.left == logic.normalize(square(2 * example.x), system="PLS")
    assert example.right == logic.normalize(2 * square(example.x), system="PLS")


def test_a_theorem_with_one_hypothesis_is_a_map_from_it():
    theorem = logic.check("scale(x, x)", context={"x": "Top"}, system="PLS")
    assert check_linear(theorem).kind == "nonlinear"


def test_a_proof_that_copies_may_compile_to_one_that_does_not():
    compiled = check_linear(r"\x. <3 * x, 0.*>").compile()
    assert compiled.matrix.tolist() == [[3], [0]]
    assert check_linear(compiled.proof).evidence == "proved"


@pytest.mark.parametrize(
    ("proof", "system", "message"),
    [
        ("1.*", None, "only a map can be linear"),
        (r"\x. scale(x, x)", "LS", "in the logic PLS it is a proof"),
        (r"\x. y", None, "y is not defined"),
        (r"(\x. 1.* : Bot -> Top)", None, "cannot be tested"),
        (r"(\x. 1.* : Q 20 -> Top)", None, "past the limit"),
    ],
)
def test_refusals(proof, system, message):
    with pytest.raises(logic.Error, match=message):
        check_linear(proof, system=system)
