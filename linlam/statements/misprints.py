"""Warnings for a `reject`, a `!=` or a `!~` that holds only because a name is misprinted."""

from collections import Counter
from itertools import pairwise

from linlam.statements.dialects.base import Dialect, undefined_name
from linlam.statements.spelling import is_misprint
from logic.errors import Error
from logic.scalars.functions import FUNCTIONS
from logic.support.cautions import Caution, warn
from logic.syntax.parser import ABBREVIATIONS
from logic.syntax.tokens import WORD, Tokens

_BUILT_IN = ("Top", "Bot", "Vec")


def doubt_rejection(dialect: Dialect, tokens: Tokens, first: int, reason: Error) -> None:
    """The statement runs from the token `first` to the cursor."""
    if name := undefined_name(reason):
        message = f"this is rejected only because {name} is not defined"
        warn(Caution(message, *reason.labels, notes=reason.notes))
    else:
        _doubt_new_names(dialect, tokens, first)


def doubt_claim(dialect: Dialect, tokens: Tokens, first: int) -> None:
    kinds = tokens.kinds[first : tokens.at]
    if "!=" in kinds or ("!", "~") in pairwise(kinds):
        _doubt_new_names(dialect, tokens, first)


def _doubt_new_names(dialect: Dialect, tokens: Tokens, first: int) -> None:
    """Atoms, parameters and Lineal's free variables need no declaration, so a misprint is one."""
    kinds = tokens.kinds
    words = {at: tokens.text(at) for at in range(first, tokens.at) if kinds[at] == WORD}
    counts = Counter(words.values())
    tables = (_BUILT_IN, dialect.types, dialect.scalars, dialect.terms, dialect.macros)
    for at, name in words.items():
        if len(name) < 3 or counts[name] > 1 or any(name in table for table in tables):
            continue
        if kinds[at - 1] in ("\\", "let") or name in FUNCTIONS or name in ABBREVIATIONS:
            continue
        if (meant := dialect.speller.closest(name, *tables)) and is_misprint(name, meant):
            message = f"{name} is not defined, so it is read as a new name"
            warn(Caution(message, (tokens.span(at), ""), notes=[f"did you mean {meant}?"]))
