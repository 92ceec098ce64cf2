"""The derivation behind a theorem: the rule, context and proposition at each node."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from types import MappingProxyType

from logic.kernel import terms
from logic.kernel.inference import Inference
from logic.kernel.props import Prop
from logic.kernel.substitution import exposed, substitute
from logic.kernel.systems import FREE, SYSTEMS
from logic.kernel.terms import Def, Free, Term
from logic.kernel.theorems import Theorem, name_unknowns
from logic.kernel.unification import Type, rebuild
from logic.kernel.usage import usage
from logic.scalars import Scalar
from logic.support.walks import nodes
from logic.syntax.printer import show_sequent

RULES: dict[type[Term], str] = {
    terms.Free: "ax",
    terms.Sum: "sum",
    terms.Prod: "prod",
    terms.Star: "⊤-i",
    terms.Scale: "⊤-e",
    terms.Absurd: "⊥-e",
    terms.Lam: "⇒-i",
    terms.App: "⇒-e",
    terms.Pair: "∧-i",
    terms.Fst: "∧-e1",
    terms.Snd: "∧-e2",
    terms.Inl: "∨-i1",
    terms.Inr: "∨-i2",
    terms.Case: "∨-e",
    terms.Sup: "⊙-i",
    terms.Sup1: "⊙-e1",
    terms.Sup2: "⊙-e2",
    terms.Measure: "⊙-e",
}
_SHARING = (terms.Sum, terms.Pair, terms.Sup)


class Derivation:
    """`context ⊢ term : prop`, by `rule` from `premises`.

    Premises are worked out when they are asked for, so the top of a huge proof is cheap.
    In a premise, a variable that was bound is a hypothesis of the context.
    """

    def __init__(self, term: Term, prop: Prop, context: Mapping[str, Prop], system: str) -> None:
        self.term = term
        self.prop = prop
        self.context: Mapping[str, Prop] = MappingProxyType(dict(context))
        self.system = system

    @cached_property
    def _form(self) -> Term:
        return exposed(self.term)

    @property
    def rule(self) -> str:
        """The rule's name in Figure 2 or 4, without its scalar."""
        return RULES[type(self._form)]

    @property
    def scalar(self) -> Scalar | None:
        """The a of the rules ⊤-i(a) and prod(a); None for other rules, or without scalars."""
        return self._form.label if type(self._form) in (terms.Star, terms.Prod) else None

    @cached_property
    def premises(self) -> tuple[Derivation, ...]:
        form = self._form
        inference = Inference(self.context)
        opened: list[tuple[Term, Type, dict[str, Type]]] = []
        shares = self._divided(form.parts)
        for k, (part, goal, assumed) in enumerate(inference.premises(form, self.prop)):
            context: dict[str, Type] = dict(shares[k])
            if assumed is not None:
                hint = form.binders[k - len(form.parts)].name if form.binders else "x"
                name = _unused_name(hint, part, context)
                context[name], part = assumed, substitute(part, Free((), name))
            opened.append((part, goal, context))
        needed = [t for _, goal, context in opened for t in (goal, *context.values())]
        # The theorem holds, so once the propositions are known the other parts need no solving.
        for part, goal, context in sorted(opened, key=lambda premise: premise[0].weight):
            if not all(isinstance(t, Prop) for t in rebuild(needed, lambda unknown: unknown)):
                inference.context = context
                inference.solve(part, goal)
        props = iter(name_unknowns(needed, [self.prop, *self.context.values()]))
        return tuple(
            Derivation(part, next(props), {name: next(props) for name in context}, self.system)
            for part, _, context in opened
        )

    def _divided(self, parts: tuple[Term, ...]) -> list[Mapping[str, Prop]]:
        """The share of the context that each premise gets."""
        form = type(self._form)
        if not SYSTEMS[self.system].linear or not parts or not self.context:
            return [self.context] * len(parts)
        if form in _SHARING or (len(parts) == 1 and form is not terms.Absurd):
            return [self.context] * len(parts)
        needed, absorbs = usage(parts[0])
        first = set(needed)
        if absorbs and form is not terms.Absurd:
            # What nothing uses goes to a side on which ⊥-e can take it.
            first |= set(self.context) - {name for part in parts[1:] for name in _free(part)}
        major = {name: prop for name, prop in self.context.items() if name in first}
        rest = {name: prop for name, prop in self.context.items() if name not in first}
        return [major, *[rest] * (len(parts) - 1)]

    def __str__(self) -> str:
        return f"{show_sequent(self.context, self.term, self.prop, width=2000)}  ({self.rule})"

    def __repr__(self) -> str:
        return f"<Derivation {self}>"


def _unused_name(name: str, body: Term, hypotheses: Iterable[str]) -> str:
    """The name, with primes if a hypothesis has it, or a definition that the body mentions."""
    taken = {*hypotheses, *(node.label for node in nodes(body) if type(node) is Def)}
    while name in taken:
        name += "'"
    return name


def _free(term: Term) -> set[str]:
    return {t.label for t in nodes(term) if type(t) is Free} if term.features & FREE else set()


def derive(theorem: Theorem) -> Derivation:
    return Derivation(theorem.term, theorem.prop, theorem.context, theorem.system)
