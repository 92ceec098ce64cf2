"""Derivations and reductions as HTML pages that need no other file and no network."""

from __future__ import annotations

import json
from html import escape
from importlib.resources import files

from linlam.render.reductions import Reduction
from linlam.render.trees import Node, Tree
from logic.scalars import Scalar
from logic.syntax.notation import UNICODE

NODES = 2_000
# A page opens with about this many nodes unfolded.
_UNFOLDED = 40
_TITLE_WIDTH = 80

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
{body}
<script>
{script}</script>
</body>
</html>
"""
_TREE_HEADER = """<header>
<h1>Derivation in {logic}</h1>
<button id="unfold">Unfold all</button>
<button id="fold">Fold all</button>
<span class="hint">Click a sequent to fold or unfold its premises.</span>
</header>"""
_STEPPER = """<header>
<h1>Reduction in {logic}</h1>
<button id="start">Start</button>
<button id="back">Back</button>
<button id="next">Next</button>
<button id="end">End</button>
<span id="count" aria-live="polite"></span>
<span class="hint">The arrow keys step too.</span>
</header>
<main>
<ol id="history"></ol>
<div id="term"></div>
<p id="status" aria-live="polite"></p>
<div id="branches"></div>
<noscript>This page steps through the reduction with JavaScript.</noscript>
</main>
<script type="application/json" id="reduction">{data}</script>"""


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")


def _page(kind: str, title: str, body: str) -> str:
    return _PAGE.format(
        title=escape(title if len(title) <= _TITLE_WIDTH else title[:_TITLE_WIDTH] + "…"),
        style=_asset("page.css") + _asset(f"{kind}.css"),
        body=body,
        script=_asset(f"{kind}.js"),
    )


def tree_page(tree: Tree, logic: str) -> str:
    body = f"{_TREE_HEADER.format(logic=escape(logic))}\n<main>\n{_tree(tree)}</main>"
    return _page("tree", tree.root.sequent(UNICODE), body)


def tree_fragment(tree: Tree) -> str:
    """For a notebook or another page. It folds without any script."""
    return f"<style>\n{_asset('tree.css')}</style>\n{_tree(tree)}"


def _tree(tree: Tree) -> str:
    levels, shown, level = 0, 1, [tree.root]
    while level := [premise for node in level for premise in node.premises]:
        if (shown := shown + len(level)) > _UNFOLDED and levels:
            break
        levels += 1
    notes = "".join(f'<p class="linlam-note">{escape(note)}</p>\n' for note in tree.notes)
    return f'<div class="linlam-tree">\n{_node(tree.root, levels)}</div>\n{notes}'


def _node(node: Node, unfolded_levels: int) -> str:
    context, term, prop = map(escape, node.parts(UNICODE))
    sequent = f'<span class="context">{context}</span> ⊢ {term}<span class="prop">{prop}</span>'
    rule = f'<span class="rule">{escape(node.label(UNICODE))}</span>'
    if not node.premises:
        dots = '<div class="premises" title="elided">⋮</div>' * node.elided
        return f'<div class="node"><div class="sequent">{sequent}</div>{rule}{dots}</div>\n'
    premises = "".join(_node(premise, unfolded_levels - 1) for premise in node.premises)
    return (
        f'<div class="node"><details class="sequent"{" open" * (unfolded_levels > 0)}>'
        f"<summary>{sequent}</summary></details>{rule}"
        f'<div class="premises">\n{premises}</div></div>\n'
    )


def reduction_page(reduction: Reduction, logic: str) -> str:
    states = [
        {
            "term": state.around_redex(),
            "next": state.next,
            "rule": state.arrival and state.arrival.rule,
            "probability": _probability(state.arrival and state.arrival.probability),
            "chance": _probability(state.chance),
        }
        for state in reduction.states
    ]
    document = {"states": states, "stopped": reduction.error and reduction.error.message}
    # Inside a script element, only `<` can end the data early.
    data = json.dumps(document, ensure_ascii=False).replace("<", "\\u003c")
    return _page("trace", reduction.states[0].text, _STEPPER.format(logic=escape(logic), data=data))


def _probability(probability: Scalar | None) -> dict[str, object] | None:
    if probability is None:
        return None
    value = None if probability.kind == "symbolic" else complex(probability).real
    return {"text": UNICODE.scalar(probability), "value": value}
