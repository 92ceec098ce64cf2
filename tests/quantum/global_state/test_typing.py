import pytest

import logic
from quantum import global_state as gs

COIN = "(nu x. M(H(x)))"
TWICE = r"(\c. <!c, !c>)"
# Each of these passes the printed rules, or a repair that is too shallow, and copies a qubit.
CLONERS = [
    "nu q. <q, q>",
    "nu q. Cnot(<q, q>)",
    "nu q. <M(q), M(q)>",
    f"nu q. {TWICE} (nu x. M(q))",
    r"nu q. (\f. <f 0, f 0>) (\b. M(q))",
    r"nu q. (\f. <f !nu a. a, f !nu a. a>) (\r. q)",
    r"nu q. (\p. <p, p>) <0, q>",
    r"nu q. (\p. <p, p>) <0, nu x. M(q)>",
    "nu q. let <c, b> = <nu x. M(q), 0> in <!c, !c>",
    # The argument is closed, but its value is not.
    f"{TWICE} (!nu q. nu x. M(q))",
    f"{TWICE} ((\\q. nu x. M(q)) !nu q. q)",
    r"(\c. <!c, !c>) (!(nu q. nu x. q))",
    # The function that copies is not where the argument is.
    f"nu q. (\\k. k (nu x. M(q))) {TWICE}",
    f"nu q. (\\d. {TWICE} d) (nu x. M(q))",
    f"nu q. (\\d. {TWICE} (nu y. !d)) (nu x. M(q))",
    f"nu q. (\\f. \\a. f a) {TWICE} (nu x. M(q))",
    f"nu q. let <f, a> = <{TWICE}, nu x. M(q)> in f a",
    f"nu q. ({TWICE} : <>B -> B * B) (nu x. M(q) : <>B)",
    # The argument is classical, but what it makes is not.
    f"(\\make. {TWICE} !make) (nu q. nu x. M(q))",
    # A classical function is used once, inside something that is copied.
    r"nu q. (\f. (\g. <g 0, g 0>) (\b. f b)) (\b. M(q))",
    # ρ extrudes, and does not rename.
    "<rho l. l, rho l. l>",
    "<rho l. l, l>",
    r"(\f. <f 0, f 0>) (\b. rho l. M(l))",
    f"{TWICE} (nu x. rho l. M(l))",
]


@pytest.mark.parametrize("term", CLONERS)
def test_cloning_is_rejected(term):
    with pytest.raises(logic.LinearityError, match="is used twice"):
        gs.check(term)


@pytest.mark.parametrize(
    "term",
    [
        r"nu q. (\b. <b, b>) M(q)",
        r"nu q. (\a. (\b. <b, b>) a) M(q)",
        r"nu q. (\k. k M(q)) (\b. <b, b>)",
        r"nu q. (\b. let c = nu x. b in <!c, !c>) M(q)",
    ],
)
def test_an_argument_bound_classically_uses_no_affine_hypothesis(term):
    # By value these are harmless, but β may also copy M(q) itself.
    with pytest.raises(logic.LinearityError, match="an argument that it needs uses q"):
        gs.check(term)


@pytest.mark.parametrize(
    ("term", "prop", "classical"),
    [
        ("0", "B", []),
        (r"\x. x", "A -> A", []),
        (r"\x y. x", "A -> C -> A", []),
        (r"\x. <x, x>", "A -> A * A", ["A"]),
        (r"\(b : B). <b, b>", "B -> B * B", []),
        (TWICE, "<>A -> A * A", ["<>A"]),
        (r"\f x. f (f x)", "(A -> A) -> A -> A", ["A -> A"]),
        (r"\q. H(T(q))", "Q -> Q", []),
        (r"\p. Cnot(p)", "Q * Q -> Q * Q", []),
        ("nu q. 0", "<>B", []),
        ("nu a. nu b. <a, b>", "<><>(Q * Q)", []),
        ("rho l. M(l)", "B", []),
        (r"\(x : A) y. y", "A -> C -> C", []),
        (f"{TWICE} {COIN}", "B * B", []),
        (f"{TWICE} (nu a. !nu b. Cnot(<H(a), b>))", "(Q * Q) * Q * Q", []),
        (r"nu q. (\f. f (f q)) (\r. H(r))", "<>Q", []),
        (r"nu q. (\c. !c) (nu x. M(q))", "<>B", []),
        ("nu q. let b = M(q) in <b, b>", "<>(B * B)", []),
        (r"(\b. <b, b>) !nu q. M(q)", "B * B", []),
        (r"nu q. (\f. <f 0, f M(q)>) (\b. b)", "<>(B * B)", []),
        ("nu q. let <b, r> = <0, q> in <b, b, r>", "<>(B * B * Q)", []),
        (f"nu q. (\\f. <f {COIN}, f (nu x. M(q))>) (\\c. !c)", "<>(B * B)", []),
    ],
)
def test_principal_types(term, prop, classical):
    theorem = gs.check(term)
    assert (str(theorem.prop), [str(part) for part in theorem.classical]) == (prop, classical)


