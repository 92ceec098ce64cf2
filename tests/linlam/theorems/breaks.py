"""Faults to plant in the kernel and the evaluators, each with the theorems that must notice it.

A fault wraps the sound function, which it receives first, so it does not depend on its text.
"""

import sys
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import logic
import quantum
from logic.elaboration.elaborator import Elaborator
from logic.elaboration.unification import Meta
from logic.evaluation.arithmetic import Arithmetic
from logic.kernel import contexts, reduction, substitution
from logic.kernel.core import Core
from logic.kernel.faults import Refusal
from logic.kernel.substitution import exposed
from logic.kernel.terms import (
    Absurd,
    App,
    Case,
    Free,
    Lam,
    Pair,
    Prod,
    Scale,
    Star,
    Sum,
    Var,
    Vector,
)
from logic.kernel.verifier import Verifier
from logic.scalars import ONE
from logic.terms import born
from logic.terms import sizes as measures
from tests.logic.naive.samples import places


class Break(NamedTuple):
    owner: object
    attribute: str
    theorems: str
    fault: Callable
    accomplice: object = None

    def plant(self, monkeypatch):
        """Replace the function, also in each module that has imported it by name."""
        if self.accomplice:
            self.accomplice.plant(monkeypatch)
        sound = getattr(self.owner, self.attribute)
        packages = ("linlam", "logic", "matrices", "quantum")
        modules = [m for name, m in list(sys.modules.items()) if name.split(".")[0] in packages]
        importers = [module for module in modules if vars(module).get(self.attribute) is sound]
        for holder in (self.owner, *importers):
            monkeypatch.setattr(holder, self.attribute, lambda *a, **k: self.fault(sound, *a, **k))


BREAKS: dict[str, Break] = {}


def breaks(owner, attribute, theorems):
    def register(fault):
        BREAKS[fault.__name__] = Break(owner, attribute, theorems, fault)
        return fault

    return register


def breaks_rule(rule, theorems):
    """The fault maps the rule's redex and its right side to another right side, or to None."""

    def register(rewrite):
        def fault(sound, term):
            for name, result in sound(term):
                if (result := rewrite(term, result) if name == rule else result) is not None:
                    yield name, result

        BREAKS[rewrite.__name__] = Break(reduction, "contract", theorems, fault)

    return register


# The division of contexts


def _last(path):
    return type(path[-1].term)


@breaks(contexts, "usage", "accepted-maps")
def top_introduction_with_a_context(sound, path, *rest):
    return ({}, True) if _last(path) in (Star, Vector) else sound(path, *rest)


@breaks(contexts, "shared", "subject-reduction")
def multiplicative_sum(sound, path, *rest):
    if _last(path) is not Sum:
        return sound(path, *rest)
    return contexts.split([*path[:-1], Core(App(path[-1].term.parts), None)], *rest)


def sides_may_differ(form):
    def fault(sound, path, left, right):
        if _last(path) is not form:
            return sound(path, left, right)
        return left[0] | right[0], left[1] and right[1]

    return fault


for form in (Sum, Pair, Case):
    name = f"{form.__name__.lower()}_that_uses_a_hypothesis_on_one_side"
    BREAKS[name] = Break(contexts, "shared", "accepted-splits", sides_may_differ(form))


@breaks(contexts, "split", "no-cloning")
def contraction(sound, path, left, right):
    return left[0] | right[0], left[1] or right[1]


@breaks(contexts, "split", "accepted-splits")
def application_that_shares_its_context(sound, path, *rest):
    return contraction(sound, path, *rest) if _last(path) is App else sound(path, *rest)


@breaks(contexts, "discharge", "accepted-maps")
def weakening(sound, *arguments):
    with suppress(Refusal):
        sound(*arguments)


@breaks(contexts, "usage", "subject-reduction")
def absurd_that_absorbs_nothing(sound, *arguments):
    return sound(*arguments)[0], False


# Propositions. The elaborator has to propose what the faulty verifier will accept.


def unconstrained(form, part):
    def propose(sound, elaborator, core, depth):
        parts = sound(elaborator, core, depth)
        if type(core.term) is form:
            parts[part].prop = Meta()
        return parts

    def accept(sound, verifier, core, depth):
        premises = list(sound(verifier, core, depth))
        if type(core.term) is form:
            premises[part] = (core.parts[part].prop, *premises[part][1:])
        return premises

    accomplice = Break(Elaborator, "parts", "", propose)
    return Break(Verifier, "premises", "accepted-proofs", accept, accomplice)


