"""λ_GS, the calculus of Prost's "Taming Non-Compositionality Using New Binders".

Terms control a device, such as an array of qubits, from outside. The names in `__all__` are the
public interface.
"""

from quantum.global_state.api import (
    check,
    distribution,
    equivalent,
    parse,
    parse_prop,
    reducts,
    run,
    sample,
    show,
    standard_form,
    trace,
)
from quantum.global_state.devices import Device, Effect, Memory
from quantum.global_state.inference import Theorem
from quantum.global_state.machine import Ending
from quantum.global_state.props import Prop
from quantum.global_state.qubits import Qubits
from quantum.global_state.rules import Step
from quantum.global_state.terms import Term

__all__ = [
    "Device",
    "Effect",
    "Ending",
    "Memory",
    "Prop",
    "Qubits",
    "Step",
    "Term",
    "Theorem",
    "check",
    "distribution",
    "equivalent",
    "parse",
    "parse_prop",
    "reducts",
    "run",
    "sample",
    "show",
    "standard_form",
    "trace",
]
