"""`prove_linear`, and what the trace adds to a verdict."""

import importlib
import pickle
import sys
import warnings
from collections.abc import Hashable
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import ndimage, signal

import logic
from matrices import check_linear, prove_linear
from tests.matrices.linearity import catalogue, pipelines
from tests.matrices.linearity.tracing import faulty
from tests.matrices.linearity.tracing.calls import STRIDE


def is_proved(case):
    try:
        return bool(prove_linear(case.function, case.shape, dtype=case.dtype))
    except logic.LinearityError:
        return False


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("module", "unproved"), [("written", {"a work buffer", "polymul"}), ("operators", set())]
)
@pytest.mark.campaign(every=2)
def test_functions_as_people_write_them(module, unproved):
    cases = importlib.import_module(f"tests.matrices.linearity.tracing.{module}").CASES
    assert {name for name in list(cases)[::STRIDE] if not is_proved(cases[name])} <= unproved


@pytest.mark.filterwarnings("ignore")
@pytest.mark.campaign
def test_the_catalogues():
    cases = [*catalogue.CASES.items(), *pipelines.CASES.items()]
    linear = [is_proved(case) for _, (kind, case) in cases if kind == "linear"]
    assert sum(linear) >= 0.8 * len(linear)
    others = (it for it in cases[::STRIDE] if it[1][0] not in ("linear", "nondeterministic"))
    assert not [name for name, (_, case) in others if is_proved(case)]


@pytest.mark.parametrize("name", faulty.CASES)
@pytest.mark.campaign(every=3)
def test_the_line_to_blame(name):
    case = faulty.CASES[name]
    verdict = check_linear(case.function, case.shape, dtype=case.dtype, seed=1, examples=40)
    assert verdict.theorem is None and verdict.blame.text.endswith("# blame"), verdict
    assert verdict.blame.file == faulty.__file__
    assert f"faulty.py:{verdict.blame.line}:" in str(verdict)


def test_a_theorem_has_its_primitives_as_hypotheses():
    verdict = check_linear(lambda x: np.fft.fft(x) + 2 * x, 4, seed=1, examples=20)
    theorem = pickle.loads(pickle.dumps(verdict)).theorem
    assert (verdict.evidence, verdict.blame) == ("symbolic", None)
    assert {name: str(prop) for name, prop in theorem.context.items()} == {
        "fft": "!(A -> A)",
        "multiply": "!(A -> A)",
    }
    for words in ("numpy.fft.fft", "exact arithmetic", "shape (4,)", "state between calls"):
        assert words in str(verdict)


def test_a_linear_verdict_says_what_stopped_the_proof():
    def summed(x):
        return np.sort(x).sum()

    verdict = check_linear(summed, 4, seed=1, examples=20)
    assert verdict and verdict.theorem is None and verdict.blame is None
    assert "no proof: numpy.sort is not known" in str(verdict) and "^^^^^^^^^^" in str(verdict)


SPOT = np.sqrt(np.arange(5.0)).sum()


@pytest.mark.parametrize("dtype", [float, np.float32])
@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.clip(x, -1e30, 1e30),
        lambda x: np.maximum(np.cumsum(x), -1e25),
        lambda x: 0 * x if abs(x[3] - np.sqrt(SPOT)) < 1e-7 else x,
        lambda x: x[::-1] if abs(x[1] - x[2] + np.exp(SPOT)) < 1e-4 else x,
        lambda x: np.where(np.abs(x) < 1e-30, 0, x),
        lambda x: x if np.linalg.norm(x) < 1e18 else x / 2,
    ],
)
@pytest.mark.campaign(every=2)
def test_thresholds_guide_the_tests(function, dtype):
    verdict = check_linear(function, 6, dtype=dtype, seed=2, examples=40)
    assert verdict.kind == "nonlinear"
    assert verdict.blame.line == function.__code__.co_firstlineno


@pytest.mark.parametrize("dtype", [float, np.float32])
@pytest.mark.campaign(every=2)
def test_rounding_is_no_counter_example(dtype):
    assert check_linear(lambda x: x**2 - x * (x - 1), 3, dtype=dtype, seed=1, examples=300)
    verdict = check_linear(lambda x: x**2 - 0.999 * x * x, 3, dtype=dtype, seed=1, examples=300)
    assert verdict.kind == "nonlinear"


def through_bytes(x, gain=2):
    return gain * np.frombuffer(x.tobytes())


