"""The Fourier transform, which `fourier.lin` defines in the language itself."""

from functools import cache
from importlib.resources import files

from logic.elaboration.reading import member
from logic.errors import BuiltIn
from logic.kernel.terms import Term
from logic.scalars import rational
from logic.syntax.families import Family, read_clause
from logic.syntax.scope import Macro, Scope
from logic.syntax.tokens import Tokens
from quantum.gates.building import whole
from quantum.gates.standard import H, phase, swap
from quantum.gates.wiring import circuit, controlled, on


def qft(qubits: object) -> Term:
    """The Fourier transform on the first n qubits: |j> becomes Σ exp(2πi·jk/2^n) |k> / √2^n."""
    return member(_family(), [rational(whole(qubits, "the number of qubits"))])


@cache
def _family() -> Family:
    macros = {
        "circuit": Macro(("term",), circuit, repeats=True),
        "on": Macro(("term", "scalar"), on, repeats=True),
        "controlled": Macro(("term",), controlled),
        "phase": Macro(("scalar",), phase),
    }
    scope = Scope(proofs={"H": H, "swap": swap}, macros=macros)
    tokens = Tokens(BuiltIn(files(__package__).joinpath("fourier.lin").read_text("utf-8")))
    while tokens.accept("def"):
        name = tokens.name()
        clause = read_clause(tokens, scope)
        scope.proofs[name] = family = Family(name, [clause])
        tokens.at += clause.length
    return family
