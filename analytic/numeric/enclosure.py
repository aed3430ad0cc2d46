"""An interval for the density, proved in Arb's ball arithmetic.

A root from the ordinary solver is only a suggestion. Krawczyk's test proves that a small ball
around it holds a root of W(u) = z**2. The ball is then shown to lie in the upper half plane, or to
be real with W' > 0, and only the physical root does either.
"""

from typing import Any

import flint
import gmpy2
import mpmath
import sympy

from analytic.core import exact
from analytic.core.arguments import Point
from analytic.core.precision import bits_for, working
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.numeric import coincidences, precise
from analytic.numeric.transforms import Law

Terms = list[tuple[Any, Any]]


def _ball(value: sympy.Expr) -> Any:
    """A ball that is proved to hold a number built from fractions, roots, pi and exp."""
    if value.is_Rational:
        return flint.arb(flint.fmpq(value.p, value.q))
    if value in (sympy.pi, sympy.E):
        return flint.arb.pi() if value is sympy.pi else flint.arb.const_e()
    if isinstance(value, sympy.exp):
        return _ball(value.exp).exp()
    if value.is_Pow:
        return _ball(value.base) ** (int(value.exp) if value.exp.is_Integer else _ball(value.exp))
    if value.is_Add or value.is_Mul:
        first, rest = map(_ball, value.as_two_terms())
        return first + rest if value.is_Add else first * rest
    raise InvalidInput(
        f"{shown(value)} has no proved enclosure; give it as a fraction or a radical"
    )


def _exactly(value: Any) -> Any:
    mantissa, exponent = value.as_mantissa_exp()
    return flint.arb((int(mantissa), int(exponent)))


def _inverse(q: Terms, u: Any) -> tuple[Any, Any]:
    """W(u) and W'(u), written to keep the balls narrow near u = 0."""
    ratios = [(weight, u / (u - k) if k != 0 else flint.arb(1)) for k, weight in q]
    return u * sum(w * r for w, r in ratios), sum(w * r * (2 - r) for w, r in ratios)


def _root_ball(q: Terms, s: Any, guess: Any, real: bool) -> Any:
    """A ball around the guess that is proved to hold the physical root, or None."""
    centre = _exactly(guess.real)
    centre = centre if real else flint.acb(centre, _exactly(guess.imag))
    value, slope = _inverse(q, centre)
    scale = (1 / slope).mid()
    step = (value - s) * scale
    radius = flint.arb(0, (4 * abs(step) + abs(centre) * flint.arb(2) ** -flint.ctx.prec).upper())
    box = radius if real else flint.acb(radius, radius)
    slope = _inverse(q, centre + box)[1]
    image = -step + (1 - scale * slope) * box
    if not (image.is_finite() and box.contains_interior(image)):
        return None
    root = centre + image
    return root if (slope > 0 if real else root.imag > 0) else None


def _attempt(law: Law, point: Point, guess: Any) -> Any:
    """A ball for the density at the current precision, or None."""
    p = [(_ball(k), _ball(w)) for k, w in law.degrees.weights().items()]
    mean = sum(k * w for k, w in p)
    q = [(k - law.shift, k * w / mean) for k, w in p if not k.is_zero()]
    x, eps = map(_ball, point)
    if guess is None:  # the origin
        over_p = sum(w / k for k, w in p if not k.is_zero())
        return over_p / (flint.arb.pi() * flint.arb(sum(w / k for k, w in q)).sqrt())
    real = not guess.imag and 0 in point
    z = flint.acb(x, eps)
    u = _root_ball(q, (z * z).real if real else z * z, guess, real)
    if u is None:
        return None
    if real and point[1] == 0:
        return flint.arb(0)
    return -(sum(w * u / (u - k) for k, w in p) / z).imag / flint.arb.pi()


def _ends(ball: Any) -> tuple[Any, Any]:
    low, high = (mpmath.mp.make_mpf(end._mpf_) for end in (ball.lower(), ball.upper()))
    return low, high


def enclose_density(law: Law, point: Point, digits: int) -> tuple[Any, Any]:
    """mpmath numbers (low, high) that hold the density and agree to `digits` digits."""
    point, target = (abs(point[0]), point[1]), bits_for(digits)
    origin = point == (0, 0)
    if origin and law.has_leaves:
        return mpmath.mpf(0), mpmath.mpf(0)
    for bits in ((target + 64) << doubling for doubling in range(9)):
        guess = None if origin else precise.solve(law, point, bits, lambda _, z, u: u)
        with exact.PRECISION_LOCK, flint.ctx.workprec(bits):
            ball = _attempt(law, point, guess)
            if ball is not None and (ball.is_zero() or ball.rel_accuracy_bits() >= target):
                # The margin keeps the value between the ends when they are rounded in print.
                return _ends(ball * flint.arb(1, flint.arb(2) ** -target))
        with working(bits):
            rational = all(part.is_Rational for part in law.degrees.law.parameters)
            if rational and not origin and (u := coincidences.rational_root(law, point)):
                q, p = law.table(bits)
                diverges = u in p and coincidences.inverse(q, gmpy2.mpq(u))[1] == 0
                return (mpmath.mpf("inf" if diverges else 0),) * 2
    raise NotConverged(
        f"no enclosure was proved at x = {shown(point[0])} with {bits} bits; move x or raise eps"
    )
