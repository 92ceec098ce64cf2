"""A distribution as a bar chart in HTML, for notebooks."""

from collections.abc import Iterable
from html import escape
from itertools import islice
from typing import NamedTuple

BARS = 64
_LONGEST_TEXT = 120
_LONGEST_BAR = 240  # pixels

# Notebook viewers drop style sheets from outputs, but keep a style attribute.
_CELL = "padding:2px 8px;border:0;vertical-align:middle;text-align:{}"
_BAR = "display:inline-block;height:14px;vertical-align:middle;border-radius:2px;background:#3b82d9"


class Bar(NamedTuple):
    label: str
    weight: str  # a probability or a count
    share: float | None  # from 0 to 1; None if it depends on parameters


def bar_chart(bars: Iterable[Bar], total: int) -> str:
    """The first few of `total` bars, the longest at full length."""
    shown = list(islice(bars, BARS))
    longest = max((bar.share or 0 for bar in shown), default=0) or 1
    rows = [_row(bar, longest) for bar in shown]
    if total > len(shown):
        more = f"and {total - len(shown):,} more"
        rows.append(f'<tr><td colspan="3" style="{_CELL.format("left")}">{more}</td></tr>')
    # The classes keep MathJax from reading a dollar sign in a label.
    opening = '<table class="linlam-chart mathjax_ignore tex2jax_ignore" style="border:0">'
    return "\n".join([opening, *rows, "</table>"])


def _row(bar: Bar, longest: float) -> str:
    drawn = ""
    if bar.share is not None:
        length = max(1, round(_LONGEST_BAR * bar.share / longest))
        drawn = f'<span style="{_BAR};width:{length}px"></span> {100 * bar.share:.3g}%'
    cells = [(_text(bar.label), "right"), (drawn, "left"), (_text(bar.weight), "left")]
    row = "".join(f'<td style="{_CELL.format(side)}">{cell}</td>' for cell, side in cells)
    return f'<tr style="background:none">{row}</tr>'


def _text(text: str) -> str:
    return escape(text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…")
