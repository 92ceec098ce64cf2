"""Definition 13 on nested tuples, trying every way to bracket a sum. It shares no code with linlam.

A term is ("var", index), ("free", name), ("zero",), ("lam", t), ("app", t, u), ("times", a, t)
or ("sum", t1, …, tn), whose terms are sorted and are not sums.
"""

from fractions import Fraction
from functools import cache
from itertools import product

from hypothesis import strategies as st

ZERO = ("zero",)
TRUE, FALSE = ("lam", ("lam", ("var", 1))), ("lam", ("lam", ("var", 0)))
IDENTITY = ("lam", ("var", 0))
SCALARS = [Fraction(a) for a in (-1, 1, 2, 0, "1/2", -2)]


def plus(*terms):
    flat = [u for t in terms for u in (t[1:] if t[0] == "sum" else [t])]
    return ("sum", *sorted(flat, key=repr)) if flat[1:] else flat[0]


def places(t):
    """Where the subterms are in the tuple."""
    return [k for k, part in enumerate(t) if isinstance(part, tuple)]


def rebuilt(t):
    return plus(*t[1:]) if t[0] == "sum" else t


def map_variables(t, change, depth=0):
    if t[0] == "var":
        return change(t[1], depth) if t[1] >= depth else t
    depth += t[0] == "lam"
    return rebuilt(tuple(map_variables(u, change, depth) if type(u) is tuple else u for u in t))


def substituted(body, value):
    def change(index, depth):
        if index > depth:
            return "var", index - 1
        return map_variables(value, lambda inner, _: ("var", inner + depth))

    return map_variables(body, change)


def closed(t, depth=0):
    if t[0] in ("var", "free"):
        return t[0] == "var" and t[1] < depth
    return all(closed(t[k], depth + (t[0] == "lam")) for k in places(t))


def groupings(t, count):
    """The ways to deal the terms of a sum into groups, of which the first two are not empty."""
    for chosen in product(range(count), repeat=len(t) - 1) if t[0] == "sum" else ():
        groups = [[u for u, k in zip(t[1:], chosen, strict=True) if k == j] for j in range(count)]
        if groups[0] and groups[1]:
            yield plus(*groups[0]), plus(*groups[1]), *groups[2:]


def at_root(t, restricted):
    def finite(u):
        return not restricted or (closed(u) and not reducts(u, restricted))

    for u, v, rest in groupings(t, 3):
        if v == ZERO:
            yield "E-plus-zero", plus(u, *rest)
        if u[0] == v[0] == "times" and u[2] == v[2] and finite(u[2]):
            yield "F-both", plus(("times", u[1] + v[1], u[2]), *rest)
        if u[0] == "times" and u[2] == v and finite(v):
            yield "F-one", plus(("times", u[1] + 1, v), *rest)
        if u == v and finite(u):
            yield "F-neither", plus(("times", Fraction(2), u), *rest)
    if t[0] == "times":
        _, a, u = t
        if a == 0:
            yield "E-zero-times", ZERO
        if a == 1:
            yield "E-one-times", u
        if u == ZERO:
            yield "E-times-zero", ZERO
        if u[0] == "times":
            yield "E-times-times", ("times", a * u[1], u[2])
        for v, w in groupings(u, 2):
            yield "E-times-plus", plus(("times", a, v), ("times", a, w))
    if t[0] == "app":
        _, f, x = t
        if f[0] == "lam" and x[0] in ("lam", "var", "free"):
            yield "B", substituted(f[1], x)
        for side, u, put in (
            ("left", f, lambda v: ("app", v, x)),
            ("right", x, lambda v: ("app", f, v)),
        ):
            if u == ZERO:
                yield f"A-zero-{side}", ZERO
            if u[0] == "times" and finite(u[2]):
                yield f"A-times-{side}", ("times", u[1], put(u[2]))
            if u[0] == "sum" and finite(u):
                yield from ((f"A-plus-{side}", plus(put(v), put(w))) for v, w in groupings(u, 2))


@cache
def reducts(t, restricted):
    found = set(at_root(t, restricted))
    for k in places(t):
        for rule, u in reducts(t[k], restricted):
            found.add((rule, rebuilt((*t[:k], u, *t[k + 1 :]))))
    return found


def widest(t):
    return max([len(t) - 1, *(widest(t[k]) for k in places(t))])


def text(t, depth=0):
    match t:
        case "var", index:
            return f"v{depth - 1 - index}"
        case "free", name:
            return name
        case "lam", body:
            return f"(\\v{depth}. {text(body, depth + 1)})"
        case "app", f, x:
            return f"({text(f, depth)} {text(x, depth)})"
        case "times", a, u:
            return f"(({a}) * {text(u, depth)})"
        case "sum", *parts:
            return f"({' + '.join(text(u, depth) for u in parts)})"
    return "0"


def random_term(rng, size, depth=0, *, free="", linear=True):
    """Subterms are often repeated, so that group F has something to factorise."""

    def term(size, depth):
        if size <= 1:
            leaves = [TRUE, FALSE, IDENTITY, *[ZERO] * linear, *(("free", x) for x in free)]
            return rng.choice([*leaves, *(("var", k) for k in range(depth) for _ in range(3))])
        form = rng.choice(["lam", "app", "app", *["times", "sum", "twins"] * linear])
        if form == "lam":
            return form, term(size - 1, depth + 1)
        if form == "times":
            return form, rng.choice(SCALARS), term(size - 1, depth)
        if form == "twins":
            u = term(size // 2, depth)
            return plus(*(rng.choice([u, ("times", rng.choice(SCALARS), u)]) for _ in range(2)))
        left = rng.randint(1, size - 1)
        return rebuilt((form, term(left, depth), term(size - left, depth)))

    return term(size, depth)


randoms = st.randoms(use_true_random=True)


def terms(size=12, **options):
    return randoms.map(lambda rng: random_term(rng, rng.randint(2, size), **options))
