import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import logic
from quantum import global_state as gs
from tests.quantum.global_state.programs import program, seeds

COIN = "(nu x. M(H(x)))"
MEMORY = gs.Memory()
MATRICES = {
    "H": np.array([[1, 1], [1, -1]]) / np.sqrt(2),
    "T": np.diag([1, np.exp(1j * np.pi / 4)]),
    "Cnot": np.eye(4)[[0, 1, 3, 2]],
}
circuits = st.lists(
    st.tuples(st.sampled_from(["H", "H", "T", "Cnot", "Cnot", "M"]), st.permutations(range(4))),
    max_size=14,
)


def simulated(circuit):
    """For each record of measurements, the unnormalised state, by NumPy."""
    states = {"": np.eye(16)[0].reshape(2, 2, 2, 2)}
    for gate, order in circuit:
        axes = order[: 2 if gate == "Cnot" else 1]
        operators = {"": MATRICES.get(gate)}
        if gate == "M":
            operators = {"0": np.diag([1, 0]), "1": np.diag([0, 1])}
        states = {
            record + bit: applied(matrix, axes, state)
            for record, state in states.items()
            for bit, matrix in operators.items()
        }
    return {record: x.ravel() for record, x in states.items() if np.linalg.norm(x) > 1e-9}


def applied(matrix, axes, state):
    front = np.moveaxis(state, axes, range(len(axes)))
    result = (matrix @ front.reshape(len(matrix), -1)).reshape(front.shape)
    return np.moveaxis(result, range(len(axes)), axes)


@given(circuits)
@example([(gate, [0, 1, 2, 3]) for gate in "HTM"])
@example([(gate, [0, 1, 2, 3]) for gate in "HTHMHTM"])
def test_the_quantum_device_agrees_with_numpy(circuit):
    # The machine needs no types, so a measured qubit can be used again.
    lines, bits = ["!nu a. !nu b. !nu c. !nu d."], []
    for k, (gate, order) in enumerate(circuit):
        qubits = ", ".join("abcd"[j] for j in order[: 2 if gate == "Cnot" else 1])
        lines.append(f"let r{k} = {gate}({qubits}) in")
        bits += [f"r{k}"] * (gate == "M")
    endings = gs.run(" ".join([*lines, f"<{', '.join([*bits, '0', '0'])}>"]))
    found = {"".join(filter(str.isdigit, str(e.term)))[:-2]: e for e in endings}
    expected = simulated(circuit)
    assert found.keys() == expected.keys()
    assert sum(ending.probability for ending in endings) == 1
    for record, ending in found.items():
        vector = np.zeros(16, complex)
        for index, amplitude in ending.state.amplitudes().items():
            vector[int(index, 2)] = complex(amplitude)
        assert np.allclose(vector * np.sqrt(float(ending.probability)), expected[record])


@settings(max_examples=60)
@given(seeds)
def test_every_step_of_the_machine_is_a_reduct(seed):
    text, _ = program(seed, reuse=0)
    path = [text]
    for step in gs.trace(text)[:40]:
        del path[step.depth :]
        assert step[:4] in [reduct[:4] for reduct in gs.reducts(path[-1])]
        path.append(step)


def test_the_order_is_by_value_from_left_to_right():
    steps = gs.trace(r"(\p. \y. !nu z. z) <!nu x. x, (\b. b) 0>")
    assert [(step.rule, step.position) for step in steps] == [
        ("realisation", (1, 0)),
        ("beta", (1, 1)),
        ("beta", ()),
    ]
    assert str(steps[-1].term) == r"\y. !nu z. z"


def test_under_a_binder_only_pure_steps_are_reducts():
    assert gs.reducts(r"rho l. \b. <H(l), !nu x. x>") == []
    (step,) = gs.reducts(r"\y. (\x. \y. <x, y>) y")
    assert step.term == gs.parse(r"\a b. <a, b>")
    (step,) = gs.reducts(r"\a b. let <x, y> = <nu q. b, nu q. a> in \c. <x, y, c, a>")
    assert step.term == gs.parse(r"\a b c. <nu q. b, nu q. a, c, a>")


def test_a_measured_bit_is_copied_and_not_measured_again():
    outcomes = gs.distribution(rf"(\b. <b, b>) !{COIN}")
    assert {str(k): str(p) for k, p in outcomes.items()} == {"<0, 0>": "1/2", "<1, 1>": "1/2"}


def test_equal_values_are_one_outcome():
    assert gs.distribution(rf"let b = !{COIN} in 1") == {gs.parse("1"): 1}
    assert gs.distribution("!nu a. !nu b. <b, a>") == {gs.parse("rho l1 l2. <l1, l2>"): 1}


def test_samples_are_repeatable_and_fair():
    term = "!nu x. M(H(T(H(x))))"
    counts = gs.sample(term, 100_000, seed=1)
    assert counts == gs.sample(term, 100_000, seed=1) != gs.sample(term, 100_000, seed=2)
    assert sum(counts.values()) == 100_000
    assert counts[gs.parse("0")] == pytest.approx(100_000 * np.cos(np.pi / 8) ** 2, abs=500)


def test_sampling_goes_where_listing_cannot():
    counts = gs.sample(f"let c = {COIN} in <{', '.join(['!c'] * 60)}>", 20, seed=0)
    assert list(counts.values()) == [1] * 20


@pytest.mark.parametrize("shots", [0, -1, 1.5, "9", 2**80])
def test_bad_shots(shots):
    with pytest.raises(logic.Error, match="shots"):
        gs.sample(f"!{COIN}", shots)


@pytest.mark.parametrize("function", [gs.run, gs.trace])
@pytest.mark.parametrize(
    ("option", "value"),
    [("device", gs.Memory), ("device", "memory"), ("max_steps", 0), ("max_steps", "3")],
)
def test_bad_options(function, option, value):
    with pytest.raises(logic.Error, match=f"{option} is"):
        function("0", **{option: value})


def test_a_theorem_stands_for_its_term():
    assert gs.distribution(gs.check(f"!{COIN}")) == gs.distribution(f"!{COIN}")


def test_memory_holds_any_value_and_keeps_what_no_term_names():
    (ending,) = gs.run(r"!nu a. let old = Set(a, !nu b. \x. b) in <old, Get(a) 1>", device=MEMORY)
    assert (str(ending.term), ending.links) == ("rho l2. <0, l2>", {"l1": 0, "l2": 1})


def test_a_device_may_have_many_outcomes():
    class Die(gs.Device):
        actions = {"Roll": (gs.Term,)}  # noqa: RUF012

        def allocate(self, state):
            return state

        def act(self, action, arguments, state):
            faces = {"0": "1/2", "1": "1/3", "<0, 0>": "1/6"}
            return [gs.Effect(state, gs.parse(k), logic.scalar(p)) for k, p in faces.items()]

    assert [str(e.probability) for e in gs.run("Roll(0)", device=Die())] == ["1/2", "1/3", "1/6"]


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("0 1", "only a λ can be applied"),
        ("!0", "only a ν can be realised"),
        ("let <x, y> = 1 in x", "only a pair can be split"),
        ("H(0)", "no such action"),
        ("!nu q. Cnot(q)", "no such action"),
        ("!nu q. Cnot(<q, q>)", r"stuck at Cnot\(<l1, l1>\)"),
        ("H(q)", "q is free"),
    ],
)
def test_a_run_that_cannot_go_on(term, message):
    with pytest.raises(logic.TypingError, match=message):
        gs.run(term)
