"""Random terms of the vectorial calculus, each with the type that plain arithmetic predicts."""

from collections import defaultdict
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from logic.lineal import vectorial
from tests.logic.lineal import model

TYPES = {
    "T": "forall X Y. X -> Y -> X",
    "F": "forall X Y. X -> Y -> Y",
    "I": "forall X. X -> X",
    "B": "forall X. X -> X -> X",
}
# T, F and I have one closed normal inhabitant each.
BASIS = {"T": r"(\x y. x)", "F": r"(\x y. y)", "I": r"(\x. x)"}


def prop(text):
    return vectorial.parse_prop(text, TYPES)


def type_of(weights):
    return prop(" + ".join(f"({a}) * {name}" for name, a in weights.items()))


def value_of(weights):
    terms = [
        BASIS[name] if a == 1 else f"({a}) * {BASIS[name]}" for name, a in weights.items() if a
    ]
    return vectorial.parse(" + ".join(terms) or "0")


class Qubit(NamedTuple):
    """`weights` has a key for each unit type, even if its coefficient is 0."""

    text: str
    weights: dict


def combination(*terms):
    weights = defaultdict(Fraction)
    for a, qubit in terms:
        for name, b in qubit.weights.items():
            weights[name] += a * b
    return dict(weights)


def random_qubit(rng, size):
    if size <= 1:
        name = rng.choice("TF")
        return Qubit(BASIS[name], {name: Fraction(1)})
    a, b = rng.choice(model.SCALARS), rng.choice(model.SCALARS)
    left = rng.randint(1, size - 1)
    u, v = random_qubit(rng, left), random_qubit(rng, size - left)
    amount_u, amount_v = sum(u.weights.values()), sum(v.weights.values())
    pair = rf"((\x y f. f x y) {u.text} {v.text})"
    rows = [[rng.randint(-2, 2) for _ in range(2)] for _ in range(2)]
    entries = "; ".join(f"{p}, {q}" for p, q in rows)
    columns = [Qubit("", dict(zip("TF", c, strict=True))) for c in zip(*rows, strict=True)]
    image = [(c, columns["TF".index(name)]) for name, c in u.weights.items()]
    yes, no = random_qubit(rng, min(size - 1, 2)), random_qubit(rng, 1)
    text, terms = rng.choice(
        [
            (f"({a}) * {u.text} + ({b}) * {v.text}", [(a, u), (b, v)]),
            (f"({a}) * ({u.text} - {v.text})", [(a, u), (-a, v)]),
            (f"{u.text} + 0 + {v.text}", [(1, u), (1, v)]),
            (f"{{matrix({entries}) {u.text}}}", image),
            (f"{{[{u.text}]}}", [(1, u)]),
            (f"let x = {u.text} in ({a}) * x + x", [(a + 1, u)]),
            (rf"((\x. x) + ({a}) * (\x. 2 * x)) {u.text}", [(1 + 2 * a, u)]),
            (rf"(\x y. x) {u.text} {v.text}", [(amount_v, u)]),
            (rf"(\p. p (\x y. y)) {pair}", [(amount_u, v)]),
            (
                rf"{{(\x. x [{yes.text}] [{no.text}]) {u.text}}}",
                [(c, yes if name == "T" else no) for name, c in u.weights.items()],
            ),
        ]
    )
    return Qubit(f"({text})", combination(*terms))


qubits = model.randoms.map(lambda rng: random_qubit(rng, rng.randint(2, 7)))


def simple_type(term):
    """The principal simple type of a pure term of the model, as nested pairs, or None."""
    values = {}

    def solved(t):
        return (
            tuple(map(solved, t)) if type(t) is tuple else solved(values[t]) if t in values else t
        )

    def unify(s, t):
        s, t = sorted((solved(s), solved(t)), key=lambda u: type(u) is tuple)
        if type(s) is tuple:
            return all(map(unify, s, t))
        if s != t and repr(s) not in repr(t):
            values[s] = t
        return s == t or s in values

    def infer(t, bound):
        if t[0] == "var":
            return bound[-1 - t[1]]
        fresh = f"A{next(counter)}"
        if t[0] == "lam":
            return fresh, infer(t[1], [*bound, fresh])
        equations.append((infer(t[1], bound), (infer(t[2], bound), fresh)))
        return fresh

    counter, equations = count(), []
    whole = infer(term, [])
    return solved(whole) if all(unify(*equation) for equation in equations) else None


def simple_text(t):
    return f"({simple_text(t[0])} -> {simple_text(t[1])})" if type(t) is tuple else t


def is_instance(general, special, values):
    if type(general) is not tuple:
        return values.setdefault(general, special) == special
    return type(special) is tuple and all(map(is_instance, general, special, [values] * 2))
