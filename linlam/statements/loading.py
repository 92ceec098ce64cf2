"""The definitions of a file as Python values: what `logic.load` calls."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.session import Session
from logic.elaboration.coercion import as_scalar
from logic.elaboration.reading import member
from logic.kernel.terms import Term
from logic.syntax.families import Family


def definitions(path: Path) -> Mapping[str, Any]:
    session = Session()
    session.load_file(path)
    dialect = session.dialect
    found = {name: dialect.terms[name] for name in session.written}
    if isinstance(dialect, ProofDialect):
        found |= {name: _function(f, dialect) for name, f in found.items() if isinstance(f, Family)}
    return found


def _function(family: Family, dialect: ProofDialect) -> Callable[..., Term]:
    def instance(*arguments: object) -> Term:
        return member(family, [*map(as_scalar, arguments)], dialect.prove_closed)

    instance.__name__ = instance.__qualname__ = family.name
    instance.__doc__ = f"The checked proof {family}."
    return instance
