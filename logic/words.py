"""What counts as a name, and the names that are reserved."""

import re

STATEMENTS = frozenset(
    {"logic", "import", "real", "scalar", "type", "def", "check", "reject", "eval", "assert"}
)
FORMS = frozenset(
    {"scale", "absurd", "fst", "snd", "inl", "inr", "case", "sup1", "sup2", "measure"}
    | {"star", "prod", "let", "in"}
)
KEYWORDS = STATEMENTS | FORMS

# λ is always a binder, and a superscript is never part of a name.
NAME = r"[^\W\dλ⁰¹²³⁴⁵⁶⁷⁸⁹₀-₉](?:[^\Wλ⁰¹²³⁴⁵⁶⁷⁸⁹]|['′\u0300-\u036f])*"


def is_name(text: str) -> bool:
    return re.fullmatch(NAME, text) is not None
