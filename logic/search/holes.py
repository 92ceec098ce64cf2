"""Adding to the report on a proof's holes the terms that a short search finds for them."""

from collections.abc import Collection, Sequence

from logic.diagnostics.hole_reports import Hole, Hypothesis, UnfinishedProof
from logic.kernel.systems import System
from logic.kernel.terms import Free, Term
from logic.search.proving import fill
from logic.support.walks import nodes
from logic.syntax.printer import show_term


def suggest_proofs(report: UnfinishedProof, system: System) -> None:
    """Each fills its own hole. So that they also fit together, a hypothesis that several holes may
    use is, where possible, left alone once one has it, and used by the last if none has.
    """
    holes = list(report.holes)
    contested = [
        {h for h in hole.hypotheses if system.linear and not h.required and not h.reusable}
        for hole in holes
    ]
    taken: set[Hypothesis] = set()
    for k, hole in enumerate(holes):
        if any(h.hidden and h.required for h in hole.hypotheses):
            continue  # no text could name it
        visible = [h for h in hole.hypotheses if not h.hidden]
        unclaimed = contested[k].difference(taken, *contested[k + 1 :])
        term = _proof(hole, [h for h in visible if h not in taken], unclaimed, system)
        if term is None and (unclaimed or taken & contested[k]):
            term = _proof(hole, visible, (), system)
        if term is not None:
            named = {node.label for node in nodes(term) if type(node) is Free}
            taken.update(h for h in contested[k] if h.name in named)
            holes[k] = hole._replace(proof=show_term(term))
            report.notes.append(f"{hole.name} can be filled with: {holes[k].proof}")
    report.holes = holes


def _proof(
    hole: Hole, hypotheses: Sequence[Hypothesis], also: Collection[Hypothesis], system: System
) -> Term | None:
    must = {h.name: h.prop for h in hypotheses if h.required or h in also}
    reusable = {h.name: h.prop for h in hypotheses if h.reusable}
    may = {h.name: h.prop for h in hypotheses if h.name not in must and not h.reusable}
    return fill(hole.goal, system, must=must, may=may, reusable=reusable)
