import pytest

from logic.errors import cells

APPLY = r"\f x. f x"


def nodes(tree):
    yield tree
    for premise in tree["premises"]:
        yield from nodes(premise)


def test_drawn_as_in_the_paper(linlam):
    assert linlam("tree", "--unicode", APPLY).out.splitlines() == [
        "───────────────────── ax   ───────────── ax",
        "f : A ⇒ B ⊢ f : A ⇒ B      x : A ⊢ x : A",
        "──────────────────────────────────────── ⇒-e",
        "       f : A ⇒ B, x : A ⊢ f x : B",
        "      ─────────────────────────── ⇒-i",
        "      f : A ⇒ B ⊢ λx. f x : A ⇒ B",
        "     ───────────────────────────── ⇒-i",
        "     ⊢ λf x. f x : (A ⇒ B) ⇒ A ⇒ B",
    ]


def test_a_wide_tree_becomes_an_outline(linlam):
    lines = linlam("tree", "matrix(1, 2; 3, 4)").out.splitlines()
    assert lines[0].startswith("[⇒-i] |- ")
    assert sum("[⊤-i(" in line for line in lines) == 4


def test_json_has_the_split_contexts(linlam):
    tree = linlam("tree", "--json", "f : A -> B, x : A |- f x").json["tree"]
    assert [(node["rule"], node["context"]) for node in nodes(tree)] == [
        ("⇒-e", {"f": "A -> B", "x": "A"}),
        ("ax", {"f": "A -> B"}),
        ("ax", {"x": "A"}),
    ]


def test_a_definition_in_a_file(linlam, root):
    tour = root / "examples" / "tour.lin"
    tree = linlam("tree", "--json", tour, "swap").json["tree"]
    assert (tree["rule"], tree["prop"]) == ("⇒-i", "A & B -> B & A")
    kept = linlam("tree", "--json", "--keep-definitions", tour, "h |0>").json["tree"]
    assert (kept["premises"][0]["rule"], kept["premises"][0]["term"]) == ("def", "h")


def test_an_option_may_stand_between_the_file_and_the_name(linlam, root):
    tour = root / "examples" / "tour.lin"
    assert linlam("tree", tour, "--unicode", "swap") == linlam("tree", "--unicode", tour, "swap")


def test_a_file_needs_a_name(linlam):
    run = linlam("tree", "my proofs.lin")
    assert run.status == 2 and "my proofs.lin NAME" in run.err
    assert linlam("tree", r"\lin.lin").status == 0


def test_no_terms(linlam):
    assert linlam("tree", "--no-terms", APPLY).out.splitlines()[3].strip() == "A -> B, A |- B"


@pytest.mark.parametrize("form", ["text", "latex", "html"])
@pytest.mark.parametrize(
    "term",
    [" + ".join(["1.*"] * 3000), "inl(" * 3000 + "1.*" + ")" * 3000, "zero(Q 40)"],
    ids=["wide", "deep", "shared"],
)
@pytest.mark.campaign(every=9)
def test_a_large_tree_is_elided_with_a_note(linlam, term, form):
    run = linlam("tree", "--format", form, "--max-nodes", 60, term)
    assert run.status == 0
    assert "elided" in run.out
    assert len(run.out) < 200_000


def test_max_nodes_is_kept(linlam):
    document = linlam("tree", "--json", "--max-nodes", 7, "matrix(1, 2; 3, 4)").json
    shown = list(nodes(document["tree"]))
    assert len(shown) <= 7
    assert any(node["elided"] for node in shown)


def test_the_note_on_dots_comes_only_with_dots(linlam):
    for width in range(10, 90, 7):
        run = linlam("tree", "--json", "--width", width, "matrix(1, 2; 3, 4; 5, 6; 7, 8)")
        assert bool(run.json["notes"]) == ("..." in run.out)


def test_bars_fit_wide_letters(linlam):
    bar, sequent = linlam("tree", "量 : A |- 量").out.splitlines()
    assert bar.count("─") == cells(sequent)


@pytest.mark.parametrize("term", [r"\x. x + 1.*", "?h", "(", "nothing"])
def test_only_a_proof_has_a_tree(linlam, tmp_path, term):
    run = linlam("tree", term, "-o", tmp_path / "tree.html")
    assert (run.status, run.out) == (1, "")
    assert not (tmp_path / "tree.html").exists()


@pytest.mark.parametrize("options", [["--format", "dot"], ["-o", "x.dot"], ["--fragment"]])
def test_wrong_usage(linlam, options):
    assert linlam("tree", *options, APPLY).status == 2


def test_an_input_is_not_overwritten(linlam, tmp_path):
    source = tmp_path / "one.lin"
    source.write_text("def one = 1.*")
    run = linlam("tree", source, "one", "-o", source)
    assert run.status == 1 and "would lose it" in run.err
    assert source.read_text() == "def one = 1.*"
    assert "cannot write" in linlam("tree", APPLY, "-o", tmp_path / "no" / "x.tex").err
