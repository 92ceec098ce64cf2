"""What MATLAB, Octave, Julia, R, pandas and SciPy show when they print a matrix."""

from __future__ import annotations

import re
from dataclasses import replace

from logic.errors import Error, Source
from logic.scalars import Scalar
from logic.support.words import counted
from matrices.files.cells import Kind, cell_value, kind_of, tidy
from matrices.files.delimited import read_delimited, values_of
from matrices.files.entries import Entries, require_count
from matrices.files.formulas import UNSIGNED
from matrices.files.layout import Table, counts
from matrices.files.lines import Row, lines_of
from matrices.files.options import NO_ROWS, Options, choose, flag, mention
from matrices.files.splitting import cells_of
from matrices.matrix.entries import Matrix, MatrixError

_N = "[0-9]{1,18}"
_NAMED = re.compile(r"\s*([^\W\d][\w.]*) *=\s*(.*\S)?\s*")
# The lines that stand above the entries.
_TITLES = [
    re.compile(pattern)
    for pattern in (
        rf"(?P<height>{_N})(?:×|x| x )(?P<width>{_N})(?: (?:complex |single |double |logical "
        rf"|u?int[0-9]+ |sparse )+(?:matrix|array|(?:row|column) vector))?"
        rf"(?: \((?P<count>{_N}) nonzeros?\))?",
        rf"(?P<height>{_N})(?:[×x](?P<width>{_N})|-element) [\w.]+(?:[{{(].*)?:",
        rf"(?P<height>{_N}) x (?P<width>{_N}) (?:sparse |diagonal )?Matrix of class \"\w+\"",
        rf"Compressed Column Sparse \(rows = (?P<height>{_N}), cols = (?P<width>{_N}), "
        rf"nnz = (?P<count>{_N}).*\)",
        r"<.* sparse (?:array|matrix) of dtype '\w+'|(?P<zero>Coords)\s+Values",
        rf"with (?P<count>{_N}) stored elements and shape \((?P<height>{_N}), (?P<width>{_N})\)>",
        r"(?:Diagonal|Permutation) Matrix",
        rf"(?P<factor>{UNSIGNED}) *\*",
    )
]
_COLUMNS = re.compile(rf"\s*Columns? ({_N})(?: (?:through|and|to) ({_N}))?:?\s*")
_PLACED = re.compile(rf"\s*\(({_N}), *({_N})\)\s+(?:-> +)?([^(\s].*?)\s*")
_R_LABEL = re.compile(rf"\s*\[(?:({_N})|{_N},|,{_N})\](?:\s|$)")
_FOOTER = re.compile(rf"\[{_N} rows x {_N} columns\]|(?:Name: .*, )?(?:Length: {_N}, )?dtype: \w+")
_HIGHER = re.compile(r"\s*(?:\w+\(:,:,[0-9,]+\) =|, , 1\s*$|\[:, :, [0-9, ]+\] =)")
_CUT_SHORT = re.compile(r"\s*\[ reached ")
_WORD = re.compile(r"\S+")


def read_display(source: Source, options: Options) -> Matrix | None:
    lines = [x for x in lines_of(source) if x.text.strip() and x.text.lstrip()[0] not in "#%"]
    if not lines:
        return None
    if any(_HIGHER.match(line.text) for line in lines[:3]):
        raise MatrixError("a matrix has 2 dimensions, but this is printed in several slices")
    top = lines[0].text
    if _NAMED.fullmatch(top):
        return _session(lines, options)
    if _title(top) or _COLUMNS.fullmatch(top) or _PLACED.fullmatch(top):
        return _printout(lines, options)
    return _labelled(lines, options)


def _session(lines: list[Row], options: Options) -> Matrix | None:
    """`A =` and its value, perhaps for several names."""
    variables: dict[str, list[Row]] = {}
    for line in lines:
        if named := _NAMED.fullmatch(line.text):
            name = named[1] if named[1] not in variables else f"{named[1]}{len(variables) + 1}"
            body = variables[name] = []
            inline = bool(named[2]) and not _title(named[2])
            if named[2]:
                body.append(Row(line.source, line.start + named.start(2), named[2], []))
        elif inline:
            return None
        else:
            body.append(line)
    source = lines[0].source
    if not (body := variables[choose(variables, options.key, source.name, "variable")]):
        raise MatrixError(NO_ROWS)
    titled = any(_title(line.text) or _COLUMNS.match(line.text) for line in body)
    if re.search("[,;|\t]", body[-1].text) and not (titled or _PLACED.match(body[-1].text)):
        return read_delimited(source, options, body)
    return _printout(body, options)


