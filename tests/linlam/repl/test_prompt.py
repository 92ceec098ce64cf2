"""The REPL as a process: on a pseudo-terminal, and behind a pipe that waits for answers."""

import os
import signal
import sys

import pytest

from tests.conftest import PATIENCE

pexpect = pytest.importorskip("pexpect")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")

TAB, ENTER, UP, ALT_ENTER, CTRL_C, CTRL_D = "\t", "\r", "\x1b[A", "\x1b\r", "\x03", "\x04"
# Each prompt turns bracketed paste on, once it is ready for keys.
READY = "\x1b[?2004h"


def heed_the_terminal():
    """A background job ignores Ctrl-C and a hang-up, and its children would inherit that."""
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


class Terminal:
    def __init__(self, folder, **environment):
        usual = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
        usual.update(TERM="xterm", PYTHONUTF8="1", PROMPT_TOOLKIT_NO_CPR="1")
        self.process = pexpect.spawn(
            sys.executable,
            ["-m", "linlam", "repl", "--max-steps", str(10**15)],
            env={**usual, "XDG_STATE_HOME": str(folder), **environment},
            encoding="utf-8",
            timeout=PATIENCE,
            preexec_fn=heed_the_terminal,
        )
        self.process.expect_exact(READY)

    def type(self, keys, shown):
        self.process.send(keys)
        self.process.expect_exact(shown)
        return self.process.before

    def enter(self, keys):
        """All that is written before the next prompt."""
        return self.type(keys + ENTER, READY)

    def leave(self):
        self.type(CTRL_D, pexpect.EOF)
        return self.process.wait()


@pytest.fixture
def terminal(tmp_path):
    opened = []

    def start(**environment):
        opened.append(Terminal(tmp_path, **{"NO_COLOR": "1", **environment}))
        return opened[-1]

    yield start
    for each in opened:
        each.process.close(force=True)


def test_symbols_completion_and_several_lines(terminal):
    user = terminal()
    user.type(r"def doubled = \lambda" + TAB, "λ")
    assert "doubled : A -> A & A" in user.enter(f"x. <x,{ENTER}x>")
    user.type(":type dou" + TAB, "bled")
    user.type(rf"{ALT_ENTER}(|0> : Top \odot" + TAB, "⊙")
    assert ": Q 1 & Q 1" in user.enter(" Top)")
    assert "error: nothing is not defined" in user.enter("nothing")
    assert user.leave() == 0


def test_history_outlives_the_process(terminal):
    first = terminal()
    first.enter("6 * 7.*")
    first.leave()
    second = terminal()
    second.type(UP, "7.*")
    assert "42.* : Top" in second.enter("")


def test_ctrl_c_loses_no_definition(terminal):
    user = terminal()
    user.enter("logic PLS")
    user.enter(r"def twice = \f x. f (f x)")
    user.type("half a thought" + CTRL_C, READY)
    endless = "twice " * 5 + r"(\x. 1 * x) 1.*"
    user.type(f"\x1b[200~assert 1.* == 1.*\n{endless}\x1b[201~{ENTER}", "holds")
    assert "every definition is kept" in user.type(CTRL_C, READY)
    assert "9.*" in user.enter(r"twice (\x. 3 * x) 1.*")


def test_colour_unless_it_is_declined(terminal):
    cyan = "36m"
    typed, _, answered = terminal(NO_COLOR="").enter("2 * 3.*").partition("\n")
    assert cyan in typed and f"{cyan}6" in answered
    assert cyan not in terminal().enter("2 * 3.*")


def test_a_pipe_gets_each_answer_before_its_next_line():
    from pexpect.popen_spawn import PopenSpawn

    process = PopenSpawn(
        [sys.executable, "-m", "linlam", "repl"], encoding="utf-8", timeout=PATIENCE
    )
    for line, answer in [("def v = 2.*", "v : Top"), ("v + v", "4.*"), ("w", "<stdin>:3:1")]:
        process.sendline(line)
        process.expect_exact(answer)
    process.sendeof()
    assert process.wait() == 1
