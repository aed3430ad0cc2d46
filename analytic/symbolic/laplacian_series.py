"""Series of the density of the combinatorial Laplacian at its outer edges.

With t the distance of v = 1 + h from its value at the edge, v (v - 1) = S(u) gives u in powers of
t, and so z = 1 + u v, which has no linear term. From there on it is the expansion of `series`.
"""

from functools import partial
from math import comb

import sympy
from sympy import Expr, S
from sympy.polys.ring_series import rs_mul
from sympy.polys.rings import PolyElement

from analytic import limits
from analytic.core import exact
from analytic.degrees.measure import Measures
from analytic.errors import InvalidInput
from analytic.symbolic import series
from analytic.symbolic.equation import Weights, poles, tidy
from analytic.symbolic.laplacian_edges import LaplacianEdge, LaplacianPoint
from analytic.symbols import x

#: An atom whose pole agrees with the edge to this many digits is taken to lie on it. Digits cannot
#: prove that the two are equal, and the series would divide by their distance.
COINCIDENT_DIGITS = 50
#: Only the size of that distance matters, so a few digits of it are enough.
DISTANCE_DIGITS = 10

# The sums nest three deep, and would be slow to evaluate if they were written out.
_taylor = partial(series.taylor, most_written=1)


def _critical_point(q: Weights, edge: Expr, side: int) -> tuple[Expr, Expr]:
    """u and v at an edge. For a single pole, v is the double root of a quadratic."""
    if len(q) == 1:
        v = tidy((edge - 1 + (k := next(iter(q)))) / (2 * k))
        return tidy((edge - 1) / v), v
    u = LaplacianPoint.of(q, side)
    return u, -_taylor({k: k * w for k, w in poles(q).items()}, u, 1) - _taylor(q, u, 0)


def _powers(element: PolyElement, last: int) -> list[PolyElement]:
    """Powers 0 to `last` of a series in the ring's first variable, each up to that order."""
    found = [element.ring.one]
    for _ in range(last):
        found.append(rs_mul(found[-1], element, element.ring.gens[0], last + 1))
    return found


def _z_terms(q: Weights, u: Expr, v: Expr, last: int) -> list[Expr]:
    """The coefficients of t**2 to t**last in z."""
    slope, *higher = (_taylor(q, u, j) for j in range(1, last + 1))
    (v, inverse, *higher), back = series.in_a_ring([v, 1 / slope, *higher])
    t, s = v.ring.gens[0], v.ring.zero
    for _ in range(last):  # Each round settles one more term of s, the change in u.
        nonlinear = sum(c * power for c, power in zip(higher, _powers(s, last)[2:], strict=True))
        s = inverse * ((2 * v - 1) * t + t**2 - nonlinear)
    return [back(((v + t) * s).coeff_wrt(t, j)) for j in range(2, last + 1)]


def _g_terms(p: Weights, place: Expr, v: Expr, z_terms: list[Expr]) -> list[Expr]:
    """The coefficients of t, t**2, ... in the sum of p_d/(z - d v), if z/v starts at `place`."""
    last = len(z_terms)
    indices = [(n, i) for n in range(1, last + 1) for i in range(n + 1) if 2 * n - i <= last]
    sums = [
        _taylor({d: w * d**i for d, w in p.items()}, place, n) / v ** (n + 1) for n, i in indices
    ]
    elements, back = series.in_a_ring([*z_terms, *sums])
    t = elements[0].ring.gens[0]
    moved = _powers(sum(c * t**j for j, c in enumerate(elements[:last], 2)), last)
    terms = zip(indices, elements[last:], strict=True)
    total: PolyElement = sum(comb(n, i) * c * moved[n - i] * (-t) ** i for (n, i), c in terms)
    return [back(total.coeff_wrt(t, j)) for j in range(1, last + 1)]


def at_edge(measures: Measures, side: int, order: int) -> Expr:
    """The density in half powers of the distance inwards from the lowest or the highest edge."""
    q, p = series.tables_with_band(measures)
    limits.require_at_most(
        order, limits.SERIES_ORDER_LAPLACIAN, "the order of a series at an edge of the Laplacian"
    )
    remedy = "use SymPy's series on closed_form().inside, or density(x, digits=N)"
    if (edge := LaplacianEdge.of(q, side)) == 0:
        raise InvalidInput("the band reaches 0, where u is infinite", remedy)
    p, values = poles(p), {}  # Isolated nodes add 1/z to G, which is real.
    if len(q) == 1:  # Everything is then a quotient of polynomials in the root of the pole.
        (k,), root = q, sympy.Dummy(positive=True)
        q, p = {root**2: S.One}, {d - k + root**2: w for d, w in p.items()}
        values = {root: sympy.sqrt(k)}
    u, v = _critical_point(q, LaplacianEdge.of(q, side), side)
    place = u + 1 / v
    gaps = ((1 - d / place).xreplace(values) for d in p)
    sizes = (abs(exact.approximate(gap, DISTANCE_DIGITS)) for gap in gaps if gap.is_number)
    if any(size * 10**COINCIDENT_DIGITS < 1 for size in sizes):
        raise InvalidInput(
            f"an atom lies on this edge, or within 1e-{COINCIDENT_DIGITS} of it", remedy
        )
    simplest = tidy if len(q) == 1 else lambda value: value
    z_terms = list(map(simplest, _z_terms(q, u, v, 2 * order)))
    slopes = [j * simplest(c) for j, c in enumerate(_g_terms(p, place, v, z_terms), 1)]
    ratios = [c / z_terms[0] for c in z_terms[1:]]
    odd, _, back = series.LocalExpansion(ratios, slopes).odd()
    square = side / z_terms[0]  # tau is -i times the root of square times the distance.
    terms = []
    for n, coefficient in odd.items():
        value = back(coefficient) * square ** (n // 2)
        value = tidy(sympy.cancel(value).xreplace(values)) if values else value
        distance = (side * (edge - x)) ** sympy.Rational(n, 2)
        terms.append(-sympy.sqrt(square).xreplace(values) * value * distance / sympy.pi)
    return series.with_order(terms, series.order_at(edge, order))
