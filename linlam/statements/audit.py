"""Deciding each `==`, `!=` and `~>` a second time, by the kernel's one-step rules alone."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import Literal, TypeAlias

from linlam.statements.claims import ClaimingDialect
from linlam.statements.dialects.base import Dialect, kinds_ahead
from linlam.statements.dialects.proofs import ProofDialect
from linlam.statements.reports import ClaimError, Finding, Report
from logic import limits
from logic.errors import Error, LimitError
from logic.kernel.terms import Term
from logic.kernel.theorems import Theorem
from logic.scalars import Scalar, UndecidedError
from logic.steps import whole
from logic.support.budget import Budget, too_long
from logic.support.cautions import warnings_to
from logic.syntax.tokens import Tokens

_Verdict: TypeAlias = Literal["holds", "fails", "is undecided"]


class AuditError(Error):
    """The evaluator and the one-step rules decide a claim differently."""


class _ByRules(ClaimingDialect):
    """The same definitions, with the rules in place of the evaluator."""

    def __init__(self, dialect: ProofDialect) -> None:
        vars(self).update(vars(dialect))
        allowance = self.settings.max_steps or limits.AUDIT_STEPS
        self._budget = Budget(allowance, too_long("reducing it rule by rule"))

    def normal_form(self, theorem: Theorem) -> Term:
        return whole.normal_form(theorem.term, self._budget)

    def distribution(self, theorem: Theorem) -> Mapping[Term, Scalar]:
        return whole.distribution(theorem.term, self._budget)


class Audit:
    """Of one file. `counts` has the number of claims of each status."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self._tokens: Tokens | None = None

    def examine(self, report: Report, dialect: Dialect) -> Finding | None:
        """Put a finding in the report of the statement just run, if that is a claim."""
        if report.statement == "assert":
            report.audit = self._finding(report, dialect)
            self.counts[report.audit.status] += 1
        return report.audit

    def summary(self) -> str:
        total, agreed = self.counts.total(), self.counts["agreed"]
        others = [f"{n} {status}" for status, n in self.counts.items() if status != "agreed"]
        head = f"the rules agree on {agreed} of {total} claim{'s' * (total != 1)}"
        return ", ".join([head, *sorted(others)])

    def _finding(self, report: Report, dialect: Dialect) -> Finding:
        if not isinstance(dialect, ProofDialect):
            return Finding("not audited", f"the kernel has no rules for {dialect.logic}")
        tokens = self._tokens = self._tokens or Tokens(report.span.source)
        tokens.at = bisect_right(tokens.starts, report.span.start)
        kinds = list(kinds_ahead(tokens))
        if "==" not in kinds and "!=" not in kinds and ("~", ">") not in pairwise(kinds):
            return Finding("not audited", "only ==, != and ~> are decided again")
        if (first := _verdict(report.error)) is None:
            return Finding("not audited", "an error came before any verdict")
        error = None
        try:
            with warnings_to(lambda _: None):
                _ByRules(dialect).claim(tokens)
        except LimitError as limit:
            return Finding("not audited", limit.message)
        except Error as raised:
            error = raised
        second = _verdict(error) or "fails"
        both = f"by the evaluator the claim {first}, and by the one-step rules it {second}"
        if "is undecided" in (first, second):
            return Finding("undecided", both)
        if first == second:
            return Finding("agreed", None)
        failure = error or report.error
        report.error = AuditError(
            f"the audit disagrees: {both}",
            *(failure.labels if failure else ()),
            notes=["this is a fault in linlam, unless floats are at the edge of their tolerance"],
        ).at(report.span)
        return Finding("disagreed", both)


def _verdict(error: Error | None) -> _Verdict | None:
    if error is None:
        return "holds"
    if isinstance(error, UndecidedError) or error.message.startswith("the assertion is undecided"):
        return "is undecided"
    return "fails" if isinstance(error, ClaimError) else None
