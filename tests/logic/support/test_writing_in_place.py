"""A file in a folder that takes no new file is still written, or left as it was."""

from pathlib import Path

import pytest

import logic
from logic.support.files import write_output


def test_a_closed_folder(tmp_path, monkeypatch):
    target, opening = tmp_path / "out.lin", Path.open
    target.write_text("old")

    def refusing(path, mode="r", *rest, **options):
        if mode == "x":
            raise PermissionError(13, "Permission denied")
        return opening(path, mode, *rest, **options)

    monkeypatch.setattr(Path, "open", refusing)
    with pytest.raises(logic.Error):
        write_output("half a surrogate: \ud800", target)
    assert target.read_text() == "old"
    write_output("new", target)
    assert target.read_text() == "new"
    with pytest.raises(logic.Error, match="permission denied"):
        write_output("new", tmp_path / "other.lin")
