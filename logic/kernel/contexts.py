"""How the rules divide a linear context among their premises.

The contexts in which a term can be a proof are either exactly one set of hypotheses, or, if
⊥-e or ⟨⟩-i can take up more, all the supersets of one. A `Usage` is that set and that choice.
Reusable hypotheses are in every context, so they are in no usage.
"""

from typing import TypeAlias, assert_never

from logic.kernel.core import Core
from logic.kernel.faults import Dropped, Hypothesis, Promoted, Refusal, Unused, UsedTwice
from logic.kernel.terms import Sort, Term, Var

# Each hypothesis that is needed, with one of its occurrences; and whether more can be absorbed.
Usage: TypeAlias = tuple[dict[Hypothesis, Term], bool]


def usage(path: list[Core], depth: int, found: list[Usage], sorts: list[Sort]) -> Usage:
    """The usage of the last term of a path, from those of its parts, which end `found`."""
    term = path[-1].term
    division = term.row.division
    for part, number in term.row.discharges:
        discharge(term, part, number, found[part], depth)
    match division:
        case "axiom":  # x : A ⊢ x : A
            if type(term) is not Var:
                return {term.label: term}, False
            index: int = term.label
            level = depth - 1 - index
            return {level: term} if sorts[level] == "linear" else {}, False
        case "split":  # Γ for the first premise, and Δ for each of the others
            rest = found.pop()
            if len(term.parts) == 3:
                rest = shared(path, found.pop(), rest)
            return split(path, found.pop(), rest)
        case "share":  # Γ for every premise
            last = found.pop()
            return last if len(term.parts) == 1 else shared(path, found.pop(), last)
        case "empty":  # no hypothesis
            return {}, False
        case "absorb":  # Γ for the premise, if there is one, and any Δ beside it
            return found.pop()[0] if term.parts else {}, True
        case "promote":  # no linear hypothesis, in the premise or beside it
            for hypothesis, use in found.pop()[0].items():
                raise Refusal(Promoted(path[:], hypothesis, use))
            return {}, False
        case _:
            assert_never(division)


def discharge(term: Term, part: int, number: int, body: Usage, depth: int) -> None:
    needed, absorbs = body
    if needed.pop(depth + number, None) is None and not absorbs:
        raise Refusal(Unused(term, part % len(term.parts), number))


def split(path: list[Core], left: Usage, right: Usage) -> Usage:
    if not right[0]:
        return left[0], left[1] or right[1]
    small, large = (left[0], right[0]) if len(left[0]) < len(right[0]) else (right[0], left[0])
    for hypothesis in small:
        if hypothesis in large:
            uses = left[0][hypothesis], right[0][hypothesis]
            raise Refusal(UsedTwice(path[:], hypothesis, uses))
    large.update(small)
    return large, left[1] or right[1]


def shared(path: list[Core], left: Usage, right: Usage) -> Usage:
    if not (left[0] or right[0]) or left[0].keys() == right[0].keys():
        return left[0], left[1] and right[1]
    for part, (needed, absorbs), (other, _) in ((-2, left, right), (-1, right, left)):
        if not absorbs and not other.keys() <= needed.keys():
            hypothesis = next(h for h in other if h not in needed)
            raise Refusal(Dropped(path[:], part, hypothesis, other[hypothesis]))
    small, large = (left[0], right[0]) if len(left[0]) < len(right[0]) else (right[0], left[0])
    large.update(small)
    return large, left[1] and right[1]
