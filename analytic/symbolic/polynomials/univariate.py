"""Polynomials in one variable: their real roots in order, and the completion of a square."""

from collections.abc import Sequence
from itertools import pairwise

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_poly
from sympy import Expr, Poly

from analytic.core import balls
from analytic.core.precision import precisions
from analytic.errors import NotConverged
from analytic.symbolic.polynomials.elimination import RealRoot, real_roots

#: Real roots are first isolated to this many bits, and to at most that many.
ROOT_BITS, MOST_BITS = 64, 2048


def in_flint(polynomial: Expr | Poly, variable: sympy.Symbol) -> fmpq_poly:
    """A polynomial of SymPy with rational coefficients."""
    return fmpq_poly(list(map(balls.fraction, Poly(polynomial, variable).all_coeffs()[::-1])))


def composed(polynomial: fmpq_poly, value: fmpq_mpoly) -> fmpq_mpoly:
    """Its value at a polynomial in several variables."""
    return sum((c * value**n for n, c in enumerate(polynomial.coeffs())), 0 * value)


def completed_square(polynomial: Poly) -> tuple[Poly, Expr] | None:
    """(y, A) with y monic and A constant, if it is a multiple of y**2 - A."""
    monic, half, x = polynomial.monic(), polynomial.degree() // 2, polynomial.gen
    y = Poly(x**half, x, domain=monic.domain)
    for n in reversed(range(half)):  # Each term of y removes one of the rest.
        y += Poly((monic - y**2).nth(half + n) / 2 * x**n, x, domain=monic.domain)
    rest = y**2 - monic
    return (y, sympy.factor(rest.as_expr())) if half and rest.degree() < 1 else None


def ascending(*polynomials: fmpq_poly) -> tuple[list[RealRoot], list[fmpq]]:
    """The distinct real roots, and a short fraction before each of them and after the last."""
    factors = {tuple(f.coeffs()): f for whole in polynomials for f, _ in whole.factor()[1]}
    for bits in precisions(ROOT_BITS, MOST_BITS):
        roots = (pair for factor in factors.values() for pair in real_roots(factor, bits))
        found = sorted(roots, key=lambda pair: pair[1].mid())
        with balls.working(bits):
            gaps = [(a.upper(), b.lower()) for (_, a), (_, b) in pairwise(found)]
            far = fmpq(1 + max((abs(b).upper().fmpq().ceil() for _, b in found), default=0))
        if all(a < b for a, b in gaps):
            inner = (_between(a.fmpq(), b.fmpq()) for a, b in gaps)
            return [root for root, _ in found], [-far, *inner, far][: len(found) + 1]
    raise NotConverged(
        f"two possible edges agree to {MOST_BITS} bits", "use the numeric methods bands and density"
    )


def ends(cuts: Sequence[RealRoot], inside: Sequence[bool]) -> list[RealRoot]:
    """The cuts at which a band starts or stops, given whether each interval lies in a band."""
    return [cut for cut, (a, b) in zip(cuts, pairwise(inside), strict=True) if a != b]


def _between(low: fmpq, high: fmpq) -> fmpq:
    """A fraction in the middle half of an interval, whose denominator is a small power of 2."""
    middle, scale = (low + high) / 2, 1
    while 4 * abs((near := fmpq((middle * scale).round(), scale)) - middle) > high - low:
        scale *= 2
    return near
