"""Each node of a derivation is an instance of the rule that it names."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from logic.kernel.props import (
    AND,
    BANG,
    BOT,
    FORALL,
    IMPLIES,
    OR,
    SUP,
    TENSOR,
    TOP,
    TRUTH,
    Prop,
    instantiate,
    matched,
)
from logic.kernel.substitution import exposed
from logic.kernel.systems import SYSTEMS
from logic.strategies import judgements
from logic.terms.atoms import atom_names

CONNECTIVES = {"∧": AND, "⊙": SUP, "∨": OR}


def spent(node):
    """Its hypotheses that are not reusable."""
    return {name: prop for name, prop in node.context.items() if name not in node.reusable}


def is_instance_of(prop, forall):
    pattern = instantiate(forall.parts[0], variable := Prop("Instance"))
    found = matched(prop, pattern)
    return found is not None and prop is instantiate(forall.parts[0], found.get(variable, TOP))


def assumed(premise):
    """What the premise assumes, which comes last, and the rest of its context."""
    *rest, (_, hypothesis) = spent(premise).items()
    return hypothesis, dict(rest)


def assert_rule(node, linear):
    rule, goal, whole = node.rule, node.prop, spent(node)
    props = [premise.prop for premise in node.premises]
    contexts = [spent(premise) for premise in node.premises]
    for k, premise in enumerate(node.premises):
        assert all(premise.context[name] is node.context[name] for name in node.reusable)
        assert len(premise.reusable - node.reusable) == ((rule, k) == ("!-e", 1))

    def splits(first, second):
        if not linear:
            return first == second == whole
        return first.keys().isdisjoint(second) and first | second == whole

    if rule == "ax" and exposed(node.term).label in node.reusable:
        assert goal is node.context[exposed(node.term).label] and not whole
    elif rule == "ax":
        assert goal in whole.values()
        assert len(whole) == 1 or not linear
    elif rule == "⊤-i":
        assert goal is TOP
        assert not whole or not linear
    elif rule in ("sum", "prod"):
        assert all(p is goal for p in props) and all(c == whole for c in contexts)
    elif rule == "⊤-e":
        assert props == [TOP, goal] and splits(*contexts)
    elif rule == "⊥-e":
        assert props == [BOT] and contexts[0].items() <= whole.items()
    elif rule == "⇒-i":
        hypothesis, rest = assumed(node.premises[0])
        assert goal is Prop(IMPLIES, hypothesis, props[0]) and rest == whole
    elif rule == "⇒-e":
        assert props[0] is Prop(IMPLIES, props[1], goal) and splits(*contexts)
    elif rule in ("∧-i", "⊙-i"):
        assert goal is Prop(CONNECTIVES[rule[0]], *props) and contexts == [whole, whole]
    elif rule in ("∨-i1", "∨-i2"):
        assert goal.head == OR and goal.parts[int(rule[-1]) - 1] is props[0]
        assert contexts == [whole]
    elif rule == "⊗-i":
        assert goal is Prop(TENSOR, *props) and splits(*contexts)
    elif rule == "⊗-e":
        *rest, (_, first), (_, second) = contexts[1].items()
        assert props == [Prop(TENSOR, first, second), goal] and splits(contexts[0], dict(rest))
    elif rule == "⟨⟩-i":
        assert goal is TRUTH
    elif rule == "!-i":
        assert goal is Prop(BANG, *props) and not whole and not contexts[0]
    elif rule == "!-e":
        [name] = node.premises[1].reusable - node.reusable
        assert props == [Prop(BANG, node.premises[1].context[name]), goal] and splits(*contexts)
    elif rule == "∀-i":
        new = set(atom_names(props)) - set(atom_names([goal, *node.context.values()]))
        assert goal.head == FORALL and contexts == [whole]
        variable = Prop(next((name for name in new if name[:1].isupper()), "Unused"))
        assert props[0] is instantiate(goal.parts[0], variable)
    elif rule == "∀-e":
        assert props[0].head == FORALL and is_instance_of(goal, props[0]) and contexts == [whole]
    else:
        sides = [0, 1] if rule.endswith("e") else [int(rule[-1]) - 1]
        assert props[0].head == CONNECTIVES[rule[0]]
        for side, premise in zip(sides, node.premises[1:], strict=True):
            hypothesis, rest = assumed(premise)
            assert hypothesis is props[0].parts[side] and premise.prop is goal
            assert splits(contexts[0], rest)


def assert_derivation(node):
    term, context = node.term, spent(node)
    for name in sorted(node.reusable):
        term, context[name] = f"let !{name} = {name} in {term}", Prop(BANG, node.context[name])
    logic.check(term, node.prop, context=context, system=node.system)
    assert_rule(node, SYSTEMS[node.system].linear)
    for premise in node.premises:
        assert_derivation(premise)


@pytest.mark.parametrize("system", SYSTEMS)
@settings(max_examples=25)
@given(data=st.data())
@pytest.mark.campaign(every=4)
def test_random_proofs(system, data):
    drawn = judgements(system=system, measure=SYSTEMS[system].sup, abbreviations=True)
    context, term, prop = data.draw(drawn)
    assert_derivation(logic.check(term, prop, context=context, system=system).derivation())


@pytest.mark.parametrize(
    "text",
    [
        r"\x b. absurd(b)",
        r"\x y b. scale(absurd(b), x)",
        r"\x y b. scale(x, absurd(b))",
        r"\x s. case(s, a. absurd(a), b. scale(b, x))",
        r"\x. \x. absurd(x)",
        r"\x. fst(x, x. fst(x, x. x))",
        r"\b. fst(<absurd(b), absurd(b)>, x. x)",
        "matrix(1, 2, 3; 4, 5, 6)",
    ],
)
def test_absorbing_and_shadowing(text):
    assert_derivation(logic.check(text).derivation())


@pytest.mark.campaign
def test_the_top_of_a_deep_proof_is_cheap():
    depth = 20_000
    derivation = logic.check("inl(" * depth + "1.*" + ")" * depth).derivation()
    assert [derivation.rule, derivation.premises[0].rule] == ["∨-i1", "∨-i1"]


def test_a_derivation_is_immutable_and_picklable():
    premise = logic.check(r"\f x. f x").derivation().premises[0].premises[0]
    again = pickle.loads(pickle.dumps(premise))
    assert (str(again), len(again.premises)) == ("f : A -> B, x : A |- f x : B  (⇒-e)", 2)
    with pytest.raises(AttributeError):
        premise.prop = TOP
