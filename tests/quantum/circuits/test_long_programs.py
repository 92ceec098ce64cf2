"""Wide registers and many measurements: their proofs and their runs mean what the plain ones do."""

import pickle
import random

import pytest

import logic
import quantum
from linlam.statements.session import Session
from logic.support.walks import nodes
from quantum import limits
from quantum.circuits.programs import run_program
from quantum.kets import split_bits
from tests.quantum.circuits.test_qiskit import HEADER, by_qiskit, random_program


def rounds(count, gate="h", after=""):
    steps = "".join(f"{gate} q; measure q[0] -> c[{k}]; {after}" for k in range(count))
    return f"{HEADER} qreg q[1]; creg c[{count}]; {steps}"


@pytest.fixture
def as_if_long(monkeypatch, seed):
    for module in ("stages", "translation"):
        monkeypatch.setattr(f"quantum.circuits.{module}.SHALLOW", seed % 3)
    monkeypatch.setattr("quantum.circuits.programs._FEW_FORKS", 0)


def by_whole_proof(program):
    columns, found = program._proof[1].columns, {}
    for outcome, weight in quantum.distribution(program.term).items():
        digits = split_bits(outcome)[0]
        key = "".join(digits[k] if isinstance(k, int) else k for k in columns)
        found[key] = found.get(key, 0) + complex(weight).real
    return found


@pytest.mark.usefixtures("as_if_long")
@pytest.mark.parametrize("seed", range(40))
@pytest.mark.campaign(every=8)
def test_random_programs(seed):
    chance = random.Random(seed)
    text = random_program(chance, lambda: f"{chance.randint(-8, 8)} * pi / 4", 2)
    program, expected = quantum.from_qasm(text, exact=seed % 2), by_qiskit(text)
    staged, whole = program.distribution(), by_whole_proof(program)
    assert list(staged) == sorted(staged)
    shots = (20_000, 10**12)[seed % 4 // 2]
    counts = program.sample(shots, seed=seed)
    assert sum(counts.values()) == shots
    for key in {**expected, **staged, **whole, **counts}:
        assert float(staged.get(key, 0)) == pytest.approx(expected[key], abs=1e-10), text
        assert whole.get(key, 0) == pytest.approx(expected[key], abs=1e-10), text
        assert counts.get(key, 0) / shots == pytest.approx(expected[key], abs=3 * shots**-0.5)


@pytest.mark.usefixtures("as_if_long")
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.campaign(every=4)
def test_the_written_proof_is_the_same_proof(seed):
    chance = random.Random(seed)
    program = quantum.from_qasm(random_program(chance, lambda: "pi / 2", 2))
    session = Session()
    assert not any(report.error for report in session.run(logic.errors.Source(program.to_lin())))
    assert session.dialect.terms["program"] == program.term


WIDE = {
    "x q;": "1",
    "x q; reset q;": "0",
    "x q; measure q -> c; x q;": "0",
    "x q; measure q -> c; if (c == 1) x q;": "1",
    "x q; measure q -> c; if (c == ONES) x q;": "0",
}


@pytest.mark.parametrize("body", WIDE)
def test_a_proof_grows_as_its_register_does(body):
    sizes = []
    for n in (100, 400):
        gates = body.replace("ONES", str(2**n - 1))
        program = quantum.from_qasm(f"{HEADER} qreg q[{n}]; creg c[{n}]; {gates} measure q -> c;")
        assert program.distribution() == {WIDE[body] * n: 1}
        sizes.append(sum(1 for _ in nodes(program.term)))
    assert sizes[1] < 4.5 * sizes[0]


def test_scattered_gates_on_a_wide_register():
    chance, bits, lines = random.Random(0), [0] * 200, []
    for _ in range(300):
        a, b, c = chance.sample(range(200), 3)
        lines.append(f"x q[{a}]; ccx q[{a}], q[{b}], q[{c}]; swap q[{c}], q[{b}];")
        bits[a] ^= 1
        bits[b], bits[c] = bits[c] ^ (bits[a] & bits[b]), bits[b]
    for count in (30, 170):
        read = chance.sample(range(200), count)
        ending = "".join(f"measure q[{qubit}] -> c[{k}];" for k, qubit in enumerate(read))
        text = f"{HEADER} qreg q[200]; creg c[{count}]; {' '.join(lines)} {ending}"
        key = "".join(str(bits[qubit]) for qubit in reversed(read))
        assert quantum.from_qasm(text).distribution() == {key: 1}


def test_runs_in_one_state_share_their_work():
    program = quantum.from_qasm(rounds(900))
    measured = []
    counts = run_program(program, 200, 1, None, lambda _, done: measured.append(done))
    assert len(counts) == 200 and max(measured) < 10
    assert sum(key.count("1") for key in counts) == pytest.approx(90_000, abs=1_000)
    assert pickle.loads(pickle.dumps(program)).sample(200, seed=1) == counts


def test_a_bit_that_is_tested_ever_later():
    start = "creg a[1]; x q; measure q -> a; x q;"
    text = rounds(400, "id", "if (a == 1) x q;").replace("creg c", f"{start} creg c")
    assert quantum.from_qasm(text).distribution() == {"10" * 200 + " 1": 1}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.campaign(every=3)
def test_runs_of_short_programs_that_overwrite_their_bits(seed, monkeypatch):
    monkeypatch.setattr("quantum.circuits.programs._FEW_FORKS", 0)
    text = random_program(random.Random(seed), lambda: "pi / 3", 2)
    counts, expected = quantum.from_qasm(text).sample(10**8, seed=seed), by_qiskit(text)
    for key in {**expected, **counts}:
        assert counts.get(key, 0) / 10**8 == pytest.approx(expected[key], abs=1e-3)


def test_too_many_branches_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "BRANCHES", 100)
    with pytest.raises(logic.LimitError, match="128 branches"):
        quantum.from_qasm(rounds(90, after="if (c == 0) measure q[0] -> c[0];")).distribution()


def test_a_wide_register_that_is_tested_again_and_again_is_refused():
    with pytest.raises(logic.LimitError, match="10,000 steps"):
        quantum.from_qasm(rounds(900, after="if (c == 0) x q;"))
