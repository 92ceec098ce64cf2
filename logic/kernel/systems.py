"""The eight logics of Figure 1, four with all of linear logic, and what tells them apart."""

from typing import Final, NamedTuple

# Every term and proposition records, as a set of bits, what occurs in it.
SUP: Final = 1
SCALARS: Final = 2
BARE: Final = 4  # `star` or `prod`, the forms without a scalar
MEASURE: Final = 8
FREE: Final = 16  # a free variable
ATOMS: Final = 32  # an atom; in a term, one in an annotation
COMPUTES: Final = 64  # anything but a literal vector
SCHEMATIC: Final = 128  # an atom `?n`, which stands for a part that nothing determines
HOLES: Final = 256
FULL: Final = 512  # ⊗, ⟨⟩, ! or ∀
QUANTIFIED: Final = 1024  # ∀


class System(NamedTuple):
    name: str
    linear: bool
    sup: bool
    scalars: bool
    full: bool

    @property
    def lacks(self) -> int:
        connectives = (0 if self.sup else SUP) | (0 if self.full else FULL)
        return connectives | (BARE if self.scalars else SCALARS)


SYSTEMS = {
    name: System(name, name[0] in "LI", "Sup" in name, name.endswith("S"), name.startswith("ILL"))
    for name in (
        *("PL", "PLS", "Sup", "SupS", "L", "LS", "LSup", "LSupS"),
        *("ILL", "ILLS", "ILLSup", "ILLSupS"),
    )
}
