"""Scalars as text that parses back."""

from abc import ABC, abstractmethod

from flint import fmpq, fmpz

from logic import limits
from logic.errors import LimitError
from logic.scalars.base import Float, Rational, Scalar
from logic.scalars.formulas import Call, Factor, Formula, Name, Power, Product, formula
from logic.scalars.reals import is_declared_real
from logic.scalars.work import charge

_LONGEST_SKETCH = 120


def show(scalar: Scalar, *, unicode: bool = False, width: int | None = None) -> str:
    """With a `width`, only so many characters."""
    if isinstance(scalar, Rational):
        return number_text(scalar.value)[:width]
    if isinstance(scalar, Float) and not scalar.value.imag:
        return f"{scalar.value!r}f"[:width]
    return _Text(unicode, width).sum(formula(scalar))


def sketch(scalar: Scalar, width: int = _LONGEST_SKETCH) -> str:
    """For a message: cut short if it is long."""
    text = show(scalar, width=width + 1)
    return text if len(text) <= width else f"{text[:width]}..."


def show_operand(scalar: Scalar, *, unicode: bool = False) -> str:
    """The text to put before `.*` or `*`: in brackets if it is a sum or a product."""
    if isinstance(scalar, Rational):
        return number_text(scalar.value)
    whole, writer = formula(scalar), _Text(unicode)
    text = writer.sum(whole)
    bare = len(whole.terms) == 1 and len(writer.sides(whole.terms[0])[0]) == 1
    return text if bare else f"({text})"


def number_text(value: fmpq) -> str:
    """A fraction, or a decimal where that is what someone must have typed."""
    if value.q < 1000 or value.q % 5 or not (plain := decimal_text(value)):
        return str(value)
    whole, decimals = plain.lstrip("-").split(".")
    scientific = f"{'-' * (value < 0)}{(whole + decimals).lstrip('0')}e-{len(decimals)}"
    return scientific if len(scientific) + 3 < len(plain) else plain


def decimal_text(value: fmpq) -> str | None:
    """Of a number that is not whole, if its decimals end."""
    places = value.q.bit_length()
    if (scaled := abs(value) * fmpz(10) ** places).q != 1:
        return None
    digits = str(scaled.p).rjust(places + 1, "0")
    return f"{'-' * (value < 0)}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def as_declared(factor: Factor) -> Factor:
    """`t` for `re(t)`, where t is declared real."""
    match factor:
        case Call("re", Formula([Product(_, [Name(name)], [])])) if is_declared_real(name):
            return Name(name)
    return factor


class Writer(ABC):
    """What text and LaTeX have in common. A formula that is shared is written once."""

    def __init__(self, width: int | None = None) -> None:
        self.width = width
        self._written: dict[int, tuple[Formula, str]] = {}

    @abstractmethod
    def factor(self, factor: Factor) -> str: ...

    @abstractmethod
    def fraction(self, above: list[str], below: list[str]) -> str: ...

    def numeral(self, digits: str, *, is_float: bool) -> str:
        return digits + "f" * is_float

    def coefficient(self, size: fmpq, *, alone: bool) -> str:
        return number_text(size)

    def sum(self, whole: Formula) -> str:
        if id(whole) not in self._written:
            pieces: list[str] = []
            for term in whole.terms:
                negative = term.coefficient < 0
                pieces.append((" - " if negative else " + ") if pieces else "-" * negative)
                pieces.append(self.fraction(*self.sides(term)))
            charge((length := sum(map(len, pieces))) // 64 + 4 * len(pieces))
            if length > limits.PRINTED_CHARACTERS:
                most = limits.PRINTED_CHARACTERS
                raise LimitError(f"a scalar is longer than {most:,} characters")
            self._written[id(whole)] = whole, "".join(pieces)[: self.width] or "0"
        return self._written[id(whole)][1]

    def sides(self, term: Product) -> tuple[list[str], list[str]]:
        """The unsigned factors above and below the bar."""
        above = [self.factor(as_declared(factor)) for factor in term.above]
        below = [self.factor(as_declared(factor)) for factor in term.below]
        if isinstance(term.coefficient, float):
            return [self.numeral(repr(abs(term.coefficient)), is_float=True), *above], below
        top, _, bottom = self.coefficient(abs(term.coefficient), alone=not above).partition("/")
        if top != "1" or not above:
            above.insert(0, self.numeral(top, is_float=False))
        return above, [bottom] * bool(bottom) + below


class _Text(Writer):
    def __init__(self, unicode: bool, width: int | None = None) -> None:
        super().__init__(width)
        self.unicode = unicode

    def coefficient(self, size: fmpq, *, alone: bool) -> str:
        divides = not alone and size.p == 1 and size.q <= 10**6  # pi/1000, not 0.001*pi
        return str(size) if divides else number_text(size)

    def fraction(self, above: list[str], below: list[str]) -> str:
        times = "×" if self.unicode else "*"
        text = times.join(above)
        if below:
            text += f"/{below[0]}" if len(below) == 1 else f"/({times.join(below)})"
        return text

    def factor(self, factor: Factor) -> str:
        match factor:
            case Name(name):
                return "π" if self.unicode and name == "pi" else name
            case Call("sqrt", argument) if self.unicode:
                return f"√{self._atom(argument)}"
            case Call(function, argument):
                return f"{function}({self.sum(argument)})"
            case Power(base, exponent):
                return f"{self._atom(base)}^{self._atom(exponent)}"
        return f"({self.sum(factor)})"

    def _atom(self, whole: Formula) -> str:
        text = self.sum(whole)
        match whole.terms:
            case [Product(c, [Name() | Call()], [])] if isinstance(c, fmpq) and c == 1:
                return text
        return text if text.isdigit() else f"({text})"
