"""The 14 reduction rules of Figure 3, the 6 of Figure 5, and 11 for ⊗, ⟨⟩, ! and ∀."""

from collections.abc import Iterator
from typing import assert_never

from logic.kernel.substitution import exposed, shift, substitute, substitute_prop
from logic.kernel.terms import (
    Bang,
    Inl,
    Inr,
    Lam,
    Pair,
    Prod,
    Star,
    Sum,
    Sup,
    Tensor,
    Term,
    TypeLam,
    Unit,
)

RULES = (
    *("scale-star", "beta", "fst-pair", "snd-pair", "case-inl", "case-inr"),
    *("sum-star", "sum-lambda", "sum-pair", "case-sum"),
    *("prod-star", "prod-lambda", "prod-pair", "case-prod"),
    *("sup1-sup", "sup2-sup", "measure-left", "measure-right", "sum-sup", "prod-sup"),
)
FULL_RULES = (
    *("let-tensor", "let-tensor-sum", "let-tensor-prod", "let-bang", "let-bang-sum"),
    *("let-bang-prod", "instance", "sum-forall", "prod-forall", "sum-unit", "prod-unit"),
)
# The introductions that sums and products commute with, under their names in the rules.
_COMMUTING = {Lam: "lambda", Pair: "pair", Sup: "sup", TypeLam: "forall", Unit: "unit"}


def contract(term: Term) -> Iterator[tuple[str, Term]]:
    """Each rule whose left side is the term itself, with its right side."""
    if not term.parts:
        return
    first, last = exposed(term.parts[0]), term.parts[-1]
    form, inner = type(first), first.parts
    match term.rule:
        case "sum":
            second = exposed(last)
            a, b = first.label, second.label
            if form is Star is type(second) and (a is None) == (b is None):
                yield "sum-star", Star((), None if a is None else a + b)
            elif form in _COMMUTING and form is type(second):
                sums = map(Sum, zip(inner, second.parts, strict=True))
                yield f"sum-{_COMMUTING[form]}", first.with_parts(tuple(sums))
        case "prod":
            a, b = term.label, first.label
            if form is Star and (a is None) == (b is None):
                yield "prod-star", Star((), None if a is None else a * b)
            elif form in _COMMUTING:
                products = (Prod((part,), a) for part in inner)
                yield f"prod-{_COMMUTING[form]}", first.with_parts(tuple(products))
        case "⊤-e":
            if form is Star:
                yield "scale-star", Prod((last,), first.label)
        case "⇒-e":
            if form is Lam:
                yield "beta", substitute(inner[0], last)
        case "∧-e1" | "∧-e2" | "⊙-e1" | "⊙-e2" as rule:
            if form is (Pair if rule[0] == "∧" else Sup):
                chosen = inner[0 if rule[-1] == "1" else 1]
                yield f"{term.spelling[0]}-{_COMMUTING[form]}", substitute(last, chosen)
        case "∨-e":
            if form is Inl:
                yield "case-inl", substitute(term.parts[1], inner[0])
            elif form is Inr:
                yield "case-inr", substitute(last, inner[0])
            yield from _distribute("case", term, first)
        case "⊙-e":
            if form is Sup:
                yield "measure-left", substitute(term.parts[1], inner[0])
                yield "measure-right", substitute(last, inner[1])
        case "⊗-e":
            if form is Tensor:
                yield "let-tensor", substitute(substitute(last, shift(inner[1], 1)), inner[0])
            yield from _distribute("let-tensor", term, first)
        case "!-e":
            if form is Bang:
                yield "let-bang", substitute(last, inner[0])
            yield from _distribute("let-bang", term, first)
        case "∀-e":
            if form is TypeLam:
                yield "instance", substitute_prop(inner[0], term.label)
        case "⊗-i" | "⟨⟩-i" | "!-i" | "∀-i":
            pass
        case "⊥-e" | "⊤-i" | "⇒-i" | "∧-i" | "∨-i1" | "∨-i2" | "⊙-i":
            pass
        case "ax" | "hypothesis" | "ascription" | "definition" | "vector" | "hole":
            pass
        case _:
            assert_never(term.rule)


def _distribute(name: str, elimination: Term, subject: Term) -> Iterator[tuple[str, Term]]:
    """An elimination of a sum or product is the sum or product of the eliminations."""
    if type(subject) is Sum or type(subject) is Prod:
        each = (elimination.with_parts((part, *elimination.parts[1:])) for part in subject.parts)
        yield f"{name}-{subject.rule}", type(subject)(tuple(each), subject.label)
