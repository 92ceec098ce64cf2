"""What it takes for a proof to be a gate, and how the library names its proofs.

A gate on k qubits proves `P -> P`, where P is k levels of `@` over an atom. The atom stands for
the other qubits, so a gate acts on the first k qubits of a register of any size.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from logic import limits
from logic.elaboration.checking import check, principal
from logic.elaboration.coercion import as_scalar, as_term
from logic.elaboration.tensors import elaborate_tensors
from logic.errors import Error, LimitError, TypingError
from logic.evaluation.packing import literal_vector
from logic.evaluation.quoting import normal_form
from logic.kernel.props import IMPLIES, SUP, Prop
from logic.kernel.systems import ATOMS, FULL, HOLES, MEASURE, SYSTEMS
from logic.kernel.terms import Ann, App, Case, Def, Inl, Inr, Lam, Prod, Sum, Sup, Term, Var
from logic.kernel.theorems import Theorem
from logic.scalars import ONE, ZERO, Scalar, same
from logic.scalars.work import charge
from logic.support.memo import Memo
from logic.support.rewriting import transform
from logic.syntax.printer import show_term
from logic.syntax.prop_printer import sketch_prop
from logic.syntax.scalar_parser import as_whole
from logic.terms.combinators import IT, SIDES, composed, function, projection, side_by_side
from logic.terms.shapes import balanced, basis_vector

LARGEST_MATRIX_QUBITS = 6
_LONGEST_LABEL = 1_000
_STEPS_PER_ENTRY = 20  # of a matrix, for the limit on expanding loops
_qubits: Memo[int] = Memo()
_gates: Memo[tuple[Term, int]] = Memo()


class Call(str):
    """The text that builds a library proof, which also knows what it was built from."""

    name: str
    arguments: tuple[Any, ...]

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)


def named(label: str, proof: Term, qubits: int | None = None) -> Term:
    """The proof under the text that builds it in a .lin file; `qubits` if it is a gate."""
    definition = Def((proof,), label if isinstance(label, Call) else _shortened(label))
    if qubits is not None:
        _qubits.put(definition, qubits)
    return definition


def call(name: str, *arguments: object) -> Call:
    listed = ", ".join([x.label if type(x) is Def else _text(x) for x in arguments])
    label = Call(_shortened(f"{name}({listed})"))
    label.name, label.arguments = name, arguments
    return label


def _text(argument: object) -> str:
    return (
        show_term(argument, keep_definitions=True) if isinstance(argument, Term) else str(argument)
    )


def _shortened(label: str) -> str:
    return label[:_LONGEST_LABEL] + "..." if len(label) > _LONGEST_LABEL else label


@cache
def gate_prop(qubits: int) -> Prop:
    register = Prop("A")
    for _ in range(qubits):
        register = Prop(SUP, register, register)
    return Prop(IMPLIES, register, register)


def in_turn(functions: Sequence[Term]) -> Term:
    """The closed functions, composed so that the first acts first."""
    charge(len(functions))
    return composed(functions, "q")


def steps_of(term: Term) -> list[Term] | None:
    """The functions, if the term is what `in_turn` or `∘` makes of closed ones."""
    if type(term) is not Lam:
        return None
    steps, body = [], term.parts[0]
    while type(body) is App and body.parts[0].closed:
        steps.append(body.parts[0])
        body = body.parts[1]
    return steps[::-1] if type(body) is Var and not body.label else None


def on_halves(first: Term | None, second: Term) -> Term:
    """`\\q. [sup1(q, y. first y), sup2(q, z. second z)]`, for closed functions; None keeps y."""
    return side_by_side(first, second, SUP, SUP, "q")


def on_bit(first: Term, second: Term) -> Term:
    """`\\q. case(q, y. inl(first y), z. inr(second z))`, for closed functions."""
    arms = Inl((App((first, IT)),)), Inr((App((second, IT)),))
    return function(Case((IT, *arms), None, SIDES), "q")


def from_rows(rows: Sequence[Sequence[Scalar]]) -> Term:
    """The gate of a matrix: each part of the result is a sum of multiples of parts of q."""

    def row(entries: Sequence[Scalar]) -> Term:
        if len(entries) == 1:
            return IT if same(entries[0], ONE) else Prod((IT,), entries[0])
        middle = len(entries) // 2
        halves = ((0, entries[:middle]), (1, entries[middle:]))
        used = [half for half in halves if not all(same(x, ZERO) for x in half[1])] or halves[:1]
        sides = [projection(IT, SUP, side, row(half)) for side, half in used]
        return Sum(tuple(sides)) if len(sides) == 2 else sides[0]

    charge(_STEPS_PER_ENTRY * len(rows) ** 2)
    body = balanced([row(entries) for entries in rows], lambda left, right: Sup((left, right)))
    return Ann((function(body, "q"),), gate_prop(len(rows).bit_length() - 1))


def whole(value: object, what: str) -> int:
    """A number of qubits, or the position of one."""
    if type(value) is not int:
        value = as_whole(as_scalar(value), what)
    if value < 0:
        raise Error(f"{what} cannot be negative")
    if value > limits.QUBITS:
        raise LimitError(f"{what} is past the limit of {limits.QUBITS:,} qubits")
    return value


def closed(proof: Term | Theorem | str, user: str) -> Term:
    term = as_term(proof)
    if term.reach:
        raise TypingError(
            f"{user} needs a closed proof, but this one uses a bound variable",
            (term.span, ""),
            notes=["a function that is a hypothesis can only be applied, or passed to `lift`"],
        )
    if term.features & HOLES:
        term = elaborate_tensors(term, None, {})
    if not term.closed:
        principal(term)  # which names the hypothesis, and suggests what was meant
    return term


def evaluated(term: Term) -> Term:
    """The normal form. Whether the proof is linear is for the logic that uses it to say."""
    return normal_form(
        check(term, None, {}, SYSTEMS["ILLSupS" if term.features & FULL else "SupS"])
    )


def known_qubits(term: Term) -> int | None:
    while (qubits := _qubits.get(term)) is None and type(term) is Def:
        term = term.parts[0]
    return qubits


def as_gate(proof: Term | Theorem | str, user: str) -> tuple[Term, int]:
    """A gate that does what the proof does, and its number of qubits."""
    term = closed(proof, user)
    if (qubits := known_qubits(term)) is not None:
        return term, qubits
    definition = term
    while type(definition) is Def and type(definition.parts[0]) is Def:
        definition = definition.parts[0]
    if (found := _gates.get(definition)) is None:
        found = _made_a_gate(term, user)
        _gates.put(definition, found)
    return found


def _made_a_gate(term: Term, user: str) -> tuple[Term, int]:
    prop = principal(term)
    label = str(call("gate", term))  # a Call would keep the term alive in `_gates`
    if prop.head == IMPLIES:
        qubits = levels(prop.parts[0])
        loosened = Def((Ann((Def((_without_sizes(term),), label),), gate_prop(qubits)),), label)
        try:
            if qubits or prop.features & ATOMS:
                principal(loosened)
                return named(label, loosened, qubits), qubits
        except TypingError:
            pass
        size = prop.parts[0].dimension
        if size and size == prop.parts[1].dimension and size.bit_count() == 1:
            qubits = size.bit_length() - 1
            return named(label, from_rows(rows_of(term, prop.parts[0], user)), qubits), qubits
    raise TypingError(
        f"{user} needs a gate, which maps some qubits to as many",
        (term.span, f"this proves {sketch_prop(prop)}"),
    )


def rows_of(term: Term, domain: Prop, user: str) -> list[tuple[Scalar, ...]]:
    size = domain.dimension
    if term.features & MEASURE or size > 2**LARGEST_MATRIX_QUBITS:
        raise TypingError(
            f"{user} cannot use this proof as a gate: it only fits {sketch_prop(domain)}",
            (term.span, ""),
            notes=[
                "write it without `scale`, so that it proves A @ A -> A @ A or the like",
                f"only a map that does not measure, on up to {LARGEST_MATRIX_QUBITS} qubits, "
                "is rebuilt from its matrix",
            ],
        )
    images = (evaluated(term(basis_vector(domain, k))) for k in range(size))
    return list(zip(*(literal_vector(image)[1].entries() for image in images), strict=True))


def levels(register: Prop) -> int:
    count, layer = 0, {register}
    while layer := {half for prop in layer if prop.head == SUP for half in prop.parts}:
        count += 1
    return count


def _without_sizes(root: Term) -> Term:
    """The term without the annotations that tie it to one number of qubits."""

    def change(term: Term) -> Term:
        if not isinstance(term.label, Prop) or term.label.features & ATOMS:
            return term
        return Lam(term.parts, None, term.binders) if type(term) is Lam else term.parts[0]

    return transform(root, lambda term: term.parts and _qubits.get(term) is None, change)
