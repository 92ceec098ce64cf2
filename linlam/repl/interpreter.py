"""Running the entries of the REPL and of a notebook cell: statements, bare terms and commands."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from linlam.render.drawings import Drawing
from linlam.render.figures import Figure, trace_figure, tree_figure
from linlam.render.subjects import proof_in
from linlam.render.trees import View
from linlam.repl import answers, maps
from linlam.repl.commands import COMMANDS, help_text, read_command, slips
from linlam.repl.entries import entries, is_command
from linlam.repl.stepper import Stepper
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.goals import read_goal, reported, search
from linlam.statements.reports import Report, Result
from linlam.statements.session import Session
from linlam.statements.spelling import Speller
from linlam.terminal import Screen
from logic.diagnostics.wording import Unfinished
from logic.errors import Error, LimitError, Source, printable
from logic.kernel.systems import MEASURE
from logic.kernel.theorems import Theorem
from logic.support.cautions import Caution, warn, warnings_to
from logic.support.files import keeping_inputs, write_output
from logic.support.names import STATEMENTS
from logic.syntax.notation import Notation, text_notation
from logic.syntax.tokens import END, NUMBER, Tokens

_FORMATS = {".txt": "text", ".tex": "latex", ".html": "html"}
_PATH = re.compile(r'[ \t]*(?:"([^"\n]+)"|\'([^\'\n]+)\'|([^\s#].*?))(?:[ \t]+#.*|[ \t]*)$', re.M)


class Interpreter:
    def __init__(self, session: Session, screen: Screen) -> None:
        self.session = session
        self.screen = screen
        self.finished = False
        self._stepper: Stepper | None = None
        self._figure: Figure | None = None

    @property
    def _notation(self) -> Notation:
        return text_notation(self.session.settings.unicode and self.screen.unicode)

    def run(self, source: Source) -> Iterator[Report]:
        """The reports on each entry. A faulty entry changes nothing, and stops no other."""
        self.session.dialect.speller = Speller()
        for tokens in entries(source):
            if self.finished:
                return
            if tokens.kind not in STATEMENTS:
                yield from self._command_or_term(tokens)
            if tokens.kind in STATEMENTS:
                for report in self.session.run(tokens):
                    yield from self._explained(report)

    def load(self, name: str) -> Result:
        """Bring in the definitions of a file or a library, and say which they are."""
        before = dict(self.session.dialect.terms)
        self.session.load(os.path.expanduser(name))
        return answers.loaded(name, before, self.session.dialect)

    def _command_or_term(self, tokens: Tokens) -> Iterator[Report]:
        report = Report("term", tokens.span(0, tokens.kinds.index(END) - 1))
        try:
            with warnings_to(report.warnings.append), self.session.showing_reals():
                if is_command(tokens, 0):
                    report.statement = f":{read_command(tokens)}"
                    report.result = self._command(report.statement[1:], tokens)
                elif self._stepper and _is_number(tokens):
                    report.statement = ":step"
                    report.result = self._step(tokens)
                else:
                    report.result = self._term(tokens)
        except (Error, MemoryError) as error:
            short = LimitError("there is not enough memory for this input")
            report.error = error if isinstance(error, Error) else short
            report.error.notes += slips(tokens)
            tokens.at = tokens.kinds.index(END)
        yield from self._explained(report.located())

    def _explained(self, report: Report) -> Iterator[Report]:
        """Say what a file passes over in silence, and follow a map with its matrix."""
        if report.error:
            yield report
            return
        value = report.result.value
        if not report.result.text:
            with self.session.showing_reals():
                report.result = answers.confirmation(report, self._notation, self.screen)
        yield report
        if report.statement in ("def", "term") and isinstance(value, Theorem):
            unicode = self.session.settings.unicode
            with self.session.showing_reals():
                drawing = maps.matrix_if_small(value, self.screen, unicode=unicode)
            if drawing:
                yield Report(":matrix", report.span, drawing)

    def _term(self, tokens: Tokens) -> Result:
        dialect = self.session.dialect
        if isinstance(dialect, ProofDialect):
            theorem = dialect.prove(dialect.judgement(tokens))
            if not theorem.term.features & MEASURE and not dialect.settings.kets:
                normal = dialect.result_of(theorem)
                return answers.evaluated(theorem, normal, self._notation, self.screen)
            tokens.at = 0
        return dialect.evaluate(tokens)

    def _command(self, name: str, tokens: Tokens) -> Result:
        if COMMANDS[name].argument == "FILE":
            path = _path(tokens, name)
            return self.load(path) if name == "load" else self._save(path)
        if not COMMANDS[name].argument:
            tokens.expect(END, f"nothing after :{name}")
            tokens.at -= 1
        handler: Callable[[Tokens], Result] = getattr(self, f"_{name}")
        return handler(tokens)

    def _type(self, tokens: Tokens) -> Result:
        return self.session.dialect.check(tokens)

    def _matrix(self, tokens: Tokens) -> Result:
        theorem = proof_in(self.session.dialect, tokens, "matrices")
        if theorem.context:
            raise Error("only a closed proof has a matrix", notes=["bind its hypothesis with a λ"])
        return maps.matrix_drawing(theorem, self.screen, unicode=self.session.settings.unicode)

    def _prove(self, tokens: Tokens) -> Result:
        goal = read_goal(self.session.dialect, tokens)
        result = reported(search(goal, self.session.dialect), self.session.settings)
        return result if result.value else Drawing(printable(result.text), result.data)

    def _tree(self, tokens: Tokens) -> Result:
        return self._draw(tree_figure(self.session.dialect, tokens, View(max_nodes=0)))

    def _trace(self, tokens: Tokens) -> Result:
        return self._draw(trace_figure(self.session.dialect, tokens))

    def _gates(self, tokens: Tokens) -> Result:
        from linlam.statements.gate_trace import gate_trace

        result, limit = gate_trace(self.session.dialect, tokens)
        if limit:
            warn(Caution(limit.message))
        return result

    def _draw(self, figure: Figure, form: str = "text", screen: Screen | None = None) -> Result:
        screen = screen or self.screen
        drawing = figure(form, self._notation, screen)
        if drawing.stopped and form == "text":
            drawing.text += "\n" + screen.paint(f"stopped here: {drawing.stopped.message}", "error")
        self._figure = figure
        return drawing

    def _save(self, path: str) -> Result:
        target = Path(os.path.expanduser(path))
        if target.suffix.lower() == ".lin":
            self._save_definitions(target)
        elif self._figure is None:
            notes = ["first draw a :tree or a :trace; a .lin file takes what was defined"]
            raise Error("there is nothing to save", notes=notes)
        elif form := _FORMATS.get(target.suffix.lower()):
            text = self._draw(self._figure, form, Screen()).text
            write_output(text + "\n" * (form == "text"), target)
        else:
            raise Error("the name of the file must end in .tex, .html or .txt, or in .lin")
        return Drawing(f"wrote {printable(path)}", {"output": path})

    def _save_definitions(self, target: Path) -> None:
        write_output(self.session.transcript.as_file(self.session.dialect, target.parent), target)
        # The logic may have changed since a definition was made, or a file since it was imported.
        with keeping_inputs(set()):
            reports = Session(settings=replace(self.session.settings)).run_file(target)
            errors = [report.error for report in reports if report.error]
        if fault := next((error for error in errors if not isinstance(error, Unfinished)), None):
            warn(Caution(f"the file does not check by itself: {fault.message}", *fault.labels))

    def _step(self, tokens: Tokens) -> Result:
        if tokens.kind == END or _is_number(tokens):
            number = tokens.text(tokens.at) if tokens.kind == NUMBER else "1"
            tokens.accept(NUMBER)
            self._reduction().choose(int(number))
        else:
            theorem = proof_in(self.session.dialect, tokens, "reduction by hand")
            self._stepper = Stepper(theorem.term)
        return self._reduction().show(self._notation, self.screen)

    def _back(self, _: Tokens) -> Result:
        self._reduction().back()
        return self._reduction().show(self._notation, self.screen)

    def _reduction(self) -> Stepper:
        if self._stepper is None:
            raise Error("no reduction is under way", notes=[":step TERM starts one"])
        return self._stepper

    def _names(self, _: Tokens) -> Result:
        return answers.names(self.session.dialect, self._notation)

    def _unicode(self, _: Tokens) -> Result:
        settings = self.session.settings
        settings.unicode = not settings.unicode
        notation = "the paper's notation" if settings.unicode else "ASCII"
        return Drawing(f"printing in {notation}", {"unicode": settings.unicode})

    def _kets(self, _: Tokens) -> Result:
        settings = self.session.settings
        settings.kets = not settings.kets
        return Drawing(
            f"showing states as {'kets' if settings.kets else 'vectors'}", {"kets": settings.kets}
        )

    def _help(self, _: Tokens) -> Result:
        return Drawing(help_text(self.screen), {"commands": list(COMMANDS)})

    def _quit(self, _: Tokens) -> Result:
        self.finished = True
        return Result()


def _is_number(tokens: Tokens) -> bool:
    """Whether all that is left is a whole number, of a size that could count redexes."""
    alone = tokens.kinds[tokens.at : tokens.at + 2] == [NUMBER, END]
    return alone and tokens.text(tokens.at).isdigit() and len(tokens.text(tokens.at)) < 10


def _path(tokens: Tokens, command: str) -> str:
    """The rest of the line, which need not be made of tokens."""
    found = _PATH.match(tokens.source.text, tokens.ends[1])
    if found is None:
        raise Error(f":{command} needs the name of a file")
    tokens.at = tokens.kinds.index(END)
    return found[1] or found[2] or found[3]