def _title(text: str) -> dict[str, str] | None:
    for pattern in _TITLES:
        if found := pattern.fullmatch(text.strip()):
            return {"": "", **{name: value for name, value in found.groupdict().items() if value}}
    return None


def _printout(lines: list[Row], options: Options) -> Matrix:
    stated: dict[str, str] = {}
    header = lines[0]
    while lines and (title := _title(lines[0].text)):
        stated, lines = stated | title, lines[1:]
    height, width = int(stated.get("height", 0)), int(stated.get("width", 1))
    factor = cell_value(stated.get("factor", "1"), ".", options)
    if "count" in stated or (lines and _PLACED.fullmatch(lines[0].text)):
        if not height:
            raise header.fault(
                "this lists the non-zeros of a sparse matrix, but not its size",
                "print the full matrix, or save it as Matrix Market",
            )
        return _sparse(Entries(height, width, header), lines, stated, factor, options)
    numbered = bool(lines and _R_LABEL.match(lines[0].text))
    if lines and (labelled := _labelled(lines, options)):
        rows = labelled.tolist()
    elif not (rows := _joined(_blocks(lines), options, numbered)):
        raise header.fault(NO_ROWS)
    if height:
        require_count(len(rows), height, "rows", header)
        require_count(len(rows[0]), width, "columns", header)
    if "factor" in stated:
        rows = [[factor * entry for entry in row] for row in rows]
    return Matrix.of_rows(options.trimmed(rows))


def _sparse(
    entries: Entries, lines: list[Row], stated: dict[str, str], factor: Scalar, options: Options
) -> Matrix:
    first = "zero" not in stated
    for row in lines:
        if not (found := _PLACED.fullmatch(tidy(row.text))):
            raise row.fault("expected a place and its entry, as in (1, 2) 5")
        try:
            value = cell_value(found[3], ".", options) * factor
        except Error as error:
            raise error.at(row.span()) from None
        entries.add(int(found[1]) - first, int(found[2]) - first, value, row)
    if lines:
        require_count(len(lines), int(stated.get("count", len(lines))), "entries", lines[0])
    elif int(stated["count"]):
        raise MatrixError("the file ends before the entries")
    return entries.matrix()


def _blocks(lines: list[Row]) -> list[list[Row]]:
    """A wide matrix is printed in blocks, each under a line such as `Columns 9 through 16:`."""
    blocks: list[list[Row]] = []
    header, done, stop = None, 0, 0
    for line in lines:
        if found := _COLUMNS.fullmatch(line.text):
            header, done, stop = line, stop, int(found[2] or found[1])
            if int(found[1]) != done + 1 or (blocks and not (done and blocks[-1])):
                raise header.fault("these columns do not follow those before")
            blocks.append([])
            continue
        # A dot is a zero that is not stored.
        text = re.sub(r"(?<!\S)[⋅.](?!\S)", "0", line.text)
        blocks = blocks or [[]]
        blocks[-1].append(row := line.cut(cells_of(text, " ")))
        if header:
            require_count(len(row.cells), stop - done, "columns", header)
    return blocks or [[]]


def _joined(blocks: list[list[Row]], options: Options, first: int = 0) -> list[list[Scalar]]:
    """The blocks side by side, each without its `first` columns."""
    rows: list[list[Scalar]] = [[] for _ in blocks[0]]
    plain = replace(options, header=False, labels=False)
    for block in blocks:
        if len(block) != len(rows):
            raise MatrixError(
                f"a block of columns has {len(block):,} rows, but the first has {len(rows):,}",
                *[(row.span(), "") for row in block[:1]],
            )
        table = Table(block, first, max((len(row.cells) for row in block), default=0))
        for row, more in zip(rows, values_of(table, options.decimal or ".", plain), strict=True):
            row += more
    return rows


