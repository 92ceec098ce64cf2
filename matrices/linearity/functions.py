"""The verdict on a Python function."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from logic.support.words import counted
from matrices.linearity.blaming import blame_for
from matrices.linearity.compiling import compile_function
from matrices.linearity.examples import Effort, Example, usual_effort
from matrices.linearity.guiding import Guide
from matrices.linearity.inputs import Array, size
from matrices.linearity.libraries import buffers_kept
from matrices.linearity.options import Options
from matrices.linearity.partial_functions import broken_where_defined
from matrices.linearity.parts import report_parts
from matrices.linearity.proving import Attempt, attempt_proof
from matrices.linearity.recompiling import avoid_recompiling
from matrices.linearity.searching import Finding, Search
from matrices.linearity.shrinking import Shrinker
from matrices.linearity.subjects import FunctionError, ShapeChange, Subject
from matrices.linearity.verdicts import Counterexample, Evidence, Kind, Verdict

EMPTY = "but its output is empty, so nothing was tested"
_BROKEN = ("nonlinear", "nondeterministic")
_SHAPE_REPEATS = 16


def check_function(
    subject: Subject, options: Options, *, symbolic: bool, assumed: Sequence[Any] = ()
) -> Verdict:
    seed = options.seed
    # First, so that the trace sees the buffers that a function makes on its first call.
    with subject.watched():
        attempt = try_proof(subject, seed, assumed) if symbolic else None
        avoid_recompiling(subject, seed)
    guide = attempt and attempt.guide
    usual = usual_effort(subject.space, proved=bool(attempt and attempt.theorem))
    judge = partial(_judged, options, Effort(options.examples) if options.examples else usual)

    def kind_of(part: Subject) -> str:
        with part.watched():
            own_guide = guide and Guide(part, seed, assumed)
        search, finding = judge(part, own_guide)
        if search.fault and finding.kind not in _BROKEN:
            raise search.fault
        return finding.kind

    try:
        search, finding = judge(subject, guide)
    except FunctionError as fault:
        with subject.watched():
            if isinstance(fault, ShapeChange) and (varying := _two_shapes(subject, fault.input)):
                return _verdict("nondeterministic", subject, seed, varying, [_extent(subject)])
            simplest = _simplest(fault, subject, seed)
        if (verdict := _where_defined(subject, simplest, options, guide)) is not None:
            return verdict
        raise simplest from fault.__cause__
    kind, counterexample = finding
    with subject.watched():
        problem = search.fault and _simplest(search.fault, subject, seed)
    if problem and kind not in _BROKEN:
        raise problem from problem.__cause__
    compiler = (
        partial(compile_function, search.judge, seed) if kind in ("linear", "affine") else None
    )
    if not len(search.rounding.origin):
        notes = [EMPTY, _extent(subject, "run")]
        return _verdict(kind, subject, seed, None, notes, _compile=compiler)
    notes = report_parts(search, finding, kind_of)
    notes += [f"also, {problem.message}"] if problem else []
    notes.append(_extent(subject))
    if kind not in _BROKEN:
        notes.append(_coverage(search))
    if guide and guide.rules_out(kind):
        notes.append(
            "the traced call only adds entries and multiplies them by constants, "
            "so the cause is rounding, overflow or state between calls"
        )
    elif counterexample and kind == "nonlinear":
        notes += _advice(counterexample.left, counterexample.right, search)
    theorem = blame = None
    if counterexample:
        with subject.watched():
            blame = blame_for(subject, kind, counterexample, guide)
    elif attempt:
        theorem, notes = attempt.theorem, [*notes, *attempt.notes]
    return _verdict(
        kind, subject, seed, counterexample, notes, theorem=theorem, blame=blame, _compile=compiler
    )


def _verdict(
    kind: Kind, f: Subject, seed: int, example: Counterexample | None, notes: list[str], **more: Any
) -> Verdict:
    evidence: Evidence = "symbolic" if more.get("theorem") else "tested"
    return Verdict(kind, evidence, f.name, example, len(f.seen), seed, tuple(notes), **more)


def try_proof(subject: Subject, seed: int, assumed: Sequence[Any]) -> Attempt:
    """Trace one call, test the declared primitives that it used, and ask the kernel."""
    test = partial(check_function, options=Options(seed), symbolic=False)
    with np.errstate(all="ignore"), buffers_kept(subject.function):
        guide = Guide(subject, seed, assumed)
    return attempt_proof(guide, test)


def _judged(
    options: Options, effort: Effort, subject: Subject, guide: Guide | None
) -> tuple[Search, Finding]:
    """The search that settles the kind, and what it found."""
    space = subject.space
    with subject.watched():
        _leave_room_for_integers(subject, options.seed)
        search = Search(subject, options, guide)
        finding = search.run(*effort)
        if guide and guide.rules_out(finding.kind) and options.rtol is None:
            if space.integer and space.signed:
                space.high = max(space.low + 2, min(space.high, 5 * space.dtype.itemsize))
            search = Search(subject, options, guide, trusted=True)
            finding = search.run(*effort)
    return search, finding


def _extent(subject: Subject, verb: str = "tested") -> str:
    inputs, space = counted(len(subject.seen), "input"), subject.space
    text = f"{verb} on {inputs} of {space.layout}"
    if space.bounds:
        text += ", with entries from {:g} to {:g}".format(*space.bounds)
    if fixed := space.layout.fixed:
        text += f", with {', '.join(fixed[:4])}{' and more' * (len(fixed) > 4)} fixed"
    if subject.blanks is not None:
        text += f", leaving out {counted(int(subject.blanks.sum()), 'output')} always NaN"
    return text


def _where_defined(
    subject: Subject, fault: FunctionError, options: Options, guide: Guide | None
) -> Verdict | None:
    """The verdict on a function that fails on ordinary inputs, if it breaks a law on others."""
    if guide and guide.rules_out("nonlinear"):
        return None
    with subject.watched():
        if (example := broken_where_defined(subject, fault, options)) is None:
            return None
        blame = blame_for(subject, "nonlinear", example, guide)
    notes = [f"also, {fault.message}", _extent(subject)]
    return _verdict("nonlinear", subject, options.seed, example, notes, blame=blame)


def _two_shapes(subject: Subject, x: Any) -> Counterexample | None:
    """Outputs of different shapes for this one input, if there are any."""
    outputs = {}
    with suppress(FunctionError):
        for _ in range(_SHAPE_REPEATS):
            output = subject.of_any_shape(subject.space.flat(x))
            outputs[output.shape] = output
    if len(outputs) < 2:
        return None
    first, second, *_ = outputs.values()
    return Counterexample("determinism", x, first, second)


def _leave_room_for_integers(subject: Subject, seed: int) -> None:
    """Keep wide integers small enough for outputs to fit, also if they pass through doubles."""
    space = subject.space
    if space.integer and space.dtype.itemsize >= 4:
        output = subject(space.dense(np.random.default_rng(seed), 1))
        with suppress(FunctionError):
            output = output - subject(space.zero())
        if output.dtype.kind == "i" and (gain := size(output + 0.0)) > 1:
            bits = min(8 * space.dtype.itemsize - 1, 53) - math.ceil(math.log2(16 * gain))
            space.high = min(space.high, max(bits, space.low + 8))


def _simplest(fault: FunctionError, subject: Subject, seed: int) -> FunctionError:
    """The same failure on an input that is easier to read."""
    space = subject.space

    def fails_alike(example: Example) -> FunctionError | None:
        try:
            subject(example.x)
        except FunctionError as other:
            return other if other.resembles(fault) else None
        return None

    simplest = Shrinker(Example(space.flat(fault.input)), space, fails_alike).shrink() or fault
    simplest.notes.append(f"x has {space.layout}; the seed is {seed}")
    extent, unit = size(space.flat(simplest.input)), 2.0**space.unit
    if extent > 10 * unit or 0 < extent < unit / 100 < 1:
        simplest.notes.append("if it is not meant for inputs of this size, set magnitudes")
    elif space.signed and not space.complex and space.flat(simplest.input).min() < 0:
        simplest.notes.append("if it is not meant for negative entries, set domain='nonnegative'")
    return simplest


def _coverage(search: Search) -> str:
    space, rounding = search.space, search.rounding
    text = f"at magnitudes from {2.0 ** (space.low - 1):.2g} to {2.0**space.high:.2g}"
    skipped = ["overflows"] * search.overflow + ["underflows"] * search.underflow
    skipped += ["cancels away its digits"] * search.cancels
    if skipped:
        text += f" (except where it {' or '.join(skipped)})"
    if rounding.samples[0][1].dtype.kind == "i" and rounding.adaptive:
        return f"{text}, exactly but for integer wrap-around"
    text += f", with rtol={rounding.rtol:.2g}"
    if (noise := size(rounding.noise)) > rounding.rtol * size(rounding.gain):
        text += f" and {noise:.1g} times the input for its own rounding"
    return text


def _advice(left: Array, right: Array, search: Search) -> list[str]:
    share = size(left - right + 0.0) / max(size(left + 0.0), size(right + 0.0), 1e-300)
    if search.space.integer or share > 1e-4:
        return []
    return [f"the sides differ by only {share:.1g} of their size; a larger rtol allows for that"]
