"""Packed columns and whole matrix products give what the one-step rules give."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from logic.evaluation import products
from logic.evaluation.quoting import normalised
from logic.kernel.terms import Vector
from logic.scalars import same
from logic.scalars.columns import SHORTEST_ARRAY, column_of
from logic.steps.reducts import trace
from logic.support.budget import Budget
from logic.terms.equality import agree

INTEGERS = st.integers(-9, 9) | st.sampled_from([2**31, -(2**62), 2**63, 10**30])
KINDS = {
    "integer": INTEGERS.map(str),
    "rational": st.builds("{}/{}".format, INTEGERS, st.sampled_from([1, 2, 3, 7, 2**40])),
    "float": st.sampled_from(["0f", "0.5f", "-1.25f", "3f", "(1f+2fi)"]),
    "mixed": st.sampled_from(["0", "0", "1", "i", "sqrt(2)", "a", "0.5f"]),
}


def entries(length):
    def stretched(few):
        return [few[k * k % len(few)] for k in range(length)]

    kinds = st.sampled_from(list(KINDS.values()))
    return kinds.flatmap(lambda kind: st.lists(kind, min_size=1, max_size=7)).map(stretched)


def literal(texts):
    return f"<{', '.join(f'({text}).*' for text in texts)}>"


def by_the_rules(term):
    for step in trace(term, 100_000):
        term = step.term
    return term


@given(entries(SHORTEST_ARRAY), entries(SHORTEST_ARRAY), entries(1), st.integers(0, 30))
def test_column_arithmetic_is_that_of_the_entries(left, right, factor, start):
    left, right, [factor] = ([logic.scalar(x) for x in texts] for texts in (left, right, factor))
    column = column_of(left).times(factor).plus(column_of(right))
    expected = [factor * x + y for x, y in zip(left, right, strict=True)]
    for found, wanted in zip(column.part(start, 32).entries(), expected[start:], strict=True):
        if wanted.kind == "float" and "a" not in str(wanted):
            assert found.kind == "float"
            assert complex(found) == pytest.approx(complex(wanted))
        else:
            assert same(found, wanted)


@st.composite
def matrix_bodies(draw, size, variable="x"):
    """Theorem 4.1's shape, with blocks left out, repeated, or wrapped in a redex."""
    if size == 1:
        return f"scale({variable}, {literal(draw(st.shared(entries(SHORTEST_ARRAY), key=size)))})"
    halves = {"fst": (size + 1) // 2, "snd": size // 2}
    choices = [["fst"], ["snd"], ["fst"], ["snd"], ["fst", "snd"], ["snd", "snd"]]
    body = " + ".join(
        f"{side}({variable}, y. {draw(matrix_bodies(halves[side], 'y'))})"
        for side in draw(st.sampled_from(choices))
    )
    return rf"(\{variable}. {body}) {variable}" if draw(st.booleans()) else body


@settings(max_examples=40)
@given(matrix_bodies(SHORTEST_ARRAY), entries(SHORTEST_ARRAY))
def test_a_matrix_product_is_what_the_rules_give(body, vector):
    term = logic.parse(rf"(\x. {body}) {literal(vector)}")
    assert agree(logic.normalize(term), by_the_rules(term))


def test_the_product_is_taken_for_a_proof_read_from_text(monkeypatch):
    taken = []
    stacked = products._stacked
    monkeypatch.setattr(products, "_stacked", lambda *found: taken.append(1) or stacked(*found))
    rows = [[(r * c) % 7 + 1 for c in range(32)] for r in range(32)]
    text = str(logic.parse(f"matrix({'; '.join(', '.join(map(str, row)) for row in rows)})"))
    normal = logic.normalize(logic.parse(text)(literal(range(1, 33))))
    assert taken
    assert type(normal) is Vector
    assert normal == logic.parse(literal(sum(x * k for k, x in enumerate(r, 1)) for r in rows))


def test_an_inner_binder_is_not_taken_for_the_argument():
    column = literal(range(1, 33))
    outer = "fst(x, y. fst(y, y. fst(y, y. fst(y, y. fst(y, y. scale(y, {}))))))"
    term = logic.parse(rf"(\x. fst(x, z. {outer.format(column)})) {column}")
    assert logic.normalize(term, system="SupS") == by_the_rules(term)


def test_a_former_with_no_rule_is_given_no_other():
    with pytest.raises(TypeError, match="no rule to evaluate Hole"):
        normalised(logic.parse("inl(?)"), Budget(100, ""))
