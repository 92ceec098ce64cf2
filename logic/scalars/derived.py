"""Functions that other programs have, in terms of those of the scalar language."""

from collections.abc import Callable

from logic.scalars.base import Scalar
from logic.scalars.functions import cos, exp, sin

DERIVED: dict[str, Callable[[Scalar], Scalar]] = {
    "tan": lambda x: sin(x) / cos(x),
    "cot": lambda x: cos(x) / sin(x),
    "cosh": lambda x: (exp(x) + exp(-x)) / 2,
    "sinh": lambda x: (exp(x) - exp(-x)) / 2,
    "tanh": lambda x: (exp(x) - exp(-x)) / (exp(x) + exp(-x)),
}
