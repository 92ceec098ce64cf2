"""Cutting delimited text into rows of cells, and finding which delimiter does that."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator

from matrices.files.cells import Kind, kind_of, tidy
from matrices.files.lines import Row
from matrices.files.options import DELIMITERS, ONE_OR_TWO, SPACE_ADVICE, Options, flag

_SAMPLE_LINES, _SAMPLE_CELLS = 20, 40
# `#,a,b` is a header, and `#N/A` a spreadsheet's missing value. `|---|` is a table's rule.
_COMMENT = re.compile(r"\s*(?:#(?![,;]|N/A|[A-Z/0]+[!?])|%|//|[|:+ -]*(?:\|:?---|--- *:?\|))")
_LAST_COMMENT = re.compile(
    r"(?<=[0-9)ij.])(?:\s+#(?![0-9]|N/A|[A-Z/0]+[!?])"
    r"|\s+//(?! *-?[0-9]+ *(?:$|[^\w ]| -?[0-9]))|\s+% +[^\W\d])"
)
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_SPACED = re.compile(r'"[^"]*"|(?:\([^()]*\)|\s+[-+*/]\s+|(?<=[0-9])[-+] +(?=[0-9.]+j)|\S)+')
_TEXT_CELL = re.compile(r"=\"(.*)\"|'(.*?)'?")
# What may be one number or two, if spaces are the delimiter.
_SPLIT_NUMBER = re.compile(
    r"[0-9][\u00a0\u202f\u2009][0-9]{3}\b|[0-9.] +\+[0-9.]+[ij]\b"
    r"|(?<![\w.,])[1-9][0-9]?(?: [0-9]{3})* 0[0-9]{2}\b"
)
_MAY_BE_SPLIT = re.compile(r" (?:\+|0[0-9])")


def split_rows(lines: Iterable[Row], options: Options) -> tuple[list[Row], str]:
    """The rows that are neither blank nor comments, and their delimiter."""
    lines = [line for line in lines if line.text.strip()]
    delimiter = options.delimiter
    if lines and (declared := _SEPARATOR_LINE.fullmatch(lines[0].text)):
        delimiter, lines = delimiter or declared[1], lines[1:]
    lines = list(_without_comments(_records(lines)))
    delimiter = delimiter or _find_delimiter(lines, options)
    rows = (line.cut(cells_of(line.text, delimiter)) for line in lines)
    # A row of empty cells is a blank line, but `""` is how a lone column marks a missing entry.
    return [row for row in rows if any(row.cells) or row.text.strip() == '""'], delimiter


def _records(lines: list[Row]) -> Iterator[Row]:
    """The lines, with those joined that a quoted heading runs across."""
    at = 0
    while at < len(lines):
        line, at = lines[at], at + 1
        opened = line.text.count('"') % 2 and re.search(r'(?:^|[,;\t])"[^"]*$', line.text)
        if opened and not _COMMENT.match(line.text):
            while line.text.count('"') % 2:
                if at == len(lines):
                    raise line.fault("a quotation mark is not closed")
                line, at = line._replace(text=f"{line.text} {lines[at].text}"), at + 1
        yield line


def _without_comments(lines: Iterator[Row]) -> Iterator[Row]:
    for line in lines:
        if not _COMMENT.match(tidy(text := line.text)):
            marked = "#" in text or "%" in text or "//" in text
            found = _LAST_COMMENT.search(text) if marked and '"' not in text else None
            yield line._replace(text=text[: found.start()]) if found else line


def cells_of(text: str, delimiter: str) -> list[str]:
    text = tidy(text)
    if delimiter == " ":
        cells = [c.strip('"') for c in _SPACED.findall(text.rstrip().removesuffix(";"))]
    elif '"' in text and len(text) < csv.field_size_limit():
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = [c.strip().strip('"') for c in text.split(delimiter)]
    if "'" in text or "=" in text:
        cells = [(f[1] or f[2] or "") if (f := _TEXT_CELL.fullmatch(c)) else c for c in cells]
    return [c.strip() for c in cells]


def _find_delimiter(lines: list[Row], options: Options) -> str:
    """The delimiter that makes most of the last lines rows of numbers; the first, in a tie."""
    sample = [line for line in lines if line.text.strip(' \t,;|"')][-_SAMPLE_LINES:]
    if not sample:
        return " "
    scores, splits = {}, {}
    for delimiter in DELIMITERS.values():
        if delimiter == "," == options.decimal and not any('"' in line.text for line in sample):
            continue
        rows = [[c for c in cells_of(line.text, delimiter) if c] for line in sample]
        good = [row for row in rows if _is_data(row, options)]
        splits[delimiter] = split = sum(len(row) > 1 for row in good)
        in_last = len(rows[-1]) > 1 or delimiter == "," == sample[-1].text.rstrip()[-1]
        if delimiter == " " or in_last or (split and 2 * split >= len(good)):
            scores[delimiter] = len(good)
    best = max(scores, key=lambda delimiter: scores[delimiter])
    among_digits = any(re.search("[0-9],[0-9]", line.text) for line in sample)
    if best == "," and among_digits and splits[" "] and scores[","] == scores[" "]:
        raise sample[-1].fault(
            "the commas may separate cells, or be decimal commas in cells that spaces separate",
            f"choose with {flag('delimiter', 'comma')} or {flag('delimiter', 'space')}",
        )
    if best == " ":
        _refuse_split_numbers(lines)
    return best


def _is_data(cells: list[str], options: Options) -> bool:
    kinds = [kind_of(text) for text in cells[:_SAMPLE_CELLS]]
    values = kinds[1:] if kinds[:1] == [Kind.WORD] else kinds
    fitting = {Kind.NUMBER, Kind.LETTER, Kind.MISSING}
    return bool(values) and fitting.issuperset(values) and not options.symbolic


def _refuse_split_numbers(lines: list[Row]) -> None:
    for line in lines:
        suspect = not line.text.isascii() or _MAY_BE_SPLIT.search(line.text)
        if suspect and (found := _SPLIT_NUMBER.search(line.text)):
            raise line.cut([found[0]]).fault(ONE_OR_TWO, SPACE_ADVICE, at=0)
