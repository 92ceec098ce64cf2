"""Printing terms with few brackets and the user's own names, so that they parse back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from logic.syntax.naming import Around, Name, NamingPrinter
from quantum.global_state import terms
from quantum.global_state.parser import Hypothesis
from quantum.global_state.props import show_prop
from quantum.global_state.terms import Term

# What may stand in a place without brackets: any term, an application, or an operand.
_ANY, _HEAD, _OPERAND = range(3)
_SYMBOLS = {terms.LAMBDA: ("\\", "λ"), terms.NU: ("nu ", "ν"), terms.RHO: ("rho ", "ρ")}


def show_term(term: Term, *, unicode: bool = False, width: int | None = None) -> str:
    return _Printer(unicode).show(term, width)


def show_around(term: Term, position: Sequence[int], *, unicode: bool = False) -> Around:
    """The text, split at a subterm. A definition's name stands for all of its parts."""
    path = []
    places = list(reversed(position))
    while term.form in (terms.RHO, terms.ASCRIBED) or (places and term.form != terms.DEFINED):
        place = 0 if term.form in (terms.RHO, terms.ASCRIBED) else places.pop()
        path.append((term, place))
        term = term.parts[place]
    return _Printer(unicode).split_at(term, path)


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


class _Printer(NamingPrinter):
    def __init__(self, unicode: bool) -> None:
        super().__init__(str)
        self._unicode = unicode

    def show(self, root: Term, width: int | None = None) -> str:
        root.require_printable(width)
        return self.write((root, _ANY), width)

    def expand(self, item: tuple[Term, int]) -> Sequence[Any]:
        term, place = item
        pieces, needs = self._layout(term)
        return ["(", *pieces, ")"] if needs < place else pieces

    def _layout(self, term: Term) -> tuple[list[Any], int]:
        first = term.parts[0] if term.parts else term
        match term.form:
            case terms.VARIABLE:
                return [self.variable(term.label)], _OPERAND
            case terms.NAME:
                return [self.word(term.label)], _OPERAND
            case terms.DEFINED:
                return [self.word(term.label.name)], _OPERAND
            case terms.CONSTANT:
                return [str(term.label)], _OPERAND
            case terms.ASCRIBED:
                prop = show_prop(term.label, unicode=self._unicode)
                return ["(", (first, _ANY), f" : {prop})"], _OPERAND
            case terms.ACTION:
                return [self.word(term.label), "(", (first, _ANY), ")"], _OPERAND
            case terms.REALISE if first.form in _SYMBOLS:
                return ["!", (first, _ANY)], _ANY
            case terms.REALISE:
                return ["!", (first, _OPERAND)], _OPERAND
            case terms.PAIR:
                return self._tuple(term), _OPERAND
            case terms.LET | terms.SPLIT:
                return self._let(term), _ANY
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
        form = term.form
        names: list[Name] = []
        pieces: list[Any] = [symbol := _SYMBOLS[form][self._unicode]]
        self.word(symbol.strip())
        while term.form == form and not (form == terms.NU and names):
            pieces += [self.word(term.label)] if form == terms.RHO else self._declared(term, names)
            pieces.append(" ")
            term = term.parts[0]
        return [*pieces[:-1], ". ", *self.scoped(names, (term, _ANY))]

    def _let(self, term: Term) -> list[Any]:
        names: list[Name] = []
        pattern = self._declared(term, names)
        body = self.scoped(names, (term.parts[1], _ANY), apart=True)
        return ["let ", *pattern, " = ", (term.parts[0], _ANY), " in ", *body]

    def _declared(self, term: Term, names: list[Name]) -> list[Any]:
        """The text of the term's binders, which are added to `names`."""
        names += [self.binder(binder.name) for binder in term.binders]
        if term.form == terms.SPLIT:
            return self._angled([names[0], ", ", names[1]])
        if (prop := term.binders[0].prop) is None:
            return names[-1:]
        return ["(", names[-1], f" : {show_prop(prop, unicode=self._unicode)})"]
