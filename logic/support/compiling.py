"""What the modules that mypyc may compile tell it. As plain Python they need nothing installed."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mypy_extensions import mypyc_attr
else:

    def mypyc_attr(*_, **__):
        return lambda cls: cls


def take_signals() -> None:
    """A compiled loop sees Ctrl-C, and lets other threads run, only when it calls plain Python."""


__all__ = ["mypyc_attr", "take_signals"]
