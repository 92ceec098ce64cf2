import json
import pickle
import tracemalloc
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest

import logic
import quantum
from quantum import limits
from quantum.kets import split_bits

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\n'
BELL = HEADER + "qreg q[2];\ncreg c[2];\nh q[0];\ncx q[0], q[1];\nmeasure q -> c;\n"
HALF = Fraction(1, 2)
FIGURES = Path(__file__).parents[4] / "shared" / "data" / "circuits.json"
CIRCUITS = json.loads(FIGURES.read_text()) if FIGURES.is_file() else {}


def run(body, **options):
    return quantum.from_qasm(HEADER + body, **options).distribution()


@pytest.mark.parametrize("name", CIRCUITS)
def test_published_circuits(name, shared_data):
    if CIRCUITS[name].get("invalid"):
        with pytest.raises(logic.ParseError) as refusal:
            quantum.from_qasm(shared_data / name)
        assert refusal.value.labels
        return
    program = quantum.from_qasm(shared_data / name)
    found = program.distribution()
    assert program.qubits == CIRCUITS[name]["qubits"]
    assert float(sum(found.values())) == pytest.approx(1, abs=1e-9)
    for key, probability in CIRCUITS[name]["likeliest"].items():
        assert float(found.get(key, 0)) == pytest.approx(probability, abs=1e-9)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("", {"": 1}),
        ("creg c[2];", {"00": 1}),
        ("qreg q[1]; h q;", {"": 1}),
        ("qreg q[3]; creg a[2]; creg b[1]; x q[0]; measure q[0] -> a[0];", {"0 01": 1}),
        (
            "qreg q[1]; creg c[2]; h q; measure q[0] -> c[0]; measure q[0] -> c[1];",
            {"00": HALF, "11": HALF},
        ),
        ("qreg q[2]; creg c[1]; h q[0]; measure q[0] -> c[0]; measure q[1] -> c[0];", {"0": 1}),
        ("qreg q[1]; creg c[1]; x q; measure q -> c; reset q;", {"1": 1}),
        ("qreg q[1]; creg c[1]; x q; reset q; measure q -> c;", {"0": 1}),
        ("qreg q[1]; creg c[1]; h q; measure q -> c; h q; measure q -> c;", {"0": HALF, "1": HALF}),
        ("qreg q[1]; creg c[1]; if (c == 0) x q; if (c == 2) x q; measure q -> c;", {"1": 1}),
        ("qreg q[2]; creg c[2]; x q; if (c == 0) measure q -> c;", {"01": 1}),
        ("qreg a[2]; qreg b[2]; creg c[2]; x a[1]; cx a, b; measure b -> c;", {"10": 1}),
        (
            "gate swap a, b { x a; } qreg q[2]; creg c[2]; swap q[0], q[1]; measure q -> c;",
            {"01": 1},
        ),
        ("gate cu3 a { x a; } qreg p[1]; creg u[1]; cu3() p,; ; measure p -> u;", {"1": 1}),
        (
            "opaque delay(t) a; opaque other a; qreg q[1]; creg c[1]; delay(5) q; measure q -> c;",
            {"0": 1},
        ),
        (
            "qreg q[127]; creg c[1]; h q[126]; cx q[126], q[5]; measure q[5] -> c[0];",
            {"0": HALF, "1": HALF},
        ),
    ],
)
@pytest.mark.parametrize("exact", [True, False])
def test_meanings(body, expected, exact):
    assert run(body, exact=exact) == (expected if exact else pytest.approx(expected))


def test_the_version_and_the_library_are_optional():
    text = (
        "gate h a { U(pi, 0, 0) a; } qreg q[1]; creg c[1]; h q; measure q -> c; // no end of line"
    )
    assert quantum.from_qasm(text).distribution() == {"1": 1}


@pytest.mark.parametrize(
    ("angle", "exact"),
    [("pi/3", True), ("0.25*pi", True), ("0", True), ("2*pi^2/pi/7", True), ("0.3", False),
     ("pi*0.3501408748", False), ("ln(2)", False), ("1e-99999999999", False)],
)  # fmt: skip
def test_exact_where_angles_allow(angle, exact):
    program = quantum.from_qasm(f"{HEADER} qreg q[1]; creg c[1]; ry({angle}) q; measure q -> c;")
    assert program.exact is exact
    assert {type(p) is float for p in program.distribution().values()} == {not exact}


