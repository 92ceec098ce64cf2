"""A name that Python gives means what the same name means in a text, in every calculus."""

import pytest

import logic
from logic import lineal
from logic.lineal import vectorial
from quantum import global_state

spellings = pytest.mark.parametrize("name", ["e\u0301", "\u00e9", "π"])
CHECKS = [logic.check, vectorial.check, global_state.check]


@spellings
@pytest.mark.parametrize("check", CHECKS)
def test_a_hypothesis_is_found(check, name):
    assert str(check(name, context={name: "A"}).prop) == "A"


@spellings
def test_a_definition_is_used(name):
    assert lineal.parse(name, {name: "0"}) == lineal.parse("0")


def test_a_named_type_is_used():
    assert str(vectorial.parse_prop("E\u0301", {"E\u0301": "X -> X"})) == "X -> X"


@pytest.mark.parametrize("check", CHECKS)
def test_two_spellings_of_one_name_are_refused(check):
    with pytest.raises(logic.Error, match="spellings of one"):
        check("x", context={"e\u0301": "A", "\u00e9": "A"})
