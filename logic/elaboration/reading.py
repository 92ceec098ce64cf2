"""From text to terms, with the notations settled whose meaning depends on propositions."""

from collections.abc import Mapping

from logic.elaboration.tensors import elaborate_tensors
from logic.errors import Source
from logic.kernel.props import Prop
from logic.kernel.terms import Term
from logic.syntax.abbreviations import shaped
from logic.syntax.parser import Parser
from logic.syntax.tokens import END, Tokens


class Reader(Parser):
    def complete(self, term: Term, prop: Prop | None, context: Mapping[str, Prop]) -> Term:
        """Give each `matrix(…)` and `⊗` the shapes with which the term can prove `prop`."""
        if prop is not None:
            term = shaped(term, prop, self.matrices)
        return elaborate_tensors(term, prop, context) if self.has_tensor else term


def read_term(
    text: str, prop: Prop | None = None, context: Mapping[str, Prop] | None = None
) -> Term:
    """The whole text as one term, which is meant to prove `prop` in `context`."""
    reader = Reader(Tokens(Source(text)))
    reader.assume(context or ())
    term = reader.term()
    reader.tokens.expect(END, "the end of the term")
    return reader.complete(term, prop, context or {})
