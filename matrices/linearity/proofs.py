"""The verdict on a proof: by the theorem where it applies, and otherwise by running it."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

import logic
from logic.elaboration.coercion import as_system, as_term
from logic.errors import Error, LimitError, LinearityError, TypingError
from logic.kernel.props import IMPLIES, Prop
from logic.kernel.systems import ATOMS, BARE, FULL, MEASURE, SUP, SYSTEMS
from logic.kernel.terms import Ann, Def, Term
from logic.kernel.theorems import Theorem
from logic.scalars import parameter
from logic.support.words import counted
from logic.syntax.linear_maps import zero
from logic.syntax.printer import sketch_term
from logic.syntax.prop_printer import sketch_prop
from logic.terms.equality import agree
from logic.terms.hypotheses import abstracted
from matrices.linearity import limits
from matrices.linearity.arguments import Found, among_proofs, among_vectors
from matrices.linearity.compiling import compile_proof
from matrices.linearity.options import Options
from matrices.linearity.running import Runner, in_decimals
from matrices.linearity.verdicts import Evidence, Kind, Verdict
from matrices.proofs.extraction import instance
from matrices.proofs.vectors import vector

_KINDS: dict[str, Kind] = {"determinism": "nondeterministic", "zero": "affine"}


def check_proof(
    proof: Term | Theorem | str, system: str | None, name: str | None, options: Options
) -> Verdict:
    term = _closed(proof)
    name = name or (term.label if type(term) is Def else "the proof")
    if system is None and isinstance(proof, Theorem):
        system = proof.system
    theorem, misuse = _strictest_theorem(term, system)
    if theorem.prop.head != IMPLIES:
        raise TypingError(
            f"only a map can be linear, but {name} proves {sketch_prop(theorem.prop)}",
            (term.span, ""),
            notes=["a map proves A -> B"],
        )
    if misuse is None and not term.features & MEASURE:
        return _by_the_theorem(theorem, name, options.seed)
    reason = "it measures" if misuse is None else f"it is no linear proof: {misuse.message}"
    return _by_running(theorem, name, reason, options.seed, options.examples)


def _closed(proof: Term | Theorem | str) -> Term:
    """A theorem with one hypothesis is a map from it, as in Theorem 5.11."""
    if not isinstance(proof, Theorem) or not proof.context:
        return as_term(proof)
    if len(proof.context) > 1:
        raise Error(f"a map has one hypothesis, but this has {', '.join(proof.context)}")
    [domain] = proof.context.values()
    return Ann((abstracted(proof.term, proof.context),), Prop(IMPLIES, domain, proof.prop))


def _strictest_theorem(term: Term, system: str | None) -> tuple[Theorem, LinearityError | None]:
    """In a linear logic if it can be; else in its counterpart, with the reason why not."""
    chosen = as_system(
        system
        or ("ILL" if term.features & FULL else "L") + "Sup" + "S" * (not term.features & BARE)
    )
    if chosen.full:  # it has no counterpart that is not linear
        return logic.check(term, system=chosen.name), None
    scalars = chosen.scalars
    linear, free = (
        next(s for s in SYSTEMS.values() if s[1:] == (strict, *chosen[2:]))
        for strict in (True, False)
    )
    try:
        return logic.check(term, system=linear.name), None
    except LinearityError as misuse:
        if system == linear.name:
            misuse.notes.append(f"in the logic {free.name} it is a proof, and can be tested")
            raise
        if system is None and not term.features & SUP:
            free = SYSTEMS["PLS" if scalars else "PL"]
        return logic.check(term, system=free.name), misuse


def _by_the_theorem(theorem: Theorem, name: str, seed: int) -> Verdict:
    prop = instance(theorem.prop)
    domain, codomain = prop.parts
    notes = [f"it proves {sketch_prop(theorem.prop)} in {theorem.system} and does not measure"]
    if not codomain.dimension:
        notes += [
            "its result is not a vector, so the sides of a law may have different normal forms",
            "no linear observer can tell them apart (Remark 5.13)",
        ]
        return Verdict("linear", "observational", name, notes=tuple(notes))
    notes.append("proved for every input by the linearity theorem (Corollary 5.12)")
    if theorem.prop.parts[1].features & ATOMS:
        notes[-1] += ", where its result is a vector"
    system = SYSTEMS[theorem.system]
    runner = Runner(_named(theorem.term, prop), system, None)
    extract = partial(compile_proof, name, runner.image, domain, codomain, seed)
    has_matrix = domain.dimension and system.scalars
    return Verdict(
        "linear", "proved", name, notes=tuple(notes), _compile=extract if has_matrix else None
    )


def _by_running(
    theorem: Theorem, name: str, reason: str, seed: int, examples: int | None
) -> Verdict:
    prop, system = instance(theorem.prop), SYSTEMS[theorem.system]
    domain, codomain = prop.parts
    if max(domain.dimension, codomain.dimension) > limits.PROOF_ENTRIES:
        raise LimitError(
            f"{name} has to be run, but its vectors are past the limit of "
            f"{limits.PROOF_ENTRIES:,} entries",
            notes=[reason],
        )
    origin = zero(domain) if domain.dimension and system.scalars else None
    runner = Runner(_named(in_decimals(theorem.term), prop), system, origin)
    on_vectors = origin is not None and codomain.dimension > 0
    found: Found | None
    if on_vectors:
        found = among_vectors(runner, domain, seed, examples or 24)
    else:
        found = among_proofs(runner, prop, seed, examples or 100)
    notes = [
        f"the linearity theorem does not apply, since {reason}",
        f"tested on {counted(len(runner.seen), 'input')}, as a proof of {sketch_prop(prop)}",
    ]
    if found is not None:
        broken, observer = found
        if observer is not None:
            notes.insert(
                0, f"where f(x) is the result seen by the observer {sketch_term(observer)}"
            )
        kind = _KINDS.get(broken.law, "nonlinear")
        return Verdict(kind, "tested", name, broken, len(runner.seen), seed, tuple(notes))
    inputs = len(runner.seen)
    evidence: Evidence = "tested"
    if on_vectors and not runner.measures and _linear_on_symbols(runner, domain):
        evidence = "symbolic"
        notes.append("also run on symbolic entries: each output is a linear form in them")
    extract = partial(compile_proof, name, runner.image, domain, codomain, seed)
    compiler = extract if on_vectors else None
    return Verdict("linear", evidence, name, None, inputs, seed, tuple(notes), _compile=compiler)


def _named(term: Term, prop: Prop) -> Term:
    """The proof at an instance of its proposition, named so that it is checked only once."""
    return Def((Ann((Def((term,), "f"),), prop),), "f")


def _linear_on_symbols(runner: Runner, domain: Prop) -> bool:
    """The outputs are polynomials, and one that doubles with its variables is a linear form."""
    if domain.dimension <= limits.SYMBOLIC_PROOF_ENTRIES:
        # No parameter of the user's has a space in its name.
        x = vector([parameter(f"x {k}") for k in range(domain.dimension)], domain)
        with suppress(LimitError):
            doubled = runner.normal(2 * runner.image(x))
            return agree(runner.image(2 * x), doubled) is True
    return False
