"""`linlam compile`, `linlam matrix`, and the claims about operators."""

import pytest

TABLE = "1,2\n3,1/2"
GATES = """
def h : Q 1 -> Q 1 = matrix(1/sqrt(2), 1/sqrt(2); 1/sqrt(2), -1/sqrt(2))
def swap = \\p. <snd(p, y. y), fst(p, x. x)>
def m = matrix(1, 0.25; i, 0)
"""


@pytest.mark.parametrize(
    "flags", [[], ["--unicode"], ["--float"], ["--domain", "Q 1", "--name", "gate"]]
)
def test_the_program_checks(linlam, flags):
    program = linlam("compile", "-", *flags, stdin=TABLE).out
    assert linlam("check", "-", stdin=program).status == 0


@pytest.mark.parametrize("vector", ["1, -2", "1 -2", "[1, -2]", "<1.*, -2.*>"])
def test_apply(linlam, vector):
    assert linlam("compile", "-", "--apply", vector, stdin=TABLE) == (0, "<-3.*, 2.*>\n", "")


def test_apply_a_file_or_parameters(linlam, tmp_path):
    (tmp_path / "v.txt").write_text("1\n-2\n")
    run = linlam("compile", "-", "--apply", tmp_path / "v.txt", "--format", "csv", stdin=TABLE)
    assert run.out == "-3\n2\n"
    document = linlam("compile", "-", "--apply", "a, 0", "--json", stdin=TABLE).json
    assert (document["format"], document["rows"], document["columns"]) == (1, 2, 2)
    assert document["product"] == ["a", "3*a"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["absent.csv"], 1, "cannot read"),
        (["-", "--apply", "1, 2, 3"], 1, "3 entries"),
        (["-", "--apply", "absent.csv"], 1, "cannot read"),
        (["-", "--domain", "Q 2"], 1, "2 columns"),
        (["-", "--name", "def"], 2, "cannot be the name"),
        (["-", "--format", "csv"], 2, "needs --apply"),
        (["-", "--float", "--exact"], 2, "not allowed"),
    ],
)
def test_compile_refuses(linlam, arguments, status, message):
    run = linlam("compile", *arguments, stdin=TABLE)
    assert (run.status, run.out) == (status, "")
    assert message in run.err


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["m"], "1  1/4\ni    0\n"),
        (["m", "--format", "csv"], "1,1/4\ni,0\n"),
        (
            ["swap", "--format", "latex"],
            "\\begin{pmatrix}\n  0 & 1 \\\\\n  1 & 0\n\\end{pmatrix}\n",
        ),
        (
            ["m", "--format", "mtx"],
            "%%MatrixMarket matrix coordinate complex general\n"
            "2 2 3\n1 1 1 0\n2 1 0 1\n1 2 0.25 0\n",
        ),
        (["swap", "--prop", "Top & Vec 2 -> Vec 2 & Top"], "0  1  0\n0  0  1\n1  0  0\n"),
        (["h |+>"], "1\n0\n"),
    ],
)
def test_formats(linlam, arguments, text):
    assert linlam("matrix", "-", *arguments, stdin=GATES) == (0, text, "")


@pytest.mark.parametrize("flags", [[], ["--float"]])
@pytest.mark.parametrize("name", ["h", "m"])
def test_csv_comes_back(linlam, name, flags):
    table = linlam("matrix", "-", name, "--format", "csv", *flags, stdin=GATES).out
    program = linlam("compile", "-", *flags, stdin=table).out
    assert linlam("matrix", "-", "m", "--format", "csv", *flags, stdin=program).out == table


@pytest.mark.parametrize(
    ("program", "arguments", "message"),
    [
        ("logic PLS def f = \\x. scale(x, x)", [], "used twice"),
        ("def f = \\x. x", [], "--prop"),
        ("def g = 1.*", [], "f is not defined"),
        ("def f = (\\g x. g x) matrix(1, 2)", ["--max-steps", "2"], "limit of 2 steps"),
        ("def f = matrix(a)", ["--format", "mtx"], "parameter a"),
    ],
)
def test_matrix_refuses(linlam, program, arguments, message):
    run = linlam("matrix", "-", "f", *arguments, stdin=program)
    assert (run.status, run.out) == (1, "")
    assert message in run.err


@pytest.mark.parametrize(
    "claim",
    [
        "assert unitary h",
        "assert unitary swap",
        "assert unitary matrix(0, 1; 1, 0) : Q 1 -> Q 1",
        "assert isometry matrix(0.6; 0.8)",
        "real t assert unitary matrix(exp(i*t))",
        "assert \\x. h (h x) ~ \\x. x",
        "assert \\y. y 3.* ~ \\y. y 1.* + y 2.*",
        "assert swap !~ \\x. x",
        "assert x : Top, y : Top |- scale(x, y) ~ scale(y, x)",
        "assert x : Q 1 |- h x !~ x",
        "def unitary = h assert unitary ~ h",
    ],
)
def test_a_claim_that_holds(linlam, claim):
    run = linlam("run", "-", stdin=GATES + claim)
    assert (run.status, run.err) == (0, "")


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("assert unitary matrix(1; 0)", "<0.*, 1.*> is orthogonal to its range"),
        ("assert isometry matrix(2)", "1.* has squared norm 1, but its image has 4"),
        ("assert matrix(1) ~ matrix(2)", "gives 1 for the first proof and 2 for the second"),
        ("assert inl(0.*) !~ inr(0.*)", "the proofs are equivalent"),
        ("assert p : Top & Bot |- fst(p, x. x) ~ fst(p, x. 2 * x)", "undecided"),
        ("assert p : Top & Bot |- fst(p, x. x) !~ fst(p, x. 2 * x)", "undecided"),
        ("logic L assert star ~ star", "no scalars"),
        ("logic PLS assert \\x. scale(x, x) ~ \\x. x", "used twice"),
    ],
)
def test_a_claim_that_fails(linlam, claim, message):
    run = linlam("run", "-", stdin=claim)
    assert run.status == 1
    assert message in run.err
    assert "<stdin>:1:" in run.err


def test_a_wide_matrix_in_latex_lists_its_columns(linlam):
    row = f"matrix({', '.join('1' * 11)})"
    assert "{array}{ccccccccccc}" in linlam("matrix", "-", row, "--format", "latex").out


def test_a_table_is_refused_by_its_shape(linlam):
    run = linlam("matrix", "-", r"\x. x", "--prop", "Q 24 -> Q 24")
    assert run.status == 1
    assert "the mtx format lists only the non-zeros" in run.err


def test_skipping_no_lines(linlam):
    assert linlam("compile", "-", "--skip", "0", "--apply", "2", stdin="3").out == "6.*\n"
