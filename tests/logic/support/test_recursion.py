import pytest

from logic.support.recursion import run


def descend(depth, catch_at):
    if not depth:
        raise KeyError
    try:
        return 1 + (yield descend(depth - 1, catch_at))
    except KeyError:
        if depth != catch_at:
            raise
        return (yield nothing())


def nothing():
    return 0
    yield


def test_a_caller_catches_only_what_run_is_told():
    assert run(descend(10_000, 4_000), (KeyError,)) == 6_000
    for catching, catch_at in [((), 5), ((KeyError,), None)]:
        with pytest.raises(KeyError):
            run(descend(10, catch_at), catching)