BREAKS["scaling_by_a_proof_of_anything"] = unconstrained(Scale, 0)
BREAKS["sum_of_proofs_of_two_propositions"] = unconstrained(Sum, 1)
BREAKS["absurd_of_a_proof_of_anything"] = unconstrained(Absurd, 0)


# Reduction


@breaks(substitution, "shift", "subject-reduction")
def capture(sound, term, by):
    return term


@breaks_rule("scale-star", "matrix")
def dropped_scalar(redex, result):
    return redex.parts[1]


@breaks_rule("prod-pair", "vector-product")
def half_of_a_pair_not_scaled(redex, result):
    return Pair((result.parts[0], result.parts[1].parts[0]))


@breaks_rule("prod-star", "vector-product")
def conjugated_scalar(redex, result):
    return Star((), logic.scalar(f"conj({redex.label})") * exposed(redex.parts[0]).label)


@breaks_rule("sum-star", "vector-sum")
def idempotent_sum(redex, result):
    return redex.parts[0] if redex.parts[0] == redex.parts[1] else result


@breaks_rule("sum-pair", "vector-space")
def sum_that_keeps_its_first_pair(redex, result):
    return redex.parts[0]


@breaks_rule("beta", "decomposition")
def application_that_never_reduces(redex, result):
    return None


@breaks_rule("case-prod", "linearity")
def case_that_drops_a_scalar(redex, result):
    return result.parts[0]


@breaks_rule("sum-lambda", "linear-maps")
def sum_of_functions_that_keeps_the_first(redex, result):
    return Lam(result.parts[0].parts[:1], result.label, result.binders)


@breaks_rule("snd-pair", "subject-reduction")
def second_projection_that_takes_the_first(redex, result):
    return substitution.substitute(redex.parts[1], exposed(redex.parts[0]).parts[0])


@breaks_rule("fst-pair", "introduction")
def projection_that_never_reduces(redex, result):
    return None


@breaks_rule("sum-sup", "confluence")
def sum_that_swaps_its_operands(redex, result):
    return result.with_parts(tuple(Sum(half.parts[::-1]) for half in result.parts))


@breaks_rule("case-sum", "confluence")
def missing_rule(redex, result):
    return None


@breaks_rule("sum-star", "termination")
def commuting_rule(redex, result):
    return Sum(redex.parts[::-1])


@breaks_rule("beta", "reduction-size")
def rule_that_grows(redex, result):
    return Prod((Prod((Prod((result,), ONE),), ONE),), ONE)


@breaks(measures, "size", "substitution-size")
def size_that_counts_every_copy(sound, term):
    return sum(type(node) not in (Var, Free) for _, node, _ in places(term))


@breaks(measures, "size", "context-size")
def size_in_which_a_variable_counts(sound, term):
    return max(1, sound(term))


# The normaliser


@breaks(Arithmetic, "scale", "confluence")
def normaliser_that_drops_a_factor_of_one(sound, machine, factor, value, *rest):
    return value if factor == 1 else sound(machine, factor, value, *rest)


# Measurement


@breaks(born, "odds", "born-rule call-by-value")
def swapped_probabilities(sound, left, right):
    return sound(left, right)[::-1]


@breaks(born, "odds", "repeated-measurement call-by-value")
def even_odds(sound, left, right):
    return born.EVEN


@breaks(born, "odds", "global-factor call-by-value")
def smoothed_odds(sound, left, right):
    return tuple(odds + 1 for odds in sound(left, right))


@breaks(quantum, "distribution", "born-rule")
def call_by_name(sound, term, **options):
    while steps := [step for step in logic.reducts(term) if step.rule == "beta"]:
        term = steps[0].term
    return sound(term, **options)


@breaks(quantum, "distribution", "total-probability")
def lost_outcome(sound, term, **options):
    return dict(list(sound(term, **options).items())[:2])


@breaks(quantum, "sample", "sampling")
def sampler_that_gives_every_fifth_shot_to_one_outcome(sound, term, shots, **options):
    counts = Counter(sound(term, shots - shots // 5, **options))
    return counts + Counter({next(iter(counts)): shots // 5})
