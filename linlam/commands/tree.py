"""Show the derivation of a proof: its rules, and the context at each node.

A large tree is elided, with a note that says so.
"""

import argparse

from linlam.console import Console
from linlam.options import add_count
from linlam.render import pages, trees
from linlam.render.figures import tree_figure
from linlam.render.fitting import TEXT_WIDTH
from linlam.render.options import add_drawing_options, deliver, open_subject

EXAMPLES = """
  linlam tree '\\f x. <f x, 2 * f x>'
  linlam tree examples/tour.lin swap --format html > swap.html
  linlam tree --no-terms -o rule.tex 'p : A & B |- fst(p, x. x)'"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_drawing_options(parser, ("text", "latex", "html"))
    usual = f"{trees.NODES}, or {pages.NODES} in HTML"
    add_count(parser, "--max-nodes", f"elide the tree past N nodes (default: {usual})")
    add_count(parser, "--depth", f"show N levels (at most {trees.DEPTH})")
    add_count(parser, "--width", "abridge a term longer than about N characters", trees.WIDTH)
    fitted = "the width that a --fragment has to fit, in points"
    add_count(parser, "--text-width", fitted, TEXT_WIDTH, "PT")
    parser.add_argument("--no-terms", action="store_true", help="show propositions only")
    parser.add_argument(
        "--keep-definitions", action="store_true", help="take the definitions it uses as proved"
    )


def main(options: argparse.Namespace, console: Console) -> None:
    session, tokens = open_subject(options)
    depth, terms = options.depth or trees.DEPTH, not options.no_terms
    view = trees.View(options.max_nodes, depth, options.width, terms, options.keep_definitions)
    deliver(tree_figure(session.dialect, tokens, view, options.text_width), options, console)
