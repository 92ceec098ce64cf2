"""What a map between vectors means: its matrix, and whether that is unitary."""

from __future__ import annotations

from typing import TYPE_CHECKING

from linlam.render.drawings import Drawing
from linlam.render.matrix_formats import cells, format_matrix
from linlam.terminal import Screen
from logic.errors import Error
from logic.kernel.props import IMPLIES, TOP, Prop
from logic.kernel.systems import ATOMS, BARE, MEASURE
from logic.kernel.theorems import Theorem
from logic.syntax.latex import LATEX
from logic.syntax.notation import Notation, text_notation
from logic.syntax.prop_printer import write_prop
from logic.terms.atoms import with_atoms

if TYPE_CHECKING:
    from matrices.proofs.extraction import Linear

# A matrix with a longer side is shown only when it is asked for.
UNASKED_SIDE = 16
# MathJax takes seconds over a larger one.
_TYPESET_ENTRIES = 32 * 32


def matrix_if_small(theorem: Theorem, screen: Screen, *, unicode: bool) -> Drawing | None:
    """What to add to an answer about the theorem, if it is a map with a matrix worth seeing."""
    prop = with_atoms(theorem.prop, lambda _: TOP)
    term = theorem.term
    if not isinstance(prop, Prop) or prop.head != IMPLIES:
        return None
    columns, rows = (side.dimension for side in prop.parts)
    if not (rows and columns and term.closed) or term.features & (MEASURE | BARE):
        return None
    if rows == columns == 1 and theorem.prop.features & ATOMS:
        return None  # `A -> A` is not about vectors
    if max(rows, columns) > UNASKED_SIDE:
        hint = f"  a {_size(rows, columns, screen)} matrix; :matrix shows it"
        return Drawing(screen.paint(hint, "faint"))
    try:
        return matrix_drawing(theorem, screen, unicode=unicode)
    except Error:
        return None  # the proof holds, though in a logic that is not linear, say


def matrix_drawing(theorem: Theorem, screen: Screen, *, unicode: bool) -> Drawing:
    """Atoms are taken as Top, and the caption then says so."""
    from matrices.proofs.extraction import linear, matrix_of

    proof = linear(theorem.term, theorem.prop, smallest=True)
    matrix = matrix_of(proof)
    rows = format_matrix(matrix, unicode=unicode and screen.unicode).split("\n")
    unitary, verdict = _unitarity(proof)
    size = _size(matrix.height, matrix.width, screen)

    def instance(notation: Notation) -> str:
        return "" if proof.prop is theorem.prop else write_prop(proof.prop, notation)

    def latex() -> str:
        caption = [rf"\text{{{verdict}}}"] * bool(verdict)
        caption += [rf"\text{{as }} {instance(LATEX)}"] * bool(instance(LATEX))
        return r" \quad ".join([format_matrix(matrix, "latex"), *caption])

    taken_as = instance(text_notation(unicode))
    caption = ", ".join(filter(None, [size, verdict, taken_as and f"as {taken_as}"]))
    lines = [f"  [ {screen.code(row)} ]" for row in rows] + [screen.paint(f"  {caption}", "faint")]
    return Drawing(
        "\n".join(lines),
        {"matrix": cells(matrix), "unitary": unitary},
        matrix,
        latex=latex if matrix.height * matrix.width <= _TYPESET_ENTRIES else None,
    )


def _size(rows: int, columns: int, screen: Screen) -> str:
    return f"{rows:,}{'×' if screen.unicode else 'x'}{columns:,}"


def _unitarity(proof: Linear) -> tuple[bool | None, str]:
    from matrices import is_isometry, is_unitary

    if proof.is_vector:
        return None, ""
    try:
        if is_unitary(proof.term):
            return True, "unitary"
        if proof.domain.dimension < proof.codomain.dimension and is_isometry(proof.term):
            return False, "not unitary, but an isometry"
    except Error:
        return None, "whether it is unitary is undecided"
    return False, "not unitary"
