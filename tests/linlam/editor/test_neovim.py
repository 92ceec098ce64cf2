"""The server in Neovim without a screen, set up with the lines of the manual."""

import json
import os
import re
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]
TWICE = "def twice = λ𝑓 𝑥. 𝑓 𝑥 𝑥"


def test_neovim(run_program, tmp_path, monkeypatch):
    manual = (ROOT / "docs" / "editor.md").read_text(encoding="utf-8")
    (tmp_path / "init.lua").write_text(re.search(r"```lua\n(.*?)```", manual, re.S)[1])
    (tmp_path / "base.lin").write_text("def v = 1.*\n")
    text = f'import "base.lin"\n{TWICE}\ndef pair : 𝒬 1 -> 𝒬 1 & 𝒬 1 = ?h\neval v\n'
    (tmp_path / "main.lin").write_text(text, encoding="utf-8")
    (program := tmp_path / "linlam").write_text(
        f'#!/bin/sh\nexec "{sys.executable}" -m linlam "$@"'
    )
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    for kind in ("CACHE", "CONFIG", "DATA", "STATE"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path))
    script = Path(__file__).with_name("neovim.lua")
    seen = json.loads(run_program("nvim", "--headless", "-n", "-u", "init.lua", "-S", script))

    assert "failure" not in seen, seen
    twice, hole, result = seen["opened"]
    assert twice[:2] == [1, len(TWICE[:-1].encode())]
    assert twice[2].startswith("𝑥 is used twice")
    assert hole[2].startswith("?h must prove")
    assert result == [3, 0, "= 1.*"]
    assert "consumes 𝑥 : A" in seen["hover"]
    assert seen["definition"] == (tmp_path / "base.lin").as_uri()
    assert seen["filled"] == "def pair : 𝒬 1 -> 𝒬 1 & 𝒬 1 = \\x. <x, x>"
    assert seen["edited"] == [[3, 0, "= 5.*"]]
