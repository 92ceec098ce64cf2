"""A circuit, from OpenQASM or from Qiskit, as a checked proof."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import logic
from logic.errors import Error, Source, Span
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar
from logic.support.cautions import Caution, warn
from logic.support.collector import without_collection
from logic.support.files import read_source
from quantum import limits
from quantum.circuits.circuits import Circuit
from quantum.circuits.costs import fewest_outcomes, is_quick_exactly, widest
from quantum.circuits.parser import read_circuit
from quantum.circuits.scheduling import schedule
from quantum.circuits.translation import Translation
from quantum.distributions import Distribution
from quantum.evaluation.followers import Runs, checked_shots
from quantum.evaluation.machine import Progress
from quantum.evaluation.results import outcomes_of

# With more measurements before the end than this, runs are too many to be followed one by one.
_FEW_FORKS = 6
# A matrix that may have more than 2 to this power of entries other than 0 is slow to find exactly.
_EXACT_MATRIX = 16


class Program:
    """`term` is a closed proof of `prop` that the kernel has checked, and is what is run.

    `exact` says whether its scalars are exact or floats, and `qubits` how many it starts with.
    """

    _forced = True  # whether the caller chose the arithmetic

    @without_collection
    def __init__(self, source: Source, folder: Path | None, exact: bool | None) -> None:
        circuit = read_circuit(source, folder)
        _warn_if_unmeasured(circuit, source)
        self._adopt(circuit, exact)

    def _adopt(self, circuit: Circuit, exact: bool | None) -> None:
        self._circuit, self._schedule, self.qubits = circuit, schedule(circuit), circuit.qubits
        self._forced = exact is not None
        if exact is None:
            exact = bool(circuit.parameters) or is_quick_exactly(self._schedule, circuit.phase)
        elif circuit.parameters and not exact:
            raise Error(f"{circuit.parameters[0]} has no value, so floats cannot be used")
        self.exact = bool(exact)
        self._width = widest(self._schedule)
        # A program that is too wide to run is refused at once, without waiting for its proof.
        if limits.has_room(self._width, limits.FLOAT_BYTES):
            self._proof  # noqa: B018

    def __getstate__(self) -> dict[str, Any]:
        # Each part of a translation would be stored whole. It is made again when it is needed.
        return {name: value for name, value in vars(self).items() if name != "_proof"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        vars(self).pop("_proof", None)  # older pickles hold one, of another form

    @cached_property
    @without_collection
    def _proof(self) -> tuple[Theorem, Translation]:
        translation = Translation(self._circuit, self._schedule, exact=self.exact)
        return logic.check(translation.term, translation.prop), translation

    @property
    def term(self) -> Term:
        return self._proof[0].term

    @property
    def prop(self) -> Prop:
        return self._proof[0].prop

    def __repr__(self) -> str:
        return f"<Program on {self.qubits} qubits, {'exact' if self.exact else 'in floats'}>"

    def distribution(self) -> Mapping[str, Scalar | float]:
        """The probability of each final value of the classical bits, keyed as Qiskit's counts."""
        return run_program(self)

    def sample(self, shots: int, *, seed: int | None = None) -> Mapping[str, int]:
        """How often each final value of the classical bits comes in `shots` runs."""
        return run_program(self, checked_shots(shots), seed)

    def state(self) -> Term:
        """The state before the final measurements, for `matrices.to_numpy` or `to_matrix`.

        Qubit 0 is leftmost, the most significant. Qiskit's vectors have it rightmost, so this is
        `Statevector(circuit).reverse_qargs()`.
        """
        from quantum.circuits.operators import state_of  # a run needs nothing of `matrices`

        limits.require_room(self._width, limits.FLOAT_BYTES)
        return state_of(self._circuit, exact=self.exact)

    def unitary(self) -> Term:
        """The circuit without its final measurements, as a proof of `Q n -> Q n`.

        Qubit 0 is leftmost, the most significant. Qiskit's matrices have it rightmost, so this is
        `Operator(circuit).reverse_qargs()`.
        """
        from quantum.circuits.operators import unitary_of

        is_large = (
            self._width > 0
            and self.qubits + self._width > _EXACT_MATRIX
            and not self._circuit.parameters
        )
        return unitary_of(self._circuit, exact=self.exact and (self._forced or not is_large))

    def to_lin(self) -> str:
        """The text of a `.lin` file that defines the proof as `program`, and evaluates it."""
        return self._proof[1].as_lin()


def _warn_if_unmeasured(circuit: Circuit, source: Source) -> None:
    if circuit.bits and all(step.bit < 0 for step in circuit.instructions):
        found = re.search(r"(?m)^(?:(?!//).)*?\b(creg|bit)\b", source.text)
        place = found and Span(source, *found.span(1))
        note = "to see the qubits, end with a measurement such as: measure q -> c;"
        message = "nothing is measured, so every classical bit stays 0"
        warn(Caution(message, (place, ""), notes=[note]))


def run_program(
    program: Program,
    shots: int | None = None,
    seed: int | None = None,
    max_steps: int | None = None,
    progress: Progress | None = None,
) -> Distribution:
    limits.require_room(program._width, limits.FLOAT_BYTES)
    theorem, translation = program._proof
    measured = translation.staging.measurements + translation.staging.read
    if not shots and 2 ** min(program._circuit.bits, measured) > limits.OUTCOMES:
        limits.require_listable(fewest_outcomes(program._schedule), len(translation.columns))
    max_steps = max_steps or limits.ENDLESS
    if translation.staging.long or (shots and translation.staging.measurements > _FEW_FORKS):
        from quantum.circuits.stepping import Stepping  # which needs NumPy

        runs = Runs(shots, seed) if shots else None
        return Stepping(theorem, translation, runs, max_steps, progress).outcomes()
    results = outcomes_of(theorem, shots, seed, max_steps, progress)
    found = results.by_bits(translation.columns, floats=not program.exact and not shots)
    return found if translation.staging.in_order else Distribution(sorted(found.items()))


def from_qasm(text: str | os.PathLike[str], *, exact: bool | None = None) -> Program:
    """The checked proof of an OpenQASM 2 or 3 program, given as its text or as a `Path`.

    With `exact=None` it is exact if that is quick, and else in floats.
    """
    if isinstance(text, os.PathLike):
        return Program(read_source(text), Path(text).parent, exact)
    if not isinstance(text, str):
        raise Error(f"expected OpenQASM text or a Path, not a value of type {type(text).__name__}")
    if text.lower().endswith(".qasm") and ";" not in text and "//" not in text:
        raise Error(f"{text} is not a program", notes=["give a file as a pathlib.Path"])
    return Program(Source(text.replace("\r\n", "\n").replace("\r", "\n")), None, exact)


def is_from_qiskit(value: object) -> bool:
    """Whether it is a QuantumCircuit. It cannot be unless Qiskit is loaded already."""
    return isinstance(value, getattr(sys.modules.get("qiskit"), "QuantumCircuit", ()))


@without_collection
def from_qiskit(circuit: object, *, exact: bool | None = None) -> Program:
    """The checked proof of a `qiskit.QuantumCircuit`. Qubits and bits keep their numbers.

    Keys read as Qiskit's counts do, but states and matrices have qubit 0 leftmost, unlike Qiskit's.
    """
    if not is_from_qiskit(circuit):
        kind = type(circuit).__name__
        raise Error(f"expected a qiskit.QuantumCircuit, not a value of type {kind}")
    from quantum.circuits.from_qiskit import read_qiskit

    program = Program.__new__(Program)
    program._adopt(read_qiskit(circuit), exact)
    return program
