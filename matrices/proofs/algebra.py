"""Operations on proofs that give proofs. Each result is checked, and carries its proposition."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import cast

import logic
from logic.elaboration.checking import check_linear_proof
from logic.elaboration.unification import replaced
from logic.errors import LimitError, TypingError
from logic.kernel.props import AND, IMPLIES, SUP, TOP, Prop
from logic.kernel.systems import ATOMS
from logic.kernel.terms import Ann, Def, Prod, Term, vector
from logic.scalars import ZERO, Scalar
from logic.scalars.columns import sparse
from logic.support.recursion import Recursion, run
from logic.support.walks import fold
from logic.syntax.linear_maps import by_blocks, require_vector
from logic.syntax.prop_printer import sketch_prop
from logic.terms.combinators import IT, PAIRS, function, side_by_side
from logic.terms.shapes import balanced, vec
from matrices import limits
from matrices.matrix.arithmetic import adjoint_matrix
from matrices.matrix.entries import Matrix
from matrices.proofs.blocks import in_turn, proof_of, reshaping
from matrices.proofs.extraction import (
    Linear,
    Proof,
    checked,
    entries_of,
    linear,
    matrix_of,
)


def compose(*maps: Proof) -> Term:
    """The composition, whose matrix is the product: `compose(f, g)` applies g first.

    Any proofs of implications will do, and the result is as polymorphic as they allow.
    """
    if not maps:
        raise TypingError("compose needs at least one proof")
    theorems = [checked(proof) for proof in maps]
    for theorem in theorems:
        if theorem.prop.head != IMPLIES:
            raise TypingError(
                f"expected a map, but this proves {sketch_prop(theorem.prop)}",
                (theorem.term.span, ""),
            )
    try:
        return _stated(in_turn([theorem.term for theorem in reversed(theorems)]))
    except TypingError as error:
        props = ", then ".join(sketch_prop(theorem.prop) for theorem in theorems[::-1][:4])
        raise TypingError(
            "the codomain of each map must be the domain of the one to its left",
            notes=[error.message, f"in the order of use, they prove {props}"],
        ) from None


def negate(term: Proof) -> Term:
    """-t of Definition 3.3, an irreducible vector; for a proof of anything else, `(-1) * t`."""
    theorem = checked(term)
    return (
        logic.normalize(check_linear_proof(-theorem.term))
        if theorem.prop.dimension
        else _stated(-theorem.term)
    )


def adjoint(term: Proof, prop: Prop | str | None = None) -> Term:
    """The proof of the conjugate transpose. That of a vector of A proves `A -> Top`."""
    proof = linear(term, prop)
    return proof_of(adjoint_matrix(matrix_of(proof)), proof.codomain, proof.domain)


def direct_sum(*terms: Proof) -> Term:
    """The block-diagonal map of some maps, or the concatenation of some vectors.

    Shapes are joined by `@` if those are what they are built with, and otherwise by `&`.
    """
    maps = _operands("direct_sum", terms)
    outer = [
        SUP if {shape.head for shape in shapes} - {TOP.head} == {SUP} else AND
        for shapes in ([m.domain for m in maps], [m.codomain for m in maps])
    ]

    def joined(left: Linear, right: Linear) -> Linear:
        if left.is_vector:
            term = PAIRS[outer[1]]((left.term, right.term))
        else:
            term = side_by_side(left.term, right.term, *outer)
        domain = Prop(outer[0], left.domain, right.domain)
        return Linear(term, domain, Prop(outer[1], left.codomain, right.codomain), left.is_vector)

    return _finished(balanced(maps, joined), maps)


def kron(*terms: Proof) -> Term:
    """The Kronecker product of some maps, or of some vectors; the first is the outermost.

    The last map is used as it is, and the others by their matrices, which are never multiplied out.
    """
    maps = _operands("kron", terms)
    product = _vector_product if maps[0].is_vector else _map_product
    whole = reduce(lambda right, left: product(left, right), reversed(maps))
    return _finished(whole, maps)


def _operands(name: str, terms: Sequence[Proof]) -> list[Linear]:
    proofs = [linear(term, option="it") for term in terms]
    if len({proof.is_vector for proof in proofs}) != 1:
        raise TypingError(f"{name} takes one or more maps, or one or more vectors")
    return proofs


def _finished(whole: Linear, operands: Sequence[Linear]) -> Term:
    """Where every operand has a `Vec` shape, so has the result, as it would from `compile`."""

    def wanted(shape: Prop, shapes: Sequence[Prop]) -> Prop:
        usual = vec(require_vector(shape))
        if shape is usual or any(s is not vec(s.dimension) for s in shapes):
            return shape
        _require_size(shape.dimension)
        return usual

    codomain = wanted(whole.codomain, [m.codomain for m in operands])
    if whole.is_vector:
        return vector(codomain, entries_of(whole.term))
    domain = wanted(whole.domain, [m.domain for m in operands])
    steps = [*reshaping(domain, whole.domain), whole.term, *reshaping(whole.codomain, codomain)]
    return _stated(in_turn(steps), Prop(IMPLIES, domain, codomain))


def _require_size(entries: int) -> None:
    if entries > limits.BUILT_ENTRIES:
        raise LimitError(
            f"the result would be built of more than the limit of {limits.BUILT_ENTRIES:,} entries"
        )


def _stated(term: Term, prop: Prop | None = None) -> Term:
    """An ascription would make atoms rigid; a name leaves them free."""
    named = Def((term,), "proof")
    proved = check_linear_proof(named, prop).prop
    return named if proved.features & ATOMS else Ann((named,), proved)


def grafted(shape: Prop, leaf: Prop) -> Prop:
    """The shape with `leaf` in place of each ⊤."""
    return cast(Prop, replaced(shape, TOP, leaf))


def _vector_product(left: Linear, right: Linear) -> Linear:
    shape = grafted(left.codomain, right.codomain)
    outer, inner = entries_of(left.term), entries_of(right.term)
    _require_size(outer.stored * inner.stored)
    listed = list(inner.items())
    entries = {i * inner.length + k: a * b for i, a in outer.items() for k, b in listed}
    column = sparse(require_vector(shape), entries, outer.blank * inner.blank)
    return Linear(vector(shape, column), TOP, shape, is_vector=True)


def _map_product(left: Linear, right: Linear) -> Linear:
    """f ⊗ g is g on every block, and then the matrix of f on the blocks as wholes."""

    def on_each(shape: Prop, halves: list[Term]) -> Term:
        return side_by_side(halves[0], halves[1], shape.head, shape.head) if halves else right.term

    mixing = _on_blocks(matrix_of(left), left.domain, left.codomain)
    return Linear(
        in_turn([fold(left.domain, on_each), mixing]),
        grafted(left.domain, right.domain),
        grafted(left.codomain, right.codomain),
    )


def _on_blocks(matrix: Matrix, domain: Prop, codomain: Prop) -> Term:
    """The matrix as a proof that is polymorphic in its entries: each row is a sum of `a * y`."""
    _require_size(matrix.stored + matrix.height)
    rows: dict[int, dict[int, Scalar]] = {}
    for i, j, value in matrix.nonzeros():
        rows.setdefault(i, {})[j] = value

    def body(shape: Prop, first: int) -> Recursion[Term]:
        if not shape.parts:
            row = rows.get(first, {0: ZERO})
            return by_blocks(domain, {j: Prod((IT,), value) for j, value in row.items()})
        left = yield body(shape.parts[0], first)
        right = yield body(shape.parts[1], first + shape.parts[0].dimension)
        return PAIRS[shape.head]((left, right))

    return function(run(body(codomain, 0)))
