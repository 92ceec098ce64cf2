"""Cutting a text, without lexing it, into pieces that can be lexed and run apart."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from logic.errors import Source, Span
from logic.support.names import NAME, STATEMENTS
from logic.syntax.tokens import END, WORD, Tokens

# No token spans lines, and a keyword that is first on its line always starts a statement.
_FIRST_WORD = re.compile(rf"\n[ \t]*(?=(?:{'|'.join(sorted(STATEMENTS))}))({NAME})")
TABLES = {"def": "terms", "type": "types", "scalar": "scalars", "real": "scalars"}


class Declaration(NamedTuple):
    keyword: str
    name: str
    place: Span  # of the name
    whole: Span


class Piece(Source):
    """Mostly one statement; several if they share a line. Spans count from its own start."""

    @cached_property
    def tokens(self) -> Tokens:
        """For looking at. Whatever moves the cursor takes a copy."""
        return Tokens(self)

    @cached_property
    def words(self) -> tuple[str, ...]:
        tokens = self.tokens
        return tuple({tokens.text(k): None for k, kind in enumerate(tokens.kinds) if kind == WORD})

    @cached_property
    def statements(self) -> list[range]:
        """The tokens of each."""
        kinds = self.tokens.kinds
        firsts = [at for at, kind in enumerate(kinds) if kind in STATEMENTS]
        return [range(*ends) for ends in pairwise([*firsts, kinds.index(END)])]

    @cached_property
    def declarations(self) -> list[Declaration]:
        tokens, found = self.tokens, []
        for statement in self.statements:
            if (keyword := tokens.kinds[statement[0]]) in TABLES:
                whole = tokens.span(statement[0], statement[-1])
                names = statement[1:] if keyword == "real" else statement[1:2]
                found += [
                    Declaration(keyword, tokens.text(at), tokens.span(at), whole)
                    for at in names
                    if tokens.kinds[at] == WORD
                ]
        return found

    def token_at(self, offset: int) -> int | None:
        """The token under a cursor, or else the one that ends just before it."""
        tokens = self.tokens
        at = bisect_right(tokens.starts, offset, hi=len(tokens.starts) - 3) - 1
        return at if at >= 0 and offset <= tokens.ends[at] else None


def cut(text: str) -> Iterator[tuple[int, str]]:
    """Where each piece starts, and its text."""
    starts = [found.start() + 1 for found in _FIRST_WORD.finditer(text) if found[1] in STATEMENTS]
    return ((start, text[start:end]) for start, end in pairwise([0, *starts, len(text)]))


def pieces_of(text: Source, earlier: dict[Piece, int] | None = None) -> dict[Piece, int]:
    """The pieces in order, with their offsets. Those whose text is unchanged are used again."""
    spare: dict[str, list[Piece]] = {}
    for piece in reversed(earlier or {}):
        spare.setdefault(piece.text, []).append(piece)
    return {
        same.pop() if (same := spare.get(part)) else Piece(part, text.name): start
        for start, part in cut(text.text)
    }
