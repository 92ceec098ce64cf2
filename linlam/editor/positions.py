"""Between offsets in a text and the protocol's positions, whose columns count code units."""

from typing import Any, TypeAlias

from logic.errors import Source

# A value of the protocol, as it is written in JSON.
Json: TypeAlias = dict[str, Any]

_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Text(Source):
    """A document under its URI. Every line ending is made `\\n`, which moves no position."""

    def __init__(self, text: str, uri: str, encoding: str = "utf-16") -> None:
        super().__init__(text.replace("\r\n", "\n").replace("\r", "\n"), uri)
        self.encoding = encoding

    def units(self, text: str) -> int:
        if text.isascii():
            return len(text)
        codec, size = _UNITS[self.encoding]
        return len(text.encode(codec, "surrogatepass")) // size

    def position(self, offset: int) -> Json:
        line, column = self.locate(offset)
        return {"line": line - 1, "character": self.units(self.text[offset - column + 1 : offset])}

    def range(self, start: int, end: int) -> Json:
        return {"start": self.position(start), "end": self.position(end)}

    def location(self, start: int, end: int) -> Json:
        return {"uri": self.name, "range": self.range(start, end)}

    def offset(self, position: Json) -> int:
        """A position past the end of its line, or of the text, means that end."""
        if position["line"] >= len(self.line_starts):
            return len(self.text)
        offset, left = self.line_starts[position["line"]], position["character"]
        for character in self.line(position["line"] + 1):
            if (left := left - self.units(character)) < 0:
                break
            offset += 1
        return offset
