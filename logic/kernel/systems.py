"""The eight logics of Figure 1, and the features that tell their languages apart."""

from typing import NamedTuple

# Every term and proposition records, as a set of bits, what occurs in it.
SUP = 1
SCALARS = 2
BARE = 4  # `star` or `prod`, the forms without a scalar
MEASURE = 8
FREE = 16  # a free variable
ATOMS = 32  # an atom; in a term, one in an annotation
COMPUTES = 64  # anything but a literal vector
SCHEMATIC = 128  # an atom `?n`, which stands for a part that nothing determines
HOLES = 256


class System(NamedTuple):
    name: str
    linear: bool
    sup: bool
    scalars: bool

    @property
    def lacks(self) -> int:
        return (0 if self.sup else SUP) | (BARE if self.scalars else SCALARS)


SYSTEMS = {
    name: System(name, linear=name.startswith("L"), sup="Sup" in name, scalars=name.endswith("S"))
    for name in ("PL", "PLS", "Sup", "SupS", "L", "LS", "LSup", "LSupS")
}
