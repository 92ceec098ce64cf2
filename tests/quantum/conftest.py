import pytest

from quantum.evaluation import machine
from quantum.evaluation.arrays import floats


@pytest.fixture
def eager(monkeypatch):
    """Every fast path is taken, however small the state."""
    monkeypatch.setattr(machine, "FEWEST_QUBITS", 1)
    monkeypatch.setattr(floats, "FEWEST_FUSING_QUBITS", 0)
    monkeypatch.setattr(floats, "FUSED_QUBITS", 2)
    monkeypatch.setattr(floats, "PIECE_QUBITS", 4)
    monkeypatch.setattr(floats, "ROW_QUBITS", 1)
