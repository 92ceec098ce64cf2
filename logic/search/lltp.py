"""Reading a problem of the LLTP library: `fof(name, axiom or conjecture, formula).`

`!` binds tightest; then `*`, `&` and `+`, all alike and to the left; then `-o`, to the right.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from logic.errors import ParseError, Source, Span
from logic.kernel import props
from logic.kernel.props import Prop
from logic.support.cautions import Caution, warn
from logic.support.names import KEYWORDS, is_name

# The names of Petri nets' places hold hyphens and dots, as in `P-start_1.2`.
_NAME = r"\w+(?:(?:\.|-(?!o(?![a-z_])))\w+)*"
_TOKEN = re.compile(rf"\s+|%[^\n]*|(-o|{_NAME}|'[^'\n]*'|.)")
_CONNECTIVES = {
    "-o": (1, props.IMPLIES),
    "+": (2, props.OR),
    "&": (2, props.AND),
    "*": (2, props.TENSOR),
}
_CONSTANTS = {"1": props.TOP, "0": props.BOT, "top": props.TRUTH}
_CLASSICAL = {
    "|": "par (`|`)",
    "?": "why-not (`?`)",
    "^": "negation (`^`)",
    "bot": "bottom (`bot`)",
}
_ASSUMED = ("axiom", "hypothesis")
# As atoms, these would be read back as something else.
_SPELLS_MORE = re.compile(r"Top|Bot|Q|Vec")


class Problem(NamedTuple):
    context: dict[str, Prop]
    goal: Prop


def read_problem(source: Source) -> Problem:
    """Axioms are linear hypotheses. Names are respelled where linlam could not read them back."""
    return _Reader(source).problem()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._matches = (found for found in _TOKEN.finditer(source.text) if found[1])
        self._atoms = dict(_CONSTANTS)
        self._spelled = set(re.findall(r"\w+", re.sub(r"%[^\n]*", "", source.text)))
        self._advance()

    def _advance(self) -> None:
        found, end = next(self._matches, None), len(self._source.text.rstrip())
        self._token, self._place = (found[1], found.span()) if found else ("", (end, end))

    def _error(self, message: str, *notes: str) -> ParseError:
        return ParseError(message, (Span(self._source, *self._place), ""), notes=notes)

    def _unexpected(self, expected: str) -> ParseError:
        if self._token in _CLASSICAL:
            return self._error(
                f"{_CLASSICAL[self._token]} belongs to classical linear logic",
                "the prover is intuitionistic: it reads -o, *, &, +, !, 1, 0 and top",
            )
        found = f"`{self._token[:40]}`" if self._token else "the end of the file"
        return self._error(f"expected {expected}, found {found}")

    def _expect(self, *tokens: str) -> None:
        for token in tokens:
            if self._token != token:
                raise self._unexpected(f"`{token}`")
            self._advance()

    def problem(self) -> Problem:
        context: dict[str, Prop] = {}
        goal = None
        while self._token:
            self._expect("fof", "(")
            if not re.match(r"\w|'.", name := self._token):
                raise self._unexpected("the name of a formula")
            self._advance()
            self._expect(",")
            if (role := self._token) not in (*_ASSUMED, "conjecture"):
                raise self._unexpected("`axiom` or `conjecture`")
            if role not in _ASSUMED and goal is not None:
                raise self._error("a second conjecture: an intuitionistic sequent has only one")
            self._advance()
            self._expect(",")
            if role in _ASSUMED:
                names = _hypothesis_names(name, len(context))
                context[next(x for x in names if x not in context)] = self._formula()
            else:
                goal = self._formula()
            self._expect(")", ".")
        if goal is None:
            raise self._error("the problem has no conjecture")
        return Problem(context, goal)

    def _formula(self) -> Prop:
        # Each entry is `(`, `!`, or a left operand with its connective's tightness and head.
        stack: list[str | tuple[Prop, int, str]] = []
        while True:
            while self._token in ("(", "!"):
                stack.append(self._token)
                self._advance()
            prop = self._atom()
            while True:
                tightness, head = _CONNECTIVES.get(self._token, (0, ""))
                while stack and (top := stack[-1]) != "(":
                    if isinstance(top, str):
                        prop = Prop(props.BANG, prop)
                    elif top[1] < tightness or top[2] == head == props.IMPLIES:
                        break
                    else:
                        prop = Prop(top[2], top[0], prop)
                    stack.pop()
                if head:
                    stack.append((prop, tightness, head))
                    self._advance()
                    break
                if not stack:
                    return prop
                self._expect(")")
                stack.pop()

    def _atom(self) -> Prop:
        word = self._token
        if word not in self._atoms:
            if word in _CLASSICAL or not re.match(r"\w", word):
                raise self._unexpected("a formula")
            name = word[0].upper() + word[1:]
            name = re.sub(r"\W", "_", name, flags=re.ASCII)
            name = name if name[0].isupper() else f"P{name}"
            if "-o" in word:
                message = (
                    f"{word} is read as one atom; put spaces around -o to make it a connective"
                )
                warn(Caution(message, (Span(self._source, *self._place), "")))
            while _SPELLS_MORE.fullmatch(name) or (name != word and name in self._spelled):
                name += "_"
            self._spelled.add(name)
            self._atoms[word] = Prop(name)
        self._advance()
        return self._atoms[word]


def _hypothesis_names(name: str, place: int) -> Iterator[str]:
    if name.isascii() and is_name(name) and name not in KEYWORDS:
        yield name
    while True:
        place += 1
        yield f"h{place}"
