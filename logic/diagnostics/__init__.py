"""The wording of faults."""
