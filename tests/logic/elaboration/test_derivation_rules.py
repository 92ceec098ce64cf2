"""Each node of a derivation is an instance of the rule of Figure 2 or 4 that it names."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from tests.logic.naive.model import Node, model_of, nameless, substituted
from tests.logic.naive.oracle import BOT, TOP, plain_prop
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
}
HEADS = {"⇒": "->", "∧": "&", "∨": "|", "⊙": "@"}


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
        case "⇒-i" | "∧-i" | "⊙-i":
            return goal == (head, *assumed, *proved)
        case "⇒-e":
            return proved[0] == (head, proved[1], goal)
        case "∨-i1" | "∨-i2":
            return goal[0] == head and [goal[int(rule[-1])]] == proved
        case "∨-e" | "⊙-e":
            return proved == [(head, *assumed), goal, goal]
    return proved[0][0] == head and [proved[0][int(rule[-1])]] == assumed and proved[1] == goal


def require_valid(node, linear):
    t, context = model_of(node.term), dict(node.context)
    assert FORMS[node.rule] == t.form
    assert node.scalar == (t.label if t.form in ("Star", "Prod") else None)
    shares, assumed = [], []
    for premise, part, bound in zip(node.premises, t.parts, t.names, strict=True):
        shares.append(dict(premise.context))
        if bound:
            name, prop = shares[-1].popitem()
            assumed.append(plain_prop(prop))
            part = substituted(part, {bound: Node("Free", name)})
        assert nameless(model_of(premise.term)) == nameless(part)
        assert shares[-1].items() <= context.items()
        require_valid(premise, linear)

    if node.rule == "ax":
        assert context[t.label] is node.prop
    else:
        proved = [plain_prop(premise.prop) for premise in node.premises]
        assert follows(node.rule, plain_prop(node.prop), proved, assumed), node
    if not linear:
        return
    if not shares:
        assert len(context) == (node.rule == "ax"), node
    elif "-e" not in node.rule:
        assert all(share == context for share in shares), node
    else:
        rest = {name: prop for name, prop in context.items() if name not in shares[0]}
        assert all(share == rest for share in shares[1:]), node


@pytest.mark.parametrize("system", SYSTEMS)
@settings(max_examples=settings().max_examples // 5)
@given(data=st.data())
def test_every_node_follows_by_its_rule(system, data):
    context, term, prop = data.draw(proofs_in(system, max_size=8))
    goal = data.draw(st.sampled_from([prop, None]))
    theorem = logic.check(term, goal, context=context, system=system)
    root = theorem.derivation()
    assert (root.term, root.prop, root.context) == (term, theorem.prop, context)
    require_valid(root, linear=system.startswith("L"))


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
    ],
)
def test_absorbed_shadowed_and_unconstrained_hypotheses(text):
    require_valid(logic.check(text).derivation(), linear=True)
