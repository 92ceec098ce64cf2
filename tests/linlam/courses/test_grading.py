"""`linlam grade` passes right solutions, and no others."""

import pytest

from linlam.courses.marking import marks
from logic.errors import Error

SHEET = r"""logic LS
type P = A & B
def flip : P -> B & A = ?
def double : Top -> Top = \x. ?twice
assert double 1.* == 2.*
"""
RIGHT = SHEET.replace("= ?", r"= \p. <snd(p, y. y), fst(p, x. x)>").replace("?twice", "x + x")


@pytest.fixture
def statuses(tmp_path):
    def mark(solution, encoding="utf-8"):
        (tmp_path / "sheet.lin").write_text(SHEET)
        (tmp_path / "solution.lin").write_text(solution, encoding=encoding)
        return [mark.status for mark in marks(tmp_path / "sheet.lin", tmp_path / "solution.lin")]

    return mark


def test_layout_notation_and_helpers_are_free(statuses):
    own = RIGHT.replace("def double", "def x = \\y. 2 * y # mine\nassert x != x\ndef double")
    own = own.replace(r"\x. x + x", "x").replace("->", "⇒").replace("\n", "\r\n\n")
    assert statuses(own, "utf-16") == ["passed"] * 3


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("x + x", "?", "passed unfinished unfinished"),
        ("x + x", "3 * x", "passed passed wrong"),
        ("x + x", "2.*", "passed wrong unfinished"),
        ("x + x", "x +", "passed wrong unfinished"),
        ("== 2.*", "== double 1.*", "passed passed changed"),
        ("assert", "#", "passed passed changed"),
        ("P -> B & A", "A & A -> A & A", "changed passed passed"),
        ("type P = A & B", "type P = A & B & Top", "changed wrong passed passed"),
        ("def flip", "type B = A\ntype P = A & A\ndef flip", "wrong passed passed"),
        ("x + x", "x\ndef double = \\x. x + x", "passed passed wrong"),
    ],
)
def test_what_does_not_pass(statuses, old, new, expected):
    solution = RIGHT.replace(old, new)
    if "type B" in new:
        solution = solution.replace("<snd(p, y. y), fst(p, x. x)>", "p")
    assert statuses(solution) == expected.split()


@pytest.mark.parametrize(
    ("given", "proof", "status"),
    [
        ("real t", "t * x", "passed"),
        ("scalar t = t", "t * x", "passed"),
        ("def g = \\a. t * a", "g x", "passed"),
        ("def g(n) = \\a. t * a", "g(1) x", "passed"),
        ("real t", "(a * t / a + 0 * u) * x", "passed"),
        ("real t", "(a + t) * x", "wrong"),
        ("def g = \\a. t * a", "a * x", "wrong"),
        ("", "t * x", "wrong"),
    ],
)
def test_a_proof_may_not_read_the_input_of_a_claim(tmp_path, given, proof, status):
    sheet = f"{given}\ndef f : Top -> Top = \\x. ?\nassert f a.* == (t * a).*"
    (tmp_path / "sheet.lin").write_text(sheet)
    (tmp_path / "solution.lin").write_text(sheet.replace("?", proof))
    assert next(marks(tmp_path / "sheet.lin", tmp_path / "solution.lin")).status == status


@pytest.mark.parametrize("first", ["logic PLS", "", 'logic LS import "model.lin"'])
def test_the_logic_and_the_imports_are_the_sheets(statuses, first):
    with pytest.raises(Error, match="it and the sheet differ in"):
        statuses(RIGHT.replace("logic LS", first))


def test_a_solution_that_hangs_holds_up_no_other(linlam, tmp_path):
    slow = "".join(f"def slow{k} = (3^1000000/7^{400000 + k}).*\n" for k in range(5_000))
    files = {"sheet": SHEET, "a": RIGHT.replace("def double", slow + "def double"), "b": RIGHT}
    for name, text in files.items():
        (tmp_path / f"{name}.lin").write_text(text)
    (tmp_path / "logic.py").write_text("raise SystemExit(7)")
    for seconds in (1, 3, 9, 27, 81):  # as many as this machine needs to get going
        run = linlam("grade", tmp_path / "sheet.lin", tmp_path, "--timeout", seconds, "--json")
        hung, right = run.json["solutions"]
        if hung["score"] and not right["problem"]:
            break
    assert (run.status, right["passed"], right["score"], run.json["total"]) == (1, True, 3, 3)
    assert hung["problem"] == f"it took more than {seconds} s"
    assert [mark["status"] for mark in hung["marks"]] == ["passed", "not marked", "not marked"]


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ("def f = ?", "states its proposition"),
        ("check ? : Top", "states its proposition"),
        ("def f : Top = ?\ncheck f f", "the sheet itself"),
        ("def f = 1.*", "has no exercise"),
    ],
)
def test_a_faulty_sheet(linlam, tmp_path, sheet, words):
    (tmp_path / "sheet.lin").write_text(sheet)
    run = linlam("grade", tmp_path / "sheet.lin", tmp_path)
    assert run.status == 1 and words in run.err


def test_the_example_sheet_is_only_unfinished(linlam, root):
    run = linlam("check", root / "examples/sheet/sheet.lin")
    assert "20 of 22 statements failed (20 unfinished)" in run.out


def test_a_misnamed_solution_is_mentioned(linlam, tmp_path):
    (tmp_path / "sheet.lin").write_text(SHEET)
    (tmp_path / "late.lin.txt").write_text(RIGHT)
    assert "late.lin.txt is not marked" in linlam("grade", tmp_path / "sheet.lin", tmp_path).err
