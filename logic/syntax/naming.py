"""Printing with bound variables, in any calculus: each keeps its name unless that would capture."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from math import inf
from typing import Any, NamedTuple

from logic.scalars import Float, Rational, Scalar
from logic.scalars.printing import show
from logic.support.names import KEYWORDS, NAME
from logic.syntax.output import write


class Name(str):
    """A bound variable in the text. It reads as its hint until the whole text is known."""

    hint: str
    proposition = ""  # the name of a variable that stands for one, and is never renamed
    uses: list[int]
    start: int
    end: float = inf  # if the text is cut short, the scope never ends


class _Scope(NamedTuple):
    names: Sequence[Name]
    opens: bool
    apart: bool = False


class NamingPrinter:
    """A subclass gives `expand`, and tells of each binder, variable and other word as it goes.

    A binder is renamed only if its scope has another use of its name: an outer variable, a free
    one, a definition, or a word in a scalar. A clock ticks whenever the scope changes, so that
    a scope is an interval and the question is one bisection.
    """

    def __init__(self, operand: Callable[[Scalar], str], spell: Callable[[str], str] = str) -> None:
        self._operand, self._spell = operand, spell
        self._scalars: dict[int, tuple[Scalar, str, list[str]]] = {}

    def expand(self, item: Any) -> Sequence[Any]:
        """The strings and further items that an item is written as."""
        raise NotImplementedError

    def write(self, root: Any, width: int | None) -> str:
        self.scope: list[Name] = []
        self._binders: list[Name] = []
        self._words: defaultdict[str, list[int]] = defaultdict(list)
        self._clock = 0
        return write(root, self._expand, width, self._joined)

    def binder(self, hint: str) -> Name:
        """What to write where a variable is declared, and then to pass to `scoped`."""
        name = Name(self._spell(hint))
        name.hint, name.uses = hint, []
        return name

    def scoped(self, names: Sequence[Name], body: Any, *, apart: bool = False) -> list[Any]:
        """The body under the binders, the last innermost. Those of a pattern are kept `apart`."""
        return [_Scope(names, True, apart), body, _Scope(names, False)]

    def variable(self, index: int) -> str:
        if index >= len(self.scope):
            return self._spell(f"_{index - len(self.scope)}")
        name = self.scope[-1 - index]
        name.uses.append(self._clock)
        return name

    def word(self, word: str) -> str:
        """A name that no binder around it may take."""
        if self.scope:
            self._words[word].append(self._clock)
        return self._spell(word)

    def scalar(self, scalar: Scalar) -> str:
        if (known := self._scalars.get(id(scalar))) is None:
            known = self._scalars[id(scalar)] = scalar, self._operand(scalar), _words_in(scalar)
        for word in known[2]:
            self.word(word)
        return known[1]

    def _expand(self, item: Any) -> Sequence[Any]:
        if type(item) is not _Scope:
            return self.expand(item)
        self._clock += 1
        for name in item.names:
            if item.opens:
                name.start = self._clock
                name.uses += [self._clock] * (item.apart and name.hint != "_")
                self.scope.append(name)
                self._binders.append(name)
            else:
                self.scope.pop().end = self._clock
        return ()

    def _joined(self, pieces: list[str]) -> str:
        holders: defaultdict[str, list[Name]] = defaultdict(list)
        suffixes: defaultdict[str, int] = defaultdict(int)
        renamed: dict[int, str] = {}
        for binder in self._binders:
            name, stem = binder.hint, binder.hint.rstrip("0123456789")
            while name in KEYWORDS or self._captures(binder, name, holders[name]):
                suffixes[stem] += 1
                name = f"{stem}{suffixes[stem]}"
            holders[name].append(binder)
            if name != binder.hint:
                renamed[id(binder)] = self._spell(name)
        return "".join([renamed.get(id(piece), piece) for piece in pieces] if renamed else pieces)

    def _captures(self, binder: Name, name: str, holders: list[Name]) -> bool:
        while holders and holders[-1].end <= binder.start:
            holders.pop()
        for uses in (self._words.get(name, ()), holders[-1].uses if holders else ()):
            k = bisect_left(uses, binder.start)
            if k < len(uses) and uses[k] < binder.end:
                return True
        return False


def words(text: str) -> list[str]:
    return re.findall(rf"(?<![\w.]){NAME}", text)


def _words_in(scalar: Scalar) -> list[str]:
    if isinstance(scalar, Float):
        return ["i"] if scalar.value.imag else []
    return [] if isinstance(scalar, Rational) else words(show(scalar))
