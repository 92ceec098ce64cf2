"""Command-line options that several commands share."""

import argparse
import math
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import fields
from typing import TypeVar

from linlam.statements.logics import LOGICS
from linlam.statements.reports import Settings
from linlam.statements.session import Session
from logic.errors import ParseError, Source, Span
from logic.support.cautions import Caution, warn
from logic.support.files import read_source
from logic.support.names import STATEMENTS
from logic.syntax.tokens import Tokens

N = TypeVar("N", int, float)


def number(kind: Callable[[str], N], holds: Callable[[N], bool], wanted: str) -> Callable[[str], N]:
    """The type of an option that is a number."""

    def read(text: str) -> N:
        with suppress(ValueError):
            if (kind is not int or text.strip().isdecimal()) and holds(value := kind(text)):
                return value
        raise argparse.ArgumentTypeError(f"expected {wanted}, not {text.strip()!r}")

    return read


positive = number(int, lambda n: n > 0, "a positive whole number")
amount = number(float, lambda x: 0 <= x < math.inf, "a finite number that is not negative")


def add_count(
    parser: argparse.ArgumentParser, flag: str, meaning: str, default: int = 0, unit: str = "N"
) -> None:
    meaning += f" (default: {default})" * bool(default)
    parser.add_argument(flag, type=positive, default=default or None, metavar=unit, help=meaning)


def add_logic(parser: argparse.ArgumentParser, logics: Collection[str], remark: str) -> None:
    explained = f"one of {', '.join(logics)}{remark}"
    parser.add_argument("--logic", choices=logics, metavar="NAME", help=explained)


def add_language_options(
    parser: argparse.ArgumentParser, logics: Collection[str] = LOGICS, default: str = "LSupS"
) -> None:
    add_logic(parser, logics, f"; overrides a file's own (default: {default})")
    parser.add_argument("--unicode", action="store_true", help="print in the paper's notation")
    add_count(parser, "--max-steps", "set the limit on work")


def add_sampling_options(parser: argparse.ArgumentParser) -> None:
    add_count(parser, "--shots", "sample N runs of a measurement")
    parser.add_argument("--seed", type=int, metavar="N", help="make the sample repeatable")
    parser.add_argument(
        "--normalize", "--normalise", action="store_true", help="show outcomes with norm 1"
    )
    parser.add_argument("--kets", action="store_true", help="show every state as a sum of kets")


def add_term_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("term", metavar="TERM", help="[context |-] term [: prop]; - reads stdin")
    add_imports(parser)
    add_language_options(parser)


def add_imports(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--import",
        dest="imports",
        action="append",
        default=[],
        metavar="FILE",
        help="use the definitions of a .lin file, or of a library such as gates",
    )


def settings_from(options: argparse.Namespace) -> Settings:
    given = vars(options)
    if given.get("seed") is not None and given.get("shots", 0) is None:
        warn(Caution("--seed has no effect without --shots"))
    return Settings(**{f.name: given[f.name] for f in fields(Settings) if f.name in given})


def open_term(options: argparse.Namespace) -> tuple[Session, Tokens]:
    """A session with the imports loaded, and the tokens of the TERM argument."""
    session = Session(options.logic, settings_from(options))
    for name in options.imports:
        session.load(name)
    options.scope.enter_context(session.showing_reals())
    source = read_source("-") if options.term == "-" else Source(options.term.strip(), "<term>")
    options.subject = Span(source, 0, len(source.text))
    return session, term_tokens(source)


def term_tokens(source: Source) -> Tokens:
    """The tokens of a text that is one term, with no statement in it."""
    tokens = Tokens(source)
    if not STATEMENTS.isdisjoint(tokens.kinds):
        at = next(at for at, kind in enumerate(tokens.kinds) if kind in STATEMENTS)
        raise ParseError("expected a term, not a statement", (tokens.span(at), ""))
    return tokens
