"""Printing terms with few brackets and the user's own names, so that they parse back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

from logic.syntax.output import write
from quantum.global_state import terms
from quantum.global_state.parser import Hypothesis
from quantum.global_state.props import show_prop
from quantum.global_state.terms import Term

# What may stand in a place without brackets: any term, an application, or an operand.
_ANY, _HEAD, _OPERAND = range(3)
_SYMBOLS = {terms.LAMBDA: ("\\", "λ"), terms.NU: ("nu ", "ν"), terms.RHO: ("rho ", "ρ")}
# A node that is printed as its part between two of a character that no name can contain.
_MARKED, _MARK = "marked", "\0"


class _Declare(NamedTuple):
    """Write a binder's name. It is not yet in scope."""

    hint: str


class _Scope(NamedTuple):
    """The last binders that were declared come into scope, or go out of it if negative."""

    change: int


class _Word(NamedTuple):
    """Text that a binder called `name` would capture."""

    name: str
    text: str


def show_term(term: Term, *, unicode: bool = False, width: int | None = None) -> str:
    """The first pass finds the binders that would capture, and the second renames them."""
    term.require_printable(width)
    first = _Printer(unicode, {})
    text = write((term, _ANY), first.expand, width)
    if not first.capturing:
        return text
    fresh = (f"{number}" for number in count(1))
    renamed = {}
    for binder in sorted(first.capturing):
        stem = first.names[binder].rstrip("0123456789")
        stem = "x" if stem == "sup" else stem
        renamed[binder] = next(name for k in fresh if (name := stem + k) not in first.holders)
    return write((term, _ANY), _Printer(unicode, renamed).expand, width)


def show_around(term: Term, position: Sequence[int], *, unicode: bool = False) -> list[str]:
    """The text before, of and after a subterm. A definition's name stands for all of its parts."""
    path = []
    places = list(reversed(position))
    while term.form in (terms.RHO, terms.ASCRIBED) or (places and term.form != terms.DEFINED):
        place = 0 if term.form in (terms.RHO, terms.ASCRIBED) else places.pop()
        path.append((term, place))
        term = term.parts[place]
    term = Term(_MARKED, (term,))
    for parent, place in reversed(path):
        term = parent.with_part(place, term)
    return show_term(term, unicode=unicode).split(_MARK)


def show_context(context: Mapping[str, Hypothesis], *, unicode: bool, width: int) -> str:
    """The hypotheses and `|-`, with the `;` between Γ and Δ if it was written."""

    def listed(kind: bool | None) -> str:
        return ", ".join(
            f"{name} : {show_prop(prop, unicode=unicode, width=width)}"
            for name, (prop, classical) in context.items()
            if classical is kind
        )

    hypotheses = listed(None) or f"{listed(True)} ; {listed(False)}".strip()
    return f"{hypotheses} {'⊢' if unicode else '|-'}"


class _Printer:
    """Binders are numbered in the order in which they are written."""

    def __init__(self, unicode: bool, renamed: dict[int, str]) -> None:
        self.names: list[str] = []
        self.capturing: set[int] = set()
        self.holders: defaultdict[str, list[int]] = defaultdict(list)
        self._unicode = unicode
        self._renamed = renamed
        self._declared: list[int] = []
        self._enclosing: list[int] = []

    def expand(self, item: Any) -> Sequence[Any]:
        match item:
            case _Declare(hint):
                self._declared.append(len(self.names))
                self.names.append(self._renamed.get(len(self.names), hint))
                return self.names[-1:]
            case _Scope(change):
                self._change_scope(change)
                return ()
            case _Word(name, text):
                self._reach(name, None)
                return [text]
        term, place = item
        if term.form == _MARKED:
            return [_MARK, (term.parts[0], place), _MARK]
        pieces, needs = self._layout(term)
        return ["(", *pieces, ")"] if needs < place else pieces

    def _change_scope(self, change: int) -> None:
        for k in range(change, 0, -1):
            self._enclosing.append(binder := self._declared.pop(-k))
            self.holders[self.names[binder]].append(binder)
        for _ in range(-change):
            if (binder := self._enclosing.pop()) not in self.capturing:
                self.holders[self.names[binder]].pop()

    def _reach(self, name: str, binder: int | None) -> None:
        """Every binder of this name in the way of `binder`, or of a free name, would capture."""
        holders = self.holders[name]
        while holders and holders[-1] != binder and binder not in self.capturing:
            self.capturing.add(holders.pop())

    def _layout(self, term: Term) -> tuple[list[Any], int]:
        first = term.parts[0] if term.parts else term
        match term.form:
            case terms.VARIABLE:
                binder = self._enclosing[-1 - term.label]
                self._reach(self.names[binder], binder)
                return [self.names[binder]], _OPERAND
            case terms.NAME:
                return [_Word(term.label, term.label)], _OPERAND
            case terms.DEFINED:
                return [_Word(term.label.name, term.label.name)], _OPERAND
            case terms.CONSTANT:
                return [str(term.label)], _OPERAND
            case terms.ASCRIBED:
                prop = show_prop(term.label, unicode=self._unicode)
                return ["(", (first, _ANY), f" : {prop})"], _OPERAND
            case terms.ACTION:
                return [_Word(term.label, f"{term.label}("), (first, _ANY), ")"], _OPERAND
            case terms.REALISE if first.form in _SYMBOLS:
                return ["!", (first, _ANY)], _ANY
            case terms.REALISE:
                return ["!", (first, _OPERAND)], _OPERAND
            case terms.PAIR:
                return self._tuple(term), _OPERAND
            case terms.SPLIT:
                left, right = (_Declare(binder.name) for binder in term.binders)
                return _let(self._angled([left, ", ", right]), first, term.parts[1], 2), _ANY
            case terms.LET:
                return _let(self._binder(term), first, term.parts[1], 1), _ANY
            case terms.APPLY:
                return [(first, _HEAD), " ", (term.parts[1], _OPERAND)], _HEAD
        return self._abstraction(term), _ANY

    def _tuple(self, term: Term) -> list[Any]:
        pieces: list[Any] = []
        while term.form == terms.PAIR:
            pieces += [(term.parts[0], _ANY), ", "]
            term = term.parts[1]
        return self._angled([*pieces, (term, _ANY)])

    def _angled(self, pieces: list[Any]) -> list[Any]:
        return ["⟨", *pieces, "⟩"] if self._unicode else ["<", *pieces, ">"]

    def _abstraction(self, term: Term) -> list[Any]:
        form, bound = term.form, 0
        symbol = _SYMBOLS[form][self._unicode]
        pieces: list[Any] = [_Word(symbol.strip(), symbol)]
        while term.form == form and not (form == terms.NU and bound):
            pieces += [_Word(term.label, term.label)] if form == terms.RHO else self._binder(term)
            pieces.append(" ")
            bound += term.binds(0)
            term = term.parts[0]
        return [*pieces[:-1], ". ", _Scope(bound), (term, _ANY), _Scope(-bound)]

    def _binder(self, term: Term) -> list[Any]:
        name, prop = term.binders[0]
        if prop is None:
            return [_Declare(name)]
        return ["(", _Declare(name), f" : {show_prop(prop, unicode=self._unicode)})"]


def _let(pattern: list[Any], value: Term, body: Term, bound: int) -> list[Any]:
    scoped = [_Scope(bound), (body, _ANY), _Scope(-bound)]
    return ["let ", *pattern, " = ", (value, _ANY), " in ", *scoped]
