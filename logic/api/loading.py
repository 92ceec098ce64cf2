"""`logic.load`. Statements run in a layer above this one, which an entry point names."""

import os
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from logic.errors import Error

_GROUP, _NAME = "linlam.loaders", "lin"


def load(path: str | os.PathLike[str]) -> Mapping[str, Any]:
    """The checked definitions of a `.lin` file, and of the files that it imports, by name.

    Each is a term, or if it has parameters a function from their values to a term. As with
    `import`, the file's other statements are not run.
    """
    if not isinstance(path, str | os.PathLike) or not isinstance(os.fspath(path), str):
        raise Error(f"expected the path of a .lin file, not a value of type {type(path).__name__}")
    return _loader()(Path(path))


@cache
def _loader() -> Callable[[Path], Mapping[str, Any]]:
    import pkgutil
    import tomllib
    from importlib.metadata import entry_points

    targets = [point.value for point in entry_points(group=_GROUP, name=_NAME)]
    if not targets:  # a checkout that is not installed has them only in its project file
        project = Path(__file__).parents[2] / "pyproject.toml"
        if not project.is_file():
            raise Error(f"the entry point {_GROUP} is missing; install linlam again")
        targets = [
            tomllib.loads(project.read_text("utf-8"))["project"]["entry-points"][_GROUP][_NAME]
        ]
    loader: Callable[[Path], Mapping[str, Any]] = pkgutil.resolve_name(targets[0])
    return loader