def test_floats_where_exact_would_be_slow():
    assert not quantum.from_qasm(HEADER + "qreg q[22];" + "h q; t q;" * 5).exact


def test_exact_can_be_forced():
    found = run("qreg q[1]; creg c[1]; rx(0.3) q; measure q -> c;", exact=True)
    assert found == {"0": logic.scalar("cos(0.15)^2"), "1": logic.scalar("sin(0.15)^2")}
    with pytest.raises(logic.Error, match="ln cannot be computed exactly"):
        run("qreg q[1]; rx(ln(2)) q;", exact=True)


def test_exact_amplitudes_that_keep_growing_are_refused(monkeypatch):
    monkeypatch.setattr("quantum.evaluation.arrays.scalars.SCALAR_WORK", 10_000)
    layers = "".join(f"rx(1/{k}) q; h q[0]; cx q[0], q[1];" for k in range(1, 40))
    with pytest.raises(logic.LimitError, match="exact amplitudes"):
        run(f"qreg q[2]; creg c[2]; {layers} measure q -> c;", exact=True)


@pytest.mark.parametrize(
    ("angle", "exact"), [("pi/2", True), ("pi/3", True), ("1", True), ("1", False)]
)
def test_resets_do_not_multiply_branches(angle, exact):
    rounds = 65 if angle != "1" or not exact else 8
    body = (
        f"qreg q[2]; creg c[2]; h q[1]; {f'rx({angle}) q[0]; reset q[0];' * rounds} measure q -> c;"
    )
    assert run(body, exact=exact) == (
        {"00": HALF, "10": HALF} if exact else pytest.approx({"00": 0.5, "10": 0.5})
    )


def test_a_state_does_not_fade_away():
    body = "qreg q[1]; creg c[1];" + "h q; reset q;" * 1_200 + "ry(1) q; measure q -> c;"
    assert run(body)["1"] == pytest.approx(0.2298488470659301, abs=1e-11)


@pytest.mark.parametrize("exact", [True, False])
def test_the_proof_is_what_runs(exact, root, linlam):
    program = quantum.from_qasm(root / "examples" / "quantum" / "teleport.qasm", exact=exact)
    assert program.term.closed and logic.check(program.term).prop == program.prop
    by_term = {split_bits(t)[0]: p for t, p in quantum.distribution(program.term).items()}
    assert {" ".join(bits[::-1]): p for bits, p in by_term.items()} == program.distribution()
    assert pickle.loads(pickle.dumps(program.term)) == program.term


@pytest.mark.parametrize("exact", [True, False])
def test_the_written_proof_is_the_same_proof(exact):
    from linlam.statements.session import Session

    body = """qreg q[3]; creg c[2]; creg d[1]; u2(0, pi/3) q; cu(pi, pi/2, 0, -pi/4) q[2], q[0];
        measure q[0] -> c[1]; reset q[0]; if (c == 2) rzz(pi/2) q[1], q[0]; measure q[1] -> d[0];
        if (d == 1) measure q[2] -> c[1]; if (c == 0) measure q[2] -> c[0];
        rc3x q[0], q[1], q[2], r[0]; if (c == 1) reset q[1]; measure q[1] -> d[0];"""
    program = quantum.from_qasm(f"{HEADER} qreg r[1]; {body}", exact=exact)
    session = Session()
    reports = list(session.run(logic.errors.Source(program.to_lin())))
    assert not any(report.error for report in reports)
    assert session.dialect.terms["program"] == program.term
    assert reports[-1].result.value == quantum.distribution(program.term)


def test_samples_follow_single_runs():
    rounds = "".join(f"h q; measure q[0] -> c[{k}];" for k in range(60))
    program = quantum.from_qasm(f"{HEADER} qreg q[1]; creg c[60]; {rounds}")
    counts = program.sample(20, seed=3)
    assert len(counts) == sum(counts.values()) == 20
    assert counts == program.sample(20, seed=3) != program.sample(20, seed=4)


