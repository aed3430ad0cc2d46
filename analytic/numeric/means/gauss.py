"""The mean of polynomials times exponentials, by Gauss's rule from the exact moments."""

from flint import acb, acb_mat, arb
from sympy import Expr, S

from analytic.core import balls
from analytic.core.precision import from_mpmath
from analytic.errors import NotConverged
from analytic.numeric.distribution.measure import SpectralMeasure
from analytic.numeric.means import terms
from analytic.numeric.means.accuracy import Accuracy, Estimate
from analytic.numeric.means.integrand import SymbolicFunction

#: The orders of the moments that are tried, and the precision of the rules.
ORDERS, BITS = (24, 40, 80), 256


def _rule(fraction: list[tuple[arb, arb]], polynomial: dict[int, Expr], a: Expr) -> acb:
    """The first entry of the polynomial times exp(a x), at Jacobi's matrix."""
    jacobi, column = acb_mat(len(fraction), len(fraction)), acb_mat(len(fraction), 1)
    for j, (diagonal, square) in enumerate(fraction):
        jacobi[j, j] = diagonal
        if j + 1 < len(fraction):
            jacobi[j, j + 1] = jacobi[j + 1, j] = abs(square).sqrt()
    for n in range(max(polynomial), -1, -1):  # Horner's rule
        column = jacobi * column
        column[0, 0] += balls.complex_ball(polynomial.get(n, S.Zero))
    return ((jacobi * balls.complex_ball(a)).exp() * column)[0, 0]


def by_gauss(measure: SpectralMeasure, f: SymbolicFunction, accuracy: Accuracy) -> Estimate | None:
    """Once rules of three sizes agree. It keeps every bit, as another term may cancel them."""
    polynomials = terms.exponentials(f.expression)
    if polynomials is None or measure.tail < S.Infinity:
        return None
    reached = 0
    for order in ORDERS:
        if len(fraction := measure.continued_fraction(order, BITS)) < order // 2:
            break
        with balls.working(BITS):
            rules = (fraction[: k * order // 16] for k in (8, 7, 6))
            value, *fewer = (
                acb(sum(_rule(r, p, a) for a, p in polynomials.items())) for r in rules
            )
            error = float(max(abs(value - other).upper() for other in fewer))
            if error <= 2**-accuracy.bits * abs(value) and value.is_finite():
                return Estimate(from_mpmath(balls.to_mpmath(value)), error)
        reached = order
    if not reached:
        return None
    raise NotConverged(f"the exact moments up to order {reached} do not settle it")
