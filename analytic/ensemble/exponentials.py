"""The mean of a polynomial times exp(a x): by a contour if it is small, else by Gauss's rule."""

import math
from contextlib import suppress

import numpy as np
from flint import acb, acb_mat, arb
from sympy import Expr, I, S

from analytic.core import balls
from analytic.ensemble.cumulative import Transform
from analytic.ensemble.description import Description
from analytic.ensemble.moments import weyl
from analytic.errors import InvalidInput, NotConverged

#: The contour crosses the axis where exp(a x) is exp(this) times its value at the spectrum's end.
BEYOND = 2
#: The contour serves while it needs G to no less than this.
LEAST_ERROR = 1e-12
#: The orders of the moments that are tried, and the precision of the rules.
ORDERS, BITS = (24, 40, 80), 256

TOO_HEAVY = "the tail is too heavy for the moments to give it, and a growing exponential diverges"


def by_contour(
    transform: Transform, unit: float, end: float, n: int, a: float, tolerance: float
) -> float | None:
    """Cauchy's integral on the parabola a (z - end) = BEYOND (1 + is)**2, if it is accurate enough.

    It gives the mean of (x/unit)**n exp(a x), where `unit` is a typical weight.

    `end` bounds a x on the spectrum, whose image is then Im s = 1. So the trapezoid rule errs by
    exp(-2 pi/step) times the size of the function there (Weideman and Trefethen).
    """
    end, a = end / unit, a * unit
    size = a * end + BEYOND + n * math.log(1 + abs(end) + (BEYOND + n) / abs(a))
    if (e_folds := max(size, 0) + 5 - math.log(tolerance)) > 5 - math.log(LEAST_ERROR):
        return None
    step = 2 * math.pi / (e_folds + 2 * n + 5 * BEYOND)
    w = 1 + 1j * np.arange(step / 2, math.sqrt((e_folds + 4 * n) / BEYOND + 1), step)
    z = end + BEYOND * w**2 / a
    weights = 2 * step * BEYOND / (np.pi * a) * w * z**n * np.exp(a * z)
    error = tolerance / (2 * abs(weights).sum() + tolerance)
    if error < LEAST_ERROR / 10:  # A small a takes the contour far out, where G is small too.
        return None
    return float(unit * (weights @ transform(unit * z, error / unit)).real)


def _ball(number: Expr) -> acb:
    return acb(*(balls.ball(part, proved=False) for part in number.as_real_imag()))


def _middle(ball: arb) -> Expr:
    return S.Zero if ball.contains(0) else balls.rational(ball.mid().fmpq())


def _gauss(fraction: weyl.Coefficients, polynomial: dict[int, Expr], a: Expr) -> acb:
    """The first entry of the function of Jacobi's matrix."""
    jacobi, column = acb_mat(len(fraction), len(fraction)), acb_mat(len(fraction), 1)
    for j, (diagonal, square) in enumerate(fraction):
        jacobi[j, j] = diagonal
        if j + 1 < len(fraction):
            jacobi[j, j + 1] = jacobi[j + 1, j] = abs(square).sqrt()
    for n in range(max(polynomial), -1, -1):  # Horner's rule
        column = jacobi * column
        column[0, 0] += _ball(polynomial.get(n, S.Zero))
    return ((jacobi * _ball(a)).exp() * column)[0, 0]


def by_moments(
    description: Description, polynomial: dict[int, Expr], a: Expr, tolerance: float
) -> tuple[Expr, float]:
    """The mean and its error, once rules of three sizes agree to the relative tolerance.

    The mean keeps all of its bits, since another term may cancel most of them.
    """
    if description.heavy_tailed:
        raise NotConverged(TOO_HEAVY)
    reached = 0
    with suppress(InvalidInput):  # The moments may be out of reach from some order on.
        for order in ORDERS:
            if order > description.moment_limit:
                break
            if len(fraction := weyl.continued_fraction(description, order, BITS)) < order // 2:
                raise NotConverged(TOO_HEAVY)
            with balls.working(BITS):
                rules = (fraction[: k * order // 16] for k in (8, 7, 6))
                value, *fewer = (_gauss(rule, polynomial, a) for rule in rules)
                error = max(abs(value - other).upper() for other in fewer)
                if error <= tolerance * abs(value) and math.isfinite(float(abs(value))):
                    return _middle(value.real) + I * _middle(value.imag), float(error)
            reached = order
    raise NotConverged(
        f"the exact moments up to order {reached} do not settle it, and the mean may diverge"
    )
