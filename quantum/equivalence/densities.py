"""The density matrices of what a program ends in."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from logic.errors import Error
from logic.kernel.props import IMPLIES, TOP
from logic.kernel.theorems import Theorem
from logic.scalars import ONE, Float
from logic.scalars.arrays import floats
from logic.syntax.prop_printer import sketch_prop
from logic.terms.equality import scalars_in
from matrices.matrix.entries import Matrix, require_dense
from quantum.circuits.circuits import Circuit
from quantum.equivalence import mixtures
from quantum.equivalence.answers import TOLERANCE
from quantum.equivalence.circuits import Run, is_exact
from quantum.equivalence.observing import Domain, Proof
from quantum.equivalence.pairs import Choice, chosen
from quantum.equivalence.programs import as_program
from quantum.equivalence.steps import Reader
from quantum.evaluation.arrays.amplitudes import Array
from quantum.gates.wiring import positions

_ADVICE = "`qubits` chooses fewer"


def density_matrices(program: Any, qubits: Choice = "all") -> dict[str, Matrix]:
    """For each classical result, its density matrix times its probability, which is the trace.

    The program is a closed proof of bits around a state; or a Program or a Qiskit circuit, whose
    qubits start at 0. `qubits` are those to keep, in their order; the first is the leftmost.
    """
    found = _mixtures(program, qubits, apart=True)
    return {
        result: _matrix(mixtures.operator(mixture)) for result, mixture in sorted(found.items())
    }


def density_matrix(program: Any, qubits: Choice = "all") -> Matrix:
    """The state of some qubits for one who does not learn the result; see `density_matrices`."""
    mixture = [part for each in _mixtures(program, qubits, apart=False).values() for part in each]
    if len({len(factor) for _, factor in mixture}) > 1:
        raise Error(
            "the results come with different numbers of qubits, so they have no common matrix",
            notes=["`density_matrices` gives one for each result"],
        )
    return _matrix(mixtures.operator(mixture))


def _mixtures(given: Any, qubits: Choice, *, apart: bool) -> dict[str, mixtures.Mixture]:
    program = as_program(given)
    qubits = list(qubits) if isinstance(qubits, Iterator) else qubits
    if isinstance(program, Circuit):
        found = _of_circuit(program, qubits, getattr(given, "exact", True), apart)
    else:
        found = _of_proof(program, qubits)
    for mixture in found.values():
        size = len(mixture[0][1])
        require_dense((size * (len(found) if apart else 1), size), advice=_ADVICE)
    return found


def _of_circuit(
    circuit: Circuit, qubits: Choice, exact: bool, apart: bool
) -> dict[str, mixtures.Mixture]:
    kept = positions(chosen(qubits, circuit.qubits, "qubit"))
    exact = bool(circuit.parameters) or (exact and is_exact(circuit))
    require_dense((2 ** len(kept),) * 2, advice=_ADVICE)
    reader = Reader(circuit.bits, exact=exact)
    steps = reader.steps(circuit, range(circuit.qubits))
    run = Run(steps, circuit.qubits, reader.bits, (), kept, range(circuit.bits * apart))
    states = run.observe(Domain("", TOP), _one(exact), TOLERANCE).states
    return {
        " ".join(bits[x.start : x.stop] for x in circuit.classical)[::-1]: mixture
        for bits, mixture in states.items()
    }


def _of_proof(theorem: Theorem, qubits: Choice) -> dict[str, mixtures.Mixture]:
    if theorem.prop.head == IMPLIES:
        raise Error(
            f"this is a function, of {sketch_prop(theorem.prop)}; apply it to a state",
            (theorem.term.span, ""),
        )
    scalars = list(scalars_in(theorem.term))
    exact = any(x.names for x in scalars) or not any(x.has_floats for x in scalars)
    found = Proof(theorem, theorem.prop).observe(Domain("", None), _one(exact), TOLERANCE)
    if not found.linear:
        raise Error("a run ends in the zero state, which has no density matrix")
    return {
        result: [(weight, _reduced(state, qubits)) for weight, state in mixture]
        for result, mixture in found.states.items()
    }


def _one(exact: bool) -> Array:
    return mixtures.bare_chance(ONE if exact else 1.0)[0][1]


def _reduced(state: Array, qubits: Choice) -> Array:
    """The factor whose rows are the basis states of these qubits."""
    if isinstance(qubits, str) and qubits == "all":
        return state
    if len(state).bit_count() > 1:
        raise Error(f"a vector of {len(state):,} entries is not made of qubits")
    kept = positions(chosen(qubits, count := len(state).bit_length() - 1, "qubit"))
    front = np.moveaxis(state.reshape([2] * count), kept, range(len(kept)))
    return front.reshape(2 ** len(kept), -1)


def _matrix(array: Array) -> Matrix:
    if array.dtype == object:
        return Matrix.of_rows(array.tolist())
    if len(array) == 1:
        return Matrix.of_rows([[Float(complex(array[0, 0]).real)]])
    return Matrix(len(array), len(array), dict(enumerate(map(floats, array.T.copy()))))