def test_runs_go_in_groups_when_memory_is_short(monkeypatch):
    monkeypatch.setattr(limits, "MEMORY_BYTES", 20_000)
    rounds = "".join(f"h q; measure q[0] -> c[{k}];" for k in range(10))
    program = quantum.from_qasm(f"{HEADER} qreg q[1]; creg c[10]; {rounds}")
    assert sum(program.sample(100, seed=0).values()) == 100


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        ("qreg q[1]\nh q;", 3, "expected `;`, but found `h`"),
        ("qreg q[1];\nh q[0]\nh q[0];", 4, "expected `;`"),
        ("qreg q[2];\ncx q[0] q[1];", 4, "expected `,`"),
        ("qreg q[1];\n\nh q[1];", 5, "out of range: q has 1 qubit"),
        ("qreg q[1]; h q[-1];", 3, "expected an index"),
        ("qreg q[1]; H q;", 3, "no gate called H"),
        ("qreg q[1]; h r;", 3, "no register called r"),
        ("creg c[1]; h c;", 3, "c is not a quantum register"),
        ("qreg q[1]; measure q -> q;", 3, "q is not a classical register"),
        ("qreg q[2]; creg c[1]; measure q -> c;", 3, "differ in size"),
        ("qreg a[2]; qreg b[3]; cx a, b;", 3, "differ in size"),
        ("qreg q[2]; cx q, q[1];", 3, "same qubit twice"),
        ("qreg q[2]; cx q[0];", 3, "takes 2 qubits, but is given 1"),
        ("qreg q[1]; rx q;", 3, "takes 1 parameter, but is given 0"),
        ("qreg q[1]; rx(theta) q;", 3, "no parameter called theta"),
        ("qreg q[1]; rx((1) q;", 3, "expected `,` or `\\)`"),
        ("qreg q[1]; rx(1/0) q;", 3, "division by zero"),
        ("qreg q[1]; rx(sqrt(-1)) q;", 3, "not a real number"),
        ("qreg q[1]; rx(9^9^9) q;", 3, "too large"),
        ("gate g(t) a { rx(1/t) a; }\nqreg q[1]; g(0) q;", 3, "division by zero"),
        ("qreg q[1];\ncreg q[1];", 4, "q is already defined"),
        ("gate h a { }", 3, "h is already defined by qelib1.inc"),
        ("gate sx a { }\ngate sx a { }", 4, "sx is already defined"),
        ("gate g a, a { }", 3, "a is already defined"),
        ("gate g a { g a; }", 3, "no gate called g"),
        ("qreg q[1]; gate g a { h q; }", 3, "not one of this gate's qubits"),
        ("gate g a { h a[0]; }", 3, "has no index"),
        ("gate g a { reset a; }", 3, "cannot hold `reset`"),
        ("gate g a { h a;", 3, "found the end of the file"),
        ("opaque g a; qreg q[1];\ng q;", 4, "g is opaque"),
        ("qreg q[1]; creg c[2]; if (c[0] == 1) x q;", 3, "a whole register"),
        ("qreg q[1]; creg c[2]; if (c == 1) barrier q;", 3, "expected a gate"),
        ("OPENQASM 2.0;", 3, "must come first"),
        ('include "other.inc";', 3, "only qelib1.inc"),
        ("qreg q[1]; rx(π) q;", 3, "found `π`"),
        ("qreg q[" + "9" * 5000 + "];", 3, "digits"),
        ("qreg q[1000000000000];", 3, "bytes of memory"),
        ("creg c[1000000000000];", 3, "classical bits"),
        (
            "gate g0 a { }"
            + "".join(f"gate g{k + 1} a {{ g{k} a; g{k} a; }}" for k in range(99))
            + "\nqreg q[1]; g99 q;",
            4,
            "1,000,000 operations",
        ),
    ],
)
def test_an_invalid_program_gets_its_line_and_cause(body, line, cause):
    with pytest.raises(logic.Error, match=cause) as refusal:
        quantum.from_qasm(HEADER + body)
    assert refusal.value.labels[0].span.line == line


def test_an_empty_file_is_no_program():
    with pytest.raises(logic.ParseError, match="no statements"):
        quantum.from_qasm("// nothing")


def test_other_versions_are_named():
    with pytest.raises(logic.ParseError, match=r"this is version 4\.0"):
        quantum.from_qasm("OPENQASM 4.0; qubit q;")


def test_depth_needs_no_stack():
    chain = "".join(f"gate g{k + 1}(t) a {{ g{k}(t + 0) a; }}" for k in range(3_000))
    angle = "(" * 20_000 + "pi" + ")" * 20_000
    body = f"gate g0(t) a {{ rx(t) a; }} {chain} qreg q[1]; creg c[1]; g3000({angle}) q;"
    assert run(body + "measure q -> c;") == {"1": 1}


