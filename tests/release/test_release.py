"""What was written against the release, or stored with it, keeps working. Additions are free."""

import base64
import json
import pickle

import pytest

import logic
from tests.release import samples, surface

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def each(name):
    entries = json.loads((surface.STORED / f"{name}.json").read_text(encoding="utf-8"))
    return pytest.mark.parametrize(("key", "then"), entries.items(), ids=list(entries))


def assert_extends(now, then, place="document"):
    """The same data, except for added keys and for wording."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{place} has lost {key}: {now}"
            if key not in surface.FREE:
                assert_extends(now[key], value, f"{place}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), f"{place}: {now}"
        for index, pair in enumerate(zip(now, then, strict=True)):
            assert_extends(*pair, f"{place}[{index}]")
    else:
        assert now == (pytest.approx(then) if isinstance(then, float) else then), place


@each("names")
def test_a_public_name_takes_the_same_arguments(key, then):
    value = surface.find(key)
    for base in then.get("bases", ()):
        assert issubclass(value, surface.find(base))
    if "arguments" not in then:
        return
    now = surface.arguments(value)
    for index, (name, kind, default) in enumerate(then["arguments"]):
        if kind.startswith("VAR_"):
            assert kind in [other for _, other, _ in now]
            continue
        (found,) = [parameter for parameter in now if parameter[0] == name]
        if kind in POSITIONAL:
            assert (now.index(found), found[1]) in [(index, kind), (index, POSITIONAL[1])]
        assert default is None or found[2] == default
    old = {name for name, _, _ in then["arguments"]}
    added = [(kind, default) for name, kind, default in now if name not in old]
    assert all(default is not None or kind.startswith("VAR_") for kind, default in added)


@each("flags")
def test_a_command_keeps_its_flags(key, then):
    now = surface.flags(key)
    for flag, choices in then.items():
        assert flag in now
        assert not now[flag] or set(choices) <= set(now[flag])


@each("documents")
def test_a_command_line_gives_the_same_document(key, then):
    assert_extends(surface.document(key), then)


@each("programs")
def test_a_file_keeps_its_meaning(key, then):
    now = surface.document(f"run {key}")
    assert now["json"]["errors"] == []
    assert_extends(now, then)


@each("pickles")
def test_a_pickle_opens_whole(key, then):
    for text in then["pickles"]:
        opened = pickle.loads(base64.b64decode(text))
        assert surface.view(opened) == then["view"]
        assert surface.view(pickle.loads(pickle.dumps(opened))) == then["view"]
        if key in samples.VALUES:
            fresh = surface.make(key)
            assert opened == fresh
            assert isinstance(fresh, list) or hash(opened) == hash(fresh)
        if isinstance(opened, logic.Theorem):
            again = logic.check(opened.term, context=opened.context, system=opened.system)
            assert again.term == opened.term
            assert opened.derivation().prop == opened.prop
