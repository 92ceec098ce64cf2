"""The server, through a plain client."""

import os
import signal
import time
from pathlib import Path

import pytest

from benchmarks.lsp_client import Client

EVERYWHERE = {"start": {"line": 0, "character": 0}, "end": {"line": 999, "character": 0}}
# Only the limit on steps ends each of these, after a second or so.
LONG = "def two = \\f x. f (f x)\n" + "".join(
    f"eval two two two two two (\\y. y) {k}.*\n" for k in range(30)
)


@pytest.fixture(scope="module")
def client():
    with Client() as client:
        yield client
    assert client.process.returncode == 0


@pytest.fixture
def uri(client, tmp_path):
    yield (tmp_path / "main é.lin").as_uri()
    for opened in client.versions:
        client.notify("textDocument/didClose", textDocument={"uri": opened})
    client.versions.clear()


def start(found):
    return tuple(found["range"]["start"].values())


def hints(client, uri):
    return [hint["label"] for hint in client.ask("inlayHint", uri, range=EVERYWHERE)]


def test_diagnostics(client, uri):
    lines = [
        "def a = (",
        "def b = \\f x. f x x",
        "def c : A -> A = ?h",
        "check c",
        "assert 1.* == 2.*",
    ]
    client.write(uri, "\r\n".join(lines))
    found = client.diagnostics(uri, lambda found: len(found) == 5)
    assert [(start(d), d["severity"]) for d in found] == [
        *(((0, 9), 1), ((1, 18), 1), ((2, 17), 2), ((3, 6), 3), ((4, 7), 1))
    ]
    [other] = found[1]["relatedInformation"]
    assert (start(other["location"]), other["message"]) == ((1, 16), "first used here")
    client.write(uri, "def a = 1.*")
    assert client.diagnostics(uri) == []


@pytest.mark.parametrize(("encoding", "column"), [("utf-16", 19), ("utf-8", 23), ("utf-32", 17)])
@pytest.mark.campaign(every=3)
def test_columns(encoding, column):
    with Client({"general": {"positionEncodings": [encoding]}}) as client:
        client.write(uri := "untitled:a", "\ufeff# \u2028\x0c\ncheck \\𝑥:𝒬 1. <  y, 𝑥>")
        [fault] = client.diagnostics(uri)
        assert start(fault) == (1, column)
        client.write(uri, "\ncheck \\𝑥:𝒬 1. <  𝑥, 𝑥>")
        assert start(client.ask("hover", uri, 1, column)) == (1, column)
        assert sum(client.ask("semanticTokens/full", uri)["data"][1::5][:-1]) == column


def test_imports_count_unsaved_and_lead_to_definitions(client, uri, tmp_path):
    (tmp_path / "middle.lin").write_text('import "base.lin"')
    (base := tmp_path / "base.lin").write_text("\ndef v = 1.*", encoding="utf-16")
    client.write(uri, 'import "middle.lin"\neval v\nassert v == 1.*')
    assert client.diagnostics(uri) == []
    found = client.ask("definition", uri, 1, 5)
    assert (found["uri"], start(found)) == (base.as_uri(), (1, 4))
    client.write(base.as_uri(), "def v = 2.*")
    assert "fails" in client.diagnostics(uri, bool)[0]["message"]
    assert hints(client, uri) == ["= 2.*"]
    assert start(client.ask("definition", uri, 1, 5)) == (0, 4)
    client.write(base.as_uri(), "def v = )")
    broken = client.diagnostics(uri, lambda found: found and start(found[0]) == (0, 0))[0]
    assert broken["relatedInformation"][0]["location"]["uri"] == base.as_uri()
    client.notify("textDocument/didClose", textDocument={"uri": base.as_uri()})
    del client.versions[base.as_uri()]
    client.diagnostics(uri, lambda found: not found)
    base.write_text("def v = 33.*")
    client.notify("workspace/didChangeWatchedFiles", changes=[{"uri": base.as_uri(), "type": 2}])
    assert "33.*" in client.diagnostics(uri, bool)[0]["message"]


