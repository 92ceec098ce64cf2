"""The text of one cell: what kind of thing it is, and its value."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from enum import Enum, auto
from functools import lru_cache

from logic.errors import Error, Source
from logic.scalars import IMAGINARY, Scalar, parameters
from logic.scalars.functions import FUNCTIONS
from matrices.files.formulas import (
    CONSTANTS,
    NOT_FINITE,
    NUMERAL,
    ROUNDED,
    TRUTHS,
    UNARY,
    UNSIGNED,
    WOLFRAM,
    Formulas,
    numeral,
    why_not_a_number,
)
from matrices.files.options import SYMBOLIC, Options
from matrices.matrix.entries import MatrixError

_COMPLEX = re.compile(rf"\(?([-+]?{UNSIGNED})\+?([-+]{UNSIGNED})[ij]\)?")
# Fortran writes a complex number as a pair, and drops the E of an exponent that has three digits.
_FORTRAN = r"[-+]?[0-9]*\.[0-9]*(?:[eEdD]?[-+][0-9]+)?"
_PAIR = re.compile(rf"(?!\(\S+, \S+\))\( *({_FORTRAN}) *, *({_FORTRAN}) *\)")
_LONG_EXPONENT = re.compile(
    r"(?<![^(, ])([-+]?[0-9]?\.[0-9]{2,})([-+][1-9][0-9]{2})(?= *,|\Z| *\)\Z)"
)
_PERCENT = re.compile(r"([-+]?[0-9.]+)\s?%")
_TWO_ARGUMENTS = re.compile(r"(?i)(?:fraction|rational|complex|pow|power)[(\[]")
# A range, a date, two fixed-width numbers that touch, or Fortran's count of repeats: no formula.
_JOINED = re.compile(
    rf"[-+]?{UNSIGNED}(?: *[-+] *{UNSIGNED})+|[0-9]+(?:/[0-9]+){{2,}}|0[0-9]/[0-9]+|[0-9]+/0[0-9]"
    r"|[0-9]+\*-?[0-9]+\.[0-9]{6,}"
)
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}(?:[ T][0-9:.+Z-]+)?")
# A formula is no heading, even one that cannot be read.
_CALL = re.compile(
    rf"(?:{'|'.join(FUNCTIONS)}) *\(|(?i:{'|'.join([*UNARY, *ROUNDED])}) *[(\[] *[-0-9]"
)
_MISSING = re.compile(rf"[-+]?(?:{NOT_FINITE})|[-?.—…⋮⋱⋯*]+|(?i:n/a|<na>|#(?:n/a|[a-z/0]+[!?]))")
_DIGITS = re.compile(r"[0-9](?:[0-9.,]|['’ \u00a0\u202f\u2009](?=[0-9]{3}))*")
_MARKED = re.compile(r"[0-9]+(?:[.,][0-9]+)+")
_TIDY = {
    **dict.fromkeys(map(ord, "−–‐‑‒﹣"), "-"),
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad")),
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},
    **{ord(c): f"({unicodedata.normalize('NFKC', c).replace('⁄', '/')})" for c in "½⅓⅔¼¾⅕⅛⅜⅝⅞"},
    ord("⁄"): "/",
}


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
    if _DATE.fullmatch(text) or text in TRUTHS:
        return Kind.WORD
    marks = ".,"[: 1 + ("," in text or "." in text)]
    if _PAIR.fullmatch(text) or any(_is_number(with_point(text, mark)) for mark in marks):
        return Kind.NUMBER
    wordy = text[0] not in "0123456789-+.√" and any(c.isalpha() for c in text)
    return Kind.WORD if wordy and not _CALL.match(text) else Kind.OTHER


def _is_number(text: str) -> bool:
    try:
        known = WOLFRAM if "[" in text else CONSTANTS
        return text != "im" and not parameters(_formula(text, known, floats=True))
    except MatrixError:
        return False
    except Error:
        return True


def may_be_entry(text: str) -> bool:
    """Whether a heading or label looks like mathematics, as `x1`, `theta` and `f(3)` do."""
    return bool(text) and all(
        word in WOLFRAM or greek(word) for word in re.findall(r"[^\W\d_]{2,}+(?![(\[.{])", text)
    )


def greek(name: str) -> str:
    """The small Greek letter with this name, or nothing."""
    try:
        return unicodedata.lookup(f"greek small letter {name.replace('ambda', 'amda')}")
    except KeyError:
        return ""


def cell_value(text: str, mark: str, options: Options, *, wolfram: bool = False) -> Scalar:
    """The scalar in a cell of a file whose decimal mark is `mark`."""
    floats = options.floats
    if mark == "." and NUMERAL.fullmatch(text):
        return numeral(text, floats=floats)
    plain = _LONG_EXPONENT.sub(r"\1e\2", with_point(text, mark))
    if NUMERAL.fullmatch(plain):
        return numeral(plain, floats=floats)
    found = _COMPLEX.fullmatch(plain) or _PAIR.fullmatch(plain)
    if found and all(map(NUMERAL.fullmatch, found.groups())):
        real, imag = (numeral(part, floats=floats) for part in found.groups())
        return real + imag * IMAGINARY
    if kind_of(text) in (Kind.EMPTY, Kind.MISSING) or _JOINED.fullmatch(plain):
        raise MatrixError(why_not_a_number(text))
    if re.fullmatch(rf"\( *{UNSIGNED} *\)", plain):
        raise MatrixError(
            f"`{text[:40]}` is ambiguous: in accounts, brackets make a number negative",
            notes=["write it without the brackets, with a minus if it is negative"],
        )
    if "[" in plain and not wolfram:
        raise MatrixError(why_not_a_number(text))
    try:
        value = _formula(plain, WOLFRAM if wolfram else CONSTANTS, floats=floats)
    except MatrixError as error:
        reason = error.message if error.notes else why_not_a_number(text)
        raise MatrixError(reason, notes=error.notes) from None
    if parameters(value) and not options.symbolic:
        raise MatrixError(why_not_a_number(text), notes=[SYMBOLIC])
    return value


def marked_numerals(text: str) -> list[str]:
    """The runs of digits in the text that have a point or a comma among them."""
    return [] if _has_own_commas(text) else _MARKED.findall(text)


def _has_own_commas(text: str) -> bool:
    return bool(_PAIR.match(text) or _TWO_ARGUMENTS.search(text))


def fits(digits: str, mark: str) -> bool:
    """Whether digits, points and commas are a number if `mark` is the decimal mark."""
    return _pattern(mark).fullmatch(digits) is not None


@lru_cache
def _pattern(mark: str) -> re.Pattern[str]:
    grouping = ("," if mark == "." else ". ") + "'’\u00a0\u202f\u2009"
    return re.compile(
        rf"(?:[1-9][0-9]{{0,2}}(?:[{grouping}][0-9]{{3}})+|[0-9]+)(?:[{mark}][0-9]+)?"
    )


def with_point(text: str, mark: str) -> str:
    """The text with decimal points and no grouping of thousands."""

    def respell(found: re.Match[str]) -> str:
        digits = found[0]
        if not fits(digits, mark):
            # What is left has to be refused, even if it would do with the other mark.
            return digits if mark == "." else digits.replace(".", "?")
        return re.sub(f"[^0-9{mark}]", "", digits).replace(mark, ".")

    return text if _has_own_commas(text) else _DIGITS.sub(respell, text)


def _formula(text: str, constants: Mapping[str, Scalar], *, floats: bool) -> Scalar:
    percent = _PERCENT.fullmatch(text)
    reader = Formulas(Source(f"{percent[1]}/100" if percent else text), constants, floats=floats)
    value: Scalar = reader.sum()
    reader.expect(r"\Z", "the end of the formula")
    return value
