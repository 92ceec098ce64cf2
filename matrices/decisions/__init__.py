"""Deciding equivalence, isometry and unitarity."""

from matrices.decisions.answers import Decision, UndecidedError

__all__ = ["Decision", "UndecidedError"]