@pytest.mark.campaign
def test_a_declared_primitive_is_tested_and_listed():
    def function(x):
        return through_bytes(np.cumsum(x), gain=3) - x

    with pytest.raises(logic.LinearityError, match="tobytes"):
        prove_linear(function, 4)
    assert "through_bytes" in prove_linear(function, 4, assume=[through_bytes]).context
    verdict = check_linear(function, 4, assume=[through_bytes], examples=20)
    assert "as declared and tested: through_bytes" in str(verdict)
    with pytest.raises(logic.LinearityError, match="declared linear, but is nonlinear"):
        prove_linear(lambda x: signal.medfilt(x), 4, assume=[signal.medfilt])
    with pytest.raises(logic.Error, match="list of functions"):
        prove_linear(function, 4, assume="fft")


def catches(x):
    try:
        np.linalg.inv(np.diag(x))
    except np.linalg.LinAlgError:
        return x + 1
    return x


def keeps_what_it_prints(x):
    kept = []
    print(kept.append(float(x[0])))
    return x * kept[0]


def names_what_it_prints(x):
    print(first := float(x[0]))
    return x * first


def writes_behind_a_spline(x):
    from scipy.interpolate import RegularGridInterpolator

    curve = RegularGridInterpolator((np.arange(4),), x)
    x[0] = 1
    return curve([0.5])


def counts_invalid_operations(x):
    signals = []
    handler, modes = np.seterrcall(lambda *_: signals.append(1)), np.seterr(all="call")
    np.sqrt(x + 100)
    np.seterr(**modes)
    np.seterrcall(handler)
    return x * (1 + len(signals))


@pytest.mark.parametrize(
    "function",
    [
        catches,
        keeps_what_it_prints,
        names_what_it_prints,
        writes_behind_a_spline,
        lambda x: x * float(str(x[0])),
        lambda x: pickle.loads(pickle.dumps(x)) * x,
        lambda x: x[0].view(np.complex64),
        lambda x: abs(x) if type(x) is np.ndarray else x,
        eval("lambda x: abs(x) if type(x) is np.ndarray else x"),
        lambda x: abs(x) if hasattr(x, "__array_interface__") else x,
        lambda x: abs(x) if getattr(x, "__array_interface__", None) else x,
        lambda x: x if hasattr(x[0], "__iter__") else abs(x),
        lambda x: x if isinstance(x, Hashable) else abs(x),
        counts_invalid_operations,
        lambda x: x * np.isfinite(np.log(x + 5)),
        lambda x: np.empty(4) + x,
        lambda x: ndimage.generic_filter(x, np.median, 3),
        lambda x: np.vectorize(lambda v, k: v if k else 0)(x, np.arange(4)),
    ],
)
def test_ways_round_the_stand_ins(function):
    with pytest.raises(logic.LinearityError):
        prove_linear(function, 4)


def test_a_complex_view_must_start_at_an_entry():
    assert prove_linear(lambda x: x.view(float)[2:].view(complex), 4, dtype=complex)
    for function in (
        lambda x: x.view(float)[1:-1].view(complex),
        lambda x: np.lib.stride_tricks.as_strided(x, (4,), (8,)),
    ):
        with pytest.raises(logic.LinearityError, match="reads the memory in another way"):
            prove_linear(function, 4, dtype=complex)


def test_a_file_that_has_changed_is_not_believed(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "edited.py").write_text("def f(x):\n    return abs(x)\n")
    function = importlib.import_module("edited").f
    del sys.modules["edited"]
    (tmp_path / "edited.py").write_text("def f(x):\n    return sum(x)\n")
    with pytest.raises(logic.LinearityError, match="absolute"):
        prove_linear(function, 4)


def test_one_call_is_made_and_leaves_plain_arrays():
    class Keeper:
        def __call__(self, x):
            calls.append((x[0], np.zeros(2)))
            self.last = 2 * x
            return self.last

    calls, keeper = [], Keeper()
    before = np.zeros, signal.lfilter, sys.gettrace(), list(warnings.filters), np.geterr()
    prove_linear(keeper, 4)
    assert before == (np.zeros, signal.lfilter, sys.gettrace(), warnings.filters, np.geterr())
    [(entry, buffer)] = calls
    assert (type(entry), type(buffer), type(keeper.last)) == (np.float64, np.ndarray, np.ndarray)


@pytest.mark.campaign
def test_threads_do_not_meet():
    def loop(x):
        out = np.zeros(len(x))
        for k in range(len(x)):
            out[k] = out[k - 1] + x[k]
        return out

    def job(k):
        if k % 3 == 2:
            return type(loop(np.ones(200))) is np.ndarray
        function = loop if k % 3 else lambda x: loop(x) * x
        return is_proved(catalogue.Case(function, 200)) == bool(k % 3)

    filters = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(job, range(12)))
        assert all(pool.map(lambda n: check_linear(loop, n, examples=20).theorem, range(2, 8)))
    assert warnings.filters == filters
