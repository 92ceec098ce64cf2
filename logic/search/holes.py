"""Adding to the report on a proof's holes the terms that a short search finds for them."""

from logic.diagnostics.hole_reports import Hole, UnfinishedProof
from logic.kernel.systems import System
from logic.kernel.terms import Term
from logic.search.proving import fill
from logic.syntax.printer import show_term


def suggest_proofs(report: UnfinishedProof, system: System) -> None:
    report.holes = [
        hole._replace(proof=show_term(term)) if (term := _proof(hole, system)) is not None else hole
        for hole in report.holes
    ]
    report.notes += [f"{h.name} can be filled with: {h.proof}" for h in report.holes if h.proof]


def _proof(hole: Hole, system: System) -> Term | None:
    if any(h.hidden and h.required for h in hole.hypotheses):
        return None  # no text could name it
    visible = [h for h in hole.hypotheses if not h.hidden]
    return fill(
        hole.goal,
        system,
        must={h.name: h.prop for h in visible if h.required},
        may={h.name: h.prop for h in visible if not h.required and not h.reusable},
        reusable={h.name: h.prop for h in visible if h.reusable},
    )
