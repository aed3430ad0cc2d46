"""An integral and a sum with no closed form, whose `evalf` can be trusted."""

from itertools import pairwise
from typing import Any

import mpmath
import numpy as np
import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import exact, sympy_private
from analytic.degrees.peaks import peaks
from analytic.errors import NotConverged, shown


class OpenIntegral(sympy.Integral):
    """It cuts its range at each peak, and halves the parts as needed. SymPy's own misses peaks."""

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        context = mpmath.MPContext()
        context.prec = 2 * prec + 20  # A root singularity at an end costs half the bits.
        variable, start, stop = self.limits[0]
        f = exact.compiled(variable, self.function, context)

        def part(a: Any, b: Any) -> tuple[Any, ...]:
            middle = (a + b) / 2 if context.isfinite(b) else 2 * a + 1
            whole, *halves = (
                context.quad(f, r, maxdegree=5) for r in ([a, b], [a, middle], [middle, b])
            )
            return abs(whole - sum(halves)), sum(halves), a, middle, b

        cuts = (
            context.inf if cut is S.Infinity else exact.in_mpmath(cut, context, {})
            for cut in (start, *peaks(self.function, variable, start, stop), stop)
        )
        parts = [part(a, b) for a, b in pairwise(cuts)]
        for _ in range(200):
            error, value = (sum(column) for column in list(zip(*parts, strict=True))[:2])
            if error <= context.ldexp(abs(value), -prec):
                return sympy_private.from_mpmath(value, prec)
            parts.sort(key=lambda found: found[0])
            *_, a, middle, b = parts.pop()
            parts += [part(a, middle), part(middle, b)]
        raise NotConverged(f"the integral of {shown(self.function)} did not settle; it may diverge")


class OpenSum(sympy.Sum):
    """A series whose terms fall as a power of k. SymPy's own cannot add complex ones."""

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        context = mpmath.MPContext()
        context.prec = 2 * prec + 40
        k, first, _ = self.limits[0]
        bases = [p.base for p in self.function.atoms(sympy.Pow) if p.base.is_polynomial(k)]
        zeros = (np.roots(list(map(complex, sympy.Poly(b, k).all_coeffs()))) for b in bases)
        pole = max(abs(zero) for found in zeros for zero in (0, *found))
        limits.require_at_most(int(pole), limits.SERIES_TERMS, "1/|h| in a sum", "use message")
        term, cut = exact.compiled(k, self.function, context), int(first + 2 * pole) + prec + 40
        head = context.fsum(term(context.mpf(j)) for j in range(first, cut))
        return sympy_private.from_mpmath(head + _tail(term, cut, context), prec)


def _tail(term: Any, cut: int, context: Any) -> Any:
    """The terms from far beyond every pole, by the formula of Euler and Maclaurin."""
    size = abs(term(context.mpf(cut)))  # mpmath's tolerances are absolute.

    def scaled(k: Any) -> Any:
        return term(k) / size

    def in_logarithm(t: Any) -> Any:
        return scaled(k := cut * context.exp(t)) * k

    integral = context.quad(in_logarithm, [0, 1, 10, 100, 1000, context.inf])
    return size * context.sumem(scaled, [cut, context.inf], integral=integral)
