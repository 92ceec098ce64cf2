"""Printing terms, with few brackets, as text that parses back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from logic import limits
from logic.kernel import terms
from logic.kernel.props import AND, Prop
from logic.kernel.systems import ATOMS
from logic.kernel.terms import (
    Ann,
    App,
    Def,
    Free,
    Lam,
    Pair,
    Prod,
    Star,
    Sum,
    Sup,
    Term,
    Var,
    Vector,
)
from logic.recursion import Recursion, run
from logic.scalars import MINUS_ONE, ZERO, Scalar, same
from logic.scalars.columns import Column
from logic.scalars.functions import FUNCTIONS
from logic.scalars.printing import show_operand
from logic.shapes import vec
from logic.syntax.naming import Names
from logic.syntax.output import too_long, write
from logic.syntax.parser import ABBREVIATIONS, FORMS
from logic.syntax.prop_printer import show_prop

# Where a term stands, from loosest to tightest.
SUM, PRODUCT, FUNCTION, ARGUMENT = range(4)

_ASCII = {form: name for name, form in FORMS.items()}
_UNICODE = _ASCII | {
    terms.Scale: "δ⊤",
    terms.Absurd: "δ⊥",
    terms.Fst: "δ∧1",
    terms.Snd: "δ∧2",
    terms.Case: "δ∨",
    terms.Sup1: "δ⊙1",
    terms.Sup2: "δ⊙2",
    terms.Measure: "δ⊙",
}
_SMALLEST_ABBREVIATED_ZERO = 5
_LARGEST_SKETCHED = 100_000


class _Place(NamedTuple):
    term: Term
    level: int = SUM
    last: bool = True  # nothing follows that a λ would swallow
    defined: bool = False  # inside a definition that is written out, where atoms are not rigid


class _Enter(NamedTuple):
    hint: str


class _Leave(NamedTuple):
    pass


class Printer:
    """`keep_definitions` prints a definition by its name instead of writing it out."""

    def __init__(
        self, *, unicode: bool = False, keep_definitions: bool = False, width: int | None = None
    ) -> None:
        self.unicode = unicode
        self.keep_definitions = keep_definitions
        self.width = width
        self.scope: list[str] = []
        self.names: Names | None = None
        self._scalars: dict[int, tuple[Scalar, str]] = {}

    def show(self, term: Term) -> str:
        length = _least_length(term, self.keep_definitions)
        if self.width is None and length > limits.PRINTED_CHARACTERS:
            raise too_long()
        if self.width is None or length < _LARGEST_SKETCHED:
            self.names = Names(term, keep_definitions=self.keep_definitions)
        return write(_Place(term), self.expand, self.width)

    def expand(self, item: Any) -> Sequence[Any]:
        if type(item) is _Place:
            return self.term(*item)
        if type(item) is _Enter:
            self.scope.append(self.names.enter(item.hint) if self.names else item.hint)
            return self.scope[-1:]
        name = self.scope.pop()
        if self.names:
            self.names.leave(name)
        return ()

    def term(self, term: Term, level: int, last: bool, defined: bool) -> Sequence[Any]:
        form, parts = type(term), term.parts
        if form is Star:
            text = self.star(term.label)
            return [f"({text})" if level == ARGUMENT and text[0] == "-" else text]
        if form is Var:
            known = term.label < len(self.scope)
            return [self.scope[-1 - term.label] if known else f"_{term.label - len(self.scope)}"]
        if form is Free:
            built_in = level >= FUNCTION and (
                term.label in ABBREVIATIONS or term.label in FUNCTIONS
            )
            return [f"({term.label})" if built_in else term.label]
        if form is Pair or form is Sup:
            return self.tuple(form is Pair, [_Place(t, SUM, True, defined) for t in _items(term)])
        if form is Vector:
            return self.vector(term, *term.label)
        if form is Def:
            return [term.label if self.keep_definitions else _Place(parts[0], level, last, True)]
        if form is Ann:
            if defined and term.label.features & ATOMS:
                return [_Place(parts[0], level, last, defined)]
            return ["(", _Place(parts[0], SUM, True, defined), f" : {self.prop(term.label)})"]
        if form in _ASCII and not (form is Prod and term.label is not None):
            return self.named_form(term, defined)
        bracketed = level > {Sum: SUM, Prod: PRODUCT, App: FUNCTION}.get(form, PRODUCT)
        bracketed = bracketed or (form is Lam and not last)
        pieces = self.operator(term, last or bracketed, defined)
        return ["(", *pieces, ")"] if bracketed else pieces

    def operator(self, term: Term, last: bool, defined: bool) -> list[Any]:
        if type(term) is Lam:
            return self.abstraction(term, defined)
        left, right = term.parts[0], term.parts[-1]
        if type(term) is App:
            return [
                _Place(left, FUNCTION, False, defined),
                " ",
                _Place(right, ARGUMENT, False, defined),
            ]
        if type(term) is Prod and term.label is not None:
            if _negates(term) and type(right) in (Var, Free):
                return ["-", _Place(right, PRODUCT, last, defined)]
            times = " • " if self.unicode else " * "
            return [self.scalar(term.label) + times, _Place(right, PRODUCT, last, defined)]
        sign, right = (" - ", right.parts[0]) if _negates(right) else (" + ", right)
        return [_Place(left, SUM, False, defined), sign, _Place(right, PRODUCT, last, defined)]

    def abstraction(self, term: Term, defined: bool) -> list[Any]:
        pieces: list[Any] = []
        count = 0
        while type(term) is Lam:
            pieces.append(" " if pieces else "λ" if self.unicode else "\\")
            binder = _Enter(term.binders[0].name if term.binders else "x")
            if term.label is None or (defined and term.label.features & ATOMS):
                pieces.append(binder)
            else:
                pieces += ["(", binder, f" : {self.prop(term.label)})"]
            term, count = term.parts[0], count + 1
        return [*pieces, ". ", _Place(term, SUM, True, defined), *[_Leave()] * count]

    def named_form(self, term: Term, defined: bool) -> list[Any]:
        name = (_UNICODE if self.unicode else _ASCII)[type(term)]
        pieces: list[Any] = [f"{name}(", _Place(term.parts[0], SUM, True, defined)]
        for k, part in enumerate(term.parts[1:]):
            place = _Place(part, SUM, True, defined)
            if term.binds[k + 1]:
                hint = term.binders[k].name if term.binders else "xy"[k]
                pieces += [", ", _Enter(hint), ". ", place, _Leave()]
            else:
                pieces += [", ", place]
        return [*pieces, ")"]

    def tuple(self, is_pair: bool, items: Sequence[Any]) -> list[Any]:
        opening, closing = "[]" if not is_pair else "⟨⟩" if self.unicode else "<>"
        pieces: list[Any] = [", "] * (2 * len(items) + 1)
        pieces[0], pieces[1::2], pieces[-1] = opening, items, closing
        return pieces

    def vector(self, term: Any, shape: Prop, column: Column) -> Sequence[Any]:
        # A vector that is a result shows every entry. In a function, zeros are abbreviated,
        # so that a sparse matrix prints in proportion to its non-zeros.
        if self.scope and _is_sparse(column):
            if column.is_blank:
                return [f"zero({self.prop(shape)})"]
        elif shape is vec(column.length, shape.head) and column.length <= (self.width or 2**62):
            return self.tuple(shape.head == AND, [self.star(x) for x in column.entries()])
        return self.tuple(shape.head == AND, [_Place(half) for half in term.unfolded().parts])

    def star(self, scalar: Scalar | None) -> str:
        if scalar is None:
            return "⋆" if self.unicode else "star"
        return self.scalar(scalar) + (".⋆" if self.unicode else ".*")

    def scalar(self, scalar: Scalar) -> str:
        if (known := self._scalars.get(id(scalar))) is None:
            known = self._scalars[id(scalar)] = (scalar, show_operand(scalar, unicode=self.unicode))
        return known[1]

    def prop(self, prop: Prop) -> str:
        return show_prop(prop, unicode=self.unicode, width=self.width)


def _negates(term: Term) -> bool:
    return type(term) is Prod and term.label is not None and same(term.label, MINUS_ONE)


def _is_sparse(column: Column) -> bool:
    long = column.length >= _SMALLEST_ABBREVIATED_ZERO
    return long and 4 * column.stored < column.length and same(column.blank, ZERO)


def _items(term: Term) -> Sequence[Term]:
    """The stars of a pair that splits as `Vec n` does; otherwise its two parts."""
    count = (term.weight + 1) // 2
    stars, pending = [], [(term, count)]
    while pending and 2 < count <= limits.LISTED_ENTRIES:
        node, size = pending.pop()
        if node.weight != 2 * size - 1 or type(node) is not (Star if size == 1 else type(term)):
            return term.parts
        if size == 1:
            stars.append(node)
        else:
            pending += [(node.parts[1], size // 2), (node.parts[0], (size + 1) // 2)]
    return stars or term.parts


def _least_length(root: Term, keep_definitions: bool) -> int:
    """A lower bound on the length of the text, found without writing out what is shared."""
    known: dict[tuple[int, bool], int] = {}

    def leaf(term: Term, bound: bool) -> int:
        if type(term) is not Vector:
            return 3 if type(term) is Star else 1
        column = term.label[1]
        return 5 * (column.stored + 1 if bound and _is_sparse(column) else column.length)

    def visit(term: Term, bound: bool) -> Recursion[int]:
        if keep_definitions and type(term) is Def:
            return 1
        if (key := (id(term), bound)) not in known:
            length = 0 if type(term) in (Def, Ann) else 1 if type(term) is App else 2
            for part, binds in zip(term.parts, term.binds, strict=True):
                inside = bound or bool(binds)
                length += (yield visit(part, inside)) if part.parts else leaf(part, inside)
            known[key] = min(length, 2 * limits.PRINTED_CHARACTERS)
        return known[key]

    return run(visit(root, False)) if root.parts else leaf(root, False)


def show_term(term: Term, *, unicode: bool = False, keep_definitions: bool = False) -> str:
    return Printer(unicode=unicode, keep_definitions=keep_definitions).show(term)


def sketch_term(term: Term, width: int = 200) -> str:
    """For messages: never too long, so perhaps cut short."""
    return Printer(width=width).show(term)


def show_sequent(
    context: Mapping[str, Prop],
    term: Term,
    prop: Prop,
    *,
    unicode: bool = False,
    keep_definitions: bool = False,
    width: int | None = None,
) -> str:
    printer = Printer(unicode=unicode, keep_definitions=keep_definitions, width=width)
    hypotheses = ", ".join(f"{name} : {printer.prop(p)}" for name, p in context.items())
    turnstile = "⊢" if unicode else "|-"
    return f"{hypotheses} {turnstile} {printer.show(term)} : {printer.prop(prop)}".lstrip()
