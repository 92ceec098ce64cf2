"""The L^S and L⊙^S logics of Díaz-Caro and Dowek: parse, check and reduce proof terms.

The names in `__all__`, and `logic.strategies`, are the public interface.
"""

from importlib import import_module
from types import ModuleType

from logic.api import operators as _operators  # noqa: F401  (it gives the classes their methods)
from logic.api.functions import (
    check,
    normalize,
    parse,
    parse_prop,
    prove,
    reducts,
    scalar,
    show,
    size,
    trace,
)
from logic.api.loading import load
from logic.elaboration.derivations import Derivation
from logic.errors import Error, LimitError, LinearityError, ParseError, ScalarError, TypingError
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar
from logic.steps.reducts import Step
from logic.support.moved import keep_names

__all__ = [
    "Derivation",
    "Error",
    "LimitError",
    "LinearityError",
    "ParseError",
    "Prop",
    "Scalar",
    "ScalarError",
    "Step",
    "Term",
    "Theorem",
    "TypingError",
    "check",
    "load",
    "normalize",
    "parse",
    "parse_prop",
    "prove",
    "reducts",
    "scalar",
    "show",
    "size",
    "trace",
]

keep_names(
    {
        "logic.call_by_value": "logic.steps.call_by_value",
        "logic.hole_reports": "logic.diagnostics.hole_reports",
    }
)


def __getattr__(name: str) -> ModuleType:
    # Hypothesis is slow to import, so these load on first use.
    if name in ("strategies", "lineal"):
        return import_module(f"logic.{name}")
    raise AttributeError(f"module 'logic' has no attribute {name!r}")
