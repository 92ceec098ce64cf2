"""Saying what was skipped in a table, and which flags would read it as entries instead."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import takewhile

from matrices.files.cells import Kind, kind_of, may_be_entry
from matrices.files.formulas import WOLFRAM
from matrices.files.layout import Table, column, counts
from matrices.files.lines import Row
from matrices.files.options import Options, flag

_SCALE = re.compile(r"(?i)(?:factor|scale\w*|\btimes|[×*]|\bx)(?: is| by)?[ :=]+[0-9]|×[0-9]+\^")


def symbolic_advice(rows: list[Row], table: Table | None) -> str:
    above = rows[: -len(table.rows)] if table else rows[:-1]
    above = list(takewhile(lambda row: not _may_be_row(row, len(rows[-1].cells)), above))
    first = table.first - 1 if table else 0
    labels = column(rows[len(above) :], first) if first >= 0 else [""]
    cornered = bool(above) and not column(above[-1:], max(first, 0))[0]
    labelled = all(labels) and (cornered or not all(map(may_be_entry, labels)))
    return f"names are read as parameters with {_symbolic(above, labelled)}"


def skipped(rows: list[Row], table: Table, options: Options) -> Iterator[str]:
    """Notes on a header or labels that were left out unasked, but may have been entries."""
    above, width = rows[: -len(table.rows)], table.stop - table.first
    labels = column(table.rows, table.first - 1) if table.first else []
    doubtful = bool(labels) and all(map(may_be_entry, labels))
    for k, row in enumerate(above if options.header is None else []):
        if _may_be_row(row, width + any(labels)):
            flags = _symbolic(above[:k], any(labels) and not doubtful)
            flags = flag("header", False) if _are_constants(row.cells) else flags
            yield f"line {row.span().line} is skipped as a header; if it is entries, use {flags}"
            return
        if _SCALE.search(row.text):
            yield f"line {row.span().line} is skipped as a title, so it scales no entry"
    # A header that is surely one shows that the column is labels, and so do quotes.
    headed = bool(above) and sum(map(bool, above[-1].cells)) >= width
    if options.labels is None and doubtful and not headed and '"' not in table.rows[0].text:
        flags = flag("labels", False) if _are_constants(labels) else _symbolic(above, False)
        yield f"the first column is skipped as labels; if it is entries, use {flags}"
    # pandas numbers the columns from 0; so does the first row of some small, real matrices.
    numbered = width > 1 and counts(table.rows[0].cells[table.first : table.stop], 0)
    if options.header is None and not above and numbered and len(rows) > 1 + (width == 2):
        yield f"the first row is read as entries; if it numbers the columns, use {flag('header')}"


def _are_constants(texts: list[str]) -> bool:
    return WOLFRAM.keys() >= set(texts) and ("E" not in texts or "Pi" in texts)


def _may_be_row(row: Row, width: int) -> bool:
    texts = [text for text in row.cells if text]
    if len(texts) != width or '"' in row.text or row.text.lstrip().startswith("|"):
        return False
    return all(map(may_be_entry, texts)) or Kind.NUMBER in map(kind_of, texts)


def _symbolic(above: list[Row], labelled: bool) -> str:
    """With names for entries nothing is skipped unasked, so each flag that is needed is named."""
    skip = [flag("skip", row.span().line) for row in above[-1:]]
    return " and ".join([flag("symbolic"), *skip, *[flag("labels")] * labelled])
