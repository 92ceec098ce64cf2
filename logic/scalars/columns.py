"""Columns: immutable rows of scalars that stand for the leaves of a vector."""

from collections.abc import Sequence

from logic.scalars.base import ZERO, Float, Scalar
from logic.scalars.sparse_columns import Column, Sparse, sparse

__all__ = ["SHORTEST_ARRAY", "Column", "Sparse", "column_of", "sparse"]

# Below this length NumPy saves less than importing it costs.
SHORTEST_ARRAY = 32


def column_of(entries: Sequence[Scalar]) -> Column:
    """The entries in the most compact column that holds them."""
    if len(entries) >= SHORTEST_ARRAY and 8 * sum(map(bool, entries)) >= len(entries):
        from logic.scalars.arrays import pack

        if (packed := pack(entries)) is not None:
            return packed
    inexact = all(isinstance(entry, Float) for entry in entries)
    return sparse(len(entries), dict(enumerate(entries)), Float(0.0) if inexact else ZERO)
