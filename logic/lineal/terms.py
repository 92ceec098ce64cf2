"""The terms of Lineal, which are also those of the vectorial calculus."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from logic.elaboration.coercion import as_scalar
from logic.errors import LimitError, Span, TypingError
from logic.lineal import limits
from logic.lineal.nodes import (
    ANNOTATED,
    DEFINED,
    FREE,
    INEXACT,
    SCALED,
    Identity,
    Index,
    Node,
    walk,
)
from logic.lineal.types import Type
from logic.scalars import ONE, Scalar
from logic.support.rewriting import transform


class Term(Node):
    """`==` is α-equivalence modulo associativity and commutativity of `+`, ignoring annotations.

    `f(v)`, `t + u`, `t - u` and `a * t` build terms, and `str(t)` parses back to `t`.
    """

    __slots__ = ()
    parts: tuple[Term, ...]
    # Makes `numpy.float64(2) * t` ask the term instead of building an array.
    __array_ufunc__ = None

    @property
    def closed(self) -> bool:
        return not self.reach and not self.features & FREE

    # This needs the parser, so `api` attaches it, with `str` and `repr`.
    _coerced: Callable[[object], Term]

    def __call__(self, *arguments: Term | str) -> Term:
        applied = self
        for argument in arguments:
            applied = App((applied, self._coerced(argument)))
        return applied

    def __add__(self, other: Term | str) -> Term:
        return Sum((self, self._coerced(other)))

    def __radd__(self, other: str | int) -> Term:
        # The built-in `sum` starts from 0.
        return self if other == 0 else Sum((self._coerced(other), self))

    def __rmul__(self, factor: object) -> Term:
        return Scaled((self,), as_scalar(factor))

    def __neg__(self) -> Term:
        return -1 * self

    def __sub__(self, other: Term | str) -> Term:
        return self + -self._coerced(other)


class Var(Index, Term):
    __slots__ = ()


class Free(Term):
    __slots__ = ()
    feature = FREE


class Null(Term):
    """The null vector, 0."""

    __slots__ = ()


class Binder(NamedTuple):
    """The name is a hint for printing. That of `[t]` is empty."""

    name: str
    type: Type | None = None


class Lam(Term):
    __slots__ = ()
    label: Binder
    binds = (1,)

    def __init__(self, parts: tuple[Term, ...], label: Binder, span: Span | None = None):
        super().__init__(parts, label, span)
        if label.type is not None:
            self.features |= ANNOTATED


class App(Term):
    __slots__ = ()


class Scaled(Term):
    __slots__ = ()
    label: Scalar
    feature = SCALED

    def __init__(self, parts: tuple[Term, ...], label: Scalar, span: Span | None = None):
        super().__init__(parts, label, span)
        if label.kind != "exact":
            self.features |= INEXACT

    def signature(self, operands: list[Identity]) -> Hashable:
        return Scaled, self.label.kind == "float", self.label, operands[0]


class Sum(Term):
    """Two parts or more. A part that is itself a sum only records the user's brackets."""

    __slots__ = ()

    def operands(self) -> Sequence[Term]:
        return summands(self)

    def signature(self, operands: list[Identity]) -> Hashable:
        return Sum, frozenset(Counter(operands).items())


class Wrapper(Term):
    """Stands for its one part."""

    __slots__ = ()

    def signature(self, operands: list[Identity]) -> Hashable:
        return operands[0]


class Ann(Wrapper):
    """`(t : T)`."""

    __slots__ = ()
    label: Type
    feature = ANNOTATED


class Definition:
    """Shared by the uses of one closed term. `proved` is set by the type checker alone."""

    def __init__(self, name: str = "") -> None:
        self.name = name
        self.proved: Type | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Definition, (self.name,)


class Def(Wrapper):
    """A use of a closed term that is checked once. Without a name, it is always written out."""

    __slots__ = ()
    label: Definition
    feature = DEFINED


Combination = Sequence[tuple[Scalar, Term]]

NULL = Null()
# The argument that `{t}` gives to t.
RELEASE = Lam((Var(),), Binder("x"))


def abstraction(names: Sequence[str], body: Term) -> Term:
    for name in reversed(names):
        body = Lam((body,), Binder(name))
    return body


def defined(body: Term, name: str = "") -> Term:
    return Def((body,), Definition(name), body.span)


TENSOR = defined(abstraction("xyf", App((App((Var(), Var((), 2))), Var((), 1)))), "⊗")


def bare(term: Term) -> Term:
    """The term without the annotations and names around it."""
    while isinstance(term, Wrapper):
        term = term.parts[0]
    return term


def is_tensor(term: Term) -> bool:
    """Whether the term is the constant that `⊗` applies."""
    return type(term) is Def and term.label.name == TENSOR.label.name


def is_base(term: Term) -> bool:
    """Whether a bare term is a base vector."""
    return type(term) is Lam or type(term) is Var or type(term) is Free


def summands(term: Term) -> list[Term]:
    found: list[Term] = []
    pending = [term]
    while pending:
        term = pending.pop()
        if type(inner := bare(term)) is Sum:
            pending += inner.parts[::-1]
            if len(found) + len(pending) > limits.SUMMANDS:
                raise LimitError(f"a sum has more than the limit of {limits.SUMMANDS:,} terms")
        else:
            found.append(term)
    return found


def total(terms: Iterable[Term]) -> Term:
    parts = tuple(terms)
    return Sum(parts) if len(parts) > 1 else parts[0] if parts else NULL


def assemble(combination: Combination) -> Term:
    return total(term if a == ONE else Scaled((term,), a) for a, term in combination)


def coefficients(normal: Term) -> Combination:
    """The inverse of `assemble`."""
    terms = [term for term in summands(normal) if type(term) is not Null]
    return [(t.label, t.parts[0]) if type(t) is Scaled else (ONE, t) for t in terms]


def require_defined(root: Term, names: Container[str]) -> None:
    """Refuse a free variable that is not among the names."""
    for term in walk([root], FREE):
        if type(term) is Free and term.label not in names:
            raise TypingError(f"{term.label} is not defined", (term.span, ""))


def without_annotations(root: Term) -> Term:
    def change(term: Term) -> Term:
        if type(term) is Def:
            return defined(term.parts[0], term.label.name)
        if type(term) is Lam:
            return Lam(term.parts, Binder(term.label.name))
        return term.parts[0] if type(term) is Ann else term

    return transform(root, lambda term: term.features & ANNOTATED, change)
