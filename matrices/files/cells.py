"""The text of one cell: what kind of thing it is, and its value."""

from __future__ import annotations

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

from logic.errors import Error, ParseError
from logic.scalars import IMAGINARY, Float, Scalar, decimal, parameters
from logic.scalars.functions import FUNCTIONS
from logic.syntax.parser import parse_scalar
from matrices.files.options import flag
from matrices.matrix.entries import MatrixError

_UNSIGNED = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
NUMERAL = re.compile(rf"[-+]?{_UNSIGNED}")
_COMPLEX = re.compile(rf"\(?([-+]?{_UNSIGNED})\+?([-+]{_UNSIGNED})[ij]\)?")
# A range, a date, or two fixed-width numbers that touch: nobody means a subtraction.
_JOINED = re.compile(
    rf"[-+]?{_UNSIGNED}(?: *[-+] *{_UNSIGNED})+|[0-9]+(?:/[0-9]+){{2,}}|0[0-9]/[0-9]+|[0-9]+/0[0-9]"
)
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}(?:[ T][0-9:.+Z-]+)?")
# A formula is no heading, even in another program's spelling, such as `Sqrt[2]` or `ln(2)`.
_CALL = re.compile(
    rf"(?:{'|'.join(FUNCTIONS)}) *\(|(?i:{'|'.join(FUNCTIONS)}|ln|log|tan) *[(\[] *[-0-9]"
)
_MISSING = re.compile(
    r"[-+]?(?:nan|inf|infinity|∞)|n/?a|<na>|null|none|missing|[-?.—]+|#(?:n/a|[a-z/0]+[!?])",
    re.IGNORECASE,
)
_DIGITS = re.compile(r"[0-9](?:[0-9.,]|['’ \u00a0\u202f\u2009](?=[0-9]{3}))*")
_MARKED = re.compile(r"[0-9]+(?:[.,][0-9]+)+")
_TIDY = {
    **dict.fromkeys(map(ord, "−–‐‑‒﹣"), "-"),
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad")),
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},
    **{ord(c): f"({unicodedata.normalize('NFKC', c).replace('⁄', '/')})" for c in "½⅓⅔¼¾⅕⅛⅜⅝⅞"},
    ord("⁄"): "/",
}
_RESPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<![\w.)])\.(?=[0-9])", "0."),
        (r"(?<=[0-9])\.(?![0-9.*])", ""),
        (r"(?<=[0-9])[dD](?=[-+]?[0-9])", "e"),
        (r"(?<=[0-9])(?:im|[jJI])\b", "i"),
        (r"\b[jJI]\b", "i"),
        (r"(?<=\)) ?i\b", "*i"),
        (r"\*\*", "^"),
        (r"^([-+]?[0-9.]+)\s?%$", r"\1/100"),
    )
]


class Kind(Enum):
    EMPTY = auto()
    NUMBER = auto()
    WORD = auto()  # fit to be a heading or a label
    LETTER = auto()  # i, j, e or pi: a number among numbers, a word among words
    MISSING = auto()
    OTHER = auto()


def tidy(text: str) -> str:
    """Typographic signs, wide digits and invisible marks made plain."""
    return text if text.isascii() else text.translate(_TIDY)


@lru_cache(maxsize=4096)
def kind_of(text: str) -> Kind:
    """What a cell is, whichever the decimal mark turns out to be."""
    if not text:
        return Kind.EMPTY
    if NUMERAL.fullmatch(text):
        return Kind.NUMBER
    if text in ("i", "j", "I", "J", "e", "pi", "π"):
        return Kind.LETTER
    if _MISSING.fullmatch(text):
        return Kind.MISSING
    if _DATE.fullmatch(text):
        return Kind.WORD
    if any(
        _is_number(_with_point(text, mark)) for mark in ".,"[: 1 + ("," in text or "." in text)]
    ):
        return Kind.NUMBER
    wordy = text[0] not in "0123456789-+.√" and any(c.isalpha() for c in text)
    return Kind.WORD if wordy and not _CALL.match(text) else Kind.OTHER


def _is_number(text: str) -> bool:
    try:
        return not parameters(_expression(text))
    except ParseError:
        return False
    except Error:
        return True


def numeral(text: str, *, floats: bool) -> Scalar:
    """The value of text that `NUMERAL` matches."""
    text = text.lower().replace("d", "e")
    return Float(float(text)) if floats else decimal(text)


def cell_value(text: str, mark: str, *, floats: bool, symbolic: bool) -> Scalar:
    """The scalar in a cell of a file whose decimal mark is `mark`."""
    if mark == "." and NUMERAL.fullmatch(text):
        return numeral(text, floats=floats)
    plain = _with_point(text, mark)
    if NUMERAL.fullmatch(plain):
        return numeral(plain, floats=floats)
    if found := _COMPLEX.fullmatch(plain):
        real, imag = (numeral(part, floats=floats) for part in found.groups())
        return real + imag * IMAGINARY
    if kind_of(text) in (Kind.EMPTY, Kind.MISSING) or _JOINED.fullmatch(plain):
        raise MatrixError(why_not_a_number(text))
    if re.fullmatch(rf"\( *{_UNSIGNED} *\)", plain):
        raise MatrixError(
            f"`{text[:40]}` is ambiguous: in accounts, brackets make a number negative",
            notes=["write it without the brackets, with a minus if it is negative"],
        )
    if re.search(rf"/ *{_UNSIGNED}[ijIJ]\b", plain):
        raise MatrixError(
            f"`{text[:40]}` is ambiguous: i may be above the bar or below it",
            notes=["write 1/2*i or 1/(2i)"],
        )
    try:
        value = _expression(plain)
    except ParseError:
        raise MatrixError(why_not_a_number(text)) from None
    if parameters(value) and not symbolic:
        hint = f"names are read as parameters with {flag('symbolic')}"
        raise MatrixError(why_not_a_number(text), notes=[hint])
    return value


def why_not_a_number(text: str) -> str:
    if not text:
        return "the cell is empty"
    if text.lower().lstrip("+-") == "nan":
        return f"`{text}` is NaN, but an entry must be a finite number"
    return f"`{text[:40]}` is not a{' finite' * ('inf' in text.lower())} number"


def marked_numerals(text: str) -> list[str]:
    """The runs of digits in the text that have a point or a comma among them."""
    return _MARKED.findall(text)


def fits(digits: str, mark: str) -> bool:
    """Whether digits, points and commas are a number if `mark` is the decimal mark."""
    return _pattern(mark).fullmatch(digits) is not None


@lru_cache
def _pattern(mark: str) -> re.Pattern[str]:
    grouping = ("," if mark == "." else ". ") + "'’\u00a0\u202f\u2009"
    return re.compile(
        rf"(?:[1-9][0-9]{{0,2}}(?:[{grouping}][0-9]{{3}})+|[0-9]+)(?:[{mark}][0-9]+)?"
    )


def _with_point(text: str, mark: str) -> str:
    """The text with decimal points and no grouping of thousands."""

    def respell(found: re.Match[str]) -> str:
        digits = found[0]
        if not fits(digits, mark):
            # What is left has to be refused, even if it would do with the other mark.
            return digits if mark == "." else digits.replace(".", "?")
        return re.sub(f"[^0-9{mark}]", "", digits).replace(mark, ".")

    return _DIGITS.sub(respell, text)


def _expression(text: str) -> Scalar:
    if "#" in text:
        raise ParseError("a cell has no comment in it")
    for pattern, replacement in _RESPELLINGS:
        text = pattern.sub(replacement, text)
    return parse_scalar(text)
