"""How the rules divide a linear context among their premises.

The contexts in which a term can be a proof are either exactly one set of hypotheses, or, if
⊥-e or ⟨⟩-i can take up more, all the supersets of one. A `Usage` is that set and that choice.
Reusable hypotheses are in every context, so they are in no usage.
"""

from typing import assert_never

from logic.kernel.core import Core
from logic.kernel.faults import Dropped, Hypothesis, Promoted, Refusal, Unused, UsedTwice
from logic.kernel.terms import Sort, Term, Var


class Usage:
    """Each hypothesis that is needed, with one of its occurrences; and whether more are absorbed.

    That of a part is used up in making that of the whole.
    """

    __slots__ = ("absorbs", "needed")

    def __init__(self, needed: dict[Hypothesis, Term], absorbs: bool) -> None:
        self.needed = needed
        self.absorbs = absorbs


def usage(path: list[Core], depth: int, found: list[Usage], sorts: list[Sort]) -> Usage:
    """The usage of the last term of a path, from those of its parts, which end `found`."""
    term = path[-1].term
    division = term.row.division
    for part, number in term.row.discharges:
        discharge(term, part, number, found[part], depth)
    match division:
        case "share":  # Γ for every premise
            last = found.pop()
            return last if len(term.parts) == 1 else shared(path, found.pop(), last)
        case "axiom":  # x : A ⊢ x : A
            if type(term) is not Var:
                return Usage({term.label: term}, False)
            index: int = term.label
            level = depth - 1 - index
            return Usage({level: term} if sorts[level] == "linear" else {}, False)
        case "split":  # Γ for the first premise, and Δ for each of the others
            rest = found.pop()
            if len(term.parts) == 3:
                rest = shared(path, found.pop(), rest)
            return split(path, found.pop(), rest)
        case "empty":  # no hypothesis
            return Usage({}, False)
        case "absorb":  # Γ for the premise, if there is one, and any Δ beside it
            return Usage(found.pop().needed if term.parts else {}, True)
        case "promote":  # no linear hypothesis, in the premise or beside it
            for hypothesis, use in found.pop().needed.items():
                raise Refusal(Promoted(path[:], hypothesis, use))
            return Usage({}, False)
        case _:
            assert_never(division)


def discharge(term: Term, part: int, number: int, body: Usage, depth: int) -> None:
    if body.needed.pop(depth + number, None) is None and not body.absorbs:
        raise Refusal(Unused(term, part % len(term.parts), number))


def split(path: list[Core], left: Usage, right: Usage) -> Usage:
    small, large = (left, right) if len(left.needed) < len(right.needed) else (right, left)
    if small.needed:
        for hypothesis in small.needed:
            if hypothesis in large.needed:
                uses = left.needed[hypothesis], right.needed[hypothesis]
                raise Refusal(UsedTwice(path[:], hypothesis, uses))
        large.needed.update(small.needed)
    large.absorbs = left.absorbs or right.absorbs
    return large


def shared(path: list[Core], left: Usage, right: Usage) -> Usage:
    small, large = (left, right) if len(left.needed) < len(right.needed) else (right, left)
    if large.needed and left.needed.keys() != right.needed.keys():
        for part, side, other in ((-2, left, right), (-1, right, left)):
            for hypothesis, use in () if side.absorbs else other.needed.items():
                if hypothesis not in side.needed:
                    raise Refusal(Dropped(path[:], part, hypothesis, use))
        large.needed.update(small.needed)
    large.absorbs = left.absorbs and right.absorbs
    return large
