"""Reading definitions ahead gives what running them one by one gives."""

import random

import pytest

from linlam.statements import session as sessions
from linlam.statements.session import Session
from logic.errors import Source
from tests.conftest import rounds

HEAD = """import gates
def one = 1.*
def twice(0) = \\x. x
def twice(n) = \\x. one * twice(n - 1) x
def halves(n) = lift pi
"""
PLAIN = [
    "\\x. -({f} x)",
    "\\x. 2 * {f} x + x",
    "{f} ∘ {f}",
    ": Top -> Top = {f}",
    "\\x. {f} (a{k} * x)",
]
ODD = [
    *("\\x. <x, 1.*>", "\\x. x x", "(\\x. ", "missing", "{next}", "?hole", ": Top = ?hole"),
    *("\\x. one * x", "twice({small})", "halves({small})", "lift pi", "pi", "H ⊗ H", "|0> ⊗ |1>"),
    *("\\x. !x", "\\x. (1/0) * x", "H†", "λx (x) 1.*", "{f} )", "matrix(1, 2; 3, 4)"),
]
OTHER = ["eval {f} 1.*", "def {f} = \\y. y", "real a{k}", "def g{k}(n) = {f}", "def", "def 1 = 2"]


def program(chance):
    lines = [HEAD, "def f0 = \\x. x"]
    for k in range(1, 150):
        names = {"f": f"f{chance.randrange(k)}", "next": f"f{k + 1}", "k": k, "small": k % 3}
        if chance.random() < 0.02:
            lines.append(chance.choice(OTHER).format(**names))
        body = chance.choice(ODD if chance.random() < 0.06 else PLAIN)
        body = body.format(**names | ({"f": "f0"} if chance.random() < 0.7 else {}))
        lines.append(f"def f{k} {'' if body[0] == ':' else '= '}{body}")
    return "\n".join(lines)


def outcome(text):
    session = Session()
    reports = [(r.as_json(), r.span.text, r.result.text) for r in session.run(Source(text))]
    terms = [(name, term is None) for name, term in session.dialect.terms.items()]
    return reports, terms, list(session.written), session._own, session._complex


@pytest.mark.parametrize("seed", range(rounds(40)))
def test_it_agrees_with_one_statement_at_a_time(seed, monkeypatch):
    text, ahead, kept = program(random.Random(seed)), sessions.definitions_ahead, []

    def counting(*arguments):
        kept.extend(reports := ahead(*arguments))
        return reports

    monkeypatch.setattr(sessions, "definitions_ahead", counting)
    monkeypatch.setattr(sessions, "_FEWEST_AHEAD", 10**9)
    expected = outcome(text)
    monkeypatch.setattr(sessions, "_FEWEST_AHEAD", 1)
    assert outcome(text) == expected
    assert len(kept) > 30


def test_a_faulty_definition_among_many_is_rejected_and_its_name_is_not_usable():
    lines = [f"def f{k} = \\x. x" for k in range(500)]
    lines[300], lines[301] = "def f300 = \\x. <x, 1.*>", "def f301 = f300"
    errors = {r.span.line: r.error for r in Session().run(Source("\n".join(lines))) if r.error}
    assert [type(error).__name__ for error in errors.values()] == ["LinearityError", "FaultyName"]
    assert list(errors) == [301, 302]


def test_a_parameter_of_a_definition_that_is_undone_can_still_be_declared_real():
    lines = [f"def f{k} = \\x. x" for k in range(40)]
    lines += ["def bad = 1.* 1.*", "def g = bad + w.*", "real w", "eval w.*"]
    *_, last = Session().run(Source("\n".join(lines)))
    assert last.result.text == "w.*"
