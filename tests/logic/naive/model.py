"""The terms, propositions and reduction rules, written out naively, with named variables.

It shares no algorithm with the kernel, which it only reads terms from. A proposition is a tuple
`(head, *parts)`, and a quantified one is `("∀", (name,), body)`.
"""

from itertools import count
from typing import NamedTuple

TOP, BOT, TRUTH = ("⊤",), ("⊥",), ("<>",)
ANNOTATED = ("Lam", "Ann", "TypeApp")
_numbers = count()


class Node(NamedTuple):
    """`names` has, for each part, the variables that are bound in it."""

    form: str
    label: object = None
    parts: tuple = ()
    names: tuple = ()


def fresh(like="#"):
    """The names of propositions end in T."""
    return f"#{next(_numbers)}" + "T" * like.endswith("T")


def node(form, *parts, label=None):
    return Node(form, label, parts, ((),) * len(parts))


def plain_prop(prop, scope=()):
    if prop.head == "∀":
        name = fresh("T")
        return "∀", (name,), plain_prop(prop.parts[0], (*scope, name))
    if prop.head[0] == "#":
        return (scope[-1 - int(prop.head[1:])],)
    return prop.head, *(plain_prop(part, scope) for part in prop.parts)


def leaves(prop):
    """The free ones. A string is a leaf too: it is an unknown of the naive checker."""
    if isinstance(prop, str) or len(prop) == 1:
        return [prop]
    found = [leaf for part in prop[1:] for leaf in leaves(part)]
    return [leaf for leaf in found if prop[0] != "∀" or leaf != prop[1]]


def atoms(prop):
    return [x for x in leaves(prop) if x not in (TOP, BOT, TRUTH) and not _is_variable(x)]


def _is_variable(leaf):
    return not isinstance(leaf, str) and leaf[0][0] == "#"


def replaced(prop, values):
    """Every ∀ is renamed on the way, so none can capture."""
    if isinstance(prop, str) or len(prop) == 1:
        return values.get(prop, prop)
    if prop[0] == "∀":
        values = {**values, prop[1]: (fresh("T"),)}
    return prop[0], *(replaced(part, values) for part in prop[1:])


def nameless_prop(prop, scope=()):
    if len(prop) == 1:
        return scope.index(prop[0]) if prop[0] in scope else prop
    if prop[0] == "∀":
        return "∀", nameless_prop(prop[2], (*prop[1], *scope))
    return prop[0], *(nameless_prop(part, scope) for part in prop[1:])


def model_of(term, scope=(), *, plain=True, defined=False):
    """If `plain`, annotations and names of definitions are left out.

    An instance stays, unless it has an atom of a definition, which could stand for anything.
    """
    form, label = type(term).__name__, term.label
    if form == "Var":
        return Node("Free", scope[-1 - label])
    if form == "Vector":
        return _tree(label[0], iter(label[1].entries()))
    if plain and form in ("Ann", "Def"):
        return model_of(term.parts[0], scope, defined=defined or form == "Def")
    if form in ANNOTATED and label is not None:
        label = plain_prop(label, scope)
        label = None if plain and (form == "Lam" or (defined and atoms(label))) else label
    like = "T" if form == "TypeLam" else ""
    names = tuple(tuple(fresh(like) for _ in range(binds)) for binds in term.binds)
    parts = tuple(
        model_of(part, (*scope, *bound), plain=plain, defined=defined)
        for part, bound in zip(term.parts, names, strict=True)
    )
    return Node(form, label, parts, names)


def _tree(shape, entries):
    if not shape.parts:
        return node("Star", label=next(entries))
    return node({"&": "Pair", "@": "Sup"}[shape.head], *(_tree(p, entries) for p in shape.parts))


def nameless(t, scope=()):
    """Nested tuples, which are equal exactly when the terms are α-equivalent."""
    label = t.label
    if t.form == "Free":
        return scope.index(label) if label in scope else label
    if label is not None:
        is_prop = t.form in ANNOTATED
        label = nameless_prop(label, scope) if is_prop else (label.kind == "float", label)
    inner = zip(t.parts, t.names, strict=True)
    return t.form, label, *(nameless(part, (*bound, *scope)) for part, bound in inner)


def substituted(t, values):
    """A term for each name, and for each `(name,)` a proposition, or None if that is not given.

    Every binder is renamed on the way, so none can capture.
    """
    label = t.label
    if t.form == "Free":
        return values.get(label, t)
    if t.form in ANNOTATED and label is not None:
        given = all(values.get(leaf, leaf) for leaf in leaves(label))
        label = replaced(label, values) if given else None
    names = tuple(tuple(map(fresh, bound)) for bound in t.names)
    parts = tuple(
        substituted(part, values | renaming(old, new))
        for part, old, new in zip(t.parts, t.names, names, strict=True)
    )
    return Node(t.form, label, parts, names)


