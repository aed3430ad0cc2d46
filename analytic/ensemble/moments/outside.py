"""G outside the spectrum or far out in its tail, where a few exact moments determine it.

There the messages hug the real axis, which is where the integral equation is hardest to solve.
"""

import numpy as np
from flint import acb, arb

from analytic.core import balls, exact
from analytic.core.arguments import Point
from analytic.ensemble.description import Description
from analytic.ensemble.moments import weyl
from analytic.errors import InvalidInput

#: The orders of the moments that are tried: a cheap one, and the last that beats the solver.
ORDERS = (8, 40)
#: The precision for a result in floats.
BITS = 256


def _fraction(description: Description, order: int, bits: int) -> weyl.Coefficients:
    """None of it if the moments are not worth trying, or are out of reach."""
    order = min(order, description.useful_order)
    try:
        return weyl.continued_fraction(description, order, bits) if order else []
    except InvalidInput:
        return []


def from_moments(description: Description, point: Point, order: int, bits: int) -> tuple[acb, arb]:
    """G as a ball, and a bound on its error, which may be infinite. The caller has set `bits`.

    This is the series in the moments, Eq. (5), summed as a continued fraction.
    """
    x, y = (exact.approximate(part, bits) for part in point)
    fraction, z = _fraction(description, order, bits), acb(balls.ball(x), balls.ball(y))
    if beyond := description.gap(x):
        for position, _ in description.isolated.atoms:  # The moments include the isolated nodes.
            beyond = min(beyond, abs(x - exact.binary_value(position)))
    if not (beyond or y):
        return z, arb.pos_inf()
    distance = abs(acb(balls.ball(beyond), z.imag))
    if not fraction:  # G - 1/z is the mean of x/(z (z - x)), which the leading moment bounds.
        power = z if description.matrix.semidefinite else z * z
        return 1 / z, description.leading_moment() / (abs(power) * distance)
    # The error of Gauss's rule is the mean of p_n(x)**2/(p_n(z)**2 (z - x)).
    value, error = acb(0), 1 / distance
    for a, b in reversed(fraction):
        value = 1 / (z - a - b * value)
        error *= abs(b * value * value)
    return value, error + value.rad()


def in_floats(description: Description, z: complex, tolerance: float) -> complex | None:
    """G without the isolated nodes, if the moments give it to this tolerance."""
    alone = complex(description.isolated.cauchy_transform(np.array(z))) if z else 0
    point = exact.binary_value(z.real), exact.binary_value(z.imag)
    for order in ORDERS:
        with balls.working(BITS):
            value, error = from_moments(description, point, order, BITS)
            if error < tolerance:
                return complex(value) - alone
    return None
