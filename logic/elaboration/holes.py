"""Unfinished proofs: what each hole `?name` has to prove, and with which hypotheses.

It is read off a core term in which the verifier found no other fault. To the verifier a hole
proves anything, and takes up any hypotheses, as ⊥-e does.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import assert_never

from logic.diagnostics.hole_reports import Hole, Hypothesis
from logic.kernel import faults, terms
from logic.kernel.core import Core
from logic.kernel.props import Prop
from logic.kernel.systems import HOLES, System
from logic.support.walks import nodes
from logic.terms.atoms import fresh_atoms, lettered
from logic.terms.places import Path, path_to, used_by

REPORTED_HOLES = 20


def described(
    root: Core, context: Mapping[str, Prop], system: System, only: Core | None = None
) -> tuple[list[Hole], int]:
    """The first holes, from the left, or `only` one; and how many there are."""
    unfinished = nodes(root, lambda core: core.parts[::-1] if core.term.features & HOLES else ())
    holes = [core for core in unfinished if type(core.term) is terms.Hole]
    letters = fresh_atoms((), "?")
    names: dict[Prop, Prop] = {}
    chosen = [only] if only else holes[:REPORTED_HOLES]
    found = [_hole(root, core, context, system, letters, names) for core in chosen]
    return found, len(holes)


def _hole(
    root: Core,
    hole: Core,
    context: Mapping[str, Prop],
    system: System,
    letters: Iterator[Prop],
    names: dict[Prop, Prop],
) -> Hole:
    path = path_to(root, hole)
    bound = [
        (binder.name, prop, parent.term.sort)
        for parent, k in path
        for binder, prop in zip(parent.term.bound_in(k), parent.parts[k].assumed, strict=True)
    ]
    scope: dict[faults.Hypothesis, tuple[str, Prop, terms.Sort]] = {
        **{name: (name, prop, "linear") for name, prop in context.items()},
        **{level: variable for level, variable in enumerate(bound) if variable[2] != "type"},
    }
    required = _available(path, len(bound), context) if system.linear else {}
    required |= {key: False for key in scope if not system.linear or scope[key][2] == "reusable"}
    keys = [key for key in scope if key in required]
    *props, goal = lettered([*(scope[key][1] for key in keys), hole.prop], letters, names)
    visible = {name: key for key, (name, _, _) in scope.items()}
    hypotheses = []
    for key, prop in zip(keys, props, strict=True):
        name, _, sort = scope[key]
        hypotheses.append(
            Hypothesis(name, prop, required[key], visible[name] != key, sort == "reusable")
        )
    return Hole(hole.term.label, hole.term.span, goal, hypotheses)


def _available(
    path: Path, depth: int, context: Mapping[str, Prop]
) -> dict[faults.Hypothesis, bool]:
    """The hypotheses that a hole under `depth` binders can use, and whether it has to.

    On the way up from the hole, a hypothesis is settled where it is first met: at its binder,
    or in a neighbouring part. It is the hole's unless that part splits the context with it,
    and optional if something on the way could take it instead.
    """
    settled: dict[faults.Hypothesis, bool | None] = {}
    contested = False

    def settle(parent: Core, parts: list[int], status: bool | None) -> bool:
        """Settle what some parts use; and tell whether every one of them can take more."""
        for k in parts:
            for key in used_by(parent.term.parts[k], depth + parent.term.binds[k]):
                if isinstance(key, str) or key < depth:
                    settled.setdefault(key, status)
        return all(parent.parts[k].absorbs for k in parts)

    for parent, k in reversed(path):
        for _ in range(parent.term.binds[k]):
            depth -= 1
            settled.setdefault(depth, not contested)
        others = [j for j in range(len(parent.parts)) if j != k]
        splitting: list[int]
        match parent.term.division:
            case "share":
                sharing, splitting = others, []
            case "split":
                sharing, splitting = (others[1:], others[:1]) if k else ([], others)
            case "absorb" | "axiom" | "empty":
                contested, sharing, splitting = True, [], []
            case "promote":
                break  # no linear hypothesis from outside reaches the hole
            case _:
                assert_never(parent.term.division)
        if not settle(parent, sharing, not contested):
            break  # the hole's side has exactly the context of this neighbour
        contested |= settle(parent, splitting, None) and bool(splitting)
    else:
        settled.update({name: not contested for name in context if name not in settled})
    return {key: required for key, required in settled.items() if required is not None}
