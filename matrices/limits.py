"""The stated limits of matrices and decisions. Past one, a LimitError is raised."""

from logic import limits

# Rows, or columns, of a matrix that is read from a file or from a proof.
SIDE = limits.LISTED_ENTRIES
# Entries of a dense result, and stored entries of any matrix that is computed.
ENTRIES = 2**26
SYMPY_ENTRIES = 2**22
TABLE_ENTRIES = 2**22
OPERATOR_ENTRIES = 2**32
RANGE_ENTRIES = 2**18
BINARY_BYTES = 2**29

EVALUATED_COLUMNS = 2**16
EXTRACTION_STEPS = 2**26
SCALAR_PRODUCTS = 2**22
BUILT_ENTRIES = 2**21
DENOTATION_STEPS = 2_000_000
# How many places of difference are tried for a witness before the answer is undecided.
WITNESSES = 256
