"""What running a statement produces, and the settings that it runs under."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, Self

from logic.errors import Error, Label, Span
from logic.support.cautions import Caution


class ClaimError(Error):
    """An `assert` or a `reject` does not hold."""


@dataclass
class Settings:
    unicode: bool = False
    evaluate: bool = True  # whether `eval` statements run, or are only checked
    max_steps: int | None = None
    shots: int | None = None
    seed: int | None = None
    normalize: bool = False  # whether outcomes are shown with norm 1
    kets: bool = False  # whether a state that was not measured is shown as a sum of kets
    json: bool = False  # whether the text of results goes into a JSON document


@dataclass
class Result:
    """`text` is for people, `data` for JSON, and `value` for front ends that draw it."""

    text: str = ""
    data: dict[str, Any] = field(default_factory=dict)
    value: Any = None


class Finding(NamedTuple):
    """What came of auditing a claim; `reason` is None if the two verdicts agreed."""

    status: Literal["agreed", "disagreed", "undecided", "not audited"]
    reason: str | None


@dataclass
class Report:
    statement: str
    span: Span
    result: Result = field(default_factory=Result)
    error: Error | None = None
    warnings: list[Caution] = field(default_factory=list)
    audit: Finding | None = None

    def located(self) -> Self:
        """Make the error and the warnings point at the statement, wherever else they point."""
        for caution in self.warnings:
            caution.at(self.span)
        if self.error and self.error.at(self.span) and self.statement != "import":
            places = (span for span, _ in self.error.labels if span.source is self.span.source)
            if not any(place.end >= self.span.start for place in places):
                self.error.labels.append(Label(self.span, "in this statement"))
        return self

    def as_json(self) -> dict[str, Any]:
        place = {"file": self.span.source.name, "line": self.span.line}
        detail = self.result.data if self.error is None else {"error": self.error.as_json()}
        if self.warnings:
            detail = {**detail, "warnings": [caution.as_json() for caution in self.warnings]}
        if self.audit:
            detail = {**detail, "audit": self.audit._asdict()}
        return {"statement": self.statement, **place, "ok": self.error is None, **detail}
