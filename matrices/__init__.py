"""Theorem 4.1 both ways."""
