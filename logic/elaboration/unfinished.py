"""What the name of an unfinished definition stands for, so that later statements can use it."""

from logic.kernel.props import BOT, FORALL, TRUTH, Prop
from logic.kernel.terms import Ann, Def, Fst, Hole, Pair, Term
from logic.support.walks import nodes
from logic.terms.combinators import IT, function


def stand_in(name: str, prop: Prop) -> Term:
    """It has a hole, so nothing that uses it is ever a theorem."""
    body = Hole((), f"?{name}")
    if not any(part in (BOT, TRUTH) or part.head == FORALL for part in nodes(prop)):
        # No proof of such a proposition absorbs hypotheses. A hole does, but not beside λx.x.
        body = Fst((Pair((body, function(IT))), IT))
    return Def((Ann((body,), prop),), name)
