"""Delimited text, as spreadsheets, numpy.savetxt and people write it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from logic.errors import Error, Source
from logic.scalars import Scalar
from logic.support.words import counted
from matrices.files.advice import skipped, symbolic_advice
from matrices.files.cells import Kind, cell_value, fits, kind_of, marked_numerals, tidy
from matrices.files.layout import Table, column, counts, find_table, truths_as_numbers
from matrices.files.lines import Row, lines_of
from matrices.files.options import NO_ROWS, SYMBOLIC, Options, flag, mention
from matrices.files.splitting import split_rows
from matrices.matrix.entries import Matrix, MatrixError, cell
from matrices.matrix.intake import ragged

_DECIMAL_FLAGS = f"choose with {flag('decimal', 'point')} or {flag('decimal', 'comma')}"
_COMMA_FLAGS = (
    f"choose with {flag('delimiter', 'comma')}, or with "
    f"{flag('delimiter', 'space')} and {flag('decimal', 'comma')} or point"
)
_ONE_NUMBER = re.compile(r"[-+]?([0-9.,]+)(?:[eE][-+]?[0-9]+| ?%)?")


def read_delimited(source: Source, options: Options, lines: Iterable[Row] = ()) -> Matrix:
    return read_table(*split_rows(lines or lines_of(source), options), options)


def read_table(rows: list[Row], delimiter: str, options: Options) -> Matrix:
    """The entries among rows of cells, which may have a title, a header and labels."""
    if not rows:
        raise MatrixError(NO_ROWS)
    rows = truths_as_numbers(rows)
    table = None
    try:
        table = find_table(rows, replace(options, delimiter=delimiter))
        return _matrix(rows, table, delimiter, options)
    except Error as error:
        error.notes = [symbolic_advice(rows, table) if x == SYMBOLIC else x for x in error.notes]
        raise


def _matrix(rows: list[Row], table: Table, delimiter: str, options: Options) -> Matrix:
    name = rows[0].source.name
    guessed = options.delimiter is None is options.decimal
    may_be_column = guessed and delimiter == "," and _may_be_one_column(table)
    if may_be_column:
        _refuse_cut_numbers(table)
    _require_rectangle(table, may_be_column)
    if guessed:
        _refuse_rows_at_semicolons(table)
    mark = options.decimal or _decimal_mark(table, delimiter)
    matrix = Matrix.of_rows(values_of(table, mark, replace(options, delimiter=delimiter)))
    above = rows[: -len(table.rows)]
    headed = any(len(row.cells) == matrix.width for row in above)
    if may_be_column and not headed and (above or not _is_plain_csv(name, table)):
        # Refusing would turn away every small table of integers.
        mention(
            f"{name} is read as {counted(matrix.width, 'column')}, "
            f"but each row could be one number with a comma in it; {_COMMA_FLAGS}"
        )
    for note in skipped(rows, table, options):
        mention(f"in {name}, {note}")
    return matrix


def values_of(table: Table, mark: str, options: Options) -> list[list[Scalar]]:
    # Mathematica's Sqrt[2], Pi and E are read where no cell is in another notation.
    text = "\n".join(row.text for row in table.rows)
    wolfram = ("[" in text or "Pi" in text) and not re.search(r"\w\(", text)
    wolfram = wolfram and ("[" in text or not options.symbolic)
    known: dict[str, Scalar] = {}
    entries = []
    for i, row in enumerate(table.rows):
        texts = row.cells[table.first : table.stop]
        for j, text in enumerate(texts):
            if text not in known:
                try:
                    known[text] = cell_value(text, mark, options, wolfram=wolfram)
                except Error as error:
                    error.notes += _advice(text, row, i, j, options)
                    raise row.blame(error, table.first + j, cell(i, j)) from None
        entries.append([known[text] for text in texts])
        if len(texts) != len(entries[0]):
            raise ragged(i, len(texts), len(entries[0])).at(row.span())
    return entries


def _is_plain_csv(name: str, table: Table) -> bool:
    """The name says that commas separate, and there are only whole numbers between them."""
    named = re.search(r"(?i)\.csv(?:\.\w+)?\Z", name)
    return bool(named) and all(re.fullmatch("-?[0-9]+,[0-9]+", x.text.strip()) for x in table.rows)


def _advice(text: str, row: Row, i: int, j: int, options: Options) -> Iterator[str]:
    if not text and options.delimiter == "\t" and "\t\t" in row.text:
        yield f"if the tabs only align the columns, use {flag('delimiter', 'space')}"
    if text.startswith(("[", "{", "array(")) and row.span().line > 1 and i == 0:
        yield f"if the lines above are a title, use {flag('skip', row.span().line - 1)}"
        return
    is_name = kind_of(text) not in (Kind.MISSING, Kind.NUMBER)
    if not text and i == j == 0 and options.header is None:
        yield f"if this is the corner of a table, use {flag('header')} and {flag('labels')}"
    elif is_name and i == 0 and options.header is None:
        yield f"if this row is a header or a title, use {flag('skip', row.span().line)}"
    if is_name and text and j == 0 and options.labels is None:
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
            if i == 0 and length == usual - 1:
                error.notes.append(
                    f"if it names the columns, and each row starts with its name, "
                    f"use {flag('header')} and {flag('labels')}"
                )
            if i == 0 and not (length == usual - 1 and counts(column(table.rows[1:], table.first))):
                line = table.rows[0].span().line
                error.notes.append(f"if this line is a title, use {flag('skip', line)}")
            raise error


def _places(table: Table) -> Iterator[tuple[int, int, str]]:
    for i, row in enumerate(table.rows):
        for j, text in enumerate(row.cells[table.first : table.stop]):
            yield i, j, text


def _may_be_one_column(table: Table) -> bool:
    found = (_ONE_NUMBER.fullmatch(tidy(row.text).strip()) for row in table.rows)
    return table.stop > 1 and all(f and (fits(f[1], ",") or fits(f[1], ".")) for f in found)


def _refuse_cut_numbers(table: Table) -> None:
    """`1,05`, `-0,5` and `1,000,000` are likelier one number than several."""
    for i, row in enumerate(table.rows):
        text = tidy(row.text).strip()
        if re.search("^-0,|,0[0-9]", text) and not re.match("0[0-9]", text):
            raise row.fault(
                f"row {i + 1} may be several entries, or one number with a comma in it",
                _COMMA_FLAGS,
            )


def _refuse_rows_at_semicolons(table: Table) -> None:
    """`1,2;3,4` is two decimals to a spreadsheet, and two rows to MATLAB."""
    texts = [row.text.strip() for row in table.rows]
    pattern = r"-?[0-9]+,[0-9]+;" if len(texts) > 1 else r"(?:-?[0-9]+,[0-9]+(?:; *|$)){2,}"
    if all(re.fullmatch(pattern, text) for text in texts):
        raise table.rows[0].fault(
            "the commas may be decimal commas, or separate the cells of rows that end at `;`",
            f"use {flag('decimal', 'comma')}, or put rows in brackets, as in [1, 2; 3, 4]",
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
            (table.rows[i].span(table.first + j), ""),
            (table.rows[k].span(table.first + m), ""),
            notes=["a file has one decimal mark throughout"],
        )
    mark = next(iter(needs), ".")
    doubt = grouped.get(mark) if needs else next(iter(grouped.values()), None)
    if doubt is None or (needs and surely_grouped):
        return mark
    i, j, digits = doubt
    raise table.rows[i].fault(
        f"{cell(i, j)} is ambiguous: {digits} may be {digits.replace(',', '.')} "
        f"or {re.sub('[.,]', '', digits)}",
        _DECIMAL_FLAGS,
        at=table.first + j,
    )
