"""Warnings and hints for a claim that holds or fails only because a name is misread."""

import re
from collections import Counter
from itertools import pairwise

from linlam.statements.dialects.base import Dialect, undefined_name
from linlam.statements.spelling import is_misprint
from logic.errors import Error
from logic.scalars.functions import FUNCTIONS
from logic.support.cautions import Caution, warn
from logic.support.names import ABBREVIATIONS
from logic.syntax.tokens import WORD, Tokens

_BUILT_IN = ("Top", "Bot", "Vec")
_POWER_OF_E = re.compile(r"(?<![\w'])e\s*\^")
_USE_EXP = "e is a parameter like any other: for the exponential, write exp(x) in place of e^x"


def doubt_rejection(dialect: Dialect, tokens: Tokens, first: int, reason: Error) -> None:
    """The statement runs from the token `first` to the cursor."""
    if name := undefined_name(reason):
        message = f"this is rejected only because {name} is not defined"
        warn(Caution(message, *reason.labels, notes=reason.notes))
    else:
        _doubt_new_names(dialect, tokens, first)


def doubt_claim(dialect: Dialect, tokens: Tokens, first: int) -> None:
    kinds = tokens.kinds[first : tokens.at]
    if {"!=", "≉"} & {*kinds} or {("!", "~"), ("!", "≈")} & {*pairwise(kinds)}:
        if (at := _power_of_e(dialect, tokens, first)) is not None:
            warn(Caution("e is not Euler's number here", (tokens.span(at), ""), notes=[_USE_EXP]))
        _doubt_new_names(dialect, tokens, first)


def suggest_exp(dialect: Dialect, tokens: Tokens, first: int, failure: Error) -> None:
    """For a claim that fails. A power of e that came from a definition shows in the results."""
    shown = (*(label.text for label in failure.labels), *failure.notes)
    inherited = "e" not in dialect.scalars and any(map(_POWER_OF_E.search, shown))
    if inherited or _power_of_e(dialect, tokens, first) is not None:
        failure.notes.append(_USE_EXP)


def _power_of_e(dialect: Dialect, tokens: Tokens, first: int) -> int | None:
    places = () if "e" in dialect.scalars else range(first, tokens.at)
    return next((k for k in places if tokens.kinds[k + 1] == "^" and tokens.text(k) == "e"), None)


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
