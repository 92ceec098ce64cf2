"""Marking the solutions of an exercise sheet."""
