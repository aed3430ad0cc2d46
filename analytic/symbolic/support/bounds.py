"""Bounds on the top band edge of the approximation.

The edge is the square root of the least value of W(u) beyond the last pole K. Each bound replaces
W by a function with one pole that lies below or above it there, and whose least value is known.
"""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial

import sympy
from sympy import Expr, S, sqrt

from analytic.core import exact
from analytic.degrees.measure import Measure, Measures
from analytic.errors import InvalidInput, shown
from analytic.symbolic.equation import (
    Weights,
    inverse_function,
    is_rational,
    mass,
    poles,
    scaled,
    tidy,
    weights,
)
from analytic.symbolic.moments.paper_moments import averages
from analytic.symbols import u

METHODS = ("max_degree", "tangent", "moments")

#: Up to this many terms, W at a surd is collected into a + b sqrt(r). Each term lengthens the
#: fractions a and b, so this is a choice of what reads best, and changes no value.
MOST_RATIONALISED = 4
#: Two bounds are compared to this many digits. Should they agree so far, either is still a bound.
COMPARISON_DIGITS = 120

Bounds = tuple[Expr, Expr]

offset, pole, strength = sympy.symbols("A B t", positive=True, cls=sympy.Dummy)
K, root_q = sympy.symbols("K r", positive=True, cls=sympy.Dummy)


@cache
def one_pole_edges() -> list[tuple[Expr, Expr]]:
    """(z**2, u) at the two double roots of z**2 = u + A + t**2/(u - B), the upper one last."""
    s = sympy.Dummy("s")
    quadratic = sympy.expand((u + offset - s) * (u - pole) + strength**2)
    squares = list(sympy.roots(sympy.discriminant(quadratic, u), s))
    (double,) = sympy.roots(quadratic.diff(u), u)
    squares.sort(key=lambda square: square.coeff(strength))
    return [(square, double.subs(s, square)) for square in squares]


@cache
def _last_pole_edges() -> list[tuple[Expr, Expr]]:
    rule, results = {offset: K * root_q**2, pole: K, strength: K * root_q}, []
    for square, double in one_pole_edges():
        # The square is K (1 -+ r)**2. With r <= 1, its root has a positive constant term.
        ((factor, _),) = sympy.factor_list(sympy.expand(square.xreplace(rule) / K))[1]
        edge = sqrt(K) * sympy.expand(factor * factor.subs(root_q, 0))
        results.append((edge, sympy.factor(double.xreplace(rule))))
    return results


def last_pole_edges(top: Expr, share: Expr) -> list[tuple[Expr, Expr]]:
    """(z, u) at both edges if excess degree `top` had probability `share`, and 0 had the rest.

    These are the double roots of Eq. (35), and the upper z is Eq. (36).
    """
    values = {K: top, root_q: sqrt(share)}
    return [(edge.xreplace(values), at.xreplace(values)) for edge, at in _last_pole_edges()]


def _root(square: Expr) -> Expr:
    return sqrt(tidy(square) if square.is_rational_function() else square)


def general_bounds(
    method: str, top: Expr, share: Expr, means: Sequence[Expr], inverse: Callable[[Expr], Expr]
) -> Bounds:
    """One method's bounds from K, q_K, the first three moments of q, and the function W.

    max_degree: Eq. (33). With all its weight gone, the last pole still keeps u, and so W, above K.
    tangent: keep only the last pole, as in Eq. (34), for the lower bound of Eq. (36). W at that
        double root is the upper bound of Eq. (37).
    moments: merge the poles at their weighted mean (Jensen's inequality), or move them all to K.
    """
    if method == "max_degree":
        return last_pole_edges(top, S.Zero)[-1][0], S.Infinity
    if method == "tangent":
        lower, double = last_pole_edges(top, share)[-1]
        return lower, sqrt(inverse(double))
    first, second, third = means
    square = one_pole_edges()[-1][0]
    width = top if sympy.expand(second - top**2) == 0 else sqrt(second)  # K is never negative.
    lower, upper = (
        _root(square.xreplace({offset: first, pole: place, strength: width}))
        for place in (tidy(third / second), top)
    )
    return lower, upper


def _rationalised(term: Expr) -> Expr:
    """A fraction over a + b sqrt(r), with the root moved to the numerator."""
    numer, denom = term.as_numer_denom()
    rational, rest = sympy.expand(denom).as_coeff_Add()
    if rest == 0 or not (rest**2).is_Rational:
        return term
    return numer * (rational - rest) / (rational**2 - rest**2)


def _simplified_inverse(q: Weights, at: Expr) -> Expr:
    value = inverse_function(q, at)
    if len(q) <= MOST_RATIONALISED and is_rational(q):
        return sympy.expand(sympy.Add(*map(_rationalised, sympy.Add.make_args(value))))
    return value


def _tightest(
    values: Sequence[Expr], pick: Callable[..., Expr], symbolic: type, trivial: Expr
) -> Expr:
    """The better of two bounds, where `trivial` is the one that says nothing."""
    distinct = list(dict.fromkeys(value for value in values if value != trivial)) or [trivial]
    if len(distinct) == 1:
        return distinct[0]
    if all(value.is_number for value in distinct):
        return pick(distinct, key=lambda value: exact.approximate(value, COMPARISON_DIGITS))
    return symbolic(*distinct, evaluate=False)


def _given_top(measure: Measure, q: Weights | None, top: Expr, method: str) -> Bounds:
    if q is None:  # Infinitely many poles have no last one to be tangent to.
        q, method = {}, method.replace("tangent", "max_degree")
    means = averages(measure, 3)[1:] if method == "moments" else []
    inverse = partial(_simplified_inverse, q)
    lower, upper = general_bounds(method, top, q.get(top, S.Zero), means, inverse)
    nothing_dropped = method == "tangent" and len(poles(q)) == 1
    return lower, lower if nothing_dropped else upper


@lru_cache(maxsize=32)
def _of_unit_mass(measure: Measure, method: str) -> Bounds:
    if method == "best":
        lowers, uppers = zip(*(_of_unit_mass(measure, m) for m in METHODS[1:]), strict=True)
        lower = _tightest(lowers, max, sympy.Max, S.Zero)
        return lower, _tightest(uppers, min, sympy.Min, S.Infinity)
    if not measure.degrees.is_finite:
        top = measure.top
        return (top, top) if top is S.Infinity else _given_top(measure, None, top, method)
    q = scaled(weights(measure), mass(measure))
    if not poles(q):
        return S.Zero, S.Infinity if method == "max_degree" else S.Zero
    numbers = [degree for degree in poles(q) if degree.is_number]
    candidates = [degree for degree in q if not degree.is_number] + numbers[-1:]
    cases = [
        (_given_top(measure, q, top, method), sympy.And(*(top - k >= 0 for k in candidates)))
        for top in candidates
    ]
    cases[-1] = cases[-1][0], S.true
    lower, upper = (sympy.Piecewise(*((pair[i], when) for pair, when in cases)) for i in (0, 1))
    return lower, upper


def edge_bounds(measures: Measures, method: str) -> Bounds:
    """(lower, upper). Where it is open which degree is largest, each holds a `Piecewise`."""
    if not isinstance(method, str) or method not in ("best", *METHODS):
        raise InvalidInput(f"method is {shown(method)}", f"choose best, {', '.join(METHODS)}")
    factor = sqrt(mass(measures.q))
    lower, upper = (
        bound if bound in (S.Zero, S.Infinity) else measures.centre + factor * bound
        for bound in _of_unit_mass(measures.q, method)
    )
    return lower, upper
