"""The REPL at a terminal: editing, history, completion and highlighting."""

from __future__ import annotations

import os
import re
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.enums import DEFAULT_BUFFER
from prompt_toolkit.filters import has_focus
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import create_output
from prompt_toolkit.styles import style_from_pygments_dict

from linlam import __version__, streams
from linlam.console import Console
from linlam.highlight import COLOURS, LinLexer
from linlam.repl.commands import COMMANDS
from linlam.repl.entries import is_complete
from linlam.repl.interpreter import Interpreter
from linlam.repl.symbols import SYMBOLS
from linlam.statements.logics import LOGICS
from linlam.terminal import Screen
from logic.errors import Source
from logic.support.names import ABBREVIATIONS, KEYWORDS, NAME

# The indent is what joins the line to its entry.
_NEW_LINE = "\n  "


class LinCompleter(Completer):
    def __init__(self, interpreter: Interpreter) -> None:
        self.interpreter = interpreter

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        line = document.current_line_before_cursor
        if path := re.search(r'(?:^\s*:(?:l|lo|loa|load)\s+|\bimport\s+")([^"]*)$', line):
            files = PathCompleter(
                expanduser=True,
                file_filter=lambda name: name.endswith(".lin") or Path(name).is_dir(),
            )
            yield from files.get_completions(Document(path[1]), event)
        elif symbol := re.search(r"\\([A-Za-z]+)$", line):
            if self.interpreter.screen.unicode:
                names = [name for name in SYMBOLS if name.startswith(symbol[1])]
                for name in [symbol[1]] if symbol[1] in SYMBOLS else names:
                    yield Completion(SYMBOLS[name], -len(symbol[0]), display_meta=f"\\{name}")
        elif command := re.fullmatch(r"\s*:([a-z]*)", line):
            for name, (_, summary) in COMMANDS.items():
                if name.startswith(command[1]):
                    yield Completion(name, -len(command[1]), display_meta=summary)
        elif word := re.search(rf"{NAME}$", line):
            for name in sorted(self._words(line[: word.start()].split()[-1:])):
                if name.startswith(word[0]):
                    yield Completion(name, -len(word[0]))

    def _words(self, previous: list[str]) -> set[str]:
        if previous == ["logic"]:
            return set(LOGICS)
        if previous == ["import"]:
            return {"gates"}
        dialect = self.interpreter.session.dialect
        defined = [*dialect.terms, *dialect.types, *dialect.scalars, *dialect.macros]
        return {*defined, *KEYWORDS, *ABBREVIATIONS, "Top", "Bot", "Vec", "sqrt"}


def _keys() -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=has_focus(DEFAULT_BUFFER))
    def run_or_continue(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if is_complete(buffer.text) or not buffer.text.rpartition("\n")[2].strip():
            buffer.text = buffer.text.rstrip()
            buffer.validate_and_handle()
        else:
            buffer.insert_text(_NEW_LINE)

    @keys.add("escape", "enter")
    def continue_anyway(event: KeyPressEvent) -> None:
        event.current_buffer.insert_text(_NEW_LINE)

    return keys


def _history() -> History:
    """Kept in a file between runs, if there is somewhere to write one."""
    try:
        state = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
        path = state / "linlam" / "history"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.open("ab").close()
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return FileHistory(path)


def converse(interpreter: Interpreter, console: Console) -> None:
    """Read and run entries until the user leaves."""
    colours = {token: f"ansi{name}" for token, name in COLOURS.items()}
    editor: PromptSession[str] = PromptSession(
        history=_history(),
        completer=LinCompleter(interpreter),
        complete_while_typing=False,
        lexer=PygmentsLexer(LinLexer) if console.screen.colour else None,
        style=style_from_pygments_dict(colours),
        include_default_pygments_style=False,
        key_bindings=_keys(),
        multiline=True,
        prompt_continuation=lambda width, *_: "... ".rjust(width),
        reserve_space_for_menu=4,
        output=create_output(always_prefer_tty=True),
    )
    console.say(
        f"linlam {__version__}. Enter a term or a statement; :help says more, Ctrl-D leaves."
    )
    while not interpreter.finished:
        try:
            text = editor.prompt(f"{interpreter.session.dialect.logic}> ")
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
        interpreter.screen = console.screen = Screen(sys.stdout)  # the window may have a new size
        try:
            for report in interpreter.run(Source(text)):
                console.report(report)
        except KeyboardInterrupt:
            streams.complain("\ninterrupted; every definition is kept")
        except Exception:
            # A fault of ours must not cost the user their definitions.
            traceback.print_exc()
