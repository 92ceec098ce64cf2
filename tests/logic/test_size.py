"""Large input works, and input past a limit is refused."""

import gc
import pickle
import sys

import pytest

import logic
from linlam.statements.session import Session
from logic import limits
from logic.errors import Source

# Ten times the interpreter's recursion limit; benchmarks/scaling.py goes to 100,000.
N = 10_000
LARGE = {
    "sum": (" + ".join(["<1.*, 2.*>"] * N), f"<{N}.*, {2 * N}.*>"),
    "right sum": ("1.* + (" * N + "1.*" + ")" * N, f"{N + 1}.*"),
    "brackets": ("(" * N + "1.*" + ")" * N, "1.*"),
    "pairs": (pairs := "<1.*, " * N + "1.*" + ">" * N, pairs),
    "scaled pairs": (f"2 * {pairs} - {pairs}", pairs),
    "binders": (binders := r"\x. scale(x, " * N + "1.*" + ")" * N, binders),
    "applications": (r"(\x. x) (" * N + "1.*" + ")" * N, "1.*"),
    "spine": (r"(\x. x) " * N + "1.*", "1.*"),
    "lets": ("let x = 1.* in " + "let x = -x in " * N + "x", "1.*"),
    "products": ("-1 * " * N + "1.*", "1.*"),
    "scalar": ("(" * N + "2" + ")" * N + ".*", "2.*"),
}


@pytest.mark.parametrize("name", LARGE)
@pytest.mark.campaign(every=11)
def test_large_term(name):
    text, expected = LARGE[name]
    before = sys.getrecursionlimit()
    term = logic.parse(text)
    theorem = logic.check(term)
    normal = logic.normalize(theorem)
    assert normal == logic.parse(expected)
    assert logic.parse_prop(str(theorem.prop)) is theorem.prop
    assert hash(logic.parse(str(normal))) == hash(normal)
    assert pickle.loads(pickle.dumps(term)) == term
    assert logic.size(term) > 0
    assert len(repr(term)) < 3_000
    assert sys.getrecursionlimit() == before


def test_a_shared_proposition_is_not_expanded():
    doubled = r"(\x. <x, x>) (" * 60 + "1.*" + ")" * 60
    assert logic.check(doubled).prop is logic.parse_prop(f"Vec {2**60}")
    assert logic.normalize(doubled) == logic.normalize(f"2 * {doubled} - {doubled}")


def doubling(first, step):
    lines = [f"def f{k + 1} = {step.replace('F', f'f{k}')}" for k in range(60)]
    return "\n".join([f"def f0 = {first}", *lines, ""])


TWO = r"(\f x. f (f x)) "
PAST_A_LIMIT = {
    "tower": "eval 9^9^9^9.*",
    "exponent": "eval 1e999999999.*",
    "negative exponent": "eval 1e-999999999.*",
    "expansion": "eval (a+b+c+d+e)^1000.*",
    "nested roots": f"eval {'sqrt(2+' * 100}1{')' * 100}.*",
    "printing a zero": "eval zero(Q 60)",
    "printing a ket": f"eval |{'+' * 60}>",
    "qubits": "check zero(Q 2000)",
    "Church numerals": f"logic PLS eval {TWO * 5} (\\x. 2 * x) 1.*",
    "doubling work": doubling(r"\x. x", r"\x. F (F x)") + "eval f60 1.*",
    "doubling digits": doubling("3.*", "scale(F, F)") + "eval f60",
    "doubling propositions": doubling(r"\x. <x, x>", r"\x. F (F x)"),
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
@pytest.mark.campaign(every=12)
def test_refused(name, linlam):
    run = linlam("run", "--json", "-", stdin=PAST_A_LIMIT[name])
    assert run.status == 1
    assert run.json["errors"][0]["class"] == "LimitError"
    assert run.json["errors"][0]["line"]


def test_the_limit_on_work_can_be_set():
    term = TWO * 3 + r"(\x. 2 * x) 1.*"
    with pytest.raises(logic.LimitError):
        logic.normalize(term, system="PLS", max_steps=20)
    assert logic.normalize(term, system="PLS") == logic.parse("65536.*")


@pytest.mark.parametrize(("limit", "text"), [("INPUT_BYTES", " " * 200), ("DEPTH", "(" * 200)])
def test_input_limits(limit, text, monkeypatch):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(logic.LimitError):
        logic.parse(text)


def test_a_long_file_leaves_the_collector_as_it_was(linlam):
    before = gc.get_threshold(), gc.isenabled()
    assert linlam("check", "-", stdin="def f = \\x. x\n" * 3_000).status == 0
    assert (gc.get_threshold(), gc.isenabled()) == before


@pytest.mark.parametrize(
    ("opening", "closing"),
    [
        ("(", ")"),
        ("\\x. ", ""),
        ("<star, ", ">"),
        ("inl(", ")"),
        ("let x = ", " in x"),
        ("f !(", ")"),
    ],
)
def test_no_form_of_nesting_uses_the_stack_of_python(opening, closing, monkeypatch):
    text = opening * 3_000 + "star" + closing * 3_000
    assert logic.parse(text).weight >= (3_000 if opening != "(" else 1)
    monkeypatch.setattr(limits, "DEPTH", 1_000)
    with pytest.raises(logic.LimitError, match="nesting"):
        logic.parse(text)


def test_many_definitions_leave_frozen_what_the_program_froze():
    gc.freeze()
    try:
        assert not any(r.error for r in Session().run(Source("def f = \\x. x\n" * 2_500)))
        assert gc.get_freeze_count() > 1_000
    finally:
        gc.unfreeze()
