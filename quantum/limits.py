"""The stated limits (docs/quantum.md). Past one, a LimitError is raised."""

from logic.errors import LimitError

MEMORY_BYTES = 2**32
BRANCHES = 2**16
OUTCOMES = 2**22
SHOTS = 2**62
GATES = 1_000_000
CLASSICAL_BITS = 10_000
# Operations on scalars that fit no array, such as symbolic ones.
SCALAR_WORK = 5_000_000

# A branch whose probability is a float smaller than this is dropped.
NEGLIGIBLE = 1e-18


class TooMany(LimitError):
    """The branches or outcomes cannot be listed, though single runs may still be followed."""

    def __init__(self, message: str) -> None:
        super().__init__(message, notes=["--shots, or `sample` in Python, follows single runs"])


def memory(size: int) -> str:
    """A number of bytes as people write it."""
    for power, unit in enumerate(("bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB")):
        if size < 1024 ** (power + 1):
            return f"{size / 1024**power:.4g} {unit}"
    return f"2^{size.bit_length() - 1} bytes or more"


def require_memory(size: int, what: str) -> None:
    if size > MEMORY_BYTES:
        raise LimitError(
            f"{what} would need {memory(size)} of memory; the limit is {memory(MEMORY_BYTES)}"
        )
