"""A circuit as the list of its gates."""

from collections.abc import Iterator

from logic.kernel.terms import Ann, App, Def, Term
from quantum import gates
from quantum.gates.building import Call, steps_of

_WHOLE = {id(getattr(gates, name)) for name in gates.__all__}


def applied_functions(term: Term) -> tuple[Term, list[Term]]:
    """For `g (f state)`: the state, and f and g. A name for such a term is opened."""
    functions = []
    while type(inner := _opened(term)) is App and not _is_product(inner):
        functions.append(inner.parts[0])
        term = inner.parts[1]
    return term, functions[::-1]


def _is_product(application: Term) -> bool:
    head = application.parts[0]
    head = head.parts[0] if type(head) is App else head
    return type(head) is Def and head.label.startswith("tensor(")


def gates_of(function: Term) -> Iterator[Term | None]:
    """The steps of a closed function, first to last, and None for each circuit that is opened.

    A gate of the library is one step, and so is anything else that is not a composition.
    """
    pending = [function]
    while pending:
        if (steps := steps_of(_opened(step := pending.pop()))) is None:
            yield step
        else:
            yield None
            pending += reversed(steps)


def _opened(term: Term) -> Term:
    while type(term) in (Ann, Def) and id(term) not in _WHOLE:
        if isinstance(term.label, Call) and term.label.name != "circuit":
            break
        term = term.parts[0]
    return term
