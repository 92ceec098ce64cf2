"""From what the user says about a function and its input, to the `Subject` that is tested."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from logic.errors import Error
from matrices.linearity.inputs import Space, shape_of
from matrices.linearity.layouts import Layout
from matrices.linearity.libraries import buffers_kept, copied, module_of, zeros_for
from matrices.linearity.subjects import Subject, silence
from matrices.linearity.trees import mapped
from matrices.matrix.operators import is_operator


def subjects_of(
    f: Any,
    shape: Any = None,
    *,
    like: Any = None,
    args: Any = None,
    dtype: Any = None,
    wrt: Any = None,
    domain: Any = None,
    magnitudes: Any = None,
    name: str | None = None,
) -> list[Subject]:
    """One subject; or with `wrt="each"`, one for each argument."""
    if args is not None and not isinstance(args, tuple | list | Mapping):
        raise Error("args must be a tuple of arguments, or a dict of keyword arguments")
    if args is not None and like is not None:
        raise Error("like and args both describe the input; give one of them")
    function, like = f, like if args is None else args
    if is_operator(f):
        stated = shape is not None or like is not None
        function = getattr(f, "dot", f.matvec) if stated else f.matvec
        shape, name = shape if stated else f.shape[1], name or "the operator"
        # SciPy guesses int8 for an operator that was given no dtype.
        if dtype is None and like is None and np.dtype(getattr(f, "dtype", None)).kind in "fc":
            dtype = f.dtype
    elif not callable(f):
        raise Error(
            f"expected a function, a LinearOperator or a proof, not {type(f).__name__!r}",
            notes=["for a matrix A, the function is lambda x: A @ x"] * hasattr(f, "shape"),
        )
    example = example_of(f, shape, like, dtype)
    spread = args is not None or _takes_several(function, example)
    name, names = name or name_of(f), _names(function, example, spread=spread)

    def subject(chosen: list[Any] | None) -> Subject:
        space = Space(Layout(example, spread=spread, chosen=chosen), magnitudes, domain)
        within = " and ".join(names[key] for key in chosen or ())
        return Subject(function, f"{name}, in {within}," if within else name, space)

    return [subject(chosen) for chosen in _choices(wrt, example, names)]


def example_of(function: Any, shape: Any, like: Any, dtype: Any) -> Any:
    if like is None and shape is None:
        raise Error(
            "a function needs the shape of its input, or an example as like=",
            notes=["for example shape=100, shape=(256, 256), or shape=() for a scalar"],
        )
    if like is None:
        return zeros_for(function, shape_of(shape), dtype)
    if shape is not None:
        raise Error("a shape and an example both describe the input; give one of them")
    if dtype is not None:
        raise Error("an example has its own dtype, so leave out dtype")
    return like


def name_of(function: Any) -> str:
    while isinstance(function, partial):
        function = function.func
    name = getattr(function, "__name__", type(function).__name__)
    return "the function" if name == "<lambda>" else str(name)


def _signature(function: Callable[..., Any]) -> inspect.Signature | None:
    try:
        is_module = module_of(function) is function
        return inspect.signature(function.forward if is_module else function)  # type: ignore[attr-defined]
    except (TypeError, ValueError):
        return None


def _takes_several(function: Callable[..., Any], example: Any) -> bool:
    """Whether it cannot take the example as one argument."""
    if not isinstance(example, tuple | list | Mapping):
        return False
    signature = _signature(function)
    first = next(iter(signature.parameters.values()), None) if signature else None
    try:
        if signature and not (first and first.kind is first.VAR_POSITIONAL):
            signature.bind(example)
        else:  # as with PyTorch's built-in functions, only a call tells
            with silence, buffers_kept(function):
                function(mapped(copied, example))
    except (Exception, SystemExit) as failure:
        return isinstance(failure, TypeError)
    return False


def _names(function: Callable[..., Any], example: Any, *, spread: bool) -> dict[Any, str]:
    """What to call each top-level part of the example."""
    if isinstance(example, Mapping):
        return {key: str(key) for key in example}
    if not isinstance(example, tuple | list):
        return {}
    known = list(getattr(example, "_fields", ()))
    if spread and (signature := _signature(function)):
        known = [p.name for p in signature.parameters.values() if p.kind < p.VAR_POSITIONAL]
    other = "argument" if spread else "part"
    return {k: known[k] if k < len(known) else f"{other} {k}" for k in range(len(example))}


def _choices(wrt: Any, example: Any, names: dict[Any, str]) -> list[list[Any] | None]:
    """The keys that vary together in each test."""
    if wrt is None:
        return [None]
    if not names:
        raise Error("wrt chooses among several arguments; give an example of each in args=")
    if isinstance(wrt, str) and wrt == "each":
        return [[key] for key in dict.fromkeys(leaf.path[0] for leaf in Layout(example).leaves)]
    keys = {name: key for key, name in names.items()} | {key: key for key in names}
    wanted = list(wrt) if isinstance(wrt, tuple | list) else [wrt]
    if not wanted or not all(isinstance(key, int | str) and key in keys for key in wanted):
        listed = ", ".join(map(repr, names))
        raise Error(f"wrt must be 'each', or some of {listed} or their names, not {wrt!r}")
    return [[keys[key] for key in wanted]]
