"""Printing terms and types, with few brackets, as text that parses back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from logic.errors import LimitError
from logic.lineal import limits
from logic.lineal.nodes import Index, Node
from logic.lineal.terms import (
    RELEASE,
    Ann,
    App,
    Def,
    Free,
    Lam,
    Null,
    Scaled,
    Sum,
    Term,
    bare,
    is_tensor,
)
from logic.lineal.types import Arrow, Atom, Forall, Type, components
from logic.scalars import MINUS_ONE, ONE, same
from logic.scalars.printing import show_operand
from logic.syntax.naming import Around, Name, NamingPrinter, words

# Where a term or a type stands, from loosest to tightest.
_ALONE, _SUMMAND, _FUNCTION, _ARGUMENT = range(4)


class _Place(NamedTuple):
    node: Any
    level: int = _ALONE


@dataclass
class Printer(NamingPrinter):
    """With `keep_definitions`, a term is as it was written: with its names and annotations.

    With `bilinear`, an application is written as the product of V′. A part of a type that is
    among the `names` is printed as its name.
    """

    unicode: bool = False
    width: int | None = None
    keep_definitions: bool = False
    bilinear: bool = False
    names: Mapping[Type, str] | None = None

    def __post_init__(self) -> None:
        super().__init__(partial(show_operand, unicode=self.unicode))
        self.times = " · " if self.unicode else " * "

    def show(self, root: Node) -> str:
        if self.width is None and root.size > limits.PRINTED_NODES:
            raise LimitError(
                f"the text would have more than the limit of {limits.PRINTED_NODES:,} symbols"
            )
        return self.write(_Place(root), self.width)

    def around(self, term: Term, position: Sequence[int]) -> Around:
        """The text, split at a `Step`'s position. The names that hide it are written out."""
        way, term = [], bare(term)
        for k in position:
            way.append((parent := term.with_parts(tuple(term.operands())), k))
            term = bare(parent.parts[k])
        return self.split_at(term, way, yields=True)  # the -1 * u in t - u has no text

    def sequent(self, context: Mapping[str, Type], term: Term, whole: Type) -> str:
        """The term with its type, after its context if there is one."""
        hypotheses = ", ".join(f"{name} : {self.show(unit)}" for name, unit in context.items())
        start = f"{hypotheses} {'⊢' if self.unicode else '|-'} " if context else ""
        return f"{start}{self.show(term)} : {self.show(whole)}"

    def expand(self, item: _Place) -> Sequence[Any]:
        node, level = item
        if isinstance(node, Index):
            return [self.variable(node.label)]
        return self._type(node, level) if isinstance(node, Type) else self._term(node, level)

    def _term(self, node: Term, level: int) -> Sequence[Any]:
        form, parts = type(node), node.parts
        if form is Free or form is Null:
            return [self.word(node.label or "0")]
        if form is Def and self.keep_definitions and node.label.name and not is_tensor(node):
            for word in words(node.label.name):  # a matrix is named by its own text
                self.word(word)
            return [node.label.name]
        if form is Def or (form is Ann and not self.keep_definitions):
            return [_Place(parts[0], level)]
        if form is Ann:
            return ["(", _Place(parts[0]), f" : {self._stated(node.label)})"]
        if form is Lam and not node.label.name:
            return ["[", *self.scoped([self.binder("")], _Place(parts[0])), "]"]
        if form is App and parts[1] is RELEASE:
            return ["{", _Place(parts[0]), "}"]
        if form is Lam:
            bracketed = level > _ALONE
        else:
            infix = form is Scaled or self._factors(node)
            bracketed = level > (_ALONE if form is Sum else _SUMMAND if infix else _FUNCTION)
        pieces = self._operator(node)
        return ["(", *pieces, ")"] if bracketed else pieces

    def _factors(self, node: Term) -> Sequence[Term]:
        """The two sides, if the term is to be written with ⊗."""
        if type(node) is not App:
            return ()
        head, right = node.parts
        if self.keep_definitions and type(head) is App and is_tensor(head.parts[0]):
            return head.parts[1], right
        return node.parts if self.bilinear else ()

    def _operator(self, node: Term) -> list[Any]:
        parts = node.parts
        if type(node) is Lam:
            return self._abstraction(node)
        if factors := self._factors(node):
            return [_Place(factors[0], _FUNCTION), " ⊗ ", _Place(factors[1], _SUMMAND)]
        if type(node) is App:
            return [_Place(parts[0], _FUNCTION), " ", _Place(parts[1], _ARGUMENT)]
        if type(node) is Scaled:
            return [self.scalar(node.label) + self.times, _Place(parts[0], _SUMMAND)]
        pieces: list[Any] = []
        for part in parts:
            if type(part) is Sum:
                pieces += [" + ", _Place(part)]
                continue
            negated = pieces and type(part) is Scaled and same(part.label, MINUS_ONE)
            place = _Place(part.parts[0] if negated else part, _SUMMAND)
            pieces += [" - " if negated else " + ", place]
        return pieces[1:]

    def _abstraction(self, node: Term) -> list[Any]:
        pieces: list[Any] = ["λ" if self.unicode else "\\"]
        names: list[Name] = []
        while type(node) is Lam and node.label.name:
            hint, stated = node.label
            pieces += [" "] * bool(names)
            names.append(name := self.binder(hint))
            if stated is None or not self.keep_definitions:
                pieces.append(name)
            else:
                pieces += ["(", name, f" : {self._stated(stated)})"]
            node = node.parts[0]
        return [*pieces, ". ", *self.scoped(names, _Place(node))]

    def _stated(self, stated: Type) -> str:
        return Printer(self.unicode, self.width).show(stated)

    def _type(self, node: Type, level: int) -> Sequence[Any]:
        if isinstance(node, Atom):
            return [self.word(node.name)]
        if self.names and node in self.names:
            return [self.word(self.names[node])]
        pieces: list[Any] = []
        if type(node) is Arrow:
            arrow = " → " if self.unicode else " -> "
            pieces = [_Place(node.parts[0], _ARGUMENT), arrow, _Place(node.parts[1], _SUMMAND)]
            if level == _SUMMAND:
                return pieces
        elif type(node) is Forall:
            while type(node) is Forall:
                pieces += [" ", self.binder(node.label)]
                node = node.parts[0]
            pieces += [". ", *self.scoped(pieces[1::2], _Place(node))]
            pieces[0] = "∀" if self.unicode else "forall "
        else:
            for a, unit in components(node):
                negated = self.scalar(a).startswith("-")
                size = -a if negated else a
                sign = (" - " if negated else " + ") if pieces else "-" * negated
                factor = "" if same(size, ONE) else self.scalar(size) + self.times
                pieces += [sign + factor, _Place(unit, _ARGUMENT)]
        return ["(", *pieces, ")"] if level > _ALONE else pieces
