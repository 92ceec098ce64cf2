"""`check_linear` and `assert_linear`."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from logic.errors import Error
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from matrices.linearity.calls import name_of, subjects_of
from matrices.linearity.functions import EMPTY, check_function, try_proof
from matrices.linearity.inputs import Space
from matrices.linearity.layouts import Layout
from matrices.linearity.options import options_of, whole
from matrices.linearity.proofs import check_proof
from matrices.linearity.subjects import Subject
from matrices.linearity.verdicts import Verdict


def check_linear(
    f: Any,
    shape: int | Sequence[int] | None = None,
    *,
    like: Any = None,
    args: Sequence[Any] | Mapping[str, Any] | None = None,
    wrt: int | str | Sequence[int | str] | None = None,
    domain: str | tuple[float, float] | None = None,
    dtype: Any = None,
    seed: int | None = None,
    examples: int | None = None,
    rtol: float | None = None,
    atol: float = 0.0,
    magnitudes: tuple[float, float] | None = None,
    symbolic: bool = True,
    assume: Sequence[Any] = (),
    system: str | None = None,
    name: str | None = None,
) -> Verdict:
    """Whether `f` is linear: a function on arrays, a SciPy `LinearOperator`, or a proof.

    A function is tested on arrays of this `shape` and `dtype` (float, or an operator's own),
    or `like` an example: a NumPy, PyTorch or JAX array, or tuples, lists and dicts of them.
    `args` gives an example of each of several arguments, and `wrt` those that vary, or "each".
    Entries lie in `domain`, with sizes across `magnitudes`. Rounding is measured unless
    `rtol` is set. With `symbolic` one call is also traced, as by `prove_linear`. If it raises,
    returns NaN or changes its output shape, and breaks no law where it does not, a `logic.Error`
    gives the input.

    A proof is a Term, a Theorem or text, in the logic `system` or the first that accepts it.
    """
    options = options_of(seed, examples, rtol, atol)
    if isinstance(f, Term | Theorem | str):
        return check_proof(f, system, name, options)
    described = {"like": like, "args": args, "dtype": dtype, "wrt": wrt, "domain": domain}
    verdicts = []
    for subject in subjects_of(f, shape, magnitudes=magnitudes, name=name, **described):
        verdict = check_function(subject, options, symbolic=symbolic, assumed=_primitives(assume))
        if verdict and subject.space.mixed:
            floats = _floats_alone(subject, magnitudes, domain)
            alone = check_function(floats, options, symbolic=False)
            verdict = verdict if alone else alone
        verdicts.append(verdict)
    return verdicts[0] if len(verdicts) == 1 else _in_each(verdicts, name or name_of(f))


def _floats_alone(subject: Subject, magnitudes: Any, domain: Any) -> Subject:
    """Beside integers, floats have been given whole numbers only. Here the integers stay 0."""
    layout = subject.space.layout
    floats = Layout(subject.space.argument(subject.space.zero()), spread=layout.spread)
    floats.leaves = [leaf for leaf in layout.leaves if leaf.dtype.kind in "fc"]
    return Subject(subject.function, subject.name, Space(floats, magnitudes, domain))


def _in_each(verdicts: list[Verdict], name: str) -> Verdict:
    """The first verdict that is not linear, or one for all; the others become notes."""
    headlines = [str(verdict).partition("\n")[0] for verdict in verdicts]
    for k, verdict in enumerate(verdicts):
        if not verdict:
            return replace(verdict, notes=(*verdict.notes, *headlines[:k], *headlines[k + 1 :]))
    reports = [str(verdict).splitlines()[:-1] for verdict in verdicts]
    inputs, seed = sum(verdict.inputs for verdict in verdicts), verdicts[0].seed
    notes = tuple(line for report in reports for line in report)
    return Verdict("linear", "tested", f"{name}, in each argument,", None, inputs, seed, notes)


def assert_linear(f: Any, shape: int | Sequence[int] | None = None, **options: Any) -> Verdict:
    """As `check_linear`, but any other verdict raises an AssertionError with the report."""
    __tracebackhide__ = True  # pytest then points at the caller's line
    verdict = check_linear(f, shape, **options)
    if not verdict:
        raise AssertionError(str(verdict))
    if EMPTY in verdict.notes:  # nobody reads the report of an assertion that holds
        warnings.warn(f"{verdict.name} is linear, {EMPTY}", stacklevel=2)
    return verdict


def prove_linear(
    f: Any,
    shape: int | Sequence[int] | None = None,
    *,
    like: Any = None,
    args: Sequence[Any] | Mapping[str, Any] | None = None,
    wrt: int | str | Sequence[int | str] | None = None,
    domain: str | tuple[float, float] | None = None,
    dtype: Any = None,
    assume: Sequence[Any] = (),
    seed: int = 0,
    name: str | None = None,
) -> Theorem:
    """The theorem that one traced call of `f` is linear, for every input of that shape and dtype.

    Its hypotheses are the primitives that the call used. The functions in `assume` are tested,
    and then count as primitives. If there is no proof, a `logic.LinearityError` shows the line.
    The input is described as for `check_linear`.
    """
    __tracebackhide__ = True
    described = {"like": like, "args": args, "dtype": dtype, "wrt": wrt, "domain": domain}
    subject, *others = subjects_of(f, shape, name=name, **described)
    if others:
        raise Error("a theorem is about one choice of arguments; give each in turn as wrt")
    attempt = try_proof(subject, whole("seed", seed, 0), _primitives(assume))
    if attempt.error:
        raise attempt.error
    assert attempt.theorem is not None
    return attempt.theorem


def _primitives(assume: Any) -> tuple[Any, ...]:
    listed = tuple(assume) if isinstance(assume, tuple | list | set) else (assume,)
    if not all(map(callable, listed)):
        raise Error(f"assume must be a list of functions, not {assume!r}")
    return listed