def test_a_long_computation_blocks_nothing_and_an_edit_cancels_it(client, uri):
    client.write(uri, f"logic PLS\n{LONG}check )")
    lines = [start(d)[0] for d in client.diagnostics(uri)]
    assert lines[-1] == 32 and len(lines) < 20
    assert client.ask("hover", uri, 1, 4)["contents"]["value"] == "two : (A -> A) -> A -> A"
    assert hints(client, uri) == []
    client.write(uri, "assert 1.* == 2.*")
    assert "fails" in client.diagnostics(uri, bool)[0]["message"]


def test_a_short_claim_does_not_wait_for_a_long_one_above(client, uri):
    client.write(uri, "assert 1.* == 1.*")
    client.diagnostics(uri)
    client.write(uri, "logic PLS\n" + "\n".join(LONG.split("\n")[:6]) + "\nassert 1.* == 2.*")
    found = client.diagnostics(uri, lambda found: found and start(found[-1])[0] == 7)
    assert len(found) < 6


def test_results_outline_and_completion(client, uri):
    client.write(uri, "import gates\ntype T = Top\ndef three = 3.*\neval 2 * three\n# 𝒬 \\oti")
    client.diagnostics(uri)
    while not (shown := hints(client, uri)):
        time.sleep(0.1)
    assert shown == ["= 6.*"]
    assert client.ask("hover", uri, 3, 1)["contents"]["value"] == "6.*"
    assert [(s["name"], s["kind"]) for s in client.ask("documentSymbol", uri)] == [
        *(("T", 5), ("three", 12))
    ]
    labels = {item["label"] for item in client.ask("completion", uri, 3, 11)["items"]}
    assert {"three", "H", "circuit", "T", "measure"} <= labels
    [item] = client.ask("completion", uri, 4, 9)["items"]
    assert (start(item["textEdit"]), item["textEdit"]["newText"]) == ((4, 5), "⊗")


def test_highlighting(client, uri):
    client.write(uri, "def\n  f = ?h # c\n\neval 1.*")
    legend = client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"]
    data = client.ask("semanticTokens/full", uri)["data"]
    assert [(*data[k : k + 3], legend[data[k + 3]]) for k in range(0, len(data), 5)] == [
        *((0, 0, 3, "keyword"), (1, 2, 1, "function"), (0, 2, 1, "operator")),
        *((0, 2, 2, "decorator"), (0, 3, 3, "comment"), (2, 0, 4, "keyword")),
        *((0, 5, 1, "number"), (0, 1, 2, "number")),
    ]


@pytest.mark.parametrize("logic", ["Lineal", "Vectorial", "GlobalState"])
def test_other_calculi(client, uri, logic):
    client.write(uri, f"logic {logic}\ndef a = )\ncheck (")
    assert [start(d)[0] for d in client.diagnostics(uri)] == [1, 2]


def test_places_that_do_not_exist(client, uri):
    assert client.ask("hover", uri, 0, 0) is None
    client.write(uri, "check \ud800")
    assert "U+D800" in client.diagnostics(uri)[0]["message"]
    for feature in ("hover", "definition"):
        assert client.ask(feature, uri, 7, 70) is None


def workers(client):
    """By their jobs."""
    children = Path(f"/proc/{client.process.pid}/task/{client.process.pid}/children")
    if not children.exists():
        pytest.skip("this system does not list the children of a process")
    pids = map(int, children.read_text().split())
    return {Path(f"/proc/{pid}/cmdline").read_text().split("\0")[-2]: pid for pid in pids}


@pytest.mark.parametrize("fate", ["SIGSTOP", "SIGKILL"])
def test_a_worker_that_is_stuck_or_dead_is_replaced(client, uri, fate):
    client.write(uri, "assert 1.* == 2.*")
    client.diagnostics(uri, bool)
    os.kill(pid := workers(client)["compute"], getattr(signal, fate))
    while fate == "SIGKILL" and Path(f"/proc/{pid}").exists():
        time.sleep(0.05)
    client.ask("hover", uri, 0, 7)
    client.write(uri, "assert 1.* != 1.*")
    assert "are the same" in client.diagnostics(uri, bool)[0]["message"]
