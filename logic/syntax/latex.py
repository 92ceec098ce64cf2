"""Terms, propositions and scalars as LaTeX mathematics, for pdflatex and for MathJax alike."""

from __future__ import annotations

from logic.kernel import terms
from logic.kernel.props import AND, BANG, FORALL, IMPLIES, OR, SUP, TENSOR, Prop
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar
from logic.syntax.abridging import abridge_prop, abridge_term
from logic.syntax.latex_names import for_pdflatex, name_latex
from logic.syntax.latex_scalars import write_operand, write_scalar
from logic.syntax.notation import Notation
from logic.syntax.printer import Printer

# A notebook typesets about this many characters of a term or proposition.
NOTEBOOK_WIDTH = 1_500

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
        TENSOR: r"\otimes",
        "<>": r"\langle\rangle ",
        BANG: "{!}",
        FORALL: r"\forall ",
    },
    name=name_latex,
    scalar=write_scalar,
    operand=write_operand,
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
    type_abstraction=r"\Lambda ",
    braces=(r"\{", r"\}"),
    let=(r"\mathsf{let}\;", " = ", r"\;\mathsf{in}\;"),
)


def scalar_latex(scalar: Scalar) -> str:
    """A scalar as LaTeX mathematics, without the dollar signs."""
    return for_pdflatex(LATEX.scalar(scalar))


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
