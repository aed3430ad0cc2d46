"""Exact tests for the ties that no finite precision can break."""

from collections.abc import Mapping
from typing import Any

import flint
import gmpy2

from analytic import limits
from analytic.core.arguments import Point
from analytic.core.precision import current_bits
from analytic.numeric.transforms import Law


def to_fmpq(value: Any) -> Any:
    """A gmpy2 fraction as a FLINT one."""
    return flint.fmpq(int(value.numerator), int(value.denominator))


def _fraction(q: Mapping[Any, Any]) -> tuple[Any, Any]:
    """The numerator and the denominator of W(u), in lowest terms."""
    u = flint.fmpq_poly([0, 1])
    top, bottom = flint.fmpq_poly([0]), flint.fmpq_poly([1])
    for k, weight in q.items():
        if k:
            pole = u - to_fmpq(k)
            top, bottom = top * pole + to_fmpq(weight) * bottom, bottom * pole
    return u * (u * top + to_fmpq(q.get(0, 0)) * bottom), bottom


def inverse(q: Mapping[Any, Any], u: Any) -> tuple[Any, Any]:
    """W(u) and W'(u) at a rational u that is not a pole."""
    value = u * u * sum(weight / (u - k) for k, weight in q.items())
    return value, 1 - sum(k * k * weight / (u - k) ** 2 for k, weight in q.items())


def rational_root(law: Law, point: Point) -> Any:
    """The root u if the point is exactly an edge or an atom, and None otherwise.

    At an edge u is the only repeated root of a rational polynomial, so it is rational.
    """
    square = (point[0] ** 2).expand()
    if point[1] != 0 or not square.is_Rational or not law.degrees.is_finite:
        return None
    q, p = law.table(current_bits())
    if len(q) > limits.DISTINCT_DEGREES_EXACT:
        return None
    top, bottom = _fraction(q)
    polynomial = top - flint.fmpq(square.p, square.q) * bottom
    for root, _ in polynomial.gcd(polynomial.derivative()).roots():
        return gmpy2.mpq(int(root.p), int(root.q))
    roots = (k for k in p if k and polynomial(to_fmpq(k)) == 0)
    return next((k for k in roots if inverse(q, k)[1] > 0), None)


def gap_just_closes(q: Mapping[Any, Any], left: Any, right: Any) -> bool:
    """Whether W' touches 0 between two neighbouring poles without crossing it."""
    top, bottom = _fraction(q)
    slope = top.derivative() * bottom - top * bottom.derivative()
    repeated = slope.gcd(slope.derivative())
    return bool(repeated(to_fmpq(left)) * repeated(to_fmpq(right)) < 0)
