"""OpenQASM or Qiskit → circuit → one closed proof → the distribution of its classical bits."""
