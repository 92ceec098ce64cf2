"""Serve an editor, by the Language Server Protocol on standard input and output.

It gives diagnostics as you type, the proposition of any subterm, goals and actions at holes, and
the result of each `eval`. The editor starts it; docs/editor.md has the set-up.
"""

import argparse

from linlam.console import Console

EXAMPLES = """
  linlam lsp"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="the default, which some clients pass")


def main(options: argparse.Namespace, console: Console) -> None:
    from linlam.editor.server import server

    if options.json:
        options.usage_error("--json does not apply: the protocol has its own format")
    server.start_io()
    if not server.shut_down:
        console.fail()  # as the protocol asks
