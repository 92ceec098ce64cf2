"""The rows of a text file, which know their place for the sake of messages."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from logic.errors import Error, Label, Source, Span
from matrices.matrix.entries import MatrixError


class Row(NamedTuple):
    """A line, with its cells once it has been `cut`."""

    source: Source
    start: int
    text: str
    cells: list[str]

    def cut(self, cells: list[str]) -> Row:
        return Row(self.source, self.start, self.text, cells)

    def span(self, index: int | None = None) -> Span:
        """The place of one cell, or else of the line."""
        source, offset, text, cells = self
        end = 0
        for k, found in enumerate([] if index is None else cells[: index + 1]):
            if (start := text.find(found, end)) < 0:
                break
            end = start + len(found)
            if k == index and found:
                return Span(source, offset + start, offset + end)
        return Span(source, offset, offset + len(text))

    def fault(self, message: str, *notes: str, at: int | None = None) -> MatrixError:
        """An error in this line, or in one of its cells."""
        return MatrixError(message, (self.span(at), ""), notes=notes)

    def blame(self, error: Error, index: int | None, place: str) -> Error:
        """The error, moved to one of these cells."""
        error.message = f"{place}: {error.message}"
        error.labels = [Label(self.span(index), "")]
        return error


def lines_of(source: Source) -> Iterator[Row]:
    start = 0
    for text in source.text.split("\n"):
        yield Row(source, start, text, [])
        start += len(text) + 1
