"""Printing terms and types, with few brackets, as text that parses back."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

from logic.errors import LimitError
from logic.lineal import limits
from logic.lineal.nodes import DEFINED, FREE, SCALED, Index, Node, walk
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
from logic.lineal.types import Arrow, Atom, Forall, Superposition, Type, components
from logic.scalars import MINUS_ONE, ONE, Scalar, same
from logic.scalars.printing import show_operand
from logic.syntax.output import write
from logic.syntax.words import NAME

# Where a term or a type stands, from loosest to tightest.
_ALONE, _SUMMAND, _FUNCTION, _ARGUMENT = range(4)
_OPEN, _CLOSE = "\x02\x03"


class _Place(NamedTuple):
    node: Any
    level: int = _ALONE


class _Enter(NamedTuple):
    binder: Node
    hint: str


@dataclass
class _Printer:
    """Names the bound variables: by their hints, unless that could capture."""

    root: Node
    unicode: bool
    width: int | None

    def __post_init__(self) -> None:
        self.times = " · " if self.unicode else " * "
        self._scope: list[str] = []
        self._levels: defaultdict[str, list[int]] = defaultdict(list)
        self._suffixes: defaultdict[str, int] = defaultdict(int)
        self._scalars: dict[int, tuple[Scalar, str]] = {}

    def show(self) -> str:
        if self.width is None and self.root.size > limits.PRINTED_NODES:
            raise LimitError(
                f"the text would have more than the limit of {limits.PRINTED_NODES:,} symbols"
            )
        return write(_Place(self.root), self._expand, self.width)

    def pieces(self, node: Any, level: int) -> Sequence[Any]:
        raise NotImplementedError

    def words(self, node: Any) -> list[str]:
        """What printing this node writes besides bound variables."""
        raise NotImplementedError

    def scalar(self, scalar: Scalar) -> str:
        if id(scalar) not in self._scalars:
            self._scalars[id(scalar)] = scalar, show_operand(scalar, unicode=self.unicode)
        return self._scalars[id(scalar)][1]

    def _expand(self, item: Any) -> Sequence[Any]:
        if item is None:  # the end of a scope
            self._levels[self._scope.pop()].pop()
            return ()
        if type(item) is _Enter:
            return [self._enter(*item)]
        if isinstance(item.node, Index):
            index = item.node.label
            return [self._scope[-1 - index] if index < len(self._scope) else "_"]
        return self.pieces(*item)

    @cached_property
    def _taken(self) -> set[str]:
        nodes = walk([self.root], FREE | DEFINED | SCALED)
        texts = {text for node in nodes for text in self.words(node)}
        return {name for text in texts for name in re.findall(NAME, text)}

    def _enter(self, binder: Node, hint: str) -> str:
        name = hint
        while name and self._captures(binder, name):
            stem = hint.rstrip("0123456789")
            self._suffixes[stem] += 1 + 2 * (stem == "sup")  # sup1 and sup2 are reserved
            name = f"{stem}{self._suffixes[stem]}"
        self._levels[name].append(len(self._scope))
        self._scope.append(name)
        return name

    def _captures(self, binder: Node, name: str) -> bool:
        levels = self._levels.get(name)
        if levels and len(self._scope) - levels[-1] <= binder.reach:
            return True
        return bool(binder.features & (FREE | DEFINED | SCALED)) and name in self._taken


@dataclass
class _TermPrinter(_Printer):
    keep_definitions: bool = False
    bilinear: bool = False
    marked: Container[int] = ()  # the `id` of each term to put between _OPEN and _CLOSE

    def words(self, node: Term) -> list[str]:
        if type(node) is Scaled:
            return [self.scalar(node.label)]
        if type(node) is Def and self.keep_definitions:
            return [node.label.name]
        return [node.label] if type(node) is Free else []

    def pieces(self, node: Term, level: int) -> Sequence[Any]:
        pieces = self._unmarked(node, level)
        return [_OPEN, *pieces, _CLOSE] if id(node) in self.marked else pieces

    def _unmarked(self, node: Term, level: int) -> Sequence[Any]:
        form, parts = type(node), node.parts
        if form is Free or form is Null:
            return [node.label or "0"]
        if form is Def and self.keep_definitions and node.label.name and not is_tensor(node):
            return [node.label.name]
        if form is Def or (form is Ann and not self.keep_definitions):
            return [_Place(parts[0], level)]
        if form is Ann:
            return ["(", _Place(parts[0]), f" : {self._type(node.label)})"]
        if form is Lam and not node.label.name:
            return ["[", _Enter(node, ""), _Place(parts[0]), None, "]"]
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
        count = 0
        while type(node) is Lam and node.label.name:
            name, stated = node.label
            pieces += [" "] * bool(count)
            if stated is None or not self.keep_definitions:
                pieces.append(_Enter(node, name))
            else:
                pieces += ["(", _Enter(node, name), f" : {self._type(stated)})"]
            node, count = node.parts[0], count + 1
        return [*pieces, ". ", _Place(node), *[None] * count]

    def _type(self, stated: Type) -> str:
        return show_type(stated, unicode=self.unicode, width=self.width)


class _TypePrinter(_Printer):
    names: Mapping[Type, str] = {}

    def words(self, node: Type) -> list[str]:
        if type(node) is Superposition:
            return [*map(self.scalar, node.label), *self.names.values()]
        return [node.name] if isinstance(node, Atom) else []

    def _captures(self, binder: Node, name: str) -> bool:
        return name in self.names.values() or super()._captures(binder, name)

    def pieces(self, node: Type, level: int) -> Sequence[Any]:
        if isinstance(node, Atom):
            return [node.name]
        if self.names and node in self.names:
            return [self.names[node]]
        pieces: list[Any] = []
        if type(node) is Arrow:
            arrow = " → " if self.unicode else " -> "
            pieces = [_Place(node.parts[0], _ARGUMENT), arrow, _Place(node.parts[1], _SUMMAND)]
            if level == _SUMMAND:
                return pieces
        elif type(node) is Forall:
            while type(node) is Forall:
                pieces += [" ", _Enter(node, node.label)]
                node = node.parts[0]
            pieces += [". ", _Place(node), *[None] * (len(pieces) // 2)]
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
    return _TermPrinter(term, unicode, width, keep_definitions, bilinear).show()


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
    text = _TermPrinter(copies[-1], unicode, None, True, bilinear, {*map(id, copies)}).show()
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
    printer = _TypePrinter(whole, unicode, width)
    printer.names = names or {}
    return printer.show()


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
