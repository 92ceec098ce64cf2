"""Each node of a derivation is an instance of the rule that it names."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from logic.kernel.props import BANG, Prop
from logic.terms.atoms import atom_names
from tests.logic.naive.model import (
    BOT,
    TOP,
    TRUTH,
    atoms,
    model_of,
    nameless,
    nameless_prop,
    plain_prop,
    renaming,
    replaced,
    substituted,
)
from tests.logic.naive.oracle import is_linear
from tests.logic.naive.samples import SYSTEMS, proofs_in

FORMS = {
    "ax": "Free",
    "sum": "Sum",
    "prod": "Prod",
    "⊤-i": "Star",
    "⊤-e": "Scale",
    "⊥-e": "Absurd",
    "⇒-i": "Lam",
    "⇒-e": "App",
    "∧-i": "Pair",
    "∧-e1": "Fst",
    "∧-e2": "Snd",
    "∨-i1": "Inl",
    "∨-i2": "Inr",
    "∨-e": "Case",
    "⊙-i": "Sup",
    "⊙-e1": "Sup1",
    "⊙-e2": "Sup2",
    "⊙-e": "Measure",
    "⊗-i": "Tensor",
    "⊗-e": "LetTensor",
    "⟨⟩-i": "Unit",
    "!-i": "Bang",
    "!-e": "LetBang",
    "∀-i": "TypeLam",
    "∀-e": "TypeApp",
}
HEADS = {"⇒": "->", "∧": "&", "∨": "|", "⊙": "@", "⊗": "*", "!": "!"}


def follows(rule, goal, proved, assumed):
    """Whether the premises' propositions, and those that they discharge, fit the rule."""
    head = HEADS.get(rule[0])
    match rule:
        case "sum" | "prod":
            return set(proved) == {goal}
        case "⊤-i":
            return goal == TOP
        case "⊤-e":
            return proved == [TOP, goal]
        case "⊥-e":
            return proved == [BOT]
        case "⟨⟩-i":
            return goal == TRUTH
        case "⊗-e" | "!-e":
            return proved == [(head, *assumed), goal]
        case "⇒-i" | "∧-i" | "⊙-i" | "⊗-i" | "!-i":
            return goal == (head, *assumed, *proved)
        case "⇒-e":
            return proved[0] == (head, proved[1], goal)
        case "∨-i1" | "∨-i2":
            return goal[0] == head and [goal[int(rule[-1])]] == proved
        case "∨-e" | "⊙-e":
            return proved == [(head, *assumed), goal, goal]
    return proved[0][0] == head and [proved[0][int(rule[-1])]] == assumed and proved[1] == goal


def is_instance(prop, forall, witness):
    found = replaced(forall[2], {forall[1]: witness})
    return forall[0] == "∀" and nameless_prop(found) == nameless_prop(prop)


def compared(prop):
    return nameless_prop(plain_prop(prop))


def require_theorem(node):
    term, context = node.term, dict(node.context)
    for name in sorted(node.reusable):
        term, context[name] = f"let !{name} = {name} in {term}", Prop(BANG, context[name])
    logic.check(term, node.prop, context=context, system=node.system)


def require_valid(node, linear):
    require_theorem(node)
    t, context = model_of(node.term), dict(node.context)
    assert FORMS[node.rule] == t.form
    assert node.scalar == (t.label if t.form in ("Star", "Prod") else None)
    shares, assumed = [], []
    for premise, part, bound in zip(node.premises, t.parts, t.names, strict=True):
        shares.append(dict(premise.context))
        if node.rule == "∀-i":
            taken = [x for p in (node.prop, *context.values()) for x in atoms(plain_prop(p))]
            seen = {*atom_names([premise.prop, premise.term]), "unseen"} - {x for (x,) in taken}
            assert any(
                is_instance(plain_prop(premise.prop), plain_prop(node.prop), (x,))
                and nameless(model_of(premise.term)) == nameless(substituted(part, {bound: (x,)}))
                for x in seen
            ), node
            assert premise.reusable == node.reusable
        else:
            own = [shares[-1].popitem() for _ in bound][::-1]
            names = [name for name, _ in own]
            assumed += [compared(prop) for _, prop in own]
            part = substituted(part, renaming(bound, names))
            assert nameless(model_of(premise.term)) == nameless(part)
            assert node.reusable.isdisjoint(names)
            assert premise.reusable == node.reusable.union(names if node.rule == "!-e" else ())
        assert node.reusable <= shares[-1].keys()
        assert shares[-1].items() <= context.items()
        require_valid(premise, linear)

    if node.rule == "ax":
        assert context[t.label] is node.prop
    elif node.rule == "∀-e":
        assert is_instance(plain_prop(node.prop), plain_prop(node.premises[0].prop), t.label), node
    elif node.rule != "∀-i":
        proved = [compared(premise.prop) for premise in node.premises]
        assert follows(node.rule, compared(node.prop), proved, assumed), node
    if not linear and node.rule != "⊥-e":
        assert all(share == context for share in shares), node
    if not linear or node.rule == "⟨⟩-i":
        return
    context, *shares = (
        {name: prop for name, prop in given.items() if name not in node.reusable}
        for given in (context, *shares)
    )
    if not shares or node.rule == "!-i":
        assert len(context) == (node.rule == "ax" and t.label not in node.reusable), node
    elif node.rule == "∀-e" or ("-e" not in node.rule and node.rule != "⊗-i"):
        assert all(share == context for share in shares), node
    else:
        rest = {name: prop for name, prop in context.items() if name not in shares[0]}
        assert all(share == rest for share in shares[1:]), node


@pytest.mark.parametrize("system", SYSTEMS)
@settings(max_examples=25 + settings().max_examples // 7)
@given(data=st.data())
@pytest.mark.campaign(every=3)
def test_every_node_follows_by_its_rule(system, data):
    context, term, prop = data.draw(proofs_in(system, max_size=data.draw(st.sampled_from([8, 16]))))
    goal = data.draw(st.sampled_from([prop, None]))
    theorem = logic.check(term, goal, context=context, system=system)
    root = theorem.derivation()
    assert (root.term, root.prop, root.context) == (term, theorem.prop, context)
    require_valid(root, linear=is_linear(system))


@pytest.mark.parametrize(
    "text",
    [
        r"\x b. scale(absurd(b), 1.*)",
        r"\x b. scale(1.*, absurd(b))",
        r"\x y b c. scale(absurd(b), scale(y, absurd(c)))",
        r"\x b p. case(p, y. absurd(b), z. scale(z, absurd(b)))",
        r"\x b. <absurd(b), scale(x, absurd(b))>",
        r"\x x b. absurd(b) x",
        r"\p. fst(p, p. fst(p, p. p))",
        r"fst(<1.*, \x. x>, y. y)",
        r"\b. case(absurd(b), x. absurd(x), y. y)",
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
def test_absorbed_shadowed_and_unconstrained_hypotheses(text):
    require_valid(logic.check(text).derivation(), linear=True)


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
        premise.prop = logic.parse_prop("Top")
