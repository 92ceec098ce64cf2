"""What every scalar offers, and the two simplest kinds: rationals and floats."""

from __future__ import annotations

import cmath
import numbers
import operator
import sys
from collections.abc import Callable, Hashable
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar, Self, TypeAlias, TypeVar

from flint import acb, arb, fmpq, fmpz

from logic import limits
from logic.errors import Error, LimitError, ScalarError
from logic.scalars.work import SHORT_BITS, bounded, charge, charge_long, precision

T = TypeVar("T")
# Not `object`, so that a type checker takes `scalar * term` to be a term.
Factor: TypeAlias = "Scalar | complex | Fraction | Decimal | fmpq | fmpz"


# A double of a size outside this range may have no inverse, or lose digits in a division.
_SAFE_DOUBLES = (1e-300, 1e300)
_SORTED_CHARACTERS = 10_000
# An operation on rationals that are together shorter than this takes less time than charging it.
_FREE_WORDS = 24
_ROUNDS_TO_ZERO = arb(2) ** -1100


class UndecidedError(Error):
    """The answer is neither proved to be yes, nor shown by a witness to be no."""


class Extensions:
    """What a method of `Scalar` needs from the kinds that are built on it.

    A root of a rational is a radical, for one. The package fills these in as it is imported.
    """

    imaginary: Scalar
    add_exact: Callable[[Scalar, Scalar], Scalar]
    multiply_exact: Callable[[Scalar, Scalar], Scalar]
    power: Callable[[Scalar, Scalar], Scalar]
    modulus: Callable[[Scalar], Scalar]
    show: Callable[..., str]
    to_sympy: Callable[[Scalar], Any]


extensions = Extensions()


