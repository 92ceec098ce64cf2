"""Core terms: a term with the proposition of every subterm. The verifier believes none of it."""

from __future__ import annotations

from typing import Any

from logic.kernel.terms import Term


class Core:
    """The claim that `term` proves `prop`, by its rule from `parts` or else by a `lemma`.

    For the readers of a derivation, the verifier notes what the rule below a node has `assumed`
    in it, and whether the node `absorbs` hypotheses that it does not mention.
    """

    __slots__ = ("absorbs", "assumed", "lemma", "parts", "prop", "term", "witness")

    def __init__(self, term: Term, prop: Any, assumed: tuple[Any, ...] = ()) -> None:
        self.term = term
        self.prop = prop  # a Prop, once the elaborator is done
        self.parts: tuple[Core, ...] = ()
        self.lemma: Any = None
        self.witness: Any = None  # the eigenvariable of ∀-i, or the instance of ∀-e
        self.assumed = assumed
        self.absorbs = False
