"""The public functions of the vectorial calculus. Each accepts text in place of a term or type."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from pathlib import Path
from typing import Any

from logic.elaboration.coercion import as_scalar, by_read_names
from logic.errors import Error, TypingError
from logic.limits import TRACE_STEPS
from logic.lineal import encodings, steps
from logic.lineal.comparison import decide
from logic.lineal.evaluation import normal_form
from logic.lineal.parser import as_term
from logic.lineal.printer import Printer
from logic.lineal.steps import Step
from logic.lineal.terms import RELEASE, Term, defined
from logic.lineal.type_parser import parse_type
from logic.lineal.types import Superposition, Type
from logic.lineal.vectorial.checking import prove
from logic.lineal.vectorial.derivations import Theorem
from logic.scalars import Scalar
from logic.support.extending import extends
from logic.support.names import KEYWORDS, is_name

LIBRARY = Path(__file__).with_name("gates.lin")
Context = Mapping[str, Type | str] | None


def parse_prop(text: str | Type, types: Context = None) -> Type:
    """The type that the text spells. `types` gives names to other types."""
    if isinstance(text, Type):
        return text
    if not isinstance(text, str):
        raise Error(f"expected a vectorial type or its text, not a value of type {_kind(text)}")
    return parse_type(text, _named(types))


def check(
    term: Term | Theorem | str, prop: Type | str | None = None, *, context: Context = None
) -> Theorem:
    """The theorem that `term` has type `prop`, or a type that is inferred if none is given.

    Raises TypingError if no derivation is found.
    """
    if isinstance(term, Theorem):
        context = term.context if context is None else context
        if prop is None and context is term.context:
            return term
    hypotheses = _named(context)
    for name, unit in hypotheses.items():
        if type(unit) is Superposition:
            raise TypingError(f"the type of the variable {name} must be a unit type")
    return prove(_term(term), None if prop is None else parse_prop(prop), hypotheses)


def normalize(
    term: Term | Theorem | str, *, context: Context = None, max_steps: int | None = None
) -> Term:
    """Check the term and give its normal form. A Theorem is not checked again."""
    return normal_form(check(term, context=context).term, max_steps, restricted=False)


def equal(
    left: Term | Theorem | str, right: Term | Theorem | str, *, context: Context = None
) -> bool:
    """Whether the normal forms are the same, floats being compared within the tolerance."""
    return decide(normalize(left, context=context), normalize(right, context=context))


def reducts(term: Term | Theorem | str) -> list[Step]:
    """Every one-step reduct under the rules of Figure 1. The term need not have a type."""
    return steps.reducts(_term(term), restricted=False)


def trace(term: Term | Theorem | str, *, max_steps: int = TRACE_STEPS) -> list[Step]:
    """The steps to a normal form. The term need not have a type."""
    return list(steps.trace(_term(term), max_steps, restricted=False))


def show(value: Term | Type | Theorem | str, *, unicode: bool = False) -> str:
    """A term, type or theorem as text: ASCII, or with `unicode` as in the paper."""
    if isinstance(value, Theorem):
        printer = Printer(unicode, keep_definitions=True)
        return printer.sequent(value.context, value.term, value.prop)
    return Printer(unicode).show(value if isinstance(value, Type) else as_term(value))


def compile(matrix: Any) -> Term:
    """The term of section 6 for a list of rows, or a NumPy, SymPy or SciPy matrix."""
    return defined(encodings.matrix([[*map(as_scalar, _listed(row))] for row in _listed(matrix)]))


def vector(entries: Any) -> Term:
    """The combination of the projections `\\x1 … xn. xk` with these coefficients."""
    listed = _listed(entries)
    if all(isinstance(row, list) for row in listed) and 1 in (len(listed), *map(len, listed)):
        listed = [entry for row in listed for entry in row]
    return encodings.vector([as_scalar(entry) for entry in listed])


def apply(matrix: Term | str, vector: Term | str) -> Term:
    """The term `{matrix vector}`."""
    return as_term(matrix)(vector, RELEASE)


def to_vector(term: Term | Theorem | str, dimension: int | None = None) -> list[Scalar]:
    """Check the term, normalise it, and give its coordinates along the projections."""
    theorem = check(term)
    return encodings.entries(normalize(theorem), dimension, theorem.prop)


@extends(Theorem)
class _TheoremMethods:
    def __reduce__(self: Any) -> tuple[Any, ...]:
        """A stored theorem is checked anew."""
        return prove, (self.term, self.prop, dict(self.context))

    def __repr__(self: Any) -> str:
        printer = Printer(width=2000, keep_definitions=True)
        return f"<Theorem {printer.sequent(self.context, self.term, self.prop)}>"


def _term(term: Term | Theorem | str) -> Term:
    return term.term if isinstance(term, Theorem) else as_term(term)


def _named(types: Context) -> dict[str, Type]:
    if not isinstance(types, Mapping | None):
        raise Error(f"expected a mapping from names to types, not a value of type {_kind(types)}")
    for name in types or ():
        if not isinstance(name, str) or not is_name(name) or name in KEYWORDS:
            raise Error(f"{name!r} cannot be a name")
    return {name: parse_prop(whole) for name, whole in by_read_names(types or {}).items()}


def _listed(value: Any) -> list[Any]:
    for size in getattr(value, "shape", ()):
        encodings.require_dimension(size)
    value = value.toarray() if hasattr(value, "toarray") else value
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping | Set):
        raise Error(f"expected a list of rows or of entries, not a value of type {_kind(value)}")
    return list(value)


def _kind(value: object) -> str:
    return type(value).__name__
