"""A definition with a hole can be used further down, and nothing that uses it is a theorem."""

import pytest

SHEET = r"""
def swap : A & B -> B & A = ?
def twice = \p. swap (swap p)
"""


def errors(linlam, text):
    run = linlam("run", "--json", "-", stdin=text)
    return [s.get("error", {}).get("message") for s in run.json["statements"]]


@pytest.mark.parametrize(
    ("statement", "name"),
    [
        ("check swap : Vec 2 -> Vec 2", "swap"),
        ("def id : A & B -> A & B = twice", "twice"),
        ("eval twice <1.*, 2.*>", "twice"),
        ("assert swap == swap", "swap"),
        ("assert swap <1.*, 2.*> != 0 * twice <1.*, 2.*>", "swap"),
        ("assert swap ~ swap", "swap"),
        ("reject swap", "swap"),
    ],
)
def test_what_depends_on_it_is_unfinished(linlam, statement, name):
    assert errors(linlam, SHEET + statement) == [
        "the proof is unfinished: it has the hole ?",
        "the proof is unfinished: it depends on swap",
        f"the proof is unfinished: it depends on {name}",
    ]


def test_faults_further_down_are_found_already(linlam):
    found = errors(linlam, SHEET + "check swap 1.*\ncheck \\p q. twice p\ncheck swap ?p : Vec 2")
    assert [message[:17] for message in found[2:]] == [
        *("expected ?A & ?B,", "q is never used", "the proof is unfi")
    ]


def test_a_proof_that_may_absorb_is_given_the_benefit(linlam):
    assert "depends on f" in errors(linlam, "def f : Bot -> A = ?\ncheck \\x b. f b")[1]


def test_without_a_proposition_it_defines_nothing(linlam):
    assert "was rejected" in errors(linlam, "def f = \\x. ?\ncheck f")[1]
    assert "2 of 2 statements failed (2 unfinished)" in linlam("check", "-", stdin=SHEET).out


def test_the_repl_saves_what_was_defined(linlam, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out").mkdir()
    (tmp_path / "lib.lin").write_text("def one = 1.*")
    entries = [
        *(":load gates", 'import "lib.lin"', "real t", "def v = t * one", "def v = \\x. <x, y>"),
        *("def w = H [v, v]", "def v = 2 * v", "def v : Top = ?", "def later : Top = ?"),
        *("def later = v", "eval v", ":save out/saved.lin", ":save out/saved.lin"),
    ]
    assert "warning" not in linlam("repl", stdin="\n".join(entries)).err
    saved = (tmp_path / "out/saved.lin").read_text()
    assert saved.splitlines()[:4] == ["logic LSupS", "", "import gates", 'import "../lib.lin"']
    (tmp_path / "out/saved.lin").write_text(saved + "assert later == (2*t).* check w : Q 1")
    run = linlam("run", "--json", "out/saved.lin")
    assert [s["line"] for s in run.json["statements"] if not s["ok"]] == [9]


def test_the_repl_says_when_the_saved_file_does_not_check(linlam, tmp_path):
    entries = f"logic PLS\ndef k = \\x y. x\nlogic LS\n:save {tmp_path / 'k.lin'}"
    assert "does not check by itself: y is never used" in linlam("repl", stdin=entries).err
