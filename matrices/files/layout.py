"""Telling the numbers of a table from its title, header, labels and margins."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from logic.support.words import counted
from matrices.files.cells import Kind, kind_of, may_be_entry
from matrices.files.formulas import TRUTHS, WOLFRAM
from matrices.files.lines import Row
from matrices.files.options import NO_ROWS, SYMBOLIC, Options, flag
from matrices.matrix.entries import MatrixError

HEADER_FLAGS = f"choose with {flag('header')} or {flag('header', False)}"
LABEL_FLAGS = f"choose with {flag('labels')} or {flag('labels', False)}"
_INDEX_NAMES = {"#", "id", "idx", "index", "no", "no.", "nr", "row", "label", "name", "year"}
_TOTALS = re.compile(r"(?:grand |row |column )?(?:totals?|sum|summe|gesamt):?", re.IGNORECASE)
_YEARS = range(1900, 2101)


class Table(NamedTuple):
    """The entries of each row are its cells from `first` up to `stop`."""

    rows: list[Row]
    first: int
    stop: int


def find_table(rows: list[Row], options: Options) -> Table:
    header, labels = options.header, options.labels
    if options.symbolic:
        header, labels = bool(header), bool(labels)
        heading, rows = (rows[0], rows[1:]) if header else (None, rows)
    else:
        heading, rows = _past_headings(rows, header)
    if not rows:
        raise MatrixError(
            NO_ROWS,
            *[(heading.span(), "this is read as a heading")] if heading else [],
            notes=[SYMBOLIC] * bool(heading and any(map(may_be_entry, heading.cells))),
        )
    first = min(next((k for k, text in enumerate(row.cells) if text), 0) for row in rows)
    if heading is None and header is None and _has_numbered_header(rows, first):
        heading, rows = rows[0], rows[1:]
    stop = max(1, *map(_length, rows))
    if heading and len(heading.cells) == len(rows[0].cells) and options.delimiter != " ":
        # A column that has a name is no margin, even if it is empty.
        named = [k for k, text in enumerate(heading.cells) if text]
        if len(named) > 1:
            first, stop = min(first, named[0]), max(stop, named[-1] + 1)
    if labels is None:
        labels = stop - first > 1 and _has_labels(rows, first, heading)
    if labels and stop - first == 1:
        raise rows[0].fault("the matrix is empty: there are only labels")
    table = Table(rows, first + labels, stop)
    if heading and options.header is None is options.labels:
        _require_fitting_header(heading, table, labels, options.delimiter or " ")
    if labels and options.labels is None:
        _refuse_total(rows[-1], first, "row", flag("labels"))
    if heading and options.header is None and table.first + 1 < stop == _length(heading):
        _refuse_total(heading, stop - 1, "column", flag("header"))
    if heading and options.header is None and len(rows) > 1:
        unnamed = 1 < _length(heading) == stop - 1 < len(heading.cells)
        if unnamed and counts(column(rows, stop - 1)):
            raise rows[0].fault(
                "the last column has no name, so it may be entries, or the numbers of the rows",
                f"delete it from the file, or keep it with {flag('header')}",
                at=stop - 1,
            )
    return table


def truths_as_numbers(rows: list[Row]) -> list[Row]:
    """TRUE and FALSE are entries where they fill the last row, and elsewhere are words."""
    last = [text for text in rows[-1].cells if text]
    if not TRUTHS.keys() >= set(last[1:] or last):
        return rows
    return [row.cut([str(TRUTHS.get(x, x)) for x in row.cells]) for row in rows]


def _require_fitting_header(heading: Row, table: Table, labels: bool, delimiter: str) -> None:
    """Names for too few or too many columns mean lost cells, row numbers or cut decimals."""
    text, top, names = heading.text, table.rows[0], _length(heading)
    if delimiter == " ":
        is_title = "\t" not in text.strip()
    else:
        spaced = f"{delimiter} "
        is_title = spaced in text and (spaced not in top.text or " " in "".join(heading.cells))
    fitting = names in (table.stop, table.stop - labels) or len(heading.cells) == len(top.cells)
    ragged = any(_length(row) != table.stop for row in table.rows)
    if sum(map(bool, heading.cells)) > 1 and not (is_title or fitting or ragged):
        raise MatrixError(
            f"the header names {names} columns, but row 1 has {counted(table.stop, 'cell')}",
            (heading.span(), ""),
            (top.span(), ""),
            notes=[f"if no cell is lost, say whether the first column is labels: {LABEL_FLAGS}"],
        )


def _refuse_total(row: Row, index: int, what: str, keeping: str) -> None:
    if _TOTALS.fullmatch(column([row], index)[0]):
        raise row.fault(
            f"the last {what} may be entries, or the total of the others",
            f"delete it from the file, or keep it with {keeping}",
            at=index,
        )


def _length(row: Row) -> int:
    length = len(row.cells)
    while length and not row.cells[length - 1]:
        length -= 1
    return length


def _past_headings(rows: list[Row], header: bool | None) -> tuple[Row | None, list[Row]]:
    """The last of the titles and headers at the top, and the rows after it."""
    [(width, _)] = Counter(map(_length, reversed(rows))).most_common(1)
    labelled = _kinds(rows[-1])[:1] == [Kind.WORD]
    at, found_header = 0, False
    while at < len(rows):
        kinds, length = _kinds(rows[at]), _length(rows[at])
        words, numbers = kinds.count(Kind.WORD), kinds.count(Kind.NUMBER)
        if words and not numbers:
            is_header = length in (width, width - 1) and (len(kinds) > 1 or length == width)
            if is_header and header is False:
                break
            found_header = found_header or is_header
        else:
            is_row = labelled and words == 1 and kinds[0] is Kind.WORD
            before_words = any(_are_words(row.cells) for row in rows[at + 1 : -1][:1])
            if is_row or words < max(numbers, 1) or not (length != width or before_words):
                break
        at += 1
    if header and not found_header:
        at += 1
    return rows[at - 1] if 0 < at <= len(rows) else None, rows[at:]


def _kinds(row: Row) -> list[Kind]:
    return [kind_of(text) for text in row.cells if text]


def _are_words(texts: Sequence[str]) -> bool:
    kinds = set(map(kind_of, texts))
    return Kind.WORD in kinds and Kind.NUMBER not in kinds


def column(rows: Sequence[Row], index: int) -> list[str]:
    return [row.cells[index] if index < len(row.cells) else "" for row in rows]


def counts(texts: Sequence[str], start: int | None = None) -> bool:
    """Whether they are the numbers from `start`; by default from 0 or 1, as rows are numbered."""
    start = int("0" not in texts[:1]) if start is None else start
    return bool(texts) and all(text == str(k) for k, text in enumerate(texts, start))


def _are_letters(texts: Sequence[str]) -> bool:
    return len(set(texts)) == len(texts) > 1 and all(kind_of(t) is Kind.LETTER for t in texts)


def _has_numbered_header(rows: list[Row], first: int) -> bool:
    """Whether a first row that is not words is a header, as those that pandas writes are."""
    top, below = rows[0].cells[first : _length(rows[0])], column(rows[1:], first)
    if not top or not below:
        return False
    if not top[0]:
        counting = counts(top[1:], 0) and counts(below, 0)
        from_one = len(top) > 2 and len(below) > 1 and counts(top[1:], 1) and counts(below, 1)
        return counting or from_one or _are_words(below)
    decimals = ("." in text or "," in text for row in rows[1:] for text in row.cells if text)
    named = kind_of(top[0]) is Kind.WORD and len(top) > 2
    is_corner = named and (top[0].lower() in _INDEX_NAMES or "/" in top[0] or "\\" in top[0])
    names = top[named:]
    quoted = ['"' in row.text for row in rows]
    years = len(names) > 1 and names[0].isdecimal() and len(names[0]) == 4
    if (
        _are_letters(top)
        or (quoted == [True] + [False] * len(below) and all(map(str.isdecimal, top)))
        or (len(top) > 2 and counts(top, 0) and all(decimals))
        or (years and int(names[0]) in _YEARS and counts(names, int(names[0])))
        or (is_corner and (counts(names) or names == below))
    ):
        raise rows[0].fault("the first row may be entries or a header", HEADER_FLAGS)
    return False


def _has_labels(rows: list[Row], first: int, heading: Row | None) -> bool:
    texts = column(rows, first)
    doubtful = _are_letters(texts) or ("Pi" in texts and WOLFRAM.keys() >= set(texts))
    if _are_words(texts) and not doubtful:
        return True
    if heading is not None and (names := sum(map(bool, heading.cells))):
        corner, width = column([heading], first)[0], _length(rows[0]) - first
        numbered = counts(texts)
        if names == width - 1 and not corner and _length(heading) == _length(rows[0]):
            return True
        if names == width - 1 and numbered and rows[0].text.lstrip().startswith('"'):
            return True
        doubtful |= names == width - 1 > 1 and numbered and len(rows) > 1
        doubtful |= names == width - 1 and numbered and all(map(may_be_entry, heading.cells))
        doubtful |= names == width and corner.lower() in _INDEX_NAMES
    if doubtful:
        raise rows[0].fault("the first column may be entries or labels", LABEL_FLAGS, at=first)
    return False
