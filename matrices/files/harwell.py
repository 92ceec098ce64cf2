"""Harwell-Boeing and Rutherford-Boeing files.

SciPy reads only the real unsymmetric kind, in floats, and not where two fields touch.
"""

from __future__ import annotations

import re
from functools import partial
from itertools import pairwise

from logic.errors import Source
from logic.scalars import Scalar, decimal
from matrices.files.entries import Entries, cells_in, require_count, value_at, whole
from matrices.files.formulas import only_numeral
from matrices.files.lines import Row, lines_of
from matrices.files.options import Options
from matrices.matrix.entries import Matrix, MatrixError

_HEADER = re.compile(
    r"(?im)^[ \t]*(?:[0-9]+[ \t]+){3,4}[0-9]+\s*\n"
    r"[ \t]*[rcpiq][ushzr][ae](?:[ \t]+[0-9]+){3,4}\s*\("
)
_FORMAT = re.compile(
    r"(?i)\((?:(-?[0-9]{1,2})P,?)?[0-9]*\(?([IEDFG])S?([1-9][0-9]{0,2})(\.[1-9])?.*"
)
_SYMMETRIES = {"s": "symmetric", "z": "skew-symmetric", "h": "hermitian"}


def read_harwell_boeing(source: Source, options: Options) -> Matrix | None:
    if not (found := _HEADER.search(source.text, 0, 2000)):
        return None
    lines = (line for line in lines_of(source) if line.start >= found.start())
    counts, size, forms, *rest = (x.cut(x.text.split()) for x in lines if x.text.strip())
    field, symmetry, storage = list(size.cells[0].lower())
    if storage == "e" or field == "q":
        lack = "a sum of finite elements" if storage == "e" else "a pattern with values elsewhere"
        raise size.fault(f"this file holds {lack}, which is not read", at=0)
    height, width, stored = (whole(size, k, "a size") for k in (1, 2, 3))
    entries = Entries(height, width, size, _SYMMETRIES.get(symmetry, "general"))
    lengths = [whole(counts, k, "a number of lines") for k in range(1, len(counts.cells))]
    # Right-hand sides have one more line of header, and come after the matrix.
    rest = rest[any(lengths[3:]) :]
    require_count(len(rest), sum(lengths), "lines of data", counts)
    formats = re.findall(r"\((?:[^()]|\([^()]*\))*\)", "".join(forms.cells))
    parts = {"p": 0, "c": 2}.get(field, 1)
    blocks = []
    for k, count in enumerate([width + 1, stored, stored * parts][: 2 + bool(parts)]):
        if k >= len(formats) or not (form := _FORMAT.fullmatch(formats[k])):
            raise forms.fault("these are not the Fortran formats of a matrix")
        blocks.append(_fields(rest[: lengths[k]], int(form[3]), count, size))
        rest = rest[lengths[k] :]
    starts, rows = ([whole(*place, "an index") - 1 for place in block] for block in blocks[:2])
    if starts[0] or starts[-1] != stored or starts != sorted(starts):
        raise blocks[0][0][0].fault("the column pointers do not fit the entries")
    numeral = partial(_number, form=form, options=options)
    for j, (start, stop) in enumerate(pairwise(starts)):
        for k in range(start, stop):
            value = value_at(rows[k], j, blocks[-1][k * parts : (k + 1) * parts], numeral)
            entries.add(rows[k], j, value, blocks[1][k][0])
    return entries.matrix()


def _fields(rows: list[Row], width: int, count: int, header: Row) -> list[tuple[Row, int]]:
    """Cut at spaces if that gives the count, since SciPy's fields are narrower than it says."""
    if sum(len(row.cells) for row in rows) != count:
        texts = [row.text.rstrip() for row in rows]
        rows = [
            row.cut([text[k : k + width].strip() for k in range(0, len(text), width)])
            for row, text in zip(rows, texts, strict=True)
        ]
    require_count(sum(len(row.cells) for row in rows), count, "numbers in one block", header)
    return cells_in(rows)


def _number(text: str, form: re.Match[str] | None, options: Options) -> Scalar:
    text = re.sub(r"(?<=[0-9.])(?=[-+])", "e", re.sub("(?<=[eEdD]) ", "+", text))
    value = only_numeral(text, floats=options.floats)
    if form and form[4] and value and "." not in text:
        raise MatrixError(f"`{text[:40]}` has no decimal point, so Fortran would supply one")
    scaled = form and form[1] and not re.search("[eEdD]", text)
    return value / decimal(f"1e{form[1]}") if form and scaled else value
