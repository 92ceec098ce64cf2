"""Each errors/NAME.lin is rejected with exactly the text of errors/NAME.txt."""

from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "errors"


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("*.lin")))
def test_message(name, linlam, monkeypatch):
    monkeypatch.chdir(FOLDER)
    run = linlam("check", f"{name}.lin")
    assert run.status == 1
    assert run.err.strip() == Path(f"{name}.txt").read_text(encoding="utf-8").strip()
