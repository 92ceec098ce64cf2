import codecs
from pathlib import Path

import pytest


@pytest.fixture
def run(linlam):
    return lambda text, *flags: linlam("run", *flags, "-", stdin=text)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(**files):
        for name, text in files.items():
            path = Path(name.replace("__", "/") + ".lin")
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8")

    return write


@pytest.mark.parametrize(
    "program",
    [
        "",
        "logic LS real theta scalar s = 1/sqrt(2) assert (s*s*conj(theta)).* == (theta/2).*",
        r"type Bit = Top | Top def t : Bit = inl(1.*) assert if(t, 2.*, 3.*) == 2.*",
        r"def id : A -> A = \x. x check <id 1.*, id <1.*, 1.*>> check id id",
        r"def a = 2.* assert a * a == (2*a).*",
        r"def a = 2.* def a = a + a assert a == 4.*",
        r"def zero = \x. 0 * x assert zero(1.*) == 0.*",
        r"def unitary = \x. x assert unitary 1.* == 1.*",
        "type Q = Top check 1.* : Q",
        "scalar i = 2 assert i.* == 2.*",
        "check x : Top |- x + 2 * x : Top",
        r"assert x : Top |- (\y. y) x == x",
        "assert 0.1f.* + 0.2f.* == 0.3f.*",
        "assert 0.5f.* != 0.5.*",
        "def h : Q 1 -> Vec 2 = matrix(0, 1; 1, 0) assert h |0> == <0.*, 1.*>",
        r"logic PL check \x y. x reject 1.*",
    ],
)
def test_holds(program, run):
    result = run(program)
    assert (result.status, result.err) == (0, "")


@pytest.mark.parametrize(
    "program",
    [
        "assert 1.* != 1.*",
        "assert conj(a).* == a.*",
        r"assert \x. 1.* == \x. 1.*",
        "reject 1.*",
        "reject (1.*",
        "reject 9^9^9^9.*",
        "def f = x",
        "def f = f",
        r"def f = \x. 1.* reject f",
        r"def f : Top -> Top = \x. x check f <1.*, 1.*>",
        "logic Nonsense",
        "eval 1.* logic LS",
        "1.*",
    ],
)
def test_fails(program, run):
    result = run(program)
    assert result.status == 1
    assert result.err.startswith("error: ")


def test_every_faulty_statement_is_reported(run):
    result = run("check x\neval 2.*\neval <1.*,\ncheck \\x. 1.*\neval 3.*", "--json")
    assert [s["ok"] for s in result.json["statements"]] == [False, True, False, False, True]
    assert [error["class"] for error in result.json["errors"]] == [
        *("TypingError", "ParseError", "LinearityError")
    ]


def test_imports(folder, linlam):
    folder(
        main='def two = 5.* import "lib/a.lin" eval <two, four>',
        lib__a='import "b.lin" def four = two + two eval 7.*',
        lib__b="def two = 2.*",
    )
    assert linlam("run", "main.lin") == (0, "<5.*, 4.*>\n", "")


def test_an_import_cannot_bring_in_a_non_linear_proof(folder, linlam):
    folder(main='import "a.lin" check square', a=r"logic PLS def square = \x. scale(x, x)")
    assert "x is used twice" in linlam("run", "main.lin").err


def test_import_cycle(folder, linlam):
    folder(a='import "b.lin"', b='import "a.lin"')
    assert "a.lin -> b.lin -> a.lin" in linlam("run", "a.lin").err


PROGRAM = "# café\neval (λx. ⟨x, 2 • x⟩)\u00a03.*\ncheck y\n"


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + PROGRAM.encode(),
        *(PROGRAM.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        PROGRAM.replace("\n", "\r\n").encode(),
        PROGRAM.replace("\n", "\r").encode(),
        PROGRAM.encode().replace("é".encode(), b"\xe9"),
    ],
)
def test_files_as_people_save_them(data, run):
    assert run(data) == run(PROGRAM)
    assert run(data).out == "<3.*, 6.*>\n"


def test_unreadable_files(linlam, tmp_path):
    (tmp_path / "picture.lin").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    for name, cause in {"picture.lin": "binary", "gone.lin": "no such", "": "directory"}.items():
        result = linlam("check", tmp_path / name)
        assert result.status == 1
        assert cause in result.err


def test_a_gate_on_too_few_qubits(linlam):
    run = linlam("eval", "--import", "gates", "on(H, 5) |00>")
    assert "expected at least 6 qubits, found Q 2" in run.err


def test_a_claim_about_a_wide_register(linlam):
    ket = f"|{'0' * 19}1>"
    text = f"import gates assert on(H, 19) (on(H, 19) {ket}) == {ket}"
    assert linlam("run", "-", stdin=text).status == 0


@pytest.mark.parametrize("unfinished", ["def f =", "eval <1.*,", "assert 1.*", r"check \x"])
def test_a_statement_that_stops_short_is_blamed_on_its_own_line(run, unfinished):
    document = run(f"{unfinished}\n\neval 2.*", "--json").json
    [error] = document["errors"]
    assert (error["line"], error["column"]) == (1, len(unfinished) + 1)
    assert document["statements"][-1]["normal"] == "2.*"


@pytest.mark.parametrize(
    ("program", "note"),
    [
        ("import gates eval rx |0>", "rx takes its arguments in brackets"),
        ("scalar s = 2 eval s", "s is a scalar, not a term"),
        ("type Bit = Top | Top eval Bit", "Bit is a type, not a term"),
    ],
)
def test_a_name_of_another_kind_is_explained(run, program, note):
    assert note in run(program).err


NUMERALS = r"""logic ILLS
type Nat = forall X. !(X -> X) -> X -> X
def two = /\X. \b x. let !f = b in f (f x)
def plus : Nat -> Nat -> Nat = \m n. /\X. \b x. let !f = b in m {X} !f (n {X} !f x)
def both = (two, two)
def stated : Nat = two
"""


@pytest.mark.parametrize(
    "statement",
    [
        "check two : Nat",
        "check both : Nat * Nat",
        r"assert plus two two {Top} !(\x. 2 * x) 1.* == 16.*",
        "assert two ~ stated",
        "reject two : forall X. X -> X",
        "reject two : forall X. !(X -> X) -> X -> Top",
        r"def leaky = \y. /\X. y" "\nreject leaky : Top -> forall X. X",
    ],
)
def test_a_definition_proves_what_its_body_does_under_a_forall(linlam, statement):
    assert linlam("check", "-", "--audit", "--json", stdin=NUMERALS + statement).json["ok"]


@pytest.mark.parametrize(
    ("name", "joined", "connective"),
    [("δ_", "δ_∨", "|"), ("δ_", "δ_⊙", "@"), ("δ1", "δ1 ∧", "&"), ("δ_2", "δ_2⊙", "@")],
)
def test_a_type_may_have_a_name_that_starts_like_an_elimination(linlam, name, joined, connective):
    text = f"type {name} = Bot\ncheck \\x. x : {joined}(A) -> Bot {connective} A"
    assert linlam("check", "-", "--json", stdin=text).json["ok"]
