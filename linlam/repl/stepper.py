"""Reducing a proof by hand: the user chooses each redex."""

from __future__ import annotations

from linlam.render.drawings import Drawing
from linlam.render.reduction_text import marked_lines
from linlam.terminal import Screen
from logic.errors import Error, LimitError, cells
from logic.kernel.systems import MEASURE
from logic.kernel.terms import Term
from logic.steps import reducts as steps
from logic.steps.reducts import Step
from logic.syntax.abridging import abridge_term
from logic.syntax.notation import Notation
from logic.syntax.printer import Printer

# Any redex can be chosen by its number, but only this many are listed.
LISTED = 30
# In nodes. Every reduct of a term is built at once, which would be slow for a larger one.
LARGEST = 10_000
_WIDTH = 2_000
_MARGIN = 4


class Stepper:
    def __init__(self, term: Term) -> None:
        self._history = [_with_choices(term)]

    def choose(self, number: int) -> None:
        choices = self._history[-1][1]
        if not choices:
            raise Error("no redex is left", notes=[":back takes a step back"])
        if not 1 <= number <= len(choices):
            only = (
                "the only redex is 1" if len(choices) == 1 else f"choose from 1 to {len(choices)}"
            )
            raise Error(f"there is no redex {number}", notes=[only])
        self._history.append(_with_choices(choices[number - 1].term))

    def back(self) -> None:
        if len(self._history) == 1:
            raise Error("this is where the reduction started")
        self._history.pop()

    def show(self, notation: Notation, screen: Screen) -> Drawing:
        term, choices = self._history[-1]
        shown = abridge_term(term, _WIDTH)
        text = Printer(notation, keep_definitions=True).show(shown)
        lead = " " * _MARGIN if len(self._history) == 1 else "->".ljust(_MARGIN)
        lines = [lead + screen.code(screen.legible(text))]
        names = _names(term, choices[:LISTED])
        fits = _MARGIN + cells(text) + max(map(len, names), default=0) < screen.columns - 1
        for number, (step, name) in enumerate(zip(choices, names, strict=False), 1):
            label = str(number).ljust(_MARGIN)
            printer = Printer(notation, keep_definitions=True)
            if fits:
                *_, carets = marked_lines(label, printer.around(shown, step.position), name, screen)
                lines.append(label + carets[_MARGIN:])
            else:
                around = printer.around(
                    abridge_term(term, _WIDTH, position=step.position), step.position
                )
                redex, room = screen.legible(around[1]), max(20, screen.columns - len(name) - 10)
                redex = redex if len(redex) <= room else redex[:room] + "..."
                lines.append(f"{label}{screen.paint(name, 'redex')}: {screen.code(redex)}")
        if len(choices) > LISTED:
            lines.append(f"... and {len(choices) - LISTED:,} more")
        if not choices:
            lines.append(screen.paint("no redex is left", "faint"))
        elif len(self._history) == 1:
            lines.append(
                screen.paint("enter the number of a redex; :back takes a step back", "faint")
            )
        redexes = [{"rule": step.rule, "position": list(step.position)} for step in choices]
        return Drawing("\n".join(lines), {"term": text, "redexes": redexes})


def _with_choices(term: Term) -> tuple[Term, list[Step]]:
    if term.weight > LARGEST:
        raise LimitError(f"a term that is reduced by hand has a limit of {LARGEST:,} nodes")
    return term, steps.reducts(term)


def _names(term: Term, choices: list[Step]) -> list[str]:
    """The rules; a measurement has its probability when it is what call by value does next."""
    if not (term.closed and term.features & MEASURE):
        return [step.rule for step in choices]
    from logic.steps.call_by_value import transitions

    measurement = [step for step in transitions(term) if step.rule.startswith("measure")]
    chances = {step.rule: step.probability for step in measurement}
    return [
        f"{step.rule}, probability {chances.get(step.rule, 0)}"
        if measurement and step.position == measurement[0].position
        else step.rule
        for step in choices
    ]
