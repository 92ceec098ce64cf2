"""What one call did with its input: a graph of operations, which a front end fills in.

The record judges nothing. A front end says what sort each operation is, and the kernel decides.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from logic.errors import LimitError
from matrices.linearity import limits
from matrices.linearity.tracing.places import Locator, Place

Sort: TypeAlias = Literal[
    "input", "zero", "constant", "sum", "linear", "product", "real-linear", "nonlinear", "stop"
]
_THRESHOLDS = 64


class Value:
    """An array or a number at one moment. It is `live` if it depends on the input, and `bent`
    if it does so through a product or a nonlinear step. It may be the conjugate of a `mirror`.
    """

    __slots__ = ("bent", "live", "mirror", "name", "number", "operands", "place", "sort")

    def __init__(
        self, number: int, sort: Sort, name: str, operands: Sequence[Value], place: Place | None
    ) -> None:
        self.number, self.sort, self.name = number, sort, name
        self.operands, self.place = operands, place
        self.live: bool = sort == "input" or any(operand.live for operand in operands)
        self.bent: bool = sort in ("product", "nonlinear") or any(part.bent for part in operands)
        self.mirror: Value | None = None


class Declared(NamedTuple):
    """One call of an assumed primitive, as a function of a list like `example`."""

    name: str
    function: Callable[[list[Any]], Any]
    example: list[Any]
    place: Place | None


class Record:
    """Each method that makes a value takes a `place`, which is by default the running line.

    A `name` is the primitive as users know it, such as "numpy.fft.fft". If `watching`, the call
    is run for the sake of its `margins` and `numbers`. With a `jitter`, a random generator, a
    front end may move the results of products and nonlinear operations by a few last bits.
    """

    def __init__(
        self,
        *,
        watching: bool = False,
        assumed: Sequence[Any] = (),
        jitter: Any = None,
        over_reals: bool = False,
    ) -> None:
        self.locator, self.watching = Locator(), watching
        self.assumed = assumed  # the functions that are linear on the user's word
        self.jitter = jitter
        self.numbers: NDArray[Any] | None = None  # of the outputs, if watching or with a jitter
        self._numbers = count()
        self.length = 0
        self.zero = Value(next(self._numbers), "zero", "0", (), None)
        self.inputs: list[Value] = []
        self.outputs: list[Value] = []
        self.stops: list[Value] = []
        self.real, self._over_reals = True, over_reals  # whether scalars are, and by decree
        self.declared: list[Declared] = []
        self.comparisons = 0
        self.margins: list[tuple[Place | None, NDArray[Any]]] = []

    def input(self, *, is_complex: bool = False) -> Value:
        """The next array of the input. Add them all before any operation."""
        self.real &= self._over_reals or not is_complex
        self.inputs.append(Value(next(self._numbers), "input", "x", (), None))
        return self.inputs[-1]

    def constant(self, name: str = "a constant", place: Place | None = None) -> Value:
        """What does not depend on the input and is not known to be `zero`."""
        return self._value("constant", name, (), place)

    def add(self, *operands: Value, place: Place | None = None) -> Value:
        terms = [operand for operand in operands if operand is not self.zero] or [self.zero]
        return terms[0] if len(terms) == 1 else self._mirrored("sum", "+", terms, place)

    def linear(self, name: str, *operands: Value, place: Place | None = None) -> Value:
        """Linear in all the operands together, as `subtract`, `concatenate` and `where` are.

        Give constants that are added or joined, but not factors, indices, masks and options.
        """
        terms = [operand for operand in operands if operand is not self.zero]
        return self._mirrored("linear", name, terms, place) if terms else self.zero

    def real_linear(self, name: str, *operands: Value, place: Place | None = None) -> Value:
        """Likewise, but only for real scalars: `conj`, `real`, `irfft`, a cast from complex."""
        if self.real or not any(operand.live for operand in operands):
            return self.linear(name, *operands, place=place)
        return self._value("real-linear", name, operands, place)

    def conjugate(self, name: str, operand: Value, place: Place | None = None) -> Value:
        """`conj` itself. Two of them cancel, whatever linear steps come between."""
        if operand.mirror is not None:
            return operand.mirror
        value = self.real_linear(name, operand, place=place)
        value.mirror = operand if value.sort == "real-linear" else value.mirror
        return value

    def product(self, name: str, *factors: Value, place: Place | None = None) -> Value:
        """Linear in each factor while the others are fixed, as `multiply` and `matmul` are."""
        live = [factor for factor in factors if factor.live]
        if len(live) > 1:
            return self._value("product", name, live, place)
        if not live:
            return self.zero if self.zero in factors else self.constant(place=place)
        return self.linear(name, *live, place=place)

    def nonlinear(
        self, name: str, *operands: Value, place: Place | None = None, may_raise: bool = True
    ) -> Value:
        """Not known to be linear. That is harmless unless the value reaches an output, so the
        operation must have no other effect, and a shape that does not depend on the values.
        """
        if not (live := [operand for operand in operands if operand.live]):
            return self.constant(place=place)
        if may_raise and self.locator.is_guarded():  # on other numbers, that steers the call
            self.stop(f"{name} is not known to be linear", place)
        return self._value("nonlinear", name, live, place)

    def stop(self, why: str, place: Place | None = None) -> None:
        """End the proof, whatever is returned: values have got out of sight, or steer the call.

        `why` is a clause, such as "a branch depends on the input". The call may go on.
        """
        self.stops.append(self._value("stop", why, (), place))

    def threshold(self, left: Any, right: Any, place: Place | None = None) -> None:
        """Live numbers are compared, as in `<`, `maximum` and `clip`. The tests will try inputs
        on both sides. Give what `numpy.asarray` takes.
        """
        self.comparisons += 1
        if self.watching and len(self.margins) < _THRESHOLDS:
            margin = np.asarray(left).real.astype(float) - np.asarray(right).real.astype(float)
            self.margins.append((place or self.locator.here(), np.ravel(margin)))

    def _mirrored(self, sort: Sort, name: str, terms: list[Value], place: Place | None) -> Value:
        """If f is linear, then so is conj ∘ f ∘ conj."""
        value = self._value(sort, name, terms, place)
        if all(term.mirror for term in terms):
            mirrors = [term.mirror for term in terms if term.mirror]
            value.mirror = self._value(sort, f"{name} conjugated", mirrors, value.place)
        return value

    def _value(
        self, sort: Sort, name: str, operands: Sequence[Value], place: Place | None
    ) -> Value:
        self.length = number = next(self._numbers)
        if number > limits.SYMBOLIC_OPERATIONS and sort != "stop":
            self.stop(why := f"the call takes more than {limits.SYMBOLIC_OPERATIONS:,} operations")
            raise LimitError(why)
        return Value(number, sort, name, operands, place or self.locator.here())
