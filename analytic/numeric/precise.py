"""Solve an equation at one point to any precision, raising it until the digits stand.

A root is confirmed by the rule of `equations`: Im u > 0, or u is real to within its error and the
residual rises there.
"""

from collections.abc import Callable, Iterator, Sequence

import gmpy2
from gmpy2 import mpc, mpfr

from analytic.core.aliases import GmpNumber
from analytic.core.arguments import Point
from analytic.core.precision import agree, current_bits, is_rounding, precisions, to_mpfr, working
from analytic.errors import NotConverged, shown
from analytic.numeric import coincidences
from analytic.numeric.arithmetic import EXTRA_BITS
from analytic.numeric.equations import REAL_WITHIN, DegreeEquation, SpectralProblem

#: What to compute from the equation, z and the root u.
Quantity = Callable[[DegreeEquation, mpc, mpc], GmpNumber]

#: The last bits of a residual that count as rounding. A heuristic margin.
NOISY_BITS = 8
#: Newton's iteration doubles the bits, so it takes log2(bits) steps once it is close, and may take
#: this many to come close. Heuristic.
APPROACH_STEPS = 6
#: It stops a step early if the next is predicted to be this many times below rounding. Heuristic.
NEXT_STEP_MARGIN = 16
#: Kantorovich's test asks for error * curvature/slope < 1/2, and the curvature is at most
#: 2/pole_distance. That needs a factor of 4; the rest is a heuristic margin, as both are estimates.
KANTOROVICH_MARGIN = 4096
#: How often the first height is quadrupled in search of a root. Heuristic: far up, u is known.
MOST_RAISES = 64
#: The ratio between heights: at first, the least before more bits are tried, and the most. It grows
#: after a success and shrinks after a failure. Heuristic.
FIRST_RATIO, LEAST_RATIO, MOST_RATIO = 4, 1.1, 1e30
#: The target is tried at heights this many times below |x|, and no step falls more than MOST_FALL
#: times below |x| or the last height, whichever is less. Heuristic.
TARGET_BELOW, MOST_FALL = 8, 1024
#: The precision stops rising this far above four times the bits of the result and the point. A sum
#: without end must be prepared anew at each precision, so it gets far fewer. Heuristic.
MOST_SPARE_FINITE, MOST_SPARE_INFINITE = 30_000, 500
#: Two precisions settle an ordinary point, so only after them is an exact edge or atom looked for.
EXACT_ATTEMPT = 2
#: From this attempt on, a real or imaginary part is 0 if it lies within the last ZERO_BITS bits of
#: the whole value. Heuristic.
ZERO_ATTEMPT, ZERO_BITS = 4, 64


def _newton(equation: DegreeEquation, z: mpc, u: mpc) -> mpc | None:
    """The physical root near u, or None if this start or this precision cannot confirm one."""
    bits, s = current_bits(), equation.parameter(z)
    rounding, mass = gmpy2.exp2(NOISY_BITS - bits), equation.q.mass
    for _ in range(APPROACH_STEPS + bits.bit_length()):
        residual, slope = equation.residual(s, u)
        step, steepness = residual / slope, abs(slope) / mass
        u = u - step
        if not gmpy2.is_finite(u):
            return None
        u = mpc(u.real, abs(u.imag))
        size, pole_distance = equation.error_scales(s, u)
        error = rounding * size / steepness
        # The next step would be about the square of this one over pole_distance * steepness.
        length = abs(step)
        if length <= error or (
            NEXT_STEP_MARGIN * length * length <= error * pole_distance * min(steepness, 1)
        ):
            break
    else:
        return None
    if not KANTOROVICH_MARGIN * error < min(steepness, 1) * pole_distance:
        return None
    if u.imag > REAL_WITHIN * error:
        return u
    # One step from the axis gives a tiny imaginary part its own digits, or makes it exactly 0.
    residual, slope = equation.residual(s, mpc(u.real))
    return mpc(u.real, abs((residual / slope).imag)) if slope.real > abs(slope.imag) else None


