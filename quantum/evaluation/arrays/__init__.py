"""States of qubits as arrays, and what closed linear proofs do to them."""
