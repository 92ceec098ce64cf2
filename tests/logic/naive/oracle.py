"""A naive checker: textbook unification, and every split of every context.

An unknown proposition is a string. Both rules of ∀ leave a constraint, which waits until enough
is known. Typability with ∀ is undecidable, so when all of them wait it guesses, and says so.
"""

from itertools import combinations

from tests.logic.naive.model import (
    ANNOTATED,
    BOT,
    TOP,
    TRUTH,
    atoms,
    fresh,
    leaves,
    model_of,
    plain_prop,
    replaced,
)

_SUP_FORMS = ("Sup", "Sup1", "Sup2", "Measure")
_FULL_FORMS = ("Tensor", "LetTensor", "Unit", "Bang", "LetBang", "TypeLam", "TypeApp")


class IllTyped(Exception):
    pass


def is_linear(system):
    return system.startswith(("L", "ILL"))


def verdict(term, prop, context, system):
    """`"ok"` and the principal proposition, or the name of the error and None.

    After a guess, `"ok"` comes with None, and the others are `"Error"` and `"undecided"`.
    """
    t = model_of(term, plain=False)
    hypotheses = {name: plain_prop(p) for name, p in context.items()}
    goal = fresh() if prop is None else plain_prop(prop)
    if not _in_language(t, system) or not all(
        _allows(p, system) for p in (goal, *hypotheses.values())
    ):
        return "TypingError", None
    typing, typed = _Typing(), True
    try:
        typing.unify(goal, typing.infer(t, hypotheses))
        typing.solve()
    except IllTyped:
        typed = False
    if not typed and not typing.guessed:
        return "TypingError", None
    if is_linear(system) and not derivable(t, frozenset(context), {}):
        return "Error" if typing.guessed else "LinearityError", None
    return "ok" if typed else "undecided", None if typing.guessed else typing.resolved(goal)


def _allows(prop, system):
    if isinstance(prop, str):
        return True
    if prop[0] == "@" and "Sup" not in system:
        return False
    if prop[0] in ("*", "<>", "!", "∀") and "ILL" not in system:
        return False
    return all(_allows(part, system) for part in prop[1:])


def _in_language(t, system):
    if t.form in _SUP_FORMS and "Sup" not in system:
        return False
    if t.form in _FULL_FORMS and "ILL" not in system:
        return False
    if t.form in ("Star", "Prod") and (t.label is None) == system.endswith("S"):
        return False
    if t.form in ANNOTATED and t.label:
        names_a_proof = any(x[0] == "#" and x[-1] != "T" for (x,) in leaves(t.label))
        if names_a_proof or not _allows(t.label, system):
            return False
    return all(_in_language(part, system) for part in t.parts)


