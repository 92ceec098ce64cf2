"""Reading propositions."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any

from logic import limits
from logic.errors import Error, LimitError, ParseError
from logic.kernel.props import (
    AND,
    BANG,
    BOT,
    FORALL,
    IMPLIES,
    OR,
    SUP,
    TENSOR,
    TOP,
    TRUTH,
    Prop,
    bound,
)
from logic.syntax.scope import look_up
from logic.syntax.tokens import NUMBER, WORD, Tokens
from logic.terms.shapes import qubits, vec

TIGHTNESS = {FORALL: 0, IMPLIES: 1, OR: 2, AND: 3, TENSOR: 4, SUP: 5, BANG: 6}
_CONSTANTS = {"Top": TOP, "⊤": TOP, "1": TOP, "Bot": BOT, "⊥": BOT, "0": BOT}
_FAMILIES: dict[str, Callable[[int], Prop]] = {"Q": qubits, "𝒬": qubits, "Vec": vec}
_SUBSCRIPTED = re.compile(r"(Q|Vec|𝒬)([₀-₉]+)|(𝒬)_?([0-9]+)")


def read_prop(
    tokens: Tokens,
    defined: Mapping[str, Prop | None],
    outer: Callable[[str], int | None] = lambda _: None,
) -> Prop:
    """`outer` gives the index of a name that a Λ around the proposition binds."""
    # Each entry is a connective with its left operand if it has one, or where a bracket opens.
    stack: list[tuple[Any, ...] | int] = []
    levels: dict[str, list[int]] = {}
    quantified: list[str] = []

    def index_of(name: str) -> int | None:
        if levels.get(name):
            return len(quantified) - 1 - levels[name][-1]
        return None if (index := outer(name)) is None else index + len(quantified)

    while True:
        if len(stack) > limits.DEPTH:
            raise LimitError(f"the nesting is deeper than the limit of {limits.DEPTH:,} levels")
        if tokens.kind == "(" or tokens.kind == BANG:
            stack.append(tokens.at if tokens.kind == "(" else (BANG,))
            tokens.at += 1
            continue
        if names := _quantified(tokens):
            for name in names:
                levels.setdefault(name, []).append(len(quantified))
                quantified.append(name)
                stack.append((FORALL,))
            continue
        prop = _atom(tokens, defined, index_of)
        while True:
            connective = _connective(tokens)
            while stack and isinstance(top := stack[-1], tuple):
                if TIGHTNESS[top[0]] <= TIGHTNESS.get(connective, -1):
                    break
                prop = Prop(*top, prop)
                if stack.pop() == (FORALL,):
                    levels[quantified.pop()].pop()
            if connective:
                stack.append((connective, prop))
                break
            if not stack:
                return prop
            opening = stack.pop()
            tokens.close(")", opening if isinstance(opening, int) else 0, "a connective or `)`")


def _quantified(tokens: Tokens) -> list[str]:
    """The names of `forall X Y.`, if that is next. Without them `forall` is itself a name."""
    spelt = tokens.text(tokens.at) == "forall" and tokens.names_before_dot(tokens.at + 1)
    if tokens.kind != FORALL and not spelt:
        return []
    tokens.at += 1
    names = [tokens.name("the name of a variable, as in `∀X. A`")]
    while tokens.kind == WORD:
        names.append(tokens.name())
    tokens.expect(".", "`.` after the bound variables")
    return names


def _connective(tokens: Tokens) -> str:
    kind, at = tokens.kind, tokens.at
    if kind == "-" and tokens.text(at + 1) == "o" and tokens.touching(at + 1):
        tokens.at += 2
        return IMPLIES
    if kind not in (IMPLIES, OR, AND, TENSOR, "⊗", SUP):
        return ""
    tokens.at += 1
    return TENSOR if kind == "⊗" else kind


def _atom(
    tokens: Tokens, defined: Mapping[str, Prop | None], index_of: Callable[[str], int | None]
) -> Prop:
    first, text = tokens.at, tokens.text(tokens.at)
    if tokens.kinds[first : first + 2] == ["<", ">"]:
        tokens.at += 2
        return TRUTH
    if tokens.kind != WORD and text not in _CONSTANTS:
        raise tokens.unexpected("a proposition")
    tokens.at += 1
    try:
        if text in _FAMILIES and tokens.kind in (NUMBER, "("):
            return _FAMILIES[text](_index(tokens))
        if (index := index_of(text)) is not None:
            return bound(index)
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
