"""The vectorial λ-calculus of Arrighi, Díaz-Caro and Valiron: the terms of Lineal, with types.

The names in `__all__` are public.
"""

from logic.lineal.api import parse
from logic.lineal.steps import Step
from logic.lineal.terms import Term
from logic.lineal.types import Type
from logic.lineal.vectorial.api import (
    apply,
    check,
    compile,
    equal,
    normalize,
    parse_prop,
    reducts,
    show,
    to_vector,
    trace,
    vector,
)
from logic.lineal.vectorial.derivations import Theorem

__all__ = [
    "Step",
    "Term",
    "Theorem",
    "Type",
    "apply",
    "check",
    "compile",
    "equal",
    "normalize",
    "parse",
    "parse_prop",
    "reducts",
    "show",
    "to_vector",
    "trace",
    "vector",
]
