"""The lexer, and a cursor over its tokens. Every calculus reads its text through this."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

from logic import limits
from logic.errors import LimitError, ParseError, Source, Span
from logic.syntax.words import KEYWORDS, NAME, STATEMENTS

T = TypeVar("T")

# The kind of a keyword or a symbol is its ASCII spelling; these are the other kinds.
WORD, NUMBER, STRING, HOLE, END, INVALID = "name", "number", "string", "hole", "end", "invalid"

_ALIASES = {
    "λ": "\\",
    **dict.fromkeys("⟨\u2329\u3008", "<"),
    **dict.fromkeys("⟩\u232a\u3009", ">"),
    "∧": "&",
    "∨": "|",
    "⊕": "|",
    "∣": "|",
    "⊙": "@",
    "⊢": "|-",
    "≠": "!=",
    "≡": "==",
    "⇒": "->",
    "⊸": "->",
    "=>": "->",
    "→": "->",
    "⟹": "->",
    "−": "-",
    "–": "-",
    "★": "star",
    "⋆": "star",
    "×": "*",
    "∗": "*",
    "·": "*",
    "∙": "•",
    **dict.fromkeys("◇⋄◊♢⬦", "◇"),
    "δ⊤": "scale",
    "δ⊥": "absurd",
    "δ∨": "case",
    "δ⊙": "measure",
    **{
        spelling: name
        for connective, names in (("∧", ("fst", "snd")), ("⊙", ("sup1", "sup2")))
        for name, digits in zip(names, ("1¹₁", "2²₂"), strict=True)
        for digit in digits
        for spelling in (f"δ{connective}{digit}", f"δ{digit}{connective}")
    },
}
_SYMBOLS = {
    **{symbol: symbol for symbol in [*"\\.,:;()<>[]{}+-*/^&|@=!~⊤⊥⊗•√", "->", "|-", "==", "!="]},
    **_ALIASES,
}
_LONG = "|".join(map(re.escape, sorted((s for s in _SYMBOLS if len(s) > 1), key=len, reverse=True)))
_TOKEN = re.compile(
    r"(?:[\s\u200b-\u200f\u2060\ufeff\u00ad]+|#[^\n\r\u2028\u2029]*)*+"
    rf"(?:({_LONG}|[-.,()<>\[\]+*])"
    r"|([0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?(?:(?:fi|f|i)(?!\w))?)"
    rf'|({NAME})|("[^"\n]*")|(\?(?:{NAME})?)|(.)|\Z)',
    re.DOTALL,
)
_WORD_KINDS = {keyword: keyword for keyword in KEYWORDS}


class Tokens:
    """The tokens of a source, and a position among them. The last token is END."""

    def __init__(self, source: Source) -> None:
        if len(source.text) > limits.INPUT_BYTES:
            raise LimitError(
                f"the text is longer than the limit of {limits.INPUT_BYTES:,} characters"
            )
        self.source = source
        self.at = 0
        self.kinds: list[str] = []
        self.starts: list[int] = []
        self.ends: list[int] = []
        kinds, starts, ends = self.kinds, self.starts, self.ends
        for found in _TOKEN.finditer(source.text):
            group = found.lastindex
            if group is None:
                break
            if group == 1 or group == 6:
                kinds.append(_SYMBOLS.get(found[group], INVALID))
            elif group == 3:
                kinds.append(_WORD_KINDS.get(found[3], WORD))
            else:
                kinds.append(NUMBER if group == 2 else STRING if group == 4 else HOLE)
            starts.append(found.start(group))
            ends.append(found.end())
        # Several, so that looking a little ahead is always safe.
        last = ends[-1] if ends else 0
        kinds += [END] * 3
        starts += [last] * 3
        ends += [last] * 3

    @property
    def kind(self) -> str:
        return self.kinds[self.at]

    def text(self, at: int) -> str:
        text = self.source.text[self.starts[at] : self.ends[at]]
        if text.isascii():
            return text
        return "pi" if text == "π" else unicodedata.normalize("NFC", text)

    def span(self, first: int, last: int | None = None) -> Span:
        return Span(self.source, self.starts[first], self.ends[first if last is None else last])

    def span_from(self, first: int) -> Span:
        """From a token to the last one that was consumed."""
        return Span(self.source, self.starts[first], self.ends[self.at - 1])

    def touching(self, at: int) -> bool:
        """Whether a token follows the one before it with no space."""
        return self.starts[at] == self.ends[at - 1]

    def follows_line_break(self, at: int) -> bool:
        return at > 0 and "\n" in self.source.text[self.ends[at - 1] : self.starts[at]]

    def accept(self, kind: str) -> bool:
        if self.kinds[self.at] != kind:
            return False
        self.at += 1
        return True

    def expect(self, kind: str, wanted: str = "") -> None:
        if self.kinds[self.at] != kind:
            raise self.unexpected(wanted or f"`{kind}`")
        self.at += 1

    def close(self, kind: str, opening: int, wanted: str = "") -> None:
        """Consume the bracket that matches the token at `opening`."""
        if self.kinds[self.at] != kind:
            raise self.unexpected(wanted or f"`{kind}`", (self.span(opening), "opened here"))
        self.at += 1

    def name(self, wanted: str = "a name") -> str:
        self.expect(WORD, wanted)
        return self.text(self.at - 1)

    def binders(self, read: Callable[[], T]) -> list[tuple[int, T]]:
        """From a λ to its dot: each binder, after the token at which its abstraction starts."""
        first, self.at = self.at, self.at + 1
        found = [(first, read())]
        while self.kind in (WORD, "("):
            found.append((self.at, read()))
        self.expect(".", "`.` after the bound variables")
        return found

    def unexpected(self, wanted: str, *labels: tuple[Span, str]) -> ParseError:
        kind, text, span = self.kind, self.text(self.at), self.span(self.at)
        if kind == INVALID:
            called = unicodedata.name(text[0], "a control character").lower()
            message = f"the character U+{ord(text[0]):04X} ({called}) has no meaning here"
            return ParseError("a string is not closed" if text == '"' else message, (span, ""))
        if kind in STATEMENTS and self.follows_line_break(self.at):
            # The fault is in the statement that stops short, not in the next one.
            end = self.ends[self.at - 1]
            message = f"expected {wanted}, found the end of the statement"
            return ParseError(message, (Span(self.source, end, end), ""), *labels)
        found = "the end of the input" if kind == END else f"`{text[:40]}`"
        notes = [f"{text} is a reserved word"] if text in KEYWORDS and "name" in wanted else []
        return ParseError(f"expected {wanted}, found {found}", (span, ""), *labels, notes=notes)

    @cached_property
    def closers(self) -> dict[int, int]:
        """For each `(` that is closed, where."""
        pairs, opened = {}, []
        for at, kind in enumerate(self.kinds):
            if kind == "(":
                opened.append(at)
            elif kind == ")" and opened:
                pairs[opened.pop()] = at
        return pairs
