"""Terms that need not be proofs: all the small ones, random ones, and mutants of proofs."""

from functools import cache
from itertools import product

from hypothesis import strategies as st

import logic
from logic import strategies
from logic.kernel import terms
from logic.kernel.terms import Ann, Binder, Def, Free, Lam, Prod, Star, Sum, Var, Vector
from logic.scalars.columns import column_of, sparse
from logic.terms.shapes import vec

SYSTEMS = ("PL", "PLS", "Sup", "SupS", "L", "LS", "LSup", "LSupS")
FORMS = [
    getattr(terms, name)
    for name in (
        *("Sum", "Prod", "Scale", "Absurd", "Lam", "App", "Pair", "Fst", "Snd", "Inl", "Inr"),
        *("Case", "Sup", "Sup1", "Sup2", "Measure"),
    )
]
PROPS = [
    logic.parse_prop(text)
    for text in ("Top", "Bot", "A", "B", "A -> A", "A -> B", "A & B", "A | Top", "Vec 2", "Q 1")
]
ONE = logic.scalar(1)

# One draw gives a generator, which makes many terms at a fraction of Hypothesis's cost.
randoms = st.randoms(use_true_random=True)


def proofs_in(system, **options):
    """Judgements with every form of term that the logic has, measurement included."""
    return st.one_of(
        strategies.judgements(system=system, measure=measure, abbreviations=True, **options)
        for measure in ([False, True] if "Sup" in system else [False])
    )


@cache
def all_terms(size, names, forms, depth=0):
    """Every term with exactly so many nodes."""
    if size == 1:
        variables = [Var((), k) for k in range(depth)] + [Free((), name) for name in names]
        return [Star((), ONE), *variables]
    return [
        form(parts, ONE if form is Prod else None)
        for form in forms
        for sizes in product(range(1, size), repeat=len(form.binds))
        if sum(sizes) == size - 1
        for parts in product(
            *(all_terms(n, names, forms, depth + k) for n, k in zip(sizes, form.binds, strict=True))
        )
    ]


def random_term(random, size, depth=0, *, names=("x", "y"), binders=("x",), scalars=(ONE,)):
    """Any form, with any of the free names, names for binders and scalars."""

    def make(size, depth):
        if size <= 1:
            return leaf(depth)
        form = random.choice([*FORMS, Lam, Lam, Sum, Prod, terms.App, Ann, Def])
        parts = tuple(make(random.randint(1, size - 1), depth + k) for k in form.binds)
        if form is Def:
            return Def(parts, random.choice(binders)) if parts[0].closed else parts[0]
        labels = {Prod: scalars, Ann: PROPS, Lam: [None] * 20 + PROPS}.get(form, [None])
        bound = tuple(Binder(random.choice(binders)) for _ in range(sum(form.binds)))
        return form(parts, random.choice(labels), bound)

    def leaf(depth):
        chance = random.random()
        if chance < 0.45 and depth:
            return Var((), random.randrange(depth))
        if chance < 0.7 and names:
            return Free((), random.choice(names))
        if chance < 0.93 or None in scalars:
            return Star((), random.choice(scalars))
        length = random.choice([2, 3, 4, 5, 8, 33])
        entries = [random.choice(scalars) for _ in range(length)]
        few = sparse(length, dict(enumerate(entries[: random.randrange(3)])))
        shape = vec(length, random.choice("&@"))
        return Vector((), (shape, random.choice([few, column_of(entries)])))

    return make(size, depth)


def places(term, depth=0):
    """Each subterm, with its path and the number of binders around it."""
    yield (), term, depth
    for k, part in enumerate(term.parts):
        for path, inner, deeper in places(part, depth + term.binds[k]):
            yield (k, *path), inner, deeper


def replaced_at(term, path, new):
    if not path:
        return new
    k, parts = path[0], term.parts
    parts = (*parts[:k], replaced_at(parts[k], path[1:], new), *parts[k + 1 :])
    return parts[0] if type(term) is Def and not parts[0].closed else term.with_parts(parts)


def mutant(random, term, names, scalar):
    """The term with one small change, which often keeps its proposition and spoils its usage."""
    everywhere = list(places(term))
    path, old, depth = random.choice(everywhere)
    in_scope = [t for _, t, _ in everywhere if t.reach <= depth]
    variables = [*(Var((), k) for k in range(depth)), *(Free((), name) for name in names)]
    other = random.choice(random.choice([in_scope, [*variables, Star((), scalar)]]))
    similar = [f for f in FORMS if f.binds == old.binds] or [terms.Absurd]
    form = random.choice(similar)
    changes = [
        other,
        Sum((old, other)),
        terms.Scale((other, old)),
        terms.Scale((old, old)),
        terms.Absurd((other,)),
        Ann((old,), random.choice(PROPS)),
        form(old.parts or (old,), scalar if form is Prod else None),
        *(part for part in old.parts if part.reach <= depth),
        *([Def((old,), "d")] if old.closed else []),
    ]
    return replaced_at(term, path, random.choice(changes))
