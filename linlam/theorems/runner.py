"""Running one theorem under Hypothesis, and keeping its smallest counter-example."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import NamedTuple

import hypothesis
from hypothesis import strategies as st

from linlam.theorems.catalogue import Entry
from linlam.theorems.trial import Refuted, Tally, Trial
from logic.errors import Error
from logic.kernel.systems import System
from logic.strategies.storage import quiet_settings
from logic.support.cautions import warnings_to


class Counterexample(NamedTuple):
    complaint: str
    values: dict[str, str]


class Finding(NamedTuple):
    entry: Entry
    tally: Tally
    counterexample: Counterexample | None = None


def run_theorem(
    entry: Entry,
    system: System,
    examples: int,
    seed: int,
    *,
    shrink: bool = True,
    progress: Callable[[], object] = lambda: None,
) -> Finding:
    """The tally covers whole examples up to the first that fails, and none of the shrinking."""
    module = import_module(f"linlam.theorems.{entry.module}")
    check: Callable[[Trial], None] = getattr(module, entry.name.replace("-", "_"))
    tally = Tally()
    failure: tuple[str, Trial] | None = None

    # A seed of its own keeps a theorem's examples the same whichever others are run.
    @hypothesis.seed(f"{seed} {entry.name}")
    @quiet_settings(examples, shrink=shrink)
    @hypothesis.given(st.data())
    def attempt(data: st.DataObject) -> None:
        nonlocal failure
        trial = Trial(data, system)
        complaint = _complaint(check, trial)
        if failure is None:
            tally.add_example(trial.tally)
            progress()
        if complaint is not None:
            failure = complaint, trial
            raise Refuted(complaint)

    # A fault that depends on what was remembered may not repeat, and is a fault all the same.
    # A warning would be about a generated proof, which the user never sees.
    with suppress(Refuted, hypothesis.errors.FlakyFailure), warnings_to(lambda _: None):
        attempt()
    if failure is None:
        return Finding(entry, tally)
    values = {name: _text(value) for name, value in failure[1].shown.items()}
    return Finding(entry, tally, Counterexample(failure[0], values))


def _complaint(check: Callable[[Trial], None], trial: Trial) -> str | None:
    try:
        check(trial)
    except Refuted as refutation:
        return str(refutation)
    except hypothesis.errors.HypothesisException:
        raise
    except Exception as error:
        # Every example is valid input, so a refusal or a crash is a fault as well.
        return f"{type(error).__name__}: {error.message if isinstance(error, Error) else error}"
    return None


def _text(value: object) -> str:
    if isinstance(value, dict):
        return "{" + "; ".join(f"{outcome}: {weight}" for outcome, weight in value.items()) + "}"
    return str(value)
