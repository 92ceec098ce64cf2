"""What `linlam theorems` prints, as text and as JSON."""

from collections import Counter
from collections.abc import Sequence
from textwrap import fill
from typing import Any

from linlam.theorems.catalogue import Entry
from linlam.theorems.runner import Finding
from logic.elaboration import derivations
from logic.kernel import reduction
from logic.kernel.systems import System

_ROW = "{:<5} {:<21} {:<34} {:>8} {:>7} {:>10} {:>5}  {}"
HEADING = _ROW.format("", "theorem", "fragment", "examples", "proofs", "steps", "rules", "result")


def result(finding: Finding, system: System) -> str:
    if not finding.entry.runs_in(system):
        return "skipped"
    return "holds" if finding.counterexample is None else "fails"


def _fragment(entry: Entry) -> str:
    return ", ".join(entry.fragment) or "all proofs"


def row(finding: Finding, system: System) -> str:
    entry, tally = finding.entry, finding.tally
    counts = (tally.examples, tally.proofs, tally.reduction.total(), len(tally.reduction))
    cells = [f"{count:,}" if count else "-" for count in counts]
    outcome = ": ".join(filter(None, [result(finding, system), entry.reason_to_skip(system)]))
    return _ROW.format(entry.place, entry.name, _fragment(entry), *cells, outcome)


def rules(findings: Sequence[Finding], system: System) -> dict[str, dict[str, int]]:
    """How often each rule of the logic was used, with 0 for one that never was."""
    typing = sum((finding.tally.typing for finding in findings), Counter[str]())
    fired = sum((finding.tally.reduction for finding in findings), Counter[str]())
    return {
        "typing": {
            rule: typing[rule]
            for form, rule in derivations.RULES.items()
            if not form.feature & system.lacks
        },
        "reduction": {
            rule: fired[rule]
            for rule in reduction.RULES + reduction.FULL_RULES * system.full
            if system.sup or not ("sup" in rule or "measure" in rule)
        },
    }


def rule_counts(kind: str, counts: dict[str, int]) -> str:
    # The no-break space keeps a count on the line of its rule.
    listed = ", ".join(f"{rule}\xa0{count:,}" for rule, count in counts.items())
    lines = fill(listed, 100, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
    used = sum(map(bool, counts.values()))
    return f"\n{kind} rules used, {used} of {len(counts)}:\n" + lines.replace("\xa0", " ")


def counterexample(finding: Finding, system: System, repeat: str) -> str:
    entry, found = finding.entry, finding.counterexample
    if found is None:
        return ""
    lines = [f"\ncounter-example to {entry.place} {entry.name}: {found.complaint}"]
    lines += [f"  {name} = {value}" for name, value in found.values.items()]
    if entry.missing(system):
        lines.append(f"  this is expected: {system.name} is not a linear logic")
    return "\n".join([*lines, f"  repeat with: {repeat} --only {entry.name}"])


def summary(findings: Sequence[Finding], system: System) -> str:
    results = Counter(result(finding, system) for finding in findings)
    proofs = sum(finding.tally.proofs for finding in findings)
    return (
        f"\n{results['holds']} held, {results['fails']} failed, {results['skipped']} skipped; "
        f"tested on {proofs:,} generated proofs"
    )


def as_json(finding: Finding, system: System) -> dict[str, Any]:
    entry, tally, found = finding
    return {
        "name": entry.name,
        "place": entry.place,
        "fragment": list(entry.fragment),
        "result": result(finding, system),
        "reason": entry.reason_to_skip(system),
        "examples": tally.examples,
        "proofs": tally.proofs,
        "steps": dict(tally.reduction),
        "counterexample": found and {"message": found.complaint, "values": found.values},
    }
