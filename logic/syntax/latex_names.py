"""Names, and any other text of a user's, as LaTeX mathematics."""

from __future__ import annotations

import re
import unicodedata

from logic.syntax.abridging import ELLIPSIS

LONGEST_NAME = 60

_GREEK = {
    **{
        letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        for letter in "αβγδεζηθικλμνξπρστυφχψω"
    },
    **{
        letter: unicodedata.name(letter).split()[-1].title().replace("Lamda", "Lambda")
        for letter in "ΓΔΘΛΞΠΣΥΦΨΩ"
    },
}
_SPELLED_GREEK = frozenset(_GREEK.values())
_ACCENTS = {
    "\u0300": "grave",
    "\u0301": "acute",
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0304": "bar",
    "\u0306": "breve",
    "\u0307": "dot",
    "\u0308": "ddot",
    "\u030c": "check",
}
_ESCAPES = {
    **{character: f"\\{character}" for character in "_#$%&{}"},
    **{letter: f"{{\\{name}}}" for letter, name in _GREEK.items()},
    "\\": r"{\backslash}",
    "^": r"{\hat{\ }}",
    "~": r"{\sim}",
    " ": r"\ ",
    "′": "'",
}
_NAME_PARTS = re.compile(r"(.+?)(?:_?([0-9₀-₉]+))?(['′]*)", re.DOTALL)


def escape(text: str) -> str:
    """Any text, as mathematics that shows it and does nothing else."""
    pieces: list[str] = []
    for character in text:
        base, *marks = list(unicodedata.normalize("NFD", character))
        if marks and base.isascii() and base.isalpha() and all(m in _ACCENTS for m in marks):
            for mark in marks:
                base = f"\\{_ACCENTS[mark]}{{{base}}}"
            pieces.append(base)
        else:
            pieces.append(_ESCAPES.get(character, character))
    return "".join(pieces)


def for_pdflatex(latex: str) -> str:
    """pdflatex stops at a letter that it has no font for, so those show as their code points."""
    return re.sub(r"[^\n -~]", lambda c: rf"{{\scriptstyle\mathtt{{[{ord(c[0]):04X}]}}}}", latex)


def name_latex(name: str) -> str:
    if name == ELLIPSIS:
        return r"{\ldots}"
    if len(name) > LONGEST_NAME:
        return name_latex(name[:LONGEST_NAME]) + name_latex(ELLIPSIS)
    if (found := _NAME_PARTS.fullmatch(name)) is None:
        return ""
    stem, digits, primes = found.groups()
    if stem in _SPELLED_GREEK:
        text = f"{{\\{stem}}}"
    else:
        text = escape(stem) if len(stem) == 1 else rf"\mathit{{{escape(stem)}}}"
    subscript = f"_{{{unicodedata.normalize('NFKC', digits)}}}" if digits else ""
    return text + subscript + "'" * len(primes)
