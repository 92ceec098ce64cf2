"""What every scalar offers, and the two simplest kinds: rationals and floats."""

from __future__ import annotations

import cmath
import numbers
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar, Self, TypeAlias

from flint import acb, arb, ctx, fmpq, fmpz

from logic import limits
from logic.errors import LimitError, ScalarError

# Not `object`, so that a type checker takes `scalar * term` to be a term.
Factor: TypeAlias = "Scalar | complex | Fraction | Decimal | fmpq | fmpz"


class Extensions:
    """What a method of `Scalar` needs from the kinds that are built on it.

    A root of a rational is a radical, for one. The package fills these in as it is imported.
    """

    imaginary: Scalar
    add_exact: Callable[[Scalar, Scalar], Scalar]
    multiply_exact: Callable[[Scalar, Scalar], Scalar]
    power: Callable[[Scalar, Scalar], Scalar]
    modulus: Callable[[Scalar], Scalar]
    show: Callable[[Scalar], str]
    to_sympy: Callable[[Scalar], Any]


extensions = Extensions()


class Scalar:
    """An immutable complex number: exact, symbolic or float.

    In a mixed operation the operand of higher `rank` does the work, so `_plus` and `_times`
    only ever receive a scalar of their own rank or lower.
    """

    __slots__ = ()
    rank: ClassVar[int]
    nesting: int = 0
    cost: int = 0  # about how many rational operations one operation on this scalar is worth

    @property
    def kind(self) -> str:
        """`"exact"`, `"symbolic"` or `"float"`."""
        return "exact"

    def _plus(self, other: Any) -> Scalar:
        raise NotImplementedError

    def _times(self, other: Any) -> Scalar:
        raise NotImplementedError

    def _inverse(self) -> Scalar:
        raise NotImplementedError

    def _equals(self, other: Any) -> bool:
        return not self._plus(-other)

    def _ball(self) -> acb:
        """A rigorous enclosure of the value, at FLINT's current precision."""
        raise NotImplementedError

    def conjugate(self) -> Scalar:
        raise NotImplementedError

    def __add__(self, other: object) -> Scalar:
        if (right := _operand(other)) is None:
            return NotImplemented
        return self._plus(right) if self.rank >= right.rank else right._plus(self)

    def __mul__(self, other: Factor) -> Scalar:
        if (right := _operand(other)) is None:
            return NotImplemented
        return self._times(right) if self.rank >= right.rank else right._times(self)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Scalar:
        return self._times(MINUS_ONE)

    def __pos__(self) -> Scalar:
        return self

    def __sub__(self, other: object) -> Scalar:
        return NotImplemented if (right := _operand(other)) is None else self + -right

    def __rsub__(self, other: object) -> Scalar:
        return NotImplemented if (left := _operand(other)) is None else left + -self

    def __truediv__(self, other: object) -> Scalar:
        if (right := _operand(other)) is None:
            return NotImplemented
        if not right:
            raise ScalarError("division by zero")
        if isinstance(self, Float) and right.kind != "symbolic" and right.rank <= self.rank:
            return Float(self.value / _as_float(right))
        return self * right._inverse()

    def __rtruediv__(self, other: object) -> Scalar:
        return NotImplemented if (left := _operand(other)) is None else left / self

    def __pow__(self, other: object) -> Scalar:
        if (right := _operand(other)) is None:
            return NotImplemented
        return extensions.power(self, right)

    def __rpow__(self, other: object) -> Scalar:
        return NotImplemented if (left := _operand(other)) is None else left**self

    def __abs__(self) -> Scalar:
        return extensions.modulus(self)

    @property
    def real(self) -> Scalar:
        return (self + self.conjugate()) / 2

    @property
    def imag(self) -> Scalar:
        return (self.conjugate() - self) * extensions.imaginary / 2

    def __bool__(self) -> bool:
        # A result that vanishes is always a Rational or a Float.
        return True

    def __eq__(self, other: object) -> bool:
        if isinstance(other, float | complex) and not cmath.isfinite(other):
            return False
        if (right := _operand(other)) is None:
            return NotImplemented
        return self._equals(right) if self.rank >= right.rank else right._equals(self)

    def __hash__(self) -> int:
        raise NotImplementedError

    def _compare(self, other: object, relation: Callable[[int, int], bool]) -> bool:
        if (right := _operand(other)) is None:
            return NotImplemented  # type: ignore[no-any-return]
        return relation(sign(self - right), 0)

    def __lt__(self, other: object) -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: object) -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: object) -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: object) -> bool:
        return self._compare(other, operator.ge)

    def __complex__(self) -> complex:
        ball = refine(self, lambda ball: ball if ball.rel_accuracy_bits() > 100 else None)
        real, imag = (0.0 if part.contains(0) else float(part) for part in (ball.real, ball.imag))
        return complex(Float(complex(real, imag)).value)

    def __float__(self) -> float:
        value = complex(self)
        if value.imag:
            raise TypeError(f"{self} is not real")
        return value.real

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __format__(self, spec: str) -> str:
        if spec[-1:] in tuple("eEfFgG%"):
            return format(_as_float(self), spec)
        return format(str(self), spec)

    def __str__(self) -> str:
        return extensions.show(self)

    __repr__ = __str__

    def _sympy_(self) -> Any:
        return extensions.to_sympy(self)

    def __deepcopy__(self, memo: object) -> Self:
        return self


