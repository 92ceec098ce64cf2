"""LaTeX: amsmath's matrices, `array` and `tabular`, alone or in a document."""

from __future__ import annotations

import re
from contextlib import suppress
from operator import mul, truediv
from typing import Any

from logic.errors import Source, Span
from logic.scalars import IMAGINARY, ONE, PI, Float, Scalar, decimal, exp, parameters
from logic.scalars.functions import power
from logic.scalars.printing import show
from logic.support.blocks import errors_at
from matrices.files import arrays
from matrices.files.cells import greek, tidy
from matrices.files.delimited import read_table
from matrices.files.formulas import ROUNDED, UNARY, Formulas
from matrices.files.lines import Row
from matrices.files.options import Options, choose, flag
from matrices.matrix.entries import Matrix, MatrixError

_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*+\}"
_BEGIN = re.compile(
    r"\\begin *\{([pbBvV]?(?:small|Nice)?[mM]atrix)\}|\\begin *\{([pbBvV]?matrix\*)\}(?:\[\w\])?"
    rf"|\\begin *\{{(array|tabular)\}}(?:\[\w\])?\s*{_BRACED}"
)
_SPACE = (
    r"(?:[\s~$]|\\[,;:! ]|\\(?:q?quad|(?:display|text)style|[hc]line(?:\{[-0-9]+\})?|nonumber"
    rf"|(?:top|mid|bottom)rule)\b|\\(?:[hv]?phantom|label){_BRACED})*+"
)
_SIZE = r"(?:\\(?:left|right|[bB]igg?[lr]?)\b *)?"
# Where a formula, or a side of an equation, begins or ends.
_EDGE = re.compile(r"\$|(?<!\\)\\[\[\]()]|\\(?:begin|end)\{(?!\w*matrix|array)[\w*]+\}|=|\n\s*\n")
_BREAK = re.compile(r"\\\\(?:\[[-0-9. ]+[a-z]{2}\])?|\\cr\b|(?<!\\)&")
_ACCENTS = {"acute": "\u0301", "grave": "\u0300", "ddot": "\u0308"}
_CLOSERS = {"(": r"\)", "[": r"\]", "|": r"\||\\rvert", r"\lvert": r"\\rvert"}
_FUNCTION = (
    rf"\\(?:operatorname|mathrm)\{{((?i:{'|'.join(UNARY)}))\}}"
    rf"|\\(Re|Im|{'|'.join([*UNARY, *ROUNDED])})(?![a-zA-Z])"
)
_FACTOR = r"[\w({.√]|\\(?!right|rvert|[bB]igg?r|cdot\b|times|end\b)[a-zA-Z]"


def read_latex(source: Source, options: Options) -> Matrix | None:
    if "\\begin" not in source.text:
        return None
    text = re.sub(r"(?<!\\)%.*", "", tidy(source.text))
    if options.decimal == ",":
        text = re.sub(r"(?<=[0-9])(?:,|\{,\})(?=[0-9])", ".", text)
    source = Source(text, source.name)
    found: dict[str, re.Match[str]] = {}
    for k, begin in enumerate(_BEGIN.finditer(text), 1):
        named = re.search(
            r"(\w+)\}?\s*&?:?=[^=$]*\Z", text[max(0, begin.start() - 80) : begin.start()]
        )
        found[named[1] if named and named[1] not in found and named[1][0] > "9" else str(k)] = begin
    if not found:
        return None
    begin = found[choose(found, options.key if len(found) > 1 else None, source.name, "matrix")]
    kind = begin[1] or begin[2] or begin[3]
    if not (end := re.compile(rf"\\end *\{{{re.escape(kind)}\}}").search(text, begin.end())):
        raise MatrixError(f"this {kind} does not end", (Span(source, *begin.span()), ""))
    reader = _Latex(source, options)
    grid = reader.grid(begin.end(), end.start())
    if kind == "tabular":
        rows = [
            Row(source, row[0][0], text[row[0][0] : row[-1][1]], [*map(reader.plain, row)])
            for row in grid
        ]
        return read_table(rows, "\t", options)
    entries = [[reader.cell(*place) for place in row] for row in options.trimmed(grid)]
    with errors_at(Span(source, *begin.span())):
        entries = reader.in_context(arrays.rows_of(entries), begin.start(), end.end())
    if not options.symbolic:
        arrays.refuse_parameters(entries, reader.parameters)
    return Matrix.of_rows(entries)


