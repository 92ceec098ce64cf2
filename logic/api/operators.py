"""Python's operators, printing and pickling for the kernel's classes. No rule depends on them."""

from __future__ import annotations

from typing import Any

from logic.elaboration.coercion import as_scalar, as_term
from logic.elaboration.derivations import Derivation, derive
from logic.kernel.props import Prop
from logic.kernel.terms import App, Prod, Sum, Term
from logic.kernel.theorems import Theorem
from logic.pickling import flatten_prop, flatten_term, restore_prop, restore_term, restore_theorem
from logic.support.extending import extends
from logic.syntax.printer import show_sequent, show_term, sketch_term
from logic.syntax.prop_printer import show_prop, sketch_prop
from logic.terms.equality import equal, term_hash


@extends(Prop, Term, Theorem)
class _InNotebooks:
    def _repr_latex_(self) -> str | None:
        from logic.syntax.latex import notebook_latex

        return notebook_latex(self)


@extends(Prop)
class _PropMethods:
    """An immutable proposition, as `logic.parse_prop` gives. Equal ones are one object."""

    def __str__(self: Any) -> str:
        return show_prop(self)

    def __repr__(self: Any) -> str:
        return f"logic.parse_prop({sketch_prop(self, 2000)!r})"

    def __reduce__(self: Any) -> tuple[Any, ...]:
        return restore_prop, (flatten_prop(self),)


@extends(Term)
class _TermMethods:
    """An immutable proof term, as `logic.parse` gives. `t(u)`, `t + u` and `a * t` make others."""

    def __str__(self: Any) -> str:
        return show_term(self)

    def __repr__(self: Any) -> str:
        return f"logic.parse({sketch_term(self, 2000)!r})"

    def __eq__(self: Any, other: object) -> bool:
        return equal(self, other) if isinstance(other, Term) else NotImplemented

    def __hash__(self: Any) -> int:
        return term_hash(self)

    def __reduce__(self: Any) -> tuple[Any, ...]:
        return restore_term, (flatten_term(self),)

    def __call__(self: Any, *arguments: Term | Theorem | str) -> Term:
        applied: Term = self
        for argument in arguments:
            applied = App((applied, as_term(argument)))
        return applied

    def __add__(self: Any, other: Term | Theorem | str) -> Term:
        return Sum((self, as_term(other)))

    def __radd__(self: Any, other: Theorem | str | int) -> Any:
        # The built-in `sum` starts from 0.
        if isinstance(other, int):
            return self if other == 0 else NotImplemented
        return Sum((as_term(other), self))

    def __rmul__(self: Any, factor: object) -> Term:
        return Prod((self,), as_scalar(factor))

    def __neg__(self: Any) -> Term:
        return Prod((self,), as_scalar(-1))

    def __sub__(self: Any, other: Term | Theorem | str) -> Term:
        return Sum((self, -as_term(other)))


@extends(Theorem)
class _TheoremMethods:
    """`context ⊢ term : prop` is derivable in the logic named `system`. See `logic.check`."""

    def derivation(self: Any) -> Derivation:
        """The tree of rules that proves the theorem, with the context at each node."""
        return derive(self)

    def __eq__(self: Any, other: object) -> bool:
        return isinstance(other, Theorem) and _statement(self) == _statement(other)

    def __hash__(self: Any) -> int:
        return hash(_statement(self))

    def __str__(self: Any) -> str:
        return show_sequent(self.context, self.term, self.prop)

    def __repr__(self: Any) -> str:
        return f"<Theorem {show_sequent(self.context, self.term, self.prop, width=2000)}>"

    def __reduce__(self: Any) -> tuple[Any, ...]:
        return restore_theorem, (self.term, self.prop, dict(self.context), self.system)


def _statement(theorem: Theorem) -> tuple[Any, ...]:
    return theorem.term, theorem.prop, frozenset(theorem.context.items()), theorem.system
