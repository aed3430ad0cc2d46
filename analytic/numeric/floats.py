"""Solve z**2 = W(u) over an array in float64, with an error estimate for every point.

Points lie in the closed first quadrant. There the root rule Im(z h) < 0 reads: Im u > 0, or u is
real to within its error and W'(u) > 0. A point that is not confirmed gets an infinite error.
"""

from typing import Any

import numpy as np

from analytic.core.arrays import LARGEST, SMALLEST, Complex, Real
from analytic.numeric.transforms import Transform, Transforms

ROUNDING = 2 * np.finfo(float).eps


def _newton(q: Transform, s: Complex, start: Complex, steps: int, tolerance: float) -> Complex:
    """Newton's iteration, reflected into the upper half plane. Settled points drop out."""
    result, u, index = start.copy(), start, np.arange(len(s))
    for _ in range(steps):
        w, slope = q.inverse(u)
        step = (w - s) / slope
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


def _confirmed(q: Transform, s: Complex, u: Complex) -> tuple[Complex, Real]:
    """Apply the root rule, and bound the distance to the root by rounding plus one more step."""
    w, slope = q.inverse(u)
    size = abs(u)
    rounding = ROUNDING * (size * (size * q.size(u) + q.zero) + abs(s))
    residual = abs(w - s)
    error = (rounding + residual) / abs(slope)
    good = (residual <= 8 * rounding) & (error < 1e-6 * size)
    real = np.flatnonzero(good & (u.imag <= 16 * error))
    if len(real):
        # One step from the axis gives a tiny imaginary part its own digits, or makes it exactly 0.
        base = u[real].real + 0j
        w, slope = q.inverse(base)
        step = (w - s[real]) / slope
        u[real] = base + 1j * abs(step.imag)
        good[real] = (slope.real > abs(slope.imag)) & (abs(step) <= 64 * error[real])
    return u, np.where(good, error, np.inf)


def _one_pole_start(z: Complex, typical: float) -> Complex:
    """The root if every excess degree were the typical one, nudged off the real axis."""
    edge = 2 * np.sqrt(typical)
    raised = z + 0.02j * edge
    return z * (raised + np.sqrt(raised * raised - edge * edge)) / 2


def _attempt(q: Transform, z: Complex, start: Complex, steps: int) -> tuple[Complex, Real]:
    s = z * z
    return _confirmed(q, s, _newton(q, s, start, steps, 1e-10))


def _descend(law: Transforms, z: Complex) -> tuple[Complex, Real]:
    """Follow the root down from far above the axis, trying for the target along the way."""
    result, error = np.zeros_like(z), np.full(len(z), np.inf)
    index, height = np.arange(len(z)), abs(z) + 2 * np.sqrt(law.typical)
    u = _one_pole_start(z.real + 1j * height, law.typical)
    for level in range(1, 37):
        above = z[index].real + 1j * np.maximum(height, z[index].imag)
        u = _newton(law.q, above * above, u, 8, 1e-3 * 3.0**-level + 1e-12)
        height = height / 3
        if level % 3 == 0:
            result[index], error[index] = _attempt(law.q, z[index], u, 8)
            left = np.isinf(error[index])
            index, u, height = index[left], u[left], height[left]
            if not len(index):
                break
    return result, error


def roots(law: Transforms, z: Complex) -> tuple[Complex, Real]:
    """The physical u = 1/h at each point, and a bound on its error."""
    with np.errstate(all="ignore"):
        u, error = _attempt(law.q, z, _one_pole_start(z, law.typical), 12)
        size = abs(z)
        inside = (size > SMALLEST) & (size < LARGEST)
        error[~inside] = np.inf
        again = np.flatnonzero(np.isinf(error) & inside)
        if len(again):
            u[again], error[again] = _descend(law, z[again])
    return u, error


def cauchy_transform(law: Transforms, z: Complex, u: Complex, error: Real) -> tuple[Any, Any]:
    """G(z) without the atom at 0, and a bound on its error."""
    with np.errstate(all="ignore"):
        value, slope = law.p(u)
        spread = abs(value + u * slope) * error + ROUNDING * abs(u) * law.p.size(u)
        return u * value / z, spread / abs(z)
