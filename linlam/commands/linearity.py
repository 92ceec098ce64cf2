"""Test whether a Python function or a proof is linear.

A function is tested on generated arrays of the given shape. A proof needs no shape, and is
proved linear where the linearity theorem applies.
"""

from __future__ import annotations

import argparse
import re
import sys
from contextlib import nullcontext, redirect_stdout, suppress
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from linlam.console import Console
from linlam.options import add_count, add_logic, amount, number, term_tokens
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.session import Session
from logic.errors import Error, Source
from logic.kernel.systems import SYSTEMS
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem

if TYPE_CHECKING:
    from matrices.linearity import Verdict
    from matrices.linearity.adjoints import AdjointVerdict
    from matrices.linearity.compiling import Compiled

EXAMPLES = """
  linlam linearity examples/linearity/filters.py:smooth --shape 100
  linlam linearity numpy.fft:fft2 --shape 256x256 --dtype complex
  linlam linearity numpy:median numpy:sort --shape 5 --expect nonlinear
  linlam linearity numpy:flipud --adjoint numpy:flipud
  linlam linearity examples/linearity/proofs.lin:square"""

_KINDS = ("linear", "affine", "antilinear", "real-linear", "nonlinear", "nondeterministic")
_TARGETS = "file.py:function, module:function or file.lin:name"
_OWN_ADJOINT = ("", "")
_USUAL_SHAPE = 16
_SEED = number(int, lambda n: n >= 0, "a positive whole number")
_SHAPE = re.compile(r"[(\[]?\s*(\d+(\s*[,x×* ]\s*\d+)*)?\s*,?\s*[)\]]?", re.ASCII)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("targets", nargs="+", type=_target, metavar="TARGET", help=_TARGETS)
    parser.add_argument(
        "--expect",
        choices=_KINDS,
        default="linear",
        metavar="KIND",
        help=f"exit 0 for this verdict: {', '.join(_KINDS)} (default: linear)",
    )
    parser.add_argument(
        "--adjoint",
        nargs="?",
        type=_target,
        const=_OWN_ADJOINT,
        metavar="TARGET",
        help="also test that this is its adjoint (default: an operator's rmatvec)",
    )
    parser.add_argument(
        "--shape",
        type=_shape,
        help=f"of a function's input: 100, 256x256, or () for a scalar (default: {_USUAL_SHAPE})",
    )
    parser.add_argument("--dtype", type=_dtype, help="of a function's input (default: float)")
    parser.add_argument(
        "--like", type=_target, metavar="TARGET", help="an example input, or a tuple of arguments"
    )
    parser.add_argument(
        "--wrt", type=_wrt, metavar="NAMES", help="the arguments that vary: x, x,y, 0 or each"
    )
    parser.add_argument(
        "--domain", type=_domain, metavar="RANGE", help="of the entries: nonnegative, or LOW,HIGH"
    )
    parser.add_argument("--seed", type=_SEED, metavar="N", help="repeat an earlier test")
    add_count(parser, "--examples", "how many random examples")
    parser.add_argument("--rtol", type=amount, metavar="X", help="set the relative tolerance")
    parser.add_argument(
        "--atol", type=amount, default=0.0, metavar="X", help="allow this much more"
    )
    parser.add_argument(
        "--magnitudes",
        type=amount,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="the range of the sizes of inputs",
    )
    parser.add_argument(
        "--no-symbolic",
        dest="symbolic",
        action="store_false",
        help="give the function nothing but arrays of numbers",
    )
    parser.add_argument(
        "--compile", action="store_true", help="print its matrix as a tested proof, if it has one"
    )
    parser.add_argument("--proof", action="store_true", help="print the proof that it is linear")
    add_logic(parser, SYSTEMS, "; overrides a .lin file's own")


def _target(text: str) -> tuple[str, str]:
    place, _, name = (part.strip() for part in text.rpartition(":"))
    place = place.removesuffix(":")  # pytest writes file.py::name
    if not place or not name:
        raise argparse.ArgumentTypeError(f"TARGET is {_TARGETS}")
    return place, name


def _wrt(text: str) -> str | list[int | str]:
    keys = [key.strip() for key in text.split(",")]
    return "each" if keys == ["each"] else [int(k) if k.isdecimal() else k for k in keys]


def _domain(text: str) -> str | tuple[float, float]:
    if text.replace("-", "") == "nonnegative":
        return text
    with suppress(ValueError):
        low, high = map(float, text.split(","))
        return low, high
    raise argparse.ArgumentTypeError(f"expected nonnegative or LOW,HIGH, not {text.strip()!r}")


def _shape(text: str) -> tuple[int, ...]:
    if not text.strip() or not _SHAPE.fullmatch(text.strip()):
        raise argparse.ArgumentTypeError(f"expected a shape such as 100 or 256x256, not {text!r}")
    if 0 in (shape := tuple(map(int, re.findall(r"\d+", text)))):
        raise argparse.ArgumentTypeError(f"every length must be at least 1, unlike in {text!r}")
    return shape


def _dtype(text: str) -> Any:
    from matrices.linearity.libraries import dtype_of

    if text.strip().startswith("torch."):
        with suppress(ImportError, AttributeError):
            torch = import_module("torch")
            if isinstance(found := getattr(torch, text.strip()[6:]), torch.dtype):
                return found
    try:
        return dtype_of(text.strip().removeprefix("numpy.").removeprefix("np."))
    except Error as error:
        raise argparse.ArgumentTypeError("; ".join([error.message, *error.notes])) from None