class Scalar:
    """An immutable complex number: exact, symbolic or float.

    In a mixed operation the operand of higher `rank` does the work, so `_plus` and `_times`
    only ever receive a scalar of their own rank or lower.
    """

    __slots__ = ()
    rank: ClassVar[int]
    cost: int = 0  # about how many rational operations one operation on this scalar is worth

    @property
    def kind(self) -> str:
        """`"exact"`, `"symbolic"` or `"float"`."""
        return "exact"

    @property
    def nesting(self) -> int:
        """How deep its roots and functions go."""
        return 0

    @property
    def names(self) -> frozenset[str]:
        """Its parameters."""
        return frozenset()

    @property
    def has_floats(self) -> bool:
        """Whether a float is anywhere in it, as in the symbolic `exp(0.1f*t)`."""
        return False

    def _remembered(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Scalars that nest share their parts, and keep what is found out about them."""
        return compute()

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

    def _sample(self, point: Any) -> acb:
        """As `_ball`, when the parameters have their values at a `sampling.Point`."""
        return self._ball()

    def conjugate(self) -> Scalar:
        raise NotImplementedError

    def __add__(self, other: object) -> Scalar:
        if (right := from_number(other)) is None:
            return NotImplemented
        return self._plus(right) if self.rank >= right.rank else right._plus(self)

    def __mul__(self, other: Factor) -> Scalar:
        if (right := from_number(other)) is None:
            return NotImplemented
        return self._times(right) if self.rank >= right.rank else right._times(self)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Scalar:
        return self._times(MINUS_ONE)

    def __pos__(self) -> Scalar:
        return self

    def __sub__(self, other: object) -> Scalar:
        return NotImplemented if (right := from_number(other)) is None else self + -right

    def __rsub__(self, other: object) -> Scalar:
        return NotImplemented if (left := from_number(other)) is None else left + -self

    def __truediv__(self, other: object) -> Scalar:
        if (right := from_number(other)) is None:
            return NotImplemented
        if not right:
            raise ScalarError("division by zero")
        if isinstance(right, Float) and not _is_safe(right.value) and not self.names:
            return rounded(operator.truediv, self, right)
        if isinstance(self, Float) and right.rank <= self.rank:
            divisor = as_double(right)
            if divisor and _is_safe(divisor) and cmath.isfinite(value := self.value / divisor):
                return Float(value)
            return rounded(operator.truediv, self, right)
        return self * right._inverse()

    def __rtruediv__(self, other: object) -> Scalar:
        return NotImplemented if (left := from_number(other)) is None else left / self

    def __pow__(self, other: object) -> Scalar:
        if (right := from_number(other)) is None:
            return NotImplemented
        return extensions.power(self, right)

    def __rpow__(self, other: object) -> Scalar:
        return NotImplemented if (left := from_number(other)) is None else left**self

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
        if (right := from_number(other)) is None:
            return NotImplemented
        return self._equals(right) if self.rank >= right.rank else right._equals(self)

    def __hash__(self) -> int:
        raise NotImplementedError

    def _compare(self, other: object, relation: Callable[[int, int], bool]) -> bool:
        if (right := from_number(other)) is None:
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
        return complex(rounded(lambda ball: ball, self).value)

    def __float__(self) -> float:
        value = complex(self)
        if value.imag:
            raise TypeError(f"{self} is not real")
        return value.real

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __format__(self, spec: str) -> str:
        if spec[-1:] in tuple("eEfFgG%"):
            value = complex(self)
            return format(value if value.imag else value.real, spec)
        return format(str(self), spec)

    def __str__(self) -> str:
        return extensions.show(self)

    __repr__ = __str__

    def _sympy_(self) -> Any:
        return extensions.to_sympy(self)

    def __deepcopy__(self, memo: object) -> Self:
        return self


numbers.Number.register(Scalar)


class Compound(Scalar):
    """A scalar that may hold others, under roots or functions."""

    __slots__ = ("_memo",)
    _memo: dict[Hashable, Any]

    def _remembered(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]  # type: ignore[no-any-return]


class Rational(Scalar):
    __slots__ = ("_value", "_words")
    rank = 0

    def __init__(self, value: fmpq) -> None:
        self._value, self._words = value, 0
        if (bits := value.height_bits()) > SHORT_BITS:
            if bits > limits.NUMBER_BITS:
                raise too_large()
            self._words = bits >> 6

    @property
    def value(self) -> fmpq:
        return self._value

    @property
    def fraction(self) -> Fraction:
        if self._words:
            charge(self._words**2 // 16)  # Python takes quadratic time to find lowest terms
        return Fraction(int(self._value.p), int(self._value.q))

    def _plus(self, other: Rational) -> Scalar:
        return self + other

    def _times(self, other: Rational) -> Scalar:
        return self * other

    def __add__(self, other: object) -> Scalar:
        if type(other) is Rational:
            result = Rational(self._value + other._value)
            free = self._words + other._words < _FREE_WORDS
            return result if free else self._charged(other, result, True)
        return super().__add__(other)

    def __mul__(self, other: Factor) -> Scalar:
        if type(other) is Rational:
            result = Rational(self._value * other._value)
            free = self._words + other._words < _FREE_WORDS
            return result if free else self._charged(other, result, False)
        return super().__mul__(other)

    def _charged(self, other: Rational, result: Rational, adding: bool) -> Rational:
        whole = self._value.q == 1 == other._value.q
        charge_long(self._words, other._words, result._words, whole=whole, adding=adding)
        return result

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
        top, bottom = self._value.p, self._value.q
        return hash(int(top)) if bottom == 1 else fraction_hash(top, bottom)

    def __int__(self) -> int:
        return int(self._value.ceil() if self._value < 0 else self._value.floor())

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

    @property
    def has_floats(self) -> bool:
        return True

    def _plus(self, other: Scalar) -> Scalar:
        if (value := as_double(other)) is None:
            return rounded(operator.add, self, other)
        return Float(self._value + value)

    def _times(self, other: Scalar) -> Scalar:
        if (value := as_double(other)) is None:
            return rounded(operator.mul, self, other)
        return Float(self._value * value)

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


def fraction_hash(top: fmpz, bottom: fmpz) -> int:
    """Python's hash of a fraction, which depends only on its parts modulo a prime.

    So it need not be in lowest terms, unless the prime divides both parts.
    """
    prime = sys.hash_info.modulus
    rest = int(bottom % prime)
    size = int(abs(top) % prime) * pow(rest, -1, prime) % prime if rest else sys.hash_info.inf
    return hash(-size if top < 0 else size)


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


def sort_key(scalar: Scalar) -> str:
    """The start of its text. The whole may be exponentially longer than the scalar."""
    return scalar._remembered("key", lambda: extensions.show(scalar, width=_SORTED_CHARACTERS))


def check_product_size(left: int, right: int) -> None:
    if left * right > limits.SCALAR_PRODUCT_TERMS:
        raise LimitError(
            f"a product of scalars expands past the limit of {limits.SCALAR_PRODUCT_TERMS:,} terms"
        )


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


def as_double(number: Scalar) -> complex | None:
    """The nearest double; None if it would overflow, or lose digits by underflow."""
    if isinstance(number, Float):
        return number._value
    try:
        value = complex(number)
    except ScalarError:
        return None
    if abs(value.real) + abs(value.imag) < sys.float_info.min and number:
        return None
    return value if value.imag else value.real


def _is_safe(value: complex) -> bool:
    return _SAFE_DOUBLES[0] < abs(value.real) + abs(value.imag) < _SAFE_DOUBLES[1]


def rounded(function: Callable[..., acb], *arguments: Scalar) -> Float:
    """The double nearest to a function of numbers. Only the result need be in a double's range."""

    def settled(*balls: acb) -> acb | None:
        ball = function(*balls)
        vanishes, overflows = abs(ball) < _ROUNDS_TO_ZERO, abs(ball) * _ROUNDS_TO_ZERO > 1
        if overflows or vanishes:
            return acb(cmath.inf if overflows else 0)
        return ball if ball.rel_accuracy_bits() > 100 else None

    ball = refine(settled, *arguments)
    return Float(complex(*(0.0 if x.contains(0) else float(x) for x in (ball.real, ball.imag))))


def refine(read: Callable[..., T | None], *scalars: Scalar, bits: int = 128) -> T:
    """Raise the precision until `read` can tell something from the scalars' enclosures."""
    most = max(limits.DECISION_BITS, 2 * bits)
    with bounded():
        while bits <= most:
            with precision(bits):
                if (answer := read(*(scalar._ball() for scalar in scalars))) is not None:
                    return answer
            bits *= 2
    if any(scalar.kind == "symbolic" for scalar in scalars):
        raise LimitError(
            f"the value of this scalar is undecided at the limit of {limits.DECISION_BITS:,} bits"
        )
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
        if scalar.names:
            raise TypeError(f"{scalar} is not known to be real")
        # That may be a matter of spelling, so only an enclosure can tell.
        if not refine(_is_real, scalar):
            raise TypeError(f"{scalar} is not real")
    return refine(lambda ball: 1 if ball.real > 0 else -1 if ball.real < 0 else None, scalar)


def _is_real(ball: acb) -> bool | None:
    return True if ball.imag.is_zero() else None if ball.imag.contains(0) else False


def algebraic_hash(scalar: Scalar) -> int:
    """A hash of a non-zero algebraic number that depends on its value alone.

    The number that is rounded is transcendental, so it is never on a boundary.
    """

    def leading(ball: acb) -> fmpz | None:
        key = (ball.real + arb.pi() * ball.imag) * arb.pi()
        return (key.atan() * 2**40).floor().unique_fmpz()

    return int(refine(leading, scalar))


ZERO, ONE, MINUS_ONE = rational(0), rational(1), rational(-1)
