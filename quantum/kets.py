"""Outcomes as physicists write them."""

from logic.evaluation.packing import literal_vector
from logic.kernel.props import Prop
from logic.kernel.systems import COMPUTES
from logic.kernel.terms import Inl, Inr, Star, Term, vector
from logic.scalars import MINUS_ONE, ONE, same
from logic.scalars.columns import Column
from logic.syntax.notation import text_notation
from logic.syntax.printer import show_term
from logic.terms.born import norm
from logic.terms.equality import bare
from logic.terms.sizes import qubit_levels

# A heavier tree is mostly shared, and too long to go through entry by entry.
_HEAVIEST = 2**21


def listed_vector(term: Term) -> tuple[Prop, Column] | None:
    """Its shape and entries, if the term is a vector whose entries can be listed."""
    return None if term.features & COMPUTES or term.weight > _HEAVIEST else literal_vector(term)


def qubits_of(shape: Prop) -> int | None:
    """The n for which the proposition is `Q n`, if there is one."""
    count, leaf = qubit_levels(shape)
    return count if leaf.dimension == 1 else None


def split_bits(outcome: Term) -> tuple[str, Term]:
    """The injections around an outcome, as digits from the outermost, and what they enclose."""
    digits = []
    while type(outcome := bare(outcome)) in (Inl, Inr):
        digits.append("0" if type(outcome) is Inl else "1")
        outcome = outcome.parts[0]
    return "".join(digits), outcome


def with_bits(digits: str, inner: Term) -> Term:
    for digit in reversed(digits):
        inner = (Inl if digit == "0" else Inr)((inner,))
    return inner


def show_outcome(outcome: Term, *, unicode: bool = False, library: bool = True) -> str:
    """Text that evaluates to the outcome, in kets; with `library` it may need `import gates`."""
    digits, inner = split_bits(outcome)
    if (
        library
        and digits[1:]
        and type(inner) is Star
        and inner.label is not None
        and not inner.label
    ):
        return f"bits({', '.join(digits)})"
    opening = "".join("inl(" if digit == "0" else "inr(" for digit in digits)
    return (
        opening + (_kets(inner, unicode) or show_term(inner, unicode=unicode)) + ")" * len(digits)
    )


def rescaled(outcome: Term) -> Term:
    """The outcome with norm 1, if it is a vector other than zero, or bits around one."""
    digits, inner = split_bits(outcome)
    if not (found := listed_vector(inner)) or not (length := norm(inner)):
        return outcome
    shape, column = found
    return with_bits(digits, vector(shape, column.times(1 / length)))


def _kets(state: Term, unicode: bool) -> str:
    if not (found := listed_vector(state)) or not (count := qubits_of(found[0])):
        return ""
    notation = text_notation(unicode)
    pieces: list[str] = []
    for index, amplitude in found[1].items():
        if not amplitude:
            continue
        negative = notation.operand(amplitude).startswith("-") or same(amplitude, MINUS_ONE)
        size = -amplitude if negative else amplitude
        factor = "" if same(size, ONE) else notation.operand(size) + notation.times
        sign = (" - " if negative else " + ") if pieces else "-" * negative
        pieces.append(f"{sign}{factor}|{index:0{count}b}{'⟩' if unicode else '>'}")
    return "".join(pieces) or f"zero(Q {count})"
