"""A matrix as text: a table, LaTeX, CSV or Matrix Market."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from logic import limits as text_limits
from logic.errors import Error
from logic.scalars import Float, Rational, Scalar, parameters
from logic.scalars.printing import decimal_text, number_text, show
from logic.syntax.latex import scalar_latex
from logic.syntax.output import too_long

if TYPE_CHECKING:
    from matrices.matrix.entries import Matrix

FORMATS = ("table", "latex", "csv", "mtx")
# amsmath's matrices stop at this many columns.
_PMATRIX_COLUMNS = 10


def format_matrix(matrix: Matrix, form: str = "table", *, unicode: bool = False) -> str:
    if form == "mtx":
        return _market(matrix)
    if form == "csv":
        return "\n".join(map(",".join, cells(matrix, _plain)))
    if form == "latex":
        body = " \\\\\n".join("  " + " & ".join(row) for row in cells(matrix, scalar_latex))
        if matrix.width <= _PMATRIX_COLUMNS:
            return f"\\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}"
        return f"\\left(\\begin{{array}}{{{'c' * matrix.width}}}\n{body}\n\\end{{array}}\\right)"
    rows = cells(matrix, lambda scalar: show(scalar, unicode=unicode))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    if sum(widths) * len(rows) > text_limits.PRINTED_CHARACTERS:
        raise too_long()
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


def require_listable(shape: tuple[int, int]) -> None:
    from matrices import limits
    from matrices.matrix.entries import require_dense

    require_dense(shape, limits.TABLE_ENTRIES, "the mtx format lists only the non-zeros")


def cells(matrix: Matrix, write: Callable[[Scalar], str] = show) -> list[list[str]]:
    """The text of every entry, by rows."""
    require_listable(matrix.shape)
    columns, room = [], text_limits.PRINTED_CHARACTERS
    for column in map(matrix.column, range(matrix.width)):
        texts = [write(column.blank)] * column.length
        for row, value in column.items():
            texts[row] = write(value)
        if (room := room - sum(map(len, texts))) < 0:
            raise too_long()
        columns.append(texts)
    return [list(row) for row in zip(*columns, strict=True)]


def _plain(scalar: Scalar) -> str:
    """Floats as NumPy and spreadsheets read them; all else as the language writes it."""
    return repr(scalar.value).strip("()") if isinstance(scalar, Float) else show(scalar)


def _market(matrix: Matrix) -> str:
    entries = list(matrix.nonzeros())
    for i, j, value in entries:
        if names := parameters(value):
            raise Error(
                f"Matrix Market holds only numbers, but row {i + 1}, column {j + 1} "
                f"has the parameter {min(names)}",
                notes=["the table, latex and csv formats keep parameters"],
            )
    parts = [(x, None) if isinstance(x, Rational) else (x.real, x.imag) for _, _, x in entries]
    is_complex = any(imag for _, imag in parts)
    values = [part or 0 for pair in parts for part in pair[: 1 + is_complex]]
    exact = [_decimal(value) for value in values]
    texts = iter([text or repr(float(value)) for text, value in zip(exact, values, strict=True)])
    # Readers keep integers in 64 bits; a longer one is written in full, but as a real.
    whole = all(text and len(text) < 19 and text.lstrip("-").isdigit() for text in exact)
    field = "complex" if is_complex else "integer" if whole else "real"
    lines = [f"%%MatrixMarket matrix coordinate {field} general"]
    if None in exact:
        lines.append("% Entries that have no finite decimal are rounded to double precision.")
    lines.append(f"{matrix.height} {matrix.width} {len(entries)}")
    for i, j, _ in entries:
        lines.append(f"{i + 1} {j + 1} {next(texts)}" + (f" {next(texts)}" if is_complex else ""))
    return "\n".join(lines)


def _decimal(value: Scalar | int) -> str | None:
    """A real number as a decimal that loses nothing, if there is one."""
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Float):
        return repr(value.value)
    if not isinstance(value, Rational):
        return None
    return decimal_text(value.value) if "/" in (text := number_text(value.value)) else text
