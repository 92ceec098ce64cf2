"""The lexer, and text made to suit a terminal."""

import io
import re
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Keyword, Name, Number, Operator, String, Text

import logic
from linlam.cli import main
from linlam.highlight import LinLexer
from linlam.terminal import Screen
from logic.strategies import proofs


def test_pygments_finds_the_lexer():
    found = [get_lexer_by_name("lin"), get_lexer_by_name("linlam"), get_lexer_for_filename("a.lin")]
    assert {type(lexer) for lexer in found} == {LinLexer}


@pytest.mark.parametrize(
    ("text", "piece", "token"),
    [
        ("def f = x", "f", Name.Function),
        ("default", "default", Name),
        ("fst'", "fst'", Name),
        ("δ∧1(p, x. x)", "δ∧1", Name.Builtin),
        ("h |+->", "|+->", String.Symbol),
        ("x : A |- x", "|-", Operator),
        ("1e-3f.*", "1e-3f", Number),
        ("Q 12", "Q 12", Keyword.Type),
        ("?goal", "?goal", Name.Decorator),
        ('import "a#b" # c', "# c", Comment.Single),
        ("nu x y. x", "nu", Keyword),
        ("nu * x", "nu", Name),
        ("<f(k) for k in 0..n>", "for", Keyword),
        ("<f(k) for k in 0..n>", "..", Operator),
        ("<f(k) for k in n..0 by -1>", "by", Keyword),
        ("for * x", "for", Name),
        ("Q (2*n)", "Q", Keyword.Type),
        ("f ∘ g†", "∘", Operator),
        ("f^dagger", "^dagger", Operator),
    ],
)
def test_tokens(text, piece, token):
    assert (token, piece) in LinLexer().get_tokens(text)


def test_every_example_is_understood(root):
    for path in [*(root / "examples").rglob("*.lin"), *(root / "tests" / "cases").glob("*.lin")]:
        tokens = LinLexer().get_tokens(path.read_text(encoding="utf-8"))
        assert [piece for token, piece in tokens if token is Text] == [], path


class Stream(io.TextIOWrapper):
    def __init__(self, encoding="utf-8", terminal=True):
        super().__init__(io.BytesIO(), encoding=encoding, write_through=True)
        self.isatty = lambda: terminal


@pytest.fixture
def written(monkeypatch):
    """What a command writes to a stream that is both its output and its diagnostics."""
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")

    def run(stream, *arguments):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            patch.setattr(sys, "stderr", stream)
            main(arguments)
        return stream.buffer.getvalue()

    return run


def uncoloured(text):
    return re.sub(r"\x1b\[[0-9;]*m", "", text)


COMMANDS = [
    ("eval", "--unicode", "1/sqrt(2) * <1.*, (2*pi).*>"),
    ("eval", "λx. δ⊤(x, x)"),
    ("eval", "--unicode", "measure(|+>, x. [x, x], y. [y, -y])"),
    ("tree", "--unicode", r"\q. sup1(q, x. x) : Q 1 -> Top"),
    ("tree", "--unicode", "matrix(1, 2; 3, 4)"),
    ("trace", "--unicode", "fst(<sqrt(2).*, 1.*>, x. 2 * x)"),
]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[-1])
def test_colour_only_on_a_terminal_that_wants_it(written, monkeypatch, command):
    coloured = written(Stream(), *command).decode()
    assert coloured != uncoloured(coloured)
    assert b"\x1b" not in written(Stream(terminal=False), *command)
    for variable, value in [("NO_COLOR", "1"), ("TERM", "dumb")]:
        with monkeypatch.context() as patch:
            patch.setenv(variable, value)
            assert written(Stream(), *command).decode() == uncoloured(coloured)


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[-1])
@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437"])
def test_without_unicode_every_symbol_is_spelled(written, command, encoding):
    text = written(Stream(encoding, terminal=False), *command).decode("ascii")
    assert text and not re.search(r"\\[uU][0-9a-f]{4}|\\x[0-9a-f]{2}", text)


def test_underlines_fit_the_spelled_source(written):
    lines = written(Stream("ascii", terminal=False), "eval", "λx. δ⊤(x, x)").decode().splitlines()
    assert lines[3] == r" 1 | \x. scale(x, x)"
    assert lines[5].index("^") == lines[3].rindex("x")


@settings(max_examples=60)
@given(proofs(measure=True, scalars="symbolic", abbreviations=True))
def test_the_spelling_means_the_same(term):
    assert logic.parse(Screen(Stream("ascii")).legible(logic.show(term, unicode=True))) == term


@given(st.text(st.sampled_from(list('def λx.1*|0>"#\n\r\tδ⊙?量'))))
def test_highlighting_changes_no_text(text):
    screen = Screen()
    screen.colour = True
    assert uncoloured(screen.code(text)) == text


def test_a_long_trace_wraps_between_words(written, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    term = "<" + ", ".join(["100000.*"] * 20) + ", 2 * 3.*>"
    *rows, carets, _ = written(Stream(), "trace", term).decode().splitlines()
    assert len(rows) > 1 and max(map(len, rows)) < 100
    assert all(row.endswith((",", ">", "+")) for row in rows)
    assert carets.index("^") == rows[-1].index("2 * 3")


def test_a_document_is_utf8_on_any_terminal(written):
    assert "⊢".encode() in written(Stream("ascii"), "tree", "--format", "html", "1.*")
