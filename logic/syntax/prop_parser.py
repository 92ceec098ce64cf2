"""Reading propositions."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from logic.errors import Error, ParseError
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
from logic.scalars import Scalar
from logic.support.recursion import Recursion, require_depth, run
from logic.syntax.families import Clause, Expansion, Family, read_arguments
from logic.syntax.scalar_parser import ScalarParser, as_whole
from logic.syntax.scope import look_up
from logic.syntax.tokens import NUMBER, WORD, Tokens
from logic.terms.shapes import qubits, vec

TIGHTNESS = {FORALL: 0, IMPLIES: 1, OR: 2, AND: 3, TENSOR: 4, SUP: 5, BANG: 6}
_CONSTANTS = {"Top": TOP, "⊤": TOP, "1": TOP, "Bot": BOT, "⊥": BOT, "0": BOT}
_FAMILIES: dict[str, Callable[[int], Prop]] = {"Q": qubits, "𝒬": qubits, "Vec": vec}
_ELIMINATIONS = {"fst", "snd", "sup1", "sup2", "case", "measure"}
_ENDINGS = {"∧": AND, "∨": OR, "⊙": SUP}
_SUBSCRIPTED = re.compile(r"(Q|Vec|𝒬)([₀-₉]+)|(𝒬)_?([0-9]+)")


class Surroundings(NamedTuple):
    """What the names in a proposition mean."""

    defined: Mapping[str, Prop | Family | None]
    scalars: ScalarParser
    expansion: Expansion
    outer: Callable[[str], int | None] = lambda _: None  # the index of a name that a Λ binds
    before_dot: bool = False  # whether a name after it may be the next variable of a λ


def read_prop(tokens: Tokens, defined: Mapping[str, Prop | None]) -> Prop:
    return run(proposition(Surroundings(defined, ScalarParser(tokens, {}), Expansion())))


def proposition(around: Surroundings) -> Recursion[Prop]:
    """Only the use of a type with parameters recurses."""
    tokens, outer = around.scalars.tokens, around.outer
    # Each entry is a connective with its left operand if it has one, or where a bracket opens.
    stack: list[tuple[Any, ...] | int] = []
    levels: dict[str, list[int]] = {}
    quantified: list[str] = []

    def index_of(name: str) -> int | None:
        if levels.get(name):
            return len(quantified) - 1 - levels[name][-1]
        return None if (index := outer(name)) is None else index + len(quantified)

    while True:
        require_depth(len(stack))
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
        if joined := _joined_to_connective(around):
            prop, connective = joined
        else:
            first, found = tokens.at, _atom(around, index_of)
            prop = (yield _instance(around, found, first)) if isinstance(found, Family) else found
            connective = _connective(tokens)
        while True:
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
            connective = _connective(tokens)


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


def _joined_to_connective(around: Surroundings) -> tuple[Prop, str] | None:
    """In `δ_∨(A)` the lexer sees an elimination, but here δ_ may be the name of a type."""
    tokens = around.scalars.tokens
    if tokens.kind not in _ELIMINATIONS:
        return None
    text = tokens.text(tokens.at)
    prop, connective = around.defined.get(text[:-1].rstrip()), _ENDINGS.get(text[-1])
    if not isinstance(prop, Prop) or connective is None:
        return None
    tokens.at += 1
    return prop, connective


def _connective(tokens: Tokens) -> str:
    kind, at = tokens.kind, tokens.at
    if kind == "-" and tokens.text(at + 1) == "o" and tokens.touching(at + 1):
        tokens.at += 2
        return IMPLIES
    if kind not in (IMPLIES, OR, AND, TENSOR, "⊗", SUP):
        return ""
    tokens.at += 1
    return TENSOR if kind == "⊗" else kind


def _atom(around: Surroundings, index_of: Callable[[str], int | None]) -> Prop | Family:
    tokens, defined = around.scalars.tokens, around.defined
    first, text = tokens.at, tokens.text(tokens.at)
    if tokens.kinds[first : first + 2] == ["<", ">"]:
        tokens.at += 2
        return TRUTH
    if tokens.kind != WORD and text not in _CONSTANTS:
        raise tokens.unexpected("a proposition")
    tokens.at += 1
    try:
        if text in _FAMILIES and _at_size(around) and not isinstance(defined.get(text), Family):
            return _FAMILIES[text](_size(around.scalars))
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


def _at_size(around: Surroundings) -> bool:
    scalars, tokens = around.scalars, around.scalars.tokens
    if tokens.kind != WORD:
        return tokens.kind in (NUMBER, "(")
    name = tokens.text(tokens.at)
    return name in scalars.given or (name in scalars.scalars and not around.before_dot)


def _size(scalars: ScalarParser) -> int:
    """A whole number, its name, or a scalar in brackets."""
    tokens = scalars.tokens
    if tokens.kind == NUMBER and tokens.kinds[tokens.at + 1] != "^":
        if not tokens.text(tokens.at).isdigit():
            raise tokens.unexpected("a whole number")
        tokens.at += 1
        return _whole(tokens.text(tokens.at - 1))
    value = scalars.operand()
    if (size := 1 if scalars.skimming else as_whole(value, "a size")) < 0:
        raise Error("a size cannot be negative")
    return size


def _instance(around: Surroundings, family: Family, first: int) -> Recursion[Prop]:
    """From just after the name. One argument may be written as that of `Q` is."""
    scalars, tokens = around.scalars, around.scalars.tokens
    if not _at_size(around):
        raise family.without_arguments(tokens.span(first))
    arguments = read_arguments(scalars) if tokens.kind == "(" else [scalars.operand()]
    family.require_arity(len(arguments), span := tokens.span_from(first))
    if scalars.skimming:
        return TOP
    read = partial(read_type_clause, family, around.expansion)
    return (yield around.expansion.instance(family, arguments, span, read))  # type: ignore[no-any-return]


def read_type_clause(
    family: Family,
    expansion: Expansion,
    clause: Clause,
    tokens: Tokens,
    given: Mapping[str, Scalar] | None,
) -> Recursion[Prop]:
    """`= A`, for these values of the parameters; with None it is only skimmed."""
    scalars = ScalarParser(tokens, clause.scope.scalars)
    expansion.enter(scalars, clause, given)
    tokens.expect("=")
    return proposition(
        Surroundings({**clause.scope.props, family.name: family}, scalars, expansion)
    )


def _whole(digits: str) -> int:
    """Any number too long to convert is past the limits anyway."""
    return int(digits.lstrip("0")[:400] or "0")
