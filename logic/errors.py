"""Errors as data, and their one renderer."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Self

from logic.spans import BuiltIn as BuiltIn
from logic.spans import Source as Source
from logic.spans import Span as Span

_EXCERPT_WIDTH = 100
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
# C0 and C1 without the tab and the line feed, and the marks that reorder or break a line.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


class Label(NamedTuple):
    span: Span
    text: str


class Error(Exception):
    """Bad input. The first label is the place of the fault; the others explain it."""

    in_library = False  # whether the fault was met inside a library proof

    def __init__(
        self,
        message: str,
        *labels: tuple[Span | None, str],
        notes: Iterable[str] = (),
    ) -> None:
        super().__init__(message)
        self.message = message
        placed = [Label(span, text) for span, text in labels if span is not None]
        self.labels = [label for label in placed if not isinstance(label.span.source, BuiltIn)]
        self.in_library = len(self.labels) < len(placed)
        self.notes = list(notes)

    def at(self, span: Span | None) -> Self:
        """Give the error a place, unless it has one."""
        if span is not None and not self.labels:
            self.labels.append(Label(span, ""))
        return self

    def __str__(self) -> str:
        return self.rendered()

    def rendered(self, spell: Callable[[str], str] = str) -> str:
        """`spell` rewrites the quoted source, and the underlines still fit."""
        lines = [self.message]
        margin = " " * max([2, *(len(str(label.span.line)) for label in self.labels)])
        for source in dict.fromkeys(label.span.source for label in self.labels):
            lines += self._excerpt(source, margin, spell)
        lines += [f"{margin} = {note}" for note in self.notes]
        return printable("\n".join(lines))

    def _excerpt(self, source: Source, margin: str, spell: Callable[[str], str]) -> list[str]:
        labels = [label for label in self.labels if label.span.source is source]
        first = labels[0].span
        lines = [f"{margin}--> {source.name}:{first.line}:{first.column}", f"{margin} |"]
        shown = None
        for label in sorted(labels, key=lambda label: label.span.start):
            text, indent, width = _window(label.span, spell)
            if (label.span.line, text) != shown:
                lines.append(f"{label.span.line:>{len(margin)}} | {text}".rstrip())
                shown = (label.span.line, text)
            mark = "^" if label is self.labels[0] else "-"
            lines.append(f"{margin} | {' ' * indent}{mark * width} {label.text}".rstrip())
        return lines

    def as_json(self) -> dict[str, Any]:
        places = [
            {"file": span.source.name, "line": span.line, "column": span.column, "text": text}
            for span, text in self.labels
        ]
        first = places[0] if places else {}
        return {
            "class": type(self).__name__,
            "message": self.message,
            **{key: first.get(key) for key in ("file", "line", "column")},
            "labels": places,
            "notes": self.notes,
        }


class ParseError(Error):
    """The text is not in the language."""


class TypingError(Error):
    """The term does not prove the proposition, however its hypotheses are used."""


class LinearityError(Error):
    """The term drops or copies a hypothesis."""


class LimitError(Error):
    """The input is past one of the stated limits."""


class ScalarError(Error):
    """A scalar has no value: a division by zero, an overflow, a NaN."""


def _window(span: Span, spell: Callable[[str], str]) -> tuple[str, int, int]:
    """The part of a span's line that is shown, and the indent and width of its underline."""
    line, start = span.source.line(span.line), span.column - 1
    left = 0 if start < _EXCERPT_WIDTH - 10 else start - _EXCERPT_WIDTH // 2
    right = left + _EXCERPT_WIDTH
    before, marked, text = (
        spell(_visible(line[left:end]))
        for end in (start, min(right, start + span.end - span.start), right)
    )
    dots = "..." * bool(left)
    text = dots + text + "..." * (len(line) > right)
    return text, cells(dots + before), max(1, cells(marked) - cells(before))


def printable(text: str) -> str:
    """The text with escapes in place of the characters that would steer a terminal."""
    return _CONTROL.sub(lambda control: ascii(control[0])[1:-1], text)


def _visible(text: str) -> str:
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)


def cells(text: str) -> int:
    """How many columns the text takes on a terminal."""
    if text.isascii():
        return len(text)
    width = len(text)
    for c in set(_NOT_ASCII.findall(text)):
        if unicodedata.combining(c):
            width -= text.count(c)
        elif unicodedata.east_asian_width(c) in "WF":
            width += text.count(c)
    return width
