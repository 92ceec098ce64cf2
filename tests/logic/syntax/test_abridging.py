from hypothesis import given, settings
from hypothesis import strategies as st

import logic
from logic.kernel.terms import Def
from logic.strategies import proofs
from logic.syntax.abridging import abridge_term
from logic.syntax.printer import show_term


@settings(max_examples=100)
@given(proofs(measure=True, abbreviations=True), st.integers(1, 200), st.booleans())
def test_a_term_is_itself_or_has_dots_and_balanced_brackets(term, width, keep):
    shorter = abridge_term(term, width, keep_definitions=keep)
    text = show_term(shorter, unicode=True, keep_definitions=keep)
    assert (shorter is term) == ("..." not in text)
    assert all(
        text.count(opening) == text.count(closing) for opening, closing in ("()", "[]", "⟨⟩")
    )


def test_a_long_definition_is_abridged_where_it_is_written_out():
    long = Def((logic.parse(" + ".join(["1.*"] * 1_000)),), "long")
    assert show_term(abridge_term(long, 20), keep_definitions=True) == "long"
    assert str(abridge_term(long, 20, keep_definitions=False)).startswith("... + 1.*")
