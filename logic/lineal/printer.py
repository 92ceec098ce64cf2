"""Printing terms and types, with few brackets, as text that parses back."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from logic.errors import LimitError
from logic.lineal import limits
from logic.lineal.nodes import Node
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
    Var,
    bare,
    is_tensor,
)
from logic.lineal.types import Arrow, Atom, Bound, Forall, Type, components
from logic.scalars import MINUS_ONE, ONE, same
from logic.scalars.printing import show_operand
from logic.syntax.naming import Name, NamingPrinter, words

# Where a term or a type stands, from loosest to tightest.
_ALONE, _SUMMAND, _FUNCTION, _ARGUMENT = range(4)
_OPEN, _CLOSE = "\x02\x03"


class _Place(NamedTuple):
    node: Any
    level: int = _ALONE


@dataclass
class _Printer(NamingPrinter):
    unicode: bool
    width: int | None

    def __post_init__(self) -> None:
        super().__init__(partial(show_operand, unicode=self.unicode))
        self.times = " · " if self.unicode else " * "

    def show(self, root: Node) -> str:
        if self.width is None and root.size > limits.PRINTED_NODES:
            raise LimitError(
                f"the text would have more than the limit of {limits.PRINTED_NODES:,} symbols"
            )
        return self.write(_Place(root), self.width)


@dataclass
class _TermPrinter(_Printer):
    keep_definitions: bool = False
    bilinear: bool = False
    marked: Container[int] = ()  # the `id` of each term to put between _OPEN and _CLOSE

    def expand(self, item: _Place) -> Sequence[Any]:
        if type(item.node) is Var:
            return [self.variable(item.node.label)]
        pieces = self._unmarked(*item)
        return [_OPEN, *pieces, _CLOSE] if id(item.node) in self.marked else pieces

    def _unmarked(self, node: Term, level: int) -> Sequence[Any]:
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
            return ["(", _Place(parts[0]), f" : {self._type(node.label)})"]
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
                pieces += ["(", name, f" : {self._type(stated)})"]
            node = node.parts[0]
        return [*pieces, ". ", *self.scoped(names, _Place(node))]

    def _type(self, stated: Type) -> str:
        return show_type(stated, unicode=self.unicode, width=self.width)


@dataclass
class _TypePrinter(_Printer):
    names: Mapping[Type, str]

    def expand(self, item: _Place) -> Sequence[Any]:
        node, level = item
        if type(node) is Bound:
            return [self.variable(node.label)]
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


def show_term(
    term: Term,
    *,
    unicode: bool = False,
    keep_definitions: bool = False,
    bilinear: bool = False,
    width: int | None = None,
) -> str:
    """With `keep_definitions`, the term as it was written: with its names and annotations.

    With `bilinear`, an application is written as the product of V′.
    """
    return _TermPrinter(unicode, width, keep_definitions, bilinear).show(term)


def show_redex(
    term: Term, position: Sequence[int], *, unicode: bool, bilinear: bool
) -> tuple[str, tuple[int, int]]:
    """The term with its names, but for those that hide the position, and where that is in it."""
    path = [bare(term)]
    for k in position:
        path.append(bare(path[-1].operands()[k]))
    # Copies, since a shared node may also stand elsewhere.
    redex = path.pop()
    copies = [redex.with_parts(redex.parts)]
    for k in reversed(position):
        parts = [*path[-1].operands()]
        parts[k] = copies[-1]
        copies.append(path.pop().with_parts(tuple(parts)))
    text = _TermPrinter(unicode, None, True, bilinear, {*map(id, copies)}).show(copies[-1])
    # A redex with no text of its own, as the -1 * u in t - u, yields to the term around it.
    before, _, rest = text.rpartition(_OPEN)
    start = len(before) - before.count(_OPEN)
    return text.replace(_OPEN, "").replace(_CLOSE, ""), (start, start + rest.index(_CLOSE))


def show_type(
    whole: Type,
    *,
    unicode: bool = False,
    names: Mapping[Type, str] | None = None,
    width: int | None = None,
) -> str:
    """A part of the type that is among the `names` is printed as its name."""
    return _TypePrinter(unicode, width, names or {}).show(whole)


def show_sequent(
    context: Mapping[str, Type],
    term: Term,
    whole: Type,
    *,
    unicode: bool = False,
    names: Mapping[Type, str] | None = None,
    width: int | None = None,
) -> str:
    """The term as it was written, with its type, after its context if there is one."""
    typed = partial(show_type, unicode=unicode, names=names, width=width)
    hypotheses = ", ".join(f"{name} : {typed(unit)}" for name, unit in context.items())
    start = f"{hypotheses} {'⊢' if unicode else '|-'} " if context else ""
    written = show_term(term, unicode=unicode, keep_definitions=True, width=width)
    return f"{start}{written} : {typed(whole)}"
