"""Solve an equation over an array in float64, with an error estimate for every point.

A root is confirmed by the rule of `equations`: Im u > 0, or u is real to within its error and the
residual rises there. A point that is not confirmed gets an infinite error.
"""

import numpy as np

from analytic.core.arrays import LARGEST, Complex, Real
from analytic.numeric.equations import REAL_WITHIN, DegreeEquation

#: Newton's iteration stops at this relative step: the next is about its square, below rounding.
LAST_STEP = 1e-10
#: Its most steps from `DegreeEquation.start`, and from a root nearby. Heuristic: a point that needs
#: more is not confirmed, and goes on to a slower method.
STEPS_FROM_START, STEPS_FROM_ROOT = 12, 8
#: The arrays are compacted once only this share still moves, since copying costs too. Heuristic.
COMPACT_AT = 0.75
#: A root's residual is at most this many times its rounding error. A heuristic margin.
RESIDUAL_MARGIN = 8
#: The error estimate is of first order, so it is trusted only below this share of |u|. Heuristic.
MOST_ERROR = 1e-6
#: A real root's step from the axis is at most this many errors: its Im u, with a heuristic margin.
AXIS_STEP = 4 * REAL_WITHIN
#: Continuation divides the height by FALL at each level. 3**-36 is 7e-18, so by the last level the
#: height is below the rounding of z.
FALL, LEVELS = 3.0, 36
#: A root on the way only starts the next, so its tolerance falls with the height, from the first of
#: these towards the second. Heuristic.
LEVEL_TOLERANCE, LEAST_TOLERANCE = 1e-3, 1e-12
#: The target itself is tried after every so many levels. Heuristic.
TARGET_EVERY = 3


def _newton(
    equation: DegreeEquation, s: Complex, start: Complex, steps: int, tolerance: float
) -> Complex:
    """Newton's iteration, reflected into the upper half plane. Settled points drop out."""
    result, u, index = start.copy(), start, np.arange(len(s))
    for _ in range(steps):
        residual, slope = equation.residual(s, u)
        step = residual / slope
        u = u - step
        np.abs(u.imag, out=u.imag)
        moving = abs(step) > tolerance * abs(u)
        if np.count_nonzero(moving) <= COMPACT_AT * len(u):
            result[index] = u
            u, s, index = u[moving], s[moving], index[moving]
            if not len(u):
                break
    result[index] = u
    return result


def _confirmed(equation: DegreeEquation, s: Complex, u: Complex) -> tuple[Complex, Real]:
    """Apply the root rule, and bound the distance to the root by rounding plus one more step."""
    residual, slope = equation.residual(s, u)
    rounding, miss = equation.rounding(s, u), abs(residual)
    error = (rounding + miss) / abs(slope)
    good = (miss <= RESIDUAL_MARGIN * rounding) & (error < MOST_ERROR * abs(u))
    real = np.flatnonzero(good & (u.imag <= REAL_WITHIN * error))
    if len(real):
        # One step from the axis gives a tiny imaginary part its own digits, or makes it exactly 0.
        base = u[real].real + 0j
        residual, slope = equation.residual(s[real], base)
        step = residual / slope
        u[real] = base + 1j * abs(step.imag)
        good[real] = (slope.real > abs(slope.imag)) & (abs(step) <= AXIS_STEP * error[real])
    return u, np.where(good, error, np.inf)


def _attempt(
    equation: DegreeEquation, z: Complex, start: Complex, steps: int
) -> tuple[Complex, Real]:
    s = equation.parameter(z)
    return _confirmed(equation, s, _newton(equation, s, start, steps, LAST_STEP))


def _by_continuation(equation: DegreeEquation, z: Complex) -> tuple[Complex, Real]:
    """Follow the root down from far above the axis, trying for the target along the way."""
    result, error = np.zeros_like(z), np.full(len(z), np.inf)
    index, height = np.arange(len(z)), abs(z) + 2 * np.sqrt(equation.q.typical)
    u = equation.start(z.real + 1j * height)
    for level in range(1, LEVELS + 1):
        above = z[index].real + 1j * np.maximum(height, z[index].imag)
        tolerance = LEVEL_TOLERANCE * FALL**-level + LEAST_TOLERANCE
        u = _newton(equation, equation.parameter(above), u, STEPS_FROM_ROOT, tolerance)
        height = height / FALL
        if level % TARGET_EVERY == 0:
            result[index], error[index] = _attempt(equation, z[index], u, STEPS_FROM_ROOT)
            left = np.isinf(error[index])
            index, u, height = index[left], u[left], height[left]
            if not len(index):
                break
    return result, error


def roots(equation: DegreeEquation, z: Complex) -> tuple[Complex, Real]:
    """The physical root at each point, and a bound on its error."""
    with np.errstate(all="ignore"):
        u, error = _attempt(equation, z, equation.start(z), STEPS_FROM_START)
        size = abs(z)
        inside = (size >= equation.smallest) & (size < LARGEST)
        error[~inside] = np.inf
        again = np.flatnonzero(np.isinf(error) & inside)
        if len(again):
            u[again], error[again] = _by_continuation(equation, z[again])
    return u, error
