"""Sections 5.3 and 5.4: proofs are linear, so none of them clones."""

from collections.abc import Callable
from functools import partial

from hypothesis import strategies as st

import logic
from linlam.theorems.sizes import plug
from linlam.theorems.trial import Trial
from logic import strategies
from logic.kernel.props import AND, BANG, IMPLIES, TOP, Prop
from logic.kernel.terms import Free, Term
from logic.scalars import ONE, ZERO, Scalar
from logic.strategies import numbers
from logic.strategies.drafts import Goal
from logic.strategies.moves import known_provable, trivial
from logic.support.walks import nodes
from logic.terms.shapes import basis_vector
from matrices.proofs.algebra import grafted
from matrices.proofs.vectors import vector

# Each rule that has several premises, or that binds or restricts hypotheses in a way of its own.
# Here p, q and r stand for proofs of ⊤.
_DIVIDING = [
    logic.parse(text)
    for text in (
        *("p + q", "<p, q>", "[p, q]", "scale(p, q)", r"(\y. scale(y, p)) q"),
        *("fst(<p, p>, y. scale(y, q))", "snd(<p, p>, y. scale(y, q))"),
        *("sup1([p, p], y. scale(y, q))", "sup2([p, p], y. scale(y, q))"),
        *(f"case({side}(p), y. scale(y, q), z. scale(z, r))" for side in ("inl", "inr")),
        *("let (y, z) = (p, q) in scale(y, scale(z, r))", "let (y, z) = (p, q) in y"),
        *("let (y, z) = (p, q) in z", "let !y = scale(p, !q) in scale(y, scale(y, r))"),
        *("let !y = !<> in p", "fst(<p, <>>, y. scale(y, q))", r"(/\X. p) {Top}"),
    )
]


def _arguments(trial: Trial, domain: Prop) -> tuple[Term, Term, Scalar]:
    return trial.proof("u", domain), trial.proof("v", domain), trial.scalar("a")


def _require_linear(
    trial: Trial, apply: Callable[[Term], Term], spell: str, u: Term, v: Term, a: Scalar
) -> None:
    """`spell` writes the function's value, with `%s` for its argument."""
    at_u, at_sum = apply(u), spell % "u + v"
    trial.require_convertible(
        {at_sum: apply(u + v), f"{spell % 'u'} + {spell % 'v'}": at_u + apply(v)}
    )
    trial.require_convertible({spell % "a * u": apply(a * u), f"a * {spell % 'u'}": a * at_u})


def _domain(trial: Trial, system: str = "") -> Prop:
    """Any proposition that has closed proofs, and that proves ⊤ in turn."""
    system = system or trial.system.name
    domain = trial.draw(strategies.props(system=system, max_depth=2))
    if known_provable(Goal((), Prop(IMPLIES, domain, TOP)), linear=trial.system.linear):
        return domain
    domain = trial.draw(strategies.props(system=system, max_depth=2, atoms=False))
    return domain if trivial(domain) else Prop(BANG, domain)  # it has the variable of a ∀


def _accepted(trial: Trial, term: Term, prop: Prop | None = None, **context: Prop) -> bool:
    try:
        logic.check(term, prop, context=context, system=trial.system.name)
    except logic.LinearityError:
        return False
    return True


def accepted_maps(trial: Trial) -> None:
    """Proofs that are built by the rules cannot show that the checker accepts too much."""
    domain = _domain(trial, trial.system.name.removeprefix("IL"))  # the non-linear logics have no !
    prop = Prop(IMPLIES, domain, trial.shape(1))
    unrestricted = "SupS" if trial.system.sup else "PLS"
    f = trial.proof("f", prop, system=unrestricted, max_size=trial.draw(st.integers(0, 4)))
    if _accepted(trial, f, prop):
        _require_linear(trial, f, "f (%s)", *_arguments(trial, domain))


def accepted_splits(trial: Trial) -> None:
    """Each rule, with x given to its premises in every way, the wrong ones included."""
    premises = [
        trial.normal(trial.judgement("t", TOP, context=given, max_size=2).term)
        for given in ({}, {"x": TOP})
    ]
    u, v, a = _arguments(trial, TOP)
    u, v = trial.normal(u), trial.normal(v)
    for rule in _DIVIDING:
        instances = [] if rule.features & trial.system.lacks else [rule]
        for name in sorted({node.label for node in nodes(rule) if type(node) is Free}):
            instances = [plug(t, name, premise) for t in instances for premise in premises]
        for t in instances:
            if _accepted(trial, t, x=TOP):
                _require_linear(trial, partial(plug, trial.show("t", t), "x"), "t{%s}", u, v, a)


def linearity(trial: Trial) -> None:
    domain = _domain(trial)
    t = trial.normal(trial.judgement("t", trial.shape(), context={"x": domain}).term)
    _require_linear(trial, partial(plug, t, "x"), "t{%s}", *_arguments(trial, domain))


def linear_maps(trial: Trial) -> None:
    domain = _domain(trial)
    f = trial.proof("f", Prop(IMPLIES, domain, trial.shape()), max_size=10)
    _require_linear(trial, f, "f (%s)", *_arguments(trial, domain))


def observations(trial: Trial) -> None:
    domain, middle = _domain(trial), _domain(trial)
    f = trial.proof("f", Prop(IMPLIES, domain, middle))
    s = trial.proof("s", Prop(IMPLIES, middle, trial.shape(1)))
    u, v, a = _arguments(trial, domain)
    trial.require_convertible({"s (f (u + v))": s(f(u + v)), "s (f u + f v)": s(f(u) + f(v))})
    trial.require_convertible({"s (f (a * u))": s(f(a * u)), "s (a * f u)": s(a * f(u))})


def matrix_of_proof(trial: Trial) -> None:
    domain = trial.shape()
    f = trial.proof("f", Prop(IMPLIES, domain, trial.shape()), max_size=10)
    u = trial.proof("u", domain)
    found = trial.show("the entries of f u", trial.entries(f(u)))
    expected: list[Scalar] = [ZERO] * len(found)
    for k, entry in enumerate(trial.entries(u)):
        column = trial.entries(f(basis_vector(domain, k)))
        expected = [total + entry * m for total, m in zip(expected, column, strict=True)]
    trial.require(found == expected, f"its values on the basis give {expected}")


def no_cloning(trial: Trial) -> None:
    """Chance would hardly find a cloner, so the paper's own is put to the checker as well."""
    shape = trial.shape(1)
    prop = Prop(IMPLIES, shape, grafted(shape, shape))
    f = logic.parse(rf"\x. {_cloning(shape, 'x')}")
    if not _accepted(trial, trial.show("f", f), prop):
        f = trial.proof("f", prop)
    entries = st.tuples(*[numbers.FOR_PROOFS] * shape.dimension)
    # With a first entry of 1 in both, the square of their sum is never the sum of their squares.
    u, v = (trial.show(n, vector([ONE, *trial.draw(entries)[1:]], shape)) for n in "uv")
    cloned = [
        trial.entries(f(state)) == [x * y for x in given for y in given]
        for state in (u, v, u + v)
        for given in [trial.entries(state)]
    ]
    trial.require(not all(cloned), "f clones u, v and u + v")


def _cloning(shape: Prop, name: str) -> str:
    """The proof of `name ⊗ x`."""
    if not shape.parts:
        return f"scale({name}, x)"
    left, right = (_cloning(half, "y") for half in shape.parts)
    if shape.head == AND:
        return f"<fst({name}, y. {left}), snd({name}, y. {right})>"
    return f"[sup1({name}, y. {left}), sup2({name}, y. {right})]"
