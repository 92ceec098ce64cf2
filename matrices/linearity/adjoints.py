"""`check_adjoint` and `assert_adjoint`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from logic.errors import Error
from matrices.linearity.calls import name_of, subjects_of
from matrices.linearity.functions import check_function
from matrices.linearity.inputs import size
from matrices.linearity.judging import Judge
from matrices.linearity.libraries import as_numpy, library_of
from matrices.linearity.mistakes import Grids, Mistake, MistakeKind, mistake_in
from matrices.linearity.options import Options, options_of
from matrices.linearity.pairing import Pairing, calls_of, conditioning_explains
from matrices.linearity.searching import Search
from matrices.linearity.showing import as_data, digits_to_tell, show
from matrices.linearity.subjects import Subject
from matrices.linearity.trees import mapped
from matrices.matrix.operators import is_operator

# Enough to reach both ends of the magnitudes; `check_linear` is the thorough test.
_EXAMPLES = 48


@dataclass(frozen=True, eq=False, repr=False)
class AdjointVerdict:
    """The answer of `check_adjoint`: true if <f(x), y> = <x, g(y)> held, and the `reason`.

    Otherwise `mistake` is its kind, and `left` and `right` are the sides for `x` and `y`.
    g is `factor` times the adjoint, where that is so or is one of the mistakes.
    """

    headline: str
    reason: str
    seed: int
    mistake: MistakeKind | None = None
    factor: complex | None = None
    notes: tuple[str, ...] = ()
    x: Any = None
    y: Any = None
    left: Any = None
    right: Any = None

    def __bool__(self) -> bool:
        return self.mistake is None

    def __str__(self) -> str:
        return "\n  ".join(
            [self.headline, self.reason, *self.notes, f"repeat with seed={self.seed}"]
        )

    def __repr__(self) -> str:
        return f"<AdjointVerdict {bool(self)}: {self.reason}>"

    def as_json(self) -> dict[str, Any]:
        return {
            "holds": bool(self),
            **{key: getattr(self, key) for key in ("reason", "mistake", "seed")},
            **{key: as_data(getattr(self, key)) for key in ("factor", "x", "y", "left", "right")},
        }


def check_adjoint(
    f: Any,
    g: Any = None,
    shape: int | Sequence[int] | None = None,
    *,
    like: Any = None,
    args: Any = None,
    dtype: Any = None,
    real: bool = False,
    seed: int | None = None,
    examples: int | None = None,
    rtol: float | None = None,
    atol: float = 0.0,
    magnitudes: tuple[float, float] | None = None,
    names: tuple[str, str] | None = None,
) -> AdjointVerdict:
    """Whether `g` is the adjoint of `f`; for an operator alone, whether its `rmatvec` is.

    The input of f is described as for `check_linear`, and g gets inputs like f's output. The
    inner product is the real one if either side has a real array, or with `real`.
    """
    options = options_of(seed, examples, rtol, atol)
    f_name, g_name = names or (_name(f, "f"), _name(g, "g"))
    grids: Grids = None, None
    if is_operator(f) and shape is None and like is None:
        grids = getattr(f, "dims", None), getattr(f, "dimsd", None)
    if g is None:
        if not hasattr(f, "rmatvec"):
            raise Error("check_adjoint needs a function and its adjoint, or an operator with both")
        g = f.rmatvec if shape is None and like is None else f.H
        f_name, g_name = names or ("matvec", "rmatvec")
    elif not callable(g) and not is_operator(g):
        raise Error(f"expected the adjoint as a function or an operator, not {type(g).__name__!r}")
    real = real or not getattr(f, "clinear", True)  # as PyLops marks a real-linear operator
    described = {"like": like, "args": args, "dtype": dtype, "magnitudes": magnitudes}
    (forward,) = subjects_of(f, shape, name=f_name, **described)
    with forward.watched():
        ordinary = forward.space.dense(np.random.default_rng(options.seed), forward.space.unit)
        if not len(forward(ordinary)):
            raise Error(f"the output of {f_name} is empty, so there is nothing to test")
        image = mapped(_as_input, forward.output(ordinary))
        (backward,) = subjects_of(g, like=image, magnitudes=magnitudes, name=g_name)
        backward.order = [leaf.path for leaf in forward.space.layout.leaves]
        with backward.watched():
            return _judged(forward, backward, options, grids, real=real)


def assert_adjoint(
    f: Any, g: Any = None, shape: int | Sequence[int] | None = None, **options: Any
) -> AdjointVerdict:
    """As `check_adjoint`, but a false verdict raises an AssertionError with the report."""
    __tracebackhide__ = True  # pytest then points at the caller's line
    if not (verdict := check_adjoint(f, g, shape, **options)):
        raise AssertionError(str(verdict))
    return verdict


def _name(function: Any, otherwise: str) -> str:
    name = name_of(function)
    return otherwise if name == "the function" or is_operator(function) else name


def _as_input(piece: Any) -> Any:
    if piece is None or library_of(piece) == "jax":
        return piece
    if library_of(piece) == "torch":
        return piece.detach()
    return np.asarray(float(piece)) if isinstance(piece, int) else as_numpy(piece)


def _judged(
    f: Subject, g: Subject, options: Options, grids: Grids, *, real: bool
) -> AdjointVerdict:
    refuted = partial(_refuted, f"{g.name} is not the adjoint of {f.name}", options.seed)
    judges: list[Judge] = []
    for subject in (f, g):
        with subject.watched():
            search = Search(subject, options)
            kind = search.run(options.examples or _EXAMPLES).kind
        if search.fault or kind in ("affine", "nonlinear", "nondeterministic"):
            afresh = Subject(subject.function, subject.name, subject.space)
            verdict = check_function(afresh, options._replace(examples=None), symbolic=True)
            if verdict.kind in ("affine", "nonlinear", "nondeterministic"):
                reason = f"{subject.name} is {verdict.kind}, and only linear maps are adjoints"
                details = [line.removeprefix("  ") for line in str(verdict).splitlines()[1:-1]]
                return refuted(Mistake("not linear", reason), notes=tuple(details))
        judges.append(search.judge)
    if misfit := _misfit(f, g):
        return refuted(Mistake("shape", misfit))
    real = real or not (f.space.complex and g.space.complex)
    random = np.random.default_rng([options.seed, 2])
    forward, backward = (calls_of(judge, random) for judge in judges)
    pairing = Pairing(forward, backward, real=real)
    part = "Re" * (real and any(map(np.iscomplexobj, (forward.inputs, backward.inputs))))
    sides = f"{part}<f(x), y>", f"{part}<x, g(y)>"
    law = " = ".join(sides)
    share, holds = size(pairing.left - pairing.right) / (size(pairing.left) or 1), pairing.holds()
    if holds or (share < 0.05 and conditioning_explains(*judges)):
        closeness = f"to {share:.1g}" if share else "exactly"
        closeness += "" if holds else ", as closely as its condition number allows,"
        reason = f"{law} holds {closeness} on {pairing.left.size:,} pairs of inputs"
        notes = (f"x has {f.space.layout}", f"y has {g.space.layout}")
        return AdjointVerdict(
            f"{g.name} is the adjoint of {f.name}", reason, options.seed, notes=notes
        )
    # Impulses come last and read best, so they win where they show the fault.
    entries = np.add.outer(*([np.count_nonzero(v) for v in c.values] for c in (forward, backward)))
    excess = pairing.excess()
    worst = np.argmax(np.where(excess > 1, np.log(excess) - 1e3 * entries, -np.inf))
    i, j = np.unravel_index(worst, excess.shape)
    x, y = f.space.argument(forward.values[i]), g.space.argument(backward.values[j])
    left, right = pairing.left[i, j], pairing.right[i, j]
    texts = [show(x, 4), show(y, 4), *(show(s, digits_to_tell(left, right)) for s in (left, right))]
    rows = [f"  {n:<{len(sides[0])}} = {t}" for n, t in zip(("x", "y", *sides), texts, strict=True)]
    mistake = mistake_in(judges[0], judges[1], forward, backward, grids, real=real)
    return refuted(
        mistake, notes=(f"{law} does not hold for", *rows), x=x, y=y, left=left, right=right
    )


def _refuted(headline: str, seed: int, mistake: Mistake, **details: Any) -> AdjointVerdict:
    return AdjointVerdict(headline, mistake.reason, seed, mistake.kind, mistake.factor, **details)


def _misfit(f: Subject, g: Subject) -> str | None:
    """Why g's output is no input of f. Flat arrays and axes of length 1 are let pass."""
    wanted, given = [leaf.shape for leaf in f.space.layout.leaves], g.shapes or []
    long_axes = [[[n for n in shape if n != 1] for shape in side] for side in (wanted, given)]
    is_flat = any(len(side) == 1 and len(side[0]) == 1 for side in long_axes)
    counts = {sum(int(np.prod(shape)) for shape in side) for side in (wanted, given)}
    if long_axes[0] == long_axes[1] or (is_flat and len(counts) == 1):
        return None
    taken, returned = (", ".join(map(str, side)) for side in (wanted, given))
    return f"{g.name} returns shape {returned}, but {f.name} takes shape {taken}"
