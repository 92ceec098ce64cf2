"""The REPL's answers, through a pipe."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from linlam.repl.commands import COMMANDS
from linlam.repl.entries import is_complete
from linlam.repl.interpreter import Interpreter
from linlam.repl.symbols import SYMBOLS
from linlam.statements.session import Session
from linlam.terminal import Screen
from logic.errors import Source
from logic.syntax.tokens import INVALID, Tokens


@pytest.fixture
def repl(linlam):
    return lambda *lines, options=(): linlam("repl", *options, stdin="\n".join(lines))


def test_every_statement_and_a_bare_term(repl):
    run = repl(
        "logic LS",
        "real t",
        "scalar s = 2",
        "type Bit = Top | Top",
        "def no : Bit = inl(s.*)",
        "check no",
        r"reject \x. 1.*",
        "eval conj(t).*",
        "assert no == inl(2.*)",
        "s * 3.*",
        ":names",
    )
    assert (run.status, run.err) == (0, "")
    assert run.out.splitlines() == [
        "no : Top | Top",
        "no : Top | Top",
        "rejected: x is never used",
        "t.*",
        "holds",
        "6.* : Top",
        "type Bit = Top | Top",
        "real t",
        "scalar s = 2",
        "no : Top | Top",
    ]


@pytest.mark.parametrize(
    ("term", "caption"),
    [
        ("matrix(0, i; i, 0)", "2×2, unitary"),
        ("matrix(1, 1; 1, -1)", "2×2, not unitary"),
        ("matrix(3/5; 4/5)", "2×1, not unitary, but an isometry"),
        (r"\p. <snd(p, y. y), fst(p, x. x)>", "2×2, unitary, as Vec 2 -> Vec 2"),
        (r"def same : Q 5 -> Q 5 = \x. x", "a 32×32 matrix; :matrix shows it"),
    ],
)
def test_a_vector_map_shows_whether_it_is_unitary(repl, term, caption):
    assert repl(term).out.splitlines()[-1].strip() == caption


def test_the_matrix_is_that_of_the_map(repl):
    run = repl("def m = matrix(1, 2; 3, 4)", r":matrix \v. m (m v)")
    assert run.out.splitlines()[-3:-1] == ["  [  7  10 ]", "  [ 15  22 ]"]


@pytest.mark.parametrize(
    "lines",
    [[r"\x. x"], [r"\q. measure(q, x. x, y. y)"], ["logic PLS", r"\x. scale(x, x)"]],
    ids=["no vectors", "measures", "not linear"],
)
def test_no_matrix_where_there_is_none(repl, lines):
    run = repl(*lines)
    assert (run.status, len(run.out.splitlines())) == (0, 1)


def test_an_open_proof_has_no_matrix(repl):
    assert "only a closed proof has a matrix" in repl(":matrix x : Top |- 2 * x").err


@pytest.mark.parametrize(
    "fault",
    [r"def f = \x. 1.*", "def f = ?h", "def f = )", "logic None", ":load none.lin", ":what", "§"],
)
def test_an_error_loses_no_definition(repl, fault):
    run = repl("def f = 2.*", fault, "f + f")
    assert (run.status, run.out.splitlines()[-1]) == (1, "4.* : Top")
    assert run.err.count("error:") == 1 and "<stdin>:2:" in run.err


def test_a_proof_from_a_wider_logic_is_checked_again(repl):
    run = repl("logic PLS", r"def square = \x. scale(x, x)", "logic LS", "square 2.*", ":names")
    assert "x is used twice" in run.err
    assert run.out.splitlines()[-1] == "square  # not a proof in LS"


def test_each_calculus_keeps_its_definitions(repl):
    run = repl("def f = 1.*", "logic Lineal", r"def f = \x. x x", "f y", "logic LS", "f")
    assert run.out.splitlines()[-2:] == ["y y", "1.* : Top"]


def test_an_entry_may_take_several_lines(repl):
    run = repl("<1.*,", "2.*>", "1.*", "+ 2.*", r"(\x. x)", "  5.*", "|0>", "|1>  # ket")
    values = [line.split(" : ")[0] for line in run.out.splitlines()]
    assert values == ["<1.*, 2.*>", "3.*", "5.*", "[1.*, 0.*]", "[0.*, 1.*]"]


@pytest.mark.parametrize("text", ["", "1.*", "f |0>", ":help", ":load a(.lin", "x # (", ")"])
def test_enter_runs(text):
    assert is_complete(text)


@pytest.mark.parametrize(
    "text", ["def f", "def f : A ->", r"\x.", "<1.*,", "x +", "let x = 1.*", "f (g |0>", "eval"]
)
def test_enter_waits(text):
    assert not is_complete(text)


def test_choosing_redexes_by_hand(repl):
    run = repl(r":step (\x. x + x) (2 * 3.*)", "2", ":back", "1", "2", "9", options=["--json"])
    *steps, refused = run.json["statements"]
    start = r"(\x. x + x) (2 * 3.*)"
    terms = [start, r"(\x. x + x) 6.*", start, "2 * 3.* + 2 * 3.*", "2 * 3.* + 6.*"]
    assert [step["term"] for step in steps] == terms
    assert [redex["rule"] for redex in steps[0]["redexes"]] == ["beta", "prod-star"]
    assert refused["error"]["message"] == "there is no redex 9"


def test_a_measurement_by_hand_shows_its_odds(repl):
    assert "right, probability 16/25" in repl(":step measure([3.*, 4.*], x. x, y. y)").out


def test_a_huge_term_is_not_reduced_by_hand(repl):
    assert "limit of 10,000 nodes" in repl(":step " + " + ".join(["1.*"] * 6_000)).err


def test_loading_again_reads_the_file_again(tmp_path):
    interpreter, path = Interpreter(Session(interactive=True), Screen()), tmp_path / "my (1).lin"
    for value in ("1.*", "2.*"):
        path.write_text(f"logic LS\ndef v = {value}\neval v")
        loaded, answer = interpreter.run(Source(f":load {path}\nv"))
        assert (loaded.result.data["names"], answer.result.data["normal"]) == (["v"], value)


@pytest.mark.parametrize("command", ["tree", "trace"])
@pytest.mark.parametrize("suffix", [".tex", ".html", ".txt"])
def test_saving_writes_what_the_command_line_does(linlam, repl, tmp_path, command, suffix):
    saved, written = tmp_path / f"saved{suffix}", tmp_path / f"written{suffix}"
    refused = ":trace q : Q 1 |- measure(q, x. x, y. y)"
    assert repl(f":{command} 2 * 3.*", refused, f":save {saved}").err.count("error:") == 1
    linlam(command, "2 * 3.*", "-o", written)
    assert saved.read_bytes() == written.read_bytes()


def test_help_lists_each_command_and_quit_leaves(repl):
    run = repl(":h", ":q", "nonsense")
    assert run.status == 0
    assert all(f":{name} " in run.out for name in COMMANDS)


@pytest.mark.parametrize(("slip", "hint"), [("exit", ":quit"), ("x = 1.*", "def x = ...")])
def test_a_slip_gets_a_hint(repl, slip, hint):
    assert hint in repl(slip).err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_input_as_windows_saves_it(linlam, encoding):
    data = "def f = λx. x\r\n:type f 1.⋆\r\n".encode(encoding)
    assert linlam("repl", stdin=data).out.splitlines() == ["f : A -> A", "f 1.* : Top"]


def test_every_named_symbol_is_in_the_language():
    assert INVALID not in Tokens(Source(" ".join(SYMBOLS.values()))).kinds


def test_the_sessions_in_the_manual(repl, root):
    page = (root / "docs" / "workbench.md").read_text(encoding="utf-8")
    lines = "".join(re.findall(r"^```text\n(.*?)^```$", page, re.M | re.S)).splitlines()
    typed = [found[1] for line in lines if (found := re.match(r"(?:\w+>| +\.\.\.) (.*)", line))]
    answers = [line for line in lines if not re.match(r"(\w+>| +\.\.\.) ", line)]
    assert typed and repl(*typed).out.splitlines() == answers


FRAGMENTS = [
    *(f"\n:{name} " for name in COMMANDS if name != "save"),
    *(f"\nlogic {name}\n" for name in ("L", "PLS", "LSupS", "Lineal", "Vectorial", "GlobalState")),
    *("\ndef f = ", "\ntype T = Top", "\nassert ", "\nreject ", "\n", "\n", "\n1\n", "gates"),
    *("1.*", "star", "f", r"\x. x", r"(\x. x) ", "matrix(1, a)", "|0>", "?h", "x : Top |- x"),
    *("measure(|+>, x. x, y. y)", "2 * ", " + ", " == ", " : ", "(", ")", "<", '"', "#", ":"),
]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=12).map("".join))
def test_any_input_is_answered_or_refused_at_a_place(text):
    for report in Interpreter(Session(interactive=True), Screen()).run(Source(text)):
        assert report.error is None or report.error.labels
