"""The public functions of Lineal. Each accepts text in place of a term."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from logic.elaboration.coercion import by_read_names
from logic.errors import Error
from logic.limits import TRACE_STEPS
from logic.lineal import steps
from logic.lineal.comparison import decide
from logic.lineal.evaluation import normal_form
from logic.lineal.expressions import in_system
from logic.lineal.parser import Parser, as_term, parse_term
from logic.lineal.printer import Printer
from logic.lineal.steps import Step
from logic.lineal.terms import Term, defined
from logic.lineal.types import Type
from logic.support.extending import extends
from logic.support.files import read_source
from logic.syntax.tokens import Tokens

LIBRARY = Path(__file__).with_name("gates.lin")


def parse(text: str, definitions: Mapping[str, Term | str] | None = None) -> Term:
    """The term that the text spells. `definitions` gives names to other terms."""
    if not isinstance(text, str):
        return as_term(text)
    if not isinstance(definitions, Mapping | None):
        raise Error("definitions map names to terms")
    named = by_read_names(definitions or {})
    return parse_term(text, {name: as_term(term) for name, term in named.items()})


def library() -> dict[str, Term]:
    """The encodings of section 6 by name, as `import gates` defines them."""
    found: dict[str, Term] = {}
    tokens = Tokens(read_source(LIBRARY))
    tokens.at = tokens.kinds.index("def")
    while tokens.accept("def"):
        name = tokens.name()
        tokens.expect("=")
        found[name] = defined(Parser(tokens, found, {}, None).term(), name)
    return found


def normalize(term: Term | str, *, system: str = "L", max_steps: int | None = None) -> Term:
    """The normal form in the system `"L"`, `"V"` or `"V'"`.

    Raises LimitError if none is reached; `max_steps` replaces the usual limit on work.
    """
    return normal_form(in_system(as_term(term), system), max_steps, restricted=system == "L")


def equal(
    left: Term | str, right: Term | str, *, system: str = "L", max_steps: int | None = None
) -> bool:
    """Whether the normal forms are the same, floats being compared within the tolerance.

    In V and V′ that decides whether the equation holds in all vector spaces (Propositions 3
    and 6). Raises Error if it depends on scalars that are neither proved equal nor different.
    """
    return decide(*(normalize(t, system=system, max_steps=max_steps) for t in (left, right)))


def reducts(term: Term | str, *, system: str = "L") -> list[Step]:
    """Every one-step reduct, modulo associativity and commutativity."""
    return steps.reducts(in_system(as_term(term), system), restricted=system == "L")


def trace(term: Term | str, *, system: str = "L", max_steps: int = TRACE_STEPS) -> list[Step]:
    """The steps to the normal form, each the first of the term's reducts."""
    return list(steps.trace(in_system(as_term(term), system), max_steps, restricted=system == "L"))


def show(term: Term | str, *, unicode: bool = False) -> str:
    """A term as text: ASCII, or with `unicode` as in the papers."""
    return Printer(unicode).show(as_term(term))


@extends(Term, Type)
class _Printing:
    def __str__(self: Any) -> str:
        return Printer().show(self)

    def __repr__(self: Any) -> str:
        reader = "parse" if isinstance(self, Term) else "vectorial.parse_prop"
        return f"logic.lineal.{reader}({Printer(width=2000).show(self)!r})"


@extends(Term)
class _Coercing:
    _coerced = staticmethod(as_term)
