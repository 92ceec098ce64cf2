"""Maude running Figure 3, from the module ls.maude."""

from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any

import maude

import logic
from logic.kernel import terms
from logic.kernel.substitution import exposed
from logic.support.recursion import run

MODULE = Path(__file__).with_name("ls.maude")
_SYMBOLS = {
    terms.Sum: "plus",
    terms.Prod: "scal",
    terms.Scale: "dtop",
    terms.Absurd: "dbot",
    terms.Lam: "lam",
    terms.App: "app",
    terms.Pair: "pair",
    terms.Fst: "d1",
    terms.Snd: "d2",
    terms.Inl: "inl",
    terms.Inr: "inr",
    terms.Case: "dor",
}


@cache
def _module() -> Any:
    maude.init(advise=False)
    maude.load(str(MODULE))
    return maude.getModule("LS")


@cache
def _symbols() -> dict[str, Any]:
    return {str(symbol): symbol for symbol in _module().getSymbols()}


@cache
def constant(text: str) -> Any:
    return _module().parseTerm(text)


def make(symbol: str, *arguments: Any) -> Any:
    return _symbols()[symbol].makeTerm(list(arguments))


def translate(root: logic.Term) -> Any:
    """The same term in Maude; what is shared stays shared."""
    done = {}

    def visit(original):
        if id(original) not in done:
            term = exposed(original)
            parts = [constant(str(Fraction(str(term.label))))] if type(term) is terms.Prod else []
            for part in term.parts:
                parts.append((yield visit(part)))
            if type(term) is terms.Var:
                built = constant(f"v({term.label})")
            elif type(term) is terms.Star:
                built = constant(f"star({Fraction(str(term.label))})")
            else:
                built = make(_SYMBOLS[type(term)], *parts)
            done[id(original)] = (built, original)
        return done[id(original)][0]

    return run(visit(root))


def reduce(term: Any) -> Any:
    term.reduce()
    return term
