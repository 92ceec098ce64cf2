"""Living beside a user's own `logic.py`, `matrices.py` or `quantum.py`.

Ours are loaded by their place on disk, and then the bare name goes to the user's. That is enough,
since `from logic.errors import …` finds its module under the dotted name, which stays ours.
This module imports none of the three.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType

_PACKAGES = ("logic", "matrices", "quantum")
_HOME = Path(__file__).resolve().parents[1]
_loaded: dict[str, ModuleType] = {}


def _is_foreign(file: str | None) -> bool:
    return file is not None and Path(file).resolve().parents[1:2] != (_HOME,)


def in_the_way() -> dict[str, str]:
    """The user's files that have the name of one of our packages, imported or not."""
    found: dict[str, str] = {}
    for name in _PACKAGES:
        spec = PathFinder.find_spec(name)
        for file in getattr(sys.modules.get(name), "__file__", None), spec.origin if spec else None:
            if file and _is_foreign(file):
                found.setdefault(name, file)
    return found


def take_names() -> None:
    """Let each of the names that a user's file hides mean our package."""
    for name in in_the_way():
        if not _is_foreign(getattr(sys.modules.get(name), "__file__", "/")):
            continue
        if name in _loaded:
            sys.modules[name] = _loaded[name]
            continue
        spec = PathFinder.find_spec(name, [str(_HOME)])
        assert spec and spec.loader
        sys.modules[name] = _loaded[name] = module_from_spec(spec)
        spec.loader.exec_module(_loaded[name])


def _shared_names() -> list[str]:
    """Those in the way, if they can be shared: two packages cannot both have `logic.errors`."""
    found = in_the_way()
    for name, file in found.items():
        folders = Path(file).parent, _HOME / name
        if Path(file).stem == "__init__":
            theirs, ours = ({part.name for part in iter_modules([str(f)])} for f in folders)
            if shared := theirs & ours:
                raise ImportError(
                    f"{folders[0]} is in the way: it and linlam both have a module called "
                    f"{name}.{min(shared)}; rename that module, or the package"
                )
    return list(found)


def _load_ahead() -> None:
    """Import what the checks could import later, when the bare names are no longer ours."""
    for name in ("logic", "matrices"):
        for file in sorted((_HOME / name).rglob("*.py")):
            parts = file.relative_to(_HOME).with_suffix("").parts
            if len(parts) == 2 or parts[-1] == "__init__" or _uses_bare_name(file):
                import_module(".".join(parts).removesuffix(".__init__"))


def _uses_bare_name(file: Path) -> bool:
    starts = ("import logic", "import matrices", "from logic ", "from matrices ")
    return any(line.startswith(starts) for line in file.read_text("utf-8").splitlines())


@contextmanager
def names_borrowed() -> Iterator[None]:
    """Inside, the names are ours; afterwards, the user's as before."""
    before = {name: sys.modules.get(name) for name in _shared_names()}
    try:
        if before:
            take_names()
            _load_ahead()
        yield
    finally:
        _put_back(before)


@contextmanager
def names_lent() -> Iterator[None]:
    """Inside, the names that a user's files bear are theirs; afterwards, ours as before."""
    theirs = _shared_names()
    if theirs:
        _load_ahead()
    before = {name: sys.modules.pop(name, None) for name in theirs}
    try:
        yield
    finally:
        _put_back(before)


def _put_back(modules: dict[str, ModuleType | None]) -> None:
    for name, module in modules.items():
        if module is None:
            sys.modules.pop(name, None)
        else:
            sys.modules[name] = module
