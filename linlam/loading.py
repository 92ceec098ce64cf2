"""Finding the Python object that `file.py:name` or `module:name` stands for."""

import os
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from difflib import get_close_matches
from importlib import import_module
from inspect import getattr_static
from pathlib import Path
from types import ModuleType
from typing import Any

from linlam.neighbours import names_lent
from logic.errors import Error
from logic.support.files import read_source


@contextmanager
def loading(places: Sequence[str]) -> Iterator[Callable[[str, str], Any]]:
    """A function from one of the places and a name to the object.

    Meanwhile their neighbours can be imported, and no bytecode is written beside them.
    """
    before = sys.path[:], sys.argv, sys.dont_write_bytecode
    earlier = dict(sys.modules)

    def find(place: str, name: str) -> Any:
        if not _is_file(place):
            return _member(_load(place, None), place, name)
        # A file that ran twice could draw two different random kernels.
        file = os.path.abspath(place)
        fresh = [module for key, module in sys.modules.items() if earlier.get(key) is not module]
        same = (m for m in fresh if getattr_static(m, "__file__", None) == file)
        root, package = _package_of(Path(place))
        sys.path.insert(0, str(root))
        return _member(next(same, None) or _load(place, package), place, name)

    # A package's own folder stays off the path: its modules could hide the standard ones.
    roots = [_package_of(Path(place))[0] for place in places if _is_file(place)]
    sys.path[:0] = map(str, [*roots, Path.cwd()])
    sys.argv, sys.dont_write_bytecode = list(places[:1]), True
    try:
        with ExitStack() as scope:
            try:
                scope.enter_context(names_lent())
            except ImportError as clash:
                raise Error(str(clash)) from None
            yield find
    finally:
        sys.path[:], sys.argv, sys.dont_write_bytecode = before


def _is_file(place: str) -> bool:
    is_file = place == "-" or place.endswith(".py") or Path(place).name != place
    return is_file or (Path(place).is_file() and not place.isidentifier())


def _package_of(path: Path) -> tuple[Path, str]:
    """The folder to import from, and the dotted name of the package that the file is in."""
    folder, names = Path(os.path.abspath(path)).parent, list[str]()
    while folder.name.isidentifier() and (folder / "__init__.py").is_file():
        names.insert(0, folder.name)
        folder = folder.parent
    return folder, ".".join(names)


def _load(place: str, package: str | None) -> ModuleType:
    text = None if package is None else read_source(place).text
    module = None
    try:
        if text is None:
            return import_module(place)
        stem = ".".join(filter(None, [package, Path(place).stem]))
        module = ModuleType(f"{stem}_tested" if stem in sys.modules else stem)
        module.__file__, module.__package__ = os.path.abspath(place), package
        # Dataclasses and pickle look a module up by its name.
        sys.modules[module.__name__] = module
        exec(compile(text, place, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as failure:
        if module is not None:
            sys.modules.pop(module.__name__, None)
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
