"""Delimited text, as spreadsheets, numpy.savetxt and people write it."""

from __future__ import annotations

import logging
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from logic.errors import Error, Source, Span
from logic.scalars import Scalar
from matrices.files.cells import Kind, cell_value, fits, kind_of, marked_numerals, tidy
from matrices.files.layout import Table, find_table
from matrices.files.options import Options, flag
from matrices.files.splitting import split_rows
from matrices.matrix.entries import Matrix, MatrixError, cell, counted
from matrices.matrix.intake import ragged

_DECIMAL_FLAGS = f"choose with {flag('decimal', 'point')} or {flag('decimal', 'comma')}"
_COMMA_FLAGS = (
    f"choose with {flag('delimiter', 'comma')}, or with "
    f"{flag('delimiter', 'space')} and {flag('decimal', 'comma')} or point"
)
_ONE_NUMBER = re.compile(r"[-+]?([0-9.,]+)(?:[eE][-+]?[0-9]+| ?%)?")


def read_delimited(source: Source, options: Options) -> Matrix:
    rows, delimiter = split_rows(source, options)
    if not rows:
        raise MatrixError(f"the matrix is empty: {source.name} has no row of numbers")
    table = find_table(rows, replace(options, delimiter=delimiter))
    guessed = options.delimiter is None is options.decimal
    may_be_column = guessed and delimiter == "," and _may_be_one_column(table)
    if may_be_column:
        _refuse_cut_numbers(table)
    _require_rectangle(table, may_be_column)
    if guessed:
        _refuse_rows_at_semicolons(table)
    mark = options.decimal or _decimal_mark(table, delimiter)
    known: dict[str, Scalar] = {}
    entries = []
    for i, row in enumerate(table.rows):
        texts = row.cells[table.first : table.stop]
        for j, text in enumerate(texts):
            if text not in known:
                try:
                    known[text] = cell_value(
                        text, mark, floats=options.floats, symbolic=options.symbolic
                    )
                except Error as error:
                    error.notes += _advice(text, i, j, delimiter, options)
                    raise row.blame(error, table.first + j, cell(i, j)) from None
        entries.append([known[text] for text in texts])
    matrix = Matrix.of_rows(entries)
    headings = rows[: -len(table.rows)]
    if may_be_column and not any(len(row.cells) == matrix.width for row in headings):
        # Refusing would turn away every small table of integers.
        logging.getLogger("matrices").warning(
            "note: %s is read as %s, but each row could be one number with a comma in it; %s",
            *(source.name, counted(matrix.width, "column"), _COMMA_FLAGS),
        )
    return matrix.in_floats() if options.floats else matrix


def _advice(text: str, row: int, column: int, delimiter: str, options: Options) -> Iterator[str]:
    if not text and delimiter == "\t":
        yield f"if the tabs only align the columns, use {flag('delimiter', 'space')}"
    is_name = kind_of(text) not in (Kind.MISSING, Kind.NUMBER)
    if is_name and row == 0 and options.header is None:
        yield f"if this row is a header or a title, use {flag('header')} or {flag('skip', 1)}"
    if is_name and column == 0 and options.labels is None:
        yield f"if this column holds labels, use {flag('labels')}"
    if re.fullmatch(r"[0-9]{1,3}( [0-9]{3})+", text):
        yield f"spaces group thousands with {flag('decimal', 'comma')}"
    elif re.search("[0-9][ ,;]+[-0-9]", text):
        yield "each row is a line, or all are in brackets, as in [1, 2; 3, 4]"


def _require_rectangle(table: Table, may_be_column: bool) -> None:
    lengths = [max(0, min(len(row.cells), table.stop) - table.first) for row in table.rows]
    [(usual, _)] = Counter(lengths).most_common(1)
    for i, length in enumerate(lengths):
        if length != usual:
            error = ragged(i, length, usual).at(table.rows[i].span())
            if may_be_column:
                error.notes.append(f"each row could be one number: {_COMMA_FLAGS}")
            if i == 0:
                error.notes.append(f"if this line is a title, use {flag('skip', 1)}")
            raise error


def _places(table: Table) -> Iterator[tuple[int, int, str]]:
    for i, row in enumerate(table.rows):
        for j, text in enumerate(row.cells[table.first : table.stop]):
            yield i, j, text


def _span(table: Table, i: int, j: int) -> Span:
    return table.rows[i].span(table.first + j)


def _may_be_one_column(table: Table) -> bool:
    found = (_ONE_NUMBER.fullmatch(tidy(row.line.text).strip()) for row in table.rows)
    return table.stop > 1 and all(f and (fits(f[1], ",") or fits(f[1], ".")) for f in found)


def _refuse_cut_numbers(table: Table) -> None:
    """`1,05`, `-0,5` and `1,000,000` are likelier one number than several."""
    for i, row in enumerate(table.rows):
        text = tidy(row.line.text).strip()
        if re.search("^-0,|,0[0-9]", text) and not re.match("0[0-9]", text):
            raise MatrixError(
                f"row {i + 1} may be several entries, or one number with a comma in it",
                (row.span(), ""),
                notes=[_COMMA_FLAGS],
            )


def _refuse_rows_at_semicolons(table: Table) -> None:
    """`1,2;3,4` is two decimals to a spreadsheet, and two rows to MATLAB."""
    texts = [row.line.text.strip() for row in table.rows]
    pattern = r"-?[0-9]+,[0-9]+;" if len(texts) > 1 else r"(?:-?[0-9]+,[0-9]+(?:; *|$)){2,}"
    if all(re.fullmatch(pattern, text) for text in texts):
        raise MatrixError(
            "the commas may be decimal commas, or separate the cells of rows that end at `;`",
            (table.rows[0].span(), ""),
            notes=[f"use {flag('decimal', 'comma')}, or put rows in brackets, as in [1, 2; 3, 4]"],
        )


def _decimal_mark(table: Table, delimiter: str) -> str:
    if delimiter != ";" and not any("," in text for _, _, text in _places(table)):
        return "."
    # For each mark: the first number that needs it, and the first that would be grouped under it.
    needs: dict[str, tuple[int, int, str]] = {}
    grouped: dict[str, tuple[int, int, str]] = {}
    surely_grouped = delimiter == ","
    for i, j, text in _places(table):
        for digits in marked_numerals(text):
            marks = [mark for mark in ".," if fits(digits, mark)]
            if len(marks) == 1:
                needs.setdefault(marks[0], (i, j, digits))
                surely_grouped |= digits.count(",") + digits.count(".") > 1
            elif marks:
                grouped.setdefault("." if "," in digits else ",", (i, j, digits))
    if len(needs) == 2:
        (i, j, _), (k, m, _) = needs[","], needs["."]
        raise MatrixError(
            f"{cell(i, j)} has a decimal comma, but {cell(k, m)} has a decimal point",
            (_span(table, i, j), ""),
            (_span(table, k, m), ""),
            notes=["a file has one decimal mark throughout"],
        )
    mark = next(iter(needs), ".")
    doubt = grouped.get(mark) if needs else next(iter(grouped.values()), None)
    if doubt is None or (needs and surely_grouped):
        return mark
    i, j, digits = doubt
    raise MatrixError(
        f"{cell(i, j)} is ambiguous: {digits} may be {digits.replace(',', '.')} "
        f"or {re.sub('[.,]', '', digits)}",
        (_span(table, i, j), ""),
        notes=[_DECIMAL_FLAGS],
    )
