"""Test whether a Python function or a proof is linear.

A function is tested on generated arrays of the given shape. A proof needs no shape, and is
proved linear where the linearity theorem applies.
"""

import argparse
import re

from linlam.console import Console
from linlam.options import positive
from logic.kernel.systems import SYSTEMS

EXAMPLES = """
  linlam linearity examples/linearity/filters.py:smooth --shape 100
  linlam linearity numpy.fft:fft2 --shape 256x256 --dtype complex
  linlam linearity numpy:median --shape 5 --seed 1
  linlam linearity examples/linearity/proofs.lin:square"""

_SHAPE = re.compile(r"[(\[]?\s*(\d+(\s*[,x×* ]\s*\d+)*)?\s*,?\s*[)\]]?", re.ASCII)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "target", metavar="TARGET", help="file.py:function, module:function or file.lin:name"
    )
    parser.add_argument(
        "--shape", type=_shape, help="of a function's input: 100, 256x256, or () for a scalar"
    )
    parser.add_argument("--dtype", default="float", help="of a function's input (default: float)")
    parser.add_argument("--seed", type=int, metavar="N", help="repeat an earlier test")
    parser.add_argument("--examples", type=positive, metavar="N", help="how many random examples")
    parser.add_argument("--rtol", type=float, metavar="X", help="set the relative tolerance")
    parser.add_argument("--atol", type=float, default=0.0, metavar="X", help="allow this much more")
    parser.add_argument(
        "--magnitudes",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="the range of the sizes of inputs",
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
    return tuple(map(int, re.findall(r"\d+", text)))


def main(options: argparse.Namespace, console: Console) -> None:
    from linlam.targets import loaded
    from matrices.linearity import check_linear

    with loaded(options.target, options.logic) as target:
        verdict = check_linear(target, options.shape, dtype=options.dtype, seed=options.seed)
    console.say(str(verdict))
    if not verdict:
        console.fail()
