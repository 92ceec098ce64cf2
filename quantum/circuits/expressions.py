"""Reading expressions and types. Those of OpenQASM 2 are formulas in real numbers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from logic.errors import LimitError, ParseError
from quantum import limits
from quantum.circuits.recording import ALWAYS, NEVER
from quantum.circuits.statements import (
    ONE,
    RANGE,
    SET,
    Expression,
    Invocation,
    Item,
    Name,
    Selection,
    Subroutine,
    Type,
)
from quantum.circuits.tokens import NAME, PHYSICAL, REAL, STRING, TYPES, WHOLE, Tokens
from quantum.circuits.words import Word, word

T = TypeVar("T")

PREFIXES = {f"prefix {sign}": sign for sign in "-~!"}
_LEVELS = ["++", "||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"]
INFIXES = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
INFIXES["**"] = len(_LEVELS) + 2
_PRECEDENCE = INFIXES | dict.fromkeys(PREFIXES, len(_LEVELS) + 1)
_REAL_FUNCTIONS = ("sin", "cos", "tan", "exp", "ln", "sqrt", "asin", "acos", "atan")
# For each version, how an operator or a function is written, and what it is called here.
_SIGNS = {2: {sign: sign for sign in "+-*/"} | {"^": "**"}, 3: {sign: sign for sign in INFIXES}}
_FUNCTIONS = {2: {name: name for name in _REAL_FUNCTIONS}}
_FUNCTIONS[3] = _FUNCTIONS[2] | {f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan")}
_FUNCTIONS[3] |= {"log": "ln", "floor": "floor", "ceiling": "ceiling"}
FUNCTIONS = frozenset(_FUNCTIONS[3].values())


class ExpressionReader:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens, self.version = tokens, tokens.version
        self.subroutines: dict[str, Subroutine] = {}
        self.depth = self.deepest = 0

    @contextmanager
    def nested(self, levels: int = 1) -> Iterator[None]:
        self.depth += levels
        self.deepest = max(self.deepest, self.depth)
        if self.depth > limits.NESTING:
            message = f"blocks, calls and indices nest past the limit of {limits.NESTING} levels"
            raise LimitError(message, (self.tokens.here, ""))
        yield
        self.depth -= levels

    def listed(self, item: Callable[[], T], closing: str) -> list[T]:
        items = []
        while self.tokens.kind != closing:
            items.append(item())
            if not self.tokens.accept(","):
                break
        return items

    def bracketed(self, item: Callable[[], T]) -> list[T]:
        if not self.tokens.accept("("):
            return []
        items = self.listed(item, ")")
        self.tokens.expect(")", "`,` or `)`")
        return items

    def name(self, wanted: str = "a name") -> Name:
        span = self.tokens.here
        return Name(self.tokens.expect(NAME, wanted), span)

    def enclosed(self, opening: str = "(", closing: str = ")") -> Expression:
        self.tokens.expect(opening)
        with self.nested():
            inside = self.expression()
        self.tokens.expect(closing)
        return inside

    def type(self) -> Type:
        tokens = self.tokens
        if tokens.kind not in TYPES:
            raise tokens.unexpected("a type")
        start, keyword = tokens.start, tokens.take()
        size = self.enclosed("[", "]") if tokens.kind == "[" and keyword != "bool" else None
        if keyword == "angle" and size:
            raise ParseError("an `angle` with a size is not supported", (tokens.since(start), ""))
        return Type(keyword, size)

    def operand(self, wanted: str = "a quantum register") -> Expression:
        """A register, or some of its places."""
        tokens, start = self.tokens, self.tokens.start
        name = self._physical() if tokens.kind == PHYSICAL else self.name(wanted)
        if tokens.kind != "[":
            return Expression((name,), name.span)
        return Expression((name, *self.subscripts()), tokens.since(start))

    def _physical(self) -> Name:
        span = self.tokens.here
        return Name(self.tokens.take(), span)

    def subscripts(self) -> list[Item]:
        tokens = self.tokens
        if self.version == 2:
            if not tokens.accept("["):
                return []
            index = self.whole("an index")
            tokens.expect("]")
            return [Selection(ONE, (index,))]
        selections: list[Item] = []
        while tokens.accept("["):
            selections.append(self.selection())
            tokens.expect("]")
        return selections

    def whole(self, wanted: str) -> Expression:
        span = self.tokens.here
        return Expression((self.tokens.whole(wanted),), span)

    def selection(self) -> Selection:
        tokens = self.tokens
        with self.nested():
            if tokens.accept("{"):
                members = self.listed(self.expression, "}")
                tokens.expect("}", "`,` or `}`")
                return Selection(SET, tuple(members))
            parts = [None if tokens.kind == ":" else self.expression()]
            while len(parts) < 3 and tokens.accept(":"):
                parts.append(None if tokens.kind in (":", "]") else self.expression())
        if len(parts) == 2:
            parts.insert(1, None)
        return Selection(ONE if len(parts) == 1 else RANGE, tuple(parts))

    def expression(self) -> Expression:
        tokens, start = self.tokens, self.tokens.start
        signs, functions = _SIGNS[self.version], _FUNCTIONS[self.version]
        done: list[Item] = []
        waiting: list[str] = []  # operators, and for each open bracket its function or "("
        brackets = 0
        while True:
            kind = tokens.kind
            if kind in ("+", "-", "(") or (kind in ("~", "!") and self.version == 3):
                tokens.take()
                waiting += ["(" if kind == "(" else f"prefix {kind}"] * (kind != "+")
                brackets += kind == "("
                continue
            if kind != NAME:
                done += self._literal()
            elif (name := self.name()).text in self.subroutines and tokens.kind == "(":
                done.append(self.invocation(name))
            elif tokens.accept("("):
                if name.text not in functions:
                    raise ParseError(f"there is no function called {name.text}", (name.span, ""))
                waiting.append(functions[name.text])
                brackets += 1
                continue
            else:
                done.append(name)
            while (self.version == 3 and tokens.kind == "[") or (brackets and tokens.kind == ")"):
                if not tokens.accept(")"):
                    done += self.subscripts()
                    continue
                while (last := waiting.pop()) in _PRECEDENCE:
                    done.append(last)
                done += [last] * (last != "(")
                brackets -= 1
            if (sign := signs.get(tokens.kind)) is None:
                if brackets:
                    raise tokens.unexpected("`)`")
                done += reversed(waiting)
                return Expression(_by_pattern(done) if done[2:] else (*done,), tokens.since(start))
            level = _PRECEDENCE[sign] + (sign == "**")
            while waiting and _PRECEDENCE.get(waiting[-1], 0) >= level:
                done.append(waiting.pop())
            waiting.append(sign)
            tokens.take()

    def invocation(self, name: Name) -> Invocation:
        subroutine = self.subroutines[name.text]
        if not subroutine.depth:
            raise ParseError(f"{name.text} calls itself, which is not supported", (name.span, ""))
        with self.nested():
            arguments = self.bracketed(self.expression)
            with self.nested(subroutine.depth):
                return Invocation(subroutine, arguments)

    def _literal(self) -> list[Item]:
        tokens, kind = self.tokens, self.tokens.kind
        if kind in (REAL, "pi") or (kind == WHOLE and self.version == 2):
            return [tokens.take().replace("_", "")]
        if kind == WHOLE:
            return [tokens.whole("a number")]
        if kind == PHYSICAL:
            return [self._physical()]
        if kind in ("true", "false"):
            return [word(tokens.take() == "true")]
        if kind in TYPES and kind != "qubit":
            cast = self.type()
            return [*self.enclosed().items, cast]
        if kind == STRING and self.version == 3 and re.fullmatch(".[01][01_]*.", tokens.text):
            digits = tokens.take()[-2:0:-1].replace("_", "")
            return [Word(tuple([ALWAYS if digit == "1" else NEVER for digit in digits]))]
        raise tokens.unexpected("a number, `pi` or a parameter")


def _by_pattern(items: list[Item]) -> tuple[Item, ...]:
    """The specification's examples test `int[2](c) == 3`, which only bit patterns can satisfy."""
    for k, (cast, number, sign) in enumerate(zip(items, items[1:], items[2:], strict=False)):
        is_test = type(number) is int and sign in ("==", "!=")
        if is_test and isinstance(cast, Type) and cast.keyword == "int" and cast.size:
            items[k] = cast._replace(keyword="uint")
    return tuple(items)
