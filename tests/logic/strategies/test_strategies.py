"""`logic.strategies`: what it generates is valid, reaches every rule, and shrinks."""

from collections import Counter
from contextlib import suppress

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import logic
from logic import strategies
from logic.elaboration import derivations
from logic.kernel import reduction, terms
from logic.kernel.systems import MEASURE, SYSTEMS
from logic.support.walks import nodes
from logic.terms.equality import scalars_in
from tests.logic.naive.samples import FORMS, all_terms

few = settings(max_examples=15)


def examples(strategy, count):
    found = []
    settings(max_examples=count)(given(strategy)(lambda value: found.append(value)))()
    return found


def smallest(strategy, condition):
    options = settings(max_examples=2_000, phases=[Phase.generate, Phase.shrink])
    return find(strategy, condition, settings=options)


def rules_of(derivation):
    return {derivation.rule}.union(*map(rules_of, derivation.premises))


def redexes(term):
    return {rule for node in nodes(term) for rule, _ in reduction.contract(node)}


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.campaign(every=12)
def test_proofs_check_and_reach_every_rule(system):
    sup, full = "Sup" in system, "ILL" in system
    lacking = "⊙" * (not sup) + "⊗⟨!∀" * (not full)
    typing = {rule for rule in derivations.RULES.values() if rule[0] not in lacking}
    rules = reduction.RULES + reduction.FULL_RULES * full
    reducing = {r for r in rules if sup or not ("sup" in r or "measure" in r)}
    used, fired = set(), set()

    def completes(judgement):
        context, term, prop = judgement
        theorem = logic.check(term, prop, context=context, system=system)
        if not {derivations.RULES.get(type(node), "ax") for node in nodes(term)} <= used:
            used.update(rules_of(theorem.derivation()))
        fired.update(redexes(term))
        return used >= typing and fired >= reducing

    drawn = [strategies.judgements(system=system, measure=measure) for measure in (False, sup)]
    find(
        st.one_of(drawn), completes, settings=settings(max_examples=1_000, phases=[Phase.generate])
    )
    assert (used, fired) == (typing, reducing)


@pytest.mark.campaign
def test_proofs_are_varied():
    def passes_a_function(term):
        return any(type(t) is terms.App and type(t.parts[1]) is terms.Lam for t in nodes(term))

    drawn = examples(strategies.proofs(), 300)
    assert all(term.closed and not term.features & MEASURE for term in drawn)
    assert len(set(drawn)) > 200
    assert sum(bool(redexes(term)) for term in drawn) > 150
    assert sum(map(passes_a_function, drawn)) > 15


@pytest.mark.campaign
def test_nothing_is_filtered_out():
    """Hypothesis gives up on a few examples itself, when it mutates one that it has seen."""
    tried = Counter()

    @given(st.data())
    def draw(data):
        tried["begun"] += 1
        data.draw(strategies.proofs("(A -> B) -> (B -> C) -> A & Bot -> C | A"))
        tried["finished"] += 1

    draw()
    assert tried["finished"] > 0.8 * tried["begun"]


@pytest.mark.parametrize(
    ("context", "prop", "system"),
    [
        ({}, "Q 2 -> Vec 3", "LSupS"),
        ({}, "A & B -> B & A", "L"),
        ({}, "A -> Bot -> B", "LS"),
        ({}, "(A -> B) -> (B -> C) -> A -> C", "LSup"),
        ({}, "((Top -> Top) -> Top) -> Top | A", "LS"),
        ({}, "(A -> B -> C) -> (A -> B) -> A -> C", "PL"),
        ({}, "((A | (A -> Bot)) -> Bot) -> Bot", "PLS"),
        ({"x": "A | B", "f": "(A -> C) & (B -> C)"}, "C", "LS"),
        ({"x": "A", "y": "B"}, "A @ B", "SupS"),
        ({"y": "Vec 2", "z": "Top | Top"}, None, "LSupS"),
        ({}, "A * (B | C) -> A * B | A * C", "ILL"),
        ({}, "!(A & B) -> !A * !B", "ILLS"),
        ({}, "forall X. !(X -> X) -> X -> X", "ILLS"),
        ({}, "(forall X. X -> X) -> (forall X. X) -> <> * forall Y. Y * Y", "ILLSup"),
        ({"f": "!(A -> B -> B)", "g": "!(B -> C)"}, "!(A -> A -> B -> C)", "ILLS"),
        ({"f": "!(forall X. X -> X * X)", "x": "A"}, "(A * A) * (A * A)", "ILLSupS"),
        ({"f": "!(A -> B) ", "g": "!(B -> C) * !(C -> A * D)", "x": "A"}, "A * D * D", "ILLS"),
    ],
)
@few
@given(data=st.data())
@pytest.mark.campaign(every=5)
def test_proofs_of_a_given_statement(context, prop, system, data):
    term = data.draw(strategies.proofs(prop, context=context, system=system))
    assert logic.check(term, prop, context=context, system=system).term is term


