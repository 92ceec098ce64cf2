"""`quantum.equivalent`, and the kinds of program that it takes."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence
from numbers import Integral
from typing import Any

from logic.elaboration.checking import check_linear_proof
from logic.elaboration.coercion import as_prop, as_term
from logic.errors import Error, TypingError
from logic.kernel.props import IMPLIES, OR, Prop
from logic.kernel.systems import BARE
from logic.kernel.terms import Def, Term
from logic.kernel.theorems import Theorem
from logic.syntax.prop_printer import sketch_prop
from logic.terms import shapes
from logic.terms.equality import scalars_in
from matrices.decisions.answers import valid_tolerance
from matrices.decisions.equivalence import common_prop
from quantum.circuits.circuits import Circuit
from quantum.circuits.programs import Program, from_qasm, is_from_qiskit
from quantum.equivalence import circuits, proofs
from quantum.equivalence.answers import TOLERANCE, Sameness
from quantum.equivalence.observing import Proof
from quantum.equivalence.pairs import Choice, Options
from quantum.equivalence.steps import Reader, last_measurements, unitary_steps
from quantum.kets import qubits_of

# OpenQASM text, or a file's name, which `from_qasm` explains. Any other text is a term.
_QASM = re.compile(r"^\s*OPENQASM\b|\.qasm\Z", re.MULTILINE)


def equivalent(
    left: Any,
    right: Any,
    prop: Prop | str | None = None,
    *,
    tolerance: float | None = None,
    zero: Choice = (),
    ignore: Choice = (),
    ignore_bits: Choice = (),
    permutation: Sequence[int] | None = None,
    layout: Sequence[int] | None = None,
    seed: int = 0,
    max_steps: int | None = None,
) -> Sameness:
    """Whether no experiment tells apart two proofs, Programs or Qiskit circuits.

    The witness of a no is an input, on which both were run. `tolerance` bounds the norm of the
    difference, up to phase; by default small exact programs must agree exactly, and others
    within 1e-9. Raises UndecidedError or LimitError where there is no answer.

    For two circuits: the qubits in `zero` start at 0, and those in `ignore` and the bits in
    `ignore_bits` are not observed; each may be "all". Qubit k of the left circuit starts as qubit
    `layout[k]` of the right, and ends as `permutation[k]`.
    """
    tolerance = None if tolerance is None else valid_tolerance(tolerance)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise Error(f"a seed is a whole number that is not negative, not {seed!r}")
    given = zero, ignore, ignore_bits, permutation, layout
    options = Options._make(list(x) if isinstance(x, Iterator) else x for x in given)
    first, second = as_program(left, prop), as_program(right, prop)
    if isinstance(first, Circuit) and isinstance(second, Circuit):
        if prop is not None:
            raise Error("a proposition is given for proofs, not for two circuits")
        return circuits.decide(first, second, options, tolerance, seed)
    for name, value in options._asdict().items():
        if value is not Options._field_defaults[name]:
            raise Error(
                f"`{name}` applies only where both are circuits",
                notes=["a proof says itself what it takes and returns, as in \\q. f (q ⊗ |0>)"],
            )
    theorems = [x for x in (first, second) if isinstance(x, Theorem)]
    scalars = [x for theorem in theorems for x in scalars_in(theorem.term)]
    parameters = any(x.names for x in scalars)
    parameters |= any(isinstance(x, Circuit) and x.parameters for x in (first, second))
    floats = any(x.has_floats for x in scalars) or bool(tolerance and not parameters)
    allowed = TOLERANCE if tolerance is None else tolerance
    subjects: list[proofs.Subject]
    if isinstance(first, Theorem) and isinstance(second, Theorem):
        common = common_prop(first, second) if prop is None else as_prop(prop)
        if first.term == second.term:
            return Sameness(common, None, "they are the same proof")
        qubits = _register(proofs.on_qubits(common))
        wide = 2**qubits > proofs.EXACT_DIMENSION and not parameters
        if wide and (sides := unitary_steps([first.term, second.term], max_steps)):
            return circuits.decide_unitary(sides, qubits, allowed, seed)
        subjects = [Proof(x, _results(common), max_steps) for x in theorems]
    else:
        [circuit] = (x for x in (first, second) if isinstance(x, Circuit))
        floats = floats or not (parameters or circuits.is_exact(circuit))
        run, common = _beside(theorems[0], circuit, exact=parameters or not floats)
        subjects = [run, Proof(theorems[0], _results(common), max_steps)]
        subjects = subjects if first is circuit else subjects[::-1]
    arithmetic, prop = proofs.Arithmetic(floats, parameters, allowed), proofs.on_qubits(common)
    return proofs.decide(subjects[0], subjects[1], prop, arithmetic, seed, max_steps)


def as_program(given: Any, prop: Prop | str | None = None) -> Theorem | Circuit:
    """A closed linear proof with scalars, or a circuit."""
    if is_from_qiskit(given):
        from quantum.circuits.from_qiskit import read_qiskit  # which imports Qiskit

        return read_qiskit(given)
    if isinstance(given, os.PathLike) or (isinstance(given, str) and _QASM.search(given)):
        given = from_qasm(given)
    if isinstance(given, Program | Circuit):
        return given if isinstance(given, Circuit) else given._circuit
    if not isinstance(given, Term | Theorem | str):
        raise Error(
            "expected a proof, a Program or a Qiskit circuit, "
            f"not a value of type {type(given).__name__}"
        )
    goal = None if prop is None else as_prop(prop)
    term = as_term(given, goal)
    if term.features & BARE:
        raise Error("a proof without scalars has no states", (term.span, ""))
    return check_linear_proof(Def((term,), "proof", (), term.span) if term.closed else term, goal)


def _register(prop: Prop) -> int:
    """The n of `Q n -> Q n`, and 0 for another proposition."""
    same = prop.head == IMPLIES and prop.parts[0] is prop.parts[1]
    return (qubits_of(prop.parts[0]) or 0) if same else 0


def _results(prop: Prop) -> Prop:
    return prop.parts[1] if prop.head == IMPLIES else prop


def _beside(theorem: Theorem, circuit: Circuit, *, exact: bool) -> tuple[circuits.Run, Prop]:
    """The circuit as a function to its bits around its qubits: all, or those not last measured."""
    qubits = range(circuit.qubits)
    reader = Reader(circuit.bits, exact=exact)
    steps = reader.steps(circuit, qubits)
    bits = range(circuit.bits if any(step.bit is not None for step in steps) else 0)
    measured, props = last_measurements(steps), []
    for observed in (list(qubits), [qubit for qubit in qubits if qubit not in measured]):
        results = shapes.qubits(len(observed))
        for _ in bits:
            results = Prop(OR, results, results)
        props.append(prop := Prop(IMPLIES, shapes.qubits(circuit.qubits), results))
        try:
            check_linear_proof(theorem.term, prop)
        except TypingError:
            continue
        return circuits.Run(steps, circuit.qubits, reader.bits, qubits, observed, bits), prop
    raise TypingError(
        f"the circuit is a function of {' or '.join(map(sketch_prop, dict.fromkeys(props)))}, "
        f"but the proof proves {sketch_prop(theorem.prop)}",
        (theorem.term.span, ""),
    )
