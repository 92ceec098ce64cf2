"""Python's operators and protocols for the kernel's classes. No rule depends on any of them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from logic.support import extending

if TYPE_CHECKING:
    from logic.elaboration.derivations import Derivation
    from logic.kernel.props import Prop
    from logic.kernel.terms import Term
    from logic.kernel.theorems import Theorem


class Immutable(extending.Immutable):
    __slots__ = ()

    def _repr_latex_(self) -> str | None:
        from logic.syntax.latex import notebook_latex

        return notebook_latex(self)


class PropProtocols(Immutable):
    __slots__ = ()

    def __str__(self) -> str:
        from logic.syntax.prop_printer import show_prop

        return show_prop(cast("Prop", self))

    def __repr__(self) -> str:
        from logic.syntax.prop_printer import sketch_prop

        return f"logic.parse_prop({sketch_prop(cast('Prop', self), 2000)!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        from logic.pickling import flatten_prop, restore_prop

        return restore_prop, (flatten_prop(cast("Prop", self)),)


class TermProtocols(Immutable):
    __slots__ = ()
    # Makes `numpy.float64(2) * t` ask the term instead of building an array.
    __array_ufunc__ = None

    def __str__(self) -> str:
        from logic.syntax.printer import show_term

        return show_term(cast("Term", self))

    def __repr__(self) -> str:
        from logic.syntax.printer import sketch_term

        return f"logic.parse({sketch_term(cast('Term', self), 2000)!r})"

    def __eq__(self, other: object) -> bool:
        from logic.terms.equality import equal

        if not isinstance(other, TermProtocols):
            return NotImplemented
        return equal(cast("Term", self), cast("Term", other))

    def __hash__(self) -> int:
        from logic.terms.equality import term_hash

        return term_hash(cast("Term", self))

    def __reduce__(self) -> tuple[Any, ...]:
        from logic.pickling import flatten_term, restore_term

        return restore_term, (flatten_term(cast("Term", self)),)

    def __call__(self, *arguments: Term | Theorem | str) -> Term:
        from logic.elaboration.coercion import as_term
        from logic.kernel.terms import App

        applied = cast("Term", self)
        for argument in arguments:
            applied = App((applied, as_term(argument)))
        return applied

    def __add__(self, other: Term | Theorem | str) -> Term:
        from logic.elaboration.coercion import as_term
        from logic.kernel.terms import Sum

        return Sum((cast("Term", self), as_term(other)))

    def __radd__(self, other: Theorem | str | int) -> Term:
        from logic.elaboration.coercion import as_term

        # The built-in `sum` starts from 0.
        if isinstance(other, int):
            return cast("Term", self) if other == 0 else NotImplemented
        return as_term(other) + cast("Term", self)

    def __rmul__(self, factor: object) -> Term:
        from logic.elaboration.coercion import as_scalar
        from logic.kernel.terms import Prod

        return Prod((cast("Term", self),), as_scalar(factor))

    def __neg__(self) -> Term:
        return self.__rmul__(-1)

    def __sub__(self, other: Term | Theorem | str) -> Term:
        from logic.elaboration.coercion import as_term

        return self + -as_term(other)


class TheoremProtocols(Immutable):
    __slots__ = ()

    def derivation(self) -> Derivation:
        """The tree of rules that proves the theorem, with the context at each node."""
        from logic.elaboration.derivations import derive

        return derive(cast("Theorem", self))

    def _statement(self) -> tuple[Any, ...]:
        theorem = cast("Theorem", self)
        return theorem.term, theorem.prop, frozenset(theorem.context.items()), theorem.system

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TheoremProtocols) and self._statement() == other._statement()

    def __hash__(self) -> int:
        return hash(self._statement())

    def __str__(self) -> str:
        from logic.syntax.printer import show_sequent

        theorem = cast("Theorem", self)
        return show_sequent(theorem.context, theorem.term, theorem.prop)

    def __repr__(self) -> str:
        from logic.syntax.printer import show_sequent

        theorem = cast("Theorem", self)
        return f"<Theorem {show_sequent(theorem.context, theorem.term, theorem.prop, width=2000)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        from logic.pickling import restore_theorem

        theorem = cast("Theorem", self)
        return restore_theorem, (theorem.term, theorem.prop, dict(theorem.context), theorem.system)
