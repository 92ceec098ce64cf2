"""Hover, actions and definitions. In each text, `‸` stands just before the cursor's character."""

from pathlib import Path

import pytest

from linlam.editor.actions import actions
from linlam.editor.buffers import Buffers
from linlam.editor.documents import Document
from linlam.editor.hover import hover
from linlam.editor.navigation import definition
from linlam.editor.positions import Text
from linlam.statements.session import Session
from logic.diagnostics.wording import Unfinished
from logic.errors import Source

EXAMPLES = Path(__file__).parents[3] / "examples"


def checked(text, uri="untitled:a.lin"):
    document = Document(Text(text, uri), Buffers())
    document.check()
    return document


def ask(question, marked):
    document = checked(marked.replace("‸", ""))
    return question(document, *document.step_at(marked.index("‸")))


@pytest.mark.parametrize(
    ("marked", "shown"),
    [
        ("def f = \\g x. g‸ x", "g : A -> B\nconsumes g : A -> B"),
        ("def f = \\g ‸x. g x", "x : A"),
        ("def f : A & B -> B = \\p. ‸snd(p, y. y)", "snd(p, y. y) : B\nconsumes p : A & B"),
        ("def f : A -> A & A = \\x. <?h, ‸x>", "x : A\nconsumes x : A"),
        ("def f : A -> B -> A = \\x y. ‸x", "x : A\nconsumes x : A"),
        ("def f : A -> B -> A = \\x ‸y. x", "y : B"),
        ("check x : A, y : Top |- scale(y, ‸?h) : A", "?h : A\nmust use x : A"),
        (
            "check x : Bot |- ‸absurd(x) : A",
            "absurd(x) : A\nconsumes x : Bot\nand can take up any others",
        ),
        ("def id = \\x. x\neval ‸id 1.*", "id : Top -> Top\nconsumes no hypothesis"),
        ("def ‸id = \\x. x", "id : A -> A"),
        ("def id = \\x. x\neval <1.*, 2.*> + ‸id 1.* 1.*", "id : A -> A"),
        ("check (\\x. ‸x : Top -> Top) 1.*", "x : Top\nconsumes x : Top"),
        ("check let y = 1.* in ‸y", "y : Top\nconsumes y : Top"),
        ("assert 1.* == (\\x. ‸x) 1.*", "x : Top\nconsumes x : Top"),
        ("check 1.* check ‸<1.*, 2.*>", "<1.*, 2.*> : Vec 2\nconsumes no hypothesis"),
        ("logic PL\ncheck x : A |- ‸x", "x : A\nuses x : A"),
        (
            "logic ILL\ncheck b : !A |- let !x = b in ‸(x, x)",
            "(x, x) : A * A\nuses x : A (reusable)",
        ),
        ("logic ILL\ncheck /\\X. \\(x : X). ‸x", "x : X\nconsumes x : X"),
        ("type T = Top\ncheck \\x:‸T. x", "type T = Top"),
        ("def f(n) = n.*\ndef g(n) = ‸f(n)", "f(n)"),
        ("import gates\ndef g = \\q. H q\ncheck on(‸g, 0)", "g : A @ A -> A @ A"),
        ("import gates\ncheck x : Q 1 |- |0> ⊗ ‸x", "x : Q 1\nconsumes x : Q 1"),
    ],
)
def test_hover(marked, shown):
    assert ask(hover, marked)["text"].startswith(shown)


@pytest.mark.parametrize("marked", ["# ‸x", "‸", "def x = 1.*\ncheck \\x. ‸x 1.* + x", "def ‸("])
def test_no_hover(marked):
    assert ask(hover, marked) is None


@pytest.mark.parametrize("name", ["tour.lin", "linear-logic.lin", "quantum/bell.lin"])
@pytest.mark.campaign(every=3)
def test_every_token_of_an_example_can_be_asked_about(name):
    document = checked((EXAMPLES / name).read_text(encoding="utf-8"), (EXAMPLES / name).as_uri())
    for step in document.steps:
        tokens = step.piece.tokens
        for at in range(len(tokens.kinds) - 3):
            found = hover(document, step, tokens.starts[at])
            definition(document, step, tokens.starts[at])
            assert found or tokens.kinds[at] != "\\" or tokens.kinds[0] in ("reject", "assert")


@pytest.mark.parametrize(
    ("marked", "texts"),
    [
        ("def f : A -> A = ‸?", ["\\x. x", "\\x. ?"]),
        ("check f : (A -> B) -> C |- f ‸?h : C", ["(\\x. ?h)"]),
        ("check ‸?h + ?k : A -> B", ["(\\x. ?h)"]),
        ("check x : A |- ‸?h : A & B", ["<?h, ?h1>"]),
        ("check x : A |- ?h‸ : B | A", ["inr(x)", "inl(?h)", "inr(?h)"]),
        ("check p : A & B |- ‸? : C", ["fst(p, x. ?)", "snd(p, x. ?)"]),
        ("check p : A | B |- ‸? : C", ["case(p, x. ?, y. ?)"]),
        ("check p : A @ B |- ‸? : C", ["sup1(p, x. ?)", "sup2(p, x. ?)", "measure(p, x. ?, y. ?)"]),
        ("check p : A -> B |- ‸? : C", ["let x = p ? in ?"]),
        ("check t : Top, a : A |- ‸? : Top", ["scale(t, ?)"]),  # 1.* would drop them
        ("check b : Bot |- ‸? : C", ["absurd(b)", "absurd(b)"]),
        ("logic L\ncheck ‸? : Top", ["star", "star"]),
        ("logic ILL\ncheck p : A * B |- ‸? : C * C", ["(?, ?)", "let (x, y) = p in ?"]),
        ("logic ILL\ncheck p : !A |- ‸? : !B", ["let !x = p in ?"]),
        ("logic ILL\ncheck ‸? : !B", ["!?"]),
        ("logic ILL\ncheck ‸? : forall X. X", ["/\\Y. ?"]),
        (
            "logic ILL\ncheck p : (forall X. X & B) |- ‸? : C",
            ["fst(p {C}, x. x)", "let x = p {_} in ?"],
        ),
        ("check \\x. ‸x", []),
    ],
)
def test_actions(marked, texts):
    text = Text(marked.replace("‸", ""), "")
    edits = [edit for a in ask(actions, marked) for [edit] in a["edit"]["changes"].values()]
    assert [edit["newText"] for edit in edits] == texts
    for edit in edits:
        start, end = map(text.offset, edit["range"].values())
        edited = text.text[:start] + edit["newText"] + text.text[end:]
        for report in Session().run(Source(edited)):
            assert report.error is None or isinstance(report.error, Unfinished)


@pytest.mark.parametrize(
    "marked",
    [
        "def a = 1.*\ndef •a = 2.*\ndef a = ‸a\ndef a = 3.*",
        "def x = 1.*\ncheck \\x. \\•x. ‸x",
        "check •x : A |- ‸x",
        "def A = 1.*\ntype •A = Top\ncheck A : ‸A",
        "def •A = 1.*\ntype A = Top\ncheck ‸A : A",
        "real s, •t\neval ‸t.*",
        "def •a = )\ncheck (‸a",
        "def •f(n) = ‸f(n - 1)",
        "logic Lineal\ndef •id = \\x. x\neval ‸id y",
    ],
)
def test_definition(marked):
    found = ask(definition, marked.replace("•", ""))
    plain = marked.replace("‸", "")
    assert found["range"]["start"] == Text(plain, "").position(plain.index("•"))
