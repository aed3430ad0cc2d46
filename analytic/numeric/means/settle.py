"""Raise the precision of a mean along the bands until its digits stand."""

from collections.abc import Callable

import gmpy2
from gmpy2 import mpfr

from analytic.core.aliases import GmpNumber
from analytic.core.precision import agree, working
from analytic.errors import NotConverged
from analytic.numeric.means.axis import FLOAT_SOLVER_BITS
from analytic.numeric.means.integrand import Integrand
from analytic.numeric.means.panels import Integrals, Unreached

#: A float is right to 1e-12, which is these bits, and every quadrature has some to spare.
FLOAT_RESULT_BITS = 40
SPARE = FLOAT_SOLVER_BITS - FLOAT_RESULT_BITS
#: A mean is 0 once it has cancelled by this many bits more than were asked for, and is also 0 to
#: those bits after the point. It is refused if that takes more than the second number.
CANCELLED, MOST_CANCELLED = 100, 600
#: Two precisions that share these leading bits have found a small value, and not noise. Heuristic.
STEADY_BITS = 4
#: For a slow singularity at an end, the working precision is multiplied by these in turn, which
#: lets the nodes come closer to it. Heuristic.
REACHES = (1, 4, 16)


def settled(route: Callable[[int], Integrals], f: Integrand, wanted: int) -> GmpNumber:
    """The value, or 0 if it cancels to nothing at every precision that is tried."""
    bits, reaches, previous = wanted + SPARE, list(REACHES), mpfr(0)
    while True:
        # Over twice the bits, as `integrate` asks, and in steps of 32 to share cached tables.
        with working(reaches[0] * 32 * (bits // 16 + 3)):
            try:
                value, size, _ = route(bits)
            except Unreached as error:
                if not error.falling or len(reaches) == 1:
                    raise
                del reaches[0]
                continue
            if not size or not gmpy2.is_finite(value):
                return value
            magnitude = int(gmpy2.log2(size)) + 1
            if not value and magnitude <= bits:  # The working precision has twice these bits.
                return value
            lost = int(gmpy2.log2(size / abs(value))) + 1 if value else bits
            steady = agree(previous, value, STEADY_BITS)
        if lost + wanted <= bits or not f.precise:
            return value if lost < bits else mpfr(0)
        cancelled = max(CANCELLED, magnitude)
        if lost < bits - SPARE or (steady and value):
            bits, previous = wanted + lost + SPARE, mpfr(0)
        elif cancelled > MOST_CANCELLED:
            raise NotConverged(
                f"the values of f, of about 2**{magnitude}, cancel in the mean by more than can "
                "be followed",
                "leave out the large terms whose mean is 0",
            )
        elif bits < wanted + cancelled + SPARE:
            bits, previous = wanted + cancelled + SPARE, value
        else:
            return mpfr(0)
