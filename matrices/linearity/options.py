"""The options that every check takes, with their defaults."""

import math
import numbers
import secrets
from typing import Any, NamedTuple

from logic.errors import Error


class Options(NamedTuple):
    """With `rtol`, nothing else is put down to rounding."""

    seed: int
    examples: int | None = None
    rtol: float | None = None
    atol: float = 0.0


def options_of(seed: Any, examples: Any, rtol: Any, atol: Any) -> Options:
    return Options(
        secrets.randbelow(2**32) if seed is None else whole("seed", seed, 0),
        None if examples is None else whole("examples", examples, 1),
        None if rtol is None else _amount("rtol", rtol),
        _amount("atol", atol),
    )


def whole(name: str, value: Any, least: int) -> int:
    if not isinstance(value, numbers.Integral) or value < least:
        raise Error(f"{name} must be a whole number, at least {least}, not {value!r}")
    return int(value)


def _amount(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real) or not 0 <= float(value) < math.inf:
        raise Error(f"{name} must be a finite number, at least 0, not {value!r}")
    return float(value)
