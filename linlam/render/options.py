"""What the commands that draw have in common: their subject, and where their output goes."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from linlam.console import Console
from linlam.options import add_term_argument, open_term
from linlam.session import Session
from linlam.terminal import Screen
from logic.errors import Error
from logic.syntax.tokens import Tokens

_SUFFIXES = {".tex": "latex", ".html": "html", ".htm": "html", ".dot": "dot", ".gv": "dot"}


def add_drawing_options(parser: argparse.ArgumentParser, formats: tuple[str, ...]) -> None:
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="a .lin file whose definitions TERM may use"
    )
    add_term_argument(parser)
    parser.add_argument(
        "--format", choices=formats, help="by default, what the suffix of --output says, else text"
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write to a file")
    parser.add_argument(
        "--fragment", action="store_true", help="LaTeX to put in a paper, not a whole document"
    )
    parser.set_defaults(formats=formats)


def open_subject(options: argparse.Namespace) -> tuple[Session, Tokens]:
    """Settle the format, and read the definitions and the term."""
    implied = _SUFFIXES.get(Path(options.output or "").suffix.lower(), "text")
    options.format = options.format or implied
    if options.format not in options.formats:
        options.usage_error(f"this command does not write {options.format}")
    if options.fragment and options.format != "latex":
        options.usage_error("--fragment goes with --format latex")
    if options.file is None and options.term.endswith(".lin") and Path(options.term).is_file():
        options.usage_error(
            f"name a definition as well: linlam {options.command} {options.term} NAME"
        )
    if options.file is not None:
        options.imports = [*options.imports, options.file]
    options.unicode |= options.format in ("html", "latex")
    return open_term(options)


def screen_for(options: argparse.Namespace, console: Console) -> Screen:
    return Screen() if options.output or console.as_json else console.screen


def write_output(text: str, target: Path, inputs: Sequence[str] = ()) -> None:
    try:
        if target.exists() and any(Path(x).exists() and target.samefile(x) for x in inputs):
            raise Error(f"{target} is an input, and writing to it would lose it")
        target.write_text(text, encoding="utf-8")
    except (OSError, ValueError) as failure:
        cause = getattr(failure, "strerror", None) or str(failure)
        raise Error(f"cannot write {target}: {cause.lower()}") from None


def deliver(text: str, options: argparse.Namespace, console: Console) -> None:
    if options.output and options.output != "-":
        write_output(text, Path(options.output), options.imports)
        console.document["output"] = options.output
    elif console.as_json:
        if options.format != "text":
            console.document[options.format] = text
    elif options.format == "text":
        console.say(text.rstrip("\n"))
    else:
        console.verbatim(text)
