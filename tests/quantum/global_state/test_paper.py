"""The worked examples of "Taming Non-Compositionality Using New Binders", in its order."""

import pytest

import logic
from quantum import global_state as gs

MEMORY = gs.Memory()
COIN = "nu x. M(H(x))"
HALF = logic.scalar("1/2")


def shown(items):
    return [str(item.term) for item in items]


def test_introduction_a_copied_program_makes_two_cells():
    program = "nu x. let _ = Set(<x, 1>) in x"
    (ending,) = gs.run(rf"(\y. <!y, !y>) ({program})", device=MEMORY)
    assert str(ending.term) == "rho l1 l2. <l1, l2>"
    assert [str(cell) for cell in ending.state] == ["1", "1"]


@pytest.mark.parametrize(
    ("call", "counts"),
    [("q x", [2, 0]), ("q z", [1, 1]), ("let alias = x in q alias", [2, 0])],
)
def test_introduction_an_effect_depends_on_aliasing(call, counts):
    # The number n is n ones before a zero.
    program = rf"""!nu x. !nu z.
        let increment = \cell. Set(<cell, <1, Get(cell)>>) in
        let q = \y. <increment x, increment y> in {call}"""
    (ending,) = gs.run(program, device=MEMORY)
    assert [str(cell).count("1") for cell in ending.state] == counts


def test_introduction_cnot_entangles_qubits_that_it_is_not_given():
    def parity_is_fixed(function):
        outcomes = gs.distribution(rf"""!nu a. !nu b. !nu c. !nu d.
            let <q0, q1> = Cnot(<H(a), b>) in let <q2, q3> = Cnot(<H(c), d>) in
            let <q1, q2> = ({function}) q1 q2 in <M(q0), M(q2), M(q3)>""")
        return len({str(outcome).count("1") % 2 for outcome in outcomes}) == 1

    assert gs.check("λx, y. Cnot⟨x, y⟩").prop == gs.parse_prop("Q -> Q -> Q * Q")
    # Once q2 is read, q0 and q3 determine each other.
    assert parity_is_fixed("λx, y. Cnot⟨x, y⟩")
    assert not parity_is_fixed("λx, y. ⟨x, y⟩")


def test_tuples_nest_to_the_right():
    assert gs.parse("<a, b, c, d>") == gs.parse("<a, <b, <c, d>>>")


def test_definition_2_a_let_does_not_bind_in_its_subject():
    with pytest.raises(logic.TypingError, match="x is not defined"):
        gs.check("let <x, y> = x in y")


def test_realisation_in_a_context():
    assert shown(gs.reducts("<0, f !nu x. H(x)>")) == ["rho l1. <0, f H(l1)>"]
    assert shown(gs.reducts("<l1, !nu x. x>")) == ["rho l2. <l1, l2>"]


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (r"\x. f x", r"\z. f z"),
        ("nu x. H(x)", "nu z. H(z)"),
        ("rho l. rho m. <l, m>", "rho m. rho l. <l, m>"),
        ("nu x. nu y. <x, y>", "nu y. nu x. <x, y>"),
        (r"<0, \x. rho l. <x, l>>", r"rho l. <0, \x. <x, l>>"),
        ("rho o. 0", "0"),
    ],
)
def test_definition_3(left, right):
    assert gs.equivalent(left, right)


def test_rho_has_no_alpha_conversion():
    assert not gs.equivalent("rho l. l", "rho m. m")


def test_the_standard_form_of_n():
    n = "ρℓ.⟨ρℓ1.ρℓ2.m ℓ ℓ1 ℓ2, ρℓ3.Cnot(⟨ℓ1, ℓ3⟩)⟩"
    assert gs.standard_form(n) == gs.parse("ρℓ, ℓ1, ℓ2, ℓ3.⟨m ℓ ℓ1 ℓ2, Cnot(⟨ℓ1, ℓ3⟩)⟩")


def test_nu_has_no_scope_extrusion():
    m1, m2 = r"(\x. <x, x>) (nu y. y)", r"nu y. (\x. <x, x>) y"
    assert not gs.equivalent(m1, m2)
    assert shown(gs.run(f"let <a, b> = {m1} in <!a, !b>")) == ["rho l1 l2. <l1, l2>"]
    assert shown(gs.run(f"!{m2}")) == ["rho l1. <l1, l1>"]
    assert str(gs.check(m1).prop) == "<>Q * <>Q"
    with pytest.raises(logic.LinearityError):
        gs.check(m2)


class Unit(gs.Device):
    def allocate(self, state):
        return (*state, "d")

    def act(self, action, arguments, state):
        return []


def test_section_2_3_the_calculus_is_not_confluent():
    device = Unit()
    by_name, by_value = gs.reducts("(λx. x x) !νy.y", device=device)
    assert (by_name.rule, str(by_name.term)) == ("beta", "(!nu y. y) (!nu y. y)")
    _, second = gs.reducts(by_name, device=device)
    assert (str(second.term), second.state) == ("rho l1. (!nu y. y) l1", ("d",))
    (two,) = gs.reducts(second, device=device)
    assert (str(two.term), two.state) == ("rho l2 l1. l2 l1", ("d", "d"))
    assert two.links == {"l1": 0, "l2": 1}

    assert (by_value.rule, str(by_value.term)) == ("realisation", r"rho l1. (\x. x x) l1")
    (one,) = gs.reducts(by_value, device=device)
    assert (str(one.term), one.state) == ("rho l1. l1 l1", ("d",))
    assert gs.reducts(one, device=device) == gs.reducts(two, device=device) == []


@pytest.mark.parametrize(
    ("term", "amplitudes"),
    [
        ("!nu x. x", {"0": "1"}),
        ("!nu x. H(x)", {"0": "1/sqrt(2)", "1": "1/sqrt(2)"}),
        ("!nu x. T(H(x))", {"0": "1/sqrt(2)", "1": "exp(i*pi/4)/sqrt(2)"}),
        ("!nu x. !nu y. Cnot(<H(x), y>)", {"00": "1/sqrt(2)", "11": "1/sqrt(2)"}),
        ("!nu x. !nu y. Cnot(<y, H(x)>)", {"00": "1/sqrt(2)", "10": "1/sqrt(2)"}),
    ],
)
def test_section_3_1_unitary_actions(term, amplitudes):
    (ending,) = gs.run(term)
    assert ending.state.amplitudes() == {k: logic.scalar(x) for k, x in amplitudes.items()}


def test_section_3_1_measurement_collapses_the_state():
    endings = gs.run("!nu x. !nu y. let <x, y> = Cnot(<H(x), y>) in M(x)")
    assert [(str(e.term), e.probability, e.state.amplitudes()) for e in endings] == [
        ("0", HALF, {"00": 1}),
        ("1", HALF, {"11": 1}),
    ]


def test_a_guarded_qubit_may_be_classical():
    assert str(gs.check("nu x. x").prop) == "<>Q"
    assert str(gs.check("<y, y>", classical={"y": "◇Q"}).prop) == "<>Q * <>Q"
    with pytest.raises(logic.LinearityError, match="cannot be in the classical context"):
        gs.check("y", classical={"y": "Q"})


def test_the_coin_can_be_used_twice():
    assert gs.check("νx.𝔐(ℌ(x))").prop == gs.parse_prop("◇𝐁")
    assert str(gs.check("<!cf, !cf>", classical={"cf": "<>B"}).prop) == "B * B"
    outcomes = gs.distribution(rf"(\cf. <!cf, !cf>) ({COIN})")
    assert outcomes == {gs.parse(f"<{a}, {b}>"): HALF * HALF for a in "01" for b in "01"}
