"""Solve an equation over an array in float64, with an error estimate for every point.

A root is confirmed by the rule of `equations`: Im u > 0, or u is real to within its error and the
residual rises there. A point that is not confirmed gets an infinite error.
"""

import numpy as np

from analytic.core.arrays import LARGEST, Complex, Real
from analytic.numeric.equations import Equation


def _newton(
    equation: Equation, s: Complex, start: Complex, steps: int, tolerance: float
) -> Complex:
    """Newton's iteration, reflected into the upper half plane. Settled points drop out."""
    result, u, index = start.copy(), start, np.arange(len(s))
    for _ in range(steps):
        residual, slope = equation.residual(s, u)
        step = residual / slope
        u = u - step
        np.abs(u.imag, out=u.imag)
        moving = abs(step) > tolerance * abs(u)
        if np.count_nonzero(moving) <= 0.75 * len(u):
            result[index] = u
            u, s, index = u[moving], s[moving], index[moving]
            if not len(u):
                break
    result[index] = u
    return result


def _confirmed(equation: Equation, s: Complex, u: Complex) -> tuple[Complex, Real]:
    """Apply the root rule, and bound the distance to the root by rounding plus one more step."""
    residual, slope = equation.residual(s, u)
    rounding, miss = equation.rounding(s, u), abs(residual)
    error = (rounding + miss) / abs(slope)
    good = (miss <= 8 * rounding) & (error < 1e-6 * abs(u))
    real = np.flatnonzero(good & (u.imag <= 16 * error))
    if len(real):
        # One step from the axis gives a tiny imaginary part its own digits, or makes it exactly 0.
        base = u[real].real + 0j
        residual, slope = equation.residual(s[real], base)
        step = residual / slope
        u[real] = base + 1j * abs(step.imag)
        good[real] = (slope.real > abs(slope.imag)) & (abs(step) <= 64 * error[real])
    return u, np.where(good, error, np.inf)


def _attempt(equation: Equation, z: Complex, start: Complex, steps: int) -> tuple[Complex, Real]:
    s = equation.parameter(z)
    return _confirmed(equation, s, _newton(equation, s, start, steps, 1e-10))


def _descend(equation: Equation, z: Complex) -> tuple[Complex, Real]:
    """Follow the root down from far above the axis, trying for the target along the way."""
    result, error = np.zeros_like(z), np.full(len(z), np.inf)
    index, height = np.arange(len(z)), abs(z) + 2 * np.sqrt(equation.q.typical)
    u = equation.start(z.real + 1j * height)
    for level in range(1, 37):
        above = z[index].real + 1j * np.maximum(height, z[index].imag)
        u = _newton(equation, equation.parameter(above), u, 8, 1e-3 * 3.0**-level + 1e-12)
        height = height / 3
        if level % 3 == 0:
            result[index], error[index] = _attempt(equation, z[index], u, 8)
            left = np.isinf(error[index])
            index, u, height = index[left], u[left], height[left]
            if not len(index):
                break
    return result, error


def roots(equation: Equation, z: Complex) -> tuple[Complex, Real]:
    """The physical root at each point, and a bound on its error."""
    with np.errstate(all="ignore"):
        u, error = _attempt(equation, z, equation.start(z), 12)
        size = abs(z)
        inside = (size >= equation.smallest) & (size < LARGEST)
        error[~inside] = np.inf
        again = np.flatnonzero(np.isinf(error) & inside)
        if len(again):
            u[again], error[again] = _descend(equation, z[again])
    return u, error
