"""The message, the Cauchy transform and the density at any point of the complex plane.

Symmetry moves each point into the first quadrant. Floats are tried first, and whatever they cannot
confirm to the tolerance is solved with long numbers.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import gmpy2
import numpy as np
import sympy
from numpy.typing import NDArray

from analytic.core.arguments import Point
from analytic.core.exact import binary_value
from analytic.core.long_numbers import showing
from analytic.core.precision import bits_for, to_mpfr, to_mpmath, working
from analytic.degrees.continuous import Continuous
from analytic.errors import InvalidInput, shown
from analytic.numeric import floats, precise
from analytic.numeric.arithmetic import Long
from analytic.numeric.quadrature import mean_reciprocal
from analytic.numeric.transforms import Law, Transforms

Kind = Literal["message", "cauchy_transform", "density"]

#: The error allowed to floats: relative in h, and in G absolute, or relative where |G| > 1.
TOLERANCE = 1e-12
FLOAT_BITS = 56
CHUNK = 2**14


def _message(law: Transforms, z: Any, u: Any) -> Any:
    return 1 / u


def _cauchy_transform(law: Transforms, z: Any, u: Any) -> Any:
    return (u * law.p(u)[0] + law.p.zero) / z


def _density(law: Transforms, z: Any, u: Any) -> Any:
    """-Im G/pi. On the axis this leaves out the atoms, which are real poles of G."""
    if z.imag:
        return -_cauchy_transform(law, z, u).imag / gmpy2.const_pi()
    if not u.imag and law.q.inverse(u)[1].real > gmpy2.exp2(16 - u.precision[0]):
        return gmpy2.mpfr(0)  # in a gap
    value = u * law.p(u)[0] / z
    # An atom that sits exactly on an edge turns into a divergence of the density.
    return abs(value.imag) / gmpy2.const_pi() if gmpy2.is_finite(value) else gmpy2.inf()


_QUANTITIES = {"message": _message, "cauchy_transform": _cauchy_transform, "density": _density}


def _on_imaginary_axis(kind: Kind, law: Transforms, z: Any, u: Any) -> Any:
    """By symmetry h is real there and G imaginary, so the other part is only rounding."""
    value = _QUANTITIES[kind](law, z, u)
    if kind == "density":
        return value
    return gmpy2.mpc(value.real) if kind == "message" else gmpy2.mpc(0, value.imag)


def _density_at_origin(law: Law, bits: int) -> Any:
    """0 in the gap that leaves open, and otherwise <1/k>_p/(pi sqrt(<1/k>_q))."""
    with working(bits + 32):
        if law.has_leaves:
            return gmpy2.mpfr(0)
        if isinstance(source := law.degrees.law, Continuous):
            over_p = mean_reciprocal(source, Long(bits + 32))
            over_q = 1 / law.transforms(bits + 32).typical  # For a density, that is the mean.
        else:
            transforms, origin = law.transforms(bits + 32), gmpy2.mpc(0)
            over_p, over_q = -transforms.p(origin)[0].real, -transforms.q(origin)[0].real
        return over_p / (gmpy2.const_pi() * gmpy2.sqrt(over_q))


def _one(law: Law, kind: Kind, point: Point, bits: int, guess: Any) -> Any:
    """One value in the first quadrant, as a gmpy2 number."""
    if point[0] or point[1]:
        quantity = _QUANTITIES[kind] if point[0] else partial(_on_imaginary_axis, kind)
        value = precise.solve(law, point, bits, quantity, guess)
    else:
        value = _density_at_origin(law, bits)
        if kind != "density":
            with working(bits):
                pole = kind == "message" or law.has_isolated
                value = gmpy2.mpc(0, gmpy2.inf() if pole else -gmpy2.const_pi() * value)
    if kind != "density" and not gmpy2.is_finite(value):
        raise InvalidInput(
            f"{kind} is infinite where |z| = {shown(point[0])} on the real axis; "
            "give z an imaginary part, or move it"
        )
    return value


def _signs(kind: Kind, left: Any, below: Any) -> tuple[Any, Any]:
    """Factors on the real and imaginary parts. h is even in z, G is odd, and both are real."""
    if kind == "message":
        return 1, 1 - 2 * (left ^ below)
    return 1 - 2 * left, 1 - 2 * below


def _guesses(law: Law, points: Sequence[Point]) -> list[Any]:
    if not law.degrees.is_finite and len(points) < 4:
        return [None] * len(points)  # Preparing the float transforms would cost more.
    with working(53):
        z = np.array([complex(to_mpfr(x), to_mpfr(eps)) for x, eps in points], dtype=complex)
    u, error = floats.roots(law.transforms(), z)
    return [
        root if good else None for root, good in zip(u.tolist(), np.isfinite(error), strict=True)
    ]


def with_digits(law: Law, kind: Kind, points: Sequence[Point], digits: int) -> list[Any]:
    """Values as mpmath numbers. On the real axis they are the limits from above."""
    law.require_digits(digits)
    bits = bits_for(digits)
    signs = [(_negative(x), _negative(y)) for x, y in points]
    folded = [
        (-x if left else x, -y if below else y)
        for (x, y), (left, below) in zip(points, signs, strict=True)
    ]
    # Hashing a SymPy fraction costs as much as a step of Newton's iteration.
    keys = [tuple((v.p, v.q) if v.is_Rational else v for v in point) for point in folded]
    distinct = dict(zip(keys, folded, strict=True))
    guesses = _guesses(law, list(distinct.values()))
    solved = {
        key: _one(law, kind, point, bits, guess)
        for (key, point), guess in zip(distinct.items(), guesses, strict=True)
    }
    results = []
    with working(bits):
        for key, sign in zip(keys, signs, strict=True):
            value = solved[key]
            if kind != "density":
                real, imaginary = _signs(kind, *sign)
                value = gmpy2.mpc(real * value.real, imaginary * value.imag)
            results.append(showing(to_mpmath(value, bits), digits))
    return results


def _negative(value: sympy.Expr) -> bool:
    return bool(value.p < 0 if value.is_Rational else value.is_negative)


def _chunk(law: Law, kind: Kind, z: floats.Complex) -> NDArray[Any]:
    transforms = law.transforms()
    u, error = floats.roots(transforms, z)
    values: NDArray[Any]
    with np.errstate(all="ignore"):
        if kind == "message":
            values, good = 1 / u, error < TOLERANCE * abs(u)
        else:
            values, spread = floats.cauchy_transform(transforms, z, u, error)
            good = spread < TOLERANCE * np.maximum(1, abs(values))
            if law.has_isolated:
                values += transforms.p.zero / z
            if not good.all():
                far = abs(z) >= floats.LARGEST  # From here the spectrum is a point, to rounding.
                values[far], good[far] = 1 / z[far], True
            if kind == "density":
                values = abs(values.imag) / np.pi
    for index in np.flatnonzero(~good):
        point = binary_value(z[index].real), binary_value(z[index].imag)
        guess = complex(u[index]) if np.isfinite(error[index]) else None
        value = _one(law, kind, point, FLOAT_BITS, guess)
        values[index] = float(value) if kind == "density" else complex(value)
        if gmpy2.is_finite(value) and not np.isfinite(values[index]):
            raise InvalidInput(f"{kind} at |z| = {abs(z[index]):g} overflows a float; pass digits")
    return values


def with_floats(law: Law, kind: Kind, z: NDArray[Any]) -> NDArray[Any]:
    """Values over a flat array, in memory that does not grow with the number of degrees."""
    result = np.empty(len(z), float if kind == "density" else complex)
    for start in range(0, len(z), CHUNK):
        part = z[start : start + CHUNK]
        values = _chunk(law, kind, abs(part.real) + 1j * abs(part.imag))
        if kind != "density":
            real, imaginary = _signs(kind, part.real < 0, part.imag < 0)
            values = real * values.real + 1j * (imaginary * values.imag)
        result[start : start + CHUNK] = values
    return result
