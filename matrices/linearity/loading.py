"""Finding the Python object that `file.py:name` or `module:name` stands for."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from logic.errors import Error
from logic.support.files import read_source


@contextmanager
def loaded(place: str, name: str) -> Iterator[Any]:
    """The object, while its neighbours can be imported and no bytecode is written beside them."""
    before = sys.path[:], sys.argv, sys.dont_write_bytecode
    is_file = place == "-" or place.endswith(".py") or Path(place).name != place
    is_file = is_file or (Path(place).is_file() and not place.isidentifier())
    root, package = _package_of(Path(place)) if is_file else (Path.cwd(), "")
    # A package's own folder stays off the path: its modules could hide the standard ones.
    sys.path[:0] = [str(root), str(Path.cwd())]
    sys.argv, sys.dont_write_bytecode = [place], True
    try:
        yield _member(_load(place, package if is_file else None), place, name)
    finally:
        sys.path[:], sys.argv, sys.dont_write_bytecode = before


def _package_of(path: Path) -> tuple[Path, str]:
    """The folder to import from, and the dotted name of the package that the file is in."""
    folder, names = path.absolute().parent, list[str]()
    while folder.name.isidentifier() and (folder / "__init__.py").is_file():
        names.insert(0, folder.name)
        folder = folder.parent
    return folder, ".".join(names)


def _load(place: str, package: str | None) -> ModuleType:
    text = None if package is None else read_source(place).text
    try:
        if text is None:
            return import_module(place)
        stem = ".".join(filter(None, [package, Path(place).stem]))
        module = ModuleType(f"{stem}_tested" if stem in sys.modules else stem)
        module.__file__, module.__package__ = str(Path(place).absolute()), package
        # Dataclasses and pickle look a module up by its name.
        sys.modules[module.__name__] = module
        exec(compile(text, place, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as failure:
        frames = traceback.extract_tb(failure.__traceback__)
        notes = [f"at {place}:{frame.lineno}" for frame in frames if frame.filename == place]
        message = f"cannot load {place}: {type(failure).__name__}: {failure}"
        raise Error(message, notes=notes[-1:]) from failure
    return module


def _member(module: ModuleType, place: str, name: str) -> Any:
    found: Any = module
    for part in name.split("."):
        try:
            found = getattr(found, part)
        except AttributeError:
            near = get_close_matches(part, dir(found), 1)
            notes = [f"did you mean {other}?" for other in near]
            raise Error(f"{place} does not define {name}", notes=notes) from None
    return found
