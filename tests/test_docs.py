"""The examples in the manual, and the files in examples/, run as they are shown.

A `lin` block must run with status 0, a `pycon` block is a doctest, and a `python` block must
run. In a `console` block, each `$ linlam …` must print what follows it, where `...` stands for
any text. A block whose first line is `# file: NAME` is also saved for the blocks after it.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [*ROOT.glob("README.md"), *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def relative(path):
    return str(path.relative_to(ROOT))


@pytest.mark.parametrize("page", PAGES, ids=relative)
def test_page(page, linlam, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    names = {}
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```$", text, re.M | re.S):
        if saved := re.match(r"# file: (\S+)\n", block):
            Path(saved[1]).write_text(block[saved.end() :], encoding="utf-8")
        if language == "lin":
            assert (run := linlam("run", "-", stdin=block)).status == 0, run.err
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            complaints = []
            doctest.DocTestRunner(optionflags=FLAGS).run(
                test, out=complaints.append, clear_globs=False
            )
            assert not complaints, "".join(complaints)
            names = test.globs
        elif language == "console":
            for command, shown in re.findall(r"^\$ linlam (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
                check_command(linlam, command, shown)
    for link in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", re.sub(r"`+[^`]*`+", "", text)):
        assert (page.parent / link).exists(), f"broken link: {link}"


def check_command(linlam, command, shown):
    words = shlex.split(command)
    target = words[-1] if words[-2:-1] == [">"] else None
    run = linlam(*(words[:-2] if target else words))
    if target:
        Path(target).write_text(run.out, encoding="utf-8")
    printed = run.err if target else run.out + run.err
    assert doctest.OutputChecker().check_output(shown, printed, FLAGS), f"{command}\n{printed}"


# The sheet has holes; tests/linlam/courses runs it.
EXAMPLES = sorted(path for path in (ROOT / "examples").rglob("*.lin") if path.name != "sheet.lin")


@pytest.mark.parametrize("example", EXAMPLES, ids=relative)
def test_example(example, linlam):
    run = linlam("run", example)
    assert (run.status, run.err) == (0, "")