numbers.Number.register(Scalar)


class Rational(Scalar):
    __slots__ = ("_value",)
    rank = 0

    def __init__(self, value: fmpq) -> None:
        if value.height_bits() > limits.NUMBER_BITS:
            raise too_large()
        self._value = value

    @property
    def value(self) -> fmpq:
        return self._value

    @property
    def fraction(self) -> Fraction:
        return Fraction(int(self._value.p), int(self._value.q))

    def _plus(self, other: Rational) -> Scalar:
        return Rational(self._value + other._value)

    def _times(self, other: Rational) -> Scalar:
        return Rational(self._value * other._value)

    def __add__(self, other: object) -> Scalar:
        if type(other) is Rational:
            return Rational(self._value + other._value)
        return super().__add__(other)

    def __mul__(self, other: Factor) -> Scalar:
        if type(other) is Rational:
            return Rational(self._value * other._value)
        return super().__mul__(other)

    def _inverse(self) -> Scalar:
        return Rational(1 / self._value)

    def _equals(self, other: Rational) -> bool:
        return self._value == other._value

    def _ball(self) -> acb:
        return acb(arb(self._value))

    def conjugate(self) -> Scalar:
        return self

    def __bool__(self) -> bool:
        return bool(self._value)

    def __hash__(self) -> int:
        return hash(int(self._value.p)) if self._value.q == 1 else hash(self.fraction)

    def __int__(self) -> int:
        return int(self.fraction)

    def __complex__(self) -> complex:
        try:
            return complex(int(self._value.p) / int(self._value.q))
        except OverflowError:
            raise ScalarError("the number is too large for a float") from None

    def __reduce__(self) -> tuple[Any, ...]:
        return rational, (int(self._value.p), int(self._value.q))


class Float(Scalar):
    """A finite double, real or complex."""

    __slots__ = ("_value",)
    rank = 3

    def __init__(self, value: complex) -> None:
        if not cmath.isfinite(value):
            raise ScalarError("a float must be finite, but this one is NaN or overflows")
        # Adding zero drops the sign of -0.0, which would pick the other branch of a root.
        self._value: complex = value + 0.0 if value.imag else value.real + 0.0

    @property
    def value(self) -> complex:
        return self._value

    @property
    def kind(self) -> str:
        return "float"

    def _plus(self, other: Scalar) -> Scalar:
        return Float(self._value + _as_float(other))

    def _times(self, other: Scalar) -> Scalar:
        return Float(self._value * _as_float(other))

    def _inverse(self) -> Scalar:
        return Float(1 / self._value)

    def _equals(self, other: Scalar) -> bool:
        if isinstance(other, Float):
            return self._value == other._value
        real, imag = (rational(*x.as_integer_ratio()) for x in (self._value.real, self._value.imag))
        return other.real == real and other.imag == imag

    def _ball(self) -> acb:
        return acb(self._value.real, self._value.imag)

    def conjugate(self) -> Scalar:
        return Float(self._value.conjugate())

    @property
    def real(self) -> Scalar:
        return Float(self._value.real)

    @property
    def imag(self) -> Scalar:
        return Float(self._value.imag)

    def __bool__(self) -> bool:
        return bool(self._value)

    def __hash__(self) -> int:
        return hash(self._value)

    def __complex__(self) -> complex:
        return complex(self._value)

    def __reduce__(self) -> tuple[Any, ...]:
        return Float, (self._value,)


