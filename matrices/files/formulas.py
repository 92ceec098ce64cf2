"""Formulas as this language, Python, SymPy, MATLAB, Julia, R and Mathematica spell them."""

from __future__ import annotations

import cmath
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from operator import mul, neg, truediv
from typing import Any

from logic.errors import Error, LimitError, Source, Span
from logic.scalars import (
    IMAGINARY,
    ONE,
    PI,
    ZERO,
    Float,
    Rational,
    Scalar,
    decimal,
    exp,
    parameter,
    parameters,
)
from logic.scalars.derived import DERIVED
from logic.scalars.functions import FUNCTIONS, power, total
from logic.support.names import KEYWORDS, NAME, is_name
from matrices.matrix.entries import MatrixError

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
NUMERAL = re.compile(rf"[-+]?{UNSIGNED}")
# Julia's 1.0f-5 is one number, while this language's 1.0f-5i is two.
_NUMBER = (
    rf"(?P<hex>0x[0-9a-f]+)|(?P<digits>{UNSIGNED})(?:`[0-9.`]*)?"
    r"(?:(?:\*\^|f)(?P<shift>[-+]?[0-9]++)(?![.ef/]|\*?i\b)|(?P<float>f)|L)?"
    r"(?P<imaginary>(?:im|[ijIJ])\b)?"
)
_LIBRARY = r"(?:np|numpy|jnp|jax\.numpy|c?math|mp|mpmath|sy|sp|sym|sympy|torch|fractions|decimal)\."
NOT_FINITE = (
    r"(?i:nan|inf|infinity|∞|na|null|none|missing)|z?oo|nothing|Indeterminate|(?:NaN|Inf)32"
)
TRUTHS = {
    spelling: value
    for word, value in (("true", ONE), ("false", ZERO))
    for spelling in (word, word.title(), word.upper())
}
CONSTANTS: dict[str, Scalar] = {
    **dict.fromkeys(["i", "j", "I", "J", "im", "ⅈ"], IMAGINARY),
    "pi": PI,
    "π": PI,
    "ℯ": exp(ONE),
    **TRUTHS,
}
WOLFRAM: dict[str, Scalar] = {**CONSTANTS, "Pi": PI, "E": exp(ONE), "Degree": PI / 180}
UNARY: dict[str, Callable[[Scalar], Scalar]] = {
    **FUNCTIONS,
    **DERIVED,
    "conjugate": FUNCTIONS["conj"],
    "real": FUNCTIONS["re"],
    "imag": FUNCTIONS["im"],
}
_BINARY: dict[str, Callable[[Scalar, Scalar], Scalar]] = {
    **dict.fromkeys(["fraction", "rational"], truediv),
    **dict.fromkeys(["pow", "power"], power),
    "complex": lambda real, imag: real + imag * IMAGINARY,
}
# No exact scalar is a logarithm or an angle.
ROUNDED: dict[str, Callable[[complex], complex]] = {
    "log": cmath.log,
    "ln": cmath.log,
    "log10": cmath.log10,
    **{p + f: getattr(cmath, f"a{f}") for f in ("sin", "cos", "tan") for p in ("a", "arc")},
}
TYPE = r"(?i:u?int(?:eger)?|(?:big)?float|complexf?|double|single|bool|logical)[0-9]*_?"
_NESTING = 64


def numeral(text: str, *, floats: bool) -> Scalar:
    """The value of text that `NUMERAL` matches."""
    text = text.lower().replace("d", "e")
    return Float(float(text)) if floats else decimal(text)


def only_numeral(text: str, *, floats: bool) -> Scalar:
    """For the formats that have no formulas."""
    if not NUMERAL.fullmatch(text):
        raise MatrixError(why_not_a_number(text))
    return numeral(text, floats=floats)


def why_not_a_number(text: str) -> str:
    if not text:
        return "the cell is empty"
    if text in ("...", "..", "…", "⋯", "⋮", "⋱") or re.fullmatch(r"\\[a-z]?dots[a-z]?", text):
        return f"`{text}` stands for entries that were left out, so this is not the whole matrix"
    if text.lower().lstrip("+-") == "nan":
        return f"`{text}` is NaN, but an entry must be a finite number"
    return f"`{text[:40]}` is not a{' finite' * ('inf' in text.lower())} number"