class _Latex(Formulas):
    """Reads one cell at a time, from `at` up to `end`."""

    def __init__(self, source: Source, options: Options) -> None:
        constants = {"i": IMAGINARY, "pi": PI, "π": PI}
        if not options.symbolic:
            constants |= {"j": IMAGINARY, "e": exp(ONE)}
        super().__init__(source, constants, floats=options.floats)
        self.known: dict[str, Scalar] = {}

    def grid(self, start: int, stop: int) -> list[list[tuple[int, int]]]:
        """Where each cell of each row starts and stops."""
        rows: list[list[tuple[int, int]]] = [[]]
        for found in _BREAK.finditer(self.text, start, stop):
            rows[-1].append((start, found.start()))
            rows += [[]] * (found[0] != "&")
            start = found.end()
        rows[-1].append((start, stop))
        blank = re.compile(_SPACE).fullmatch
        return [row for row in rows if len(row) > 1 or not blank(self.text, *row[0])]

    def cell(self, start: int, stop: int) -> Scalar:
        if (text := self.text[start:stop]) not in self.known:
            self.at, self.end, self.depth = start, stop, 0
            self.known[text] = self.sum()
            self.expect(r"\Z", "the end of the entry")
        return self.known[text]

    def plain(self, place: tuple[int, int]) -> str:
        """The text of a cell in a table, which may be a heading."""
        text = re.sub(rf"\A{_SPACE}|[\s$]+\Z", "", self.text[place[0] : place[1]])
        text = re.sub(r"\A\\text(?:bf|it)?\{(.*)\}\Z", r"\1", text).replace("\\%", "%")
        if "\\" in text or "^" in text:
            with suppress(MatrixError):
                value = self.cell(*place)
                return text if parameters(value) else show(value)
        return "" if text == "{}" else text

    def in_context(self, rows: list[list[Scalar]], start: int, stop: int) -> list[list[Scalar]]:
        """The matrix with the factor before it and the transposition after it."""
        text = self.text
        first = max((edge.end() for edge in _EDGE.finditer(text, 0, start)), default=0)
        before = re.sub(rf"{_SIZE}(?:[(\[|]|\\\{{)\s*\Z", "", text[first:start])
        self.at, self.end = first, first + len(re.sub(r"(?:\\cdot|\\times)\s*\Z", "", before))
        self.take(rf"{_SPACE}&?")
        if self.sees(r"(?s).*?(?<![\\\w{])[A-Za-z]{3}"):
            line = self.source.locate(start)[0] - 1
            raise self.fault(
                "the text before the matrix is not understood",
                self.skip(),
                *[f"if it is a title, use {flag('skip', line)}"] * ("\n" in before.lstrip()),
            )
        factor = -ONE if self.take(rf"{_SPACE}-(?={_SPACE}\Z)") else ONE
        if self.skip() < self.end:
            sign = -ONE if self.take("-") else ONE
            factor = sign * self.product()
            self.expect(r"\Z", "the matrix")
        edge = _EDGE.search(text, stop)
        self.at, self.end = stop, edge.start() if edge else len(text)
        self.take(rf"\s*{_SIZE}(?:[)\]|]|\\\}})")
        if turned := self.take(r"\s*\^\{?(?:T|\\top|\\math(?:rm|sf)\{T\}|(\\dagger))\}?"):
            rows = arrays.method("'" if turned[1] else ".T", rows, [])
        self.expect(rf"[.,;]?{_SPACE}(?:\\\\\s*)?\Z", "the end of the formula")
        return rows if factor is ONE else [[factor * x for x in row] for row in rows]

    def skip(self) -> int:
        self.take(_SPACE)
        return self.at

    def infix(self, pattern: str) -> str | None:
        return super().infix(pattern + r"|\\(?:cdot|times)(?![a-z])" * ("×" in pattern))

    def juxtaposed(self, previous: str) -> str:
        start = self.at
        if not self.sees(rf"{_SPACE}(?:{_FACTOR})"):
            return ""
        mixed = self.sees(r"(?<=[0-9])\s*\\[dt]?frac\s*(?:\{[0-9]+\}|[0-9])\s*(?:\{[0-9]+\}|[0-9])")
        if "/" in previous or mixed or self.sees(rf"(?<=[0-9.]){_SPACE}[0-9.]"):
            raise self.fault("this may be a product, or not", start, r"use \cdot or \frac")
        return "*"

    def exponent(self) -> Any:
        return self._argument()

    def _argument(self) -> Any:
        """A group, or else one character or command."""
        self.skip()
        with self.inside(spaced=False):
            return decimal(digit[0]) if (digit := self.take("[0-9]")) else self.atom()

    def atom(self) -> Any:
        start = self.skip()
        if found := self.take(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:\{,\}[0-9]+)?(?:[eE][-+]?[0-9]+)?"):
            if re.search(r"\{,\}[0-9]{3}\b|\..*,", found[0]):
                message = "this comma may group thousands, or be a decimal comma"
                raise self.fault(message, start, f"delete it, or use {flag('decimal', 'comma')}")
            if rounded := self.take(r"_\{\\mathrm\{f\}\}(?: \\times 10\^\{(-?[0-9]+)\})?"):
                return self.compute(start, Float, float(f"{found[0]}e{rounded[1] or 0}"))
            return self.compute(start, decimal, found[0].replace("{,}", "."))
        if found := self.take(rf"{_SIZE}([(\[|]|\\lvert)"):
            value = self.enclosed(f"{_SIZE}(?:{_CLOSERS[found[1]]})", "the closing bracket")
            return value if found[1] in "([" else self.compute(start, UNARY["abs"], value)
        if self.take(r"\\(?:[dtcs]|nice)?frac"):
            return self.compute(start, truediv, self._argument(), self._argument())
        if self.take(r"\\sqrt|√"):
            degree = self.enclosed(r"\]", "`]`") if self.take(r"\[") else 2 * ONE
            return self.compute(start, lambda x: power(x, 1 / degree), self._argument())
        if self.take(r"\\overline|\\bar"):
            return self.compute(start, UNARY["conj"], self._argument())
        if found := self.take(_FUNCTION):
            return self._function(found[1] or found[2], start)
        if self.take(r"\\(?:mathrm|text)\{e\}|e(?=\s*\^)"):
            return exp(ONE)
        if self.take(r"\\(?:mathrm|text)\{[ij]\}|\\[ij]math"):
            return IMAGINARY
        if name := self._name():
            if name != "i" and self.sees(r"\(|\{\\left\("):
                raise self.fault(f"the function {name} is not understood", start)
            return self.name(name, start)
        if self.take(r"(?:\\(?:mathbf|num|boldsymbol))?\{"):
            return self.enclosed(r"\}", "`}`")
        raise self.unexpected("a number")

    def _function(self, name: str, start: int) -> Any:
        exponent = self._argument() if self.take(r"\^") else ONE
        if exponent == -1:
            raise self.fault(f"the inverse of {name} is not understood", start)
        bracketed, argument = self.sees(rf"\s*(?:\{{|{_SIZE}[(\[])"), self._bare_argument()
        # Without brackets, as in \sin 2\theta, the argument runs up to the next function.
        while not bracketed and self.sees(rf"\s*(?!{_FUNCTION})(?:{_FACTOR}|[/^])"):
            if self.sees(r"\s*(?:[/^(0-9]|\\left|\\sqrt|\\[dt]?frac|[ie]\b)"):
                raise self.fault(f"put the argument of {name} in brackets", start)
            argument = self.compute(start, mul, argument, self._bare_argument())
        return self.compute(start, power, self.applied(name, [argument], start), exponent)

    def _bare_argument(self) -> Any:
        with self.inside(spaced=False):
            return self.atom()

    def _name(self) -> str | None:
        found = self.take(
            r"\\mathit\{((?:\w|\\_)+)\}|\\(acute|grave|ddot)\{(\w)\}|([^\W\d_])"
            r"|\{\\([A-Za-z]+)\}|\\([A-Za-z]+)"
        )
        if not found:
            return None
        name = found[3] + _ACCENTS[found[2]] if found[2] else found[found.lastindex or 0]
        if (found[5] or found[6]) and not greek(name.removeprefix("var")):
            self.at = found.start()
            return None
        if index := self.take(r"_(?:\{(\w+)\}|(\w))"):
            name += "_" * (not index[0].strip("_{}").isdigit()) + (index[1] or index[2])
        primes = self.take("'+")
        return name.replace("\\", "") + (primes[0] if primes else "")
