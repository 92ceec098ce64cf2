"""Text that checks but misleads gets a warning, and every error points at the user's text."""

import difflib

import pytest

import logic
from logic import lineal

PARAMETER, UNDEFINED = "is read as a scalar parameter", "rejected only because"
NEW_NAME, HALVES = "is read as a new name", "each half"
GATES = "import gates\n"
QASM = 'OPENQASM 2.0;\ninclude "qelib1.inc"; // no creg here\nqreg q[1];\ncreg c[1];\nh q;'


@pytest.mark.parametrize(
    ("text", "message", "marked"),
    [
        (GATES + "assert H * H !~ I", PARAMETER, "H * H"),
        (GATES + "eval (H + X)/2 * |0>", PARAMETER, "X)"),
        (GATES + "eval exp(I*pi).*", PARAMETER, "I*"),
        (GATES + "scalar s = H^2", PARAMETER, "H^"),
        ("def f = \\x. x\ndef g = 2 * f * f", PARAMETER, "f * f"),
        ("logic Lineal\n" + GATES + "eval not * true", PARAMETER, "not"),
        ("reject swpa <1.*, 2.*>", UNDEFINED, "swpa"),
        ("reject \\x. y", UNDEFINED, "y"),
        (GATES + "reject rx |0>", UNDEFINED, "rx"),
        ("logic Vectorial\nreject tru", UNDEFINED, "tru"),
        ("logic GlobalState\nreject nu q. h(q)", UNDEFINED, "h("),
        ("reject 1.* : Tpo", NEW_NAME, "Tpo"),
        ("type Plane = Vec 2\nreject <1.*, 2.*> : Plan", NEW_NAME, "Plan"),
        ("scalar half = 1/2\nassert hlaf.* != 0.5.*", NEW_NAME, "hlaf"),
        ("logic Lineal\n" + GATES + "assert not ture != false", NEW_NAME, "ture"),
        (GATES + "eval lift pi |++>", HALVES, "lift"),
        (GATES + "def m = circuit(H, reset)\ncheck circuit(H, lift m)", HALVES, "lift"),
        (GATES + "check let f = pi in lift f", HALVES, "let"),
        (GATES + "def far = \\f. lift (lift f)\ncheck far bit", HALVES, "far"),
        (GATES + "check \\q. [sup1(q, y. y), sup2(q, z. pi z)]", HALVES, "[sup1"),
        ("check λx (x) + x", "reaches past its brackets", "λx"),
        (QASM + "\nreset q;", "nothing is measured", "creg"),
    ],
)
def test_a_warning(linlam, text, message, marked):
    status, _, err = linlam("run", "-", stdin=text)
    assert status == 0 and err.startswith("warning: ") and message in err
    result = linlam("run", "-", "--json", stdin=text)
    assert (result.status, result.err, result.json["ok"]) == (0, "", True)
    warning = result.json["warnings"][-1]
    assert message in warning["message"]
    assert text.split("\n")[warning["line"] - 1][warning["column"] - 1 :].startswith(marked)
    if "statements" in result.json:
        assert result.json["statements"][-1]["warnings"][-1] == warning


@pytest.mark.parametrize(
    "text",
    [
        GATES + "eval pi * (H |0>)",
        GATES + "scalar H = H\neval H * |0>",
        GATES + "real T\neval rx(T) |0>",
        "def f = \\x. x\neval f <e.*, f.*>",
        "reject \\x. <x, 1.*>",
        "real theta1\nassert theta2.* != 1.*",
        "def states = 1.*\nreject \\state. 1.*",
        GATES + "check circuit(on(pi, 1), lift X, pi_of(2), pi_n(3), observe(1), under reset)",
        GATES + "check circuit(bit_of(2), select(pi, reset), beneath(1, readout(2, 2)))",
        GATES + "check \\q. lift X (pi q)",
        GATES + "eval |+> ⊗ pi |+>",
        QASM + "measure q -> c;",
    ],
)
def test_no_warning(linlam, text):
    result = linlam("run", "-", "--json", stdin=text)
    assert result.status == 0 and "warning" not in result.out


def test_no_example_has_a_warning(linlam, root):
    sheet = root / "examples" / "sheet" / "sheet.lin"  # its exercises are unfinished
    result = linlam("check", *sorted(set((root / "examples").rglob("*.lin")) - {sheet}))
    assert (result.status, result.err) == (0, "")
    assert "warning" not in linlam("check", sheet).err


@pytest.mark.parametrize("command", ["eval", "tree", "trace", "repl"])
def test_each_command_warns_once(linlam, command):
    term = "lift pi |00>"
    arguments = ["gates"] if command == "repl" else ["--import", "gates", term]
    status, _, err = linlam(command, *arguments, stdin=term)
    assert (status, err.count("warning:")) == (0, 1)


def test_an_imported_definition_warns_once_where_it_stands(linlam, tmp_path):
    (tmp_path / "lib.lin").write_text(GATES + "def m = lift pi")
    (tmp_path / "main.lin").write_text('import "lib.lin"\neval m |00>\neval m |11>')
    (warning,) = linlam("run", "--json", tmp_path / "main.lin").json["warnings"]
    assert warning["file"].endswith("lib.lin") and warning["line"] == 2


