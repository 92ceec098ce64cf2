"""α-equivalence of terms, ignoring annotations, names and packing; and a hash that agrees."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import Any

from logic.kernel.props import AND, Prop
from logic.kernel.terms import (
    Ann,
    Def,
    Free,
    Hole,
    Pair,
    Prod,
    Star,
    Sup,
    Term,
    TypeApp,
    Var,
    Vector,
)
from logic.scalars import Scalar, Tolerance, decide_equal, same
from logic.scalars.columns import Column
from logic.support.memo import Memo
from logic.support.recursion import Recursion, run
from logic.support.walks import fold, nodes

_hashes: Memo[int] = Memo()


def equal(left: Term, right: Term) -> bool:
    return all(bool(pair) and same(*pair) for pair in _scalar_pairs(left, right))


def agree(left: Term, right: Term) -> bool | None:
    """Equality as `assert` means it: floats within the tolerance, and None if undecided."""
    tolerance = cache(lambda: Tolerance.among(chain(scalars_in(left), scalars_in(right))))
    verdict: bool | None = True
    for pair in _scalar_pairs(left, right):
        if pair == ():
            verdict = None
            continue
        if pair is None or (pair[0].kind == "float") != (pair[1].kind == "float"):
            return False
        if pair[0] is pair[1]:
            continue
        inexact = pair[0].has_floats or pair[1].has_floats
        if (decided := tolerance().equal(*pair) if inexact else decide_equal(*pair)) is None:
            verdict = None
        elif not decided:
            return False
    return verdict


def scalars_in(root: Term) -> Iterator[Scalar]:
    """Each scalar at least once."""
    for term in nodes(root):
        if type(term) is Vector:
            yield term.label[1].blank
            yield from (entry for _, entry in term.label[1].items())
        elif isinstance(term.label, Scalar):
            yield term.label


def bare(term: Term) -> Term:
    """The term without the annotations and names around it."""
    while type(term) is Ann or type(term) is Def:
        term = term.parts[0]
    return term


def _scalar_pairs(first: Term, second: Term) -> Iterator[Any]:
    """The scalars at corresponding places, ending in None if the terms differ otherwise.

    `()` marks an instance that only one of the terms states.
    """
    pending = [(first, second)]
    # The terms are kept alive so that their ids are not reused.
    compared: dict[tuple[object, object], tuple[Term, Term]] = {}
    while pending:
        left, right = pending.pop()
        left, right = bare(left), bare(right)
        if left is right:
            continue
        if left.weight > 8 or right.weight > 8:
            if (key := (_identity(left), _identity(right))) in compared:
                continue
            compared[key] = (left, right)
        if type(left) is Vector and type(right) is Vector:
            if left.label[0] is not right.label[0]:
                yield None
            yield from _entry_pairs(left.label[1], right.label[1])
            continue
        left, right = (t.unfolded() if type(t) is Vector else t for t in (left, right))
        form = type(left)
        if form is not type(right) or (form in (Var, Free, Hole) and left.label != right.label):
            yield None
        elif form in (Star, Prod) and left.label is not right.label:
            yield None if left.label is None or right.label is None else (left.label, right.label)
        elif form is TypeApp and left.label is not right.label:
            yield () if left.label is None or right.label is None else None
        pending += zip(left.parts, right.parts, strict=True)


def _identity(term: Term) -> object:
    if type(term) is Vector and term.label[1].is_blank:
        return term.label[0], term.label[1].blank.kind
    return id(term)


def _entry_pairs(left: Column, right: Column) -> Iterator[tuple[Scalar, Scalar]]:
    ours, theirs = dict(left.items()), dict(right.items())
    listed = ours.keys() | theirs
    for index in listed:
        yield ours.get(index, left.blank), theirs.get(index, right.blank)
    if len(listed) < left.length:
        yield left.blank, right.blank


def term_hash(root: Term) -> int:
    blanks: dict[Prop, int] = {}

    def of_vector(shape: Prop, column: Column) -> Recursion[int]:
        if not shape.parts:
            return hash(("Star", column.entry(0)))
        if column.is_blank and shape in blanks:
            return blanks[shape]
        middle = shape.parts[0].dimension
        left = yield of_vector(shape.parts[0], column.part(0, middle))
        right = yield of_vector(shape.parts[1], column.part(middle, column.length))
        found = hash(((Pair if shape.head == AND else Sup).__name__, None, left, right))
        if column.is_blank:
            blanks[shape] = found
        return found

    def of_term(term: Term, parts: list[int]) -> int:
        if parts and (type(term) is Ann or type(term) is Def):
            return parts[0]
        if not parts and (known := _hashes.get(term)) is not None:
            return known
        if type(term) is Vector:
            return run(of_vector(*term.label))
        label = None if isinstance(term.label, Prop) else term.label
        return hash((type(term).__name__, label, *parts))

    if (known := _hashes.get(root)) is not None:
        return known
    return _hashes.put(root, fold(root, of_term, lambda t: t.parts * (_hashes.get(t) is None)))
