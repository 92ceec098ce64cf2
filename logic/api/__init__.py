"""The public face of the kernel: functions that accept text, and Python's operators."""
