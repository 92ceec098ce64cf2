"""Measurement, gates and circuits: L⊙^S as a quantum programming language.

The names in `__all__`, and the modules `gates` and `global_state`, are the public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from logic.support.moved import keep_names

if TYPE_CHECKING:
    from logic.steps.call_by_value import Transition, transitions
    from quantum.circuits.programs import Program, from_qasm, from_qiskit
    from quantum.circuits.writing import to_qasm
    from quantum.equivalence.densities import density_matrices, density_matrix
    from quantum.equivalence.programs import equivalent
    from quantum.evaluation.followers import Branch
    from quantum.running import branches, distribution, sample, show_kets

__all__ = [
    "Branch",
    "Program",
    "Transition",
    "branches",
    "density_matrices",
    "density_matrix",
    "distribution",
    "equivalent",
    "from_qasm",
    "from_qiskit",
    "sample",
    "show_kets",
    "to_qasm",
    "transitions",
]

# Names load on first use, so that `import gates` in a .lin file does not wait for NumPy.
_HOMES = {
    "Branch": "quantum.evaluation.followers",
    **dict.fromkeys(("Program", "from_qasm", "from_qiskit"), "quantum.circuits.programs"),
    **dict.fromkeys(("density_matrices", "density_matrix"), "quantum.equivalence.densities"),
    "to_qasm": "quantum.circuits.writing",
    "equivalent": "quantum.equivalence.programs",
    **dict.fromkeys(("branches", "distribution", "sample", "show_kets"), "quantum.running"),
    **dict.fromkeys(("Transition", "transitions"), "logic.steps.call_by_value"),
}
_MODULES = ("gates", "global_state")

_QASM_MODULES = ("", ".angles", ".circuits", ".programs", ".scheduling", ".translation")
keep_names({f"quantum.qasm{name}": f"quantum.circuits{name}" for name in _QASM_MODULES})


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"quantum.{name}")
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'quantum' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_MODULES]
