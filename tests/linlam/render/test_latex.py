"""What is written as LaTeX compiles with pdflatex."""

import re

import pytest
from hypothesis import given, settings

import logic
from logic.strategies import proofs
from logic.syntax.latex_names import escape

PAPER = r"\documentclass{article}\usepackage{amsmath,bussproofs}\begin{document}%s\end{document}"
TREES = [
    r"\f x. <f x, 1/sqrt(2) * f x>",
    r"\b q. scale(absurd(b), measure(q, x. inl(sup1(x, u. u)), y. inr(sup2(y, u. [u, u]))))",
    r"\s. case(s, x. fst(x, u. u), y. snd(y, u. u + u)) : (Top & A) | (A & Top) -> Top",
    r"my_x_1' : Élan_2, é′ : Ωx, 量 : Top, _ : Bot |- scale(量, absurd(_))",
    "<exp(i*pi/7).*, (a_b^2/(1 + theta_1')).*, 1e-30f.*, conj(z).*, abs(z).*, (2^a)^b.*>",
]
TRACES = [
    "matrix(a, c; b, d) <e.*, f.*>",
    "measure(2 * [a.*, 1.*], x. measure([x, x], u. u, v. v), y. y - y)",
    r"(\x_1'' input. x_1'' input) (\end. end) 1.*",
]


@pytest.fixture
def pdflatex(run_program, tmp_path):
    def compile_document(text, fitting=False):
        run_program("kpsewhich", "bussproofs.sty")
        (tmp_path / "paper.tex").write_text(text, encoding="ascii")
        log = run_program("pdflatex", "-halt-on-error", "-no-shell-escape", "paper.tex")
        assert "Overfull" not in log or not fitting, re.findall("Overfull.*", log)
        return int(re.search(r"Output written on paper.pdf \((\d+) page", log)[1])

    return compile_document


def written(linlam, command, term, *options):
    run = linlam(command, "--format", "latex", *options, term)
    assert run.status == 0, run.err
    return run.out


def test_fragments_go_in_a_paper(linlam, pdflatex):
    fragments = [written(linlam, "tree", term, "--fragment") for term in TREES]
    fragments += [written(linlam, "trace", term, "--fragment") for term in TRACES]
    assert pdflatex(PAPER % "\n".join(fragments)) >= 1


@pytest.mark.parametrize("width", [345, 240])
@pytest.mark.campaign(every=2)
def test_trees_fit_the_page(linlam, pdflatex, width):
    terms = [
        *TREES,
        r"\p. <snd(p, y. y), fst(p, x. x)> : A & B -> B & A",
        r"\b x. let !f = b in let (u, v) = x in (f u, (/\X. \(y : X). y) {A} (f v), <>)",
        "matrix(1, 2, 3; 4, 5, 6)",
        "1.* + (" * 40 + "1.*" + ")" * 40,
        r"\alpha beta gamma delta WWWW MMMM. alpha (beta gamma) (delta WWWW MMMM)",
    ]

    @settings(max_examples=12)
    @given(proofs(system="ILLSupS", measure=True, max_size=12))
    def collect(term):
        terms.append(str(term))

    collect()
    options = "--fragment", "--logic", "ILLSupS", "--text-width", width
    fragments = "\n".join(written(linlam, "tree", term, *options) for term in terms)
    assert r"\mathcal{D}_{1}" in fragments and r"\Gamma_{1} =" in fragments
    page = rf"\hsize={width}pt\linewidth=\hsize "
    assert pdflatex(PAPER % (page + fragments), fitting=True) > 1


@pytest.mark.parametrize(
    ("command", "term"),
    [
        ("tree", TREES[0]),
        ("tree", "zero(Q 12)"),
        ("tree", "1.* + (" * 300 + "1.*" + ")" * 300),
        ("tree", rf"\{'W' * 3000}. {'W' * 3000}"),
        ("trace", TRACES[1]),
        ("trace", "1/3 * " * 120 + "1.*"),
        ("trace", rf"(\{'W' * 3000}. {'W' * 3000}) 1.*"),
    ],
    ids=["tree", "wide", "deep", "long name", "trace", "long", "long name in a trace"],
)
@pytest.mark.campaign(every=2)
def test_a_document_is_one_page(linlam, pdflatex, command, term):
    assert pdflatex(written(linlam, command, term)) == 1


def test_the_other_calculi_are_typeset(linlam, pdflatex):
    terms = {
        "Lineal": r"(\x_1. x_1 x_1) (1/sqrt(2) * (\y. y) + exp(i*pi/3) * {[z]})",
        "Vectorial": r"(\(x : forall A. A -> A). x) (2 * (\y. y))",
        "GlobalState": "!nu x. !nu y. let <a, b> = Cnot(<H(x), y>) in <M(a), M(b)>",
    }
    paper = "".join(
        written(linlam, "trace", term, "--fragment", "--logic", name)
        for name, term in terms.items()
    )
    assert r"1/\sqrt{2}\cdot " in paper and r"\mathtt" not in paper
    assert pdflatex(PAPER % paper) >= 1


def test_any_text_is_escaped(pdflatex):
    assert pdflatex(PAPER % ("$" + escape(r"\input{x} $ % & # _ ^ ~ }") + "$")) == 1


def test_random_theorems_typeset(pdflatex):
    shown = []

    @settings(max_examples=60)
    @given(proofs(measure=True, scalars="symbolic", abbreviations=True))
    def collect(term):
        shown.append(logic.check(term)._repr_latex_())

    collect()
    assert pdflatex(PAPER % "\n\n".join(shown)) >= 1


def test_notation():
    theorem = logic.check(r"\x. sup1(x, y1. 1/sqrt(2) * y1)", "Q 1 -> Top")
    assert theorem._repr_latex_() == (
        r"$\displaystyle \vdash \lambda x.\,\delta_{\odot}^{1}(x, y_{1}.\,"
        r"\frac{1}{\sqrt{2}} \bullet y_{1}) : \mathcal{Q}_{1} \Rightarrow \top$"
    )
    assert theorem.prop._repr_latex_() == r"$\displaystyle \mathcal{Q}_{1} \Rightarrow \top$"


def test_a_long_term_is_abridged_for_a_notebook():
    latex = logic.parse("zero(Q 30)")._repr_latex_()
    assert r"\ldots" in latex and len(latex) < 20_000
