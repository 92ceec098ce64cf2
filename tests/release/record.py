"""Records what a release offers and stores: `python tests/release/record.py CHECKOUT`.

The files in `stored/` are its output for d6ab571. To add a case, run it on that checkout again.
"""

import base64
import inspect
import json
import pickle
import sys
from pathlib import Path


def names():
    found = {"linlam.highlight.LinLexer": {"bases": []}}
    for module in samples.MODULES:
        for name in surface.find(module).__all__:
            found[f"{module}.{name}"] = _described(name, surface.find(f"{module}.{name}"))
    for owner, (_, methods) in surface.CLASSES.items():
        for name in methods.split():
            found[f"{owner}.{name}"] = _described(name, surface.find(f"{owner}.{name}"))
    return found


def _described(name, value):
    found = {}
    if inspect.isfunction(value) or name in surface.CONSTRUCTED:
        found["arguments"] = surface.arguments(value)
    if inspect.isclass(value):
        bases = ("logic.Error", "quantum.global_state.Device")
        found["bases"] = [base for base in bases if issubclass(value, surface.find(base))]
    return found


def programs():
    found = {}
    for path in sorted(surface.PROGRAMS.glob("*.lin")):
        found[path.name] = document = surface.document(f"run {path.name}")
        assert document["status"] == 0, document["json"]["errors"]
    return found


def pickles():
    found = {}
    for expression in samples.VALUES + samples.OBJECTS:
        try:
            value = surface.make(expression)
            stored = [pickle.dumps(value, protocol) for protocol in (2, 5)]
            seen = surface.view(pickle.loads(stored[-1]))
        except Exception as failure:
            print(f"not stored: {expression}: {failure!r}", file=sys.stderr)
            continue
        texts = [base64.b64encode(data).decode() for data in stored]
        found[expression] = {"view": seen, "pickles": texts}
    return found


def write(name, entries):
    """One entry to a line, so that an added case is one line of a diff."""
    lines = [json.dumps({key: value}, ensure_ascii=False)[1:-1] for key, value in entries.items()]
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    (surface.STORED / f"{name}.json").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    checkout = Path(sys.argv[1]).resolve()
    sys.path.insert(0, str(checkout))
    import samples
    import surface

    assert Path(surface.logic.__file__).is_relative_to(checkout)
    write("names", names())
    write("flags", {command: surface.flags(command) for command in samples.COMMANDS.split()})
    write("documents", {line: surface.document(line) for line in samples.COMMAND_LINES})
    write("pickles", pickles())
    write("programs", programs())
