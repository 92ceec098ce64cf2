"""Normalisation by evaluation: the fast way to the normal form that the one-step rules give."""
