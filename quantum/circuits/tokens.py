"""The tokens of OpenQASM, read one at a time."""

from __future__ import annotations

import re

from logic.errors import LimitError, ParseError, Source, Span

NAME, WHOLE, REAL, STRING, END = "name", "whole", "real", "string", "end"
KEYWORDS = {"OPENQASM", "include", "qreg", "creg", "gate", "opaque"}
KEYWORDS |= {"measure", "reset", "barrier", "if", "pi"}

_LONGEST_WHOLE = 4_000
_TOKEN = re.compile(
    r"""(?:[\s\ufeff\u200b]+|//[^\r\n]*)*+
    (?: (?P<name>[A-Za-z_][A-Za-z0-9_]*)
      | (?P<real>(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)
      | (?P<whole>[0-9]+)
      | (?P<string>"[^"\n]*"|'[^'\n]*')
      | (?P<end>\Z)
      | (?P<symbol>->|==|.) )""",
    re.VERBOSE,
)


class Tokens:
    """`kind` is that of the next token: a symbol or a keyword is its own kind."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._found = _TOKEN.finditer(source.text)
        self.kind = self.text = ""
        self.start = self.end = self.last_end = 0
        self.take()

    def take(self) -> str:
        text, self.last_end = self.text, self.end
        if self.kind != END:
            found = next(self._found)
            group = found.lastgroup or END
            self.text = found[group]
            self.kind = self.text if group == "symbol" or self.text in KEYWORDS else group
            self.start, self.end = found.span(group)
        return text

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.take()
        return True

    def expect(self, kind: str, wanted: str = "") -> str:
        if self.kind != kind:
            raise self.unexpected(wanted or f"`{kind}`")
        return self.take()

    def whole(self, wanted: str) -> int:
        if self.kind == WHOLE and len(self.text) > _LONGEST_WHOLE:
            message = f"a whole number has more than the limit of {_LONGEST_WHOLE:,} digits"
            raise LimitError(message, (self.here, ""))
        return int(self.expect(WHOLE, wanted))

    @property
    def here(self) -> Span:
        return Span(self.source, self.start, self.end)

    def since(self, start: int) -> Span:
        return Span(self.source, start, self.last_end)

    def unexpected(self, wanted: str) -> ParseError:
        shown = f"`{self.text[:40]}`" if self.text.isprintable() else ascii(self.text[:40])
        message = (
            f"expected {wanted}, but found {'the end of the file' if self.kind == END else shown}"
        )
        # What is missing at the end of a line is reported there, not on the next line.
        ends_line = self.kind == END or "\n" in self.source.text[self.last_end : self.start]
        if self.last_end and ends_line and self.source.text[self.last_end - 1] not in ";{}":
            return ParseError(message, (Span(self.source, self.last_end, self.last_end), ""))
        return ParseError(message, (self.here, ""))
