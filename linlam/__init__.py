"""The application: `.lin` files, the command line and the workbench."""

from importlib import import_module
from typing import Any

__all__ = ["__version__", "load_ipython_extension"]
__version__ = "0.1.0"

_FROM_MATRICES = (
    *("check_linear", "assert_linear", "prove_linear"),
    *("check_adjoint", "assert_adjoint"),
)


def __getattr__(name: str) -> Any:
    # NumPy is slow to import, so these load on first use.
    if name in _FROM_MATRICES:
        from linlam.neighbours import names_borrowed

        with names_borrowed():
            globals()[name] = getattr(import_module("matrices"), name)
        return globals()[name]
    raise AttributeError(f"module 'linlam' has no attribute {name!r}")


def load_ipython_extension(shell: Any) -> None:
    """Called by `%load_ext linlam`."""
    from linlam.neighbours import in_the_way

    for name, file in in_the_way().items():
        raise ImportError(f"{file} is in the way of linlam's own package {name}; rename it")
    from linlam.notebook import register

    register(shell)
