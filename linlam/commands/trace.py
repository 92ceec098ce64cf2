"""Check a term and show each step to its normal form, with its redex and its rule.

A proof that measures runs call by value, and its trace branches with the probabilities.
The format dot gives the graph of all reductions, in every order.
"""

import argparse

from linlam.console import Console
from linlam.options import add_count
from linlam.render import graphs, latex, pages
from linlam.render.options import add_drawing_options, deliver, open_subject, screen_for
from linlam.render.reduction_text import reduction_lines
from linlam.render.reductions import reducer
from linlam.render.subjects import proof_in
from linlam.statements.dialects.base import Dialect
from logic.syntax.latex import LATEX
from logic.syntax.notation import text_notation
from logic.syntax.tokens import Tokens

EXAMPLES = """
  linlam trace '(\\x. 2 * x) 3.*'
  linlam trace --unicode 'matrix(a, c; b, d) <e.*, f.*>'
  linlam trace --import gates --gates 'circuit(H, CNOT) |00>'
  linlam trace -o steps.html 'measure([3.*, 4.*], x. inl(x), y. inr(y))'
  linlam trace --format dot '(\\x. x + x) (2 * 3.*)' | dot -Tsvg > graph.svg"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_drawing_options(parser, ("text", "latex", "html", "dot"))
    parser.add_argument(
        "--gates", action="store_true", help="follow a circuit a gate at a time, in kets"
    )
    add_count(parser, "--max-nodes", "refuse a graph of more than N terms", graphs.TERMS)


def main(options: argparse.Namespace, console: Console) -> None:
    session, tokens = open_subject(options)
    notation = text_notation(options.unicode)
    if options.gates:
        _by_gates(session.dialect, tokens, options, console)
        return
    if options.format == "dot":
        theorem = proof_in(session.dialect, tokens, "reduction graphs")
        graph = graphs.reduction_graph(theorem.term, notation, options.max_nodes)
        console.document.update(graph.as_json())
        deliver(graphs.graph_dot(graph), options, console)
        return
    if options.format == "latex":
        reduction = reducer(session.dialect, tokens)(LATEX, latex.TERM_WIDTH)
        text = latex.reduction_latex(reduction, fragment=options.fragment)
    else:
        reduction = reducer(session.dialect, tokens)(notation, None)
        if options.format == "html":
            text = pages.reduction_page(reduction, session.dialect.logic)
        else:
            lines = reduction_lines(reduction, screen_for(options, console))
            text = "".join(f"{line}\n" for line in lines)
    console.document.update(reduction.as_json())
    deliver(text, options, console)
    if reduction.error:
        raise reduction.error


def _by_gates(
    dialect: Dialect, tokens: Tokens, options: argparse.Namespace, console: Console
) -> None:
    from linlam.statements.gate_trace import gate_trace

    if options.format != "text":
        options.usage_error("--gates writes text")
    result, limit = gate_trace(dialect, tokens)
    console.document.update(result.data)
    deliver(f"{screen_for(options, console).legible(result.text)}\n", options, console)
    if limit:
        raise limit
