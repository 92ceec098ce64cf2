"""Reduction one step at a time, by the kernel's rules alone."""

from logic.steps.reducts import Step

__all__ = ["Step"]
