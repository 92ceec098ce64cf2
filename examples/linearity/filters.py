"""Filters to try: linlam linearity examples/linearity/filters.py:smooth --shape 100"""

import numpy as np
from scipy import ndimage, signal


def smooth(x):
    """Linear: a low-pass filter, run forwards and backwards."""
    return signal.sosfiltfilt(signal.butter(2, 0.2, output="sos"), x)


def edges(x):
    """Linear, and simple enough to run on symbolic entries."""
    return x[1:] - x[:-1]


def despike(x):
    """Nonlinear, though it commutes with every scalar."""
    return ndimage.median_filter(x, 3)


def amplify(x):
    """Nonlinear, but only once the output saturates."""
    return np.clip(20 * x, -1e6, 1e6)


def to_fahrenheit(celsius):
    """Affine."""
    return 1.8 * celsius + 32


def matched(x):
    """Antilinear with --dtype complex: `correlate` conjugates its second argument."""
    return np.correlate([1, 2, 1], x, "full")
