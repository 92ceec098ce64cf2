import pickle

import pytest

import logic
from quantum import global_state as gs
from quantum.global_state import limits

DEPTH = 5_000
COIN = "(nu x. M(H(x)))"
DEEP = {
    "brackets": "(" * DEPTH + "0" + ")" * DEPTH,
    "left pairs": "<" * DEPTH + "0" + ", 1>" * DEPTH,
    "right pairs": "<1, " * DEPTH + "0" + ">" * DEPTH,
    "lambdas": r"\y. " + r"\x. " * DEPTH + "y",
    "nus": "nu x. " * DEPTH + "x",
    "rhos": "rho l. " * DEPTH + "l",
    "gates": "!nu q. M(" + "H(" * DEPTH + "q" + ")" * DEPTH + ")",
    "arguments": r"(\x. x) (" * DEPTH + "0" + ")" * DEPTH,
    "spine": r"(\x. x) " * DEPTH + "0",
    "lets": "!nu q. " + "let q = T(q) in " * DEPTH + "M(q)",
}


@pytest.mark.parametrize("text", DEEP.values(), ids=DEEP)
@pytest.mark.campaign(every=10)
def test_deep_terms(text):
    term = gs.parse(text)
    assert gs.parse(str(term)) == term == pickle.loads(pickle.dumps(term))
    prop = gs.check(term).prop
    assert gs.parse_prop(str(prop)) == prop
    assert list(gs.distribution(term).values()) == [1]


def test_shared_terms_are_checked_and_run_at_once_but_not_printed():
    term = r"(\x. <x, x>) (" * 60 + "0" + ")" * 60
    (value,) = gs.distribution(term)
    for huge in (value, gs.check(term).prop):
        assert "..." in repr(huge)
        with pytest.raises(logic.LimitError, match="longer than the limit"):
            str(huge)


@pytest.mark.parametrize(
    "term",
    [
        r"(\x. x x) (\x. x x)",
        r"(\x. <0, x x>) (\x. <0, x x>)",
        r"!nu cell. let _ = Set(cell, \x. Get(cell) x) in Get(cell) 0",
    ],
)
@pytest.mark.parametrize("function", [gs.run, gs.trace])
def test_divergence(function, term):
    with pytest.raises(logic.LimitError, match="the limit of 200 steps"):
        function(term, device=gs.Memory(), max_steps=200)


@pytest.mark.campaign
def test_divergence_ends_without_being_asked_to():
    with pytest.raises(logic.LimitError, match="may never end"):
        gs.run(r"(\x. x x) (\x. x x)")


def test_too_many_locations(monkeypatch):
    monkeypatch.setattr(limits, "LOCATIONS", 50)
    with pytest.raises(logic.LimitError, match="limit of 50 qubits"):
        gs.run(r"(\x. !nu q. x x) (\x. !nu q. x x)")


def test_too_many_branches(monkeypatch):
    monkeypatch.setattr(limits, "BRANCHES", 16)
    assert len(gs.distribution(f"let c = {COIN} in <!c, !c, !c, !c>")) == 16
    with pytest.raises(logic.LimitError, match=r"(?s)limit of 16 branches.*--shots"):
        gs.distribution(f"let c = {COIN} in <!c, !c, !c, !c, !c>")


def test_a_long_run_that_branches_suggests_sampling():
    with pytest.raises(logic.LimitError, match=r"(?s)limit of 200 steps.*--shots"):
        gs.distribution(f"let c = {COIN} in <!c, !c, !c, !c, !c>", max_steps=200)


def chain(length, gate):
    """Each qubit controls the next, and then all are measured."""
    lines = ["!nu q0. let q0 = H(q0) in"]
    for k in range(length - 1):
        lines.append(f"let <q{k}, q{k + 1}> = Cnot(q{k}, !nu x. {gate}(x)) in")
    return " ".join([*lines, f"<{', '.join(f'M(q{k})' for k in range(length))}>"])


def test_a_sparse_state_may_have_many_qubits():
    assert [str(p) for p in gs.distribution(chain(100, "T")).values()] == ["1/2", "1/2"]


def test_too_many_amplitudes():
    with pytest.raises(logic.LimitError, match="65,536 amplitudes"):
        gs.distribution(chain(40, "H"))
