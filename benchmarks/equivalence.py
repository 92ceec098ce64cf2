"""Two OpenQASM files to whether they are the same operation, beside MQT QCEC."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from mqt import qcec

import quantum
from benchmarks.harness import DATA, Cost, Row, lacking, measure, skipped, versus

PAIRS = DATA / "pairs"
QUICK_QUBITS, QUICK_SECONDS = 19, 2
WIDEST_QUBITS, WIDEST_SECONDS, WIDEST_BYTES = 26, 120, 2**32
PEER = "MQT QCEC"
PEER_SECONDS = 10
WARM_UP = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; h q; cx q[0], q[1];'

Pair = dict[str, Any]


class Timed(NamedTuple):
    name: str
    ours: Cost
    theirs: Cost | None


def by_linlam(pair: Pair) -> bool:
    programs = (quantum.from_qasm(PAIRS / pair[side]) for side in ("left", "right"))
    options = {"zero": "all", "ignore": "all"} if "only" in pair else {}
    return bool(quantum.equivalent(*programs, tolerance=pair.get("tolerance"), **options))


def by_qcec(pair: Pair) -> object:
    return qcec.verify(str(PAIRS / pair["left"]), str(PAIRS / pair["right"]), timeout=PEER_SECONDS)


def peer_is_right(pair: Pair) -> bool:
    verdicts = ("equivalent", "equivalent_up_to_global_phase") if pair["equivalent"] else ()
    return not pair["dynamic"] and pair["qcec"] in (verdicts or ("not_equivalent",))


def timed(pair: Pair) -> Timed:
    """Each runs once, since a second run would find the first one's gates remembered."""
    ours = measure(
        lambda _: pair,
        by_linlam,
        lambda _, answer: answer == pair["equivalent"],
        repeats=1,
        warm_up=lambda: quantum.equivalent(WARM_UP, WARM_UP),
    )
    theirs = None
    if peer_is_right(pair):
        theirs = measure(lambda _: pair, by_qcec, lambda *_: True, repeats=2)
    return Timed(Path(pair["right"]).stem, ours, theirs)


def total(costs: list[Cost]) -> Cost:
    return Cost(sum(cost.seconds for cost in costs), max(cost.bytes for cost in costs))


def rows() -> Iterator[Row]:
    if reason := lacking(PAIRS):
        yield skipped("equivalence", reason)
        return
    pairs = json.loads((PAIRS / "pairs.json").read_text())
    quick = [timed(pair) for pair in pairs if pair["qubits"] <= QUICK_QUBITS]
    name, ours, _ = max(quick, key=lambda each: each.ours.seconds)
    work = f"equivalence: the slowest of {len(quick)} pairs of up to {QUICK_QUBITS} qubits"
    yield Row(work, "", ours, None, name, f"{QUICK_SECONDS} s", ours.seconds <= QUICK_SECONDS)
    both = [(each.ours, each.theirs) for each in quick if each.theirs]
    work = f"the {len(both)} of those that are static and that the peer gets right, together"
    yield versus(work, PEER, *(total(list(costs)) for costs in zip(*both, strict=True)))
    for pair in (pair for pair in pairs if pair["qubits"] > QUICK_QUBITS):
        name, ours, theirs = timed(pair)
        row = versus(f"{name}, {pair['qubits']} qubits", PEER, ours, theirs)
        if pair["qubits"] == WIDEST_QUBITS:
            row.target = "2 minutes and 4 GiB"
            row.met = ours.seconds <= WIDEST_SECONDS and ours.bytes <= WIDEST_BYTES
        yield row
