"""OpenQASM files on the command line."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from linlam.render.drawings import Drawing
from linlam.statements.reports import Result, Settings
from logic.errors import Source
from logic.support.files import read_source

if TYPE_CHECKING:
    from quantum.circuits.programs import Program

# No .lin file can start in any of these ways.
_OPENING = re.compile(r"\s*(//|/\*|(OPENQASM|include|qreg|creg|gate|opaque|qubit|bit|const)\b)")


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


def run_circuit(program: Program, settings: Settings) -> Result:
    from linlam.statements.outcomes import chart
    from linlam.statements.progress import progress_line
    from quantum.circuits.programs import run_program
    from quantum.distributions import approximations

    with progress_line() as progress:
        found = run_program(program, settings.shots, settings.seed, settings.max_steps, progress)
    data: dict[str, Any] = {
        "qubits": program.qubits,
        "arithmetic": "exact" if program.exact else "float",
    }
    heading = f"{summary(program)}, run {'exactly' if program.exact else 'in floats'}"
    if settings.shots is not None:
        heading += f", {settings.shots:,} time{'s' * (settings.shots != 1)}"
        data |= {"shots": settings.shots, "seed": settings.seed, "counts": found}
    elif program.exact:
        texts = {key: str(p) for key, p in {id(p): p for p in found.values()}.items()}
        exact = {bits: texts[id(p)] for bits, p in found.items()}
        data |= {"distribution": approximations(found), "exact": exact}
    else:
        data |= {"distribution": found, "exact": None}
    rows = chart(found, lambda bits: bits or "(no classical bits)", settings.shots)
    return Drawing(f"{heading}\n{rows}", data, found)
