"""Random expressions, and a point at which to compare them with what is printed."""

import mpmath
import sympy
from hypothesis import strategies as st

from analytic.symbols import h, x, z

POINT = {"h": 0.25, "z": 1.5, "x": 0.75, "a": 2.5}
LETTERS = h, z, x, sympy.Symbol("a")

_fractions = st.fractions(-9, 9, max_denominator=7).map(sympy.S)
_powers = st.sampled_from([-2, -1, sympy.S.Half, -sympy.S.Half, sympy.Rational(1, 3), 2])


def _grown(inner):
    joined = st.builds(
        lambda f, parts: f(*parts),
        st.sampled_from([sympy.Add, sympy.Mul]),
        st.lists(inner, min_size=2, max_size=4),
    )
    return joined | st.builds(lambda base, n: (base**2 + 1) ** n, inner, _powers)


short = st.recursive(st.sampled_from([*LETTERS, sympy.pi]) | _fractions, _grown, max_leaves=9)

_polynomials = st.builds(
    lambda v, found: sympy.Add(*(n * v**j for j, n in enumerate(found))),
    st.sampled_from(LETTERS),
    st.lists(st.integers(-999, 999) | st.integers(-(10**70), 10**70), min_size=1, max_size=9),
)
_functions = st.sampled_from([sympy.sin, sympy.Abs, lambda v: sympy.exp(1 / (1 + v**2))])
long = st.recursive(
    _polynomials | short,
    lambda inner: _grown(inner) | st.builds(lambda f, v: f(v), _functions, _polynomials),
    max_leaves=7,
)


def value_of(expression):
    """At mpmath's present precision."""
    rule = {s: sympy.Rational(POINT[s.name]) for s in expression.free_symbols}
    return mpmath.mpmathify(expression.xreplace(rule).evalf(mpmath.mp.dps, maxn=5000))
