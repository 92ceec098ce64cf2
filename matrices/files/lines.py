"""Lines and rows of a text file, which know their place for the sake of messages."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from logic.errors import Error, Label, Source, Span


class Line(NamedTuple):
    source: Source
    start: int
    text: str


class Row(NamedTuple):
    line: Line
    cells: list[str]

    def span(self, index: int | None = None) -> Span:
        """The place of one cell, or else of the line."""
        source, offset, text = self.line
        end = 0
        for k, found in enumerate([] if index is None else self.cells[: index + 1]):
            if (start := text.find(found, end)) < 0:
                break
            end = start + len(found)
            if k == index and found:
                return Span(source, offset + start, offset + end)
        return Span(source, offset, offset + len(text))

    def blame(self, error: Error, index: int | None, place: str) -> Error:
        """The error, moved to one of these cells."""
        error.message = f"{place}: {error.message}"
        error.labels = [Label(self.span(index), "")]
        return error


def lines_of(source: Source) -> Iterator[Line]:
    start = 0
    for text in source.text.split("\n"):
        yield Line(source, start, text)
        start += len(text) + 1
