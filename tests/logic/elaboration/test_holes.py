from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from logic.kernel.terms import Binder, Free, Hole, Scale, Star, Var
from logic.strategies import judgements
from tests.logic.naive import model, oracle


def holes(linlam, term, *options):
    run = linlam("eval", "--json", *options, term)
    assert run.status == 1
    return {
        hole["name"]: (
            hole["goal"],
            *([h["name"] for h in hole[k]] for k in ("must_use", "may_use")),
        )
        for hole in run.json["errors"][0]["holes"]
    }


def test_the_whole_message(linlam):
    run = linlam("check", "-", stdin=r"def swap : A & B -> B & A = \p. <?left, fst(p, x. ?right)>")
    assert run.status == 1
    assert run.err.splitlines()[:6] == [
        "error: the proof is unfinished: it has 2 holes",
        "  --> <stdin>:1:34",
        "   |",
        r" 1 | def swap : A & B -> B & A = \p. <?left, fst(p, x. ?right)>",
        "   |                                  ^^^^^ ?left must prove B; must use p : A & B",
        "   |                                                   ------ ?right must prove A; "
        "must use x : A",
    ]


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("f : A -> B, x : A |- f ?h : B", {"?h": ("A", ["x"], [])}),
        ("x : Top |- scale(x, ?h) : B", {"?h": ("B", [], [])}),
        ("x : A, b : Bot |- scale(absurd(b), ?h) : B", {"?h": ("B", [], ["x"])}),
        ("x : A |- scale(?a, ?b) : B", {"?a": ("Top", [], ["x"]), "?b": ("B", [], ["x"])}),
        ("x : A |- <?a, ?b> : B & C", {"?a": ("B", ["x"], []), "?b": ("C", ["x"], [])}),
        ("x : A |- x + ?", {"?": ("A", ["x"], [])}),
    ],
)
def test_goal_and_hypotheses(linlam, term, expected):
    assert holes(linlam, term) == expected


def test_no_hypothesis_is_required_without_linearity(linlam):
    found = holes(linlam, "f : A -> B, x : A |- f ?h", "--logic", "PLS")
    assert found == {"?h": ("A", [], ["f", "x"])}


@pytest.mark.parametrize(
    ("text", "error"),
    [(r"\x. scale(x, scale(x, ?h))", logic.LinearityError), ("1.* ?h", logic.TypingError)],
)
def test_a_fault_that_no_filling_mends_comes_first(text, error):
    with pytest.raises(error) as caught:
        logic.check(text)
    assert "unfinished" not in caught.value.message


@pytest.mark.parametrize(
    "statements",
    [
        "check ?h : Top",
        "eval fst(<1.*, ?h>, x. x)",
        "assert ?h == ?h",
        "reject ?h : Bot",
        "def f : Bot = ?h\ncheck f",
    ],
)
def test_a_hole_is_never_a_theorem(linlam, statements):
    run = linlam("run", "--json", "-", stdin=statements)
    assert not any(statement["ok"] for statement in run.json["statements"])


def test_a_context_cannot_assume_a_hole():
    with pytest.raises(logic.Error):
        logic.check("?h", context={"?h": "Bot"})


def replaced(term, path, fill, names=()):
    """The term with `fill(names)` at the end of the path, where binders have distinct names."""
    if not path or not term.parts:
        return fill(names)
    k, letter = path[0] % len(term.parts), "X" if term.sort == "type" else "bound"
    own = [f"{letter}{len(names) + number}" for number in range(max(term.binds))]
    inner = replaced(term.parts[k], path[1:], fill, (*names, *own[: term.binds[k]]))
    parts = (*term.parts[:k], inner, *term.parts[k + 1 :])
    return type(term)(parts, term.label, tuple(Binder(x) for n in term.binds for x in own[:n]))


@pytest.mark.parametrize("system", ["LSupS", "ILLSupS"])
@settings(max_examples=50)
@given(st.data(), st.lists(st.integers(0, 5), min_size=2, max_size=6))
def test_the_report_says_exactly_which_fillings_are_linear(system, data, path):
    context, term, prop = data.draw(judgements(system=system, measure=True, max_size=10))
    scope = list(context)
    sketch = replaced(term, path, lambda names: scope.extend(names) or Hole((), "?h"))
    with pytest.raises(logic.Error) as caught:
        logic.check(sketch, prop, context=context, system=system)
    scope = [name for name in scope if name[0] != "X"]
    [hole] = caught.value.holes
    must, may = ({h.name for h in hole.listed(required)} for required in (True, False))

    def is_linear_using(used):
        def fill(names):
            filling = Star()
            for x in used:
                variable = Var((), names[::-1].index(x)) if x in names else Free((), x)
                filling = Scale((variable, filling))
            return filling

        filled = model.model_of(replaced(term, path, fill))
        return oracle.derivable(filled, frozenset(context), {})

    for used in (set(some) for size in range(4) for some in combinations(scope, size)):
        assert is_linear_using(used) == (must <= used <= must | may), used
