"""Proof search. None of it is trusted: the kernel checks what it finds.

These methods take turns by counted steps, so the same goal gets the same proof:

- Counting refutes a goal in which an atom is given more or less often than it is needed.
- Focused sequent search, deepened by copies of ! hypotheses, can prove any goal, though it tries
  a ∀ only on parts of the sequent and on constants. It refutes once it has seen every cut-free
  derivation.
- Kripke worlds, with learned lemmas, prove in the logics that are not linear and where every
  hypothesis is reusable. They refute a goal that fails even with linearity erased.
- Twelve algebras of at most 16 values refute a goal that is false in one.
- A goal whose ! hypotheses are rules between tensors of atoms is a Petri net. It is proved by
  listing states or solving for the numbers of firings, and refuted when the states run out or by
  weights that no rule increases.

Sums, products and `measure` prove nothing that the other rules do not, so proofs hold none.
"""
