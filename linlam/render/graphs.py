"""Every way in which a small term reduces, as a graph for Graphviz."""

from __future__ import annotations

from textwrap import wrap
from typing import Any, NamedTuple

from logic.errors import LimitError
from logic.kernel.terms import Term
from logic.steps import reducts as steps
from logic.syntax.abridging import abridge_term
from logic.syntax.notation import Notation
from logic.syntax.printer import Printer, least_length

TERMS = 500
# Of any one term, in characters; comparing longer ones would make the refusal slow.
LONGEST = 4_000
_LABEL_WIDTH = 300
_LINE_WIDTH = 60


class Edge(NamedTuple):
    source: int
    target: int
    rule: str
    position: tuple[int, ...]


class Graph(NamedTuple):
    """The first term is the start. Terms that are equal up to renaming are one node."""

    terms: list[str]
    edges: list[Edge]

    def as_json(self) -> dict[str, Any]:
        edges = [
            {"from": source, "to": target, "rule": rule, "position": list(position)}
            for source, target, rule, position in self.edges
        ]
        return {"terms": self.terms, "edges": edges}


def reduction_graph(start: Term, notation: Notation, max_terms: int = TERMS) -> Graph:
    terms, edges = [start], []
    numbers: dict[Term, int] = {}
    for source, term in enumerate(terms):
        if least_length(term, keep_definitions=False) > LONGEST:
            raise _too_large(f"a term in it is longer than the limit of {LONGEST:,} characters")
        numbers.setdefault(term, source)
        for step in steps.reducts(term):
            target = numbers.setdefault(step.term, len(terms))
            if target == len(terms):
                terms.append(step.term)
            if len(terms) > max_terms:
                raise _too_large(f"it has more than the limit of {max_terms:,} terms")
            edges.append(Edge(source, target, step.rule, step.position))
    shown = (abridge_term(term, _LABEL_WIDTH) for term in terms)
    return Graph([Printer(notation, keep_definitions=True).show(term) for term in shown], edges)


def _too_large(cause: str) -> LimitError:
    return LimitError(
        f"the reduction graph is too large: {cause}",
        notes=["the other formats show one path through it"],
    )


def graph_dot(graph: Graph) -> str:
    """The start is bold, and an irreducible term has a double border."""
    reducible = {edge.source for edge in graph.edges}
    lines = [
        "digraph reductions {",
        '  node [shape=box, style=rounded, fontname="monospace", fontsize=11];',
        '  edge [fontname="sans-serif", fontsize=9, color=gray40];',
    ]
    for number, text in enumerate(graph.terms):
        style = ", penwidth=2" * (number == 0) + ", peripheries=2" * (number not in reducible)
        lines.append(f'  t{number} [label="{_label(text)}"{style}];')
    lines += [
        f'  t{edge.source} -> t{edge.target} [label=" {edge.rule} "];' for edge in graph.edges
    ]
    return "\n".join([*lines, "}", ""])


def _label(text: str) -> str:
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return "\\n".join(
        line.translate(escapes) for line in wrap(text, _LINE_WIDTH, break_on_hyphens=False)
    )
