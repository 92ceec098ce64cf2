"""The stated limits (docs/quantum.md). Past one, a LimitError is raised."""

from logic.errors import LimitError

MEMORY_BYTES = 2**32
FLOAT_BYTES = 16
BRANCHES = 2**15
OUTCOMES = 2**22
# About what an outcome takes in a dictionary, besides its bits.
_OUTCOME_BYTES = 150
SHOTS = 2**62
OPERATIONS = 10_000_000
# Operations on scalars that fit no array of numbers, such as symbolic ones.
SCALAR_WORK = 500_000
# Each measurement adds to the allowance of steps, up to this many for each branch or run allowed.
STEPS_PER_MEASUREMENT = 200
MEASUREMENTS_PER_BRANCH, MEASUREMENTS_PER_RUN = 2, 1_000

# For OpenQASM. Gates are counted with every definition written out.
GATES = 1_000_000
CLASSICAL_BITS = 10_000
SCRATCH_BITS = 100_000
# Testing or computing so many classical bits counts as one operation.
BITS_PER_OPERATION = 16
NESTING = 100
# The limits on gates and on branches bound a program's work; the usual one on steps would cut in.
ENDLESS = 2**62
# Up to this size, the unitary of a circuit is multiplied out.
MULTIPLIED_QUBITS = 10
CARRIED_BITS = 1_000
# Steps of a proof that only reach past bits, or test those of a register past its first 32.
DISTANT_STEPS = 10_000
# Characters that are read again because a file is included more than once.
REPEATED_TEXT = 500_000

# A branch whose probability is a float smaller than this is dropped.
NEGLIGIBLE = 1e-18
# A squared norm outside this range may have overflowed or vanished.
SAFE_SQUARES = (1e-200, 1e200)
# Two float states are multiples of each other if the angle between them is at most this.
PARALLEL = 1e-13


class TooMany(LimitError):
    """The branches or outcomes cannot be listed, though single runs may still be followed."""

    def __init__(self, message: str) -> None:
        super().__init__(message, notes=["--shots, or `sample` in Python, follows single runs"])


def memory(size: int) -> str:
    """A number of bytes as people write it."""
    for power, unit in enumerate(("bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB")):
        if size < 1024 ** (power + 1):
            return f"{size / 1024**power:.4g} {unit}"
    return f"about 2^{size.bit_length() - 1} bytes"


def too_many_branches(branches: int, size: int) -> TooMany:
    return TooMany(
        f"following every measurement would take {branches:,} branches and {memory(size)} of "
        f"memory, or more; the limits are {BRANCHES:,} branches and {memory(MEMORY_BYTES)}"
    )


def has_room(qubits: int, entry_bytes: int) -> bool:
    """An operation may hold its argument, its result and a working copy."""
    return 3 * entry_bytes << qubits <= MEMORY_BYTES


def require_room(qubits: int, entry_bytes: int) -> None:
    if not has_room(qubits, entry_bytes):
        size = entry_bytes << qubits
        raise LimitError(
            f"{qubits} qubits in superposition would need {memory(3 * size)} of memory, "
            f"for three arrays of {memory(size)}; the limit is {memory(MEMORY_BYTES)}"
        )


def require_listable(outcomes: int, key_bytes: int) -> None:
    size = outcomes * (_OUTCOME_BYTES + key_bytes)
    if outcomes > OUTCOMES or size > MEMORY_BYTES:
        raise TooMany(
            f"listing {outcomes:,} outcomes would need {memory(size)} of memory, and there may be "
            f"more; the limits are {OUTCOMES:,} outcomes and {memory(MEMORY_BYTES)}"
        )
