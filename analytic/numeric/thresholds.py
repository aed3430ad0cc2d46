"""Outliers and their thresholds from the numeric W, for any bounded measure q of total 1.

Beyond the last pole both W'(u) and the contrast z/(W(u) - u) rise, so each has one root to find.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, Literal

import gmpy2
from sympy import Expr

from analytic.core.precision import agree, current_bits, to_mpfr, working
from analytic.errors import NotConverged
from analytic.numeric.equations import Problem

Kind = Literal["detectability_threshold", "outlier", "hub_eigenvalue", "inverse_slope"]


def _root(rising: Callable[[Any], Any], top: Any) -> Any:
    """The u > top at which a function passes 0, by the Illinois rule in log(u - top).

    A density that ends gently can leave the function above 0 all the way to its end.
    """
    bits = current_bits()

    def value(power: Any) -> Any:
        return rising(top * (1 + gmpy2.exp2(power)))

    a = b = gmpy2.mpfr(0)
    at_a = at_b = value(a)
    while (at_a > 0) == (at_b > 0):
        if b <= 24 - bits:
            return top * (1 + gmpy2.exp2(b))
        a, at_a, b = b, at_b, max(2 * b - 1, 24 - bits) if at_b > 0 else 2 * b + 1
        at_b = value(b)
    for _ in range(bits + 100):
        step = (b - a) / 2 if abs(b - a) > 1 else (b - a) * at_b / (at_b - at_a)
        at_new = value(b - step)
        a, at_a = (b, at_b) if (at_new > 0) != (at_b > 0) else (a, at_a / (1 + (abs(b - a) <= 1)))
        b, at_b = b - step, at_new
        if not at_b or abs(b - a) <= gmpy2.exp2(20 - bits - min(b, 0)):
            return top * (1 + gmpy2.exp2(b))
    raise NotConverged("the point at which an eigenvalue leaves the band did not settle")


def _attempt(problem: Problem, kind: Kind, own: tuple[Expr, ...]) -> Any:
    q, top = problem.equation(current_bits()).q, to_mpfr(problem.measures.q.top)

    def inverse(u: Any) -> list[Any]:
        return [part.real for part in q.inverse(gmpy2.mpc(u))]

    def contrast(u: Any) -> Any:
        square = inverse(u)[0]
        return gmpy2.sqrt(square) / (square - u)

    if kind == "detectability_threshold":
        return contrast(_root(lambda u: inverse(u)[1], top))
    given = to_mpfr(own[0])
    if kind == "outlier":
        at = _root(lambda u: contrast(u) - abs(given), top)
        return given * (inverse(at)[0] - at)
    square, slope = inverse(given)
    return slope if kind == "inverse_slope" else gmpy2.sqrt(abs(square))


@lru_cache(maxsize=64)
def value_of(problem: Problem, kind: Kind, own: tuple[Expr, ...], bits: int) -> Any:
    """One of the four, right to `bits` bits. An outlier must exist, and a hub lie off the poles."""
    previous, bits = None, -(-bits // 64) * 64  # Nearby precisions share their quadrature rules.
    for spare in (48, 80, 192, 512):
        with working(bits + spare):
            found = _attempt(problem, kind, own)
            if previous is not None and agree(previous, found, bits):
                return found
        previous = found
    raise NotConverged(f"no digit of {kind} settled; move its argument, or use a table of degrees")
