"""What `import gates` brings into a .lin file."""

from logic.kernel.terms import Term
from logic.syntax.scope import Macro, Scope
from quantum import gates

_ARGUMENTS = {
    **dict.fromkeys(("rx", "ry", "rz", "phase", "pi_n", "pi_of", "bit_of", "observe"), ("scalar",)),
    **dict.fromkeys(("gate", "controlled", "norm", "normalized", "adjoint"), ("term",)),
    **dict.fromkeys(("multiplex", "select"), ("term", "term")),
    "qft": ("scalar",),
    "u3": ("scalar", "scalar", "scalar"),
    "beneath": ("scalar", "term"),
    **dict.fromkeys(("readout", "fuse", "unfuse"), ("scalar", "scalar")),
    "tensor": ("prop",),
}
_REPEATING = {
    "bits": ("scalar",),
    "circuit": ("term",),
    "kron": ("term",),
    "on": ("term", "scalar"),
    "gather": ("scalar",),
    "scatter": ("scalar",),
}
_REFUSALS = {
    "adjoint": "the adjoint of f is written f†, or f^dagger",
    "kron": "kron needs two or more factors, or a `for`",
    "qft": "qft takes a number of qubits",
}


def scope() -> Scope:
    names = {name: getattr(gates, name) for name in gates.__all__}
    return Scope(
        proofs={name: value for name, value in names.items() if isinstance(value, Term)},
        macros={
            name: Macro(arguments, names[name], name in _REPEATING, _REFUSALS.get(name, ""))
            for name, arguments in (_ARGUMENTS | _REPEATING).items()
        },
    )
