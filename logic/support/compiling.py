"""What the modules that mypyc may compile tell it. As plain Python they need nothing installed."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mypy_extensions import mypyc_attr
else:

    def mypyc_attr(*_, **__):
        return lambda cls: cls


__all__ = ["mypyc_attr"]
