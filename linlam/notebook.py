"""The `%%linlam` and `%linlam` magics. All cells of a notebook share their definitions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from IPython.core.magic import no_var_expand
from IPython.core.magic_arguments import MagicArgumentParser
from IPython.display import display

from linlam.options import add_sampling_options, positive, term_tokens
from linlam.render.drawings import Drawing
from linlam.render.pages import tree_fragment
from linlam.render.trees import View, select
from linlam.repl.interpreter import Interpreter
from linlam.statements.dialects.proofs import Judgement, ProofDialect
from linlam.statements.reports import Result
from linlam.statements.session import Session
from linlam.streams import complain
from linlam.terminal import Screen
from logic.elaboration.coercion import as_term
from logic.elaboration.derivations import Derivation
from logic.errors import Error, Source
from logic.kernel.terms import Ann, Def, Term
from logic.kernel.theorems import Theorem
from logic.support.cautions import Caution, warnings_to
from logic.support.files import keeping_inputs
from logic.support.names import KEYWORDS, as_read, is_name
from logic.syntax.latex import notebook_latex


class CellError(Error):
    """Every fault of a cell. IPython shows them in place of a traceback."""

    def __init__(self, errors: Iterable[Error]) -> None:
        super().__init__("\n\n".join(map(Screen().diagnostic, errors)))

    def _render_traceback_(self) -> list[str]:
        return self.message.split("\n")


def _cell_options(line: str) -> dict[str, Any]:
    parser = MagicArgumentParser(prog="%%linlam")
    parser.add_argument("--use", nargs="+", default=[])
    parser.add_argument("--reset", action="store_true")
    parser.add_argument("--max-steps", type=positive)
    add_sampling_options(parser)
    return vars(parser.parse_args(line.split()))


def _show_warning(caution: Caution) -> None:
    complain(Screen().diagnostic(caution))


def _new_interpreter() -> Interpreter:
    return Interpreter(Session(interactive=True), Screen())


class _Magics:
    def __init__(self, variables: Mapping[str, object]) -> None:
        self.variables = variables
        self.inputs: set[Path] = set()
        self.interpreter = _new_interpreter()

    @no_var_expand
    def cell(self, line: str, cell: str) -> None:
        """Run statements, terms and commands as the REPL does; `:help` lists them.

        --use NAME...  define these Python terms
        --reset        first forget every definition
        --shots N, --seed N, --normalize, --kets, --max-steps N  as in `linlam run`, for this cell
        """
        options = _cell_options(line)
        if options.pop("reset"):
            self.interpreter = _new_interpreter()
        interpreter, errors = self.interpreter, []
        interpreter.finished = False
        settings = interpreter.session.settings
        usual = replace(settings)
        try:
            for name in options.pop("use"):
                self._use(name)
            vars(settings).update(options)
            with keeping_inputs(self.inputs):
                for report in interpreter.run(Source(cell, "<cell>")):
                    for caution in report.warnings:
                        _show_warning(caution)
                    if report.error:
                        errors.append(report.error)
                    elif report.result.text:
                        display(_bundle(report.result), raw=True)
        except Error as error:
            errors.append(error)
        finally:
            vars(settings).update({name: getattr(usual, name) for name in options})
        if errors:
            raise CellError(errors)

    @no_var_expand
    def line(self, line: str) -> Term:
        """The term, checked but not evaluated, for Python: `f = %linlam swap`."""
        try:
            dialect, tokens = self._proofs(), term_tokens(Source(line, "<line>"))
            with warnings_to(_show_warning):
                theorem = dialect.prove(judgement := dialect.judgement(tokens))
        except Error as error:
            raise CellError([error]) from None
        return theorem.term if judgement.prop is None else Ann((theorem.term,), judgement.prop)

    def _use(self, name: str) -> None:
        dialect = self._proofs()
        value = self.variables.get(name)
        if not isinstance(value, Term | Theorem) or not is_name(name) or name in KEYWORDS:
            raise Error(f"--use needs a Python variable that holds a term, and {name} is not one")
        term = as_term(value)
        dialect.prove(Judgement({}, term, None))
        dialect.terms[as_read(name)] = Def((term,), as_read(name))

    def _proofs(self) -> ProofDialect:
        if not isinstance(dialect := self.interpreter.session.dialect, ProofDialect):
            raise Error(f"the terms of {dialect.logic} cannot be passed to or from Python")
        return dialect


def register(shell: Any) -> None:
    magics = _Magics(shell.user_ns)
    shell.register_magic_function(magics.cell, "cell", "linlam")
    shell.register_magic_function(magics.line, "line", "linlam")
    shell.display_formatter.formatters["text/html"].for_type(
        Derivation, lambda derivation: tree_fragment(select(derivation, View()))
    )


def _bundle(result: Result) -> dict[str, str]:
    """The result by media type; the front end shows the richest that it can."""
    value = result.value
    if isinstance(result, Drawing):
        html = result.html and result.html()
        latex = result.latex and rf"$\displaystyle {result.latex()}$"
    else:
        html = value._repr_html_() if hasattr(value, "_repr_html_") else None
        latex = notebook_latex(value, keep_definitions=True)
        latex = latex or (value._repr_latex_() if hasattr(value, "_repr_latex_") else None)
    forms = {"text/plain": result.text, "text/html": html, "text/latex": latex}
    return {media_type: text for media_type, text in forms.items() if text}
