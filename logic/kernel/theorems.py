"""Theorems, and the one function that makes them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType
from typing import Any, ClassVar

from logic.kernel.core import Core
from logic.kernel.faults import Foreign, Refusal, Unfinished, UnusedHypothesis
from logic.kernel.props import Prop
from logic.kernel.systems import HOLES, SYSTEMS, System
from logic.kernel.terms import Term
from logic.kernel.verifier import Verifier
from logic.support.compiling import mypyc_attr
from logic.support.extending import Immutable


@mypyc_attr(native_class=False)
class Theorem(Immutable):
    """`context ⊢ term : prop` is derivable in the logic named `system`."""

    __slots__ = ("_core", "context", "prop", "system", "term")
    term: Term
    prop: Prop
    context: Mapping[str, Prop]
    system: str
    _core: Core  # the evidence, from which derivations are drawn

    def __init__(self, *arguments: object, **keywords: object) -> None:
        raise TypeError("only logic.check makes a Theorem")

    derivation: ClassVar[Callable[[Theorem], Any]]  # logic.api.operators attaches it


def verify(core: Core, context: Mapping[str, Prop], logic: str) -> Theorem:
    """The theorem that a core term claims, or a Refusal."""
    system, context = SYSTEMS[logic], MappingProxyType(dict(context))
    term, prop = core.term, core.prop
    require_language([term, *context.values(), prop], system)
    verifier = Verifier(context, linear=system.linear)
    usage = verifier.run(core)
    if system.linear and verifier.misuse:
        raise Refusal(verifier.misuse)
    for name in context:
        if system.linear and name not in usage.needed and not usage.absorbs:
            raise Refusal(UnusedHypothesis(term, name))
    if term.features & HOLES:
        raise Refusal(Unfinished(core))
    theorem = object.__new__(Theorem)
    object.__setattr__(theorem, "term", term)
    object.__setattr__(theorem, "prop", prop)
    object.__setattr__(theorem, "context", context)
    object.__setattr__(theorem, "system", logic)
    object.__setattr__(theorem, "_core", core)
    return theorem


def require_language(statement: Iterable[Term | Prop], system: System) -> None:
    lacks = system.lacks
    for written in statement:
        if written.features & lacks:
            raise Refusal(Foreign(written, system))
