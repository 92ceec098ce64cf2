"""What an output stream can show, and text made to suit it."""

from __future__ import annotations

import os
import re
from typing import TextIO
from unicodedata import normalize

from logic.errors import Error
from logic.support.cautions import Caution
from logic.support.names import NAME
from logic.syntax.notation import ASCII, UNICODE

# Highlighting takes about a second for this much text; anything longer stays plain.
LONGEST_HIGHLIGHTED = 200_000
_PIPED_COLUMNS = 100

_CODES = {
    "bold": "1",
    "faint": "2",
    "error": "1;31",
    "margin": "1;34",
    "redex": "1;33",
    "warning": "1;33",
}
_ASCII = {
    **dict(zip("⊤⊥⊙∧∨⊕⇒⊸→⊢", ["Top", "Bot", *"@&||", "->", "->", "->", "|-"], strict=True)),
    **dict(zip("λ⟨⟩•×·−│─├└█", "\\<>***-|-+`#", strict=True)),
    **{sign: ASCII.forms[form] for form, sign in UNICODE.forms.items() if "δ" in sign},
    ".⋆": ".*",
    ".★": ".*",
    "⋆": "star",
    "★": "star",
    "⊗": "(x)",
    "◇": "<>",
    "≠": "!=",
    "≡": "==",
    "≈": "~",
    "≤": "<=",
    "≥": ">=",
    "…": "...",
    "√": "sqrt",
    "π": "pi",
}
# A name is taken whole and kept: spelling a part of it could make it another name.
_SYMBOL_OR_NAME = "|".join(
    [*sorted(map(re.escape, _ASCII.keys() - {"π"}), key=len, reverse=True), NAME]
)


class Screen:
    """A stream as a reader sees it; without one, plain Unicode text such as a file holds."""

    def __init__(self, stream: TextIO | None = None) -> None:
        self.encoding = getattr(stream, "encoding", None) or "utf-8"
        self.is_terminal = stream is not None and stream.isatty()
        dumb = os.environ.get("TERM") == "dumb"
        self.colour = self.is_terminal and not dumb and not os.environ.get("NO_COLOR")
        self.unicode = "⊤⊙λ".encode(self.encoding, "ignore").decode(self.encoding) == "⊤⊙λ"
        self.columns = _PIPED_COLUMNS
        if stream is not None and self.is_terminal:
            try:
                self.columns = os.get_terminal_size(stream.fileno()).columns or _PIPED_COLUMNS
            except (OSError, ValueError):
                self.columns = _PIPED_COLUMNS

    def legible(self, text: str) -> str:
        """The paper's symbols in their ASCII spelling, if the stream cannot carry them."""
        if self.unicode or text.isascii():
            return text
        text = re.sub(r"√(\w+)", r"sqrt(\1)", text)
        text = re.sub(r"\b𝒬([₀-₉]+)\b", lambda size: f"Q {normalize('NFKC', size[1])}", text)
        text = re.sub(_SYMBOL_OR_NAME, lambda found: _ASCII.get(found[0], found[0]), text)
        return text.encode(self.encoding, "backslashreplace").decode(self.encoding)

    def paint(self, text: str, style: str) -> str:
        return f"\x1b[{_CODES[style]}m{text}\x1b[0m" if self.colour and text else text

    def code(self, text: str) -> str:
        """`.lin` text, highlighted if the stream shows colour."""
        if not self.colour or len(text) > LONGEST_HIGHLIGHTED:
            return text
        from pygments.console import colorize

        from linlam.highlight import COLOURS, LinLexer

        pieces = []
        for _, token, piece in LinLexer().get_tokens_unprocessed(text):
            colour = COLOURS.get(token) or COLOURS.get(token.parent or token)
            pieces.append(colorize(colour, piece) if colour else piece)
        return "".join(pieces)

    def diagnostic(self, error: Error) -> str:
        text = self.legible(error.rendered(self.legible))
        kind = "warning" if isinstance(error, Caution) else "error"
        if not self.colour:
            return f"{kind}: {text}"
        first, *others = text.split("\n")
        lines = [self.paint(kind, kind) + self.paint(f": {first}", "bold")]
        return "\n".join(lines + [self._excerpt_line(line) for line in others])

    def _excerpt_line(self, line: str) -> str:
        found = re.match(r"( *(\d*) *(?:\||-->|=))(.*)", line)
        if found is None:
            return line
        margin, number, rest = found.groups()
        if number:
            rest = self.code(rest)
        elif margin.endswith("|"):
            rest = self.paint(rest, "error" if rest.lstrip().startswith("^") else "margin")
        return self.paint(margin, "margin") + rest
