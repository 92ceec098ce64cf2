"""The theorems that are tested, and the fragment in which each one is claimed."""

from typing import NamedTuple

from logic.kernel.systems import System

LINEAR, SCALARS, SUP, NO_MEASURE = "linear", "exact scalars", "sup", "no measure"


class Entry(NamedTuple):
    """The check is the function of `module` that has the entry's name.

    A `contrast` is run in the non-linear logics too, to show how it fails there. A theorem with
    `false_if_full` is false in the logics with !, for that reason.
    """

    place: str
    name: str
    module: str
    fragment: tuple[str, ...] = ()
    contrast: bool = False
    false_if_full: str = ""

    def missing(self, system: System) -> list[str]:
        """What the logic lacks of the fragment."""
        has = {LINEAR: system.linear, SCALARS: system.scalars, SUP: system.sup, NO_MEASURE: True}
        return [need for need in self.fragment if not has[need]]

    def reason_to_skip(self, system: System) -> str | None:
        if self.missing(system) not in ([], [LINEAR] if self.contrast else []):
            return f"needs {' and '.join(self.missing(system))}"
        return (system.full and self.false_if_full) or None

    def runs_in(self, system: System) -> bool:
        return self.reason_to_skip(system) is None


_VECTORS = (SCALARS, NO_MEASURE)
_MAPS = (LINEAR, *_VECTORS)

CATALOGUE = (
    Entry("2.2", "subject-reduction", "reduction"),
    Entry("2.3", "confluence", "reduction", (NO_MEASURE,)),
    Entry("2.4", "termination", "reduction"),
    Entry("2.5", "introduction", "reduction"),
    Entry("2.5", "accepted-proofs", "reduction", (NO_MEASURE,)),
    Entry("3.4", "vector-space", "vectors", _VECTORS),
    Entry("3.7", "vector-sum", "vectors", _VECTORS),
    Entry("3.8", "vector-product", "vectors", _VECTORS),
    Entry("4.1", "matrix", "vectors", _VECTORS),
    Entry("5.1", "accepted-maps", "linearity", _MAPS),
    Entry("5.2", "accepted-splits", "linearity", _MAPS),
    Entry("5.4", "substitution-size", "sizes", (LINEAR, NO_MEASURE)),
    Entry("5.6", "reduction-size", "sizes", (LINEAR,), false_if_full="let !x copies a proof"),
    Entry("5.8", "context-size", "sizes", (LINEAR, NO_MEASURE)),
    Entry("5.9", "decomposition", "sizes", (LINEAR, NO_MEASURE)),
    Entry("5.10", "last-elimination", "sizes", (LINEAR, NO_MEASURE)),
    Entry("5.11", "linearity", "linearity", _MAPS, contrast=True),
    Entry("5.12", "linear-maps", "linearity", _MAPS, contrast=True),
    Entry("5.13", "observations", "linearity", _MAPS, contrast=True),
    Entry("5.14", "matrix-of-proof", "linearity", _MAPS, contrast=True),
    Entry("§5.4", "no-cloning", "linearity", _MAPS, contrast=True),
    Entry("§6.2", "call-by-value", "measurement", (SUP,)),
    Entry("§6.2", "total-probability", "measurement", (SUP,)),
    Entry("§6.2", "born-rule", "measurement", (SUP, SCALARS)),
    Entry("§6.2", "global-factor", "measurement", (SUP, SCALARS)),
    Entry("§6.2", "repeated-measurement", "measurement", (SUP, SCALARS)),
    Entry("§6.2", "sampling", "measurement", (SUP,)),
)
