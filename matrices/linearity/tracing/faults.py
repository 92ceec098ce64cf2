"""The operations of a record that are not linear, in words and with their lines."""

from __future__ import annotations

import linecache
from dataclasses import dataclass, field

from logic.errors import LinearityError
from matrices.linearity.tracing.places import Place
from matrices.linearity.tracing.record import Record, Value
from matrices.linearity.tracing.terms import used_values


@dataclass(frozen=True)
class Blame:
    """A line of Python, its `text`, and the `reason` why linearity is lost there."""

    file: str
    line: int
    text: str
    reason: str
    excerpt: str = field(repr=False)

    @classmethod
    def at(cls, place: Place, reason: str) -> Blame:
        text = linecache.getline(place.file, place.line).strip()
        return cls(place.file, place.line, text, reason, str(error_at(place, reason)))

    def __str__(self) -> str:
        return self.excerpt

    def as_json(self) -> dict[str, object]:
        return {"file": self.file, "line": self.line, "text": self.text, "reason": self.reason}


def error_at(place: Place | None, message: str, *notes: str) -> LinearityError:
    span = place.span() if place else None
    if place and not span:
        notes = (f"at {place.file}:{place.line}", *notes)
    return LinearityError(message, (span, ""), notes=notes)


def faults_of(record: Record) -> list[Value]:
    """Every value at which the kernel would refuse, in order. It reports only one of them."""
    faults = [value for value in used_values(record) if _is_fault(value)]
    faults += [value for value in record.outputs if not value.live and value.sort != "zero"]
    return sorted([*faults, *record.stops], key=lambda value: value.number)


def _is_fault(value: Value) -> bool:
    if value.sort in ("sum", "linear"):
        return value.live and not all(operand.live for operand in value.operands)
    return value.sort in ("product", "real-linear", "nonlinear")


def is_offset(fault: Value) -> bool:
    return fault.sort in ("sum", "linear", "constant")


def reason_for(fault: Value) -> str:
    match fault.sort:
        case "stop":
            return fault.name
        case "product":
            return f"the input is used twice: two factors of {fault.name} depend on it"
        case "real-linear":
            return f"{fault.name} is linear only over the reals, and the input is complex"
        case "nonlinear":
            return f"{fault.name} is not known to be linear"
    if not fault.live:
        return "the input is dropped: an output does not depend on it, and is not zero"
    constant = next(operand for operand in fault.operands if not operand.live)
    what = constant.name if constant.sort == "constant" else "a constant"
    how = "is added" if fault.sort == "sum" else f"enters {fault.name}"
    return f"the input is dropped from one term: {what} {how}"
