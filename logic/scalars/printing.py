"""Scalars as text that parses back."""

from flint import fmpq, fmpz

from logic import limits
from logic.errors import LimitError
from logic.scalars.base import Rational, Scalar
from logic.scalars.formulas import Call, Factor, Formula, Name, Power, Product, formula


def show(scalar: Scalar, *, unicode: bool = False) -> str:
    if isinstance(scalar, Rational):
        return number_text(scalar.value)
    return _sum(formula(scalar), unicode)


def show_operand(scalar: Scalar, *, unicode: bool = False) -> str:
    """The text to put before `.*` or `*`: in brackets if it is a sum or a product."""
    if isinstance(scalar, Rational):
        return number_text(scalar.value)
    whole = formula(scalar)
    text = _sum(whole, unicode)
    bare = len(whole.terms) == 1 and len(_sides(whole.terms[0], unicode)[0]) == 1
    return text if bare else f"({text})"


def number_text(value: fmpq) -> str:
    """A fraction, or a decimal where that is what someone must have typed."""
    fraction = str(value)
    if value.q < 1000 or value.q % 5:
        return fraction
    places = value.q.bit_length()
    scaled = abs(value) * fmpz(10) ** places
    if scaled.q != 1:
        return fraction
    digits = str(scaled.p).rjust(places + 1, "0")
    whole, decimals = digits[:-places], digits[-places:].rstrip("0")
    plain, scientific = f"{whole}.{decimals}", f"{(whole + decimals).lstrip('0')}e-{len(decimals)}"
    return "-" * (value < 0) + (scientific if len(scientific) + 3 < len(plain) else plain)


def _sum(whole: Formula, unicode: bool) -> str:
    pieces: list[str] = []
    for term in whole.terms:
        above, below = _sides(term, unicode)
        times = "×" if unicode else "*"
        text = times.join(above)
        if below:
            text += f"/{below[0]}" if len(below) == 1 else f"/({times.join(below)})"
        negative = term.coefficient < 0
        pieces += [(" - " if negative else " + ") if pieces else "-" * negative, text]
    if sum(map(len, pieces)) > limits.PRINTED_CHARACTERS:
        raise LimitError(f"a scalar is longer than {limits.PRINTED_CHARACTERS:,} characters")
    return "".join(pieces) or "0"


def _sides(term: Product, unicode: bool) -> tuple[list[str], list[str]]:
    """The unsigned factors above and below the bar."""
    above, below = ([_factor(f, unicode) for f in side] for side in (term.above, term.below))
    if isinstance(term.coefficient, float):
        return [f"{abs(term.coefficient)!r}f", *above], below
    size = abs(term.coefficient)
    divides = above and size.p == 1 and size.q <= 10**6  # pi/1000, not 0.001*pi
    top, _, bottom = (str(size) if divides else number_text(size)).partition("/")
    return [top] * (top != "1" or not above) + above, [bottom] * bool(bottom) + below


def _factor(factor: Factor, unicode: bool) -> str:
    match factor:
        case Name(name):
            return "π" if unicode and name == "pi" else name
        case Call("sqrt", argument) if unicode:
            return f"√{_atom(argument, unicode)}"
        case Call(function, argument):
            return f"{function}({_sum(argument, unicode)})"
        case Power(base, exponent):
            return f"{_atom(base, unicode)}^{_atom(exponent, unicode)}"
    return f"({_sum(factor, unicode)})"


def _atom(whole: Formula, unicode: bool) -> str:
    text = _sum(whole, unicode)
    match whole.terms:
        case [Product(c, [Name() | Call()], [])] if isinstance(c, fmpq) and c == 1:
            return text
    return text if text.isdigit() else f"({text})"
