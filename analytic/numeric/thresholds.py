"""Outliers and their thresholds from the numeric W, for any bounded measure q of total 1.

Beyond the last pole both W'(u) and the contrast z/(W(u) - u) rise, so each has one root to find.
"""

from functools import lru_cache
from typing import Literal

import gmpy2
from gmpy2 import mpfr
from sympy import Expr

from analytic.core.precision import agree, current_bits, precisions, rounded_up, to_mpfr, working
from analytic.errors import NotConverged
from analytic.numeric.equations import SpectralProblem
from analytic.numeric.roots import KEPT_BITS, Function, zero_beside

Kind = Literal["detectability_threshold", "outlier", "hub_eigenvalue", "inverse_slope"]

#: The precision stops rising this far above the bits asked for, since quadrature is then slow.
MOST_SPARE = 512


def _attempt(problem: SpectralProblem, kind: Kind, own: tuple[Expr, ...]) -> mpfr:
    q, top = problem.equation(current_bits()).q, to_mpfr(problem.measures.q.top)
    inverse = q.real_inverse

    def contrast(u: mpfr) -> mpfr:
        square = inverse(u)[0]
        return gmpy2.sqrt(square) / (square - u)

    def root(rising: Function) -> mpfr:
        return zero_beside(rising, top, top, current_bits() - KEPT_BITS)

    if kind == "detectability_threshold":
        return contrast(root(lambda u: inverse(u)[1]))
    given = to_mpfr(own[0])
    if kind == "outlier":
        at = root(lambda u: contrast(u) - abs(given))
        return given * (inverse(at)[0] - at)
    square, slope = inverse(given)
    return slope if kind == "inverse_slope" else gmpy2.sqrt(abs(square))


@lru_cache(maxsize=64)
def value_of(problem: SpectralProblem, kind: Kind, own: tuple[Expr, ...], bits: int) -> mpfr:
    """One of the four, right to `bits` bits. An outlier must exist, and a hub lie off the poles."""
    previous, bits = None, rounded_up(bits)
    for precision in precisions(bits + KEPT_BITS + 8, bits + MOST_SPARE):
        with working(precision):
            found = _attempt(problem, kind, own)
            if previous is not None and agree(previous, found, bits):
                return found
        previous = found
    raise NotConverged(
        f"no digit of {kind} settled", "move its argument, or use a table of degrees"
    )
