"""Check every statement of .lin files, or the proofs of OpenQASM programs.

Assertions are verified. An `eval` statement, like a program, is type-checked but not run.
"""

import argparse
from dataclasses import replace

from linlam.commands.circuits import load_program, peek, summary
from linlam.console import Console
from linlam.options import add_language_options, settings_from
from linlam.statements.session import Session
from logic.diagnostics.wording import Unfinished
from logic.errors import Error

EXAMPLES = """
  linlam check examples/tour.lin
  linlam check --audit examples/quantum/bell.lin
  linlam check --logic PLS one.lin two.lin
  echo 'check \\x. <x, x>' | linlam check -"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="- reads standard input")
    parser.add_argument(
        "--audit",
        action="store_true",
        help="decide each ==, != and ~> again by the kernel's one-step rules alone",
    )
    add_language_options(parser)


def main(options: argparse.Namespace, console: Console) -> None:
    settings = replace(settings_from(options), evaluate=False)
    console.document["statements"] = []
    for path in options.files:
        total = faulty = unfinished = 0
        audit = None
        if options.audit:
            from linlam.statements.audit import Audit

            audit = Audit()
        try:
            source, is_qasm = peek(path)
            if source and is_qasm:
                console.say(f"{path}: ok, {summary(load_program(source, path, None))}")
                continue
            session = Session(options.logic, settings)
            for report in session.run(source) if source else session.run_file(path):
                finding = audit and audit.examine(report, session.dialect)
                console.report(report)
                if finding and finding.status in ("undecided", "not audited"):
                    console.say(f"{path}:{report.span.line}: {finding.status}: {finding.reason}")
                total, faulty = total + 1, faulty + bool(report.error)
                unfinished += isinstance(report.error, Unfinished)
        except Error as error:
            console.error(error)
            continue
        counted = f"{total} statement{'s' * (total != 1)}"
        failed = f"{faulty} of {counted} failed" + f" ({unfinished} unfinished)" * bool(unfinished)
        console.say(f"{path}: {failed}" if faulty else f"{path}: ok, {counted}")
        if audit:
            console.say(f"{path}: {audit.summary()}")
