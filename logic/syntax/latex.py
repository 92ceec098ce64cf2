"""Terms, propositions and scalars as LaTeX mathematics, for pdflatex and for MathJax alike."""

from __future__ import annotations

import re
import unicodedata

from flint import fmpq

from logic.kernel import terms
from logic.kernel.props import AND, IMPLIES, OR, SUP, Prop
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar
from logic.scalars.formulas import Call, Factor, Formula, Name, Power, Product, formula
from logic.scalars.printing import number_text
from logic.syntax.abridging import ELLIPSIS, abridge_prop, abridge_term
from logic.syntax.notation import Notation
from logic.syntax.printer import Printer

# A notebook typesets about this many characters of a term or proposition.
NOTEBOOK_WIDTH = 1_500
LONGEST_NAME = 60

_GREEK = {
    **{
        letter: unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        for letter in "αβγδεζηθικλμνξπρστυφχψω"
    },
    **{
        letter: unicodedata.name(letter).split()[-1].title().replace("Lamda", "Lambda")
        for letter in "ΓΔΘΛΞΠΣΥΦΨΩ"
    },
}
_SPELLED_GREEK = frozenset(_GREEK.values())
_ACCENTS = {
    "\u0300": "grave",
    "\u0301": "acute",
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0304": "bar",
    "\u0306": "breve",
    "\u0307": "dot",
    "\u0308": "ddot",
    "\u030c": "check",
}
_ESCAPES = {
    **{character: f"\\{character}" for character in "_#$%&{}"},
    **{letter: f"{{\\{name}}}" for letter, name in _GREEK.items()},
    "\\": r"{\backslash}",
    "^": r"{\hat{\ }}",
    "~": r"{\sim}",
    " ": r"\ ",
    "′": "'",
}
_NAME_PARTS = re.compile(r"(.+?)(?:_?([0-9₀-₉]+))?(['′]*)", re.DOTALL)
_FUNCTIONS = {"sin": r"\sin", "cos": r"\cos", "re": r"\mathrm{Re}", "im": r"\mathrm{Im}"}


def escape(text: str) -> str:
    """Any text, as mathematics that shows it and does nothing else."""
    pieces: list[str] = []
    for character in text:
        base, *marks = list(unicodedata.normalize("NFD", character))
        if marks and base.isascii() and base.isalpha() and all(m in _ACCENTS for m in marks):
            for mark in marks:
                base = f"\\{_ACCENTS[mark]}{{{base}}}"
            pieces.append(base)
        else:
            pieces.append(_ESCAPES.get(character, character))
    return "".join(pieces)


def for_pdflatex(latex: str) -> str:
    """pdflatex stops at a letter that it has no font for, so those show as their code points."""
    return re.sub(r"[^\n -~]", lambda c: rf"{{\scriptstyle\mathtt{{[{ord(c[0]):04X}]}}}}", latex)


def name_latex(name: str) -> str:
    if name == ELLIPSIS:
        return r"{\ldots}"
    if len(name) > LONGEST_NAME:
        return name_latex(name[:LONGEST_NAME]) + name_latex(ELLIPSIS)
    if (found := _NAME_PARTS.fullmatch(name)) is None:
        return ""
    stem, digits, primes = found.groups()
    if stem in _SPELLED_GREEK:
        text = f"{{\\{stem}}}"
    else:
        text = escape(stem) if len(stem) == 1 else rf"\mathit{{{escape(stem)}}}"
    subscript = f"_{{{unicodedata.normalize('NFKC', digits)}}}" if digits else ""
    return text + subscript + "'" * len(primes)


def scalar_latex(scalar: Scalar) -> str:
    """A scalar as LaTeX mathematics, without the dollar signs."""
    return for_pdflatex(LATEX.scalar(scalar))


def _operand(scalar: Scalar) -> str:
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


LATEX = Notation(
    forms={
        terms.Scale: r"\delta_{\top}",
        terms.Absurd: r"\delta_{\bot}",
        terms.Fst: r"\delta_{\wedge}^{1}",
        terms.Snd: r"\delta_{\wedge}^{2}",
        terms.Inl: r"\mathit{inl}",
        terms.Inr: r"\mathit{inr}",
        terms.Case: r"\delta_{\vee}",
        terms.Sup1: r"\delta_{\odot}^{1}",
        terms.Sup2: r"\delta_{\odot}^{2}",
        terms.Measure: r"\delta_{\odot}",
        terms.Prod: r"{\bullet}",
    },
    symbols={
        "⊤": r"\top",
        "⊥": r"\bot",
        IMPLIES: r"\Rightarrow",
        OR: r"\vee",
        AND: r"\wedge",
        SUP: r"\odot",
    },
    name=name_latex,
    scalar=lambda scalar: _sum(formula(scalar)),
    operand=_operand,
    vec=r"\mathrm{{Vec}}\,{}".format,
    qubits=r"\mathcal{{Q}}_{{{}}}".format,
    abstraction=r"\lambda ",
    dot=r".\,",
    space=r"\;",
    times=r" \bullet ",
    star=r"{\star}",
    scaled_star=r".{\star}",
    pair=(r"\langle ", r"\rangle "),
    turnstile=r"\vdash",
)


def notebook_latex(value: object, *, keep_definitions: bool = False) -> str | None:
    """A term, proposition or theorem for a notebook to typeset, abridged if it is long."""
    printer = Printer(LATEX, keep_definitions=keep_definitions)

    def short(term: Term) -> Term:
        return abridge_term(term, NOTEBOOK_WIDTH, keep_definitions=keep_definitions)

    if isinstance(value, Term):
        text = printer.show(short(value))
    elif isinstance(value, Prop):
        text = printer.prop(abridge_prop(value, NOTEBOOK_WIDTH))
    elif isinstance(value, Theorem):
        context = {name: abridge_prop(prop, NOTEBOOK_WIDTH) for name, prop in value.context.items()}
        text = printer.sequent(context, short(value.term), abridge_prop(value.prop, NOTEBOOK_WIDTH))
    else:
        return None
    return rf"$\displaystyle {text}$"
