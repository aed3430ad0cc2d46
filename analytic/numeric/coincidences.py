"""Exact tests for the degenerate cases that no finite precision can decide."""

from collections.abc import Callable
from functools import lru_cache

import sympy
from flint import fmpq, fmpq_poly
from gmpy2 import mpq
from sympy import Expr

from analytic import limits
from analytic.core import exact
from analytic.core.arguments import Point
from analytic.core.balls import fraction
from analytic.core.precision import current_bits
from analytic.degrees.measure import Measure
from analytic.numeric.equations import SpectralProblem
from analytic.numeric.transforms import Table


def _rational_sum(
    terms: Table, bottom_of: Callable[[fmpq], fmpq_poly]
) -> tuple[fmpq_poly, fmpq_poly]:
    """The sum of weight/bottom_of(k) over the poles above 0, as a numerator and a denominator."""
    top, bottom = fmpq_poly([0]), fmpq_poly([1])
    for k, weight in terms.items():
        if k:
            pole = bottom_of(fraction(k))
            top, bottom = top * pole + fraction(weight) * bottom, bottom * pole
    return top, bottom


def _inverse_quotient(q: Table) -> tuple[fmpq_poly, fmpq_poly]:
    """The numerator and the denominator of W(u), Eq. (37), in lowest terms."""
    u = fmpq_poly([0, 1])
    top, bottom = _rational_sum(q, lambda k: u - k)
    return u * (u * top + fraction(q.get(0, 0)) * bottom), bottom


def inverse(q: Table, u: mpq) -> tuple[mpq, mpq]:
    """W(u) and W'(u), from Eq. (37), at a rational u that is not a pole."""
    value = u * u * sum(weight / (u - k) for k, weight in q.items())
    return value, sum(weight * (1 - k * k / (u - k) ** 2) for k, weight in q.items())


def _repeated_root(polynomial: fmpq_poly) -> mpq | None:
    for root, _ in polynomial.gcd(polynomial.derivative()).roots():
        return mpq(int(root.p), int(root.q))
    return None


def _adjacency_root(q: Table, p: Table, square: mpq) -> tuple[mpq | None, bool]:
    top, bottom = _inverse_quotient(q)
    polynomial = top - fraction(square) * bottom
    if (u := _repeated_root(polynomial)) is not None:
        return u, u in p
    roots = (k for k in p if k and polynomial(fraction(k)) == 0)
    return next((k for k in roots if inverse(q, k)[1] > 0), None), False


def _laplacian_root(q: Table, p: Table, x: mpq) -> tuple[mpq | None, bool]:
    v, s = fmpq_poly([0, 1]), x - 1
    if s:
        top, bottom = _rational_sum(q, lambda k: fraction(s) - k * v)
        polynomial = (v - fraction(1 + q.get(0, 0) / s)) * bottom - top
    else:  # All the poles have met at v = 0.
        polynomial = v * (v - 1) + fraction(sum(weight / k for k, weight in q.items()))
    if (root := _repeated_root(polynomial)) is not None:
        return 1 - root, bool(root) and x / root in p
    for root in (x / k for k in p if k and polynomial(fraction(x / k)) == 0):
        if root and sum(k * weight / (s - k * root) ** 2 for k, weight in q.items() if k) < 1:
            return 1 - root, False
    return None, False


def rational_root(problem: SpectralProblem, point: Point) -> tuple[mpq | None, bool]:
    """The root if the point is exactly an edge or an atom, or None; and whether it is both.

    At an edge it is the only repeated root of a rational polynomial, so it is rational.
    """
    given = (point[0] ** 2).expand() if problem.even else point[0]
    if point[1] != 0 or not given.is_Rational or not problem.finite:
        return None, False
    q, p = problem.table(current_bits())
    if len(q) > limits.DISTINCT_DEGREES_EXACT:
        return None, False
    return (_adjacency_root if problem.even else _laplacian_root)(q, p, mpq(given.p, given.q))


def gap_just_closes(q: Table, left: mpq, right: mpq) -> bool:
    """Whether W' touches 0 between two neighbouring poles without crossing it."""
    top, bottom = _inverse_quotient(q)
    slope = top.derivative() * bottom - top * bottom.derivative()
    repeated = slope.gcd(slope.derivative())
    return bool(repeated(fraction(left)) * repeated(fraction(right)) < 0)


def polynomial_sum(measure: Measure, term: Callable[[Expr], Expr]) -> Expr:
    """The exact sum of weight * term(k), for a polynomial `term`. It may be infinite."""
    k, degrees = sympy.Dummy(), measure.degrees
    whole = sympy.Poly(sympy.cancel(term(k)) * (k / degrees.mean() if measure.by_edge else 1), k)
    if degrees.moment(whole.degree()) is sympy.oo:
        return sympy.oo * sympy.sign(whole.LC())
    total = sympy.Add(*(c * degrees.moment(order) for (order,), c in whole.terms()))
    left_out = 0 if measure.counts_isolated else whole.eval(0) * degrees.law.isolated()
    return measure.scale * (total - left_out)


@lru_cache(maxsize=32)
def branching_surplus(q: Measure) -> Expr:
    """<k> - 1, as a fraction of the right sign. A giant component needs it above 0."""
    mean = polynomial_sum(q, q.pole)
    return mean if mean is sympy.oo else exact.approximate(mean - 1, 300)
