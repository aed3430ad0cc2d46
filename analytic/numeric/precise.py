"""Solve z**2 = W(u) at one point to any precision, raising it until the digits stand.

The point lies in the closed first quadrant, where the root rule Im(z h) < 0 reads: Im u > 0, or
u is real to within its error and W'(u) > 0.
"""

from collections.abc import Callable, Iterator
from typing import Any

import gmpy2

from analytic.core.arguments import Point
from analytic.core.precision import agree, current_bits, to_mpfr, working
from analytic.errors import NotConverged, shown
from analytic.numeric import coincidences
from analytic.numeric.transforms import Law, Transforms

#: What to compute from the transforms, z and the root u.
Quantity = Callable[[Transforms, Any, Any], Any]


def _newton(law: Transforms, z: Any, u: Any) -> Any:
    """The physical root near u, or None if this start or this precision cannot confirm one."""
    bits, s = current_bits(), z * z
    rounding, size = gmpy2.exp2(8 - bits), abs(s)
    for _ in range(6 + bits.bit_length()):
        w, slope = law.q.inverse(u)
        step, steepness = (w - s) / slope, abs(slope)
        u = u - step
        if not gmpy2.is_finite(u):
            return None
        u = gmpy2.mpc(u.real, abs(u.imag))
        reach, clearance = abs(u), law.clearance(u)
        error = rounding * (reach * min(1, reach / clearance + law.q.zero) + size) / steepness
        length = abs(step)  # The next step would be about its square over clearance * steepness.
        if length <= error or 16 * length * length <= error * clearance * min(steepness, 1):
            break
    else:
        return None
    # Kantorovich's test, with |W''| <= 2/clearance: the error is small enough to mean something.
    if not 4096 * error < min(steepness, 1) * clearance:
        return None
    if u.imag > 16 * error:
        return u
    # One step from the axis gives a tiny imaginary part its own digits, or makes it exactly 0.
    w, slope = law.q.inverse(gmpy2.mpc(u.real))
    return gmpy2.mpc(u.real, abs(((w - s) / slope).imag)) if slope.real > abs(slope.imag) else None


def _descend(law: Transforms, z: Any) -> Any:
    """Follow the root down from far above the axis. None means that the precision ran out.

    This cannot go astray. u is a one-to-one function of z on the upper half plane, so by Koebe's
    theorem a fixed ratio between heights keeps each root in Newton's basin for the next, and each
    is confirmed before it is used.
    """
    x, eps = z.real, z.imag
    height, u = 2 * (abs(z) + gmpy2.sqrt(law.typical)), None
    for _ in range(64):
        above = gmpy2.mpc(x, height)
        if (u := _newton(law, above, above * above)) is not None:
            break
        height *= 4
    ratio = gmpy2.mpfr(4)
    while u is not None and ratio > 1.1:
        lower = max(height / ratio, eps, min(x, height) / 1024)
        above, below = gmpy2.mpc(x, height), gmpy2.mpc(x, lower)
        # u goes as a power of z, both far out and near the origin, so that is the best forecast.
        forecast = u * (below / above) ** (2 * above * above / (u * law.q.inverse(u)[1]))
        found = _newton(law, below, gmpy2.mpc(forecast.real, abs(forecast.imag)))
        if found is None:
            ratio = ratio**0.5
            continue
        if lower == eps:
            return found
        if 8 * lower < x and (target := _newton(law, z, found)) is not None:
            return target
        u, height, ratio = found, lower, min(ratio**1.5, 1e30)
    return None


def _precisions(law: Law, point: Point, bits: int) -> Iterator[int]:
    """Two close precisions, which settle nearly every point, and then doublings."""
    # Far out, u = z**2 must still be told from the integers.
    bits += max(0, int(gmpy2.log2(max(map(to_mpfr, point))))) // 32 * 64
    yield from (bits + 32, bits + 96)
    written = sum(part.p.bit_length() + part.q.bit_length() for part in point if part.is_Rational)
    ceiling = 4 * (bits + written) + (30_000 if law.degrees.is_finite else 500)
    while bits < ceiling:
        bits = 2 * bits + 96
        yield bits


def _settled(previous: Any, value: Any, bits: int, patient: bool) -> Any:
    """The value if its real and imaginary parts have each kept `bits` bits, or else None.

    A part that is exactly 0 may stay rounding noise for ever. Without patience it is read as 0.
    """
    if not agree(previous, value, bits):
        return None
    if not isinstance(value, gmpy2.mpc):
        return value
    parts = []
    for old, new in ((previous.real, value.real), (previous.imag, value.imag)):
        if agree(old, new, bits):
            parts.append(new)
        elif not patient and abs(new) <= gmpy2.exp2(64 - current_bits()) * abs(value):
            parts.append(0)
        else:
            return None
    return gmpy2.mpc(*parts)


def solve(law: Law, point: Point, bits: int, quantity: Quantity, guess: Any = None) -> Any:
    """A quantity at the point, right to `bits` bits. At a pole the result is not finite."""
    previous = None
    for attempt, precision in enumerate(_precisions(law, point, bits)):
        with working(precision):
            transforms = law.transforms(precision)
            z = gmpy2.mpc(to_mpfr(point[0]), to_mpfr(point[1]))
            if attempt == 2 and (exact := coincidences.rational_root(law, point)) is not None:
                return quantity(transforms, z, gmpy2.mpc(exact))
            u = None if guess is None else _newton(transforms, z, gmpy2.mpc(guess))
            if u is None and (u := _descend(transforms, z)) is None:
                continue
            value = quantity(transforms, z, u)
            if previous is not None:
                settled = _settled(previous, value, bits, patient=attempt < 4)
                if settled is not None:
                    return settled
            guess, previous = u, value
    raise NotConverged(
        f"no digit settled at x = {shown(point[0])}, eps = {shown(point[1])}, even with "
        f"{precision} bits; the point may lie exactly on an edge or an atom, so move it or "
        "raise eps"
    )
