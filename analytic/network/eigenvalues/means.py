"""The sum of a user's function over eigenvalues that are known to within rounding."""

from contextlib import suppress
from typing import NamedTuple

import gmpy2
import numpy as np
import sympy
from gmpy2 import mpfr

from analytic.core.arrays import Complex, Real
from analytic.core.precision import DOUBLE_BITS, working
from analytic.errors import InvalidInput, NotConverged
from analytic.numeric.means.integrand import Integrand
from analytic.symbols import real_x as x

#: An expression is worked out from this many bits on, until those of a float stand.
BITS = 128
#: An eigenvalue within its error of a decimal of this many digits is taken to be that decimal.
SHORT = 4
#: A mean is refused if the errors of the eigenvalues may move it by this share of that of |f|, or
#: by this share of the larger of itself and 1.
SENSITIVE = 1e-4
#: f is taken in floats if so many points show an error below this share of its largest value.
SAMPLED, FLOAT_ERROR = 64, 1e-10


def _value(f: Integrand, point: mpfr) -> complex:
    value = f.at(point)
    return complex(f.checked(point, DOUBLE_BITS) if gmpy2.is_finite(value) else value)


def pointwise(f: Integrand, points: Real) -> Complex:
    """f at each point. It is infinite or NaN where no float holds it."""
    distinct, back = np.unique(points, return_inverse=True)
    with working(BITS):
        return np.array([_value(f, mpfr(point)) for point in distinct.tolist()], complex)[back]


def on_grid(f: Integrand, points: Real) -> Complex:
    """The same, in floats and all at once where NumPy can evaluate f, and little cancels in it."""
    values = np.full(len(points), np.nan, complex)
    if f.expression is not None:
        with suppress(NameError, NotImplementedError, TypeError, ValueError, OverflowError):
            function = sympy.lambdify(x, f.expression, "numpy", docstring_limit=0)
            with np.errstate(all="ignore"):
                values[:] = function(points)
    left = ~np.isfinite(values)
    if len(some := np.flatnonzero(~left)[:: 1 + len(points) // SAMPLED]):
        precise = pointwise(f, points[some])
        if not abs(values[some] - precise).max() <= FLOAT_ERROR * abs(precise).max():
            return pointwise(f, points)
    values[left] = pointwise(f, points[left])
    return values


class Share(NamedTuple):
    """What some eigenvalues add to the mean of f, to its error, and to the mean of |f|."""

    value: complex
    error: float
    size: float


def share(f: Integrand, eigenvalues: Real, error: Real | float, weights: Real | float) -> Share:
    """That of some eigenvalues with these weights. Each has an error, unless it is 0.

    Graphs often have eigenvalues such as 1 or 3/2, which must fall on the right side of a step.
    """
    short = np.array([float(f"{value:.{SHORT}g}") for value in eigenvalues.tolist()])
    exact = (abs(short - eigenvalues) <= error) & (error <= 10 ** (-2 * SHORT) * abs(short))
    points = np.where(exact, short, eigenvalues)
    error, values = np.where(exact | (points == 0), 0, error), pointwise(f, points)
    if not np.isfinite(values).all():
        raise InvalidInput(
            "f is infinite, undefined or too large for a float at the eigenvalue "
            f"{points[~np.isfinite(values)][0]:.12g}, so it has no mean",
            "rescale it, or leave that value out, as Piecewise((log(x), x > 0), (0, True)) does",
        )
    change = np.maximum(*(abs(pointwise(f, points + e) - values) for e in (-error, error)))
    terms = values * weights
    size = float(abs(terms).sum())
    return Share(terms.sum(), float((change * weights).sum()) + size * 2.0**-DOUBLE_BITS, size)


def require_stable(found: Share, rest: float = 0.0) -> None:
    """Refuse a share that hangs on rounding. Other eigenvalues add `rest` to the mean of |f|."""
    if not found.error <= SENSITIVE * (found.size + rest):
        raise NotConverged(
            f"rounding in the eigenvalues could move the mean of f by {found.error:.2g}, since f "
            "jumps or diverges that close to one",
            "move the jump, use cdf, or drop tiny weights",
        )


def number(value: complex) -> float | complex:
    """A float, unless there is an imaginary part."""
    return complex(value) if value.imag else float(value.real)


def mean(found: Share) -> float | complex:
    """The value of `expect`, unless it hangs on rounding."""
    require_stable(found)
    if found.error > SENSITIVE * max(1, abs(found.value)):
        raise NotConverged(
            f"the values of f, of about {found.size:.2g}, cancel in the mean, which rounding "
            f"could move by {found.error:.2g}",
            "use moment for powers of x, or scale f down",
        )
    return number(found.value)