def _labelled(lines: list[Row], options: Options) -> Matrix | None:
    """R and pandas name every row and column, and repeat the rows' names in each block."""
    for line in lines[-3:]:
        if _CUT_SHORT.match(line.text):
            raise line.fault("R left entries out of this matrix")
    if (found := _R_LABEL.match(lines[0].text)) and found[1]:
        return _r_vector(lines, options)
    footer = _FOOTER.fullmatch(lines[-1].text.strip())
    lines = _without_axis_names(lines[:-1] if footer else lines)
    if not lines or (options.header is False or options.labels is False):
        return None
    if footer and "dtype" in footer[0]:
        blocks = [[_named_row(line, 1) for line in lines]]
    elif len(lines) > 1 and _is_heading(lines[0], lines[1], options):
        blocks = []
        for line, below in zip(lines, [*lines[1:], None], strict=True):
            again = below and below.text.split(None, 1)[0] == lines[1].text.split(None, 1)[0]
            if below and again and _is_heading(line, below, options):
                blocks.append([])
                width = len(_headings(line))
            else:
                blocks[-1].append(_named_row(line, width))
    else:
        return None
    names = [row.cells[0] for row in blocks[0]]
    for block in blocks:
        if [row.cells[0] for row in block] != names:
            raise block[0].fault("this block has other rows than the first")
    if any(_R_LABEL.match(line.text) for line in lines[:2]) or len(blocks) > 1 or footer:
        return Matrix.of_rows(_joined(blocks, options, 1))
    headings = _headings(lines[0])
    numbered = counts(headings) and counts(names) and headings[0] == names[0]
    headed = Kind.WORD in map(kind_of, headings) and all(map(str.isdecimal, names))
    headed &= len(headings) > 1 or counts(names)
    if not (numbered or headed or Kind.WORD in map(kind_of, names)):
        return None
    matrix = Matrix.of_rows(_joined(blocks, options, 1))
    if headed and options.labels is None and not counts(names):
        mention(
            f"in {lines[0].source.name}, the first column is skipped as the numbers of the rows; "
            f"if it is entries, use {flag('labels', False)}"
        )
    return matrix


def _without_axis_names(lines: list[Row]) -> list[Row]:
    """pandas puts the name of its index on a line of its own, and that of its columns above it."""
    if len(lines) < 3 or not (name := re.fullmatch(r"([^\W\d]\w*)( *)", lines[1].text)):
        return lines
    top = lines[0].text
    padded = bool(name[2]) and len(name[0]) == len(top)
    if not (padded or top.startswith(" " * len(name[1]))):
        return lines
    corner = top.partition("  ")[0]
    return [
        line._replace(text=" " * len(corner) + line.text[len(corner) :])
        if line.text.startswith(f"{corner}  ")
        else line
        for line in lines
        if line.text.rstrip() != name[1]
    ]


def _headings(line: Row) -> list[str]:
    return tidy(line.text).rstrip().removesuffix("\\").split()


def _is_heading(line: Row, below: Row, options: Options) -> bool:
    """Whether the line names the columns of the one below, but for a first that holds its name."""
    names = _headings(line)
    if names and all(re.fullmatch(rf"\[,{_N}\]", name) for name in names):
        return True
    if (found := _R_LABEL.match(below.text)) and "," in found[0]:
        return not _R_LABEL.match(line.text)
    if options.delimiter not in (None, " ") or re.search("[,;|\t]", line.text + below.text):
        return False
    ends = [word.end() for word in _WORD.finditer(line.text.rstrip().removesuffix("\\"))]
    lower = [word.end() for word in _WORD.finditer(below.text)]
    indent = len(line.text) - len(line.text.lstrip())
    # pandas sets the numbers of its columns left, and all other names right.
    aligned = all(map(str.isdecimal, names)) or (ends[-1] == lower[-1] and {*ends} <= {*lower})
    return aligned and lower[0] <= indent and len(cells_of(below.text, " ")) == len(ends) + 1


def _named_row(line: Row, width: int) -> Row:
    cells = cells_of(re.sub(r"(?<=\s)\.(?!\S)", "0", line.text), " ")
    if len(cells) != width + 1:
        raise line.fault(f"expected the name of a row and {counted(width, 'entry', 'entries')}")
    return line.cut(cells)


def _r_vector(lines: list[Row], options: Options) -> Matrix:
    entries: list[Scalar] = []
    for line in lines:
        row = line.cut(cells_of(line.text, " "))
        if row.cells[0] != f"[{len(entries) + 1}]":
            raise row.fault(f"expected [{len(entries) + 1}] before these entries")
        entries += _joined([[row]], options, 1)[0]
    return Matrix.of_rows([entries])
