"""`compile` and `vector`, which take an operator only if `check_linear` finds it linear."""

from typing import Any

from logic.elaboration.coercion import as_prop
from logic.errors import Error
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.syntax.linear_maps import shapes_for
from matrices.matrix.entries import MatrixError
from matrices.matrix.intake import as_matrix
from matrices.matrix.operators import is_operator, require_room
from matrices.proofs import vectors
from matrices.proofs.blocks import proof_of


def compile(
    M: Any,
    *,
    domain: Prop | str | None = None,
    codomain: Prop | str | None = None,
    exact: bool = False,
) -> Term:
    """The proof of `domain -> codomain` that multiplies by M, ascribed with that proposition.

    M is nested lists; an array of NumPy, SciPy, PyTorch or JAX; a SymPy matrix; a SciPy or PyLops
    operator; or what `load` returns. The shapes are `Vec` unless others are given. With `exact`,
    each float becomes the shortest decimal that rounds to it.
    """
    given = [None if shape is None else as_prop(shape) for shape in (domain, codomain)]
    matrix = as_matrix(_judged(M), exact=exact)
    return proof_of(matrix, *shapes_for(matrix.height, matrix.width, *given))


def vector(entries: Any, prop: Prop | str | None = None, *, exact: bool = False) -> Term:
    """The irreducible proof of `prop`, by default `Vec n`, that has these entries."""
    return vectors.vector(_judged(entries), prop, exact=exact)


def _judged(value: Any) -> Any:
    """An operator can be made of any function, and its values on a basis do not show which."""
    if not is_operator(value):
        return value
    from matrices.linearity.api import check_linear  # Hypothesis is slow to import.

    require_room(value)
    try:
        verdict = check_linear(value, seed=0)
    except Error as fault:
        message = f"{fault.message}, so it is not linear"
        raise MatrixError(message, notes=fault.notes) from fault.__cause__
    if not verdict:
        raise MatrixError(
            f"the operator is not linear, so it has no matrix: it is {verdict.kind}",
            notes=[
                str(verdict.counterexample),
                "for one that only approximates a linear map, as a solver does, "
                "use matrices.check_linear(operator, rtol=1e-4).compile().proof",
            ][: 1 + (verdict.kind == "nonlinear")],
        )
    return value
