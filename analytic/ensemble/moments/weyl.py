"""What the exact moments prove about G, through its continued fraction.

    G(z) = 1/(z - a_0 - b_1/(z - a_1 - b_2/(... - b_n T)))

The moments up to order 2n fix every a and b here. The unknown tail T is itself a Cauchy transform,
so it lies in a known disc, and the fraction maps discs to discs. The last of them is Weyl's. All of
this is in Arb's ball arithmetic, and uses neither the integral equation nor its solvers.
"""

from functools import lru_cache

import mpmath
from flint import acb, arb

from analytic.core import balls
from analytic.core.arguments import Point
from analytic.core.balls import ball
from analytic.core.digits import showing
from analytic.core.precision import STEP_BITS, precisions
from analytic.ensemble.description import Description
from analytic.errors import InvalidInput, shown

#: The pairs (a_(j-1), b_j).
Coefficients = list[tuple[arb, arb]]

#: About the bits by which the balls widen with each order of the moments.
LOST_PER_ORDER = 18


def _chebyshev(moments: list[arb]) -> Coefficients:
    """Chebyshev's algorithm. `row` holds the means of x**j times a monic orthogonal polynomial."""
    fraction: Coefficients = []
    before, row, b, ratio = [0] * len(moments), moments, 0, 0
    while len(row) > 2 and row[0] > 0:
        a, ratio = row[1] / row[0] - ratio, row[1] / row[0]
        following = [row[j + 2] - a * row[j + 1] - b * before[j + 2] for j in range(len(row) - 2)]
        before, row, b = row, following, following[0] / row[0]
        fraction.append((a, b))
    return fraction


@lru_cache(maxsize=16)
def continued_fraction(description: Description, order: int, bits: int) -> Coefficients:
    """The coefficients to `bits` bits. They end early if the spectrum is a few atoms."""
    first = bits + LOST_PER_ORDER * order + STEP_BITS
    for precision in precisions(first, 8 * first):  # With a few atoms, the last b never converges.
        with balls.working(precision):
            fraction = _chebyshev(description.moment_balls(order))
        if not fraction or fraction[-1][1].rel_accuracy_bits() >= bits:
            break
    return fraction


def disc(fraction: Coefficients, z: acb, centre: acb, radius: arb) -> tuple[acb, arb]:
    """The centre and radius of a disc that holds G, given one that holds the tail."""
    for a, b in reversed(fraction):
        centre, radius = z - a - b * centre, abs(b) * radius
        power = (centre * centre.conjugate()).real - radius * radius
        if not power > 0:
            return acb(0), arb.pos_inf()
        centre, radius = centre.conjugate() / power, radius / power
    return centre, radius


def weyl_disc(description: Description, point: Point, order: int, bits: int) -> tuple[acb, arb]:
    """A disc that holds G above the real axis, as balls, if the caller has set `bits` bits."""
    z = acb(*map(ball, point))
    reach = 1 / (2 * z.imag)  # For real x, 1/(z - x) lies on the circle of this radius below 0.
    return disc(continued_fraction(description, order, bits), z, acb(0, -reach), reach)


def enclose_density(
    description: Description, point: Point, order: int
) -> tuple[mpmath.mpf, mpmath.mpf]:
    """mpmath numbers (low, high) that hold the density, even after they are rounded in print."""
    for bits in precisions(8 * order + 128):
        with balls.working(bits):
            centre, radius = weyl_disc(description, point, order, bits)
            if not radius.is_finite():
                continue
            middle, reach = -centre.imag / arb.pi(), radius / arb.pi()
            width = ((reach.upper() + middle.rad()) / abs(middle).upper()).log_base(10)
            digits = max(15, min(bits // 4, 6 - int(float(width))))
            margin = abs(middle).upper() / 10 ** (digits - 2)
            ends = (middle - reach - margin).lower(), (middle + reach + margin).upper()
            low, high = map(balls.to_mpmath, ends)
            return showing(max(low, mpmath.mpf(0)), digits), showing(high, digits)
    raise InvalidInput(f"eps is {shown(point[1])}, too small for an enclosure", "raise it")
