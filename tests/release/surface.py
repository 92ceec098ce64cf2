"""What a user can see of linlam, as JSON data. Only public names are used."""

import ast
import contextlib
import inspect
import io
import json
import re
import shlex
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

import numpy as np

import logic
import matrices
import quantum
from linlam.cli import main
from logic import lineal
from logic.lineal import vectorial
from quantum import gates, global_state

HERE = Path(__file__).parent
PROGRAMS = HERE / "programs"
STORED = HERE / "stored"

# The documented attributes of each public class: its data, then its methods.
_ERROR = ("message", "")
CLASSES = {
    "logic.Term": ("", ""),
    "logic.Prop": ("", ""),
    "logic.Scalar": ("kind real imag", "conjugate"),
    "logic.Theorem": ("term prop context system", "derivation"),
    "logic.Step": ("rule position term", ""),
    "logic.Derivation": ("rule scalar context term prop system premises", ""),
    "logic.Error": _ERROR,
    "logic.strategies.Judgement": ("context term prop", ""),
    "logic.lineal.Term": ("closed", ""),
    "logic.lineal.Step": ("rule position term", ""),
    "logic.lineal.vectorial.Type": ("", ""),
    "logic.lineal.vectorial.Theorem": ("context term prop", ""),
    "matrices.Decision": ("witness reason prop", ""),
    "matrices.Verdict": ("kind evidence name seed inputs notes counterexample", "compile"),
    "quantum.Branch": ("side probability children outcome", ""),
    "quantum.Transition": ("rule position term probability", ""),
    "quantum.Program": ("term prop exact qubits", "distribution sample to_lin"),
    "quantum.global_state.Term": ("", ""),
    "quantum.global_state.Prop": ("", ""),
    "quantum.global_state.Theorem": ("term prop context classical", ""),
    "quantum.global_state.Step": ("rule position depth term probability state links", ""),
    "quantum.global_state.Ending": ("term probability state links", ""),
    "quantum.global_state.Effect": ("state probability work", ""),
    "quantum.global_state.Device": ("", ""),
}
_COUNTEREXAMPLE = "law equation x y scalar left right index centred"
# The classes that users call; the instances of the others come from functions.
CONSTRUCTED = {"Effect", "Memory", "Qubits"}
# JSON keys whose values are wording, or depend on the machine or on a search.
FREE = {"message", "notes", "labels", "column", "reason", "seconds", "witness", "inputs"}


def find(name):
    """The object of a dotted name."""
    with contextlib.suppress(ImportError):
        module = import_module(name)
        if module.__name__ in ("logic", "matrices", "quantum", "linlam", "linlam.highlight"):
            return module
    owner, _, last = name.rpartition(".")
    return getattr(find(owner), last)


def arguments(function):
    """Each parameter's name and kind, and its default as text, if it has one."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else _default(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def _default(value):
    with contextlib.suppress(ValueError, SyntaxError):
        return repr(ast.literal_eval(repr(value)))
    return "..."


def run(command):
    """The exit status and standard output of a command line, in the folder of the programs."""
    out = io.StringIO()
    with (
        contextlib.chdir(PROGRAMS),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        try:
            status = main(shlex.split(command))
        except SystemExit as stop:
            status = stop.code
    return status, out.getvalue()


def flags(command):
    """Each flag in a command's help, with the values that it lists."""
    found = {}
    for line in re.findall(r"^  (-.*?)(?:  |$)", run(f"{command} --help")[1], re.MULTILINE):
        choices = re.search(r"\{(.*?)\}", line)
        for flag in re.findall(r"(?:^|, )(--?[\w-]+)", line):
            found[flag] = choices[1].split(",") if choices else []
    return found


def document(command):
    status, out = run(f"{command} --json")
    return {"status": status, "json": json.loads(out)}


def make(expression):
    """The object of one of the expressions in `samples.py`."""
    names = {
        "logic": logic,
        "matrices": matrices,
        "quantum": quantum,
        "gates": gates,
        "np": np,
        "lineal": lineal,
        "vectorial": vectorial,
        "gs": global_state,
        "raised": _raised,
    }
    with contextlib.chdir(PROGRAMS):
        return eval(expression, names)


def _raised(function, *given, **named):
    try:
        function(*given, **named)
    except logic.Error as error:
        return error
    raise AssertionError("no error was raised")


def view(value):
    """All that the documented attributes of an object show."""
    if value is None or isinstance(value, bool | int | float | str):
        return value
    for name, (attributes, _) in CLASSES.items():
        if isinstance(value, find(name)):
            return {"class": name, **_attributes(value, attributes), **_behaviour(value)}
    if isinstance(value, Mapping):
        return [[view(key), view(item)] for key, item in value.items()]
    if isinstance(value, np.ndarray | np.generic):
        return repr(value.tolist())
    if hasattr(value, "law"):
        return _attributes(value, _COUNTEREXAMPLE)
    if hasattr(value, "tolist"):
        return {"shape": list(value.shape), "entries": [list(map(str, r)) for r in value.tolist()]}
    if hasattr(value, "amplitudes"):
        return view(value.amplitudes())
    if isinstance(value, list | tuple):
        return [view(item) for item in value]
    return str(value)


def _attributes(value, names):
    if isinstance(value, logic.Scalar):
        return {name: str(getattr(value, name)) for name in names.split()}
    return {name: view(getattr(value, name)) for name in names.split()}


def _behaviour(value):
    if isinstance(value, logic.Error):
        return {"error": type(value).__name__, "starts": str(value).splitlines()[0]}
    if isinstance(value, matrices.Decision | matrices.Verdict):
        return {"truth": bool(value)}
    if isinstance(value, quantum.Program):
        return {"distribution": view(value.distribution())}
    return {"text": str(value)} if isinstance(value, TEXTUAL) else {}


# These parse back, and are compared by value.
TEXTUAL = (
    *(logic.Term, logic.Prop, logic.Scalar, lineal.Term, vectorial.Type),
    *(global_state.Term, global_state.Prop),
)
