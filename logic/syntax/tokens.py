"""The lexer, and a cursor over its tokens. Every calculus reads its text through this."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from copy import copy
from typing import Any, Final, TypeVar

from logic import limits
from logic.errors import LimitError, ParseError, Source, Span
from logic.support.cautions import Caution, warn
from logic.support.compiling import mypyc_attr, take_signals
from logic.support.names import FORMS, KEYWORDS, NAME, STATEMENTS, as_read

T = TypeVar("T")

# The kind of a keyword or a symbol is its ASCII spelling; these are the other kinds.
WORD: Final = "name"
NUMBER: Final = "number"
STRING: Final = "string"
HOLE: Final = "hole"
END: Final = "end"
INVALID: Final = "invalid"
# The kind that `Tokens.loops` gives the name `for`, where it starts a loop.
FOR: Final = "for"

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
    **dict.fromkeys("◦○", "∘"),
    **dict.fromkeys("◇⋄◊♢⬦", "◇"),
    **dict.fromkeys("✚➕", "+"),
}
# Each δ of the paper: its connective, as a symbol or in LaTeX, and its number if it has one.
_ELIMINATIONS = {
    "sup1": (r"⊙|\\odot", "1¹₁"),
    "sup2": (r"⊙|\\odot", "2²₂"),
    "fst": (r"∧|\\wedge|\\land", "1¹₁"),
    "snd": (r"∧|\\wedge|\\land", "2²₂"),
    "measure": (r"⊙|\\odot", ""),
    "case": (r"∨|\\vee|\\lor", ""),
    "scale": (r"⊤|\\top", ""),
    "absurd": (r"⊥|\\perp|\\bot", ""),
}


def _spellings(connective: str, digits: str) -> str:
    """`δ∧1`, `δ1∧`, and as they are pasted: `δ_∧^1`, `δ_{\\wedge}^{1}`, or `δ1 ∧` from a PDF."""
    symbol, below = connective[0], rf"_?(?:{connective}|\{{(?:{connective})\}})"
    # `δ_` and `δ1` are names too, so the longer spellings count only before their bracket.
    if not digits:
        return rf"δ(?:{symbol}|{below}(?=\s*\())"
    above = rf"[_^]?(?:[{digits}]|\{{[{digits}]\}})"
    pasted = rf"(?:{below}{above}|{above}{below})(?=\s*\()|[{digits}]\s{symbol}(?=\()"
    return rf"δ(?:{symbol}[{digits}]|[{digits}]{symbol}|{pasted})"


_DELTAS = {kind: _spellings(*parts) for kind, parts in _ELIMINATIONS.items()}
DELTA = f"(?=δ)(?:{'|'.join(_DELTAS.values())})"
_SYMBOLS: Final[dict[str, str]] = {
    **{
        symbol: symbol
        for symbol in [*"\\.,:;()<>[]{}+-*/^&|@=!~≈≉⊤⊥⊗•√∀∘†", "/\\", "->", "|-", "==", "!="]
    },
    **_ALIASES,
}
_WORD_KINDS: Final[dict[str, str]] = {keyword: keyword for keyword in KEYWORDS}
# All but the symbols. The first group is passed over, and each other is named after its kind.
_TOKEN: Final = re.compile(
    r"([\s\u200b-\u200f\u2060\ufeff\u00ad]+|#[^\n\r\u2028\u2029]*)"
    rf"|(?P<{NUMBER}>[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?(?:(?:fi|f|i)(?!\w))?)"
    rf'|(?P<delta>{DELTA})|(?P<{WORD}>{NAME})|(?P<{STRING}>"[^"\n]*")'
    rf"|(?P<{HOLE}>\?(?:{NAME})?)|(?P<{INVALID}>.)"
)
KET = re.compile(r"[|∣]([-+01−]+)[>⟩\u232a\u3009]")
_CLOSERS = {"(": ")", "[": "]", "<": ">", "{": "}", "let": "in"}
_span: Final = tuple.__new__  # twice as quick as the constructor, and there is a span for each node
_BINDERS_AHEAD = 100
_CONTINUATIONS = {WORD, NUMBER, *"([{<\\+-⊗", *(FORMS - {"in"})}


def _scan(text: str) -> tuple[list[str], list[int], list[int]]:
    """The kind, start and end of each token. Only the less common ones need the pattern."""
    kinds: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    at, size = 0, len(text)
    while at < size:
        start, code = at, ord(text[at])
        at += 1
        if code == 32 or code == 10:
            continue
        kind: str | None = None
        if 97 <= code | 32 <= 122:  # an ASCII letter; then also digits and _, but no prime
            while at < size:
                code = ord(text[at])
                if not (97 <= code | 32 <= 122 or 48 <= code <= 57 or code == 95):
                    break
                at += 1
            if code < 128 and code != 39:
                kind = _WORD_KINDS.get(text[start:at], WORD)
        elif (kind := _SYMBOLS.get(text[start : at + 1])) is None:
            kind = _SYMBOLS.get(text[start])
        elif at < size:
            at += 1
        if kind is None:
            found = _TOKEN.match(text, start)
            assert found
            at, kind = found.end(), found.lastgroup
            if kind is None:
                continue
            if kind == "delta":
                kind = _elimination(text, start)
            elif kind == WORD:
                kind = _WORD_KINDS.get(found[0], WORD)
        if not len(kinds) & 0xFFFF:
            take_signals()
        kinds.append(kind)
        starts.append(start)
        ends.append(at)
    return kinds, starts, ends


def _elimination(text: str, at: int) -> str:
    return next(kind for kind, delta in _DELTAS.items() if re.compile(delta).match(text, at))


@mypyc_attr(serializable=True)
class Tokens:
    """The tokens of a source, and a position among them. The last token is END."""

    def __init__(self, source: Source) -> None:
        if len(source.text) > limits.INPUT_BYTES:
            raise LimitError(
                f"the text is longer than the limit of {limits.INPUT_BYTES:,} characters"
            )
        self.source = source
        self._text = source.text
        kinds, starts, ends = _scan(source.text)
        self._hold(kinds, starts, ends)

    def _hold(self, kinds: list[str], starts: list[int], ends: list[int]) -> None:
        # Several ends, so that looking a little ahead is always safe.
        last = [ends[-1] if ends else 0] * 3
        self.kinds, self.starts, self.ends = kinds + [END] * 3, starts + last, ends + last
        self.at = 0
        self._closers: dict[int, int] | None = None
        self._loops: dict[int, int] | None = None

    def part(self, first: int, stop: int) -> Tokens:
        """Some of the tokens, still in their place in the source."""
        some = copy(self)
        some._hold(self.kinds[first:stop], self.starts[first:stop], self.ends[first:stop])
        return some

    @property
    def kind(self) -> str:
        return self.kinds[self.at]

    def text(self, at: int) -> str:
        text = self._text[self.starts[at] : self.ends[at]]
        return text if text.isascii() else as_read(text)

    def starts_with(self, letter: str) -> bool:
        return self._text[self.starts[self.at]] == letter

    def span(self, first: int, last: int | None = None) -> Span:
        # Untyped, so that compiled code shares the offsets and makes no new numbers of them.
        starts: list[Any] = self.starts
        ends: list[Any] = self.ends
        return _span(Span, (self.source, starts[first], ends[first if last is None else last]))

    def span_from(self, first: int) -> Span:
        """From a token to the last one that was consumed."""
        return self.span(first, self.at - 1)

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

    def names_before_dot(self, at: int) -> int:
        """How many names there are from a token on, if a dot follows them; otherwise 0."""
        end = at
        while self.kinds[end] == WORD:
            end += 1
        return end - at if self.kinds[end] == "." else 0

    def binders(self, read: Callable[[], T], *, free_names: bool = False) -> list[tuple[int, T]]:
        """From a λ to its body: each binder, after the token at which its abstraction starts.

        As in the papers, a λ with one binder needs no dot. Where there may be `free_names`, a
        forgotten dot would go unnoticed, so there such a body must be in brackets.
        """
        first, self.at = self.at, self.at + 1
        found = [(first, read())]
        if free_names:
            ahead = self.kinds[self.at : self.at + _BINDERS_AHEAD : 2]
            dot_forgotten = next((kind for kind in ahead if kind != "\\"), END) != "("
        else:
            dot_forgotten = self.kind == WORD and self.text(first) == "\\"
        if dot_forgotten or self._binders_follow():
            while self.kind in (WORD, "("):
                found.append((self.at, read()))
            self.expect(".", "`.` after the bound variables")
        elif self.kind == "(" and self.kinds[self.closers.get(self.at, -2) + 1] in _CONTINUATIONS:
            caution = Caution(
                "this function reaches past its brackets, as far right as it can",
                (self.span(first, self.closers[self.at]), ""),
                notes=["to end it there, write (λx (t)) u; to let it go on, write λx. (t) u"],
            )
            warn(caution)
        return found

    def _binders_follow(self) -> bool:
        """Whether only binders stand before the next dot, or else no body starts here."""
        kinds, at = self.kinds, self.at
        while kinds[at] == WORD or (kinds[at] == "(" and kinds[at + 1] == WORD):
            if kinds[at] == "(":
                if kinds[at + 2] not in (":", ")") or at not in self.closers:
                    return False
                at = self.closers[at]
            at += 1
        if at == self.at:
            return kinds[at] in (".", ",", "->", "=", END) or kinds[at] in STATEMENTS
        return kinds[at] == "." and kinds[at + 1] != "*"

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
        if kind == FOR or (self.at > 1 and self.text(self.at - 2) == "for"):
            notes = ["`for` follows an item of a list, as in circuit(on(H, k) for k in 0..3)"]
        return ParseError(f"expected {wanted}, found {found}", (span, ""), *labels, notes=notes)

    @property
    def closers(self) -> dict[int, int]:
        """For each `(` that is closed, where."""
        if self._closers is None:
            self._closers, opened = {}, []
            for at, kind in enumerate(self.kinds):
                if kind == "(":
                    opened.append(at)
                elif kind == ")" and opened:
                    self._closers[opened.pop()] = at
        return self._closers

    @property
    def loops(self) -> dict[int, int]:
        """For each item of a list that `for k in` follows, from its first token to that `for`."""
        if self._loops is None:
            self._loops = self._find_loops()
        return self._loops

    def _find_loops(self) -> dict[int, int]:
        """`for` is not reserved: in `let x = f for k in t` it is a name, and `in` is the let's."""
        found: dict[int, int] = {}
        kinds, starts, text = self.kinds, self.starts, self.source.text
        if text.find("for", starts[0], self.ends[-1]) < 0 or "in" not in kinds:
            return found
        opened: list[tuple[str, int]] = []  # what closes each bracket, and where its item starts
        ket_end = 0
        for at, kind in enumerate(kinds):
            if kind in ("|", "|-") and (ket := KET.match(text, starts[at])):
                ket_end = ket.end()
            elif kind in _CLOSERS:
                opened.append((_CLOSERS[kind], at + 1))
            elif kind in STATEMENTS:
                opened.clear()
            elif not opened or starts[at] < ket_end:
                continue
            elif kind == opened[-1][0]:
                opened.pop()
            elif kind == ",":
                opened[-1] = opened[-1][0], at + 1
            elif kinds[at + 1 : at + 3] == [WORD, "in"] and opened[-1][0] != "in":  # noqa: SIM102
                if self.text(at) == "for":
                    kinds[at] = FOR
                    found.setdefault(opened[-1][1], at)
        return found
