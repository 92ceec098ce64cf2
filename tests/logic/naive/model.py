"""The paper's terms and reduction rules, written out naively, with named variables.

It shares no algorithm with the kernel, which it only reads terms from.
"""

from itertools import count
from typing import NamedTuple

_numbers = count()


class Node(NamedTuple):
    """`names` has, for each part, the variable that is bound in it or None."""

    form: str
    label: object = None
    parts: tuple = ()
    names: tuple = ()


def fresh():
    return f"#{next(_numbers)}"


def node(form, *parts, label=None):
    return Node(form, label, parts, (None,) * len(parts))


def model_of(term, scope=(), *, plain=True):
    """If `plain`, annotations and names of definitions are left out."""
    form = type(term).__name__
    if form == "Var":
        return Node("Free", scope[-1 - term.label])
    if form == "Vector":
        return _tree(term.label[0], iter(term.label[1].entries()))
    if plain and form in ("Ann", "Def"):
        return model_of(term.parts[0], scope)
    names = tuple(fresh() if binds else None for binds in term.binds)
    parts = tuple(
        model_of(part, (*scope, name) if name else scope, plain=plain)
        for part, name in zip(term.parts, names, strict=True)
    )
    return Node(form, None if plain and form == "Lam" else term.label, parts, names)


def _tree(shape, entries):
    if not shape.parts:
        return node("Star", label=next(entries))
    return node({"&": "Pair", "@": "Sup"}[shape.head], *(_tree(p, entries) for p in shape.parts))


def nameless(t, scope=()):
    """Nested tuples, which are equal exactly when the terms are α-equivalent."""
    if t.form == "Free":
        return scope.index(t.label) if t.label in scope else t.label
    label = t.label if t.label is None else (t.label.kind == "float", t.label)
    inner = zip(t.parts, t.names, strict=True)
    return t.form, label, *(nameless(part, (x, *scope) if x else scope) for part, x in inner)


def substituted(t, values):
    """Every binder is renamed on the way, so none can capture."""
    if t.form == "Free":
        return values.get(t.label, t)
    names = tuple(name and fresh() for name in t.names)
    parts = tuple(
        substituted(part, {**values, old: Node("Free", new)} if old else values)
        for part, old, new in zip(t.parts, t.names, names, strict=True)
    )
    return t._replace(parts=parts, names=names)


def _put(value, t, k):
    """(value/x)u, where x.u is the part k of t."""
    return substituted(t.parts[k], {t.names[k]: value})


def _with_part(t, k, part):
    return t._replace(parts=(*t.parts[:k], part, *t.parts[k + 1 :]))


def contractions(t):
    """Figures 3 and 5."""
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
        case "Measure", "Sup":
            yield "measure-left", _put(s.parts[0], t, 1)
            yield "measure-right", _put(s.parts[1], t, 2)
        case "Sum", "Star" if last.form == "Star":
            yield "sum-star", s if s.label is None else node("Star", label=s.label + last.label)
        case "Sum", "Lam" if last.form == "Lam":
            x = fresh()
            body = node("Sum", _put(Node("Free", x), s, 0), _put(Node("Free", x), last, 0))
            yield "sum-lambda", Node("Lam", None, (body,), (x,))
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
