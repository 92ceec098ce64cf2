"""Matrix times vector, by reducing the proof."""

import re
from collections.abc import Iterator

import flint
import numpy as np
import sympy

import logic
import matrices
from benchmarks.harness import Row, lacking, measure, skipped, versus
from logic.terms.shapes import balanced


def integers(size: int, seed: int) -> tuple[list[list[int]], list[int]]:
    source = np.random.default_rng(seed)
    return source.integers(-99, 100, (size, size)).tolist(), source.integers(
        -99, 100, size
    ).tolist()


def floats(size: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    source = np.random.default_rng(seed)
    return source.normal(size=(size, size)), source.normal(size=size)


def is_product(given, entries) -> bool:
    expected = np.asarray(given[0]) @ np.asarray(given[1])
    return np.allclose(np.array(entries, dtype=float).ravel(), expected, rtol=0, atol=1e-9)


def proves_product(given, normal: logic.Term) -> bool:
    return is_product(given, matrices.to_numpy(normal))


def compile_and_apply(given) -> logic.Term:
    return logic.normalize(matrices.compile(given[0])(matrices.vector(given[1])))


def warm_up() -> None:
    compile_and_apply(integers(40, 0))


def compiled(seed: int):
    """A proof that has never been checked."""
    matrix, vector = integers(256, seed)
    return matrix, vector, matrices.compile(matrix), matrices.vector(vector)


def in_maude(seed: int):
    """Theorem 4.1's term with `cl` around its closed parts, which substitution then skips."""
    from benchmarks import maude_peer

    matrix, vector = integers(256, seed)
    make, x = maude_peer.make, maude_peer.constant("v(0)")

    def column(entries):
        stars = [maude_peer.constant(f"star({entry})") for entry in entries]
        return balanced(stars, lambda left, right: make("pair", left, right))

    def blocks(left, right):
        first = make("d1", x, make("app", make("cl", left), x))
        second = make("d2", x, make("app", make("cl", right), x))
        return make("lam", make("plus", first, second))

    columns = [
        make("lam", make("dtop", x, make("cl", column(c)))) for c in zip(*matrix, strict=True)
    ]
    return matrix, vector, make("app", balanced(columns, blocks), column(vector))


def against_maude() -> Row:
    work = "`normalize(f(v))`, 256×256 integers, first check of `f` included"
    if reason := lacking("maude"):
        return skipped(work, reason)
    from benchmarks import maude_peer

    return versus(
        work,
        "Maude, `cl` form",
        measure(compiled, lambda g: logic.normalize(g[2](g[3])), proves_product, warm_up=warm_up),
        measure(
            in_maude,
            lambda given: maude_peer.reduce(given[2]),
            lambda given, t: is_product(given, re.findall(r"star\((-?\d+)\)", str(t))),
        ),
        faster=10,
    )


def with_numpy(given) -> np.ndarray:
    """What an immutable matrix of finite floats needs, and then the product."""
    matrix = given[0].copy()
    if not np.isfinite(matrix).all():
        raise ValueError("an entry is not finite")
    return matrix @ given[1]


def rows() -> Iterator[Row]:
    yield against_maude()

    def ours(prepare):
        return measure(prepare, compile_and_apply, proves_product, warm_up=warm_up)

    def with_sympy(given):
        return sympy.Matrix(given[0]) * sympy.Matrix(given[1])

    def with_flint(given):
        return flint.fmpq_mat(given[0]) * flint.fmpq_mat(len(given[1]), 1, given[1])

    for work, peer, prepare, run, read, faster in (
        ("256×256 integers", "SymPy `Matrix`", lambda k: integers(256, k), with_sympy, list, 3),
        (
            "1024×1024 integers",
            "FLINT `fmpq_mat`",
            lambda k: integers(1024, k),
            with_flint,
            lambda m: list(map(int, m.entries())),
            None,
        ),
        (
            "1024×1024 floats",
            "NumPy's copy, scan and product",
            lambda k: floats(1024, k),
            with_numpy,
            list,
            1 / 2,
        ),
    ):
        theirs = measure(prepare, run, lambda given, out, read=read: is_product(given, read(out)))
        yield versus(f"compile, check and apply, {work}", peer, ours(prepare), theirs, faster)
