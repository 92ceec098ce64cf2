"""The lexer's shortcuts for plain names and symbols."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from logic.errors import Source
from logic.support.names import KEYWORDS, is_name
from logic.syntax.tokens import END, WORD, Tokens


def read(text):
    tokens = Tokens(Source(text))
    places = zip(tokens.kinds, tokens.starts, tokens.ends, strict=True)
    return [(kind, text[start:end]) for kind, start, end in places if kind != END]


@given(st.text("azAZ_09'′éπ₁\u0301@[`{/:", min_size=1, max_size=6), st.sampled_from(["", " ", ")"]))
def test_a_word_is_one_token_exactly_if_it_is_a_name(word, after):
    is_one_word = read(word + after)[0] == (word if word in KEYWORDS else WORD, word)
    assert is_one_word == is_name(word)


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("a->b=>c", [WORD, "->", WORD, "->", WORD]),
        ("|-|==!=/\\=", ["|-", "|", "==", "!=", "/\\", "="]),
        ("- >", ["-", ">"]),
        ("in'in in", [WORD, "in"]),
        ("inλx", ["in", "\\", WORD]),
        ("x\t\u200b# in\ry", [WORD, WORD]),
        ("δ_∨(δ_ δ∧1", ["case", "(", WORD, "fst"]),
        ('2fi 2fin "a" " ?x $', ["number", "number", WORD, "string", "invalid", "hole", "invalid"]),
    ],
)
def test_kinds(text, kinds):
    assert [kind for kind, _ in read(text)] == kinds
