"""Find the narrow features of a formula from its parts, since no grid can be sure to hit them.

In exp(-k) + exp(-(k - 370)**2) the second term is invisible from nearly every point. But the slope
of its logarithm, -2 (k - 370), changes sign at the peak, and any grid sees that.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache

import numpy as np
import sympy
from sympy import Expr

from analytic.core.aliases import Points, Values
from analytic.core.arrays import Real

#: The grid is even in log(k - a), or in log((k - a)/(b - k)) on a bounded range.
STEP, REACH = 0.05, 30
#: An indicator that jumps by less in one step marks a feature broad enough for any quadrature.
LEAST_JUMP = 0.25
#: An indicator with more changes of sign oscillates, which does not escape a quadrature either.
MOST_CROSSINGS = 8
#: So small an absolute tolerance leaves bisection to its relative one, at any scale.
ABSOLUTE_TOLERANCE = 1e-300
#: A place is rounded to fewer digits than a float has, so that two indicators of one peak agree.
PLACE_DIGITS = 13


def _indicators(formula: Expr, k: sympy.Symbol) -> Iterator[tuple[Expr, bool]]:
    """The logarithmic slope of every part (True), and the argument of every function (False)."""
    for part in set(sympy.preorder_traversal(formula)):
        if isinstance(part, Expr) and part.has(k):
            factors = (f for f in sympy.Mul.make_args(part) if not f.has(sympy.I))
            yield sympy.Add(*(f.diff(k) / f for f in factors)), True
            if part.is_Function:
                yield from ((argument, False) for argument in part.args)


def _crossings(indicator: Callable[[Points], Values], is_slope: bool, grid: Real) -> list[float]:
    """Where a slope falls sharply through 0, or an argument passes sharply through it."""
    from scipy.optimize import bisect

    values = np.real(indicator(grid)) * np.ones(len(grid))
    jumps = -np.diff(values) * np.diff(grid) if is_slope else abs(np.diff(values))
    (places,) = np.nonzero(((values[:-1] > 0) != (values[1:] > 0)) & (jumps > LEAST_JUMP))
    if len(places) > MOST_CROSSINGS:
        return []

    def side(at: float) -> float:
        return 1 if np.real(indicator(np.float64(at))) > 0 else -1

    return [bisect(side, grid[i], grid[i + 1], xtol=ABSOLUTE_TOLERANCE) for i in places]


@lru_cache(maxsize=256)
def peaks(formula: Expr, k: sympy.Symbol, start: Expr, stop: Expr) -> tuple[Expr, ...]:
    """The narrow peaks and steps inside a range, ascending. With parameters, none are found.

    >>> k = sympy.Symbol("k")
    >>> peaks(sympy.exp(-k) + sympy.exp(-((k - 370) ** 2)), k, sympy.S.Zero, sympy.oo)
    (370,)
    """
    if sympy.Tuple(formula, start, stop).free_symbols - {k}:
        return ()
    rise = np.exp(np.arange(-REACH, REACH, STEP))
    offsets = float(stop - start) * rise / (1 + rise) if stop.is_finite else rise
    grid, found = np.unique(float(start) + offsets), list[float]()
    for indicator, is_slope in _indicators(formula, k):
        # A function that SciPy lacks has no indicator, but its argument still does.
        with np.errstate(all="ignore"), suppress(NameError, NotImplementedError, TypeError):
            found += _crossings(sympy.lambdify(k, indicator, "scipy"), is_slope, grid)
    rounded = {sympy.Rational(f"{place:.{PLACE_DIGITS}g}") for place in found}
    return tuple(sorted(place for place in rounded if start < place < stop))
