"""G outside the spectrum or far out in its tail, where a few exact moments determine it.

There the messages hug the real axis, which is where the integral equation is hardest to solve.
"""

from functools import lru_cache

import numpy as np
import sympy
from flint import acb, arb
from sympy import Expr, S

from analytic.core import balls, exact
from analytic.core.arguments import Point
from analytic.core.lock import guarded
from analytic.ensemble.moments import weyl
from analytic.ensemble.outline import AnyModel, ends, outline_of
from analytic.errors import InvalidInput
from analytic.models import Model
from analytic.models.structured import StructuredModel

#: The orders of the moments that are tried: a cheap one, and the last that beats the solver.
ORDERS = (8, 40)
#: The normalised Laplacian needs a mean of 1/d**j for each order. Where those are infinite sums,
#: the order stops here.
MOST_SUMMED_ORDER = 16
#: The last order for a structure with many kinds and with few, and the most that are few.
STRUCTURED_ORDERS, FEW_KINDS = (8, 20), 8
#: The precision for a result in floats.
BITS = 256


def _exactly(end: float) -> Expr:
    return exact.binary_value(end) if np.isfinite(end) else S(end)


@lru_cache(maxsize=32)
@guarded
def support(model: AnyModel) -> tuple[Expr, Expr]:
    """An interval that holds the true spectrum, apart from the atom of the isolated nodes.

    Give each edge of a tree the weight w at its child and 1/w at its parent. Then the adjacency
    matrix lies within w + (d - 1)/w of 0, node by node, and the extreme degrees set the best w.
    """
    if isinstance(model, StructuredModel):
        low, high = ends(model._structure, model.operator)
        return _exactly(low), _exactly(high)
    least, most = S.One, S.Infinity
    if not model.poisson_edges:
        law = model.degrees.law
        degrees = model.degrees.weights() if model.degrees.is_finite else [law.bottom]
        least, most = min((k for k in degrees if k), default=S.One), law.top
    inner, outer = (2 * sympy.sqrt(d - 1) if d > 1 else S.One for d in (least, most))
    if not (matrix := model.operator).even:
        return least - inner, most + outer
    reach = inner / least if matrix.normalised else outer
    return matrix.centre - reach, matrix.centre + reach


def gap(model: AnyModel, x: Expr | float) -> Expr:
    """How far x lies outside the `support`."""
    low, high = support(model)
    return max(low - x, x - high, S.Zero)


def _fraction(model: AnyModel, order: int, bits: int) -> weyl.Coefficients:
    """None of it for a density, whose moments can take SymPy minutes, or if they are open sums."""
    if isinstance(model, StructuredModel):
        few = len(model._structure.kinds) <= FEW_KINDS
        return weyl.continued_fraction(model, min(order, STRUCTURED_ORDERS[few]), bits)
    law = model.degrees.law
    if model.operator.normalised and (model.poisson_edges or not law.finite):
        order = min(order, MOST_SUMMED_ORDER)
    try:
        return weyl.continued_fraction(model, order, bits) if law.discrete else []
    except InvalidInput:
        return []


def from_moments(model: AnyModel, point: Point, order: int, bits: int) -> tuple[acb, arb]:
    """G as a ball, and a bound on its error, which may be infinite. The caller has set `bits`.

    This is the series in the moments, Eq. (5), summed as a continued fraction.
    """
    x, y = (exact.approximate(part, bits) for part in point)
    fraction, z = _fraction(model, order, bits), acb(balls.ball(x), balls.ball(y))
    beyond = gap(model, x)
    if isinstance(model, Model) and not model.poisson_edges and model.degrees.law.bottom == 0:
        beyond = min(beyond, abs(x))  # The moments include the isolated nodes.
    if not (beyond or y):
        return z, arb.pos_inf()
    distance = abs(acb(balls.ball(beyond), z.imag))
    if not fraction:  # G - 1/z is the mean of x/(z (z - x)), and the mean of x or x**2 is c.
        c = arb(1) if model.operator.normalised else arb.pos_inf()
        if isinstance(model, Model):
            c = balls.ball(model.degrees.mean(), proved=False)
        return 1 / z, c / (abs(z if model.operator.semidefinite else z * z) * distance)
    # The error of Gauss's rule is the mean of p_n(x)**2/(p_n(z)**2 (z - x)).
    value, error = acb(0), 1 / distance
    for a, b in reversed(fraction):
        value = 1 / (z - a - b * value)
        error *= abs(b * value * value)
    return value, error + value.rad()


def in_floats(model: AnyModel, z: complex, tolerance: float) -> complex | None:
    """G without the isolated nodes, if the moments give it to this tolerance."""
    isolated = outline_of(model).isolated
    alone = complex(isolated.cauchy_transform(np.array(z))) if z else 0
    point = exact.binary_value(z.real), exact.binary_value(z.imag)
    for order in ORDERS:
        with balls.working(BITS):
            value, error = from_moments(model, point, order, BITS)
            if error < tolerance:
                return complex(value) - alone
    return None
