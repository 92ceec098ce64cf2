"""Faults to plant in the kernel and the evaluators, each with the theorems that must notice it.

A fault wraps the sound function, which it receives first, so it does not depend on its text.
"""

import sys
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from itertools import product
from typing import NamedTuple
from unittest import mock

import logic
import quantum
from logic.elaboration import elaborator as elaborating
from logic.elaboration.elaborator import Elaborator
from logic.elaboration.unification import Meta
from logic.evaluation.arithmetic import Arithmetic
from logic.kernel import contexts, reduction, substitution
from logic.kernel.contexts import Usage
from logic.kernel.core import Core
from logic.kernel.faults import Refusal
from logic.kernel.props import TOP, Prop
from logic.kernel.substitution import exposed
from logic.kernel.terms import (
    Absurd,
    App,
    Bang,
    Case,
    Free,
    Lam,
    LetBang,
    LetTensor,
    Pair,
    Prod,
    Scale,
    Star,
    Sum,
    Tensor,
    TypeApp,
    TypeLam,
    Unit,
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
    system: str = "LSupS"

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


def breaks_rule(rule, theorems, name=None):
    """The fault maps the rule's redex and its right side to another right side, or to None."""

    def register(rewrite):
        def fault(sound, term):
            for applied, result in sound(term):
                if (result := rewrite(term, result) if applied == rule else result) is not None:
                    yield applied, result

        BREAKS[name or rewrite.__name__] = Break(reduction, "contract", theorems, fault)

    return register


# The division of contexts


def _last(path):
    return type(path[-1].term)


@breaks(contexts, "usage", "accepted-maps")
def top_introduction_with_a_context(sound, path, *rest):
    return Usage({}, True) if _last(path) in (Star, Vector) else sound(path, *rest)


@breaks(contexts, "shared", "subject-reduction")
def multiplicative_sum(sound, path, *rest):
    if _last(path) is not Sum:
        return sound(path, *rest)
    return contexts.split([*path[:-1], Core(App(path[-1].term.parts), None)], *rest)


def sides_may_differ(form):
    def fault(sound, path, left, right):
        if _last(path) is not form:
            return sound(path, left, right)
        return Usage(left.needed | right.needed, left.absorbs and right.absorbs)

    return fault


for form in (Sum, Pair, Case):
    name = f"{form.__name__.lower()}_that_uses_a_hypothesis_on_one_side"
    BREAKS[name] = Break(contexts, "shared", "accepted-splits", sides_may_differ(form))


@breaks(contexts, "split", "no-cloning")
def contraction(sound, path, left, right):
    return Usage(left.needed | right.needed, left.absorbs or right.absorbs)


@breaks(contexts, "split", "accepted-splits")
def application_that_shares_its_context(sound, path, *rest):
    return contraction(sound, path, *rest) if _last(path) is App else sound(path, *rest)


@breaks(contexts, "discharge", "accepted-maps")
def weakening(sound, *arguments):
    with suppress(Refusal):
        sound(*arguments)


@breaks(contexts, "usage", "subject-reduction")
def absurd_that_absorbs_nothing(sound, *arguments):
    return Usage(sound(*arguments).needed, False)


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


# The rules of ⊗, ⟨⟩, ! and ∀. Every fault from here on is looked for in ILLS.

_OF_THE_PAPER = set(BREAKS)


def shares_its_context(form):
    def fault(sound, path, *rest):
        return contraction(sound, path, *rest) if _last(path) is form else sound(path, *rest)

    return Break(contexts, "split", "accepted-splits", fault)


for form in (Tensor, LetTensor, LetBang):
    BREAKS[f"{form.__name__.lower()}_that_shares_its_context"] = shares_its_context(form)


def half_that_may_be_dropped(half):
    def fault(sound, term, part, number, *rest):
        with suppress(*[Refusal] * (type(term) is LetTensor and number == half)):
            sound(term, part, number, *rest)

    return fault


for half in (0, 1):
    BREAKS[f"half_{half}_of_a_tensor_dropped"] = Break(
        contexts, "discharge", "accepted-splits", half_that_may_be_dropped(half)
    )


def absorbing(form, absorbs):
    def fault(sound, path, *rest):
        right = sound(path, *rest)
        return Usage(right.needed, absorbs) if _last(path) is form else right

    return Break(contexts, "usage", "accepted-splits" if absorbs else "subject-reduction", fault)


BREAKS["truth_that_absorbs_nothing"] = absorbing(Unit, False)
BREAKS["generalisation_that_absorbs"] = absorbing(TypeLam, True)
BREAKS["instance_that_absorbs"] = absorbing(TypeApp, True)


@breaks(contexts, "usage", "accepted-splits")
def promotion_of_a_linear_hypothesis(sound, path, depth, found, sorts):
    if _last(path) is Bang:
        return Usage(found.pop().needed, False)
    return sound(path, depth, found, sorts)


@breaks(contexts, "usage", "accepted-splits")
def promotion_that_absorbs_as_its_premise_does(sound, path, depth, found, sorts):
    absorbs = _last(path) is Bang and found[-1].absorbs
    right = sound(path, depth, found, sorts)
    return Usage(right.needed, right.absorbs or absorbs)


@breaks(contexts, "usage", "subject-reduction")
def reusable_hypothesis_that_is_linear(sound, path, depth, found, sorts):
    if _last(path) is LetBang:
        found[-1].needed.pop(depth, None)
    return sound(path, depth, found, ["linear"] * len(sorts))


BREAKS["tensor_of_a_proof_of_anything"] = unconstrained(Tensor, 0)
BREAKS["bang_of_a_proof_of_anything"] = unconstrained(Bang, 0)
BREAKS["generalisation_of_a_proof_of_anything"] = unconstrained(TypeLam, 0)


def proves_anything(form):
    """Its first premise may be anything, and so may its conclusion. A `let` binds proofs of ⊤."""

    def propose(sound, elaborator, core, depth):
        if type(core.term) is not form:
            return sound(elaborator, core, depth)
        parts = zip(core.term.parts, form.binds, strict=True)
        return tuple(Core(part, core.prop if n else Meta(), (TOP,) * n) for part, n in parts)

    def accept(sound, verifier, core, depth):
        if type(core.term) is not form:
            return sound(verifier, core, depth)
        return [(part.prop, *part.assumed) for part in core.parts]

    return Break(
        Verifier, "premises", "accepted-proofs", accept, Break(Elaborator, "parts", "", propose)
    )


for form in (Unit, LetTensor, LetBang, TypeApp):
    BREAKS[f"{form.__name__.lower()}_at_any_proposition"] = proves_anything(form)


def _one_variable_for_all(sound, elaborator, core, depth):
    with mock.patch.object(elaborating, "eigenvariable", lambda name: Prop("$:X")):
        return sound(elaborator, core, depth)


def _never_in_use(sound, verifier, core, depth):
    if type(core.term) is TypeLam:
        verifier._levels.clear()
    return sound(verifier, core, depth)


BREAKS["generalisation_over_a_variable_of_a_hypothesis"] = Break(
    Verifier,
    "premises",
    "accepted-proofs",
    _never_in_use,
    Break(Elaborator, "parts", "", _one_variable_for_all),
)


@breaks_rule("let-tensor", "subject-reduction")
def halves_of_a_tensor_swapped(redex, result):
    first, second = exposed(redex.parts[0]).parts
    inner = substitution.substitute(redex.parts[1], substitution.shift(first, 1))
    return substitution.substitute(inner, second)


@breaks_rule("let-bang", "subject-reduction")
def bang_that_is_not_taken_off(redex, result):
    return substitution.substitute(redex.parts[1], redex.parts[0])


@breaks_rule("instance", "subject-reduction")
def instance_that_is_always_top(redex, result):
    return substitution.substitute_prop(exposed(redex.parts[0]).parts[0], TOP)


def keeps_the_first(redex, result):
    """Of a sum or a product, only its first operand."""
    if type(result) is TypeLam:
        return result.with_parts(result.parts[0].parts[:1])
    return result.parts[0]


for rule in ("let-tensor", "let-bang"):
    for operation in ("sum", "prod"):
        breaks_rule(f"{rule}-{operation}", "linearity", f"{rule}-{operation}_loses_a_part")(
            keeps_the_first
        )
for rule in ("sum-forall", "prod-forall"):
    breaks_rule(rule, "confluence", f"{rule}_loses_a_part")(keeps_the_first)
for rule in ("sum-unit", "prod-unit"):
    breaks_rule(rule, "confluence", f"{rule}_is_missing")(lambda redex, result: None)


def commutes_with_the_introduction(form, operation):
    """As `!t + !u → !(t + u)`, which takes the place of the rule for the elimination."""

    def fault(sound, term):
        operands = [exposed(part) for part in term.parts]
        if type(term) is operation and all(type(operand) is form for operand in operands):
            sides = zip(*(operand.parts for operand in operands), strict=True)
            yield "wrong", form(tuple(operation(side, term.label) for side in sides))
        else:
            yield from sound(term)

    return Break(reduction, "contract", "linearity", fault)


for form, operation in product((Bang, Tensor), (Sum, Prod)):
    name = f"{operation.__name__}_that_enters_a_{form.__name__}".lower()
    BREAKS[name] = commutes_with_the_introduction(form, operation)

BREAKS.update(
    {name: BREAKS[name]._replace(system="ILLS") for name in BREAKS.keys() - _OF_THE_PAPER}
)