def test_too_many_qubits_are_refused_before_memory_is_taken():
    program = quantum.from_qasm(HEADER + "qreg q[40]; creg c[40]; h q; measure q -> c;")
    tracemalloc.start()
    with pytest.raises(logic.LimitError, match=r"40 qubits .* 48 TiB of memory"):
        program.distribution()
    with pytest.raises(logic.LimitError, match="TiB of memory"):
        quantum.distribution(program.term)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20_000_000


COINS = "creg d[26]; h q; measure q -> d; reset q; if (d == 3) x q;"


@pytest.mark.parametrize("gates", ["h q;", "ry(1.5) q; cx q[0], q[9]; t q; h q[3];", COINS])
def test_outcomes_that_are_surely_too_many_are_refused_before_memory_is_taken(gates):
    program = quantum.from_qasm(HEADER + f"qreg q[26]; creg c[26]; {gates} measure q -> c;")
    tracemalloc.start()
    with pytest.raises(logic.LimitError, match=r"outcomes would need .*B of memory"):
        program.distribution()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1_000_000


def test_a_wide_program_with_few_outcomes_is_not_refused(monkeypatch):
    monkeypatch.setattr(limits, "OUTCOMES", 4)
    assert run("qreg q[7]; creg c[7]; h q; z q[0]; h q; measure q -> c;") == {"0000001": 1}
    assert len(run("qreg q[7]; qreg r[2]; creg c[2]; h q; h r; measure r -> c;")) == 4


@pytest.mark.parametrize("gates", ["h q;", "h q; s q; h q;"])
def test_too_many_outcomes_are_refused(gates, monkeypatch):
    monkeypatch.setattr(limits, "OUTCOMES", 100)
    program = quantum.from_qasm(HEADER + f"qreg q[7]; creg c[7]; {gates} measure q -> c;")
    with pytest.raises(logic.LimitError, match=r"128 outcomes would need .* of memory"):
        program.distribution()
    assert sum(program.sample(50).values()) == 50


def test_the_command(linlam, tmp_path):
    (path := tmp_path / "bell.qasm").write_text(BELL)
    shown = linlam("run", path).out.splitlines()
    assert shown[0] == "a checked proof on 2 qubits, run exactly"
    assert [line.split()[:2] for line in shown[1:]] == [["00", "1/2"], ["11", "1/2"]]
    assert "run in floats" in linlam("run", "--float", path).out
    document = linlam("run", "--json", path).json
    assert document["distribution"] == {"00": 0.5, "11": 0.5}
    assert (document["arithmetic"], document["exact"]) == ("exact", {"00": "1/2", "11": "1/2"})
    counts = linlam("run", "--json", "--shots", 9, "--seed", 1, "-", stdin=BELL).json["counts"]
    assert sum(counts.values()) == 9
    assert linlam("check", path).out == f"{path}: ok, a checked proof on 2 qubits\n"
    assert linlam("run", path, "--proof", tmp_path / "bell.lin").status == 0
    assert "bits(1, 1)  1/2" in linlam("run", tmp_path / "bell.lin").out
    assert linlam("run", path, "--proof", tmp_path / "no" / "bell.lin").status == 1
    assert linlam("run", path, "--proof", path).status == 2
    assert linlam("run", path, "--exact", "--float").status == 2
    assert linlam("run", tmp_path / "bell.lin", "--exact").status == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_people_save_them(encoding, linlam, tmp_path):
    text = "// Bell, vérifié\n" + BELL.replace(" q", "\xa0q")
    (path := tmp_path / "BELL.TXT").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert linlam("run", "--json", path).json["distribution"] == {"00": 0.5, "11": 0.5}


def test_included_files(tmp_path):
    (tmp_path / "flip.inc").write_text("gate flip a { U(pi, 0, pi) a; }")
    (path := tmp_path / "main.qasm").write_text(
        'include "flip.inc"; qreg q[1]; creg c[1]; flip q; measure q -> c;'
    )
    assert quantum.from_qasm(path).distribution() == {"1": 1}
    (tmp_path / "flip.inc").write_text('include "flip.inc";')
    with pytest.raises(logic.ParseError, match="included twice"):
        quantum.from_qasm(path)


def test_progress_shows_on_a_terminal_only(linlam, monkeypatch):
    monkeypatch.setattr("linlam.statements.progress.QUIET_SECONDS", 0)
    assert linlam("run", "-", stdin=BELL).err == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("linlam.statements.progress.time", SimpleNamespace(monotonic=lambda: 7))
    assert "\rrunning for 0 s" in linlam("run", "-", stdin=BELL).err
