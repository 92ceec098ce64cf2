"""Functions that are not linear (model-written). The line to blame is marked."""

import logging
import math

import numpy as np
from scipy import interpolate, ndimage, signal, stats

from tests.matrices.linearity.catalogue import Case

log, history, fixed = logging.getLogger(__name__), [], np.random.default_rng(8)
T = np.linspace(0, 1, 12)
CASES = {}


def case(shape=12, dtype=None):
    def add(function):
        CASES[function.__name__] = Case(function, shape, dtype)
        return function

    return add


def despiked(x):
    y = np.asarray(x, float)
    y = ndimage.median_filter(y, 3)  # blame
    return y * 2


@case()
def in_a_helper(x):
    gain = np.exp(-T) ** 2 + 1
    return np.cumsum(despiked(gain * x))


@case()
def after_a_logged_norm(x):
    norm = float(np.linalg.norm(x))
    history.append(norm)
    log.debug(f"{norm:.3f}")
    y = np.fft.rfft(x)
    y = np.abs(y)  # blame
    return y[1:]


@case()
def after_a_harmless_branch(x):
    if np.abs(x).max() > 1:
        log.debug("large")
    y = np.diff(x)
    y = y + 0.1 * y**3  # blame
    return y[::-1]


@case()
def offset_after_a_logged_norm(x):
    history.append(float(np.abs(x).max()))
    y = np.cumsum(x)
    y = y + 273.15  # blame
    return y / 2


@case()
def boundary_value(u):
    u = u.copy()
    for _ in range(3):
        u[1:-1] += 0.2 * np.diff(u, 2)
        u[0] = 20.0  # blame
    return u


@case()
def left_over_ones(x):
    out = np.ones(len(x))  # blame
    out[1:] = np.diff(x)
    return out


@case()
def branch_in_a_loop(x):
    out = np.zeros_like(x)
    for k in range(len(x)):
        value = 2 * x[k]
        if value > 0.5:  # blame
            out[k] = value
        else:
            out[k] = value / 2
    return out


@case()
def early_return(x):
    y = 3 * x
    if y[0] < 0:  # blame
        return -y
    return y


@case()
def by_the_math_module(x):
    y = x[::-1]
    out = []
    for value in y:
        out.append(math.tanh(value))  # blame
    return np.array(out)


@case()
def after_the_trace_is_lost(x):
    y = np.frombuffer(x.tobytes())
    z = np.cumsum(y)
    z = signal.medfilt(z)  # blame
    return z - z.mean()


@case()
def after_an_unknown_linear_step(x):
    y = np.ma.array(x, mask=T > 2).filled(0)
    y = np.maximum(y, 0)  # blame
    return y[1:]


def limited(buffer):
    np.clip(buffer, -1, 1, out=buffer)  # blame


@case()
def in_place_in_a_helper(x):
    y = np.frombuffer(x.tobytes()).copy()
    limited(y)
    return 2 * y


@case()
def in_a_long_expression(x):
    return (
        np.roll(x, 1)
        - 2 * x
        + x * np.roll(x, -1)  # blame
        + np.roll(x, 2)
    )


@case()
def in_a_chain(x):
    return (
        x.reshape(3, 4)
        .cumsum(axis=0)
        .max(axis=1)  # blame
        .copy()
    )


@case()
def shape_preserving(y):
    y = 2 * y
    curve = interpolate.PchipInterpolator(T, y)  # blame
    return curve(T / 2)


@case()
def in_scipy(x):
    y = signal.detrend(x)
    z = stats.zscore(y + np.roll(y, 1))  # blame
    return z[:4]


@case()
def fill_value(x):
    y = x * np.hanning(12)
    y = ndimage.shift(y, 2, cval=1.0)  # blame
    return y.sum()


@case()
def into_integers(x):
    out = np.zeros(12, int)
    y = 10 * x
    out[:] = y  # blame
    return out / 10


@case()
def outliers(x):
    y = x - x.mean()
    y[y > 1] = 0  # blame
    return y


@case(dtype=complex)
def one_conjugate(x):
    y = np.fft.fft(x)
    y = y.conj()  # blame
    return 2j * y


@case(dtype=complex)
def real_part(x):
    y = np.fft.ifft(x)
    y = y.real  # blame
    return 2 * y[::2]


@case()
def after_constants_that_cancel(x):
    y = x + 1
    y = y - 1
    return y + T  # blame


@case()
def noisy(x):
    y = np.cumsum(x)
    y = y + fixed.normal(size=12)  # blame
    return y[1:]


@case()
def constant_output(x):
    y = x + x
    return y, np.arange(3.0)  # blame


class Layer:
    def __init__(self):
        self.weights, self.bias = fixed.normal(size=(3, 12)), np.ones(3)

    def __call__(self, x):
        y = self.weights @ x
        return y + self.bias  # blame


CASES["in_a_method"] = Case(Layer(), 12)
