"""The tokens of OpenQASM, read one at a time."""

from __future__ import annotations

import re

from logic.errors import LimitError, ParseError, Source, Span

NAME, WHOLE, REAL, STRING, PHYSICAL, END = "name", "whole", "real", "string", "physical", "end"
TYPES = frozenset({"qubit", "bit", "int", "uint", "bool", "float", "angle"})
_SHARED = {"OPENQASM", "include", "qreg", "creg", "gate", "measure", "reset", "barrier", "if", "pi"}
_KEYWORDS = {
    2: _SHARED | {"opaque"},
    3: {
        *(_SHARED | TYPES),
        *("const", "input", "let", "def", "return", "else", "for", "in", "switch", "case"),
        *("default", "box", "delay", "ctrl", "negctrl", "inv", "pow", "true", "false"),
    },
}
_UNSUPPORTED = {
    *("while", "break", "continue", "end", "extern", "output", "array", "complex", "void"),
    *("readonly", "mutable", "duration", "durationof", "stretch", "cal", "defcal"),
    *("defcalgrammar", "pragma", "#pragma", "#dim", "im"),
}

_LONGEST_WHOLE, _LONGEST_IN_OTHER_BASES = 4_000, 3_000
_SPACE, _COMMENT = r"[\s\ufeff\u200b]+|//[^\r\n]*", r"/\*(?s:.*?)\*/"
_STRING = r""""[^"\n]*"|'[^'\n]*'"""


def _pattern(space: str, name: str, digits: str, whole: str, symbols: str) -> re.Pattern[str]:
    power = f"[eE][-+]?{digits}"
    real = rf"(?:{digits}\.(?:{digits})?|\.{digits})(?:{power})?|{digits}{power}"
    return re.compile(
        rf"(?:{space})*+(?:(?P<name>{name})|(?P<real>{real})|(?P<whole>{whole}{digits})"
        rf"|(?P<string>{_STRING})|(?P<end>\Z)|{symbols})"
    )


_TOKEN = {
    2: _pattern(_SPACE, "[A-Za-z_][A-Za-z0-9_]*", "[0-9]++", "", "(?P<symbol>->|==|.)"),
    3: _pattern(
        f"{_SPACE}|{_COMMENT}",
        r"[^\W\d]\w*",
        "[0-9]++(?:_[0-9]++)*+",
        "0[xX](?:_?[0-9a-fA-F])++|0o(?:_?[0-7])++|0[bB](?:_?[01])++|",
        r"(?P<physical>\$[0-9]+)"
        r"|(?P<symbol>/\*|#\w+|->|\+\+|&&|\|\||(?:\*\*|<<|>>|[-+*/%&|^<>=!])=?|.)",
    ),
}
_HEADER = re.compile(rf"(?:{_SPACE}|{_COMMENT})*+OPENQASM(?:{_SPACE}|{_COMMENT})*+(\d)")
_ONLY_IN_3 = re.compile(
    r"""stdgates\.inc["']|/\*|\$\d|[α-ω]|(?:ctrl|inv|\))\s*+@|=\s*+measure|(?:^|[;}])\s*+"""
    r"(qubit|bit|const|def|for|input|output|u?int|float|array|extern|defcal\w*)\b"
)


def is_reserved(word: str) -> bool:
    """In version 3."""
    return word in _KEYWORDS[3] or word in _UNSUPPORTED


def version_of(text: str) -> int:
    """A program that does not say is in version 2, unless it uses what only version 3 has."""
    if header := _HEADER.match(text):
        return 3 if header[1] == "3" else 2
    code = re.sub(r"[\ufeff\u200b]|//[^\r\n]*", " ", text)
    # In version 2, a gate may have any of these words as its name.
    own = set(re.findall(r"\b(?:gate|opaque)\s+(\w+)", code))
    return 3 if any(found[1] not in own for found in _ONLY_IN_3.finditer(code)) else 2


class Tokens:
    """`kind` is that of the next token: a symbol or a keyword is its own kind."""

    def __init__(self, source: Source, version: int) -> None:
        self.source, self.version, self._keywords = source, version, _KEYWORDS[version]
        self._found = _TOKEN[version].finditer(source.text)
        self.kind = self.text = ""
        self.start = self.end = self.last_end = 0
        self.take()

    def take(self) -> str:
        text, self.last_end = self.text, self.end
        if self.kind != END:
            found = next(self._found)
            group = found.lastgroup or END
            self.text = found[group]
            self.kind = self.text if group == "symbol" or self.text in self._keywords else group
            self.start, self.end = found.span(group)
            if self.version == 3 and self.text in _UNSUPPORTED:
                self.kind = "unsupported"
        return text

    def resume(self, place: int) -> None:
        """Goes on after a token that ends at this later place."""
        self._found, self.end = _TOKEN[self.version].finditer(self.source.text, place), place
        self.take()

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
        if self.kind == WHOLE and len(self.text) < 3:
            return int(self.take())
        is_decimal = not self.text[1:2].isalpha()
        longest = _LONGEST_WHOLE if is_decimal else _LONGEST_IN_OTHER_BASES
        if self.kind == WHOLE and len(self.text) > longest:
            message = f"a whole number has more than the limit of {longest:,} digits"
            raise LimitError(message, (self.here, ""))
        return int(self.expect(WHOLE, wanted), 10 if is_decimal else 0)

    @property
    def here(self) -> Span:
        return Span(self.source, self.start, self.end)

    def since(self, start: int) -> Span:
        return Span(self.source, start, self.last_end)

    def unexpected(self, wanted: str) -> ParseError:
        if self.kind == "unsupported":
            return ParseError(f"`{self.text}` is not supported", (self.here, ""))
        if self.kind == "/*":
            return ParseError("this comment is not closed", (self.here, ""))
        if self.kind == "@" and self.version == 3 and wanted == "a statement":
            return ParseError("an annotation is not supported", (self.here, ""))
        shown = f"`{self.text[:40]}`" if self.text.isprintable() else ascii(self.text[:40])
        message = (
            f"expected {wanted}, but found {'the end of the file' if self.kind == END else shown}"
        )
        # What is missing at the end of a line is reported there, not on the next line.
        ends_line = self.kind == END or "\n" in self.source.text[self.last_end : self.start]
        if self.last_end and ends_line and self.source.text[self.last_end - 1] not in ";{}":
            return ParseError(message, (Span(self.source, self.last_end, self.last_end), ""))
        return ParseError(message, (self.here, ""))
