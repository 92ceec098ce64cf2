"""Tracing one call, and asking the kernel about the record."""

import sys
from collections.abc import Callable
from typing import Any

from logic.kernel.theorems import Theorem
from matrices.linearity.tracing.arrays import run
from matrices.linearity.tracing.faults import error_at, faults_of, is_offset, reason_for
from matrices.linearity.tracing.places import Place, is_library, place_of
from matrices.linearity.tracing.record import Record
from matrices.linearity.tracing.terms import Refused, theorem_of


def trace(function: Callable[[Any], Any], example: Any, record: Record | None = None) -> Record:
    """The record of one call. The example is a tree of arrays, which the call may overwrite."""
    record = record or Record()
    record.locator.root = sys._getframe()
    try:
        record.outputs = run(record, function, example)
    except (Exception, SystemExit) as failure:
        detail = f" ({str(failure).splitlines()[0]})" if str(failure) else ""
        record.stop(f"the traced call raises {type(failure).__name__}{detail}", _origin(failure))
    finally:
        record.locator.root = None
    if not record.inputs:
        record.input()
    return record


def proof_of(record: Record, name: str) -> Theorem:
    """The theorem that the call is linear, or a LinearityError at the line that is not."""
    try:
        return theorem_of(record)
    except Refused as refused:
        fault = refused.value or faults_of(record)[0]
    for stop in record.stops[:1]:
        # Numbers that have escaped come back looking like constants, or like unknown results.
        if stop.number < fault.number and (is_offset(fault) or stop.place == fault.place):
            fault = stop
    raise error_at(fault.place, f"{name} is not proved linear: {reason_for(fault)}")


def _origin(failure: BaseException) -> Place | None:
    place, entry = None, failure.__traceback__
    while entry is not None:
        if not is_library((code := entry.tb_frame.f_code).co_filename):
            place = place_of(code, entry.tb_lasti)
        entry = entry.tb_next
    return place
