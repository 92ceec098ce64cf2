"""Recalling a statement gives what reading it in full does, errors included."""

import random
import re

import pytest

from logic.errors import Error, Source
from quantum import limits
from quantum.circuits import repeats
from quantum.circuits.parser import read_circuit

HEAD = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; qreg r[2]; creg c[2];\n'
USUAL = [
    *("h {0};", "h  {0} ;", "sx {0};", "rz(pi/4) {0};", "rz (pi/4){0};", "rz(-(1+2)*0.5) {0};"),
    *("cx {0},{1};", "cx {0}, {1};", "u3(1,2,3) {0}; // h q[0];\n", "ccx {0},{1},{2};", "h q;"),
    *("rz(1//) q[0];\n) {0};", "if(c==1) h {0};", "measure {0} -> c[0];", "cx {0}, // ;\n{1};"),
    *("measure {0}->c[1];", "// ;\nh {0};", "h q[0];", "cx q[0],r[1];"),
]
RARE = [
    *("gate sx a {{ h a; x a; }}", "gate sx a {{ h a; }}", "opaque sx a;", "cx {0},{0};"),
    *("h q[3];", "h c[0];", "cx {0};", "h {0},{1};", "h {0}", "rz {0};", "rz(1/0) {0};"),
    *("h {0} -> c[0];", "measure {0};", "measure {0} -> c[2];", "measure {0} -> {1};", "h d[0];"),
    *("measure c[0] -> c[1];", "measure {0},{1} -> c[0];", "h q[00000000001];", "h {0} -> d[0];"),
    *("qreg d[1]; h d[0];", "creg d[2]; measure {0} -> d[1];", "// ; h {0};\n", "h pi[0];"),
]


def reading(text):
    try:
        steps = read_circuit(Source(text), None).instructions
    except Error as error:
        return str(error)
    return [step._replace(angles=[angle.value for angle in step.angles]) for step in steps]


@pytest.mark.parametrize("seed", range(4 * len(RARE)))
def test_as_the_full_reader(seed, monkeypatch):
    chance = random.Random(seed)
    lines = chance.choices(USUAL, k=120)
    if seed % 2:
        lines.insert(100, RARE[seed // 2 % len(RARE)])
    elif seed % 4:
        monkeypatch.setattr(limits, "GATES", 50 + seed)
    qubits = ["q[0]", "q[1]", "q[2]", "r[0]", "r[01]"]
    text = HEAD + "".join(
        line.format(*chance.sample(qubits, 3)) + chance.choice(["", " ", "\n"]) for line in lines
    )
    found = reading(text)
    monkeypatch.setattr(repeats, "_APPLICATION", re.compile("(?!)"))
    assert found == reading(text)
