"""The linear and bilinear expressions of the systems V and V′ (Definitions 6 and 12).

On such an expression, their rules are those of L without its conditions, application being
the bilinear function.
"""

from logic.errors import Error, Span
from logic.lineal.terms import App, Lam, Term, bare, is_tensor
from logic.support.rewriting import transform


def in_system(term: Term, system: str) -> Term:
    if system not in ("L", "V", "V'", "V′"):
        raise Error(f"there is no system called {system}", notes=["choose from L, V, V'"])
    return term if system == "L" else _as_expression(term, bilinear=system != "V")


def _as_expression(root: Term, *, bilinear: bool) -> Term:
    """The term with each `u ⊗ v` read as `u v`. Anything outside the system is refused."""

    def refuse(what: str, span: Span | None) -> Error:
        return Error(
            f"{what} is not part of a {'bilinear' if bilinear else 'linear'} expression",
            (span, ""),
            notes=["V has unknowns, 0, sums and multiples; V′ adds the product u ⊗ v, or u v"],
        )

    def change(term: Term) -> Term:
        if type(term) is App:
            if not bilinear:
                raise refuse("a product of vectors", term.span)
            if is_tensor(term.parts[0]):
                return term.parts[1]
        return term

    def affected(term: Term) -> bool:
        if type(bare(term)) is Lam and not is_tensor(term):
            raise refuse("an abstraction", term.span)
        return not is_tensor(term)

    return transform(root, affected, change)
