"""Arrays, merging and tables give what the kernel's rules give, whoever wrote the proof."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
import matrices
import quantum
from logic import strategies
from logic.terms.equality import agree
from quantum import gates as g
from quantum.evaluation import diagrams, machine
from quantum.evaluation.arrays import exact, floats

pytestmark = pytest.mark.usefixtures("eager")

EXACT = ["0", "0", "1", "-2/3", "i", "sqrt(2)", "exp(i*pi/3)", "2^70"]
ANGLES = ["pi/2", "pi/3", "-pi/8", "2*pi/5", "pi"]
SINGLE = [g.H, g.X, g.Y, g.Z, g.S, g.T, g.SX, g.I]
WRITTEN = [
    "\\q. [sup2(q, z. 2 * z), sup1(q, y. y) + sup2(q, z. -1/3 * z)]",
    "\\q. sup1(q, y. [y, 0 * y])",
    "\\q. q + i * q",
    "0 * \\q. [sup1(q, y. y), sup2(q, z. z)]",
    "(\\q. sup2(q, z. [z, z])) + \\q. q",
    "matrix(1, 2; 3, 4) : Q 1 -> Q 1",
]


def by_the_rules(term, system="SupS"):
    found, pending = {}, [(logic.check(term, system=system).term, logic.scalar(1))]
    while pending:
        term, weight = pending.pop()
        steps = quantum.transitions(term)
        pending += [(step.term, weight * step.probability) for step in steps]
        if not steps:
            found[term] = found.get(term, 0) + weight
    return found


def assert_close(found, expected):
    """The same distribution, up to the rounding of floats."""
    for outcome in {**found, **expected}:
        one, other = (
            sum(complex(p) for term, p in weights.items() if agree(term, outcome))
            for weights in (found, expected)
        )
        assert abs(one - other) < 1e-10, outcome


@st.composite
def small_gates(draw, qubits, angles):
    """A gate, not always unitary, with its number of qubits."""
    width = draw(st.integers(1, qubits))
    if width == 1:
        rotations = st.builds(
            lambda f, x: f(x), st.sampled_from([g.rx, g.ry, g.rz, g.phase]), st.sampled_from(angles)
        )
        written = st.sampled_from(WRITTEN).map(lambda text: g.gate(f"({text})"))
        gate = draw(st.sampled_from(SINGLE) | rotations | written)
        return g.circuit(g.I, gate), 1
    inner, other = (draw(placed(width - 1, angles)) for _ in range(2))
    gate = draw(st.sampled_from([g.swap, g.controlled(inner), g.multiplex(inner, other)]))
    return g.circuit(g.on(g.I, width - 1), gate), width


@st.composite
def placed(draw, qubits, angles):
    gate, width = draw(small_gates(qubits, angles))
    return g.on(gate, *draw(st.permutations(range(qubits)))[:width])


@st.composite
def programs(draw, entries, angles, most_qubits=3):
    qubits = draw(st.integers(1, most_qubits))
    place = st.integers(0, qubits - 1)
    listed = st.lists(st.sampled_from(entries), min_size=2**qubits, max_size=2**qubits)
    state = draw(listed.map(lambda xs: f"[{', '.join(f'({x}).*' for x in xs)}]"))
    state = logic.parse(state)
    if draw(st.booleans()):
        signs = draw(st.text("01+", min_size=qubits, max_size=qubits))
        state = logic.scalar(entries[2]) * g.ket(signs)
    measuring = place.map(g.pi_of) | place.map(lambda k: g.on(g.reset, k))
    steps = st.lists(placed(qubits, angles) | placed(qubits, angles) | measuring, max_size=3)
    functions = draw(steps)
    ending = draw(steps) + [g.readout(k, qubits) for k in draw(st.sets(place, max_size=1))]
    if draw(st.booleans()):
        functions += [g.observe(draw(place)), g.select(draw(placed(qubits, angles)), g.I)]
        ending = [g.beneath(1, g.circuit(*ending))]
    return g.circuit(*functions, *ending)(state)


@pytest.mark.parametrize("system", ["LSupS", "SupS", "LSup", "Sup"])
@settings(max_examples=60)
@given(data=st.data())
@pytest.mark.campaign(every=4)
def test_any_proof(system, data):
    term = data.draw(strategies.proofs(system=system, measure=True))
    assert quantum.distribution(term, system=system) == by_the_rules(term, system)


@pytest.mark.parametrize("system", ["LSupS", "SupS"])
@settings(max_examples=60)
@given(data=st.data())
def test_any_function_on_qubits(system, data):
    function = data.draw(strategies.proofs("Q 2 -> Q 2", system=system))
    term = g.pi(function(function(logic.parse("[1.*, 2.*, (-3).*, i.*]"))))
    assert quantum.distribution(term, system=system) == by_the_rules(term, system)


@settings(max_examples=50)
@given(programs(EXACT, ANGLES))
def test_exact_circuits(term):
    assert quantum.distribution(term) == by_the_rules(term)


@settings(max_examples=60)
@given(programs(EXACT, ANGLES) | programs(["0", "0.0f", "1.0f", "1", "i"], [0.4, "pi/3"], 2))
def test_diagrams(term):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(machine, "DIAGRAM_QUBITS", 1)
        patch.setattr(diagrams, "_MOST_KEPT", 20)
        found = quantum.distribution(term)
    assert_close(found, by_the_rules(term))


@pytest.mark.campaign
@settings(max_examples=20)
@given(programs(["0", "a", "1", "2^(1/3)"], ["re(t)", "pi/2"], most_qubits=2))
def test_symbolic_circuits(term):
    assert quantum.distribution(term) == by_the_rules(term)


@settings(max_examples=40)
@given(programs(["0.0f", "0.3f", "1.0f", "-2.5f * i"], [0.4, -1.9, "pi/3"]))
def test_float_circuits(term):
    assert_close(quantum.distribution(term), by_the_rules(term))


@settings(max_examples=30)
@given(programs(["0", "0.3f", "1", "i"], [0.4, "pi/3"], most_qubits=2))
def test_floats_mixed_with_exact_numbers(term):
    assert_close(quantum.distribution(term), by_the_rules(term))


@settings(max_examples=25)
@given(
    st.lists(placed(2, [0.4, -1.9, "pi/3"]), min_size=2, max_size=4),
    st.permutations(range(3)),
    st.text("01+", min_size=3, max_size=3),
    st.sampled_from([1, 1.0]),
)
def test_small_functions_that_are_multiplied_out(steps, places, signs, one):
    small = g.circuit(g.on(g.ry(0.7), 1), *steps)
    term = g.circuit(g.on(small, *places[:2]), g.controlled(small))(one * g.ket(signs))
    assert_close(quantum.distribution(term), by_the_rules(term))


@pytest.mark.parametrize(("entry", "planned"), [("2.0f", 1), ("1e200f", 3), ("1e-200f", 3)])
def test_a_product_that_is_out_of_range_is_left_in_steps(entry, planned, monkeypatch):
    monkeypatch.setattr(floats, "FEWEST_FUSING_QUBITS", 2)
    sizes, after = [], floats.FloatAmplitudes.after
    monkeypatch.setattr(
        floats.FloatAmplitudes, "after", lambda *x: sizes.append(len(x[1].operations)) or after(*x)
    )
    step = g.gate(f"\\q. [sup1(q, y. y), sup2(q, z. {entry} * z)]")
    term = g.circuit(step, step, g.X)(logic.parse(f"[1.0f.*, (1/{entry}).*]"))
    assert_close(quantum.distribution(term), by_the_rules(term))
    assert sizes == [planned]


@settings(max_examples=25)
@given(st.lists(placed(5, ANGLES), min_size=1, max_size=8), st.booleans())
def test_wider_circuits_agree_with_the_normaliser(steps, inexact):
    state = matrices.vector([k % 7 - (2.5 if inexact else 2) for k in range(32)], "Q 5")
    term = g.circuit(*steps)(state)
    [outcome] = quantum.distribution(term)
    assert agree(outcome, logic.normalize(term))


def test_integers_outgrow_the_machine_and_shrink_again():
    there = [g.rx("pi/5"), g.CNOT, g.on(g.ry("pi/4"), 1), g.T] * 40
    back = [g.Tdg, g.on(g.ry("-pi/4"), 1), g.CNOT, g.rx("-pi/5")] * 40
    [outcome] = quantum.distribution(g.circuit(*there)("|01>"))
    assert outcome == logic.normalize(g.circuit(*there)("|01>"))
    assert quantum.distribution(g.circuit(*there, *back)("|01>")) == {logic.parse("|01>"): 1}


def test_a_proof_in_plain_words_runs_on_arrays(monkeypatch):
    """No name, annotation or cached fact of the library is needed."""
    text = str(g.circuit(g.on(g.H, 3), g.on(g.CNOT, 3, 1), g.readout(4, 4))("|0000>"))
    planned, after = [], exact.ExactAmplitudes.after
    monkeypatch.setattr(
        exact.ExactAmplitudes, "after", lambda *x: planned.append(x[1].operations) or after(*x)
    )
    half = Fraction(1, 2)
    assert quantum.distribution(text) == {g.bits(0, 0, 0, 0): half, g.bits(0, 1, 0, 1): half}
    assert [len(operations) for operations in planned] == [2]


@pytest.mark.parametrize(
    "text",
    [
        # The state is still there in the end.
        "(\\q. <q, sup1(q, y. scale(y, 0.*))>) (RESET [1.*, 2.*])",
        # The states are added to another before they are read.
        "READ (H (RESET [1.*, (-1).*] + [1.*, 1.*]))",
        # The state is used twice.
        "(\\q. READ [sup1(q, y. y), sup1(q, y. sup1(q, z. scale(y, z)))]) (RESET [1.*, 2.*])",
    ],
)
def test_multiples_are_kept_apart_where_the_factor_matters(text):
    for name, proof in (("RESET", g.reset), ("READ", g.readout(1, 1)), ("H", g.H)):
        text = text.replace(name, f"({proof})")
    system = "SupS" if "scale(y, z)" in text else "LSupS"
    assert quantum.distribution(text, system=system) == by_the_rules(text)


@pytest.mark.parametrize("size", [1e-300, 1e-160, 1e160, 1e300])
def test_floats_whose_squares_are_out_of_range(size):
    state = matrices.vector(np.array([3.0, 0, 0, 4.0]) * size, "Q 2")
    found = quantum.distribution(g.readout(2, 2)(g.swap(state)))
    assert [float(p) for p in found.values()] == pytest.approx([0.36, 0.64])


def test_a_float_that_overflows_is_refused():
    double = g.gate("\\q. [sup1(q, y. 1e200f * y), sup2(q, z. 1.0f * z)]")
    with pytest.raises(logic.Error, match="finite"):
        quantum.distribution(g.circuit(g.H, double, double, g.pi)("|00>"))


def test_small_proofs_stay_off_arrays(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(machine, "register_of", None)
    assert len(quantum.distribution(g.readout(2, 2)(g.CNOT("|+0>")))) == 2
