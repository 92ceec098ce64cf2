"""What a name that is not defined was probably meant to be."""

from collections.abc import Reversible
from difflib import SequenceMatcher, get_close_matches
from itertools import chain, islice

# A file may have thousands of undefined names and thousands of definitions. After this many
# comparisons, which take a fraction of a second, the rest of its errors go without a suggestion.
_COMPARISONS = 5_000
_LONGEST_NAME = 60


class Speller:
    def __init__(self) -> None:
        self._comparisons_left = _COMPARISONS

    def closest(self, name: str, *tables: Reversible[str]) -> str | None:
        """The likeliest name in the tables, if any is close. The newest are tried first."""
        if len(name) > _LONGEST_NAME or not self._comparisons_left:
            return None
        names = list(islice(chain(*map(reversed, tables)), self._comparisons_left))
        self._comparisons_left -= len(names)
        known = {known.lower(): known for known in reversed(names)}
        return next((known[close] for close in get_close_matches(name.lower(), known, 1)), None)


def is_misprint(name: str, meant: str) -> bool:
    """Whether the two are too alike to be different on purpose, as `t1` and `t2` are."""
    if not (name + meant).replace("_", "").isalpha() or name.lower() == meant.lower():
        return False
    if len(name) >= 3 and sorted(name) == sorted(meant):
        return True
    return len(name) >= 4 and SequenceMatcher(None, name, meant).ratio() >= 0.8
