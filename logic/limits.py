"""The stated limits (docs/limits.md). Past one, a LimitError is raised."""

INPUT_BYTES = 64_000_000
DEPTH = 1_000_000
IMPORT_DEPTH = 50
PRINTED_CHARACTERS = 64_000_000

QUBITS = 1_000
DIMENSION = 2**QUBITS
LISTED_ENTRIES = 2**24

# Work is allowed in proportion to the size of the input, above a fixed allowance.
CHECK_STEPS = 1_000_000
PROPOSITION_PARTS = 30_000
EVALUATION_STEPS = 2_000_000
STEPS_PER_NODE = 100
TRACE_STEPS = 10_000
TRACE_WORK = 1_000_000

NUMBER_BITS = 2**22
EXPONENT_BITS = 4_096
CYCLOTOMIC_DEGREE = 1_024
SCALAR_NESTING = 32
SCALAR_TERMS = 200_000
SCALAR_PRODUCT_TERMS = 100_000
# For one scalar that is written in a text; one that an evaluation makes counts in its steps.
SCALAR_STEPS = 1_500_000
STEPS_PER_OPERAND = 300
DECISION_BITS = 2**19

FLOAT_TOLERANCE = 1e-12
