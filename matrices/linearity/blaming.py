"""The line at which a function stops being linear: by the trace, or else by its variables."""

from collections.abc import Callable
from functools import partial

import numpy as np

from matrices.linearity.guiding import Guide
from matrices.linearity.inputs import Array, size
from matrices.linearity.lines import Found, Run, line_that_breaks
from matrices.linearity.subjects import Subject
from matrices.linearity.tracing.faults import Blame, faults_of, is_offset, reason_for
from matrices.linearity.tracing.record import Record, Value
from matrices.linearity.verdicts import Counterexample, Kind

_REPEATS = 12
_REASONS = {
    "affine": "a constant enters here",
    "nondeterministic": "this gives different values for the same input",
    "nonlinear": "linearity is lost here",
}


def blame_for(
    subject: Subject, kind: Kind, example: Counterexample, guide: Guide | None
) -> Blame | None:
    suspects: list[Value] = []
    if guide is not None and kind != "nondeterministic":
        record = guide.record
        if record.stops and kind == "nonlinear":  # the fault may lie on another path
            record = guide.traced(_inputs(subject, example)[0][1])
        suspects = _suspects(record, kind)
        # Of several constants, some may cancel.
        several = kind == "affine" and len({fault.place for fault in suspects}) > 1
        if suspects and not record.stops and not several:
            return _at(suspects[0])
    if (found := _watched(subject, kind, example, suspects)) is None:
        return _at(suspects[0]) if suspects else None
    file, first, _, last, _ = found.place
    for fault in suspects:
        if (
            fault.place
            and fault.place.file == file
            and first <= fault.place.line <= (last or first)
        ):
            return _at(fault)
    reason = _REASONS.get(kind, "complex scalars stop passing through here")
    return Blame.at(found.place, "a branch depends on the values" if found.is_branch else reason)


def _at(fault: Value) -> Blame | None:
    return fault.place and Blame.at(fault.place, reason_for(fault))


def _suspects(record: Record, kind: Kind) -> list[Value]:
    """The faults that could give this verdict; those that reach the output come first."""

    def fits(fault: Value) -> bool:
        if is_offset(fault) or fault.sort == "real-linear":
            return (
                is_offset(fault)
                if kind == "affine"
                else not is_offset(fault) and kind != "nonlinear"
            )
        return kind == "nonlinear"

    faults = [fault for fault in faults_of(record) if fault.place]
    return sorted(faults, key=lambda fault: (not fits(fault), fault.sort == "stop"))


def _inputs(subject: Subject, example: Counterexample) -> list[tuple[complex, Array]]:
    """Each with its coefficient in a sum of outputs that the law says is 0."""
    space, x = subject.space, subject.space.flat(example.x)
    if example.y is not None:
        y = space.flat(example.y)
        return [(1, x + y), (-1, x), (-1, y)]
    if example.scalar is not None:
        return [(1, example.scalar * x), (-example.scalar, x)]
    random = np.random.default_rng(0)
    return [(1, space.dense(random, space.unit)) for _ in range(2)]


def _watched(
    subject: Subject, kind: Kind, example: Counterexample, suspects: list[Value]
) -> Found | None:
    def run(x: Array) -> Run:
        return Run(partial(subject.output, x))

    weights, inputs = zip(*_inputs(subject, example), strict=True)
    if kind == "nondeterministic":
        first = run(inputs[0])
        tries = (line_that_breaks([first, run(inputs[0])], None, _differ) for _ in range(_REPEATS))
        return next(filter(None, tries), None)
    breaks: Callable[[list[Array], Array | None], bool]
    breaks = _is_shifted if kind == "affine" else partial(_breaks_law, weights)
    places = [fault.place for fault in suspects if fault.place]
    return line_that_breaks(list(map(run, inputs)), run(subject.space.zero()), breaks, places)


def _differ(values: list[Array], _: Array | None = None) -> bool:
    return not all(np.array_equal(values[0], other, equal_nan=True) for other in values[1:])


def _is_shifted(values: list[Array], zero: Array | None) -> bool:
    """Whether it depends on the input, and yet is not 0 where the input is."""
    return zero is not None and _differ(values) and bool(np.nan_to_num(zero).any())


def _breaks_law(weights: tuple[complex, ...], values: list[Array], zero: Array | None) -> bool:
    """Constants are taken off first, since they are no reason for this verdict."""
    if not _differ(values if zero is None else [*values, zero]):
        return False
    known = np.isfinite(values).any(axis=0)  # a buffer may hold anything where it is not written
    offset = 0.0 if zero is None else np.nan_to_num(zero[known] + 0.0, posinf=0, neginf=0)
    terms = np.array([w * (v[known] - offset) for w, v in zip(weights, values, strict=True)])
    eps = np.finfo(values[0].dtype if values[0].dtype.kind in "fc" else float).eps
    allowed = eps**0.7 * size(terms) + 16 * eps * size(np.asarray(offset))
    return not size(terms.sum(axis=0)) <= allowed
