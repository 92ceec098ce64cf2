"""The application: `.lin` files, the command line and the workbench."""

from typing import Any

__all__ = ["__version__", "load_ipython_extension"]
__version__ = "0.1.0"


def load_ipython_extension(shell: Any) -> None:
    """Called by `%load_ext linlam`."""
    from linlam.notebook import register

    register(shell)
