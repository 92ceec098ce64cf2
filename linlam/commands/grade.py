"""Check solutions against an exercise sheet.

An exercise is a definition with a hole. A solution passes if it proves every exercise, the
sheet's claims hold of its proofs, and it has changed neither a statement nor the logic.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

from linlam.console import Console
from linlam.courses.grading import Grade, grades
from linlam.courses.marking import is_marked
from linlam.courses.sheets import read_sheet
from linlam.options import add_count
from logic.errors import Error, cells, printable
from logic.support.cautions import Caution, warn

EXAMPLES = """
  linlam grade examples/sheet/sheet.lin examples/sheet/solutions
  linlam grade sheet.lin handed-in/ --timeout 10 --json > marks.json"""

_SIGNS = {"passed": ".", "unfinished": "?", "wrong": "x", "changed": "!", "not marked": "-"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sheet", metavar="SHEET", type=Path, help="a .lin file with holes")
    parser.add_argument(
        "solutions", nargs="+", metavar="SOLUTION", type=Path, help="a file, or a folder of them"
    )
    add_count(parser, "--timeout", "for each solution", 60, "S")


def main(options: argparse.Namespace, console: Console) -> None:
    sheet = read_sheet(options.sheet)
    paths = [
        p
        for p in dict.fromkeys(_files(options.solutions))
        if p.resolve() != options.sheet.resolve()
    ]
    if not paths:
        raise Error(f"there is no solution in {options.solutions[0]}", notes=["they end in .lin"])
    total = sum(map(is_marked, sheet))
    width = max(cells(printable(str(path))) for path in paths)
    found = []
    for grade in grades(options.sheet, sheet, paths, options.timeout):
        found.append(grade)
        name = printable(str(grade.path))
        signs = "".join(_SIGNS[mark.status] for mark in grade.marks)
        score = f"{grade.score:>{len(str(total))}}/{total}"
        console.say(f"{name}{' ' * (width - cells(name))}  {score}  {signs}  {_verdict(grade)}")
    passed = sum(grade.passed for grade in found)
    legend = ", ".join(f"{sign} {status}" for status, sign in _SIGNS.items())
    console.say(f"{passed} of {len(found)} passed  ({legend})")
    console.document.update(total=total, solutions=[grade.as_json() for grade in found])
    if passed < len(found):
        console.fail()


def _files(places: list[Path]) -> Iterator[Path]:
    for place in places:
        if not place.exists():
            raise Error(f"cannot read {place}: no such file or directory")
        for path in sorted(filter(Path.is_file, place.rglob("*"))) if place.is_dir() else [place]:
            if path is place or path.suffix.lower() == ".lin":
                yield path
            elif ".lin" in path.name.lower():
                warn(Caution(f"{path} is not marked, since its name does not end in .lin"))


def _verdict(grade: Grade) -> str:
    if grade.passed or grade.problem:
        return f"failed: {grade.problem}" if grade.problem else "passed"
    first = min(grade.marks, key=lambda mark: (mark.status == "passed", mark.status != "changed"))
    return f"failed: line {first.line}, {first.name}: {first.reason}"
