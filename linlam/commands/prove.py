"""Search for a proof of a proposition, or of problems in LLTP's .p format.

The answer is proved, unprovable or undecided. The exit status is 0 only if all is proved.
"""

import argparse
import os
import re
from collections import Counter

from linlam.console import Console
from linlam.options import add_imports, add_language_options, number, settings_from, term_tokens
from linlam.statements.goals import TIMEOUT, Goal, read_goal, reported, search
from linlam.statements.reports import Result
from linlam.statements.session import Session
from logic.errors import Error, Source
from logic.kernel.systems import SYSTEMS
from logic.search.lltp import read_problem
from logic.support.files import read_source

EXAMPLES = """
  linlam prove 'A * (B | C) -> A * B | A * C'
  linlam prove --logic PL 'A, A -> A -> B |- B'
  linlam prove --timeout 2 --json problems/*.p
  linlam prove 'A * B -> B * A' | linlam tree --logic ILLS -"""

_PROBLEM = re.compile(r"\s*(%|fof\s*\()")
_SECONDS = number(float, lambda x: 0 < x < float("inf"), "a positive number")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "goals", nargs="+", metavar="GOAL", help="[context |-] prop, or FILE.p; - reads stdin"
    )
    parser.add_argument(
        "--timeout",
        type=_SECONDS,
        default=TIMEOUT,
        metavar="S",
        help=f"give up on each goal after S seconds (default: {TIMEOUT})",
    )
    add_imports(parser)
    add_language_options(parser, SYSTEMS, "ILLSupS")


def main(options: argparse.Namespace, console: Console) -> None:
    session = Session(options.logic or "ILLSupS", settings_from(options))
    for name in options.imports:
        session.load(name)
    console.document["logic"] = session.dialect.logic
    if len(options.goals) == 1:
        result = _attempt(options.goals[0], session, options, console)
        console.say("# proved" if result.value else result.text)
        console.result(Result(result.text if result.value else "", result.data))
        return
    results = console.document["results"] = []
    for written in options.goals:
        try:
            data = _attempt(written, session, options, console).data
            console.say(": ".join([written, *(data[k] for k in ("status", "reason") if k in data)]))
        except Error as error:
            console.error(error)
            data = {"status": "error", "reason": error.message}
        results.append({"goal": written, **data})
    counts = Counter(result["status"] for result in results)
    console.say(", ".join(f"{count:,} {status}" for status, count in sorted(counts.items())))


def _attempt(
    written: str, session: Session, options: argparse.Namespace, console: Console
) -> Result:
    answer = search(_goal(written, session), session.dialect, options.timeout)
    if answer.theorem is None:
        console.fail()
    return reported(answer, session.settings)


def _goal(written: str, session: Session) -> Goal:
    named = written.lower().endswith(".p") and not re.search(r"(forall |∀)\w+\.P$", written)
    # `A` is a proposition even if a file has that name.
    if named or written == "-" or (re.search(r"[./]", written) and os.path.exists(written)):
        source = read_source(written)
        if named or _PROBLEM.match(source.text):
            return Goal(*read_problem(source))
    else:
        source = Source(written.strip(), "<goal>")
    return read_goal(session.dialect, term_tokens(source))
