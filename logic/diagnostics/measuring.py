"""The warning for a measurement that acts on each piece of a state apart."""

from logic.errors import Span
from logic.support.cautions import Caution, warn

_WHERE = "to measure qubit k, write pi_of(k), bit_of(k) or observe(k)"


def warn_of_halves(place: Span | None) -> None:
    notes = ["the halves get outcomes of their own, so this is no measurement of a qubit", _WHERE]
    warn(Caution("this measures each half of a superposition apart", (place, ""), notes=notes))


def warn_of_summands(place: Span | None) -> None:
    notes = ["the halves are the summands of a sum of tensors, which `let` takes in turn", _WHERE]
    warn(Caution("this measures each half of a superposition apart", (place, ""), notes=notes))
