"""Run linlam, or its tests, from a clone on a machine that has only Python.

    python3 quickstart.py run examples/tour.lin     any linlam command
    python3 quickstart.py test                      the tests; more arguments go to pytest

The first call installs the project into .venv, or into $LINLAM_VENV if that is set.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent


def prepared_python(extras: str) -> Path:
    home = Path(os.environ.get("LINLAM_VENV", ROOT / ".venv"))
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp, wanted = home / f"installed{extras}", (ROOT / "pyproject.toml").read_bytes()
    if not stamp.exists() or stamp.read_bytes() != wanted:
        print(f"Installing linlam into {home} ...", file=sys.stderr)
        if not python.exists():
            venv.create(home, with_pip=True)
        pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        if subprocess.call([*pip, "--editable", f"{ROOT}{extras}"], stdout=sys.stderr):
            sys.exit("The installation failed; pip's message is above.")
        stamp.write_bytes(wanted)
    return python


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script runs before pip can check
        sys.exit("linlam needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        pytest = [prepared_python("[test]"), "-m", "pytest", "--quiet", "-n", "auto"]
        return subprocess.call([*pytest, *arguments[1:]], cwd=ROOT)
    return subprocess.call([prepared_python(""), "-m", "linlam", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
