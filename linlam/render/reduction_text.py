"""A reduction as text, with carets under each redex."""

from __future__ import annotations

from collections.abc import Iterator

from linlam.render.reductions import Reduction
from linlam.statements.dialects.base import TraceLine
from linlam.terminal import Screen
from logic.errors import cells

_BRANCH = "    "
_DEEPEST_INDENT = 10


def reduction_lines(reduction: Reduction, screen: Screen) -> Iterator[str]:
    levels: list[int] = []
    for state in reduction.states:
        level = levels[state.source] + (state.probability is not None) if state.rule else 0
        levels.append(level)
        indent = _BRANCH * min(level, _DEEPEST_INDENT)
        if state.probability is not None:
            heading = f"with probability {state.probability}, by {state.rule}:"
            yield indent[1:] + screen.paint(heading, "bold")
        rule = " or ".join(dict.fromkeys(reduction.states[at].rule for at in state.next))
        lead = indent + ("-> " if state.rule else "   ")
        if state.parts[1] and rule:
            yield from marked_lines(lead, state.parts, rule, screen)
        else:
            yield lead + screen.code(screen.legible(state.text)) + _remark(reduction, state, screen)


def _remark(reduction: Reduction, state: TraceLine, screen: Screen) -> str:
    if state.rule and not reduction.typeset and not reduction.states[state.source].parts[1]:
        remark = f"{state.rule} at {'.'.join(map(str, state.position)) or 'the root'}"
    elif state.chance is not None and not state.cut and not state.next:
        remark = f"an outcome, with probability {state.chance}"
    else:
        return ""
    return screen.paint(f"    [{remark}]", "faint")


def marked_lines(lead: str, term: tuple[str, str, str], rule: str, screen: Screen) -> Iterator[str]:
    """The term with carets under its middle part. On a terminal, both wrap together."""
    before, redex, after = map(screen.legible, term)
    text, start, end = before + redex + after, len(before), len(before) + len(redex)
    width = max(20, screen.columns - len(lead) - 1) if screen.is_terminal else len(text)
    for first, last in _rows(text, width):
        left, right = (min(max(edge, first), last) for edge in (start, end))
        pieces = text[first:left], text[left:right], text[right:last]
        margin = " " * len(lead) if first else lead
        yield (
            margin
            + screen.code(pieces[0])
            + screen.paint(pieces[1], "redex")
            + screen.code(pieces[2])
        )
        if pieces[1]:
            column, carets = len(lead) + cells(pieces[0]), "^" * cells(pieces[1])
            if right == end:
                spills = screen.is_terminal and column + len(carets) + len(rule) >= screen.columns
                carets += "\n" + rule.rjust(column + len(carets)) if spills else f" {rule}"
            yield " " * column + screen.paint(carets, "redex")


def _rows(text: str, width: int) -> Iterator[tuple[int, int]]:
    """Where each row starts and ends: at a space, if there is one in its second half."""
    first = 0
    while first + width < len(text):
        space = text.rfind(" ", first + width // 2, first + width + 1)
        last = first + width if space < 0 else space
        yield first, last
        first = last + (space >= 0)
    yield first, len(text)
