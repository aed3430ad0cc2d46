"""An integral and a sum with no closed form, whose `evalf` can be trusted."""

from collections.abc import Callable
from itertools import pairwise

import mpmath
import numpy as np
import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import exact, sympy_private
from analytic.core.aliases import MpNumber
from analytic.degrees.peaks import peaks
from analytic.errors import NotConverged, shown

#: Both work with twice the bits asked for, since a root singularity at an end of an integral costs
#: half of them. These bits are added for rounding: margins, not derived.
INTEGRAL_GUARD_BITS, SUM_GUARD_BITS = 20, 40
#: Each degree of mpmath's tanh-sinh rule doubles its nodes. Past this one, the part is bisected.
QUADRATURE_DEGREE = 5
#: An integral that has not settled after this many bisections is taken to diverge.
MOST_BISECTIONS = 200
#: The Euler–Maclaurin series is asymptotic, with a least term near exp(-2 pi d) at a distance d
#: from the nearest pole. So terms are added directly until d exceeds the bits wanted by this.
DIRECT_TERMS = 40
#: The tail's integral is split at these t = log(k/cut). A power of k falls exponentially in t, at
#: an unknown rate, so each decade of t is a part.
TAIL_BREAKS = (0, 1, 10, 100, 1000)


class OpenIntegral(sympy.Integral):
    """It cuts its range at each peak, and halves the parts as needed. SymPy's own misses peaks."""

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        context = mpmath.MPContext()
        context.prec = 2 * prec + INTEGRAL_GUARD_BITS
        variable, start, stop = self.limits[0]
        f = exact.compiled(variable, self.function, context)

        def part(a: mpmath.mpf, b: mpmath.mpf) -> tuple[MpNumber, ...]:
            """The error and the value of the integral from a to b, and where to bisect it."""
            middle = (a + b) / 2 if context.isfinite(b) else 2 * a + 1
            whole, *halves = (
                context.quad(f, r, maxdegree=QUADRATURE_DEGREE)
                for r in ([a, b], [a, middle], [middle, b])
            )
            return abs(whole - sum(halves)), sum(halves), a, middle, b

        cuts = (
            context.inf if cut is S.Infinity else exact.in_mpmath(cut, context, {})
            for cut in (start, *peaks(self.function, variable, start, stop), stop)
        )
        parts = [part(a, b) for a, b in pairwise(cuts)]
        for _ in range(MOST_BISECTIONS):
            error, value = (sum(column) for column in list(zip(*parts, strict=True))[:2])
            if error <= context.ldexp(abs(value), -prec):
                return sympy_private.from_mpmath(value, prec)
            parts.sort(key=lambda found: found[0])
            *_, a, middle, b = parts.pop()
            parts += [part(a, middle), part(middle, b)]
        raise NotConverged(
            f"the integral of {shown(self.function)} did not settle", "it may diverge"
        )


class OpenSum(sympy.Sum):
    """A series whose terms fall as a power of k. SymPy's own cannot add complex ones."""

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        context = mpmath.MPContext()
        context.prec = 2 * prec + SUM_GUARD_BITS
        k, first, _ = self.limits[0]
        bases = [p.base for p in self.function.atoms(sympy.Pow) if p.base.is_polynomial(k)]
        zeros = (np.roots(list(map(complex, sympy.Poly(b, k).all_coeffs()))) for b in bases)
        pole = max(abs(zero) for found in zeros for zero in (0, *found))
        limits.require_at_most(int(pole), limits.SERIES_TERMS, "1/|h| in a sum", "use message")
        term = exact.compiled(k, self.function, context)
        cut = int(first + 2 * pole) + prec + DIRECT_TERMS
        head = context.fsum(term(context.mpf(j)) for j in range(first, cut))
        return sympy_private.from_mpmath(head + _tail(term, cut, context), prec)


def _tail(term: Callable[[MpNumber], MpNumber], cut: int, context: mpmath.MPContext) -> MpNumber:
    """The terms from far beyond every pole, by the formula of Euler and Maclaurin."""
    size = abs(term(context.mpf(cut)))  # mpmath's tolerances are absolute.

    def scaled(k: MpNumber) -> MpNumber:
        return term(k) / size

    def in_logarithm(t: MpNumber) -> MpNumber:
        return scaled(k := cut * context.exp(t)) * k

    integral = context.quad(in_logarithm, [*TAIL_BREAKS, context.inf])
    # A derivative of order n takes n times the precision, so the quadrature's spare bits go.
    with context.workprec((context.prec + SUM_GUARD_BITS) // 2):
        return size * context.sumem(scaled, [cut, context.inf], integral=integral)
