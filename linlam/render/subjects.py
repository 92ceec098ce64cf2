"""Reading the proof that is to be drawn."""

from linlam.statements.dialects.base import Dialect
from linlam.statements.dialects.proofs import Judgement, ProofDialect
from logic.errors import Error
from logic.kernel.substitution import without_atoms
from logic.kernel.systems import SYSTEMS
from logic.kernel.terms import Def
from logic.kernel.theorems import Theorem
from logic.syntax.tokens import Tokens


def proof_in(dialect: Dialect, tokens: Tokens, wanted: str) -> Theorem:
    """The theorem that the tokens state. A name alone stands for what it was defined as."""
    if not isinstance(dialect, ProofDialect):
        raise Error(
            f"the logic {dialect.logic} has no {wanted}",
            notes=[f"these logics have them: {', '.join(SYSTEMS)}"],
        )
    context, term, prop = dialect.judgement(tokens)
    theorem = dialect.prove(Judgement(context, term, prop))
    if type(term) is not Def:
        return theorem
    while type(term) is Def:
        term = term.parts[0]
    # Unless another is asked for, the proposition is the definition's own, with its atoms.
    return dialect.prove(Judgement(context, term if prop is None else without_atoms(term), prop))
