"""A naive checker for Figures 2 and 4: textbook unification, and every split of every context.

A proposition is a tuple `(head, *parts)`, and an unknown is a string.
"""

from itertools import combinations

from tests.logic.naive.model import fresh, model_of

TOP, BOT = ("⊤",), ("⊥",)
_SUP_FORMS = ("Sup", "Sup1", "Sup2", "Measure")


class IllTyped(Exception):
    pass


def plain_prop(prop):
    return (prop.head, *map(plain_prop, prop.parts))


def verdict(term, prop, context, system):
    """`"ok"` and the principal proposition, or the name of the error and None."""
    t = model_of(term, plain=False)
    hypotheses = {name: plain_prop(p) for name, p in context.items()}
    goal = fresh() if prop is None else plain_prop(prop)
    typing = _Typing()
    try:
        if not _in_language(t, system) or not all(
            _allows(p, system) for p in (goal, *hypotheses.values())
        ):
            raise IllTyped
        typing.unify(goal, typing.infer(t, hypotheses))
    except IllTyped:
        return "TypingError", None
    if system.startswith("L") and not derivable(t, frozenset(context), {}):
        return "LinearityError", None
    return "ok", typing.resolved(goal)


def _allows(prop, system):
    if "Sup" in system or isinstance(prop, str):
        return True
    return prop[0] != "@" and all(_allows(part, system) for part in prop[1:])


def _in_language(t, system):
    if t.form in _SUP_FORMS and "Sup" not in system:
        return False
    if t.form in ("Star", "Prod") and (t.label is None) == system.endswith("S"):
        return False
    if t.form in ("Ann", "Lam") and t.label and not _allows(plain_prop(t.label), system):
        return False
    return all(_in_language(part, system) for part in t.parts)


def leaves(prop):
    if isinstance(prop, str) or len(prop) == 1:
        return [prop]
    return leaves(prop[1]) + leaves(prop[2])


def replaced(prop, values):
    if isinstance(prop, str) or len(prop) == 1:
        return values.get(prop, prop)
    return prop[0], replaced(prop[1], values), replaced(prop[2], values)


class _Typing:
    def __init__(self):
        self.solution = {}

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
        else:
            self.unify(a[1], b[1])
            self.unify(a[2], b[2])
        return a

    def infer(self, t, context):
        a, b = fresh(), fresh()

        def part(k, assumed=None):
            return self.infer(t.parts[k], {**context, t.names[k]: assumed})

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
                assumed = plain_prop(t.label) if t.label else a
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
            case "Ann":
                return self.unify(part(0), plain_prop(t.label))
            case "Def":
                proved = self.resolved(self.infer(t.parts[0], {}))
                return replaced(proved, {x: fresh() for x in leaves(proved) if x not in (TOP, BOT)})
        raise IllTyped


def _splits(context):
    for size in range(len(context) + 1):
        for chosen in combinations(context, size):
            yield frozenset(chosen), context.difference(chosen)


def derivable(t, context, known):
    def part(k, share):
        key = (id(t.parts[k]), share)
        if key not in known:
            known[key] = derivable(t.parts[k], share | {t.names[k]} - {None}, known)
        return known[key]

    everything = range(len(t.parts))
    match t.form:
        case "Free":
            return context == {t.label}
        case "Star":
            return not context
        case "Sum" | "Prod" | "Lam" | "Pair" | "Sup" | "Inl" | "Inr" | "Ann" | "Def":
            return all(part(k, context) for k in everything)
    # An elimination: Γ for its first premise, and Δ for the others, of which ⊥-e has none.
    return any(
        part(0, gamma) and all(part(k, delta) for k in everything[1:])
        for gamma, delta in _splits(context)
    )
