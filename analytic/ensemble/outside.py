"""G outside the spectrum or far out in its tail, where a few exact moments settle it.

There the messages hug the real axis, which is where the integral equation is hardest to solve.
"""

from functools import lru_cache
from typing import Any

import flint
import sympy
from sympy import Expr, S

from analytic.core import exact
from analytic.core.arguments import Point
from analytic.core.matrices import ADJACENCY, LAPLACIAN, NORMALIZED
from analytic.ensemble import weyl
from analytic.errors import InvalidInput
from analytic.models import Model

ORDERS = (8, 40)


@lru_cache(maxsize=32)
@exact.guarded
def support(model: Model) -> tuple[Expr, Expr]:
    """An interval that holds the true spectrum, apart from the atom of the isolated nodes.

    Give each edge of a tree the weight w at its child and 1/w at its parent. Then the adjacency
    matrix lies within w + (d - 1)/w of 0, node by node, and the extreme degrees set the best w.
    """
    least, most = S.One, S.Infinity
    if not model.poisson_edges:
        law = model.degrees.law
        degrees = model.degrees.weights() if model.degrees.is_finite else [law.bottom]
        least, most = min((k for k in degrees if k), default=S.One), law.top
    inner, outer = (2 * sympy.sqrt(d - 1) if d > 1 else S.One for d in (least, most))
    if model.matrix == ADJACENCY:
        return -outer, outer
    if model.matrix == LAPLACIAN:
        return least - inner, most + outer
    return 1 - inner / least, 1 + inner / least


def from_moments(model: Model, point: Point, order: int, bits: int) -> tuple[Any, Any]:
    """G as a ball, and a bound on its error, which may be infinite. The caller has set `bits`."""
    degrees = model.degrees
    if not degrees.law.discrete or (model.matrix == NORMALIZED and not degrees.is_finite):
        return flint.acb(0), flint.arb.pos_inf()  # Such moments can take SymPy minutes.
    try:
        fraction = weyl.continued_fraction(model, order, bits)
        z = flint.acb(*map(weyl.ball, point))
    except InvalidInput:  # These moments have no enclosure.
        return flint.acb(0), flint.arb.pos_inf()
    low, high = support(model)
    if model.matrix != ADJACENCY and not model.poisson_edges and model.degrees.law.bottom == 0:
        low = S.Zero
    beyond = max(low - point[0], point[0] - high, S.Zero)
    distance = abs(flint.acb(weyl.ball(beyond), z.imag))
    if not fraction:  # Only the mean of the Laplacian is finite, and G - 1/z = E x/(z (z - x)).
        return 1 / z, weyl.ball(model.degrees.mean()) / (abs(z) * distance)
    # The error of Gauss's rule is the mean of p_n(x)**2/(p_n(z)**2 (z - x)).
    value, error = flint.acb(0), 1 / distance
    for a, b in reversed(fraction):
        value = 1 / (z - a - b * value)
        error *= abs(b * value * value)
    return value, error + value.rad()


def in_floats(model: Model, z: complex, tolerance: float) -> complex | None:
    """G if the moments give it to this tolerance."""
    point = exact.binary_value(z.real), exact.binary_value(z.imag)
    for order in ORDERS:
        with exact.PRECISION_LOCK, flint.ctx.workprec(256):
            value, error = from_moments(model, point, order, 256)
            if error < tolerance:
                return complex(value)
    return None
