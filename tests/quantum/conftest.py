import pytest

from quantum.evaluation import machine
from quantum.evaluation.arrays import floats, fusion, sweeping


@pytest.fixture
def eager(monkeypatch):
    """Every fast path is taken, however small the state."""
    monkeypatch.setattr(machine, "FEWEST_QUBITS", 1)
    monkeypatch.setattr(floats, "FEWEST_FUSING_QUBITS", 0)
    monkeypatch.setattr(fusion, "FUSED_QUBITS", 2)
    monkeypatch.setattr(fusion, "DIAGONAL_QUBITS", 3)
    monkeypatch.setattr(sweeping, "PIECE_QUBITS", 4)
    monkeypatch.setattr(sweeping, "ROW_QUBITS", 1)
