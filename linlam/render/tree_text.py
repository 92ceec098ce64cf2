"""A derivation as text: drawn as in the paper if that fits the screen, else as an outline."""

from __future__ import annotations

from typing import NamedTuple

from linlam.render.trees import Node, Tree
from linlam.terminal import Screen
from logic.errors import cells
from logic.syntax.notation import Notation

_GAP = 3


class _Line(NamedTuple):
    text: str  # perhaps with colour codes
    width: int

    def indented(self, by: int) -> _Line:
        return _Line(" " * by + self.text, by + self.width)


class _Block(NamedTuple):
    lines: list[_Line]
    # The columns between which the last line's sequents lie.
    start: int
    end: int

    @property
    def width(self) -> int:
        return max((line.width for line in self.lines), default=0)


def tree_text(tree: Tree, notation: Notation, screen: Screen) -> str:
    drawing = _Drawing(notation, screen)
    block = drawing.stacked(tree.root)
    lines = drawing.outline(tree.root) if block is None else [line.text for line in block.lines]
    return "\n".join([*(line.rstrip() for line in lines), *tree.notes])


class _Drawing:
    def __init__(self, notation: Notation, screen: Screen) -> None:
        self.notation = notation
        self.screen = screen

    def stacked(self, node: Node) -> _Block | None:
        """The premises over a bar over the conclusion; None if that is too wide."""
        blocks = [_Block([_Line("...", 3)], 0, 3)] if node.elided else []
        for premise in node.premises:
            if (block := self.stacked(premise)) is None:
                return None
            blocks.append(block)
        above = _beside(blocks)
        sequent = self.screen.legible(node.sequent(self.notation))
        label = self.screen.legible(node.label(self.notation))
        width = cells(sequent)
        start = (above.start + above.end - width) // 2
        shift = max(0, -start)
        start += shift
        left, right = min(start, above.start + shift), max(start + width, above.end + shift)
        bar = f"{self.screen.legible('─') * (right - left)} {label}"
        lines = [
            *(line.indented(shift) for line in above.lines),
            _Line(self.screen.paint(bar, "faint"), cells(bar)).indented(left),
            _Line(self.screen.code(sequent), width).indented(start),
        ]
        block = _Block(lines, start, start + width)
        return block if block.width <= self.screen.columns else None

    def outline(self, node: Node, first: str = "", rest: str = "") -> list[str]:
        """The conclusion, and under it each premise; `first` and `rest` are the guide lines."""
        screen = self.screen
        sequent = screen.code(screen.legible(node.sequent(self.notation)))
        label = screen.paint(f"[{node.label(self.notation)}]", "bold")
        lines = [screen.legible(f"{screen.paint(first, 'faint')}{label} {sequent}")]
        if node.elided:
            lines.append(screen.legible(screen.paint(f"{rest}└─ ...", "faint")))
        for premise in node.premises:
            branch, trunk = ("└─ ", "   ") if premise is node.premises[-1] else ("├─ ", "│  ")
            lines += self.outline(premise, rest + branch, rest + trunk)
        return lines


def _beside(blocks: list[_Block]) -> _Block:
    """The blocks side by side on one base line, each as far left as it can go."""
    if not blocks:
        return _Block([], 0, 0)
    lines, start, end = blocks[0]
    for block in blocks[1:]:
        height = max(len(lines), len(block.lines))
        left, right = ([_Line("", 0)] * (height - len(x)) + x for x in (lines, block.lines))
        margins = [len(line.text) - len(line.text.lstrip(" ")) for line in right]
        offset = max(
            a.width + _GAP - margin if a.width and b.width else 0
            for a, b, margin in zip(left, right, margins, strict=True)
        )
        lines = [
            _Line(a.text + " " * (offset + margin - a.width) + b.text[margin:], offset + b.width)
            if b.width
            else a
            for a, b, margin in zip(left, right, margins, strict=True)
        ]
        end = offset + block.end
    return _Block(lines, start, end)
