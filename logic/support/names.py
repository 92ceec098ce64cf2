"""What counts as a name, and the names that are reserved."""

import re

from logic.kernel.terms import FORMERS

STATEMENTS = frozenset(
    {"logic", "import", "real", "scalar", "type", "def", "check", "reject", "eval", "assert"}
)
FORMS = frozenset({"star", "let", "in"}.union(*(form.spelling[:1] for form in FORMERS.values())))
KEYWORDS = STATEMENTS | FORMS
# These yield to a definition or a variable of the same name.
ABBREVIATIONS = ("if", "zero", "matrix")

# λ is always a binder. A superscript or a fraction reads as a number, so it is no part of a name.
_NO_LETTER = "λ⁰¹²³⁴⁵⁶⁷⁸⁹ⁿⁱ¼-¾⅐-⅟"
NAME = rf"[^\W\d{_NO_LETTER}₀-₉](?:[^\W{_NO_LETTER}]|['′\u0300-\u036f])*"


def is_name(text: str) -> bool:
    return re.fullmatch(NAME, text) is not None
