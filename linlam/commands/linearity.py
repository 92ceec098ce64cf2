"""Test whether a Python function or a proof is linear.

A function is tested on generated arrays of the given shape. A proof needs no shape, and is
proved linear where the linearity theorem applies.
"""

from __future__ import annotations

import argparse
import math
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from linlam.console import Console
from linlam.options import positive, term_tokens
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.session import Session
from logic.errors import Error, Source
from logic.kernel.systems import SYSTEMS
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem

if TYPE_CHECKING:
    from matrices.linearity import Verdict

EXAMPLES = """
  linlam linearity examples/linearity/filters.py:smooth --shape 100
  linlam linearity numpy.fft:fft2 --shape 256x256 --dtype complex
  linlam linearity numpy:median --shape 5 --seed 1
  linlam linearity examples/linearity/proofs.lin:square"""

_USUAL_SHAPE = 16
_SHAPE = re.compile(r"[(\[]?\s*(\d+(\s*[,x×* ]\s*\d+)*)?\s*,?\s*[)\]]?", re.ASCII)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "target", metavar="TARGET", help="file.py:function, module:function or file.lin:name"
    )
    parser.add_argument(
        "--shape",
        type=_shape,
        help=f"of a function's input: 100, 256x256, or () for a scalar (default: {_USUAL_SHAPE})",
    )
    parser.add_argument("--dtype", type=_dtype, help="of a function's input (default: float)")
    parser.add_argument("--seed", type=_seed, metavar="N", help="repeat an earlier test")
    parser.add_argument("--examples", type=positive, metavar="N", help="how many random examples")
    parser.add_argument("--rtol", type=_amount, metavar="X", help="set the relative tolerance")
    parser.add_argument(
        "--atol", type=_amount, default=0.0, metavar="X", help="allow this much more"
    )
    parser.add_argument(
        "--magnitudes",
        type=_amount,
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
        "--compile", action="store_true", help="if it is linear, print its matrix as a tested proof"
    )
    parser.add_argument(
        "--logic",
        choices=SYSTEMS,
        metavar="NAME",
        help=f"one of {', '.join(SYSTEMS)}; overrides a .lin file's own",
    )


def _shape(text: str) -> tuple[int, ...]:
    if not text.strip() or not _SHAPE.fullmatch(text.strip()):
        raise argparse.ArgumentTypeError(f"expected a shape such as 100 or 256x256, not {text!r}")
    if 0 in (shape := tuple(map(int, re.findall(r"\d+", text)))):
        raise argparse.ArgumentTypeError(f"every length must be at least 1, unlike in {text!r}")
    return shape


def _dtype(text: str) -> Any:
    from matrices.linearity.libraries import dtype_of

    try:
        return dtype_of(text.strip().removeprefix("numpy.").removeprefix("np."))
    except Error as error:
        raise argparse.ArgumentTypeError("; ".join([error.message, *error.notes])) from None


def _seed(text: str) -> int:
    return 0 if text.strip() == "0" else positive(text)


def _amount(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (number := float(text)) < math.inf:
            return number
    raise argparse.ArgumentTypeError(f"expected a finite number, at least 0, not {text.strip()!r}")


def main(options: argparse.Namespace, console: Console) -> None:
    place, _, name = (part.strip() for part in options.target.rpartition(":"))
    place = place.removesuffix(":")  # pytest writes file.py::name
    if not place or not name:
        options.usage_error("TARGET is file.py:function, module:function or file.lin:name")
    # What the user's code prints is not our result.
    with redirect_stdout(sys.stderr), _subject(place, name, options.logic) as (subject, system):
        verdict = _verdict(subject, system, name, options)
        compiled = verdict.compile() if options.compile and verdict else None
    console.say(str(verdict))
    console.document.update(verdict.as_json())
    if compiled is not None:
        console.say(f"  compiled: {compiled}")
        console.code(proof := str(compiled.proof))
        console.document["compiled"] = {
            "shape": list(compiled.matrix.shape),
            "prop": str(compiled.theorem.prop),
            "proof": proof,
            "inputs": compiled.inputs,
            "error": compiled.error,
        }
    if not verdict:
        console.fail()


@contextmanager
def _subject(place: str, name: str, logic: str | None) -> Iterator[tuple[Any, str | None]]:
    """What to test, and the logic that it is written in."""
    if not place.lower().endswith(".lin"):
        from matrices.linearity.loading import loaded

        with loaded(place, name) as found:
            yield found, logic
        return
    session = Session(logic)
    session.load(place)
    if not isinstance(dialect := session.dialect, ProofDialect):
        raise Error(f"the terms of {dialect.logic} cannot be tested for linearity")
    yield dialect.prove(dialect.judgement(term_tokens(Source(name, "<name>")))), dialect.logic


def _verdict(subject: Any, system: str | None, name: str, options: argparse.Namespace) -> Verdict:
    from matrices.linearity import check_linear

    has_shape = isinstance(subject, Term | Theorem | str) or hasattr(subject, "matvec")
    assumed = options.shape is None and not has_shape
    note = f"no --shape was given, so the input has {_USUAL_SHAPE} entries"
    passed_on = ("dtype", "seed", "examples", "rtol", "atol", "magnitudes", "symbolic")
    try:
        verdict = check_linear(
            subject,
            _USUAL_SHAPE if assumed else options.shape,
            system=system,
            name=name,
            **{key: getattr(options, key) for key in passed_on},
        )
    except Error as error:
        error.notes += [note] * (assumed and callable(subject))
        raise
    return replace(verdict, notes=(*verdict.notes, note)) if assumed else verdict
