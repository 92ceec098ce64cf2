"""OpenQASM files on the command line."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linlam.render.drawings import Drawing
from linlam.statements.reports import Result, Settings
from logic.errors import Error, Source
from logic.support.files import read_source

if TYPE_CHECKING:
    from quantum.circuits.programs import Program

# No .lin file can start in any of these ways.
_OPENING = re.compile(r"\s*(//|/\*|(OPENQASM|include|qreg|creg|gate|opaque|qubit|bit|const)\b)")
_SHOWN_QUBITS = 8


def peek(path: str) -> tuple[Source | None, bool]:
    """Whether the input is OpenQASM, after its text if that has been read and must be used."""
    suffix = Path(path).suffix.lower()
    if suffix == ".lin":
        return None, False
    source = read_source(path)
    is_qasm = suffix == ".qasm" or bool(_OPENING.match(source.text))
    return source if is_qasm or path == "-" or not Path(path).is_file() else None, is_qasm


def load_program(source: Source, path: str, exact: bool | None) -> Program:
    from quantum.circuits.programs import Program

    return Program(source, Path(path).parent, exact)


def summary(program: Program) -> str:
    program.prop  # noqa: B018 (the proof of a very wide program is checked only on demand)
    return f"a checked proof on {program.qubits} qubit{'s' * (program.qubits != 1)}"


def state_of(program: Program, settings: Settings) -> Result:
    from quantum.circuits.operators import QUBIT_ORDER
    from quantum.kets import listed_vector, show_outcome

    text = show_outcome(state := program.state(), unicode=settings.unicode, library=False)
    data: dict[str, Any] = {"state": text, "order": QUBIT_ORDER, "amplitudes": None}
    if not program._circuit.parameters and (vector := listed_vector(state)):
        entries = ((k, complex(x)) for k, x in vector[1].items() if x)
        data["amplitudes"] = {f"{k:0{program.qubits}b}": [x.real, x.imag] for k, x in entries}
    return Drawing(f"its state ({QUBIT_ORDER}):\n{text}", data, state)


def run_circuit(program: Program, settings: Settings, *, state: bool = False) -> Result:
    """With `state`, that is shown in place of the bits. A small one is if nothing is measured."""
    arithmetic = "exact" if program.exact else "float"
    data: dict[str, Any] = {"qubits": program.qubits, "arithmetic": arithmetic}
    parts = [state_of(program, settings) if state else _outcomes(program, settings)]
    measures = any(step.bit >= 0 for step in program._circuit.instructions)
    if not (state or measures or settings.shots) and 0 < program.qubits <= _SHOWN_QUBITS:
        with suppress(Error):  # a circuit that resets may have no single state
            parts.append(state_of(program, settings))
    heading = f"{summary(program)}, run {'exactly' if program.exact else 'in floats'}"
    if settings.shots is not None:
        heading += f", {settings.shots:,} time{'s' * (settings.shots != 1)}"
    for part in parts:
        data |= part.data
    return Drawing("\n".join([heading, *(part.text for part in parts)]), data, parts[0].value)


def _outcomes(program: Program, settings: Settings) -> Result:
    from linlam.statements.outcomes import chart
    from linlam.statements.progress import progress_line
    from quantum.circuits.programs import run_program
    from quantum.distributions import approximations

    with progress_line() as progress:
        found = run_program(program, settings.shots, settings.seed, settings.max_steps, progress)
    data: dict[str, Any] = {}
    if settings.shots is not None:
        data |= {"shots": settings.shots, "seed": settings.seed, "counts": found}
    elif program.exact:
        texts = {key: str(p) for key, p in {id(p): p for p in found.values()}.items()}
        exact = {bits: texts[id(p)] for bits, p in found.items()}
        data |= {"distribution": approximations(found), "exact": exact}
    else:
        data |= {"distribution": found, "exact": None}
    rows = chart(found, lambda bits: bits or "(no classical bits)", settings.shots)
    return Drawing(rows, data, found)