@pytest.mark.parametrize("system", ["LS", "PLS"])
@settings(max_examples=30)
@given(data=st.data())
def test_a_context_too_heavy_to_search(system, data):
    heavy = "(A -> (A | Bot -> C) -> B -> B & C -> Top -> A | Bot -> C) -> B & C -> A | Bot -> C"
    given = {"f": heavy, "g": f"({heavy}) -> Top | Top -> ({heavy}) | C", "x": "Top", "y": "A | B"}
    context, term, prop = data.draw(strategies.judgements(context=given, system=system))
    assert logic.check(term, prop, context=context, system=system).prop is prop


@pytest.mark.parametrize("system", ["LSupS", "SupS"])
def test_whatever_a_small_term_proves_is_found_provable(system):
    proved = set()
    for term in (t for size in range(1, 5) for t in all_terms(size, (), tuple(FORMS), 1)):
        with suppress(logic.TypingError, logic.LinearityError):
            proved.add(logic.check(terms.Lam((term,)), system=system).prop)
    assert len(proved) > 50
    for prop in proved:
        strategies.proofs(prop, system=system)


@few
@given(strategies.proofs("Q 1 -> Q 1", measure=True, scalars=st.just(7)))
def test_measure_and_scalars(term):
    assert term.features & MEASURE
    assert {t.label for t in nodes(term) if type(t) in (terms.Star, terms.Prod)} <= {7}


@pytest.mark.parametrize("end", ["Top", "Vec 2", "Vec 9", "(forall X. X -> X * Top)"])
@settings(max_examples=10)
@given(data=st.data())
def test_a_proof_that_the_prover_finishes_has_the_given_scalars(end, data):
    prop = f"!(A -> A * A) -> A -> A * A * A * {end}"
    term = data.draw(strategies.proofs(prop, system="ILLS", scalars="float", max_size=2))
    logic.check(term, prop, system="ILLS")
    assert {scalar.kind for scalar in scalars_in(term)} == {"float"}


@pytest.mark.campaign
def test_abbreviations():
    drawn = examples(strategies.proofs(abbreviations=True), 100)
    assert {terms.Ann, terms.Def, terms.Vector} <= {type(t) for term in drawn for t in nodes(term)}


@pytest.mark.parametrize("system", SYSTEMS)
@few
@given(data=st.data())
def test_each_proposition_has_a_proof_and_each_vector_is_irreducible(system, data):
    prop = data.draw(strategies.props(system=system))
    logic.check(data.draw(strategies.proofs(prop, system=system, max_size=0)), prop, system=system)
    vector = data.draw(strategies.vectors(system=system))
    assert logic.check(vector, system=system).prop.dimension
    assert not logic.reducts(vector)


@few
@given(strategies.vectors("Q 40"))
def test_a_vector_too_long_to_list(vector):
    assert logic.check(vector).prop is logic.parse_prop("Q 40")


@pytest.mark.parametrize("kind", ["exact", "symbolic", "float"])
def test_kinds_of_scalar(kind):
    kinds = {scalar.kind for scalar in examples(strategies.scalars(kind), 40)}
    assert kind in kinds and kinds <= {kind, "exact"}
    assert complex(smallest(strategies.scalars(kind), lambda _: True)) == 1


@pytest.mark.parametrize(
    ("prop", "simplest"), [(None, "1.*"), ("A -> A", r"\x. x"), ("Vec 2", "<1.*, 1.*>")]
)
def test_the_simplest_proof(prop, simplest):
    assert smallest(strategies.proofs(prop), lambda _: True) == logic.parse(simplest)


@pytest.mark.parametrize("rule", ["beta", "case-sum", "sum-lambda", "prod-sup", "snd-pair"])
@pytest.mark.campaign(every=5)
def test_a_proof_shrinks_to_little_more_than_its_redex(rule):
    assert smallest(strategies.proofs(), lambda term: rule in redexes(term)).weight <= 20


@pytest.mark.parametrize("rule", ["let-tensor", "let-bang-sum"])
@pytest.mark.campaign
def test_so_does_one_of_the_full_logic(rule):
    found = smallest(strategies.proofs(system="ILLS"), lambda term: rule in redexes(term))
    assert found.weight <= 20


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: strategies.proofs("A"), "A has no closed proof in the logic LSupS"),
        (lambda: strategies.proofs("A -> B -> A"), "it has one in SupS"),
        (lambda: strategies.proofs("((A -> B) -> A) -> A", system="PL"), "no closed proof"),
        (lambda: strategies.proofs("Top", context={"x": "A"}), "no proof from x : A"),
        (lambda: strategies.proofs("Q 1", system="LS"), "LS"),
        (lambda: strategies.proofs("!A -> A"), "ILL"),
        (lambda: strategies.proofs("A -> !A", system="ILL"), "no closed proof in the logic ILL"),
        (lambda: strategies.proofs(system="LS", measure=True), "none of its proofs measures"),
        (lambda: strategies.proofs(system="linear"), "no logic called linear"),
        (lambda: strategies.proofs(max_size=-1), "max_size must be a whole number"),
        (lambda: strategies.proofs("Top ->"), "expected"),
        (lambda: strategies.props(max_depth=99), "max_depth must be a whole number"),
        (lambda: strategies.vectors("Top | Top"), "vector"),
        (lambda: strategies.scalars("real"), "no kind of scalar called real"),
    ],
)
def test_bad_arguments_are_refused_before_any_draw(call, message):
    with pytest.raises(logic.Error, match=message):
        call()
