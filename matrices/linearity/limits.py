"""The stated limits (docs/linearity.md). Past one, a LimitError is raised."""

INPUT_ENTRIES = 2**24
MATRIX_ENTRIES = 2**24
MATRIX_CALLS = 2**14

# Of a proof that the theorem does not cover, and that is therefore run.
PROOF_ENTRIES = 2**14
MEASURING_STEPS = 20_000

# So many parts of an output are judged one by one, when the whole breaks a law.
PARTS = 16

# Past these, the test goes on without the run on symbolic entries.
SYMBOLIC_OPERATIONS = 400_000
SYMBOLIC_PROOF_ENTRIES = 64
