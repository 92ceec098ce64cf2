"""Scalars as LaTeX mathematics."""

from __future__ import annotations

from flint import fmpq

from logic.scalars import Scalar
from logic.scalars.formulas import Call, Factor, Formula, Name, Power, Product, formula
from logic.scalars.printing import Writer, as_declared
from logic.syntax.latex_names import name_latex

_FUNCTIONS = {"sin": r"\sin", "cos": r"\cos", "re": r"\mathrm{Re}", "im": r"\mathrm{Im}"}


def write_scalar(scalar: Scalar) -> str:
    return _Latex().sum(formula(scalar))


def write_operand(scalar: Scalar) -> str:
    whole, writer = formula(scalar), _Latex()
    text = writer.sum(whole)
    [first, *others] = whole.terms
    above, below = writer.sides(first)
    if others or (len(above) > 1 and not below):
        return _group(text)
    return text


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


class _Latex(Writer):
    def numeral(self, digits: str, *, is_float: bool) -> str:
        digits, _, exponent = digits.partition("e")
        power = rf" \times 10^{{{int(exponent)}}}" if exponent else ""
        return digits + r"_{\mathrm{f}}" * is_float + power

    def fraction(self, above: list[str], below: list[str]) -> str:
        if not below:
            return _juxtaposed(above)
        # The bar is bracket enough for a sum that stands alone.
        return rf"\frac{{{_ungrouped(above)}}}{{{_ungrouped(below)}}}"

    def factor(self, factor: Factor) -> str:
        match factor:
            case Name(name):
                return name_latex(name)
            case Call("sqrt", argument):
                return rf"\sqrt{{{self.sum(argument)}}}"
            case Call("exp", argument):
                # Upright, since an italic e is a parameter.
                return rf"\mathrm{{e}}^{{{self.sum(argument)}}}"
            case Call("conj", argument):
                return rf"\overline{{{self.sum(argument)}}}"
            case Call("abs", argument):
                return rf"\left|{self.sum(argument)}\right|"
            case Call(function, argument):
                return _FUNCTIONS.get(function, name_latex(function)) + _group(self.sum(argument))
            case Power(base, exponent):
                return f"{self._base(base)}^{{{self.sum(exponent)}}}"
        return _group(self.sum(factor))

    def _base(self, whole: Formula) -> str:
        text = self.sum(whole)
        match whole.terms:
            case [Product(fmpq() as c, [only], [])] if c == 1:
                match as_declared(only):
                    case Name() | Call("abs" | "conj"):
                        return f"{{{text}}}"
        return text if text.isdigit() else _group(text)
