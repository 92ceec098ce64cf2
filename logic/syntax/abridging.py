"""Shortening terms and propositions for display, by putting an ellipsis for their deepest parts.

Unlike text that is cut off, the result keeps its brackets balanced in every notation.
"""

from collections import deque
from collections.abc import Sequence

from logic.kernel.props import Prop
from logic.kernel.substitution import without_atoms
from logic.kernel.terms import Ann, Def, Free, Prod, Star, Term, Vector
from logic.scalars import Scalar
from logic.scalars.printing import show
from logic.syntax.prop_printer import is_named, sketch_prop

# Three dots are no name, so they cannot be taken for one.
ELLIPSIS = "..."
_OMITTED_TERM, _OMITTED_PROP = Free((), ELLIPSIS), Prop(ELLIPSIS)
_ANNOTATION_WIDTH = 60


def abridge_term(
    root: Term, width: int, *, keep_definitions: bool = True, position: Sequence[int] = ()
) -> Term:
    """A term that prints in about `width` characters; the same object if it already does.

    The subterm at `position` stays at that position, if the way to it fits.
    """
    # Each node in the order of its visit, with where the visits of its parts are.
    visits: list[tuple[Term, list[int]]] = []
    # A subterm, its parent's list of parts, and how much of `position` led to it, if that did.
    pending: deque[tuple[Term, list[int], int, int | None]] = deque([(root, [0], 0, 0)])
    shortened = False
    while pending:
        term, siblings, k, followed = pending.popleft()
        siblings[k] = len(visits)
        shown = _head(term, width)
        opens = bool(shown.parts) and not (keep_definitions and type(shown) is Def)
        if opens and width <= 0:
            shown, opens = _OMITTED_TERM, False
        shortened |= shown is _OMITTED_TERM or (shown is not term and type(term) is not Vector)
        width -= _cost(shown)
        parts = [0] * len(shown.parts) if opens else []
        visits.append((shown, parts))
        for k in range(len(parts)):
            if followed is not None and type(shown) in (Ann, Def):
                pending.appendleft((shown.parts[k], parts, k, followed))
            elif followed is not None and followed < len(position) and position[followed] == k:
                pending.appendleft((shown.parts[k], parts, k, followed + 1))
            else:
                pending.append((shown.parts[k], parts, k, None))
    if not shortened:
        return root
    built = [root] * len(visits)
    for at, (shown, parts) in reversed(list(enumerate(visits))):
        if all(built[part] is shown.parts[k] for k, part in enumerate(parts)):
            built[at] = shown
        elif type(shown) is Def:  # with a part left out, it is no proof that could be named
            built[at] = without_atoms(built[parts[0]])
        else:
            built[at] = shown.with_parts(tuple(built[part] for part in parts))
    return built[0]


def _head(term: Term, width: int) -> Term:
    """The term with nothing too long in its outermost node."""
    form, label = type(term), term.label
    if type(term) is Vector:
        fits = 5 * label[1].length <= width and _cost(term) <= width
        return term if fits else term.unfolded()
    if form in (Star, Prod) and label is not None and len(show(label)) > max(width, 40):
        return _OMITTED_TERM
    if isinstance(label, Prop):
        shorter = abridge_prop(label, max(width // 4, _ANNOTATION_WIDTH))
        return term if shorter is label else form(term.parts, shorter, term.binders)
    return term


def _cost(term: Term) -> int:
    """About how many characters the outermost node takes."""
    label = term.label
    if type(term) is Vector:
        return sum(len(show(entry)) + 4 for entry in label[1].entries())
    if isinstance(label, Scalar):
        return len(show(label)) + 3
    if isinstance(label, Prop):
        return len(sketch_prop(label)) + 5
    return len(label) if isinstance(label, str) else 1 + len(term.parts) + 4 * sum(term.binds)


def abridge_prop(prop: Prop, width: int) -> Prop:
    """A proposition that prints in about `width` characters; the same one if it already does."""
    if is_named(prop) or _length(prop, width) <= width:
        return prop
    if width < 12:
        return _OMITTED_PROP
    # A side that is short gives its room to the other. The width shrinks by a constant
    # factor at each level, so this recursion is shallow.
    if len(prop.parts) == 1:
        return Prop(prop.head, abridge_prop(prop.parts[0], width * 4 // 5))
    others = [_length(part, width) for part in reversed(prop.parts)]
    shares = [min(width * 4 // 5, max(width // 2, width - other)) - 3 for other in others]
    return Prop(prop.head, *map(abridge_prop, prop.parts, shares))


def _length(prop: Prop, enough: int) -> int:
    """About how many characters it takes; counting stops once they are more than enough."""
    length, pending = 0, [prop]
    while pending and length <= enough:
        if is_named(node := pending.pop()):
            length += len(sketch_prop(node))
        else:
            length += 4
            pending += node.parts
    return length
