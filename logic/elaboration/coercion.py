"""Accepting text, or any usual Python value, where the API expects one of its own."""

import sys
from collections.abc import Mapping
from typing import TypeVar

from logic.elaboration.reading import read_term
from logic.errors import Error, ScalarError
from logic.kernel.props import Prop
from logic.kernel.systems import SYSTEMS, System
from logic.kernel.terms import Ann, Term
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar, rational
from logic.scalars.base import from_number
from logic.support.names import KEYWORDS, as_read, is_name
from logic.syntax.parser import parse_prop, parse_scalar

T = TypeVar("T")


def as_term(
    term: Term | Theorem | str, prop: Prop | None = None, context: Mapping[str, Prop] | None = None
) -> Term:
    if isinstance(term, Term):
        return term
    if isinstance(term, Theorem):
        return Ann((term.term,), term.prop)
    if isinstance(term, str):
        return read_term(term, prop, context)
    raise Error(f"expected a term or its text, not {_described(term)}")


def as_prop(prop: Prop | str) -> Prop:
    if isinstance(prop, Prop):
        return prop
    if isinstance(prop, str):
        return parse_prop(prop)
    raise Error(f"expected a proposition or its text, not {_described(prop)}")


def as_context(context: Mapping[str, Prop | str] | None) -> dict[str, Prop]:
    if context is None:
        return {}
    if not isinstance(context, Mapping):
        raise Error(f"a context maps names to propositions; this is {_described(context)}")
    for name in context:
        if not isinstance(name, str) or not is_name(name) or name in KEYWORDS:
            raise Error(f"{name!r} cannot be the name of a hypothesis")
    return {name: as_prop(prop) for name, prop in by_read_names(context).items()}


def by_read_names(table: Mapping[str, T]) -> dict[str, T]:
    read = {as_read(name) if isinstance(name, str) else name: table[name] for name in table}
    if len(read) < len(table):
        raise Error("two of the names are spellings of one accented name, or of pi")
    return read


def as_system(name: str) -> System:
    if not isinstance(name, str) or name not in SYSTEMS:
        raise Error(f"there is no logic called {name}", notes=[f"choose from {', '.join(SYSTEMS)}"])
    return SYSTEMS[name]


def as_scalar(value: object) -> Scalar:
    if isinstance(value, str):
        return parse_scalar(value)
    # A value can only come from a library that is already loaded.
    if "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic):
        from logic.scalars.exchange import from_sympy

        return from_sympy(value)
    if "numpy" in sys.modules and isinstance(value, sys.modules["numpy"].bool_):
        return rational(int(value))
    if (scalar := from_number(value)) is None:
        raise ScalarError(f"expected a scalar, not {_described(value)}")
    return scalar


def _described(value: object) -> str:
    return "None" if value is None else f"a value of type {type(value).__name__}"
