"""Keeping the module names that stored pickles use."""

import sys
from importlib import import_module
from types import ModuleType


class _Former(ModuleType):
    """Hands out the names of the module that took its place, which it imports only then."""

    successor: str

    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(self.successor), name)


def keep_names(moved: dict[str, str]) -> None:
    """Let each released module name stand for the module that now has its classes."""
    for old, new in moved.items():
        sys.modules[old] = module = _Former(old)
        module.successor, module.__path__ = new, []
