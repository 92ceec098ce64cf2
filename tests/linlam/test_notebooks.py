import pytest

import logic

interactiveshell = pytest.importorskip("IPython.core.interactiveshell")
capture = pytest.importorskip("IPython.utils.capture")

COIN = "measure([3.*, 4.*], x. inl(x), y. inr(y))"


@pytest.fixture
def shell(tmp_path, monkeypatch):
    from traitlets.config import Config

    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    config = Config({"HistoryManager": {"enabled": False}})
    made = interactiveshell.InteractiveShell.instance(config=config)
    made.run_line_magic("load_ext", "linlam")
    yield made
    made.restore_sys_module_state()
    interactiveshell.InteractiveShell.clear_instance()


def shown(shell, cell, options=""):
    with capture.capture_output() as captured:
        shell.run_cell_magic("linlam", options, cell)
    return [output.data for output in captured.outputs]


def test_cells_share_definitions_and_typeset_answers(shell):
    shown(shell, r"def half = \x. 1/2 * x")
    assert shown(shell, "half 1.*") == [
        {
            "text/plain": "1/2.* : Top",
            "text/latex": r"$\displaystyle \frac{1}{2}.{\star} : \top$",
        }
    ]


def test_a_fault_fails_the_cell_and_keeps_the_rest(shell):
    with pytest.raises(logic.Error, match="<cell>:2:1"):
        shown(shell, "def v = 1.*\nnothing\ndef w = 2.*")
    assert shown(shell, "eval v + w")[0]["text/plain"] == "3.*"
    with pytest.raises(logic.Error, match="v is not defined"):
        shown(shell, "v", "--reset")


def test_a_distribution_is_a_bar_chart(shell):
    [sampled] = shown(shell, COIN, "--shots 10 --seed 1")
    [exact] = shown(shell, COIN)
    assert "linlam-chart" in sampled["text/html"] and "16/25" not in sampled["text/html"]
    assert "linlam-chart" in exact["text/html"] and "16/25" in exact["text/html"]


def test_terms_pass_to_and_from_python(shell):
    shell.user_ns.update(double=logic.parse(r"\x. x + x"), square=logic.parse(r"\x. scale(x, x)"))
    shown(shell, "def v = double 2.*", "--use double")
    assert logic.normalize(shell.run_line_magic("linlam", "v")) == logic.parse("4.*")
    for name, complaint in [("square", "used twice"), ("absent", "is not one")]:
        with pytest.raises(logic.Error, match=complaint):
            shown(shell, "v", f"--use {name}")


def test_a_python_name_is_read_as_in_a_cell(shell):
    shell.user_ns["π"] = logic.parse("2.*")
    assert shown(shell, "π", "--use π")[0]["text/plain"] == "2.* : Top"


def test_braces_are_not_python(shell):
    shell.user_ns["x"] = "y"
    assert shown(shell, "logic Lineal\n{[x]}")[0]["text/plain"] == "x"


def test_a_derivation_is_drawn(shell):
    data, _ = shell.display_formatter.format(logic.check(r"\x. x").derivation())
    assert data["text/html"] == shown(shell, r":tree \x. x")[0]["text/html"]


def test_the_example_gives_the_outputs_that_it_shows(root, tmp_path, monkeypatch):
    """`jupyter execute --inplace examples/notebook.ipynb` brings them up to date."""
    nbformat, nbclient = pytest.importorskip("nbformat"), pytest.importorskip("nbclient")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    saved, rerun = (nbformat.read(root / "examples" / "notebook.ipynb", 4) for _ in range(2))
    nbclient.NotebookClient(rerun, timeout=300, startup_timeout=300).execute(cwd=tmp_path)

    def outputs(notebook):
        every = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        return [o.get("data") or o.traceback for o in every if o.output_type != "stream"]

    assert outputs(rerun) == outputs(saved)