def main(options: argparse.Namespace, console: Console) -> None:
    from linlam.loading import loading

    if options.adjoint and (len(options.targets) > 1 or options.wrt or options.domain):
        options.usage_error("--adjoint goes with one TARGET, and without --wrt or --domain")
    targets = [*options.targets, options.adjoint, options.like]
    places = [target[0] for target in targets if target and target[0] and not _is_lin(target[0])]
    if options.like and _is_lin(options.like[0]):
        options.usage_error("--like is file.py:name or module:name")
    import_module("matrices.linearity")  # before a user's folder can hide what it imports
    several, results = len(options.targets) > 1, []
    with loading(places) if places else nullcontext(None) as find:
        for place, name in options.targets:
            document = {"target": f"{place}:{name}"} if several else console.document
            results.append(document)
            try:
                _report(place, name, find, options, console, document)
            except Error as error:
                if not several:
                    raise
                console.error(error)
                document["error"] = error.message
    if several:
        console.document["results"] = results


def _is_lin(place: str) -> bool:
    return place.lower().endswith(".lin")


def _report(
    place: str,
    name: str,
    find: Any,
    options: argparse.Namespace,
    console: Console,
    document: dict[str, Any],
) -> None:
    # What the user's code prints is not our result.
    with redirect_stdout(sys.stderr):
        system = options.logic
        subject, system = (
            _proof(place, name, system) if _is_lin(place) else (find(place, name), system)
        )
        described = _described(subject, find, options)
        verdict = _verdict(subject, system, name, described, options)
        has_matrix = verdict or (verdict.kind == "affine" and not _is_lin(place))
        compiled = verdict.compile() if options.compile and has_matrix else None
        adjoint = _adjoint(subject, name, find, described, options) if options.adjoint else None
    console.say(str(verdict))
    document.update(verdict.as_json())
    if options.proof:
        theorem = getattr(verdict, "theorem", None)
        document["proof"] = theorem and str(theorem)
        console.code(document["proof"] or "")
        console.say("" if theorem else "  there is no proof to print")
    if compiled is not None:
        document["compiled"] = _compiled_data(compiled)
        console.say(f"  compiled: {compiled}")
        console.code(document["compiled"]["proof"])
    if adjoint is not None:
        console.say(str(adjoint))
        document["adjoint"] = adjoint.as_json()
    if verdict.kind != options.expect and options.expect != "linear":
        console.say(f"  expected: {options.expect}")
    if verdict.kind != options.expect or (adjoint is not None and not adjoint):
        console.fail()


def _proof(place: str, name: str, logic: str | None) -> tuple[Theorem, str]:
    """A definition of a `.lin` file, and the logic that it is written in."""
    session = Session(logic)
    session.load(place)
    if not isinstance(dialect := session.dialect, ProofDialect):
        raise Error(f"the terms of {dialect.logic} cannot be tested for linearity")
    return dialect.prove(dialect.judgement(term_tokens(Source(name, "<name>")))), dialect.logic


def _described(subject: Any, find: Any, options: argparse.Namespace) -> dict[str, Any]:
    """The arguments that both checks take."""
    passed_on = ("shape", "dtype", "seed", "examples", "rtol", "atol", "magnitudes")
    described = {key: getattr(options, key) for key in passed_on}
    if options.like:
        described["like"] = find(*options.like)
    elif options.shape is None and not isinstance(subject, Term | Theorem | str):
        described["shape"] = None if hasattr(subject, "matvec") else _USUAL_SHAPE
    return described


def _verdict(
    subject: Any,
    system: str | None,
    name: str,
    described: dict[str, Any],
    options: argparse.Namespace,
) -> Verdict:
    from matrices.linearity import check_linear

    assumed = described["shape"] != options.shape
    note = f"no --shape was given, so the input has {_USUAL_SHAPE} entries"
    own = {key: getattr(options, key) for key in ("symbolic", "wrt", "domain")}
    try:
        verdict = check_linear(subject, system=system, name=name, **described, **own)
    except Error as error:
        error.notes += [note] * (assumed and callable(subject))
        raise
    return replace(verdict, notes=(*verdict.notes, note)) if assumed else verdict


def _adjoint(
    subject: Any, name: str, find: Any, described: dict[str, Any], options: argparse.Namespace
) -> AdjointVerdict:
    from matrices.linearity import check_adjoint

    if isinstance(subject, Term | Theorem | str) or _is_lin(options.adjoint[0]):
        raise Error("--adjoint is for Python functions; matrices.adjoint gives that of a proof")
    if options.adjoint == _OWN_ADJOINT:
        return check_adjoint(subject, names=(name, f"{name}.rmatvec"), **described)
    other = find(*options.adjoint)
    return check_adjoint(subject, other, names=(name, options.adjoint[1]), **described)


def _compiled_data(compiled: Compiled) -> dict[str, Any]:
    from matrices.linearity.showing import as_data

    return {
        "shape": list(compiled.matrix.shape),
        "prop": str(compiled.theorem.prop),
        "proof": str(compiled.proof),
        "inputs": compiled.inputs,
        "error": compiled.error,
        "offset": as_data(compiled.offset),
    }
