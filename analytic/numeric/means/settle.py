"""Choose the route to a mean, and raise the precision until its digits stand."""

from collections.abc import Callable
from dataclasses import dataclass

import gmpy2
from gmpy2 import mpfr
from sympy import Expr

from analytic.core.aliases import GmpNumber
from analytic.core.precision import agree, working
from analytic.errors import NotConverged
from analytic.numeric.means.axis import FLOAT_SOLVER_BITS, along_the_axis
from analytic.numeric.means.contour import NoContour, above_the_axis
from analytic.numeric.means.integrand import Integrand, SymbolicFunction
from analytic.numeric.means.panels import Integrals, Unreached
from analytic.numeric.means.truncation import by_truncation
from analytic.numeric.solvers import Solver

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


def settled(route: Callable[[int], Integrals], f: Integrand, wanted: int) -> GmpNumber | None:
    """The value, or None if it cancels to nothing at every precision that is tried."""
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
            return None


@dataclass(frozen=True)
class Mean:
    """The mean of f over a spectrum, with its exact moments and its truncations to fall back on."""

    solver: Solver
    f: Integrand
    moment: Callable[[int], Expr]
    truncated: Callable[[int], Solver]

    def _on_axis(self, bits: int) -> Integrals:
        return along_the_axis(self.solver, self.f, bits)

    def _off_axis(self, bits: int) -> Integrals:
        if not isinstance(self.f, SymbolicFunction):
            raise NoContour("f is not an expression")
        return above_the_axis(self.solver, self.f, bits, self.moment)

    def to(self, bits: int) -> GmpNumber:
        """A gmpy2 number right to `bits` bits; for a function of floats, those of the mean size."""
        if self.solver.has_bands:
            return settled(self._on_axis, self.f, bits) or mpfr(0)
        try:
            if (value := settled(self._off_axis, self.f, bits)) is not None:
                return value
            why = "it is 0, or too small beside the values of f to tell from 0"
        except (NoContour, NotConverged) as error:
            why = str(error).partition(";")[0]

        def from_tables(bits: int) -> Integrals:
            def mean_up_to(kmax: int) -> Integrals:
                return along_the_axis(self.truncated(kmax), self.f, bits)

            return by_truncation(self.solver, self.f, bits, mean_up_to, why)

        return settled(from_tables, self.f, bits) or mpfr(0)
