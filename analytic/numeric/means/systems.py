"""The mean of a function over the spectrum of a system, along its bands."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import gmpy2
import numpy as np
from gmpy2 import mpfr

from analytic.core.precision import current_bits, working
from analytic.numeric.means.axis import (
    FLOAT_SOLVER_BITS,
    Line,
    OverBand,
    over_spectrum,
)
from analytic.numeric.means.breaks import GRID_OFFSET
from analytic.numeric.means.integrand import Integrand
from analytic.numeric.means.panels import Integrals
from analytic.numeric.roots import KEPT_BITS
from analytic.numeric.systems.solver import SystemSolver
from analytic.numeric.systems.support import Support
from analytic.structure.truncation import NEGLECTED

#: The bands and atoms to so many bits.
Supports = Callable[[int], Support]
Range = tuple[float, float]
#: The distances beyond a truncated spectrum, in its widths, at which f is looked at.
BEYOND = (0, *(2 ** (n / 2) for n in range(-8, 40)))
#: The points inside it at which f is looked at.
INSIDE = 64


class Stretch(OverBand):
    """With the density of a system, from one of its singular points to the next."""

    def __init__(
        self, support: Support, line: Line, f: Integrand, left: mpfr, right: mpfr, bits: int
    ) -> None:
        super().__init__(line, f, left, right, bits)
        self.support = support

    def weights(self, ys: Sequence[mpfr]) -> list[mpfr]:
        found: dict[mpfr, mpfr] = {}
        far = [y for y in ys if min(y - self.left, self.right - y) > self.support.blur]
        if self.bits <= FLOAT_SOLVER_BITS:
            values, errors = self.support.prober.solver.rough(np.array(far, float).astype(complex))
            for y, height, error in zip(far, -values.imag, errors, strict=True):
                if error < height * 2.0**-self.bits:
                    found[y] = mpfr(height) / gmpy2.const_pi()
        middle = (self.left + self.right) / 2
        for end, lower in (self.left, True), (self.right, False):
            near = {y: y - end for y in ys if y not in found and (y < middle) == lower}
            densities = self.support.densities(end, near.values(), self.bits)
            found |= {y: densities[offset] for y, offset in near.items()}
        return [found[y] for y in ys]


def _line(solver: SystemSolver) -> Line:
    return Line((1, -1) if solver.even else (1,), mpfr(0), mpfr(1))


def over_system(supports: Supports, f: Integrand, bits: int) -> Integrals:
    """`over_spectrum`, at a precision that lets the nodes reach all of the mass.

    Within d of a point of the order n, a band of the width w may hold (d/w)**(1/n) of its own.
    """
    support = supports(wide := current_bits())
    for left, right in support.stretches:
        narrow = int(gmpy2.log2(max(-left.x, right.x) / (right.x - left.x)))
        order = max(2, left.order, right.order)
        wide = max(wide, -(-(order * bits + KEPT_BITS + narrow) // 32) * 32)
    support = supports(wide)
    with working(wide):
        line = _line(support.prober.solver)
        ends = [(a.x, b.x) for a, b in support.stretches if b.x > 0 or len(line.sides) == 1]
        curves = [Stretch(support, line, f, *pair, bits) for pair in ends]
        return over_spectrum(line, curves, [], support.atoms, f, bits)


def neglected(solver: SystemSolver, f: Integrand, ends: Range, bounds: Range) -> mpfr:
    """More than the counts beyond a truncation are likely to add to the mean.

    ends: hold the spectrum of the truncation.
    bounds: hold that of the counts themselves, and may be infinite.

    A count k puts eigenvalues at most in proportion to k from the rest, and its share falls at
    least geometrically. So d widths beyond the spectrum, less than NEGLECTED**(1 + d) is left.
    """
    (low, high), line = ends, _line(solver)
    width, share = high - low, mpfr(NEGLECTED)
    places = [(low + width * (n + GRID_OFFSET) / INSIDE, 0.0) for n in range(INSIDE)]
    for near, far in pairwise(BEYOND):
        places += [(low - far * width, near), (high + far * width, near)]
    terms = (
        share ** (1 + d) * abs(sum(map(f.at, line.points(mpfr(y)))))
        for y, d in places
        if bounds[0] < y < bounds[1]
    )
    return max(gmpy2.inf() if gmpy2.is_nan(term) else term for term in terms)
