"""Deciding equivalence, isometry and unitarity."""

from logic.scalars import UndecidedError
from matrices.decisions.answers import Decision

__all__ = ["Decision", "UndecidedError"]
