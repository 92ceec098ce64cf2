"""`check_linear` and `assert_linear`."""

import math
import numbers
import secrets
import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from logic.errors import Error
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from matrices.linearity.functions import EMPTY, check_function
from matrices.linearity.inputs import Space
from matrices.linearity.proofs import check_proof
from matrices.linearity.rounding import Tolerances
from matrices.linearity.subjects import Subject
from matrices.linearity.verdicts import Verdict


def check_linear(
    f: Any,
    shape: int | Sequence[int] | None = None,
    *,
    dtype: DTypeLike | None = None,
    seed: int | None = None,
    examples: int | None = None,
    rtol: float | None = None,
    atol: float = 0.0,
    magnitudes: tuple[float, float] | None = None,
    symbolic: bool = True,
    system: str | None = None,
    name: str | None = None,
) -> Verdict:
    """Whether `f` is linear: a function on arrays, a SciPy `LinearOperator`, or a proof.

    A function is tested on arrays of this `shape` and `dtype` (float, or an operator's own),
    with sizes across `magnitudes`. Its rounding is measured unless `rtol` is set. With
    `symbolic` it is also run once on symbolic entries. If it raises, returns NaN or changes
    its output shape, a `logic.Error` gives the input.

    A proof is a Term, a Theorem or text, in the logic `system` or the first that accepts it.
    """
    seed = secrets.randbelow(2**32) if seed is None else _whole("seed", seed, 0)
    examples = None if examples is None else _whole("examples", examples, 1)
    tolerances = Tolerances(None if rtol is None else _amount("rtol", rtol), _amount("atol", atol))
    if isinstance(f, Term | Theorem | str):
        return check_proof(f, system, name, seed, examples)
    function = f
    if hasattr(f, "matvec") and hasattr(f, "shape"):
        function, shape = (f.matvec, f.shape[1]) if shape is None else (f.dot, shape)
        # SciPy guesses int8 for an operator that was given no dtype.
        if dtype is None and np.dtype(getattr(f, "dtype", None)).kind in "fc":
            dtype = f.dtype
        name = name or "the operator"
    elif not callable(f):
        raise Error(
            f"expected a function, a LinearOperator or a proof, not {type(f).__name__!r}",
            notes=["for a matrix A, the function is lambda x: A @ x"] * hasattr(f, "shape"),
        )
    if shape is None:
        raise Error(
            "a function needs the shape of its input",
            notes=["for example shape=100, shape=(256, 256), or shape=() for a scalar"],
        )
    space = Space(shape, float if dtype is None else dtype, magnitudes)
    subject = Subject(function, name or _name_of(f), space)
    return check_function(subject, tolerances, seed, examples, symbolic=symbolic)


def assert_linear(f: Any, shape: int | Sequence[int] | None = None, **options: Any) -> Verdict:
    """As `check_linear`, but any other verdict raises an AssertionError with the report."""
    __tracebackhide__ = True  # pytest then points at the caller's line
    verdict = check_linear(f, shape, **options)
    if not verdict:
        raise AssertionError(str(verdict))
    if EMPTY in verdict.notes:  # nobody reads the report of an assertion that holds
        warnings.warn(f"{verdict.name} is linear, {EMPTY}", stacklevel=2)
    return verdict


def _name_of(function: Any) -> str:
    while isinstance(function, partial):
        function = function.func
    name = getattr(function, "__name__", type(function).__name__)
    return "the function" if name == "<lambda>" else str(name)


def _whole(name: str, value: Any, least: int) -> int:
    if not isinstance(value, numbers.Integral) or value < least:
        raise Error(f"{name} must be a whole number, at least {least}, not {value!r}")
    return int(value)


def _amount(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real) or not 0 <= float(value) < math.inf:
        raise Error(f"{name} must be a finite number, at least 0, not {value!r}")
    return float(value)
