"""Terms that need not be proofs: all the small ones, random ones, and mutants of proofs."""

from functools import cache
from itertools import product

from hypothesis import strategies as st

import logic
from logic import strategies
from logic.kernel import terms
from logic.kernel.props import Prop, bound
from logic.kernel.systems import QUANTIFIED
from logic.kernel.terms import Ann, Binder, Def, Free, Lam, Prod, Star, Sum, Var, Vector
from logic.scalars.columns import column_of, sparse
from logic.terms.atoms import with_bound
from logic.terms.shapes import vec

FULL_SYSTEMS = ("ILL", "ILLS", "ILLSup", "ILLSupS")
SYSTEMS = ("PL", "PLS", "Sup", "SupS", "L", "LS", "LSup", "LSupS", *FULL_SYSTEMS)
FORMS = [
    getattr(terms, name)
    for name in (
        *("Sum", "Prod", "Scale", "Absurd", "Lam", "App", "Pair", "Fst", "Snd", "Inl", "Inr"),
        *("Case", "Sup", "Sup1", "Sup2", "Measure"),
    )
]
FULL_FORMS = [
    terms.Tensor,
    terms.LetTensor,
    terms.Bang,
    terms.LetBang,
    terms.TypeLam,
    terms.TypeApp,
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
        return [Star((), ONE), *variables, *[terms.Unit()] * (terms.Unit in forms)]
    return [
        form(parts, ONE if form is Prod else None)
        for form in forms
        for sizes in product(range(1, size), repeat=len(form.binds))
        if sum(sizes) == size - 1
        for parts in product(
            *(all_terms(n, names, forms, depth + k) for n, k in zip(sizes, form.binds, strict=True))
        )
    ]


def in_scope(scope, *, of_props):
    """The indices of one sort. A scope says for each binder, outermost first, if it is a Λ."""
    return [k for k, is_prop in enumerate(reversed(scope)) if is_prop == of_props]


def under(form, k, scope):
    return (*scope, *[form is terms.TypeLam] * form.binds[k])


def random_prop(random, scope=(), depth=2):
    """One of the full logics, which often has a variable."""
    head = random.choice(["", "", "", "->", "->", "∀", "∀", "*", "!", "&"]) if depth else ""
    if not head:
        variables = [bound(k) for k in in_scope(scope, of_props=True)]
        return random.choice([*PROPS[:3], Prop("<>"), *variables * 4])
    inside = (*scope, True) if head == "∀" else scope
    return Prop(head, *(random_prop(random, inside, depth - 1) for _ in range(2 - (head in "∀!"))))


def random_term(
    random, size, scope=(), *, names=("x", "y"), binders=("x",), scalars=(ONE,), full=False
):
    """Any form, with any of the free names, names for binders and scalars."""
    forms = [*FORMS, Lam, Lam, Sum, Prod, terms.App, Ann, Def]
    forms += [*FULL_FORMS * 2, *[terms.TypeLam, terms.TypeApp, Lam] * 3] * full

    def make(size, scope):
        if size <= 1:
            return leaf(scope)
        form = random.choice(forms)
        scopes = [under(form, k, scope) for k in range(len(form.binds))]
        parts = tuple(make(random.randint(1, size - 1), inside) for inside in scopes)
        if form is Def:
            return Def(parts, random.choice(binders)) if parts[0].closed else parts[0]
        props = [random_prop(random, scope)] * len(PROPS) if full else PROPS
        labels = {
            Prod: scalars,
            Ann: props,
            Lam: [None] * 20 + props,
            terms.TypeApp: [None, *props],
        }
        named = tuple(Binder(random.choice(binders)) for _ in range(sum(form.binds)))
        return form(parts, random.choice(labels.get(form, [None])), named)

    def leaf(scope):
        chance, variables = random.random(), in_scope(scope, of_props=False)
        if chance < 0.45 and variables:
            return Var((), random.choice(variables))
        if chance < 0.7 and names:
            return Free((), random.choice(names))
        if chance < 0.8 and full:
            return terms.Unit()
        if chance < 0.93 or None in scalars:
            return Star((), random.choice(scalars))
        length = random.choice([2, 3, 4, 5, 8, 33])
        entries = [random.choice(scalars) for _ in range(length)]
        few = sparse(length, dict(enumerate(entries[: random.randrange(3)])))
        shape = vec(length, random.choice("&@"))
        return Vector((), (shape, random.choice([few, column_of(entries)])))

    return make(size, scope)


def places(term, scope=()):
    """Each subterm, with its path and the scope around it."""
    yield (), term, scope
    for k, part in enumerate(term.parts):
        for path, inner, inside in places(part, under(type(term), k, scope)):
            yield (k, *path), inner, inside


def replaced_at(term, path, new):
    if not path:
        return new
    k, parts = path[0], term.parts
    parts = (*parts[:k], replaced_at(parts[k], path[1:], new), *parts[k + 1 :])
    return parts[0] if type(term) is Def and not parts[0].closed else term.with_parts(parts)


def mutant(random, term, names, scalar, *, full=False):
    """The term with one small change, which often keeps its proposition and spoils its usage.

    An index may come to name a binder of the wrong sort.
    """
    everywhere = list(places(term))
    path, old, scope = random.choice(everywhere)
    depth = len(scope)
    movable = [t for _, t, _ in everywhere if t.reach <= depth]
    variables = [*(Var((), k) for k in range(depth)), *(Free((), name) for name in names)]
    other = random.choice(random.choice([movable, [*variables, Star((), scalar)]]))
    similar = [f for f in FORMS + FULL_FORMS * full if f.binds == old.binds] or [terms.Absurd]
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
    if full:
        prop, x = random_prop(random, scope, random.randrange(3)), Var((), 0)
        changes += [
            Ann((old,), prop),
            terms.Unit(),
            terms.Fst((terms.Pair((old, terms.Unit())), x)),
            terms.LetBang((terms.Bang((old,)), x)),
            terms.LetTensor((terms.Tensor((other, old)), random.choice([x, Var((), 1)]))),
        ]
        if type(old) in (Lam, terms.TypeApp):
            changes += [type(old)(old.parts, label, old.binders) for label in (None, prop) * 4]
    return replaced_at(term, path, random.choice(changes))


def ascribed(core, wanted, *, keep, levels=None, depth=0):
    """A core term's own term, with its proposition written at each node that is `wanted`.

    The annotations that it had are dropped, unless it is to `keep` them.
    """
    term, levels = core.term, levels or {}
    if core.lemma is None:
        inner = {**levels, core.witness: depth} if type(term) is terms.TypeLam else levels
        parts = tuple(
            ascribed(part, wanted, keep=keep, levels=inner, depth=depth + binds)
            for part, binds in zip(core.parts, term.binds, strict=True)
        )
        term = term.with_parts(parts)
        if not keep and type(term) in (Ann, Lam):
            term = parts[0] if type(term) is Ann else Lam(parts, None, term.binders)
    elif term.features & QUANTIFIED:
        inside = ascribed(core.lemma.core, wanted, keep=keep)
        term = Def((inside,), "d") if keep and term is not core.lemma.term else inside
    if not wanted(core):
        return term
    return Ann((term,), with_bound(core.prop, {x: depth - 1 - at for x, at in levels.items()}))
