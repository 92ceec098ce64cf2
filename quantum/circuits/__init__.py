"""OpenQASM 2: text → circuit → one closed proof → the distribution of its classical bits."""
