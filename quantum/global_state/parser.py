"""Reading terms and contexts.

`nu`, `rho` and the actions are not reserved: each yields to a name of the user's own.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Collection, Mapping
from typing import NamedTuple

from logic.errors import ParseError
from logic.support.names import KEYWORDS, is_name
from logic.support.recursion import Recursion
from logic.syntax.grammar import Grammar
from logic.syntax.scope import look_up
from logic.syntax.tokens import NUMBER, WORD, Tokens
from quantum.global_state import terms
from quantum.global_state.props import Prop, read_prop
from quantum.global_state.terms import Binder, Term

_GREEK = {"ν": terms.NU, "ρ": terms.RHO}
_OPERAND_STARTS = {WORD, NUMBER, "(", "<", "\\", "let", "!"}


class Hypothesis(NamedTuple):
    """`classical` is true in Γ, false in Δ, and None if the checker is to choose."""

    prop: Prop
    classical: bool | None = None


class Parser(Grammar[Term, Prop]):
    def __init__(
        self,
        tokens: Tokens,
        actions: Collection[str],
        definitions: Mapping[str, Term | None] | None = None,
        types: Mapping[str, Prop | None] | None = None,
    ) -> None:
        super().__init__(tokens)
        self._actions = actions
        self._definitions = definitions or {}
        self._types = types or {}

    def prop(self) -> Prop:
        return read_prop(self.tokens, self._types)

    def divided_context(self) -> dict[str, Hypothesis]:
        """`x : A, y : C |-` or `classical ; affine |-`."""
        kinds: dict[str, bool | None] = dict.fromkeys(self._hypotheses())
        if self.tokens.accept(";"):
            kinds = {**dict.fromkeys(kinds, True), **dict.fromkeys(self._hypotheses(), False)}
        self.tokens.expect("|-", "`,` or `|-`")
        return {name: Hypothesis(self.hypotheses[name], kind) for name, kind in kinds.items()}

    def _hypotheses(self) -> list[str]:
        tokens = self.tokens
        # The paper writes a dot for an empty context; the lexer reads a raised one as `*`.
        if tokens.kind in (";", "|-") or tokens.accept(".") or tokens.accept("*"):
            return []
        names = [self.hypothesis()]
        while tokens.accept(","):
            names.append(self.hypothesis())
        return names

    def subterm(self) -> Recursion[Term]:
        tokens = self.tokens
        first = tokens.at
        term: Term = yield self._operand(heads=True)
        while tokens.kind in _OPERAND_STARTS:
            term = self._built(first, terms.APPLY, term, (yield self._operand()))
        return term

    def _operand(self, *, heads: bool = False) -> Recursion[Term]:
        """`heads` says that the operand starts an application, as in `H q`."""
        tokens = self.tokens
        first, kind = tokens.at, tokens.kind
        if kind not in _OPERAND_STARTS:
            raise tokens.unexpected("a term")
        tokens.at += 1
        match kind:
            case "!":
                return self._realisation(first)
            case "\\":
                return self._abstraction(first, terms.LAMBDA, [])
            case "let":
                return self._let(first)
            case "(" | "<":
                return self._brackets(first)
        return self._word(first, heads)

    def _realisation(self, first: int) -> Recursion[Term]:
        return self._built(first, terms.REALISE, (yield self._operand()))

    def _word(self, first: int, heads: bool) -> Recursion[Term]:
        tokens = self.tokens
        name, span = tokens.text(first), tokens.span(first)
        if tokens.kinds[first] == NUMBER:
            if name not in ("0", "1"):
                raise ParseError("the only numbers in a term are the bits 0 and 1", (span, ""))
            return Term(terms.CONSTANT, (), int(name), (), span)
        if name in self.bound:
            if isinstance(index := self.bound.meaning(name), int):
                return Term(terms.VARIABLE, (), index, (), span)
            return Term(terms.NAME, (), name, (), span)
        if name in self._definitions:
            defined = look_up(self._definitions, name, span)
            return Term(defined.form, defined.parts, defined.label, defined.binders, span)
        inner: Term
        if name in _GREEK.values():
            inner = yield self._abstraction(first, name, [])
        elif name[0] in _GREEK:
            # The lexer reads `νx` as one name.
            joined = [self._joined_binder(first)] if name[1:] else []
            inner = yield self._abstraction(first, _GREEK[name[0]], joined)
        elif (action := unicodedata.normalize("NFKC", name)) in self._actions:
            inner = yield self._action(first, action, heads)
        else:
            inner = Term(terms.NAME, (), name, (), span)
        return inner

    def _joined_binder(self, at: int) -> Binder:
        text = self.tokens.text(at)
        if not is_name(text[1:]) or text[1:] in KEYWORDS:
            raise ParseError(f"expected a name after {text[0]}", (self.tokens.span(at), ""))
        return Binder(text[1:])

    def _action(self, first: int, name: str, heads: bool) -> Recursion[Term]:
        tokens = self.tokens
        if tokens.kind not in (_OPERAND_STARTS if heads else ("(", "<")):
            raise ParseError(
                f"the action {name} needs its argument",
                (tokens.span(first), ""),
                notes=[f"an action is not a function; the function is \\x. {name}(x)"],
            )
        opening = tokens.at
        argument = yield (self._brackets(opening, True) if tokens.accept("(") else self._operand())
        return Term(terms.ACTION, (argument,), name, (), tokens.span_from(first))

    def _brackets(self, first: int, of_action: bool = False) -> Recursion[Term]:
        tokens = self.tokens
        angled = tokens.kinds[first] == "<"
        items: list[Term] = [(yield self.subterm())]
        if angled and tokens.kind != ",":
            raise tokens.unexpected("`,`", (tokens.span(first), "this pair needs two terms"))
        while (angled or of_action) and tokens.accept(","):
            items.append((yield self.subterm()))
        prop = None if angled else self.annotation()
        tokens.close(">" if angled else ")", first)
        term = items.pop()
        for item in reversed(items):
            term = self._built(first, terms.PAIR, item, term)
        return Term(terms.ASCRIBED, (term,), prop, (), tokens.span_from(first)) if prop else term

    def _abstraction(self, first: int, form: str, binders: list[Binder]) -> Recursion[Term]:
        tokens = self.tokens
        while not (binders and tokens.accept(".")):
            comma = bool(binders) and tokens.accept(",")
            wanted = "a name or `.`" if binders and not comma else "a name"
            binders.append(self._binder(wanted, typed=form == terms.LAMBDA))
        body: Term = yield self.bound.under(
            [b.name for b in binders], self.subterm(), form == terms.RHO
        )
        span = tokens.span_from(first)
        for binder in reversed(binders):
            if form == terms.RHO:
                body = Term(form, (body,), binder.name, (), span)
            else:
                body = Term(form, (body,), None, (binder,), span)
        return body

    def _binder(self, wanted: str, *, typed: bool) -> Binder:
        if not typed:
            return Binder(self.tokens.name(wanted))
        x = self.binder(wanted)
        return Binder(x.name, x.prop)

    def _let(self, first: int) -> Recursion[Term]:
        tokens = self.tokens
        pattern = self._pattern()
        tokens.expect("=")
        value: Term = yield self.subterm()
        tokens.close("in", first)
        # `let <x, y, z>` splits twice, and the tail that it binds on the way has no name.
        binders = [found for binder in pattern[:-2] for found in (binder, Binder(""))]
        binders += pattern[-2:]
        body: Term = yield self.bound.under([b.name for b in binders], self.subterm())
        span = tokens.span_from(first)
        if len(pattern) == 1:
            return Term(terms.LET, (value, body), None, (pattern[0],), span)
        for k in range(len(binders) - 2, -1, -2):
            subject = Term(terms.VARIABLE, (), 0, (), value.span) if k else value
            pair = (binders[k], Binder(binders[k + 1].name or "rest"))
            body = Term(terms.SPLIT, (subject, body), None, pair, span)
        return body

    def _pattern(self) -> list[Binder]:
        tokens = self.tokens
        opening = tokens.at
        if not tokens.accept("<"):
            return [self._binder("a name or `<`", typed=True)]
        names: dict[str, Binder] = {}
        while len(names) < 2 or tokens.kind == ",":
            if names:
                tokens.expect(",")
            span, name = tokens.span(tokens.at), tokens.name()
            if name in names and name != "_":
                raise ParseError(f"the pattern binds {name} twice", (span, ""))
            names[name if name != "_" else str(len(names))] = Binder(name)
        tokens.close(">", opening)
        return list(names.values())

    def _built(self, first: int, form: str, *parts: Term) -> Term:
        return Term(form, parts, None, (), self.tokens.span_from(first))
