"""The mean of a function over the spectrum of a system: along its bands, or above them."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import gmpy2
import numpy as np
from gmpy2 import mpfr

from analytic.core.aliases import GmpNumber
from analytic.core.exact import binary_value
from analytic.core.precision import agree, current_bits, working
from analytic.errors import NotConverged
from analytic.numeric.means.axis import (
    FLOAT_SOLVER_BITS,
    Line,
    OverBand,
    over_spectrum,
    subintervals,
)
from analytic.numeric.means.breaks import GRID_OFFSET
from analytic.numeric.means.contour import NoContour, over_arcs
from analytic.numeric.means.integrand import Integrand, SymbolicFunction, place
from analytic.numeric.means.panels import Integrals
from analytic.numeric.means.settle import settled
from analytic.numeric.roots import KEPT_BITS
from analytic.numeric.systems.cumulative import atom_beside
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


def _neglected(line: Line, f: Integrand, low: float, high: float, bounds: Range) -> mpfr:
    """More than the counts beyond the truncation are likely to add to the mean.

    A count k puts eigenvalues at most in proportion to k from the rest, and its share falls at
    least geometrically. So d widths beyond the spectrum, less than NEGLECTED**(1 + d) is left.
    """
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


def over_truncated(
    solver: SystemSolver, ends: Range, bounds: Range, f: SymbolicFunction, bits: int
) -> GmpNumber:
    """The mean for unbounded counts, along arcs that pass above their many bands.

    ends: hold the spectrum of the truncation.
    bounds: hold that of the counts themselves, and may be infinite.
    """
    low, high = max(ends[0], bounds[0]), min(ends[1], bounds[1])

    def route(bits: int) -> Integrals:
        line, whole = _line(solver), (mpfr(0 if solver.even else low), mpfr(high))
        parts = subintervals(*whole, line.cuts(f, [whole]))
        # An atom lies within this height of its cut, and the nodes stay further off.
        height, poles = (high - low) * gmpy2.exp2(KEPT_BITS // 2 - current_bits()), []
        for y in [whole[0], *(end for _, end in parts)]:
            points = [(binary_value(y), binary_value(t)) for t in (height, 2 * height)]
            near, far = solver.with_bits("cauchy_transform", points, current_bits())
            if atom_beside(solver, y, float(-height * near.imag)):
                raise NoContour(f"f is not smooth at {place(y)}, where the spectrum has an atom")
            if agree(near.imag, 2 * far.imag, bits):
                poles += [(x, -height * near.imag) for x in set(line.points(y))]
        return over_arcs(solver, line, f, parts, poles, bits)

    try:
        if (value := settled(route, f, bits)) is None:
            why = "it is 0, or too small beside the values of f to tell from 0"
        elif _neglected(_line(solver), f, low, high, bounds) > gmpy2.exp2(-bits) * abs(value):
            why = "it may hang on counts that are too rare for floats"
        else:
            return value
    except (NoContour, NotConverged) as error:
        why = str(error).partition(";")[0]
    raise NotConverged(f"the mean cannot be had: {why}", "use the counts' truncate(kmax)")
