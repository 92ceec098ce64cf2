"""Strategies for each kind of scalar. All of them shrink towards 1."""

from hypothesis import strategies as st

from logic.elaboration.coercion import as_scalar
from logic.scalars import Float, Scalar, rational


def _one_of(texts: str) -> st.SearchStrategy[Scalar]:
    return st.sampled_from([as_scalar(text) for text in texts.split()])


def _combined(
    common: st.SearchStrategy[Scalar], units: st.SearchStrategy[Scalar]
) -> st.SearchStrategy[Scalar]:
    return common | units | st.builds(lambda a, b, unit: a + b * unit, common, common, units)


_SMALL = "1 0 2 -1 3 -2 1/2 5 -3 -1/2 2/3 7 3/4 -5/3"
_RATIONALS = _one_of(_SMALL) | st.builds(rational, st.integers(-99, 99), st.integers(1, 12))
_IRRATIONALS = _one_of(
    "i sqrt(2) exp(i*pi/4) sqrt(3) exp(2*i*pi/3) sqrt(5) cos(pi/8) 2^(1/3) sqrt(1+sqrt(2))"
)
_REAL_FLOATS = st.integers(-9_999, 9_999).map(lambda n: 1 + n / 1_000)

# One draw each, and one small field, since a proof multiplies many of them together.
FOR_PROOFS = _one_of(f"{_SMALL} i -i 1+i 2-3*i sqrt(2) 1/sqrt(2) exp(i*pi/4)")
KINDS: dict[str, st.SearchStrategy[Scalar]] = {
    "exact": _combined(_RATIONALS, _IRRATIONALS),
    "rational": _RATIONALS,
    "symbolic": _combined(_one_of(_SMALL), _one_of("a b c i*a conj(a) a*b 1/b cos(theta)")),
    "float": (_REAL_FLOATS | st.builds(complex, _REAL_FLOATS, _REAL_FLOATS)).map(Float),
}
