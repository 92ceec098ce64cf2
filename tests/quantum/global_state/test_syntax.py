import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import logic
from quantum import global_state as gs
from tests.quantum.global_state.programs import program, seeds

# Few names, some of them the language's own, so that shadowing and capture are common.
names = st.sampled_from(["x", "y", "x1", "H", "nu", "l1"])
texts = st.recursive(
    st.sampled_from(["x", "y", "x1", "0", "l1"]),
    lambda inner: st.one_of(
        st.builds("(λ{}. {})".format, names, inner),
        st.builds("(ν{}. {})".format, names, inner),
        st.builds("(ρ{}. {})".format, st.sampled_from(["x", "l1"]), inner),
        st.builds("({} {})".format, inner, inner),
        st.builds("<{}, {}>".format, inner, inner),
        st.builds("(let {} = {} in {})".format, names, inner, inner),
        st.builds("(let <y, x> = {} in {})".format, inner, inner),
        st.builds("(!{})".format, inner),
        st.builds("ℌ({})".format, inner),
    ),
    max_leaves=12,
)


@given(texts, st.booleans())
def test_printed_terms_parse_back(text, unicode):
    for term in [gs.parse(text), gs.standard_form(text), *(s.term for s in gs.reducts(text))]:
        assert gs.parse(gs.show(term, unicode=unicode)) == term


@given(texts)
def test_the_standard_form_is_standard(text):
    term = gs.standard_form(text)
    assert gs.standard_form(term) == term
    assert "rho" not in str(term)[1:]


@given(seeds)
def test_terms_and_types_survive_pickling_and_printing(seed):
    text, stated = program(seed)
    term, prop = gs.parse(text), gs.parse_prop(stated)
    assert pickle.loads(pickle.dumps((term, prop))) == (term, prop)
    assert hash(gs.parse(str(term))) == hash(term)
    assert gs.parse_prop(str(prop)) == gs.parse_prop(gs.show(prop, unicode=True)) == prop


@given(st.permutations("wxyz"))
def test_adjacent_nu_commute(order):
    body = r"<y, \a. nu b. nu c. <c, w, a, b>, z>"
    assert gs.equivalent(f"nu {' '.join(order)}. {body}", f"nu w x y z. {body}")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (r"\x y. <x, y>", r"\y x. <x, y>"),
        ("nu x. !nu y. <x, y>", "nu y. !nu x. <x, y>"),
        ("nu x. 0", "0"),
        ("rho l. l", "l"),
        (r"\l. <l, rho l. l>", r"rho l. \l. <l, l>"),
    ],
)
def test_not_equivalent(left, right):
    assert not gs.equivalent(left, right)


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        ("νx.νy.⟨x,y⟩", "nu x. nu y. <x, y>"),
        ("ν x y. x", "nu x. nu y. x"),
        ("ρℓ₁,ℓ₂.ℓ₁", "rho ℓ₁ ℓ₂. ℓ₁"),
        ("H q", "H(q)"),
        ("Cnot(a, b)", "Cnot(<a, b>)"),
        ("f H(x) !c", "f H(x) !c"),
        ("!f x", "!f x"),
        ("!(f x)", "!(f x)"),
        ("f nu x. g x", "f (nu x. g x)"),
        ("<<0,1>,<1,0>>", "<<0, 1>, 1, 0>"),
        ("let <a, _, _> = t in a", "let <a, rest> = t in let <_, _> = rest in a"),
        (r"\(x : ◇B×Q→B). (x : A)", r"\(x : <>B * Q -> B). (x : A)"),
        (r"\H nu νx. H nu νx", r"\H nu νx. H nu νx"),
        (r"\x. \x. x", r"\x x. x"),
    ],
)
def test_notation(written, printed):
    assert str(gs.parse(written)) == printed


def test_the_notation_of_the_paper():
    text = r"rho l. \(c : <>B -> B * Q). nu x. <x, l>"
    assert gs.show(text, unicode=True) == "ρl. λ(c : ◇B → B × Q). νx. ⟨x, l⟩"


def test_terms_are_immutable_and_apply():
    term = gs.parse(r"\x. x")
    assert term("0") == gs.parse(r"(\(y : B). y) 0") != term("1")
    with pytest.raises(AttributeError):
        term.form = "nu"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "expected a term"),
        ("2", "the bits 0 and 1"),
        ("<0>", "this pair needs two terms"),
        ("<0, 1", "opened here"),
        ("(0, 1)", r"expected `\)`"),
        ("nu . x", "expected a name"),
        ("nu x", "expected a name or `.`"),
        ("ν0. 0", "expected a name after ν"),
        ("f H", "not a function"),
        ("let <x, x> = p in x", "binds x twice"),
        ("let <x> = p in x", "expected `,`"),
        ("let x = 0", "expected `in`"),
        ("(0 : bit)", "bit is not a type"),
        ("0 + 1", "expected the end of the term"),
    ],
)
def test_parse_errors(text, message):
    with pytest.raises(logic.ParseError, match=message):
        gs.parse(text)


@pytest.mark.parametrize(
    "text", ["let <rest, y, z> = p in <y, z>", r"(\a. let <x, x1> = p in <a, x1>) x"]
)
def test_the_names_of_a_pattern_stay_distinct(text):
    for term in [gs.parse(text), *(step.term for step in gs.reducts(text))]:
        assert gs.parse(str(term)) == term
