"""Show the derivation of a proof: its rules, and the context at each node.

A large tree is elided, with a note that says so.
"""

import argparse

from linlam.console import Console
from linlam.options import add_count
from linlam.render import latex, pages, trees
from linlam.render.fitting import TEXT_WIDTH
from linlam.render.options import add_drawing_options, deliver, open_subject, screen_for
from linlam.render.subjects import proof_in
from linlam.render.tree_text import tree_text
from logic.syntax.notation import text_notation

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
    derivation = proof_in(session.dialect, tokens, "derivation trees").derivation()
    view = trees.View(
        options.max_nodes or (pages.NODES if options.format == "html" else trees.NODES),
        options.depth or trees.DEPTH,
        options.width,
        not options.no_terms,
        options.keep_definitions,
    )
    tree = trees.select(derivation, view)
    notation = text_notation(options.unicode)
    if console.as_json:
        console.document.update(tree.as_json(notation))
    if options.fragment:
        text = latex.tree_fragment(derivation, view, options.text_width)
    elif options.format == "latex":
        text = latex.tree_latex(derivation, view)
    elif options.format == "html":
        text = pages.tree_page(tree, derivation.system)
    else:
        text = tree_text(tree, notation, screen_for(options, console)) + "\n"
    deliver(text, options, console)
