"""The worked examples of "Lineal" and of its slides."""

from itertools import product

import pytest

import logic
from logic import lineal
from logic.lineal import vectorial

NAMES = lineal.library()
NAMES["Y"] = lineal.parse(r"(\x. true + x x) (\x. true + x x)", NAMES)
BITS = ("false", "true")


def term(text):
    return lineal.parse(text, NAMES)


def normal(text):
    return lineal.normalize(term(text))


def reachable(text, rounds, calculus=lineal):
    found = frontier = {term(text)}
    for _ in range(rounds):
        frontier = {step.term for t in frontier for step in calculus.reducts(t)} - found
        found = found | frontier
    return found


def diverges(text):
    with pytest.raises(logic.LimitError, match="no normal form was reached"):
        lineal.normalize(term(text), max_steps=5_000)
    return True


def test_the_shared_cases(linlam, root):
    assert linlam("run", root / "tests/cases/lineal.lin") == (0, "", "")


def test_example_1_distributes_a_product():
    steps = lineal.reducts("(a + a) ⊗ a", system="V'")
    assert term("a a + a a") in [step.term for step in steps]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("2.x + y + 3.x", "5 * x + y"),  # section 2
        ("5.(x + y) + (-4).y", "5 * x + y"),
        ("(3.x + 4.y) + 2.x", "5 * x + 4 * y"),  # section 2.2
        ("((a + 2.a) + b) + c", "3 * a + b + c"),  # section 7.1
        ("((2.a + b) + a) + c", "3 * a + b + c"),
        ("3.(x + y)", "3 * x + 3 * y"),  # the slides
        ("3.x + 1.x", "4 * x"),
        ("3.(2.x)", "6 * x"),
        ("x + 0", "x"),
        ("0.x", "0"),
        ("1.x", "x"),
    ],
)
def test_linear_expressions(before, after):
    assert lineal.normalize(before, system="V") == term(after)


@pytest.mark.parametrize(
    ("a", "b", "c"),
    [
        ("1/sqrt(2)", "1/sqrt(2)", "1/2"),
        ("1/sqrt(2)", "i", "i/sqrt(2)"),
        ("1/sqrt(2)", "i/sqrt(2)", "i/2"),
        ("i", "i", "-1"),  # printed as -1/2
        ("i", "i/sqrt(2)", "-1/sqrt(2)"),  # printed with a factor 1/2
        ("i/sqrt(2)", "i/sqrt(2)", "-1/2"),
    ],
)
def test_the_products_of_section_3_1(a, b, c):
    assert lineal.normalize(f"({a}) * (({b}) * x)", system="V") == term(f"({c}) * x")


def test_y_grows_for_ever():
    assert [step.term for step in lineal.reducts(term("Y"))] == [term("true + Y")]
    assert term("3 * true + Y") in reachable("Y", 5)
    assert diverges("Y")


def test_example_2_y_minus_y_never_becomes_zero():
    assert not reachable("Y - Y", 7) & {term("0"), term("true")}
    with pytest.raises(logic.LimitError, match="longer than the limit of 300 steps"):
        lineal.trace(term("Y - Y"), max_steps=300)
    assert diverges("Y - Y")
    assert {term("0"), term("true")} <= reachable("Y - Y", 4, vectorial)


def test_example_3_an_open_term_may_hide_an_infinity():
    text = r"(\x. x false - x false) [Y]"
    assert term("Y - Y") in (found := reachable(text, 5))
    assert term(r"(\x. 0) [Y]") not in found
    assert diverges(text)
    assert {term("0"), term("Y - Y")} <= reachable(text, 3, vectorial)


@pytest.mark.parametrize(
    "text", [r"((\x. x false) - (\x. x false)) [Y]", r"[Y] ((\x. x) - (\x. x))"]
)
def test_example_4_a_sum_is_normal_before_an_application_enters_it(text):
    assert normal(text) == term("0")
    assert term("Y - Y") not in reachable(text, 6)
    assert term("Y - Y") in reachable(text, 6, vectorial)


