"""The matrix of an operator of SciPy or PyLops, which is taken to be linear."""

from typing import Any

import numpy as np

from logic.errors import LimitError
from matrices import limits
from matrices.matrix.entries import require_shape


def is_operator(value: object) -> bool:
    return hasattr(value, "matvec") and hasattr(value, "shape")


def require_room(operator: Any) -> None:
    require_shape(operator.shape)
    height, width = map(int, operator.shape)
    if max(height, width) * width > limits.OPERATOR_ENTRIES or height > limits.SIDE:
        raise LimitError(
            f"a {height:,}×{width:,} operator is too large to apply to every basis vector",
            notes=["compile takes a SciPy sparse array of any size"],
        )


def probed(operator: Any) -> Any:
    """A sparse array, from the operator's value on each basis vector."""
    from scipy.sparse import csc_array

    require_room(operator)
    height, width = map(int, operator.shape)
    kind = np.dtype(getattr(operator, "dtype", None)).kind
    rows, values, starts = [], [], [0]
    for j in range(width):
        # Integers could be truncated by code that expects floats, so they are tried second.
        basis = np.zeros(width, complex if kind == "c" else float)
        basis[j] = 1
        image = np.asarray(operator.matvec(basis.copy())).ravel()
        rows.append(np.flatnonzero(image))
        found = image[rows[-1]]
        if kind in "biu" and found.dtype.kind == "f" and (found == found.round()).all():
            whole = np.asarray(operator.matvec(basis.astype(np.int64))).ravel()[rows[-1]]
            found = whole if (whole == found).all() else found
        values.append(found)
        starts.append(starts[-1] + len(found))
        if starts[-1] > limits.ENTRIES:
            raise LimitError(f"the operator has more than the limit of {limits.ENTRIES:,} entries")
    return csc_array((np.concatenate(values), np.concatenate(rows), starts), (height, width))