class Formulas:
    """A reader that moves along a text. Any name that it does not know is a parameter.

    Its values are scalars; a subclass that reads arrays too overrides `compute` and `call`.
    """

    def __init__(
        self, source: Source, constants: Mapping[str, Scalar] = CONSTANTS, *, floats: bool = False
    ) -> None:
        self.source, self.text, self.at = source, source.text, 0
        self.end = len(self.text)
        self.constants, self.floats = constants, floats
        self.parameters: dict[str, Span] = {}
        # Whether a line break, or a sign with a space only before it, ends the formula.
        self.spaced = False
        self.depth = 0

    def sees(self, pattern: str) -> re.Match[str] | None:
        return re.compile(pattern).match(self.text, self.at, self.end)

    def take(self, pattern: str) -> re.Match[str] | None:
        if found := self.sees(pattern):
            self.at = found.end()
        return found

    def skip(self) -> int:
        self.take(r"\s*")
        return self.at

    def expect(self, pattern: str, what: str) -> re.Match[str]:
        self.skip()
        if not (found := self.take(pattern)):
            raise self.unexpected(what)
        return found

    def unexpected(self, what: str) -> MatrixError:
        start = self.at
        if not (found := self.take(r"\.\.\.|\\?\w+|\S")):
            return self.fault(f"expected {what}, found nothing", len(self.text[:start].rstrip()))
        if "left out" in (why := why_not_a_number(found[0])):
            return self.fault(why, start)
        return self.fault(f"expected {what}, found `{found[0][:40]}`", start)

    def fault(self, message: str, start: int, *notes: str) -> MatrixError:
        return MatrixError(message, (Span(self.source, start, self.at), ""), notes=notes)

    @contextmanager
    def inside(self, *, spaced: bool) -> Iterator[None]:
        if self.depth >= _NESTING:
            place = Span(self.source, self.at, self.at + 1)
            raise LimitError(f"a formula nests deeper than the limit of {_NESTING}", (place, ""))
        outer, self.spaced, self.depth = self.spaced, spaced, self.depth + 1
        yield
        self.spaced, self.depth = outer, self.depth - 1

    def infix(self, pattern: str) -> str | None:
        before = self.at
        if self.spaced:
            self.take(r"[^\S\n]*+(?![-+]\S)")
        else:
            self.skip()
        if found := self.take(pattern):
            return found[0]
        self.at = before
        return None

    def compute(self, start: int, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return function(*arguments)
        except Error as error:
            raise error.at(Span(self.source, start, self.at)) from None

    def sum(self) -> Any:
        start, terms = self.skip(), [self.product()]
        while sign := self.infix("[-+]"):
            term = self.product()
            terms.append(term if sign == "+" else self.compute(start, neg, term))
        if len(terms) == 1:
            return terms[0]
        return self.compute(start, lambda *summands: total([*summands]), *terms)

    def product(self) -> Any:
        start, value, operator = self.skip(), self.factor(), "*"
        while operator := self.infix(r"\.?[*/]/?|[×·⋅]") or self.juxtaposed(operator):
            if "/" in operator and self.sees(rf" *{UNSIGNED}(?:im|[ijIJ])\b"):
                message = "this is ambiguous: i may be above the bar or below it"
                raise self.fault(message, start, "write 1/2*i or 1/(2i)")
            value = self.compute(start, truediv if "/" in operator else mul, value, self.factor())
        return value

    def juxtaposed(self, previous: str) -> str:
        """`*` if what follows is a factor with no sign of multiplication."""
        return ""

    def factor(self) -> Any:
        start = self.skip()
        with self.inside(spaced=self.spaced):
            if sign := self.take("[-+]"):
                return self.factor() if sign[0] == "+" else self.compute(start, neg, self.factor())
            value = self.atom()
            if self.infix(r"\.?(?:\^|\*\*)"):
                return self.compute(start, power, value, self.exponent())
            if self.take(r"(?<=[0-9])(?=[√π])") or (
                not self.spaced and self.take(r"(?<=\)) (?=[ijIJ]\b)")
            ):
                return self.compute(start, mul, value, self.factor())
            if self.take(r"(?<=\))(?:im|[ijIJ])\b"):
                return self.compute(start, mul, value, IMAGINARY)
            return value

    def exponent(self) -> Any:
        return self.factor()

    def atom(self) -> Any:
        start = self.skip()
        if found := self.take(_NUMBER):
            return self.compute(start, _number, found)
        if self.take("√"):
            with self.inside(spaced=self.spaced):
                return self.compute(start, UNARY["sqrt"], self.atom())
        if self.take(r"\("):
            return self.enclosed(r"\)", "`)`")
        if not (found := self.take(rf"((?:{NAME}\.)*)({NAME})")):
            raise self.unexpected("a number")
        if opener := self.take(r"[(\[]" if self.spaced else r" *\(|\["):
            return self.call(found[0], "]" if opener[0] == "[" else ")", start)
        if re.fullmatch(_LIBRARY, found[1]) and found[2] in (
            "pi",
            "e",
            "E",
            "I",
            "True_",
            "False_",
        ):
            return WOLFRAM["E" if found[2] == "e" else found[2].rstrip("_")]
        return self.name(found[0], start)

    def enclosed(self, closer: str, what: str) -> Any:
        outer, self.spaced = self.spaced, False
        value = self.sum()
        self.expect(closer, what)
        self.spaced = outer
        return value

    def name(self, name: str, start: int) -> Any:
        if name in self.constants:
            return self.constants[name]
        name = unicodedata.normalize("NFC", name)
        if re.fullmatch(NOT_FINITE, name) or name in KEYWORDS or not is_name(name):
            raise self.fault(why_not_a_number(name), start)
        self.parameters.setdefault(name, Span(self.source, start, self.at))
        return parameter(name)

    def call(self, name: str, closer: str, start: int) -> Any:
        arguments: list[Any] = []
        with self.inside(spaced=False):
            while not arguments or self.expect(f"[,\\{closer}]", f"`,` or `{closer}`")[0] == ",":
                arguments.append(self.sum())
        return self.applied(name, arguments, start)

    def applied(self, name: str, arguments: list[Any], start: int) -> Any:
        key = re.sub(f"^{_LIBRARY}", "", name).lower()
        if len(arguments) == 2 and key in _BINARY:
            return self.compute(start, _BINARY[key], *arguments)
        if len(arguments) == 1 and key in UNARY:
            return self.compute(start, UNARY[key], *arguments)
        if len(arguments) == 1 and re.fullmatch(f"{TYPE}|fraction|rational|decimal|mpf", key):
            return self.compute(start, of_type(key), *arguments)
        if len(arguments) == 1 and key in ROUNDED and not parameters(arguments[0]):
            if self.floats:
                return self.compute(start, lambda x: _rounded(key, x), *arguments)
            raise self.fault(
                f"{name} has no exact value", start, "round it with --float (floats=True)"
            )
        known = f"the functions are {', '.join([*FUNCTIONS, *DERIVED])}"
        raise self.fault(f"this call of {name[:40]} is not understood", start, known)


def of_type(name: str) -> Callable[[Scalar], Scalar]:
    """A cast that must change nothing, since programs differ in how they round and wrap."""
    whole = re.search(r"(?i)(u?)int(?:eger)?([0-9]{0,3})|long|(bool|logical)", name)

    def cast(value: Scalar) -> Scalar:
        if whole and "{" not in name:
            bits, signed = 1 if whole[3] else int(whole[2] or 999), not (whole[1] or whole[3])
            low = -(2**bits // 2) * signed
            if not (is_whole(value) and low <= value < low + 2**bits):
                raise MatrixError(f"an entry is not a value of the type {name[:40]}")
        return value

    return cast


def is_whole(value: object) -> bool:
    return isinstance(value, Rational) and value.value.q == 1


def _number(found: re.Match[str]) -> Scalar:
    if found["hex"]:
        return ONE * int(found["hex"], 16)
    value = numeral(found["digits"], floats=bool(found["float"]))
    value = value * decimal(f"1e{found['shift']}") if found["shift"] else value
    return value * IMAGINARY if found["imaginary"] else value


def _rounded(name: str, value: Scalar) -> Scalar:
    try:
        return Float(ROUNDED[name](complex(value)))
    except (ValueError, OverflowError):
        raise MatrixError(f"{name} has no finite value here") from None