def test_example_5_a_scalar_stays_with_an_open_term():
    text, inside, outside = "(a * (x + y)) Y", term("(a * x + a * y) Y"), term("a * ((x + y) Y)")
    assert inside in (found := reachable(text, 4))
    assert outside not in found
    assert {inside, outside} <= reachable(text, 1, vectorial)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        # Section 4.2, and the slides.
        (r"(\x. x ⊗ x) (false + true)", "false ⊗ false + true ⊗ true"),
        (r"(\x. x x) (false + true)", "false false + true true"),
        (r"(\x y. x) true false", "true"),
        # Section 4.3: a description is copied whole.
        (r"(\x. x ⊗ x) [false + true]", "[false + true] ⊗ [false + true]"),
        # Section 6.
        ("not true", "false"),
        ("not (a * false + b * true)", "a * true + b * false"),
        (r"(\y. y (exp(i*pi/4) * true) false) false", "exp(i*pi/4) * false"),
        ("phase true", "exp(i*pi/4) * true"),
        ("phase false", "false"),
        ("phase", r"\y. y (\x. exp(i*pi/4) * true) (\x. false) (\x. x)"),
        ("{[a * true + b * false]}", "a * true + b * false"),
        (r"(\x. [x]) (true + false)", "[true] + [false]"),
        ("h false", "sqrt(2)/2 * (false + true)"),
        ("h true", "sqrt(2)/2 * (false - true)"),
        ("h (h (a * false + b * true))", "a * false + b * true"),
        ("(a * true + false) ⊗ (b * true)", "a * b * tensor true true + b * tensor false true"),
        ("first (true ⊗ false)", "true"),
        ("second (true ⊗ false)", "false"),
        ("parallel not phase (true ⊗ true)", "exp(i*pi/4) * false ⊗ true"),
        ("hh (false ⊗ true)", "h false ⊗ h true"),
        ("cnot (false ⊗ false)", "false ⊗ false"),
        ("cnot (false ⊗ true)", "false ⊗ true"),
        ("cnot (true ⊗ false)", "true ⊗ true"),
        ("cnot (true ⊗ true)", "true ⊗ false"),
        ("deutsch cnot", "hh (cnot (hh (false ⊗ true)))"),
        ("three", r"\x f. f (f (f x))"),
        (r"one h (\y. parallel h y)", "hh"),
        ("hadamards two", "parallel h (parallel h h)"),
        (r"two true (\y. false ⊗ y)", "false ⊗ false ⊗ true"),
        ("deutsch_jozsa one cnot", "deutsch cnot"),
    ],
)
def test_equation(left, right):
    assert normal(left) == normal(right)


def test_phase_reduces_as_on_the_slides():
    frozen = "[exp(i*pi/4) * true]"
    expected = [
        f"{{true {frozen} [false]}}",
        f"{{[{frozen}] [false]}}",
        f"{{{frozen}}}",
        "exp(i*pi/4) * true",
    ]
    assert [(s.rule, s.term) for s in lineal.trace(term("phase true"))] == [
        ("B", term(text)) for text in expected
    ]


def test_hadamard_as_printed_is_a_rotation():
    printed = r"(\y. {y [sqrt(2)/2 * (false + true)] [sqrt(2)/2 * (false - true)]})"
    assert normal(f"{printed} ({printed} false)") == normal("-true")


@pytest.mark.parametrize("function", [r"\x. x ⊗ x", r"\x. cnot (x ⊗ false)", r"\x. {[x]} ⊗ x"])
def test_corollary_1_what_copies_the_booleans_does_not_clone(function):
    assert all(normal(f"({function}) {bit}") == normal(f"{bit} ⊗ {bit}") for bit in BITS)
    state = "(a * true + b * false)"
    assert normal(f"({function}) {state}") == normal("a * true ⊗ true + b * false ⊗ false")
    assert normal(f"({function}) {state}") != normal(f"{state} ⊗ {state}")


