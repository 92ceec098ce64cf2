"""Turn a matrix file into a .lin program, or multiply a vector by reducing its proof.

Reads Matrix Market, Harwell-Boeing, .npy, .npz, .mat, .xlsx, LaTeX, delimited text, and matrices
as NumPy, SymPy, pandas, Octave, MATLAB, R, Julia and Mathematica print them.
Numbers in text are exact.
"""

from __future__ import annotations

import argparse
import os
import re
from typing import TYPE_CHECKING

import logic
from linlam.console import Console
from linlam.options import number
from linlam.render.matrix_formats import FORMATS, cells, format_matrix
from linlam.statements.reports import Result
from logic.errors import Source
from logic.support.names import KEYWORDS, is_name
from logic.terms.equality import bare

if TYPE_CHECKING:
    from matrices.matrix.entries import Matrix

EXAMPLES = """
  linlam compile examples/matrices/weather.csv > weather.lin
  linlam compile examples/matrices/weather.csv --apply '1, 0, 0'
  linlam compile examples/matrices/hadamard.txt --domain 'Q 1' --codomain 'Q 1' --name h"""

_READING = ("floats", "delimiter", "decimal", "header", "labels", "skip", "symbolic", "key")
_LINES = number(int, lambda n: n >= 0, "a number of lines")
_FILE_NAME = re.compile(r"-|.*\.[A-Za-z]{2,4}")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("matrix", metavar="MATRIX", help="a matrix file; - reads standard input")
    add("--apply", metavar="V", help="print the product with V: '1, 2, 3', a term, or a file")
    add("--format", choices=FORMATS, help="print that product as a matrix, not as a term")
    add("--name", type=_name, default="m", help="the name of the definition (default: m)")
    add("--domain", metavar="PROP", help="such as 'Q 2' (default: Vec n)")
    add("--codomain", metavar="PROP", help="likewise")
    add("--unicode", action="store_true", help="print in the paper's notation")
    numbers = parser.add_mutually_exclusive_group().add_argument
    numbers("--float", dest="floats", action="store_true", help="read every number as a float")
    numbers("--exact", action="store_true", help="read the floats of .npy, .npz, .mat as decimals")
    add = parser.add_argument_group("reading MATRIX, where its layout is ambiguous").add_argument
    either = argparse.BooleanOptionalAction
    add("--delimiter", choices=("comma", "semicolon", "tab", "space", "bar"))
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    add("--header", action=either, help="whether the first row names the columns")
    add("--labels", action=either, help="whether the first column names the rows")
    add("--skip", type=_LINES, default=0, metavar="N", help="ignore the first N lines")
    add("--symbolic", action="store_true", help="read names in cells as parameters")
    add("--key", metavar="NAME", help="the array, variable or sheet to take, if there are several")


def _name(text: str) -> str:
    if not is_name(text) or text in KEYWORDS:
        raise argparse.ArgumentTypeError(f"{text!r} cannot be the name of a definition")
    return text


def main(options: argparse.Namespace, console: Console) -> None:
    import matrices

    if options.format and options.apply is None:
        options.usage_error("--format needs --apply")
    if options.matrix == "-" == options.apply:
        options.usage_error("the matrix and the vector cannot both be standard input")
    matrix = matrices.load(options.matrix, **{name: vars(options)[name] for name in _READING})
    shapes = {"domain": options.domain, "codomain": options.codomain}
    theorem = logic.check(matrices.compile(matrix, **shapes, exact=options.exact))
    prop = logic.show(theorem.prop, unicode=options.unicode)
    console.document.update(rows=matrix.height, columns=matrix.width, prop=prop)
    if options.apply is None:
        body = logic.show(bare(theorem.term), unicode=options.unicode)
        program = f"def {options.name} : {prop} =\n  {body}"
        console.result(Result(program, {"name": options.name, "program": program}))
    else:
        console.result(_product(theorem, options))


def _product(theorem: logic.Theorem, options: argparse.Namespace) -> Result:
    import matrices
    from matrices.proofs.extraction import linear, matrix_of

    text, domain = options.apply.strip(), theorem.prop.parts[0]
    if text.startswith(("<", "|")) or ".*" in text:
        argument = logic.parse(text)
    else:
        argument = matrices.vector(_entries(text, options), domain, exact=options.exact)
    normal = logic.normalize(theorem.term(argument))
    product = matrix_of(linear(normal))
    shown = logic.show(normal, unicode=options.unicode)
    data = {"normal": shown, "product": [entry for [entry] in cells(product)]}
    if options.format:
        shown = format_matrix(product, options.format, unicode=options.unicode)
    return Result(shown, data)


def _entries(text: str, options: argparse.Namespace) -> Matrix:
    from matrices.files import load, read_text
    from matrices.files.options import Options

    if (not os.path.exists(text) and not _FILE_NAME.fullmatch(text)) or _is_number(text):
        inline = Options(options.floats, "," if "," in text else None, ".", symbolic=True)
        return read_text(Source(text, "<vector>"), inline)
    try:
        return load(text, floats=options.floats, decimal=options.decimal)
    except logic.Error as error:
        error.notes.append("this is the vector; of the flags for reading, only --decimal applies")
        raise


def _is_number(text: str) -> bool:
    return text.replace(".", "", 1).isdecimal()
