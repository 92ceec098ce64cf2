"""The warning for a measurement that acts on each half of a superposition apart, as `lift pi` does.

The halves of `[sup1(q, y. t), sup2(q, z. u)]` are t and u. A measurement may stand in one, or be
passed to a function that calls it in one. The summands of a sum of tensors are such halves too;
a sum that only a run would form is left to the evaluator.
"""

from __future__ import annotations

from typing import NamedTuple

from logic.diagnostics.measuring import warn_of_halves, warn_of_summands
from logic.errors import BuiltIn, Span
from logic.kernel.systems import MEASURE
from logic.kernel.terms import Ann, App, Def, Lam, LetTensor, Prod, Sum, Sup, Sup1, Sup2, Term, Var
from logic.support.memo import Memo
from logic.support.recursion import Recursion, run

# Only this many binders and arguments are followed, which keeps the walk linear.
_FOLLOWED = 64
_MASK = 2**_FOLLOWED - 1


class _Calls(NamedTuple):
    """Sets of bits: which variables, by de Bruijn index, and which arguments a term calls."""

    variables: int = 0
    variables_in_halves: int = 0
    arguments: int = 0
    arguments_in_halves: int = 0


# Each definition is looked at once, however many statements use it.
_definitions = Memo[_Calls]()


def doubt_measurements(term: Term) -> None:
    if term.features & MEASURE:
        run(_visit(term, None, {}))


def _visit(term: Term, place: Span | None, done: dict[int, _Calls]) -> Recursion[_Calls]:
    known = _definitions.get(term) if type(term) is Def else done.get(id(term))
    if known is None:
        if term.span and not isinstance(term.span.source, BuiltIn):
            place = term.span
        parts = []
        for part in term.parts:
            parts.append((yield _visit(part, place, done)) if part.parts else _Calls())
        known = done[id(term)] = _calls(term, parts, place)
        if type(term) is Def:
            _definitions.put(term, known)
    return known


def _calls(term: Term, parts: list[_Calls], place: Span | None) -> _Calls:
    if type(term) is Def or type(term) is Ann:
        return parts[0]
    if type(term) is Lam:
        called, in_halves, arguments, arguments_in_halves = parts[0]
        return _Calls(
            called >> 1,
            in_halves >> 1,
            (arguments << 1 | called & 1) & _MASK,
            (arguments_in_halves << 1 | in_halves & 1) & _MASK,
        )
    called = in_halves = 0
    for part, bound in zip(parts, term.binds, strict=True):
        called |= part.variables >> bound
        in_halves |= part.variables_in_halves >> bound
    if type(term) is App:
        function, passed = parts[0], parts[1].variables | _variable(term.parts[1])
        called |= _variable(term.parts[0]) | (passed if function.arguments & 1 else 0)
        if function.arguments_in_halves & 1:
            in_halves |= passed
            _warn_if_measuring(term.parts[1], place)
        return _Calls(called, in_halves, function.arguments >> 1, function.arguments_in_halves >> 1)
    if type(term) is Sup and all(type(part) in (Sup1, Sup2) for part in term.parts):
        in_halves |= called
        for half in term.parts:
            _warn_if_measuring(half.parts[1], place)
    if type(term) is LetTensor and _is_sum(term.parts[0]):
        in_halves |= parts[1].variables >> 2
        if term.parts[1].features & MEASURE:
            warn_of_summands(place)
    return _Calls(called, in_halves)


def _is_sum(term: Term) -> bool:
    while type(term) in (Ann, Def, Prod):
        term = term.parts[0]
    return type(term) is Sum


def _variable(term: Term) -> int:
    while type(term) is Ann:
        term = term.parts[0]
    return 1 << term.label if type(term) is Var and term.label < _FOLLOWED else 0


def _warn_if_measuring(term: Term, place: Span | None) -> None:
    if term.features & MEASURE:
        warn_of_halves(place)