def renaming(old, new):
    pairs = list(zip(old, new, strict=True))
    return {x: Node("Free", y) for x, y in pairs} | {(x,): (y,) for x, y in pairs}


def _put(value, t, k):
    """(value/x)u, where x.u is the part k of t."""
    return substituted(t.parts[k], {t.names[k][0]: value})


def _with_part(t, k, part):
    return t._replace(parts=(*t.parts[:k], part, *t.parts[k + 1 :]))


def contractions(t):
    """Figures 3 and 5, and the rules for ⊗, ⟨⟩, ! and ∀."""
    if not t.parts:
        return
    s, last, a = t.parts[0], t.parts[-1], t.label
    match t.form, s.form:
        case "Scale", "Star":
            yield "scale-star", node("Prod", last, label=s.label)
        case "App", "Lam":
            yield "beta", _put(last, s, 0)
        case ("Fst", "Pair") | ("Sup1", "Sup"):
            yield f"{t.form}-{s.form}".lower(), _put(s.parts[0], t, 1)
        case ("Snd", "Pair") | ("Sup2", "Sup"):
            yield f"{t.form}-{s.form}".lower(), _put(s.parts[1], t, 1)
        case "Case", "Inl":
            yield "case-inl", _put(s.parts[0], t, 1)
        case "Case", "Inr":
            yield "case-inr", _put(s.parts[0], t, 2)
        case "Case", "Sum" | "Prod":
            cases = tuple(_with_part(t, 0, operand) for operand in s.parts)
            yield f"case-{s.form.lower()}", s._replace(parts=cases)
        case "LetTensor", "Tensor":
            yield "let-tensor", substituted(last, dict(zip(t.names[1], s.parts, strict=True)))
        case "LetBang", "Bang":
            yield "let-bang", _put(s.parts[0], t, 1)
        case "LetTensor" | "LetBang", "Sum" | "Prod":
            lets = tuple(_with_part(t, 0, operand) for operand in s.parts)
            yield f"let-{t.form[3:]}-{s.form}".lower(), s._replace(parts=lets)
        case "TypeApp", "TypeLam":
            yield "instance", substituted(s.parts[0], {s.names[0]: a})
        case "Sum" | "Prod", "Unit" if last.form == "Unit":
            yield f"{t.form.lower()}-unit", s
        case "Prod", "TypeLam":
            yield "prod-forall", s._replace(parts=(node("Prod", s.parts[0], label=a),))
        case "Measure", "Sup":
            yield "measure-left", _put(s.parts[0], t, 1)
            yield "measure-right", _put(s.parts[1], t, 2)
        case "Sum", "Star" if last.form == "Star":
            yield "sum-star", s if s.label is None else node("Star", label=s.label + last.label)
        case "Sum", "Lam" | "TypeLam" if last.form == s.form:
            x = (fresh(s.names[0][0]),)
            bodies = (substituted(side.parts[0], renaming(side.names[0], x)) for side in t.parts)
            joined = Node(s.form, None, (node("Sum", *bodies),), (x,))
            yield "sum-lambda" if s.form == "Lam" else "sum-forall", joined
        case "Sum", "Pair" | "Sup" if last.form == s.form:
            sums = (node("Sum", *sides) for sides in zip(s.parts, last.parts, strict=True))
            yield f"sum-{s.form.lower()}", node(s.form, *sums)
        case "Prod", "Star":
            yield "prod-star", s if a is None else node("Star", label=a * s.label)
        case "Prod", "Lam" | "Pair" | "Sup":
            scaled = s._replace(parts=tuple(node("Prod", part, label=a) for part in s.parts))
            yield "prod-lambda" if s.form == "Lam" else f"prod-{s.form.lower()}", scaled


def steps(t):
    """Each rule, position and reduct, leftmost-outermost first."""
    for rule, result in contractions(t):
        yield rule, (), result
    for k, part in enumerate(t.parts):
        for rule, position, result in steps(part):
            yield rule, (k, *position), _with_part(t, k, result)


def normal(t):
    t = t._replace(parts=tuple(map(normal, t.parts)))
    return next((normal(result) for _, result in contractions(t)), t)


def size(t):
    """Definition 5.3."""
    sizes = [size(part) for part in t.parts]
    if t.form in ("Sum", "Pair", "Sup"):
        return 1 + max(sizes)
    if t.form in ("Case", "Measure"):
        return 1 + sizes[0] + max(sizes[1:])
    return 0 if t.form == "Free" else 1 + sum(sizes)
