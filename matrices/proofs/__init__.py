"""Theorem 4.1 both ways: from a matrix to its proof, and back."""