@pytest.mark.parametrize(
    "prop", ["B", "<>Q", "<>(Q * Q)", "B * <>Q", "Q -> Q", "Q -> B", "Q * Q -> Q * Q", "B -> <>Q"]
)
def test_classical_types(prop):
    theorem = gs.check(r"\x. <x, x>", f"({prop}) -> ({prop}) * ({prop})")
    assert theorem.prop.parts[0] == gs.parse_prop(prop)


@pytest.mark.parametrize("prop", ["Q", "A", "B * Q", "B -> Q", "<>Q -> Q", "(Q -> Q) -> B * Q"])
def test_types_that_are_never_classical(prop):
    with pytest.raises(logic.LinearityError):
        gs.check(r"\x. <x, x>", f"({prop}) -> ({prop}) * ({prop})")


def test_two_places_in_a_declared_type_are_independent():
    term = rf"nu q. (\c d. <!c, !c, !d> : <>B -> <>B -> B * B * B) {COIN} (nu x. M(q))"
    assert str(gs.check(term).prop) == "<>(B * B * B)"


@pytest.mark.parametrize(
    ("term", "prop"),
    [
        ("<c, c>", "B"),
        ("<!c, !c>", "<>B"),
        (f"{TWICE} c", "<>B"),
        (f"{TWICE} (nu x. c)", "B"),
        (f"{TWICE} (c 0)", "B -> <>B"),
        (f"let <d, b> = c in {TWICE} d", "<>B * B"),
    ],
)
def test_a_hypothesis_is_copied_unless_it_is_affine(term, prop):
    assert gs.check(term, context={"c": prop}).prop == gs.check(term, classical={"c": prop}).prop
    with pytest.raises(logic.LinearityError):
        gs.check(term, affine={"c": prop})


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("M(0)", "expected Q, found B"),
        ("M(nu q. q)", "expected Q, found <>Q"),
        (r"!<0, \q. M(q)>", r"found B \* \(Q -> B\)"),
        ("!0", "expected <>A, found B"),
        ("nu q. Cnot(q)", r"expected Q \* Q, found Q"),
        ("0 1", "expected A -> C, found B"),
        ("let <x, y> = 0 in x", r"expected A \* C, found B"),
        (r"(\x. x : A -> C)", "expected C, found A"),
        (r"\x. x x", "would have to contain itself"),
        (r"\x. <x x, M(x)>", "would have to contain itself"),
        (r"\qubit. qbit", "did you mean qubit"),
    ],
)
def test_type_errors(term, message):
    with pytest.raises(logic.TypingError, match=message):
        gs.check(term)


def test_the_whole_message_for_a_captured_qubit():
    with pytest.raises(logic.LinearityError) as caught:
        gs.check(r"nu q. (\c. <!c, !c>) (nu x. M(q))")
    assert str(caught.value).splitlines() == [
        "c is used twice, but it holds q",
        "  --> <input>:1:18",
        "   |",
        r" 1 | nu q. (\c. <!c, !c>) (nu x. M(q))",
        "   |              - first used here",
        "   |                  ^ used again here",
        "   |                               - q is captured here",
        "   = copying c would copy q",
        "   = a qubit cannot be copied",
    ]


def test_bad_arguments():
    with pytest.raises(logic.Error, match="two hypotheses called x"):
        gs.check("x", classical={"x": "B"}, affine={"x": "B"})
    with pytest.raises(logic.Error, match="a context maps names to types"):
        gs.check("x", context=["x"])
    with pytest.raises(logic.Error, match="cannot be the name of a hypothesis"):
        gs.check("x", context={1: "B"})
    with pytest.raises(logic.Error, match="expected a term of λ_GS"):
        gs.check(logic.parse("1.*"))
    with pytest.raises(logic.TypingError, match="both a hypothesis and a location"):
        gs.check("rho l. l", context={"l": "B"})
    with pytest.raises(logic.TypingError, match="the action Get has no type"):
        gs.check(gs.parse("nu l. Get(l)", device=gs.Memory()))


def test_a_copied_bit_is_not_said_to_hold_what_its_argument_uses():
    with pytest.raises(logic.LinearityError, match="an argument that it needs uses c"):
        gs.check(r"nu q. let c = nu x. M(q) in (\b. <b, b>) (!c)")
