"""Lineal, the untyped linear-algebraic λ-calculus of Arrighi and Dowek.

The names in `__all__`, and `logic.lineal.vectorial` for its typed variant, are public.
"""

from importlib import import_module
from types import ModuleType

from logic.lineal.api import equal, library, normalize, parse, reducts, show, trace
from logic.lineal.steps import Step
from logic.lineal.terms import Term

__all__ = ["Step", "Term", "equal", "library", "normalize", "parse", "reducts", "show", "trace"]


def __getattr__(name: str) -> ModuleType:
    # The type checker loads on first use.
    if name == "vectorial":
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