def rational(numerator: int, denominator: int = 1) -> Rational:
    return Rational(fmpq(numerator, denominator))


def too_large() -> LimitError:
    return LimitError(f"a number would be longer than the limit of {limits.NUMBER_BITS:,} bits")


def nested(*inner: Scalar) -> int:
    """The nesting of a root or function whose arguments are `inner`."""
    nesting = 1 + max((scalar.nesting for scalar in inner), default=-1)
    if nesting > limits.SCALAR_NESTING:
        raise LimitError(
            f"roots and functions are nested past the limit of {limits.SCALAR_NESTING} levels"
        )
    return nesting


def check_product_size(left: int, right: int) -> None:
    if left * right > limits.SCALAR_PRODUCT_TERMS:
        raise LimitError(
            f"a product of scalars expands past the limit of {limits.SCALAR_PRODUCT_TERMS:,} terms"
        )


def check_sum_size(terms: int) -> None:
    if terms > limits.SCALAR_TERMS:
        raise LimitError(f"a scalar has more than the limit of {limits.SCALAR_TERMS:,} terms")


def decimal(text: str) -> Rational:
    """The exact value of a numeral such as `12`, `-0.1` or `1e-3`."""
    mantissa, _, exponent = text.lower().lstrip("+").partition("e")
    whole, _, fraction = mantissa.partition(".")
    if len(exponent.lstrip("+-0")) > 9 or 3.32 * len(mantissa) > limits.NUMBER_BITS:
        raise too_large()
    shift = (int(fmpz(exponent.lstrip("+"))) if exponent else 0) - len(fraction)
    if 3.32 * abs(shift) > limits.NUMBER_BITS:
        raise too_large()
    digits, scale = fmpz(whole + fraction), fmpz(10) ** abs(shift)
    return Rational(fmpq(digits * scale) if shift >= 0 else fmpq(digits, scale))


def from_number(value: object) -> Scalar | None:
    """The scalar for a Python, NumPy or FLINT number, or None for anything else."""
    if isinstance(value, Scalar):
        return value
    if isinstance(value, int | fmpz | fmpq):
        return Rational(fmpq(value))
    if isinstance(value, numbers.Rational):
        return rational(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Complex):
        return Float(complex(value))
    if isinstance(value, Decimal):
        return decimal(str(value)) if value.is_finite() else Float(cmath.nan)
    return None


def _operand(value: object) -> Scalar | None:
    return value if isinstance(value, Scalar) else from_number(value)


def _as_float(scalar: Scalar) -> complex:
    if isinstance(scalar, Float):
        return scalar._value
    value = complex(scalar)
    return value if value.imag else value.real


def refine(scalar: Scalar, read: Callable[[acb], Any], bits: int = 128) -> Any:
    """Raise the precision until `read` can tell something from the scalar's enclosure."""
    most = max(limits.DECISION_BITS, 2 * bits)
    while bits <= most:
        with ctx.workprec(bits):
            if (answer := read(scalar._ball())) is not None:
                return answer
        bits *= 2
    raise undecidable()


def undecidable() -> LimitError:
    return LimitError(
        f"deciding this scalar needs more than the limit of {limits.DECISION_BITS:,} bits; "
        "the degree of its roots is too high"
    )


def sign(scalar: Scalar) -> int:
    """-1, 0 or 1, for a real scalar without parameters."""
    if not scalar:
        return 0
    if isinstance(scalar, Rational):
        return 1 if scalar._value > 0 else -1
    if scalar != scalar.conjugate():
        raise TypeError(f"{scalar} is not real")
    found: int = refine(scalar, lambda ball: 1 if ball.real > 0 else -1 if ball.real < 0 else None)
    return found


def algebraic_hash(scalar: Scalar) -> int:
    """A hash of a non-zero algebraic number that depends on its value alone.

    The number that is rounded is transcendental, so it is never on a boundary.
    """

    def rounded(ball: acb) -> fmpz | None:
        key = (ball.real + arb.pi() * ball.imag) * arb.pi()
        return (key.atan() * 2**40).floor().unique_fmpz()

    return int(refine(scalar, rounded))


ZERO, ONE, MINUS_ONE = rational(0), rational(1), rational(-1)
