"""The terms of Definition 1, and substitution.

A variable of λ, ν or `let` is a de Bruijn index. A location is a name, because ρ has no
α-conversion and its scope is the whole term.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from logic.errors import Span
from logic.support import rewriting
from quantum.global_state.limits import Budget
from quantum.global_state.props import Prop
from quantum.global_state.trees import HEAVIEST, Tree

# The label of VARIABLE is its index; of NAME, RHO and ACTION a name; of CONSTANT 0 or 1.
VARIABLE, NAME, CONSTANT = "variable", "name", "constant"
LAMBDA, APPLY, PAIR, LET, SPLIT = "lambda", "apply", "pair", "let", "split"
NU, RHO, REALISE, ACTION = "nu", "rho", "realise", "action"
# These two only stand for their part. The labels are a Prop and a Definition.
ASCRIBED, DEFINED = "ascribed", "defined"

_BINDS = {LAMBDA: (1,), NU: (1,), LET: (0, 1), SPLIT: (0, 2)}
_VALUES = {NAME, CONSTANT, LAMBDA, NU}
_VALUES_IF_PARTS_ARE = {PAIR, ASCRIBED, DEFINED}
_set = object.__setattr__


class Binder(NamedTuple):
    """How a bound variable was written: for printing, and for its declared type."""

    name: str
    prop: Prop | None = None


class Definition(NamedTuple):
    """The name of a closed term without locations, and what checking it found."""

    name: str
    scheme: Any


class Term(Tree):
    """An immutable term. `==` is α-equivalence, and ignores annotations; `f(v)` applies.

    Binders scope over the last part. `reach` is how many enclosing binders the term refers to,
    and `has_names` whether a free name or a ρ occurs in it.
    """

    __slots__ = ("binders", "has_names", "is_value", "reach", "span")
    binders: tuple[Binder, ...]
    has_names: bool
    is_value: bool
    reach: int
    span: Span | None

    def __init__(
        self,
        form: str,
        parts: tuple[Term, ...] = (),
        label: Any = None,
        binders: tuple[Binder, ...] = (),
        span: Span | None = None,
    ) -> None:
        reach = label + 1 if form == VARIABLE else 0
        weight, has_names, of_values = 1, form in (NAME, RHO), True
        if parts:
            first, last = parts[0], parts[-1]
            bound = _BINDS[form][-1] if form in _BINDS else 0
            reach = max(last.reach - bound, first.reach if len(parts) > 1 else 0)
            has_names = has_names or first.has_names or last.has_names
            of_values = first.is_value and last.is_value
            if form != DEFINED:
                weight = min(1 + last.weight + (len(parts) - 1) * first.weight, HEAVIEST)
        _set(self, "form", form)
        _set(self, "parts", parts)
        _set(self, "label", label)
        _set(self, "binders", binders)
        _set(self, "span", span)
        _set(self, "reach", reach)
        _set(self, "weight", weight)
        _set(self, "has_names", has_names)
        _set(self, "is_value", form in _VALUES or (of_values and form in _VALUES_IF_PARTS_ARE))
        transparent = form in (ASCRIBED, DEFINED)
        _set(self, "_hash", parts[0]._hash if transparent else hash((form, label, *parts)))

    @property
    def exposed(self) -> Term:
        term = self
        while term.form in (ASCRIBED, DEFINED):
            term = term.parts[0]
        return term

    @property
    def binds(self) -> tuple[int, ...]:
        """For each part, how many variables are bound in it."""
        return _BINDS.get(self.form, (0, 0))

    def with_label(self, label: Any) -> Term:
        return Term(self.form, self.parts, label, self.binders, self.span)

    def with_parts(self, parts: Sequence[Term]) -> Term:
        return Term(self.form, tuple(parts), self.label, self.binders, self.span)

    def with_part(self, place: int, part: Term) -> Term:
        return self.with_parts((*self.parts[:place], part, *self.parts[place + 1 :]))

    def _details(self) -> tuple[Any, ...]:
        label = self.label._replace(scheme=None) if self.form == DEFINED else self.label
        return label, self.binders

    if TYPE_CHECKING:  # `api` attaches it, with `str` and `repr`

        def __call__(self, argument: Term | str) -> Term: ...


def substitute(body: Term, arguments: Sequence[Term], budget: Budget) -> Term:
    """The body with the arguments in place of its innermost variables, the last for index 0."""
    return rewriting.substitute(body, arguments, lambda _: budget.spend())


def without_annotations(root: Term) -> Term:
    """Outside its own statement, an annotation's atoms would mean something else."""

    def erase(term: Term) -> Term:
        if term.form == ASCRIBED:
            return term.parts[0]
        if term.binders and term.binders[0].prop:
            return Term(term.form, term.parts, None, (Binder(term.binders[0].name),), term.span)
        return term

    return rewriting.transform(root, lambda term: term.form != DEFINED, erase)
