"""What each part of an output is, when a function returns several."""

import math
from collections.abc import Callable
from functools import partial
from itertools import accumulate, islice, pairwise
from typing import Any, get_args

from matrices.linearity import limits
from matrices.linearity.searching import Finding, Search
from matrices.linearity.subjects import FunctionError, Subject
from matrices.linearity.trees import leaves
from matrices.linearity.verdicts import Kind

_NAMED = 6
_ORDER = get_args(Kind)
_ORDER_OF_REPORT = (*_ORDER, "constant", "zero", "empty", "not judged")


def report_parts(search: Search, whole: Finding, judge: Callable[[Subject], str]) -> list[str]:
    """A line such as "output [2] is linear; [0] and [1] are constant", if there is news in it.

    A search that found no broken law has tested every part. Otherwise it stopped early, and
    `judge` gives the kind of each part on its own.
    """
    subject = search.subject
    ends = accumulate(map(math.prod, subject.shapes or ()), initial=0)
    spans = [slice(*span) for span in pairwise(ends)]
    if len(spans) < 2:
        return []
    example = whole.counterexample
    groups: dict[str, list[str]] = {kind: [] for kind in _ORDER_OF_REPORT}
    for k, (label, span) in enumerate(zip(subject.labels, spans, strict=True)):
        if span.start == span.stop:
            kind = "empty"
        elif whole.kind in ("linear", "affine"):
            kind = "affine" if search.rounding.shifted[span].any() else "linear"
            kind = _refined(kind, varies=subject.varied[span].any())
        else:
            kind = _alone(subject, k, judge) if k < limits.PARTS else "not judged"
            blamed = example and example.index and span.start <= example.index[0] < span.stop
            if blamed and kind not in _ORDER[2:]:
                kind = whole.kind
        groups[kind].append(label)
    clauses = [_clause(labels, kind) for kind, labels in groups.items() if labels]
    return [f"output {'; '.join(clauses)}"] * (len(groups["linear"]) < len(spans))


def _alone(subject: Subject, k: int, judge: Callable[[Subject], str]) -> str:
    part = subject.afresh(partial(_part, subject.function, k))
    try:
        kind = judge(part)
    except FunctionError:
        return "not judged"
    return _refined(kind, varies=part.varied.any())


def _part(function: Callable[..., Any], k: int, /, *args: Any, **kwargs: Any) -> Any:
    pieces = (piece for _, piece in leaves(function(*args, **kwargs)) if piece is not None)
    return list(islice(pieces, k, k + 1))


def _refined(kind: str, *, varies: object) -> str:
    return kind if varies else {"linear": "zero", "affine": "constant"}.get(kind, kind)


def _clause(labels: list[str], kind: str) -> str:
    if len(labels) > _NAMED:
        labels = [*labels[: _NAMED - 1], f"{len(labels) - _NAMED + 1:,} more"]
    *others, last = labels
    return f"{', '.join(others)} and {last} are {kind}" if others else f"{last} is {kind}"
