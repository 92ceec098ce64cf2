"""Check a term and show each step to its normal form, with its redex and its rule.

A proof that measures runs call by value, and its trace branches with the probabilities.
The format dot gives the graph of all reductions, in every order.
"""

import argparse

from linlam.console import Console
from linlam.options import add_count
from linlam.render import graphs
from linlam.render.drawings import Drawing
from linlam.render.figures import trace_figure
from linlam.render.options import add_drawing_options, deliver, open_subject
from linlam.render.subjects import proof_in
from linlam.terminal import Screen
from logic.syntax.notation import Notation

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
    dialect = session.dialect

    def by_gates(form: str, notation: Notation, screen: Screen) -> Drawing:
        from linlam.statements.gate_trace import gate_trace

        if form != "text":
            options.usage_error("--gates writes text")
        result, limit = gate_trace(dialect, tokens)
        return Drawing(screen.legible(result.text), result.data, stopped=limit)

    def as_graph(form: str, notation: Notation, screen: Screen) -> Drawing:
        theorem = proof_in(dialect, tokens, "reduction graphs")
        graph = graphs.reduction_graph(theorem.term, notation, options.max_nodes)
        return Drawing(graphs.graph_dot(graph), graph.as_json())

    other = by_gates if options.gates else as_graph if options.format == "dot" else None
    deliver(other or trace_figure(dialect, tokens), options, console)
