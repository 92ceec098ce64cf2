"""Random sequents, and a search that tries every rule and every split of the context.

A formula is a name, or a tuple of a connective and its parts.
"""

from functools import cache
from itertools import product

PAPER = ("->", "->", "&", "|", "@")
FULL = (*PAPER, "*", "*")


def text(formula):
    if isinstance(formula, str):
        return formula
    head, *parts = formula
    if head == "∀":
        return f"(forall {parts[0]}. {text(parts[1])})"
    return f"!{text(parts[0])}" if head == "!" else f"({text(parts[0])} {head} {text(parts[1])})"


def formula(random, size, heads, leaves):
    if not size:
        return random.choice(leaves)
    if (head := random.choice(heads)) == "!":
        return head, formula(random, size - 1, heads, leaves)
    if head == "∀":
        return head, random.choice("AB"), formula(random, size - 1, heads, leaves)
    left = random.randrange(size)
    return head, *(formula(random, n, heads, leaves) for n in (left, size - 1 - left))


def sequent(random, heads, constants, size=4):
    leaves = [*random.choice(["AA", "AAB", "AABB", "AABBC"]), *random.sample(constants, 2)]
    leaves = leaves[: len(leaves) - random.randrange(3)]
    count = random.randrange(4)
    *given, goal = (
        formula(random, random.randrange(size), heads, leaves) for _ in range(count + 1)
    )
    return given, goal


def bag(*formulas):
    return tuple(sorted(formulas, key=repr))


def splits(context):
    for sides in product((0, 1), repeat=len(context)):
        yield [tuple(f for f, at in zip(context, sides, strict=True) if at == k) for k in (0, 1)]


@cache
def linear(context, goal, stored=frozenset(), copies=2):
    """Exact without `!`. With it, whether there is a proof with so many copies on a branch."""

    def holds(context, goal):
        return linear(bag(*context), goal, stored, copies)

    if context == (goal,) or goal == "<>" or "Bot" in context or (goal == "Top" and not context):
        return True
    match goal:
        case "->", a, b if holds((*context, a), b):
            return True
        case "&" | "@", a, b if holds(context, a) and holds(context, b):
            return True
        case "|", a, b if holds(context, a) or holds(context, b):
            return True
        case "*", a, b if any(holds(x, a) and holds(y, b) for x, y in splits(context)):
            return True
        case "!", a if not context and holds((), a):
            return True
    for k, used in enumerate(context):
        rest = context[:k] + context[k + 1 :]
        match used:
            case "Top" if holds(rest, goal):
                return True
            case "->", a, b if any(holds(x, a) and holds((*y, b), goal) for x, y in splits(rest)):
                return True
            case "&" | "@", a, b if holds((*rest, a), goal) or holds((*rest, b), goal):
                return True
            case "|" | "@", a, b if holds((*rest, a), goal) and holds((*rest, b), goal):
                return True
            case "*", a, b if holds((*rest, a, b), goal):
                return True
            case "!", a if linear(rest, goal, stored | {a}, copies):
                return True
    return bool(copies) and any(linear(bag(*context, f), goal, stored, copies - 1) for f in stored)


def intuitionistic(given, goal):
    """The least set of sequents that the rules close: found by going round until none is new."""
    proved = set()

    def holds(context, goal):
        if (key := (context, goal)) not in seen:
            seen.add(key)
            if key not in proved and follows(context, goal):
                proved.add(key)
        return key in proved

    def follows(context, goal):
        if goal in context or goal == "Top" or "Bot" in context:
            return True
        match goal:
            case "->", a, b if holds(context | {a}, b):
                return True
            case "&" | "@", a, b if holds(context, a) and holds(context, b):
                return True
            case "|", a, b if holds(context, a) or holds(context, b):
                return True
        for used in bag(*context):
            match used:
                case "->", a, b if holds(context, a) and holds(context | {b}, goal):
                    return True
                case "&" | "@", a, b if holds(context | {a, b}, goal):
                    return True
                case "|", a, b if holds(context | {a}, goal) and holds(context | {b}, goal):
                    return True
        return False

    while True:
        seen, before = set(), len(proved)
        if (found := holds(frozenset(given), goal)) or len(proved) == before:
            return found
