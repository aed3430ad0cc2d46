"""The message, the Cauchy transform and the density at any point of the complex plane.

Symmetry moves each point into the upper half plane or, if the spectrum is even, the first
quadrant. Floats are tried first, and whatever they cannot confirm is solved in arbitrary
precision. An infinite value is returned as it is.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr
from numpy.typing import NDArray
from sympy import Expr

from analytic.core.aliases import GmpNumber
from analytic.core.arguments import Point
from analytic.core.arrays import LARGEST, Complex, Indices, Mask, Real
from analytic.core.exact import binary_value
from analytic.core.precision import to_mpfr, working
from analytic.errors import InvalidInput
from analytic.numeric import coincidences, floats, precise
from analytic.numeric.arithmetic import EXTRA_BITS
from analytic.numeric.equations import DegreeEquation, SpectralProblem
from analytic.numeric.transforms import mean_reciprocal

Kind = Literal["message", "cauchy_transform", "density"]
#: An array of float64 for the density, and of complex128 for the other kinds.
Floating = NDArray[Any]

#: The error allowed to floats: relative in h, and in G absolute, or relative where |G| > 1.
TOLERANCE = 1e-12
#: The bits asked for where the result becomes a float: its 53, and 3 to round by.
FLOAT_BITS = 56
#: Points solved at once. It bounds the memory: a complex work array takes 256 kB.
CHUNK = 2**14
#: A slope within this many last bits is 0: the point is an edge, and not in a gap. Heuristic.
FLAT_BITS = 16
#: For fewer points, preparing an infinite sum in floats costs more than it saves. Heuristic.
LEAST_FOR_GUESSES = 4


def _message(equation: DegreeEquation, z: mpc, u: mpc) -> mpc:
    return equation.message(z, u)


def _cauchy_transform(equation: DegreeEquation, z: mpc, u: mpc) -> mpc:
    return equation.transform(z, u)[0] + (equation.p.zero / z if equation.p.zero else 0)


def _density(equation: DegreeEquation, z: mpc, u: mpc) -> mpfr:
    """-Im G/pi, from Eq. (22). On the axis this leaves out the atoms, the real poles of G."""
    if z.imag:
        return -_cauchy_transform(equation, z, u).imag / gmpy2.const_pi()
    if not u.imag:
        slope = equation.residual(equation.parameter(z), u)[1].real
        if slope > gmpy2.exp2(FLAT_BITS - u.precision[0]) * equation.q.mass:
            return mpfr(0)  # in a gap
    value = equation.transform(z, u)[0]
    # An atom that sits exactly on an edge turns into a divergence of the density.
    return abs(value.imag) / gmpy2.const_pi() if gmpy2.is_finite(value) else gmpy2.inf()


_QUANTITIES = {"message": _message, "cauchy_transform": _cauchy_transform, "density": _density}


def _on_imaginary_axis(kind: Kind, equation: DegreeEquation, z: mpc, u: mpc) -> GmpNumber:
    """By symmetry h is real there and G imaginary, so the other part is only rounding."""
    value = _QUANTITIES[kind](equation, z, u)
    if kind == "density":
        return value
    return mpc(value.real) if kind == "message" else mpc(0, value.imag)


def _at_centre(problem: SpectralProblem, bits: int) -> dict[Kind, GmpNumber]:
    """The density is 0 if leaves open a gap, and otherwise <1/k>_p/(pi sqrt(<1/k>_q))."""
    height, measures = mpfr(0), problem.measures
    if not problem.has_leaves:
        equation = problem.equation(bits)
        over_p = mean_reciprocal(measures.p, equation.p)
        height = over_p / gmpy2.sqrt(mean_reciprocal(measures.q, equation.q))
    return {
        "message": mpc(gmpy2.inf()),
        "cauchy_transform": mpc(0, gmpy2.inf() if problem.has_isolated else -height),
        "density": height / gmpy2.const_pi(),
    }


def singular(problem: SpectralProblem, point: Point, bits: int) -> dict[Kind, GmpNumber] | None:
    """All three values at a point where the equation itself is singular, or else None."""
    x, infinite = point[0], mpc(gmpy2.inf())
    if point[1] or x not in (0, 1):
        return None
    with working(bits + EXTRA_BITS):
        if problem.even:
            return None if x else _at_centre(problem, bits + EXTRA_BITS)
        if x and problem.has_leaves:  # A leaf's message is infinite: so G = p_0.
            transform = mpc(to_mpfr(problem.measures.p.at_origin()))
            return {"message": infinite, "cauchy_transform": transform, "density": mpfr(0)}
        if not x and (surplus := coincidences.branching_surplus(problem.measures.q)) <= 0:
            density = mpfr(0) if surplus else gmpy2.inf()  # No giant component: v = 0.
            return {"message": mpc(-1), "cauchy_transform": infinite, "density": density}
    return None


def _one(
    problem: SpectralProblem, kind: Kind, point: Point, bits: int, guess: complex | None
) -> GmpNumber:
    """One value at a point that symmetry has moved, as a gmpy2 number."""
    if (known := singular(problem, point, bits)) is not None:
        return known[kind]
    on_axis = problem.even and not point[0]
    quantity = partial(_on_imaginary_axis, kind) if on_axis else _QUANTITIES[kind]
    return precise.solve(problem, point, bits, quantity, guess)


def _signs(
    kind: Kind, left: bool | Mask, below: bool | Mask
) -> tuple[int | Indices, int | Indices]:
    """Factors on the real and imaginary parts. h is even in z, G is odd, and both are real."""
    if kind == "message":
        return 1, 1 - 2 * (left ^ below)
    return 1 - 2 * left, 1 - 2 * below


def _guesses(problem: SpectralProblem, points: Sequence[Point]) -> list[complex | None]:
    if not problem.finite and len(points) < LEAST_FOR_GUESSES:
        return [None] * len(points)
    with working(53):
        z = np.array([complex(to_mpfr(x), to_mpfr(eps)) for x, eps in points], dtype=complex)
    u, error = floats.roots(problem.equation(), z)
    return [
        root if good else None for root, good in zip(u.tolist(), np.isfinite(error), strict=True)
    ]


def with_bits(
    problem: SpectralProblem, kind: Kind, points: Sequence[Point], bits: int
) -> list[GmpNumber]:
    """Values as gmpy2 numbers. On the real axis they are the limits from above."""
    signs = [(problem.even and _negative(x), _negative(y)) for x, y in points]
    reflected = [
        (-x if left else x, -y if below else y)
        for (x, y), (left, below) in zip(points, signs, strict=True)
    ]
    # Hashing a SymPy fraction costs as much as a step of Newton's iteration.
    keys = [tuple((v.p, v.q) if v.is_Rational else v for v in point) for point in reflected]
    distinct = dict(zip(keys, reflected, strict=True))
    guesses, results = _guesses(problem, list(distinct.values())), []
    with working(bits):
        solved = {
            key: _one(problem, kind, point, bits, guess)
            for (key, point), guess in zip(distinct.items(), guesses, strict=True)
        }
        for key, sign in zip(keys, signs, strict=True):
            value = solved[key]
            if kind != "density":
                real, imaginary = _signs(kind, *sign)
                value = mpc(real * value.real, imaginary * value.imag)
            results.append(value)
    return results


def _negative(value: Expr) -> bool:
    return bool(value.p < 0 if value.is_Rational else value.is_negative)


def _transform(
    problem: SpectralProblem, z: Complex, u: Complex, error: Real
) -> tuple[Complex, Real]:
    """G from the roots and their errors, with its own error."""
    equation = problem.equation()
    values, slope = equation.transform(z, u)
    spread = abs(slope) * error + equation.transform_rounding(z, u)
    if problem.has_isolated:
        values += equation.p.zero / z
    far = abs(z) >= LARGEST  # From here the spectrum is a point, to rounding.
    values[far], spread[far] = 1 / z[far], 0
    spread += np.finfo(float).eps * abs(values)
    return values, np.where(np.isfinite(spread), spread, np.inf)


def rough(problem: SpectralProblem, z: Complex) -> tuple[Complex, Real]:
    """G in floats alone for Im z > 0, and its error, which is infinite where they fail."""
    left = problem.even & (z.real < 0)
    z = np.where(left, -z.conj(), z)
    with np.errstate(all="ignore"):
        values, errors = _transform(problem, z, *floats.roots(problem.equation(), z))
    return np.where(left, -values.conj(), values), errors


def _chunk(problem: SpectralProblem, kind: Kind, given: Complex, centre: float) -> Floating:
    x = given.real - centre
    equation, left = problem.equation(), problem.even & (x < 0)
    z = (abs(x) if problem.even else x) + 1j * abs(given.imag)
    u, error = floats.roots(equation, z)
    values: Floating
    with np.errstate(all="ignore"):
        if kind == "message":
            values, good = equation.message(z, u), error < TOLERANCE * abs(u)
        else:
            values, spread = _transform(problem, z, u, error)
            good = spread < TOLERANCE * np.maximum(1, abs(values))
            if kind == "density":
                values = abs(values.imag) / np.pi
    for index in np.flatnonzero(~good):
        moved = binary_value(given[index].real) - binary_value(centre)
        point = -moved if left[index] else moved, binary_value(z[index].imag)
        guess = complex(u[index]) if np.isfinite(error[index]) else None
        with working(FLOAT_BITS):
            value = _one(problem, kind, point, FLOAT_BITS, guess)
            values[index] = float(value) if kind == "density" else complex(value)
        if gmpy2.is_finite(value) and not np.isfinite(values[index]):
            raise InvalidInput(f"{kind} at z = {given[index]:g} overflows a float", "pass digits")
    if kind != "density":
        real, imaginary = _signs(kind, left, given.imag < 0)
        values.real, values.imag = real * values.real, imaginary * values.imag
    return values


def with_floats(problem: SpectralProblem, kind: Kind, z: Complex, centre: float = 0.0) -> Floating:
    """Values at z - centre, in memory that does not grow with the number of degrees."""
    result = np.empty(len(z), float if kind == "density" else complex)
    for start in range(0, len(z), CHUNK):
        result[start : start + CHUNK] = _chunk(problem, kind, z[start : start + CHUNK], centre)
    return result
