"""The prover as users meet it: the command, the claims, the REPL and holes."""

import pytest

from tests.logic.search.test_prove import ENDLESS

PROBLEM = "% a problem\nfof(ax1, axiom, !(a -o b)).\nfof(ax2, axiom, a).\nfof(c, conjecture, b).\n"


@pytest.mark.parametrize(
    ("goal", "status"),
    [
        ("A * B -> B * A", "proved"),
        ("A, A -> B |- B", "proved"),
        ("x : Q 1 |- Q 2", "proved"),
        ("|- forall P. P -> P", "proved"),
        ("forall P.P", "unprovable"),
        ("A -> A * A", "unprovable"),
        (ENDLESS, "undecided"),
    ],
)
def test_the_status_of_a_goal(goal, status, linlam):
    run = linlam("prove", goal, "--json", "--max-steps", "20000")
    assert (run.json["status"], run.status) == (status, int(status != "proved"))
    assert ("proof" in run.json, "reason" in run.json) == (status == "proved", status != "proved")
    assert status in linlam("prove", goal, "--max-steps", "20000").out


@pytest.mark.parametrize("unicode", [[], ["--unicode"]])
@pytest.mark.parametrize("goal", [PROBLEM, "!(A & B) -> !A * forall X. X -> X * B"])
def test_a_proof_can_be_drawn(goal, unicode, linlam):
    proof = linlam("prove", "-", *unicode, stdin=goal).out
    assert linlam("tree", "--logic", "ILLS", "-", stdin=proof).status == 0


def test_several_files(linlam, tmp_path):
    texts = [PROBLEM, "fof(c, conjecture, a | a^).", PROBLEM.replace("a).", "b).")]
    texts.append(PROBLEM.replace("\n", "\r\n"))
    paths = [tmp_path / f"{k}.p" for k in range(5)]
    for path, text, encoding in zip(paths, texts, ["utf-8"] * 3 + ["utf-16"], strict=False):
        path.write_text(text, encoding=encoding)
    run = linlam("prove", *paths, "--json")
    statuses = [result["status"] for result in run.json["results"]]
    assert (statuses, run.status) == (["proved", "error", "proved", "proved", "error"], 1)
    assert "classical" in run.json["errors"][0]["message"]
    assert linlam("prove", paths[0], paths[2]).status == 0


@pytest.mark.parametrize("timeout", ["0", "-1", "nan", "soon"])
def test_a_bad_timeout_is_wrong_usage(timeout, linlam):
    assert linlam("prove", "A -> A", "--timeout", timeout).status == 2


def test_claims_that_hold(linlam):
    text = """logic ILLS
        type Twice = A * A
        assert provable Twice -> A * A
        assert provable !A -> Twice
        assert provable x : A, y : A |- Twice
        assert x : A |- unprovable Twice
        assert unprovable A, B |- A"""
    assert linlam("check", "-", stdin=text).status == 0
    assert linlam("check", "--audit", "-", stdin=text).status == 0


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("provable A -> A * A", "A is needed more often"),
        ("unprovable A -> A", r"one is \x. x"),
        (f"provable {ENDLESS}", "is undecided"),
        (f"unprovable {ENDLESS}", "is undecided"),
        ("x : A |- provable y : A |- A", "two contexts"),
    ],
)
def test_claims_that_fail(claim, message, linlam):
    run = linlam("check", "--logic", "ILL", "--max-steps", "20000", "-", stdin=f"assert {claim}")
    assert run.status == 1 and message in run.err


def test_the_words_are_not_reserved(linlam):
    text = r"""def provable = \x. x
        def unprovable = 2.*
        assert provable unprovable == 2.*
        assert unprovable != 1.*
        assert provable A -> A"""
    assert linlam("check", "-", stdin=text).status == 0


def test_the_repl(linlam):
    run = linlam("repl", stdin=":prove A & B -> B\n:prove A -> B -> A\n:prove A ->\n")
    assert r"\x. snd(x, y. y) : A & B -> B" in run.out
    assert "unprovable: B is given more often" in run.out
    assert "expected a proposition" in run.out + run.err


@pytest.mark.parametrize(
    ("term", "proof"),
    [
        (r"\f x. ?h : (A -> B) -> A -> B", "f x"),
        (r"\p. let !f = p in \x. ?h : !(A -> A * A) -> A -> A * A * A", ...),
        (r"\p. let !x = p in !?h : !A -> !(A * A)", "(x, x)"),
        (r"/\X. \x. ?h : forall X. (forall Y. Y) -> X", "x {X}"),
        (r"\x y. (?h, <>) : A -> B -> B * <>", "y"),
        (r"\x y. ?h : A -> B -> A", None),
        (r"\x x. ?h : A -> B -> A * B", None),
    ],
)
def test_a_hole_is_shown_a_proof_that_fills_it(term, proof, linlam):
    [hole] = linlam("eval", "--logic", "ILLS", "--json", term).json["errors"][0]["holes"]
    assert proof is ... or hole.get("proof") == proof
    if proof:
        filled = term.replace("?h", f"({hole['proof']})")
        assert linlam("eval", "--logic", "ILLS", filled).status == 0
        assert hole["proof"] in linlam("eval", "--logic", "ILLS", term).err


@pytest.mark.parametrize(
    "term",
    [
        "x : Top |- scale(?a, ?b) : Top",
        r"\x y. (?a, ?b) : A -> A -> A * A",
        r"\x. <?a, (?b, ?c)> : A -> A & Top * A",
        r"\x. <x, ?a>",
    ],
)
def test_the_proofs_for_several_holes_fit_together(term, linlam):
    for hole in linlam("eval", "--logic", "ILLS", "--json", term).json["errors"][0]["holes"]:
        term = term.replace(hole["name"], f"({hole.get('proof', 'x')})")
    assert linlam("eval", "--logic", "ILLS", term).status == 0
