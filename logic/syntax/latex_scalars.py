"""Scalars as LaTeX mathematics."""

from __future__ import annotations

from flint import fmpq

from logic.scalars import Scalar
from logic.scalars.formulas import Call, Factor, Formula, Name, Power, Product, formula
from logic.scalars.printing import number_text
from logic.syntax.latex_names import name_latex

_FUNCTIONS = {"sin": r"\sin", "cos": r"\cos", "re": r"\mathrm{Re}", "im": r"\mathrm{Im}"}


def write_scalar(scalar: Scalar) -> str:
    return _sum(formula(scalar))


def write_operand(scalar: Scalar) -> str:
    whole = formula(scalar)
    text = _sum(whole)
    [first, *others] = whole.terms
    above, below = _sides(first)
    if others or (len(above) > 1 and not below):
        return _group(text)
    return text


def _sum(whole: Formula) -> str:
    pieces: list[str] = []
    for term in whole.terms:
        above, below = _sides(term)
        if below:
            # The bar is bracket enough for a sum that stands alone.
            top, bottom = (_ungrouped(side) for side in (above, below))
            text = rf"\frac{{{top}}}{{{bottom}}}"
        else:
            text = _juxtaposed(above)
        negative = term.coefficient < 0
        pieces += [(" - " if negative else " + ") if pieces else "-" * negative, text]
    return "".join(pieces) or "0"


class _Group(str):
    """A bracketed sum."""

    inner: str


def _group(inner: str) -> _Group:
    # The braces keep TeX from adding space around it.
    group = _Group(rf"{{\left({inner}\right)}}")
    group.inner = inner
    return group


def _ungrouped(factors: list[str]) -> str:
    only = factors[0]
    return only.inner if len(factors) == 1 and isinstance(only, _Group) else _juxtaposed(factors)


def _juxtaposed(factors: list[str]) -> str:
    joined = [factors[0]]
    for factor in factors[1:]:
        is_word = any(text.startswith(r"\mathit") for text in (joined[-1], factor))
        joined += [r" \cdot " if factor[0].isdigit() else r"\," if is_word else " ", factor]
    return "".join(joined)


def _sides(term: Product) -> tuple[list[str], list[str]]:
    above, below = ([_factor(factor) for factor in side] for side in (term.above, term.below))
    if isinstance(term.coefficient, float):
        return [_number(repr(abs(term.coefficient)), r"_{\mathrm{f}}"), *above], below
    top, _, bottom = number_text(abs(term.coefficient)).partition("/")
    return [_number(top)] * (top != "1" or not above) + above, [bottom] * bool(bottom) + below


def _number(text: str, suffix: str = "") -> str:
    digits, _, exponent = text.partition("e")
    return digits + suffix + (rf" \times 10^{{{int(exponent)}}}" if exponent else "")


def _factor(factor: Factor) -> str:
    match factor:
        case Name(name):
            return name_latex(name)
        case Call("sqrt", argument):
            return rf"\sqrt{{{_sum(argument)}}}"
        case Call("exp", argument):
            # Upright, since an italic e is a parameter.
            return rf"\mathrm{{e}}^{{{_sum(argument)}}}"
        case Call("conj", argument):
            return rf"\overline{{{_sum(argument)}}}"
        case Call("abs", argument):
            return rf"\left|{_sum(argument)}\right|"
        case Call(function, argument):
            return _FUNCTIONS.get(function, name_latex(function)) + _group(_sum(argument))
        case Power(base, exponent):
            return f"{_base(base)}^{{{_sum(exponent)}}}"
    return _group(_sum(factor))


def _base(whole: Formula) -> str:
    text = _sum(whole)
    match whole.terms:
        case [Product(fmpq() as c, [Name() | Call("abs" | "conj")], [])] if c == 1:
            return f"{{{text}}}"
    return text if text.isdigit() else _group(text)
