"""Checking piece by piece, and again after edits, gives what one session gives from scratch."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from linlam.editor import findings
from linlam.editor.buffers import Buffers
from linlam.editor.documents import Document
from linlam.editor.outcomes import PieceSession
from linlam.editor.positions import Text
from linlam.statements.session import Session
from logic.errors import Source

ROOT = Path(__file__).parents[3]
URI = "untitled:a.lin"


def told(report, offset):
    def fault(error):
        message = error.message.replace("end of the input", "end of the statement")
        return message, [(offset(span), text) for span, text in error.labels], error.notes

    faults = [fault(error) for error in (*report.warnings, report.error) if error]
    return report.statement, offset(report.span), report.result.text, faults


def from_scratch(reports, name):
    return [told(r, lambda s: s.start if s.source.name == name else s.text) for r in reports]


def incrementally(document, text):
    document.edit(Text(text, document.text.name))
    document.check()
    found, pieces = [], document.pieces
    for step in list(document.steps):
        if step.computes:
            document.compute(step)
        outcome = document.computed(step) if step.computes else step.outcome
        found += [
            told(r, lambda s: pieces[s.source] + s.start if s.source in pieces else s.text)
            for r in outcome.reports
        ]
    return found


def opened(uri=URI):
    return Document(Text("", uri), Buffers())


FILES = sorted([*ROOT.glob("examples/**/*.lin"), *ROOT.glob("tests/logic/diagnostics/**/*.lin")])


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
@pytest.mark.campaign(every=13)
def test_a_file_in_pieces(path):
    expected = from_scratch(Session().run_file(path), str(path))
    assert incrementally(opened(path.as_uri()), path.read_text(encoding="utf-8")) == expected


NAMES = st.sampled_from(["one", "two", "X"])
BODIES = [
    *("\\x. x", "\\x. 2 * x", "\\x. s * x", "\\x. {a} ({b} x)", "{a}", "{a} + {b}", "\\x. {a} x x"),
    *("\\x. ?h", "\\x. {a} ?h", "\\x. ({a}", "\\x. <x, x>", "onee", "fam(1)", "{a}^2", "{a}†"),
    *("\\x. measure(x, l. [l, 0.*], r. [0.*, r])", "\\x. absurd(x)", "\\x y. {a} x", "Z"),
    *("\\q. [sup1(q, y. {a} y), sup2(q, z. z)]", "circuit({a}, {b})"),
]
FORMS = [
    *("def {n} = {t}", "def {n} : T -> T = {t}", "def {n} : Q 1 -> Q 1 =\n  {t}", "check {t}"),
    *("eval {n} [1.*, 2.*]", "eval {n} [1.*, 2.*]", "assert {n} |0> == {a} |0>", "reject {t}"),
    *("def fam(0) = {t}", "def fam(k) = \\x. {n} (fam(k - 1) x)", "def {n} = {t} eval {n} |1>"),
    *("type T = Q 1", "type T = Bot", "type T =", "scalar s = 3", "scalar s = 3.0", "real s"),
    *("import gates", "# def {n}", "def", ")", "logic SupS", "logic Nonsense", "eval s.*"),
]


@st.composite
def statements(draw):
    names = {key: draw(NAMES) for key in "nab"}
    body = draw(st.sampled_from(BODIES)).format(**names)
    return draw(st.sampled_from(FORMS[:3] * 4 + FORMS)).format(t=body, **names)


START = ["import gates", "type T = Q 1", "def one = X", "def two = \\x. one x", "eval two |0>"]
EDITS = st.tuples(st.integers(0, 9), st.integers(0, 1), st.lists(statements(), max_size=2))


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.lists(statements(), max_size=4), st.lists(EDITS, min_size=1, max_size=6))
def test_edits(more, edits):
    document, lines = opened(), [*START, *more]
    for at, removed, added in [(0, 0, []), *edits]:
        lines[at : at + removed] = added
        text = "\n".join(lines)
        expected = from_scratch(Session().run(Source(text, URI)), URI)
        assert incrementally(document, text) == expected, text


@pytest.fixture
def runs(monkeypatch):
    texts, run = [], PieceSession.outcome

    def noting(session, piece, *rest):
        texts.append(piece.text.split()[1])
        return run(session, piece, *rest)

    monkeypatch.setattr(PieceSession, "outcome", noting)
    return texts


def test_an_edit_stops_at_an_unchanged_proposition_unless_a_value_is_needed(runs):
    text = "def a = \\x. 2 * x\ndef b = \\x. a x\ndef c = \\x. b x\neval b 1.*\neval 7.*"
    document = opened()
    incrementally(document, text)
    runs.clear()
    document.edit(Text(text.replace("2", "3"), URI))
    document.check()
    assert runs == ["a"]
    assert incrementally(document, text.replace("2", "3"))[3][2] == "3.*"
    assert runs == ["a", "b", "b"]  # the definition, and then the eval


def test_typing_in_an_unfinished_definition_leaves_the_rest_alone(runs):
    text = "def a : A -> A = ?x\ndef b = a\ndef c : A -> A = b"
    document = opened()
    incrementally(document, text)
    runs.clear()
    incrementally(document, text.replace("?x", "\\y. ?x"))
    assert runs == ["a"]


def test_consequences_are_counted_past_a_limit():
    document = opened()
    incrementally(document, "def a = )\n" + "check a\n" * (findings.CONSEQUENCES + 7))
    found = findings.checked(document)
    assert len(found) == 1 + findings.CONSEQUENCES
    assert found[-1]["message"].endswith("and likewise 7 more below")
