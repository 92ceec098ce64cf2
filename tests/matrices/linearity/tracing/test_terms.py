"""The kernel's answers on records that are written by hand."""

import pytest

import logic
from matrices.linearity.tracing.proving import proof_of
from matrices.linearity.tracing.record import Record


def proved(build, inputs=1, **options):
    record = Record()
    record.outputs = build(record, *(record.input(**options) for _ in range(inputs)))
    return proof_of(record, "f")


def shares(r, x, y, z):
    v = r.linear("numpy.sum", r.add(x, z))
    w = r.linear("numpy.concatenate", v, v, y)
    return [r.add(w, r.product("multiply", r.constant(), w)), r.zero, r.real_linear("conj", v)]


def test_the_printed_proof_checks_again():
    theorem = proved(shares, 3)
    assert theorem.system == "ILLS"
    assert all(str(prop).startswith("!") for prop in theorem.context.values())
    logic.check(str(theorem.term), theorem.prop, context=dict(theorem.context), system="ILLS")


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda r, x: [r.product("multiply", x, x)], "used twice"),
        (lambda r, x: [r.add(x, r.constant())], "a constant is added"),
        (lambda r, x: [r.linear("append", x, r.constant())], "a constant enters append"),
        (lambda r, x: [r.constant()], "an output does not depend"),
        (lambda r, x: [x, r.constant()], "an output does not depend"),
        (lambda r, x: [r.nonlinear("abs", x)], "abs is not known"),
        (lambda r, x: [r.real_linear("conj", x)], "only over the reals"),
        (lambda r, x: [r.stop("a branch looks") or x], "a branch looks"),
    ],
)
def test_the_kernel_refuses_at_the_line(build, words):
    with pytest.raises(logic.LinearityError, match=words) as caught:
        proved(build, is_complex=True)
    assert caught.value.labels[0].span.line == build.__code__.co_firstlineno


def test_a_value_that_reaches_no_output_is_harmless():
    assert not proved(lambda r, x: [r.nonlinear("norm", x) and x]).context


def test_sharing_does_not_multiply_the_term():
    def doubles(r, x):
        for _ in range(2000):
            x = r.add(x, r.linear("roll", x))
        return [x]

    assert proved(doubles).term.weight < 30_000
