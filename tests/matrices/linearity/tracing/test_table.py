"""Every row of the table on numbers: whatever is proved with it must be linear."""

import importlib
import warnings
from functools import partial
from operator import attrgetter

import numpy as np
import pytest
from scipy import interpolate, linalg, signal, sparse
from scipy.spatial.transform import Rotation

import logic
from matrices import prove_linear
from matrices.linearity.tracing.rows import rows_under
from matrices.linearity.tracing.table import TABLE
from matrices.linearity.trees import flattened
from tests.matrices.linearity.tracing.calls import CALLS, OPTIONS, STRIDE

fixed = np.random.default_rng(4)
T, C, A = np.linspace(0, 1, 8), fixed.normal(size=8), fixed.normal(size=(8, 8))
SCOPE = {"np": np, "signal": signal, "linalg": linalg, "sparse": sparse, "Rotation": Rotation}
SCOPE |= {"interpolate": interpolate, "t": T, "c": C, "a": A}


def holder_of(owner):
    pytest.importorskip(owner.partition(".")[0])
    try:
        return importlib.import_module(owner)
    except ImportError:
        module, _, name = owner.rpartition(".")
        return getattr(importlib.import_module(module), name)


def claims_linearity(row):
    return not row.flags & {"pure", "shape"} and row.results != "c"


def calls_under(owner):
    lines = [line.split(":", 1) for line in CALLS.get(owner, "").splitlines() if line.strip()]
    for name, rows in rows_under(owner).items():
        if claims_linearity(rows[0]):
            named = [text for names, text in lines if name in names.split()]
            texts = named or [text for names, text in lines if names.strip() == "*"]
            assert texts, f"{owner}.{name} has no test"
            yield from ((name, rows, text.strip()) for text in texts)


def numbers_of(result):
    if hasattr(result, "toarray"):
        return result.toarray()
    if not callable(result):
        return result
    kind = result.__class__.__name__
    if kind == "RectBivariateSpline":
        return result(T / 2, T)
    return result(9 * A[:, :2].mean(0)[None] if "ND" in kind or "RBF" in kind else T / 2)


def called(holder, name, rows, arguments, options, x):
    buffer = np.zeros((8, 8), x.dtype)
    given = arguments(x[0], x[1], x, buffer)
    if isinstance(holder, type):
        result = getattr(given[0], name)(*given[1:], **options)
    else:
        result = getattr(holder, name)(*given, **options)
    if result is None:
        return buffer
    sorts = next((row.results for row in rows if row.results), "")
    if sorts and isinstance(result, tuple):
        result = [part for sort, part in zip(sorts, result, strict=False) if sort == "*"]
    return numbers_of(result)


def is_proved(function, dtype):
    try:
        return bool(prove_linear(function, (8, 8), dtype=dtype))
    except logic.LinearityError:
        return False


def is_linear(function, dtype):
    random = np.random.default_rng(5)
    x, y, a = (random.normal(size=size) * 100 for size in ((8, 8), (8, 8), ()))
    if dtype is complex:
        x, y, a = x + 1j * y.T, y - 1j * x.T, a * (0.6 + 0.8j)
    x, y, a = (np.asarray(item).astype(dtype) for item in (x, y, a))

    def output(v):
        parts = [np.ravel(part) for part in flattened(function(v.copy()))]
        return np.concatenate(parts, axis=None, dtype=complex)

    left, right = output(a * x + y), a * output(x) + output(y)
    shifted = np.abs(output(0 * x)).max(initial=0) > 0
    return not shifted and np.abs(left - right).max(initial=0) <= 1e-5 * np.abs(left).max(initial=1)


@pytest.mark.parametrize("owner", TABLE)
def test_what_a_row_proves_is_linear(owner):
    holder, faults = holder_of(owner), []
    for name, rows, text in list(calls_under(owner))[::STRIDE]:
        if not hasattr(holder, name):
            continue
        scope = SCOPE | {"f": attrgetter(name)(holder)}
        arguments = eval(f"lambda v, w, m, b: ({text.rstrip(',')},)", scope)
        listed = dict.fromkeys(key for row in rows for key in row.parameters)
        trials = [({}, dtype) for dtype in (float, complex, int)]
        for option in ({key: value} for key in listed for value in OPTIONS.get(key, ())):
            trials += [(option, float), (option, complex)]
            # An offset may show in one mode alone.
            for mode in ("mode", "padtype") if "cval" in option else ():
                trials += [({**option, mode: "constant"}, float)] * (mode in listed)
        for options, dtype in trials:
            function = partial(called, holder, name, rows, arguments, options)
            with warnings.catch_warnings(action="ignore"):
                if not options and dtype is float and not is_proved(function, dtype):
                    faults.append(f"not proved: {name}({text})")
                try:
                    linear = is_linear(function, dtype)
                except Exception:  # the option does not go with this call
                    continue
                if not linear and is_proved(function, dtype):
                    faults.append(f"false: {name}({text}, {options}) on {dtype.__name__}")
    assert not faults, "\n".join(faults)


def test_rows_name_functions_that_exist():
    newer = {"matvec", "vecmat", "unstack", "cumulative_sum"}
    for owner in (owner for owner in TABLE if owner.startswith(("numpy", "scipy"))):
        missing = {name for name in rows_under(owner) if not hasattr(holder_of(owner), name)}
        assert missing <= {"trapz", *newer}, owner


@pytest.mark.parametrize(
    "function",
    [
        lambda x: signal.lfilter([1], [1, 0.5], x, zi=[1.0])[0],
        lambda x: np.sum(x, initial=1),
        lambda x: np.pad(x, 1, constant_values=1),
        lambda x: np.pad(x, 1, "median"),
        lambda x: x.astype(int),
        lambda x: np.interp([-1.0], T, x, left=1),
        lambda x: np.interp(x, T, C),
        lambda x: np.linalg.lstsq(A[:, :2], x)[1],
        lambda x: interpolate.UnivariateSpline(T, x)(T),
        lambda x: interpolate.splev(T, interpolate.splrep(T, x, np.ones(8))),
        lambda x: signal.spectrogram(x, nperseg=4)[2],
        lambda x: np.add(x, x, where=C > 0),
        lambda x: np.sum(x, like=x),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_an_option_that_breaks_a_row_ends_the_proof(function):
    with pytest.raises(logic.LinearityError):
        prove_linear(function, 8)
