"""The proof that a function is linear, from one traced call, and how a report tells of it."""

from collections.abc import Callable
from typing import NamedTuple

from logic.errors import Error, LinearityError
from logic.kernel.theorems import Theorem
from matrices.linearity.guiding import Guide
from matrices.linearity.inputs import Space
from matrices.linearity.layouts import Layout
from matrices.linearity.subjects import Subject
from matrices.linearity.tracing.proving import proof_of
from matrices.linearity.tracing.record import Declared
from matrices.linearity.tracing.terms import used_values
from matrices.linearity.verdicts import Verdict

_LISTED = 12
_DECLARED_CALLS = 8


class Attempt(NamedTuple):
    """A theorem, or else the error that says what stopped the proof."""

    guide: Guide
    theorem: Theorem | None = None
    error: LinearityError | None = None

    @property
    def notes(self) -> list[str]:
        record, space = self.guide.record, self.guide.space
        if self.error:
            first, *excerpt = str(self.error).splitlines()
            return [f"no proof: {first.partition('is not proved linear: ')[2]}", *excerpt]
        declared = dict.fromkeys(call.name for call in record.declared)
        used = (value.name for value in used_values(record) if value.sort == "linear")
        names = [name for name in dict.fromkeys(used) if name not in declared]
        if len(names) > _LISTED:
            names[_LISTED:] = [f"{len(names) - _LISTED} more"]
        return [
            "the kernel checked a proof, traced from one call, for every input of this shape",
            *[f"it assumes that these primitives are linear: {', '.join(names)}"] * bool(names),
            *[f"it assumes, as declared and tested: {', '.join(declared)}"] * bool(declared),
            f"the proof is of exact arithmetic, for {space.layout}",
            "it is of that call: state between calls is for the tests to find",
        ]


def attempt_proof(guide: Guide, test: Callable[[Subject], Verdict]) -> Attempt:
    """`test` gives the verdict on a primitive that the user has declared."""
    record = guide.record
    calls: dict[object, list[Declared]] = {}
    for call in record.declared:
        calls.setdefault((call.name, call.place), []).append(call)
    for alike in calls.values():
        # Of the calls in a loop, the first ones and the last.
        for call in alike[:-1][: _DECLARED_CALLS - 1] + alike[-1:]:
            if not record.stops and (fault := _fault_of(call, test, over_reals=record.real)):
                record.stop(f"{call.name} is declared linear, but {fault}", call.place)
    try:
        return Attempt(guide, proof_of(record, guide.subject.name))
    except LinearityError as error:
        return Attempt(guide, error=error.with_traceback(None))


def _fault_of(call: Declared, test: Callable[[Subject], Verdict], *, over_reals: bool) -> str:
    try:
        verdict = test(Subject(call.function, call.name, Space(Layout(call.example))))
    except Error as error:
        return error.message
    enough = ("linear", "antilinear", "real-linear") if over_reals else ("linear",)
    return "" if verdict.kind in enough else f"is {verdict.kind}"