@pytest.mark.parametrize(
    ("arguments", "out", "idle"),
    [
        (["--normalize", "[3.*, 4.*]"], "[3/5.*, 4/5.*]", None),
        (["--normalize", "inl(<0.*, -2.*>)"], "inl(<0.*, -1.*>)", None),
        (["--normalize", "[0.*, 0.*]"], "[0.*, 0.*]", "--normalize"),
        (["--normalize", "\\x. x"], "\\x. x", "--normalize"),
        (["--normalize", "--logic", "Lineal", "2 * x"], "2 * x", "--normalize"),
        (["--shots", "5", "1.*"], "1.*", "--shots"),
        (["--seed", "5", "1.*"], "1.*", "--seed"),
    ],
)
def test_a_flag_acts_or_says_that_it_does_not(linlam, arguments, out, idle):
    result = linlam("eval", *arguments)
    assert (result.status, result.out) == (0, out + "\n")
    assert result.err.startswith(f"warning: {idle} has no effect") if idle else not result.err


@pytest.mark.parametrize(
    ("flag", "text"), [("--shots=3", "eval 1.*"), ("--normalize", QASM + "measure q -> c;")]
)
def test_run_says_that_a_flag_does_not_act(linlam, flag, text):
    status, _, err = linlam("run", "-", flag, stdin=text)
    assert status == 0 and err.startswith(f"warning: {flag.partition('=')[0]} has no effect")


def test_the_repl_normalizes(linlam):
    assert linlam("repl", "--normalize", stdin="[3.*, 4.*]").out.startswith("[3/5.*, 4/5.*]")


@pytest.mark.parametrize(
    "text",
    [
        GATES + "assert pi ~ I",
        GATES + "assert unitary reset",
        GATES + "assert bit == bit",
        GATES + "eval norm(pi |0>)",
        GATES + "def m = measure(|0>, x. x, y. y)\nassert m == m",
        "logic LS\n" + GATES + "check on(X, 1)",
        "logic Vectorial\n" + GATES + "check not not : T",
        "logic GlobalState\n" + GATES + "check nu q. CZ <q, q>",
    ],
)
def test_an_error_points_at_its_statement_and_not_into_a_library(linlam, text):
    (error,) = linlam("run", "-", "--json", stdin=text).json["errors"]
    assert {label["file"] for label in error["labels"]} == {"<stdin>"}
    assert text.count("\n") + 1 in [label["line"] for label in error["labels"]]


def test_an_error_about_a_term_points_at_it(linlam):
    (error,) = linlam("eval", "--json", "--import", "gates", "norm(pi |0>)").json["errors"]
    assert error["file"] == "<term>"


def test_suggestions_do_not_compare_every_name_with_every_other(linlam, monkeypatch):
    compared, compare = [], difflib.SequenceMatcher.set_seq1
    monkeypatch.setattr(
        difflib.SequenceMatcher, "set_seq1", lambda *both: compared.append(compare(*both))
    )
    text = "".join(f"def name{k} = 1.*\ncheck nmae{k}\n" for k in range(600))
    errors = linlam("check", "-", "--json", stdin=text).json["errors"]
    assert len(errors) == 600 and errors[0]["notes"] == ["did you mean name0?"]
    assert len(compared) < 20_000


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("λx (x)", r"\x. x"),
        ("λf λx (f x)", r"\f x. f x"),
        ("λx ⟨x, 2 • x⟩", r"\x. <x, 2 * x>"),
        ("λx δ_⊤(x, a.⋆ ✚ 1.⋆)", r"\x. scale(x, a.* + 1.*)"),
        ("λx:⊤.x", r"\(x : Top). x"),
        ("λx : A ⇒ B. λy:A (x y)", r"\(x : A -> B) (y : A). x y"),
        ("λx (x : A)", r"\x. (x : A)"),
        ("δ_∧^1(p, x.x)", "fst(p, x. x)"),
        ("δ^2_∧(p, x.x)", "snd(p, x. x)"),
        (r"δ_{\wedge}^{2} (p, x.x)", "snd(p, x. x)"),
        ("δ1\n∧(p, x.x)", "fst(p, x. x)"),
        ("δ_⊙^1(p, x.x)", "sup1(p, x. x)"),
        ("δ_{⊙}(p, x.x, y.y)", "measure(p, x. x, y. y)"),
        (r"δ_{\vee}(p, x.x, y.δ_⊥(y))", "case(p, x. x, y. absurd(y))"),
    ],
)
def test_text_from_the_paper_parses(pasted, plain):
    assert str(logic.parse(pasted)) == str(logic.parse(plain))


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [
        ("λx λy (x y)", r"\x y. x y"),
        ("λx:X→Y.λy:X.x y", r"\(x : X -> Y) (y : X). x y"),
        ("λx:∀X.X→X.2.x", r"\(x : forall X. X -> X). 2 * x"),
    ],
)
def test_text_from_the_papers_on_lineal_parses(pasted, plain):
    assert str(lineal.parse(pasted)) == str(lineal.parse(plain))


@pytest.mark.parametrize(
    "claim",
    ["pi ~ I", "I !~ pi", "I == pi", "unitary circuit(H, pi)", r"\x. H (pi x) ~ I"],
)
def test_an_error_about_measuring_points_at_the_library_proof_that_does(linlam, claim):
    (error,) = linlam("run", "-", "--json", stdin=f"{GATES}assert {claim}").json["errors"]
    assert (error["line"], error["column"]) == (2, len("assert ") + claim.index("pi") + 1)
