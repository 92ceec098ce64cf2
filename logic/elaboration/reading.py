"""From text to terms, with the notations settled whose meaning depends on propositions."""

from collections.abc import Mapping, Sequence

from logic.elaboration.checking import principal
from logic.elaboration.tensors import elaborate_tensors
from logic.errors import Source
from logic.kernel.props import Prop
from logic.kernel.systems import FREE
from logic.kernel.terms import Term
from logic.scalars import Scalar
from logic.scalars.work import charge
from logic.syntax.families import Family
from logic.syntax.parser import Check, Parser
from logic.syntax.tokens import END, Tokens


class Reader(Parser):
    def complete(self, term: Term, prop: Prop | None, context: Mapping[str, Prop]) -> Term:
        """Give each `matrix(…)` and `⊗` the shapes with which the term can prove `prop`."""
        term = super().complete(term, prop, context)
        return elaborate_tensors(term, prop, context) if self.has_tensor else term

    def proposition_of(self, term: Term) -> Prop | None:
        if term.reach or (term.features & FREE and self.bound):
            return None
        return principal(self.complete(term, None, {}))


def member(family: Family, arguments: Sequence[Scalar], check: Check | None = None) -> Term:
    """The proof that a family gives for these arguments."""
    reader = Reader(Tokens(Source("")), check=check)
    proof = reader.whole(reader.instance(family, arguments, None))
    charge(reader.expansion.budget.spent)  # the caller may be an expansion itself
    return proof


def read_term(
    text: str, prop: Prop | None = None, context: Mapping[str, Prop] | None = None
) -> Term:
    """The whole text as one term, which is meant to prove `prop` in `context`."""
    reader = Reader(Tokens(Source(text)))
    reader.assume(context or ())
    term = reader.term()
    reader.tokens.expect(END, "the end of the term")
    return reader.complete(term, prop, context or {})
