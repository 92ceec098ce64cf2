"""The front ends for PyTorch and JAX, which listen to a call beside the tracer for NumPy."""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, suppress
from importlib import import_module
from typing import Any, Protocol

from matrices.linearity.tracing.record import Value
from matrices.linearity.tracing.sessions import Session
from matrices.linearity.tracing.standins import Traced

_FRONT_ENDS = {"torch": "pytorch", "jax": "jax_arrays"}


class Guest(Protocol):
    conversion: str = ""  # the method by which the library asks an object for its array

    def listening(self) -> AbstractContextManager[None]: ...

    def owns(self, item: Any) -> bool:
        """Whether it is an array of this library."""

    def input(self, example: Any) -> Any:
        """What the function gets in place of the example."""

    def output(self, item: Any) -> tuple[Value, Any]:
        """Its value in the record, and its numbers."""

    def exported(self, item: Any) -> Any:
        """A NumPy stand-in for an array of this library, if it depends on the input."""

    def imported(self, item: Traced) -> Any:
        """A NumPy stand-in, as this library takes it for an operand."""

    def callee(self, function: Any, follow: Callable[[Any], Any]) -> Any:
        """What to call in place of a function of this library, or None."""


def invited(host: Session, stack: ExitStack) -> list[Guest]:
    """The front ends of the libraries that the user has imported, listening until `stack` ends."""
    guests = []
    for library, module in _FRONT_ENDS.items():
        # A release that lacks what a front end needs must not cost the proofs about NumPy.
        with suppress(ImportError, AttributeError):
            if sys.modules.get(library) is not None:
                guest = import_module(f"{__package__}.{module}").FrontEnd(host)
                stack.enter_context(guest.listening())
                guests.append(guest)
    return guests
