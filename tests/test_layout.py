"""No module imports itself by way of others, counting the imports inside functions."""

import ast
from graphlib import TopologicalSorter

PACKAGES = ("linlam", "logic", "matrices", "quantum")


def imported(node):
    """Each module that is named, with the names that are taken from it."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.ImportFrom):
            yield from ((child.module, alias.name) for alias in child.names)
        elif isinstance(child, ast.Import):
            yield from ((alias.name, "") for alias in child.names)
        elif not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield from imported(child)


def test_there_is_no_import_circle(root):
    paths = {
        ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): path
        for package in PACKAGES
        for path in (root / package).rglob("*.py")
    }
    graph = {}
    for name, path in paths.items():
        found = imported(ast.parse(path.read_text(encoding="utf-8")))
        targets = {f"{m}.{part}" if f"{m}.{part}" in paths else m for m, part in found}
        graph[name] = targets & paths.keys() - {name}
    assert len(list(TopologicalSorter(graph).static_order())) == len(paths)
