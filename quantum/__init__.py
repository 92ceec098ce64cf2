"""Measurement, gates and circuits."""
