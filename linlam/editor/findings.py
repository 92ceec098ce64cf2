"""The reports on a document as diagnostics, and the results of its `eval`s."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from linlam.editor.documents import Document
from linlam.editor.outcomes import PassedOver
from linlam.editor.positions import Json, Text
from linlam.statements.reports import Report
from logic.diagnostics.hole_reports import UnfinishedProof
from logic.diagnostics.wording import Unfinished
from logic.errors import BuiltIn, Error, Span
from logic.support.cautions import Caution
from logic.syntax.scope import FaultyName

ERROR, WARNING, INFORMATION, HINT = 1, 2, 3, 4
# So many statements are marked for no fault of their own, but for one in a definition they use.
CONSEQUENCES = 100
_RESULT_WIDTH = 5_000


def checked(document: Document) -> list[Json]:
    return _diagnostics(document, (r for found in document.outcomes() for r in found.reports))


def computed(document: Document) -> tuple[list[Json], list[Json]]:
    """The diagnostics that only computing finds, and the range and text of each result."""
    reports = []
    for step in list(document.steps):
        if step.computes and (outcome := document.computed(step)):
            told = [r.span for r in step.outcome.reports if r.error and r.statement != "assert"]
            reports += [report for report in outcome.reports if report.span not in told]
    results = [
        {"range": place["range"], "text": shortened(report.result.text, _RESULT_WIDTH)}
        for report in reports
        if report.statement == "eval" and not report.error
        if (place := location(document, report.span))
    ]
    return _diagnostics(document, reports), results


def shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def location(document: Document, span: Span) -> Json | None:
    if (start := document.pieces.get(span.source)) is not None:  # type: ignore[call-overload]
        return document.text.location(start + span.start, start + span.end)
    if isinstance(span.source, BuiltIn) or span.source.name == document.text.name:
        return None
    path = Path(os.path.realpath(span.source.name))
    uri = opened.name if (opened := document.buffers.unsaved(path)) else path.as_uri()
    return Text(span.source.text, uri, document.text.encoding).location(span.start, span.end)


def diagnostic(where: Json, message: str, severity: int) -> Json:
    return {"range": where, "message": message, "severity": severity, "source": "linlam"}


def _diagnostics(document: Document, reports: Iterable[Report]) -> list[Json]:
    found: list[Json] = []
    consequences = 0
    for report in reports:
        for error in (*report.warnings, report.error):
            if error is None or isinstance(error, PassedOver):
                continue
            if _severity(error) == INFORMATION:
                consequences += 1
                if consequences > CONSEQUENCES:
                    continue
                last = len(found)
            found += _worded(document, report, error)
    if consequences > CONSEQUENCES:
        found[last]["message"] += f"\nand likewise {consequences - CONSEQUENCES:,} more below"
    return found


def _severity(error: Error) -> int:
    if isinstance(error, Caution | UnfinishedProof):
        return WARNING
    return INFORMATION if isinstance(error, Unfinished | FaultyName) else ERROR


def _worded(document: Document, report: Report, error: Error) -> Iterator[Json]:
    """One diagnostic, or one for each hole. It stands in its statement, wherever the fault is."""
    own = [label for label in error.labels if label.span.source is report.span.source]
    if not (statement := location(document, report.span)):
        return
    if isinstance(error, UnfinishedProof) and own and own == error.labels:
        for hole, (span, text) in zip(error.holes, own, strict=False):
            filled = f"\nit can be filled with: {hole.proof}" if hole.proof else ""
            where = location(document, span) or statement
            yield diagnostic(where["range"], text + filled, WARNING)
        return
    first = own[0] if own else None
    where = (first and location(document, first.span)) or statement
    # A piece ends where the next statement starts, which the lexer takes for the end of the input.
    message = error.message.replace("found the end of the input", "found the end of the statement")
    lines = [message, *([first.text] if first and first.text else []), *error.notes]
    related = [
        {"location": place, "message": label.text or error.message}
        for label in error.labels
        if label is not first and (place := location(document, label.span))
    ]
    found = diagnostic(where["range"], "\n".join(lines), _severity(error))
    yield {**found, "code": type(error).__name__, "relatedInformation": related}
