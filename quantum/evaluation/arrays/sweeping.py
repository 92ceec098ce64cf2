"""Passing a gate over a long array of floats: in pieces that fit the cache, on several cores."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from itertools import product
from typing import Any

import numpy as np

from quantum.evaluation.arrays.actions import Operation
from quantum.evaluation.arrays.amplitudes import Array, Workspace
from quantum.evaluation.arrays.fusion import Gate, dense, multiply, spread

PIECE_QUBITS = 14
# BLAS would share a product of longer rows among its own threads, which costs more than it saves.
ROW_QUBITS = 6
FEWEST_SHARED_QUBITS = 17
# Past this, threads only wait for memory and for the interpreter's lock.
_MOST_THREADS = 4

_Pieces = Iterator[tuple[int, ...]]


def threads() -> int:
    """One for each core, or as many as OMP_NUM_THREADS allows."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    allowed = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores or 1, _MOST_THREADS, int(allowed) if allowed.isdecimal() else 99))


def pool_for(width: int) -> AbstractContextManager[Executor | None]:
    """A pool lasts for one plan, so that no thread is left over when a program forks."""
    if width < FEWEST_SHARED_QUBITS or threads() == 1:
        return nullcontext()
    return ThreadPoolExecutor(threads() - 1)


def sweep(work: Workspace, gate: Gate, pool: Executor | None) -> None:
    """The workspace's array is contiguous. Its qubits may change axes."""
    if isinstance(gate.entries, Operation):
        multiply(work.facing(gate.entries), dense(gate.entries.matrix))
        return
    work.wake(gate.qubits)
    pool = pool if len(work.qubits) >= FEWEST_SHARED_QUBITS else None
    if gate.is_diagonal:
        _scale(work, gate, pool)
    else:
        _transform(work, gate.entries, gate.qubits, pool)


def _share(task: Callable[[_Pieces], None], shape: Sequence[int], pool: Executor | None) -> None:
    """Each thread takes the next index into the shape, until none is left."""
    pieces = iter(list(product(*map(range, shape))))

    def quietly() -> None:
        with np.errstate(all="ignore"):
            task(pieces)

    others = [pool.submit(quietly) for _ in range(threads() - 1)] if pool else []
    quietly()
    for other in others:
        if not other.cancel():
            other.result()


def _scale(work: Workspace, gate: Gate, pool: Executor | None) -> None:
    array, factors = work.array, spread(gate, work.qubits)
    # NumPy is slow on short rows, so the factors are written out along the last axes.
    row = min(ROW_QUBITS, len(work.qubits))
    factors = factors * np.ones([2] * row)
    factors = np.broadcast_to(factors, array.shape)
    outer = max(0, len(work.qubits) - PIECE_QUBITS - 2)

    def task(pieces: _Pieces) -> None:
        for piece in pieces:
            at: Any = (slice(None), *piece)
            part = array[at]
            part *= factors[at]

    _share(task, [2] * outer, pool)


def _transform(
    work: Workspace, matrix: Array, touched: tuple[int, ...], pool: Executor | None
) -> None:
    """A piece is gathered, multiplied, and put back in its own memory with its axes reordered."""
    others = [qubit for qubit in work.qubits if qubit not in touched]
    cut = max(0, len(work.qubits) - PIECE_QUBITS)
    outer, rest = others[:cut], others[cut:]
    stacked = max(0, len(rest) - ROW_QUBITS)
    inner = [*rest[:stacked], *touched, *rest[stacked:]]
    steps = {qubit: 1 << k for k, qubit in enumerate(reversed(work.qubits))}
    # The last axes that stay where they are make runs, which are copied whole.
    kept = 0
    while kept < len(inner) and steps[inner[-1 - kept]] == 1 << kept:
        kept += 1
    runs = work.array.reshape(-1, 1 << kept)
    strides = [1 << len(steps) - kept, *(steps[qubit] >> kept for qubit in outer)]
    places = _sums([steps[qubit] >> kept for qubit in inner[: len(inner) - kept]])
    own = [k for k, qubit in enumerate(work.qubits, 1) if qubit not in outer]
    target = work.array.transpose(0, *(1 + work.qubits.index(qubit) for qubit in outer), *own)
    # A real matrix acts on real and imaginary parts alike, with half the arithmetic.
    matrix = np.ascontiguousarray(matrix if matrix.imag.any() else matrix.real)

    def task(pieces: _Pieces) -> None:
        gathered = np.empty((len(places), 1 << kept), complex)
        result = np.empty([2] * len(inner), complex)
        given, made = (
            x.reshape(2**stacked, len(matrix), -1).view(matrix.dtype) for x in (gathered, result)
        )
        for piece in pieces:
            start = sum(map(int.__mul__, piece, strides))
            runs[start:].take(places, 0, gathered, "clip")  # "raise" would copy once more
            np.matmul(matrix, given, out=made)
            target[piece] = result

    _share(task, target.shape[: 1 + len(outer)], pool)
    renamed = iter(inner)
    work.qubits = [qubit if qubit in outer else next(renamed) for qubit in work.qubits]


def _sums(steps: list[int]) -> Array:
    """The sum of each choice of the steps, the first of them the most significant."""
    sums = np.zeros(1 << len(steps), np.intp)
    for k, step in enumerate(reversed(steps)):
        np.add(sums[: 1 << k], step, out=sums[1 << k : 2 << k])
    return sums
