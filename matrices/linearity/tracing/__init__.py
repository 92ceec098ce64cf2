"""From one call of a Python function to a proof that it is linear (docs/proving-functions.md)."""
