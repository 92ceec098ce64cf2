"""What the commands that draw have in common: their subject, and where their output goes."""

import argparse
import re
from pathlib import Path

from linlam.console import Console
from linlam.options import add_term_argument, open_term
from linlam.render.figures import Figure
from linlam.statements.session import Session
from linlam.terminal import Screen
from logic.support.files import write_output
from logic.syntax.notation import text_notation
from logic.syntax.tokens import Tokens

_SUFFIXES = {".tex": "latex", ".html": "html", ".htm": "html", ".dot": "dot", ".gv": "dot"}
# A term ends in this way only after a λ.
_PATH = re.compile(r"(?:[^\\λ]+|[\w:.]+\\\S+)\.lin")


def add_drawing_options(parser: argparse.ArgumentParser, formats: tuple[str, ...]) -> None:
    parser.usage = "%(prog)s [options] [FILE] TERM"
    add_term_argument(parser)
    # With nargs="?", argparse would allow no option between FILE and TERM.
    second = parser.add_argument(
        "second", metavar="FILE", help="before TERM: a .lin file whose definitions it may use"
    )
    second.required = False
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
    if options.second is not None:
        options.imports, options.term = [*options.imports, options.term], options.second
    elif _PATH.fullmatch(options.term):
        options.usage_error(
            f"name a definition as well: linlam {options.command} {options.term} NAME"
        )
    options.unicode |= options.format in ("html", "latex")
    return open_term(options)


def deliver(figure: Figure, options: argparse.Namespace, console: Console) -> None:
    screen = Screen() if options.output or console.as_json else console.screen
    form = "fragment" if options.fragment else options.format
    drawing = figure(form, text_notation(options.unicode), screen)
    console.document.update(drawing.data)
    if options.output and options.output != "-":
        write_output(drawing.text + "\n" * (form == "text"), Path(options.output))
        console.document["output"] = options.output
    elif form == "text":
        console.draw(drawing.text)
    elif console.as_json:
        console.document[options.format] = drawing.text
    else:
        console.verbatim(drawing.text)
    if drawing.stopped:
        raise drawing.stopped
