"""Excel workbooks. A sheet is read as a table of text would be, with its title and labels."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from logic import limits as text_limits
from logic.errors import LimitError, Source
from matrices import limits
from matrices.files.binary import require_room, unpacking
from matrices.files.cells import Kind, kind_of, tidy
from matrices.files.delimited import read_table
from matrices.files.lines import lines_of
from matrices.files.options import Options, choose
from matrices.matrix.entries import Matrix, MatrixError


def read_workbook(archive: zipfile.ZipFile, data: bytes, name: str, options: Options) -> Matrix:
    size = sum(member.file_size for member in archive.infolist())
    require_room(size, name, text_limits.INPUT_BYTES)
    with unpacking(name, "workbook"), warnings.catch_warnings(action="ignore"):
        sheet, values = _sheet(data, name, options.key)
    # A cell that is a number has no decimal mark, and must not clash with that of text cells.
    texts = (value for row in values for value in row if isinstance(value, str))
    unmarked = options.decimal == "," or any(re.search("[0-9],[0-9]", text) for text in texts)
    width = max(map(len, values), default=0)
    _require_cells(width * sum(map(bool, values)))
    lines = ["\t".join(_text(value, unmarked) for value in row) for row in values]
    source = Source("\n".join(lines), f"{name}[{sheet}]")
    rows = [line.cut(line.text.split("\t")) for line in lines_of(source)][options.skip :]
    rows = [row for row in rows if any(row.cells) and not re.match("# |% |// ", row.text)]
    for row in rows:
        row.cells.extend([""] * (width - len(row.cells)))
    return read_table(rows, "\t", options)


def _sheet(data: bytes, name: str, key: str | None) -> tuple[str, list[list[Any]]]:
    from openpyxl import load_workbook

    with closing(load_workbook(io.BytesIO(data), read_only=True)) as book:
        filled = [sheet.title for sheet in book.worksheets if any(_rows(sheet))]
        prose = [title for title in filled if not any(map(_has_number, _rows(book[title])))]
        title = choose(filled, key, name, "sheet", prose)
        written = list(_rows(book[title]))
    if not any(map(_is_formula, (value for row in written for value in row))):
        return title, written
    with closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book:
        saved = list(_rows(book[title]))
    for i, (formulas, values) in enumerate(zip(written, saved, strict=True), 1):
        for j, formula in enumerate(formulas):
            if _is_formula(formula) and (j >= len(values) or values[j] is None):
                raise MatrixError(
                    f"row {i}, column {j + 1} of {title!r} is a formula with no saved value",
                    notes=["open the workbook in a spreadsheet program and save it again"],
                )
    return title, saved


def _has_number(row: list[Any]) -> bool:
    return any(_is_formula(x) or kind_of(_text(x, False)) is Kind.NUMBER for x in row)


def _is_formula(value: object) -> bool:
    return value.startswith("=") if isinstance(value, str) else hasattr(value, "ref")


def _rows(sheet: Any) -> Iterator[list[Any]]:
    # The extent that a sheet states is often wrong.
    sheet.reset_dimensions()
    count = 0
    for values in sheet.iter_rows(values_only=True):
        _require_cells(count := count + max(1, len(values)))
        row = list(values)
        while row and row[-1] is None:
            row.pop()
        yield row


def _require_cells(cells: int) -> None:
    if cells > limits.TABLE_ENTRIES:
        raise LimitError(f"a sheet spans more than the limit of {limits.TABLE_ENTRIES:,} cells")


def _text(value: object, unmarked: bool) -> str:
    if isinstance(value, float) and unmarked and "." in (text := repr(value)):
        whole, fraction, exponent = re.split("[.e]", text + "e0")[:3]
        return f"{int(whole + fraction)}e{int(exponent) - len(fraction)}"
    return "" if value is None else re.sub("[\t\r\n]+", " ", tidy(str(value))).strip()
