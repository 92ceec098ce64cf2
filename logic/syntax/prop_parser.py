"""Reading propositions."""

import re
import unicodedata
from collections.abc import Callable, Mapping

from logic import limits
from logic.errors import Error, LimitError, ParseError
from logic.kernel.props import AND, BOT, IMPLIES, OR, SUP, TOP, Prop
from logic.syntax.scope import look_up
from logic.syntax.tokens import NUMBER, WORD, Tokens
from logic.terms.shapes import qubits, vec

TIGHTNESS = {IMPLIES: 1, OR: 2, AND: 3, SUP: 4}
_CONSTANTS = {"Top": TOP, "⊤": TOP, "1": TOP, "Bot": BOT, "⊥": BOT, "0": BOT}
_FAMILIES: dict[str, Callable[[int], Prop]] = {"Q": qubits, "𝒬": qubits, "Vec": vec}
_SUBSCRIPTED = re.compile(r"(Q|Vec|𝒬)([₀-₉]+)|(𝒬)_?([0-9]+)")


def read_prop(tokens: Tokens, defined: Mapping[str, Prop | None]) -> Prop:
    # Each entry is a left operand and its connective, or the position of an open bracket.
    stack: list[tuple[Prop, str] | int] = []
    brackets = 0
    while True:
        while tokens.accept("("):
            stack.append(tokens.at - 1)
            brackets += 1
            if brackets > limits.DEPTH:
                raise LimitError(f"the nesting is deeper than the limit of {limits.DEPTH:,} levels")
        prop = _atom(tokens, defined)
        while True:
            connective = _connective(tokens)
            while stack and isinstance(top := stack[-1], tuple):
                if TIGHTNESS[top[1]] <= TIGHTNESS.get(connective, 0):
                    break
                prop = Prop(top[1], top[0], prop)
                stack.pop()
            if connective:
                stack.append((prop, connective))
                break
            if not stack:
                return prop
            opening = stack.pop()
            tokens.close(")", opening if isinstance(opening, int) else 0, "a connective or `)`")
            brackets -= 1


def _connective(tokens: Tokens) -> str:
    kind, at = tokens.kind, tokens.at
    if kind == "-" and tokens.text(at + 1) == "o" and tokens.touching(at + 1):
        tokens.at += 2
        return IMPLIES
    if kind == "⊗":
        raise ParseError(
            "these logics have no tensor connective",
            (tokens.span(at), ""),
            notes=["a function of two arguments is A -> B -> C; n + m qubits are Q (n+m)"],
        )
    return kind if kind in TIGHTNESS and tokens.accept(kind) else ""


def _atom(tokens: Tokens, defined: Mapping[str, Prop | None]) -> Prop:
    first, text = tokens.at, tokens.text(tokens.at)
    if tokens.kind != WORD and text not in _CONSTANTS:
        raise tokens.unexpected("a proposition")
    tokens.at += 1
    try:
        if text in _FAMILIES and tokens.kind in (NUMBER, "("):
            return _FAMILIES[text](_index(tokens))
        if text in defined:
            return look_up(defined, text, tokens.span(first))
        if found := _SUBSCRIPTED.fullmatch(text):
            digits = unicodedata.normalize("NFKC", found[2] or found[4])
            return _FAMILIES[found[1] or found[3]](_whole(digits))
    except Error as error:
        raise error.at(tokens.span_from(first)) from None
    if text in _CONSTANTS:
        return _CONSTANTS[text]
    if not text[0].isupper():
        raise ParseError(
            f"{text} is not a proposition",
            (tokens.span(first), ""),
            notes=["the name of an atom starts with a capital letter"],
        )
    return Prop(text)


def _index(tokens: Tokens) -> int:
    """A whole number, or a sum of them in brackets."""
    opening, total = tokens.at, 0
    bracketed = tokens.accept("(")
    while True:
        if tokens.kind != NUMBER or not tokens.text(tokens.at).isdigit():
            raise tokens.unexpected("a whole number")
        tokens.at += 1
        total += _whole(tokens.text(tokens.at - 1))
        if not (bracketed and tokens.accept("+")):
            break
    if bracketed:
        tokens.close(")", opening)
    return total


def _whole(digits: str) -> int:
    """Any number too long to convert is past the limits anyway."""
    return int(digits.lstrip("0")[:400] or "0")