class _Typing:
    def __init__(self):
        self.solution = {}
        self.instances = []  # (∀X.B, A, (A/X)B, whether it comes from ∀-i)
        self.apart = []  # a variable, and the propositions in which it must not be free
        self.guessed = False

    def resolved(self, prop):
        if isinstance(prop, str):
            return self.resolved(self.solution[prop]) if prop in self.solution else prop
        return prop[0], *map(self.resolved, prop[1:])

    def unify(self, a, b):
        a, b = self.resolved(a), self.resolved(b)
        if a == b:
            return a
        if isinstance(a, str) and a not in leaves(b):
            self.solution[a] = b
        elif isinstance(b, str) and b not in leaves(a):
            self.solution[b] = a
        elif isinstance(a, str) or isinstance(b, str) or a[0] != b[0]:
            raise IllTyped
        elif a[0] == "∀":
            x = (fresh("T"),)
            self.apart.append((x, [*leaves(a), *leaves(b)]))
            self.unify(replaced(a[2], {a[1]: x}), replaced(b[2], {b[1]: x}))
        else:
            for sides in zip(a[1:], b[1:], strict=True):
                self.unify(*sides)
        return a

    def solve(self):
        while self.instances:
            if not any(self.met(constraint) for constraint in self.instances):
                self.guessed = True
                self.met(max(self.instances, key=lambda constraint: constraint[3]), guess=True)
        if any(x in leaves(self.resolved(prop)) for x, props in self.apart for prop in props):
            raise IllTyped

    def met(self, constraint, *, guess=False):
        """The guess is that what is still unknown does not depend on the variable."""
        forall, value, body = map(self.resolved, constraint[:3])
        if not isinstance(forall, str):
            if forall[0] != "∀":
                raise IllTyped
            self.unify(body, replaced(forall[2], {forall[1]: value}))
        elif guess or (constraint[3] and not any(isinstance(x, str) for x in leaves(body))):
            x = (fresh("T"),)
            self.unify(forall, ("∀", x, replaced(body, {value: x}) if constraint[3] else body))
        else:
            return False
        self.instances.remove(constraint)
        return True

    def defined(self, t):
        """What a closed proof proves, with a new unknown for each atom."""
        own = _Typing()
        try:
            proved = own.infer(t, {})
            own.solve()
        finally:
            self.guessed |= own.guessed
        proved = own.resolved(proved)
        return replaced(proved, {x: fresh() for x in atoms(proved)})

    def infer(self, t, context):
        a, b = fresh(), fresh()

        def part(k, *assumed):
            return self.infer(t.parts[k], context | dict(zip(t.names[k], assumed, strict=False)))

        match t.form:
            case "Free" if t.label in context:
                return context[t.label]
            case "Star":
                return TOP
            case "Sum":
                return self.unify(part(0), part(1))
            case "Prod":
                return part(0)
            case "Scale":
                self.unify(part(0), TOP)
                return part(1)
            case "Absurd":
                self.unify(part(0), BOT)
                return a
            case "Lam":
                assumed = t.label or a
                return "->", assumed, part(0, assumed)
            case "App":
                self.unify(part(0), ("->", part(1), b))
                return b
            case "Pair" | "Sup":
                return "&" if t.form == "Pair" else "@", part(0), part(1)
            case "Fst" | "Snd" | "Sup1" | "Sup2":
                self.unify(part(0), ("@" if t.form in _SUP_FORMS else "&", a, b))
                return part(1, a if t.form in ("Fst", "Sup1") else b)
            case "Inl":
                return "|", part(0), b
            case "Inr":
                return "|", a, part(0)
            case "Case" | "Measure":
                self.unify(part(0), ("|" if t.form == "Case" else "@", a, b))
                return self.unify(part(1, a), part(2, b))
            case "Tensor":
                return "*", part(0), part(1)
            case "LetTensor":
                self.unify(part(0), ("*", a, b))
                return part(1, a, b)
            case "Unit":
                return TRUTH
            case "Bang":
                return "!", part(0)
            case "LetBang":
                self.unify(part(0), ("!", a))
                return part(1, a)
            case "TypeLam":
                self.instances.append((a, t.names[0], part(0), True))
                self.apart.append((t.names[0], [a, *context.values()]))
                return a
            case "TypeApp":
                self.instances.append((part(0), t.label or a, b, False))
                return b
            case "Ann":
                return self.unify(part(0), t.label)
            case "Def":
                return self.defined(t.parts[0])
        raise IllTyped


def _splits(context):
    for size in range(len(context) + 1):
        for chosen in combinations(context, size):
            yield frozenset(chosen), context.difference(chosen)


def derivable(t, context, known, reusable=frozenset()):
    """`context` has the linear hypotheses."""

    def part(k, share):
        key, bound = (id(t.parts[k]), share), t.names[k]
        if key not in known:
            if t.form in ("LetBang", "TypeLam"):
                known[key] = derivable(t.parts[k], share, known, reusable.union(bound))
            else:
                known[key] = derivable(t.parts[k], share.union(bound), known, reusable)
        return known[key]

    everything = range(len(t.parts))
    match t.form:
        case "Free":
            return context == {t.label} - reusable
        case "Star":
            return not context
        case "Unit":
            return True
        case "Bang":
            return not context and part(0, context)
        case "Sum" | "Prod" | "Lam" | "Pair" | "Sup" | "Inl" | "Inr" | "Ann":
            return all(part(k, context) for k in everything)
        case "Def" | "TypeLam" | "TypeApp":
            return part(0, context)
    # ⊗-i or an elimination: Γ for its first premise, and Δ for the others, of which ⊥-e has none.
    return any(
        part(0, gamma) and all(part(k, delta) for k in everything[1:])
        for gamma, delta in _splits(context)
    )
