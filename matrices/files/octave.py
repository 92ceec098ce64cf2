"""The text that Octave's `save` writes: variables, each with a `# name:` and a `# type:`."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field

from logic.errors import Error, LimitError, Source
from logic.scalars import IMAGINARY, ONE, Scalar
from matrices import limits
from matrices.files.cells import tidy
from matrices.files.entries import Entries, cells_in, require_count, require_size, whole
from matrices.files.formulas import only_numeral
from matrices.files.lines import Row, lines_of
from matrices.files.options import Options, choose
from matrices.matrix.entries import Matrix

_NUMERIC = (
    r"(?:global )?(?:(?:float |sparse |complex |bool |diagonal |permutation |u?int[0-9]+ )*"
    r"(?:matrix|scalar)|bool|(?:double_)?range)"
)
_OTHER = r"(?:global )?(?:(?:null_)?(?:sq_)?string|cell|(?:scalar )?struct|function handle)"
_SIGN = re.compile(
    rf"(?m)^[ \t]*[#%] *(?:name: *\S+\s*[#%] *type:|type: *{_NUMERIC}\s*[#%] *(?:rows|ndims|nnz))"
)
_KEYWORD = re.compile(r"\s*[#%] *(\w+):(.*)")


@dataclass
class _Variable:
    keywords: dict[str, Row] = field(default_factory=dict)
    data: list[Row] = field(default_factory=list)

    @property
    def type(self) -> str:
        return " ".join(self.keyword("type").cells)

    def keyword(self, name: str) -> Row:
        if name not in self.keywords:
            first = [*self.keywords.values(), *self.data][0]
            raise first.fault(f"this variable has no `# {name}:` line")
        return self.keywords[name]

    def number(self, name: str) -> int:
        return whole(self.keyword(name), 0, "a size")

    def shape(self) -> list[int]:
        if "ndims" in self.keywords and self.data:
            return [whole(self.data[0], k, "a size") for k in range(max(2, self.number("ndims")))]
        return [self.number("rows"), self.number("columns")]

    def members(self) -> int:
        """How many of the variables that follow are parts of this one."""
        if self.type.endswith("cell"):
            return math.prod(self.shape())
        if self.type.endswith("string") or "length" not in self.keywords:
            return self.type == "lazy_index"
        return self.number("length")


def read_octave(source: Source, options: Options) -> Matrix | None:
    if "type:" not in source.text or not _SIGN.search(source.text):
        return None
    variables = _variables(source)
    others = [name for name, found in variables.items() if re.fullmatch(_OTHER, found.type)]
    variable = variables[choose(variables, options.key, source.name, "variable", others)]
    header, kind = variable.keyword("type"), variable.type
    if not re.fullmatch(_NUMERIC, kind):
        raise header.fault(f"the type `{kind[:40]}` is not that of a matrix")
    data = variable.data["ndims" in variable.keywords :]
    if "sparse" in kind:
        entries = Entries(variable.number("rows"), variable.number("columns"), header)
        require_count(len(data), variable.number("nnz"), "entries", header)
        for row in data:
            require_count(len(row.cells), 3, "numbers to a line", row)
            i, j = (whole(row, k, "an index") - 1 for k in (0, 1))
            entries.add(i, j, _value(row, 2, options), row)
        return entries.matrix()
    places = cells_in(data)
    if "permutation" in kind:
        return _permutation(variable, places)
    values = [_value(row, k, options) for row, k in places]
    if "range" in kind:
        require_count(len(values), 3, "numbers", header)
        return Matrix.of_rows([_range(header, *values)])
    height, width, *more = variable.shape() if "matrix" in kind else (1, 1)
    if math.prod(more) != 1:
        raise header.fault(f"a matrix has 2 dimensions, but this has {2 + len(more)}")
    entries = Entries(height, width, header)
    if "diagonal" in kind:
        require_count(len(values), min(height, width), "entries on the diagonal", header)
        for k, value in enumerate(values):
            entries.add(k, k, value, header)
        return entries.matrix()
    require_count(len(values), height * width, "entries", header)
    if "ndims" in variable.keywords:
        return Matrix.of_rows([values[i::height] for i in range(height)])
    for row in data:
        require_count(len(row.cells), width, "entries in a row", row)
    return Matrix.of_rows([values[i * width : (i + 1) * width] for i in range(height)])


def _variables(source: Source) -> dict[str, _Variable]:
    """Those at the top: a field of a struct, or an element of a cell array, is not one."""
    listed: list[_Variable] = []
    for line in lines_of(source):
        text = tidy(line.text).strip()
        if found := _KEYWORD.match(text):
            if found[1] == "name" or (found[1] == "type" and not listed):
                listed.append(_Variable())
            if listed:
                listed[-1].keywords[found[1]] = line.cut(found[2].split())
        elif text and text[0] not in "#%":
            if not listed:
                raise line.fault("this line is in no variable")
            listed[-1].data.append(line.cut(text.split()))
    variables, inside = {}, 0
    for variable in listed:
        if inside:
            inside -= 1
        else:
            name = variable.keywords.get("name")
            variables[" ".join(name.cells) if name else ""] = variable
        inside += variable.members()
    return variables


def _value(row: Row, index: int, options: Options) -> Scalar:
    text = row.cells[index]
    pair = re.fullmatch(r"\((.*),(.*)\)", text)
    try:
        real = only_numeral(pair[1] if pair else text, floats=options.floats)
        return real + only_numeral(pair[2], floats=options.floats) * IMAGINARY if pair else real
    except Error as error:
        raise error.at(row.span(index)) from None


def _permutation(variable: _Variable, places: list[tuple[Row, int]]) -> Matrix:
    size, orient = variable.number("size"), variable.keyword("orient")
    entries = Entries(size, size, variable.keyword("size"))
    images = [whole(*place, "an index") - 1 for place in places]
    require_count(len(images), size, "indices", variable.keyword("size"))
    if len(set(images)) < size or orient.cells not in (["c"], ["r"]):
        raise orient.fault("this is not a permutation of rows or of columns")
    for k, image in enumerate(images):
        i, j = (image, k) if orient.cells == ["c"] else (k, image)
        entries.add(i, j, ONE, places[k][0])
    return entries.matrix()


def _range(header: Row, base: Scalar, limit: Scalar, step: Scalar) -> list[Scalar]:
    try:
        # The three were doubles, so a limit that is missed by rounding alone is reached.
        slack = 4e-16 * (abs(float(limit / step)) + abs(float(base / step)))
        count = math.floor(float((limit - base) / step) + min(slack, 0.5)) + 1
    except (Error, TypeError, OverflowError):
        raise header.fault("this range has no length") from None
    require_size(1, max(count, 0), header.span())
    if count > limits.RANGE_ENTRIES:
        raise LimitError(f"a range has more than the limit of {limits.RANGE_ENTRIES:,} entries")
    last = base + (count - 1) * step
    return [base + k * step for k in range(count - 1)] + [
        limit if (last - limit) / step > 0 else last
    ]
