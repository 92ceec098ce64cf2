"""Derivations, reductions and distributions as text, LaTeX, HTML and DOT. Nothing is public."""