def oracle(table, inputs=()):
    """x1 ⊗ (… ⊗ b) to the same, with b flipped where the truth table has a 1."""

    def lookup(table, inputs):
        if not inputs:
            return BITS[table[0]]
        low, high = table[: len(table) // 2], table[len(table) // 2 :]
        return f"({inputs[0]} {lookup(high, inputs[1:])} {lookup(low, inputs[1:])})"

    rest = "p"
    while 2 ** len(inputs) < len(table):
        inputs, rest = [*inputs, f"(first {rest})"], f"(second {rest})"
    return rf"(\p. {' ⊗ '.join(inputs)} ⊗ {lookup(table, inputs)} (not {rest}) {rest})"


@pytest.mark.parametrize(
    "table",
    [
        *product((0, 1), repeat=2),
        *(table for table in product((0, 1), repeat=4) if sum(table) % 2 == 0),
        (1,) * 8,
        (0, 1, 1, 1, 0, 0, 1, 0),
    ],
    ids=str,
)
def test_deutsch_jozsa_gives_the_walsh_transform_of_the_function(table):
    n = len(table).bit_length() - 1
    expected = []
    for y, bits in enumerate(product(BITS, repeat=n)):
        amplitude = sum((-1) ** (f + (x & y).bit_count()) for x, f in enumerate(table))
        expected.append(f"({amplitude}/{len(table)}) * {' ⊗ '.join(bits)} ⊗ true")
    numeral = ["zero", "one", "two", "three"][n]
    assert normal(f"deutsch_jozsa {numeral} {oracle(table)}") == normal(" + ".join(expected))


# Each peak of section 7.3, with two of its reducts. u, v, w and x are closed and normal.
PEAKS = [
    ("0 * u + a * u", "0 + a * u", "a * u"),
    ("a * (u + v) + b * (u + v)", "a * u + a * v + b * (u + v)", "(a + b) * (u + v)"),
    ("(0 * u) v", "0 v", "0 * u v"),
    ("(1 * u) v", "u v", "1 * u v"),
    ("(a * 0) v", "0 v", "a * 0 v"),
    ("(a * (b * u)) v", "((a * b) * u) v", "a * (b * u) v"),
    ("(a * (u + v)) w", "(a * u + a * v) w", "a * (u + v) w"),
    ("v (0 * u)", "v 0", "0 * v u"),
    ("v (1 * u)", "v u", "1 * v u"),
    ("v (a * 0)", "v 0", "a * v 0"),
    ("v (a * (b * u))", "v ((a * b) * u)", "a * v (b * u)"),
    ("w (a * (u + v))", "w (a * u + a * v)", "a * w (u + v)"),
    ("(u + v) (w + x)", "u (w + x) + v (w + x)", "(u + v) w + (u + v) x"),
    ("(u + v) (a * w)", "u (a * w) + v (a * w)", "a * (u + v) w"),
    ("(u + v) 0", "0", "u 0 + v 0"),
    ("(a * u) (v + w)", "a * u (v + w)", "(a * u) v + (a * u) w"),
    ("(a * u) (b * v)", "a * u (b * v)", "b * (a * u) v"),
    ("(a * u) 0", "a * u 0", "0"),
    ("0 (u + v)", "0", "0 u + 0 v"),
    ("0 (a * u)", "0", "a * 0 u"),
    ("0 0", "0", "0"),
]


@pytest.mark.parametrize("texts", PEAKS, ids=lambda texts: texts[0])
def test_a_critical_pair_opens_and_closes(texts):
    names = dict(zip("uvwx", map(term, ["true", "false", "not", "tensor"]), strict=True))
    peak, left, right = (lineal.parse(text, names) for text in texts)
    assert {left, right} <= {step.term for step in lineal.reducts(peak)}
    assert lineal.equal(left, right)


def test_the_pair_that_the_conditions_forbid_does_not_open():
    steps = lineal.reducts(term("0 + a * (0 + true) + true"))
    assert {step.rule for step in steps} == {"E-plus-zero", "E-times-plus"}
