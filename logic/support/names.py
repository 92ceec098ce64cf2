"""What counts as a name, and the names that are reserved."""

import re
from collections.abc import Container, Iterator, Sequence
from itertools import count
from unicodedata import is_normalized, normalize

STATEMENTS = frozenset(
    {"logic", "import", "real", "scalar", "type", "def", "check", "reject", "eval", "assert"}
)
FORMS = frozenset(
    {"scale", "absurd", "fst", "snd", "inl", "inr", "case", "sup1", "sup2", "measure"}
    | {"star", "prod", "let", "in"}
)
# No word is ever added, since that would break a file that uses it as a name.
KEYWORDS = STATEMENTS | FORMS
# These yield to a definition or a variable of the same name.
ABBREVIATIONS = ("if", "zero", "matrix")

# λ is always a binder. A superscript or a fraction reads as a number, so it is no part of a name.
_NO_LETTER = "λ⁰¹²³⁴⁵⁶⁷⁸⁹ⁿⁱ¼-¾⅐-⅟"
_LETTERS = rf"[^\W{_NO_LETTER}]*"
NAME = rf"[^\W\d{_NO_LETTER}₀-₉]{_LETTERS}(?:['′\u0300-\u036f]{_LETTERS})*"


def is_name(text: str) -> bool:
    return re.fullmatch(NAME, text) is not None


def as_read(name: str) -> str:
    """The one spelling of a name. One that has it stays the same object, with its place."""
    return "pi" if name == "π" else name if is_normalized("NFC", name) else normalize("NFC", name)


def unused_names(stems: Sequence[str], taken: Container[str]) -> Iterator[str]:
    """For the stems x and y: x, y, x1, y1 and so on, but for those that are taken."""
    names = (f"{stem}{number or ''}" for number in count() for stem in stems)
    return (name for name in names if name not in taken)