def _by_continuation(equation: DegreeEquation, z: mpc) -> mpc | None:
    """Follow the root down from far above the axis. None means that the precision ran out.

    This cannot go astray. The root is an analytic map between half planes, so by the lemma of
    Schwarz and Pick a small enough ratio between heights keeps each root in Newton's basin for the
    next, and each is confirmed before it is used.
    """
    x, eps = z.real, z.imag
    height, u = 2 * (abs(z) + gmpy2.sqrt(equation.q.typical)), None
    for _ in range(MOST_RAISES):
        above = mpc(x, height)
        if (u := _newton(equation, above, equation.predict(above))) is not None:
            break
        height *= 4
    ratio = mpfr(FIRST_RATIO)
    while u is not None and ratio > LEAST_RATIO:
        lower = max(height / ratio, eps, min(abs(x), height) / MOST_FALL)
        above, below = mpc(x, height), mpc(x, lower)
        guess = equation.predict(below, (above, u))
        found = _newton(equation, below, mpc(guess.real, abs(guess.imag)))
        if found is None:
            ratio = ratio**0.5
            continue
        if lower == eps:
            return found
        if (TARGET_BELOW * lower < abs(x) or not (x or eps)) and (
            target := _newton(equation, z, found)
        ) is not None:
            return target
        u, height, ratio = found, lower, min(ratio**1.5, MOST_RATIO)
    return None


def _precisions(problem: SpectralProblem, point: Point, bits: int) -> Iterator[int]:
    """They start higher far out, where u = z**2 must still be told from the integers."""
    bits += int(gmpy2.log2(max(1, *(abs(to_mpfr(part)) for part in point)))) // 32 * 64
    written = sum(part.p.bit_length() + part.q.bit_length() for part in point if part.is_Rational)
    spare = MOST_SPARE_FINITE if problem.finite else MOST_SPARE_INFINITE
    return precisions(bits + EXTRA_BITS, 4 * (bits + written) + spare)


def _settled(
    runs: Sequence[tuple[int, GmpNumber]], bits: int, attempt: int, final: bool
) -> GmpNumber | None:
    """The last value if its real and imaginary parts have each kept `bits` bits, or else None.

    A part that is exactly 0 may stay rounding noise for ever. That shows beside the whole value or,
    where this is small or 0 too, by how the part has fallen when the run is `final`.
    """
    if len(runs) < 2:
        return None
    (_, previous), (precision, value) = runs[-2:]
    if not isinstance(value, mpc):
        return value if agree(previous, value, bits) else None
    comparable = attempt >= ZERO_ATTEMPT and agree(previous, value, bits)
    noise, parts = gmpy2.exp2(ZERO_BITS - precision) * abs(value), []
    for series in ([(n, v.real) for n, v in runs], [(n, v.imag) for n, v in runs]):
        (_, old), (_, new) = series[-2:]
        if agree(old, new, bits):
            parts.append(new)
        elif (comparable and abs(new) <= noise) or (final and is_rounding(series)):
            parts.append(0)
        else:
            return None
    return mpc(*parts)


def solve(
    problem: SpectralProblem,
    point: Point,
    bits: int,
    quantity: Quantity,
    guess: complex | mpc | None = None,
) -> GmpNumber:
    """A quantity at the point, right to `bits` bits. At a pole the result is not finite."""
    runs, exact, rungs = [], None, list(_precisions(problem, point, bits))
    for attempt, precision in enumerate(rungs):
        with working(precision):
            equation = problem.equation(precision)
            z = mpc(to_mpfr(point[0]), to_mpfr(point[1]))
            if attempt == EXACT_ATTEMPT:
                exact = coincidences.rational_root(problem, point)[0]
            if exact is not None:
                u = mpc(exact)
            else:
                u = None if guess is None else _newton(equation, z, mpc(guess))
                if u is None and (u := _by_continuation(equation, z)) is None:
                    continue
            guess, value = u, quantity(equation, z, u)
            if exact is not None and not gmpy2.is_finite(value):
                return value
            runs.append((precision, value))
            if (settled := _settled(runs, bits, attempt, precision == rungs[-1])) is not None:
                return settled
    raise NotConverged(
        f"no digit settled at x = {shown(point[0])}, eps = {shown(point[1])}, even with "
        f"{precision} bits",
        "the point may lie exactly on an edge or an atom, so move it or raise eps",
    )
