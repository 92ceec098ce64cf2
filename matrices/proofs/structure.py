"""Reading the matrix off a first-order proof, in time proportional to its non-zeros.

The fragment is what Theorem 4.1 builds, closed under pairs, sums, products and composition.
In it a term has one variable, the innermost. Each form places a block in the matrix.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import logic
from logic.elaboration.checking import check_linear_proof
from logic.errors import LimitError
from logic.evaluation.packing import literal_vector
from logic.evaluation.quoting import budget_for
from logic.kernel.props import AND, SUP, Prop
from logic.kernel.systems import COMPUTES
from logic.kernel.terms import (
    App,
    Fst,
    Lam,
    Pair,
    Prod,
    Scale,
    Snd,
    Sum,
    Sup,
    Sup1,
    Sup2,
    Term,
    Var,
)
from logic.scalars import ONE, Scalar, paid_by
from logic.scalars.columns import Column, sparse
from logic.support.budget import Budget, too_long
from logic.support.recursion import Recursion, run
from logic.support.walks import nodes
from logic.terms.equality import bare
from logic.terms.multipliers import codomain_of
from matrices.matrix.arithmetic import plan_product
from matrices.matrix.entries import Matrix
from matrices.matrix.packing import Stacked

_SIDES = {Fst: 0, Sup1: 0, Snd: 1, Sup2: 1}
_ELIMINATIONS = {App, Scale, *_SIDES}
_FREE_STEPS_PER_NODE = 16
_MOST_STEPS = 4_000_000


class _Abandoned(Exception):
    """The proof is outside the fragment, or reducing it would be quicker."""


class _Block(NamedTuple):
    """Where a term's matrix goes, and what it is multiplied by."""

    pieces: list[tuple[int, int, Column]]
    row: int = 0
    column: int = 0
    factor: Scalar = ONE


def read_matrix(function: Term, domain: Prop, *, effort: int) -> Matrix | None:
    """The matrix of a checked map, or None if it costs more than `effort` reductions of it."""
    try:
        with paid_by(budget_for(function, None).spend):
            return run(_Reader(function, effort).matrix(function, domain))[1]
    except (_Abandoned, LimitError):
        return None


def _multiplied(application: Term, domain: Prop) -> tuple[Prop, Matrix] | None:
    """The codomain and matrix of an application, if it is of a multiplier to its columns."""
    function, columns = map(bare, application.parts)
    if type(function) is not Lam or columns.features & COMPUTES or columns.weight > _MOST_STEPS:
        return None
    shape, whole = literal_vector(columns)
    if (codomain := codomain_of(function.parts[0], shape, domain)) is None:
        return None
    height = codomain.dimension
    return codomain, Matrix(height, domain.dimension, Stacked(whole, height))


class _Reader:
    def __init__(self, root: Term, effort: int) -> None:
        def earned() -> int:
            reductions = min(effort * root.weight, _MOST_STEPS)
            return _FREE_STEPS_PER_NODE * sum(1 for _ in nodes(root)) + reductions

        self.spend = Budget(0, too_long("reading the matrix"), earned=earned).spend
        self.maps: dict[tuple[int, Prop], tuple[Prop, Matrix]] = {}

    def matrix(self, term: Term, domain: Prop) -> Recursion[tuple[Prop, Matrix]]:
        """The codomain and the matrix of a term that `place` takes."""
        term = bare(term)
        if (key := (id(term), domain)) not in self.maps:
            block = _Block([])
            codomain = yield self.place(term, domain, block)
            self.maps[key] = codomain, self.assembled(block, domain, codomain)
        return self.maps[key]

    def place(self, term: Term, shape: Prop, block: _Block) -> Recursion[Prop]:
        """Place a closed function of `shape`, or the body of one; the result is its codomain."""
        self.spend(1)
        term = bare(term)
        form, parts = type(term), term.parts
        result: Prop
        if form is Sum:
            yield self.place(parts[0], shape, block)
            result = yield self.place(parts[1], shape, block)
        elif form is Prod:
            scaled = block._replace(factor=block.factor * term.label)
            result = yield self.place(parts[0], shape, scaled)
        elif form is Lam and not term.reach:
            result = yield self.place(parts[0], shape, block)
        elif form is App and not term.reach and (held := _multiplied(term, shape)):
            result, matrix = held
            self.put(matrix, block)
        elif term.reach != 1:
            raise _Abandoned
        elif form is Var:
            self.spend(shape.dimension)
            unit = sparse(1, {0: block.factor})
            block.pieces.extend(
                (block.row + k, block.column + k, unit) for k in range(shape.dimension)
            )
            result = shape
        elif form is Pair or form is Sup:
            left = yield self.place(parts[0], shape, block)
            below = block._replace(row=block.row + left.dimension)
            result = Prop(
                AND if form is Pair else SUP, left, (yield self.place(parts[1], shape, below))
            )
        elif form in _ELIMINATIONS and (subject := bare(parts[form is App])).reach:
            if type(subject) is Var:
                result = yield self.eliminate(term, shape, block)
            else:
                inner, outer = _Block([]), _Block([])
                middle = yield self.place(subject, shape, inner)
                result = yield self.eliminate(term, middle, outer)
                first = self.assembled(inner, shape, middle)
                plan = plan_product(self.assembled(outer, middle, result), first)
                self.spend(plan.cost)
                self.put(plan.run(), block)
        else:
            raise _Abandoned
        return result

    def eliminate(self, term: Term, shape: Prop, block: _Block) -> Recursion[Prop]:
        """Place an elimination or an application, as a map of its subject."""
        form = type(term)
        rest = term.parts[form is not App]
        result: Prop
        if form in _SIDES and shape.parts:
            side = _SIDES[form]
            moved = _Block(
                block.pieces,
                block.row,
                block.column + side * shape.parts[0].dimension,
                block.factor,
            )
            result = yield self.place(rest, shape.parts[side], moved)
        elif rest.reach or form in _SIDES:
            raise _Abandoned
        elif form is App:
            result, matrix = yield self.matrix(rest, shape)
            self.spend(len(matrix.columns))
            self.put(matrix, block)
        else:
            result, column = self.constant(rest)
            self.put(Matrix(column.length, 1, {0: column}), block)
        return result

    def constant(self, term: Term) -> tuple[Prop, Column]:
        if term.features & COMPUTES:
            if not (theorem := check_linear_proof(term)).prop.dimension:
                raise _Abandoned
            term = logic.normalize(theorem)
        return literal_vector(term)

    def put(self, matrix: Matrix, block: _Block) -> None:
        for j, column in matrix.columns.items():
            scaled = column if block.factor is ONE else column.times(block.factor)
            block.pieces.append((block.row, block.column + j, scaled))

    def assembled(self, block: _Block, domain: Prop, codomain: Prop) -> Matrix:
        height = codomain.dimension
        whole: dict[int, Column] = {}
        partial: defaultdict[int, dict[int, Scalar]] = defaultdict(dict)
        for row, j, column in block.pieces:
            if column.length == height:
                whole[j] = whole[j].plus(column) if j in whole else column
                continue
            self.spend(column.stored)
            entries = partial[j]
            for k, value in column.items():
                entries[row + k] = entries[row + k] + value if row + k in entries else value
        for j, column in Matrix.of_entries(height, domain.dimension, partial).columns.items():
            whole[j] = whole[j].plus(column) if j in whole else column
        return Matrix(height, domain.dimension, whole)
