"""Printing with bound variables, in any calculus: each keeps its name unless that would capture."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Container, Sequence
from math import inf
from typing import Any

from logic.scalars import Float, Rational, Scalar
from logic.scalars.printing import show
from logic.support.collector import without_collection
from logic.support.names import KEYWORDS, NAME
from logic.syntax.output import write

# No name can hold this character, so it can fence a subterm in the text.
FENCE = "\0"
# The text before a subterm, its own, and the text after it.
Around = tuple[str, str, str]


class Name(str):
    """A bound variable in the text. It reads as its hint until the whole text is known."""

    hint: str
    proposition = ""  # the name of a variable that stands for one, and is never renamed
    counts_as_used = False  # so that no later binder of its pattern has its name
    uses: list[int]
    start: int
    end: float = inf  # if the text is cut short, the scope never ends


class _Enter(list[Name]):
    """The scope of these binders starts here."""


class _Leave(list[Name]):
    """And here it ends."""


class NamingPrinter:
    """A subclass gives `expand`, and tells of each binder, variable and other word as it goes.

    A binder is renamed only if its scope has another use of its name: an outer variable, a free
    one, a definition, or a word in a scalar. A clock ticks whenever the scope changes, so that
    a scope is an interval and the question is one bisection.
    """

    def __init__(self, operand: Callable[[Scalar], str], spell: Callable[[str], str] = str) -> None:
        self._operand, self._spell = operand, spell
        self._scalars: dict[int, tuple[Scalar, str, list[str]]] = {}
        self.marked: Container[int] = ()  # the `id` of each node to fence

    def show(self, root: Any) -> str:
        raise NotImplementedError

    def expand(self, item: Any) -> Sequence[Any]:
        """The strings and further items that an item, a node with its place, is written as."""
        raise NotImplementedError

    def split_at(self, node: Any, way: list[tuple[Any, int]], yields: bool = False) -> Around:
        """`way` has each node above this one, from the root down, and which part leads on.

        A node that `yields` may have no text of its own, and then the nearest above it stands in.
        """
        # The node may be shared; a copy occurs only here.
        copies = [node.with_parts(node.parts)]
        for parent, k in reversed(way):
            parts = (*parent.parts[:k], copies[-1], *parent.parts[k + 1 :])
            copies.append(parent.with_parts(parts))
        self.marked = {*map(id, copies if yields else copies[:1])}
        texts = self.show(copies[-1]).split(FENCE)
        k = max(1, len(texts) // 2)
        return "".join(texts[:k]), "".join(texts[k : k + 1]), "".join(texts[k + 1 :])

    @without_collection
    def write(self, root: Any, width: int | None) -> str:
        self.scope: list[Name] = []
        self._binders: list[Name] = []
        self._words: defaultdict[str, list[int]] = defaultdict(list)
        self._clock = 0
        return write(root, self._expand, width, self._joined)

    def binder(self, hint: str) -> Name:
        """What to write where a variable is declared, and then to pass to `scoped`."""
        name = Name(self._spell(hint))
        name.hint = hint
        return name

    def scoped(self, names: Sequence[Name], body: Any, *, apart: bool = False) -> list[Any]:
        """The body under the binders, the last innermost. Those of a pattern are kept `apart`."""
        if apart:
            for name in names[:-1]:
                name.counts_as_used = name.hint != "_"
        return [_Enter(names), body, _Leave(names)]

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
        if type(item) is _Enter:
            self._clock += 1
            for name in item:
                name.start = self._clock
                name.uses = [self._clock] if name.counts_as_used else []
            self.scope += item
            self._binders += item
        elif type(item) is _Leave:
            self._clock += 1
            for _ in item:
                self.scope.pop().end = self._clock
        elif self.marked and id(item[0]) in self.marked:
            return [FENCE, *self.expand(item), FENCE]
        else:
            return self.expand(item)
        return ()

    def _joined(self, pieces: list[str]) -> str:
        holders: defaultdict[str, list[Name]] = defaultdict(list)
        suffixes: defaultdict[str, int] = defaultdict(int)
        renamed: dict[int, str] = {}
        for binder in self._binders:
            name = binder.hint
            while name in KEYWORDS or self._captures(binder, name, holders[name]):
                stem = binder.hint.rstrip("0123456789")
                suffixes[stem] += 1
                name = f"{stem}{suffixes[stem]}"
            holders[name].append(binder)
            if name != binder.hint:
                renamed[id(binder)] = self._spell(name)
        return "".join([renamed.get(id(piece), piece) for piece in pieces] if renamed else pieces)

    def _captures(self, binder: Name, name: str, holders: list[Name]) -> bool:
        while holders and holders[-1].end <= binder.start:
            holders.pop()
        outer = bool(holders) and _within(holders[-1].uses, binder)
        return outer or (name in self._words and _within(self._words[name], binder))


def _within(uses: list[int], binder: Name) -> bool:
    k = bisect_left(uses, binder.start)
    return k < len(uses) and uses[k] < binder.end


def words(text: str) -> list[str]:
    return re.findall(rf"(?<![\w.]){NAME}", text)


def _words_in(scalar: Scalar) -> list[str]:
    if type(scalar) is Float:
        return ["i"] if scalar.value.imag else []
    return [] if type(scalar) is Rational else words(show(scalar))
