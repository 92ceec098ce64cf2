"""Random simply typed programs, as text. They ignore linearity, so many of them clone."""

import random
from itertools import count

from hypothesis import strategies as st

B, Q = ("B",), ("Q",)


def type_text(prop):
    match prop:
        case ("<>", inner):
            return f"<>{type_text(inner)}"
        case (connective, left, right):
            return f"({type_text(left)} {connective} {type_text(right)})"
    return prop[0]


class Writer:
    """`reuse` is the chance that a variable is used again. A bit that `let` binds always may be."""

    def __init__(self, seed, reuse):
        self.random = random.Random(seed)
        self.reuse = reuse
        self.names = (f"v{k}" for k in count())
        self.spent, self.parameters = set(), set()
        self.definitions = []

    def prop(self, depth=2):
        form = self.random.choice(["B", "Q", "<>", "<>", "->", "*"] if depth else ["B", "B", "Q"])
        arity = {"<>": 1, "->": 2, "*": 2}.get(form, 0)
        return (form, *(self.prop(depth - 1) for _ in range(arity)))

    def term(self, prop, scope, depth):
        usable = [(x, a) for x, a in scope if x not in self.spent and reaches(a, prop)]
        roll = self.random.random()
        if usable and (depth <= 0 or roll < 0.55):
            name, found = self.random.choice(usable)
            free = found == B and name not in self.parameters
            if not free and self.random.random() >= self.reuse * (0.2 if found == Q else 1):
                self.spent.add(name)
            return self.eliminated(name, found, prop, scope, depth - 1)
        if depth > 0 and self.random.random() < 0.55:
            return self.detour(prop, scope, depth - 1)
        return self.introduced(prop, scope, depth - 1)

    def eliminated(self, text, found, prop, scope, depth):
        if found == prop:
            return text
        match found:
            case ("Q",):
                return f"M({text})"
            case ("<>", inner):
                return self.eliminated(f"(!{text})", inner, prop, scope, depth)
            case ("->", domain, result):
                argument = self.term(domain, scope if depth > -2 else [], depth)
                return self.eliminated(f"({text} {argument})", result, prop, scope, depth)
        side = self.random.choice([k for k in (1, 2) if reaches(found[k], prop)])
        projection = f"(let <p1, p2> = {text} in p{side})"
        return self.eliminated(projection, found[side], prop, scope, depth)

    def detour(self, prop, scope, depth):
        x, y, left, right = next(self.names), next(self.names), self.prop(), self.prop(1)
        match self.random.randrange(6):
            case 0 | 1:
                return f"(!{self.introduced(('<>', prop), scope, depth)})"
            case 2:
                pair = self.term(("*", left, right), scope, depth)
                body = self.term(prop, [*scope, (x, left), (y, right)], depth)
                return f"(let <{x}, {y}> = {pair} in {body})"
            case 3:
                function = self.term(("->", left, prop), scope, depth)
                return f"({function} {self.term(left, scope, depth)})"
        value = self.term(left, scope, depth)
        body = self.term(("*", prop, right), [*scope, (x, left), (x, left)], depth)
        return f"(let {x} = {value} in let <{y}, _> = {body} in {y})"

    def introduced(self, prop, scope, depth):
        x = next(self.names)
        match prop:
            case ("B",):
                return f"M({self.term(Q, scope, depth)})" if depth > 0 else self.random.choice("01")
            case ("Q",) if depth > 0:
                return f"{self.random.choice('HHT')}({self.term(Q, scope, depth)})"
            case ("Q",):
                return f"(!nu {x}. {self.random.choice([x, f'H({x})'])})"
            case ("<>", inner):
                return f"(nu {x}. {self.term(inner, [*scope, (x, Q)], depth)})"
            case ("->", domain, result):
                self.parameters.add(x)
                return f"(\\{x}. {self.term(result, [*scope, (x, domain)], depth)})"
        pair = f"<{self.term(prop[1], scope, depth)}, {self.term(prop[2], scope, depth)}>"
        return f"Cnot({pair})" if prop == ("*", Q, Q) else pair


class Definer(Writer):
    """Also names some closed subterms. Each stands in the text as `{name}`."""

    def term(self, prop, scope, depth):
        if depth <= 0 or self.random.random() > 0.3:
            return super().term(prop, scope, depth)
        body = super().term(prop, [], depth)
        self.definitions.append((name := f"d{len(self.definitions)}", body))
        return f"{{{name}}}"


def reaches(found, prop):
    """Whether eliminations lead from one type to the other."""
    if found == prop or (found, prop) == (Q, B):
        return True
    return any(reaches(part, prop) for part in found[2 if found[0] == "->" else 1 :])


def program(seed, reuse=0.8):
    """A closed term and its type."""
    writer = Writer(seed, reuse)
    prop = ("*", writer.prop(1), writer.prop(1))
    return f"!nu q. {writer.term(prop, [('q', Q)], 4)}", type_text(prop)


seeds = st.integers(0, 2**32)
