"""Derivations and reductions as HTML pages that need no other file and no network."""

from __future__ import annotations

import json
import re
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
<h1>Derivation <small>{logic}</small></h1>
<nav><button id="unfold">Unfold all</button><button id="fold">Fold all</button></nav>
<nav>
<button id="smaller" aria-label="Smaller">−</button>
<button id="larger" aria-label="Larger">+</button>
</nav>
<label{hidden}><input type="checkbox" id="terms" autocomplete="off" checked> Terms</label>
<span class="hint">Click a sequent to fold it. Point at a hypothesis to follow it.</span>
</header>"""
_STEPPER = """<header>
<h1>Reduction <small>{logic}</small></h1>
<nav>
<button id="start">Start</button>
<button id="back">Back</button>
<button id="next">Next</button>
<button id="end">End</button>
</nav>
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
        style="".join(_asset(f"{name}.css") for name in ("page", "terms", kind)),
        body=body,
        script=_asset(f"{kind}.js"),
    )


def _markup(text: str) -> str:
    """Printed text, escaped, with the indices of each δ set as in the paper."""

    def indexed(delta: re.Match[str]) -> str:
        number = delta[2] and f"<sup>{delta[2]}</sup>"
        return f'δ<span class="index"><sub>{delta[1]}</sub>{number}</span>'

    return re.sub("δ([⊤⊥∧∨⊙])([12]?)", indexed, escape(text))


def tree_page(tree: Tree, logic: str) -> str:
    header = _TREE_HEADER.format(logic=escape(logic), hidden=" hidden" * (tree.root.term is None))
    footer = f"<footer>\n{_notes(tree)}</footer>" * bool(tree.notes)
    body = f"{header}\n<main>\n{_tree(tree)}</main>\n{footer}"
    return _page("tree", tree.root.sequent(UNICODE), body)


def tree_fragment(tree: Tree) -> str:
    """For a notebook or another page. It folds without any script."""
    style = _asset("terms.css") + _asset("tree.css")
    return f"<style>\n{style}</style>\n{_tree(tree)}{_notes(tree)}"


def _notes(tree: Tree) -> str:
    return "".join(f'<p class="linlam-note">{escape(note)}</p>\n' for note in tree.notes)


def _tree(tree: Tree) -> str:
    levels, shown, level = 0, 1, [tree.root]
    while level := [premise for node in level for premise in node.premises]:
        if (shown := shown + len(level)) > _UNFOLDED and levels:
            break
        levels += 1
    return f'<div class="linlam-tree linlam-math">\n{_node(tree.root, levels)}</div>\n'


def _node(node: Node, unfolded_levels: int) -> str:
    rule = f'<span class="rule">{escape(node.label(UNICODE))}</span>'
    if not node.premises:
        dots = '<div class="dots" title="elided">⋮</div>' * node.elided
        return f'<div class="node"><div class="sequent">{_sequent(node)}</div>{rule}{dots}</div>\n'
    premises = "".join(_node(premise, unfolded_levels - 1) for premise in node.premises)
    return (
        f'<div class="node"><details class="sequent"{" open" * (unfolded_levels > 0)}>'
        f"<summary>{_sequent(node)}</summary></details>{rule}"
        f'<div class="dots"><span class="count">{node.size - 1:,} more</span></div>'
        f'<div class="premises">\n{premises}</div></div>\n'
    )


def _sequent(node: Node) -> str:
    def labelled(term: str | None) -> str:
        return "" if term is None else f'<span class="term">{_markup(term)} : </span>'

    context, term, prop = node.parts(UNICODE)
    hypotheses = [
        f'<span class="hypothesis{" new" * (number > len(context) - node.assumes)}" '
        f'data-name="{escape(name)}">{labelled(term and name)}{escape(assumed)}</span>'
        for number, (name, assumed) in enumerate(context, 1)
    ]
    return (
        f'<span class="context">{", ".join(hypotheses + ["…"] * node.more_hypotheses)}</span>'
        f' ⊢ {labelled(term)}<span class="prop">{escape(prop)}</span>'
    )


def reduction_page(reduction: Reduction, logic: str) -> str:
    states = [
        {
            "term": _marked(*state.parts),
            "cut": state.cut,
            "next": state.next,
            "rule": state.rule or None,
            "probability": _probability(state.probability),
            "chance": _probability(state.chance),
        }
        for state in reduction.states
    ]
    document = {"states": states, "stopped": reduction.error and reduction.error.message}
    # Inside a script element, only `<` can end the data early.
    data = json.dumps(document, ensure_ascii=False).replace("<", "\\u003c")
    return _page("trace", reduction.states[0].text, _STEPPER.format(logic=escape(logic), data=data))


def _marked(before: str, redex: str, after: str) -> str:
    return _markup(before) + (redex and f"<mark>{_markup(redex)}</mark>") + _markup(after)


def _probability(probability: Scalar | None) -> dict[str, object] | None:
    if probability is None:
        return None
    value = None if probability.kind == "symbolic" else complex(probability).real
    return {"text": UNICODE.scalar(probability), "value": value}
