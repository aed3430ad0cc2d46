"""An interval for the density, proved in Arb's ball arithmetic.

A root from the ordinary solver is only a suggestion. Krawczyk's test proves that a small ball
around it holds a root of the equation. The ball is then shown to lie in the upper half plane, or to
be real with a rising residual, and only the physical root does either.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import flint
import gmpy2
import mpmath
import sympy

from analytic.core import exact
from analytic.core.arguments import Point
from analytic.core.precision import bits_for, working
from analytic.degrees.measure import Measure, Measures
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.numeric import coincidences, evaluate, precise
from analytic.numeric.equations import problem_of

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


def _terms(measure: Measure) -> Terms:
    """(pole, weight). A pole at 0 is exactly 0."""
    table = measure.degrees.weights()
    p = {k: _ball(w) for k, w in table.items() if k != 0 or measure.counts_isolated}
    if measure.by_edge:
        mean = sum(_ball(k) * w for k, w in p.items())
        p = {k: _ball(k) * w / mean for k, w in p.items()}
    return [(_ball(measure.pole(k)), _ball(measure.scale) * w) for k, w in p.items()]


def _adjacency(q: Terms, s: Any, u: Any) -> tuple[Any, Any]:
    """W(u) - s and W'(u), written to keep the balls narrow near u = 0."""
    ratios = [(weight, u / (u - k) if k != 0 else flint.arb(1)) for k, weight in q]
    return u * sum(w * r for w, r in ratios) - s, sum(w * r * (2 - r) for w, r in ratios)


def _laplacian(q: Terms, s: Any, u: Any) -> tuple[Any, Any]:
    """The residual in u = -h, and its slope."""
    terms = [(k, weight, 1 / (s - k * (1 - u))) for k, weight in q]
    return u + sum(w * r for _, w, r in terms), 1 - sum(k * w * r * r for k, w, r in terms)


def _root_ball(residual: Callable[[Any], tuple[Any, Any]], guess: Any, real: bool) -> Any:
    """A ball around the guess that is proved to hold the physical root, or None."""
    centre = _exactly(guess.real)
    centre = centre if real else flint.acb(centre, _exactly(guess.imag))
    value, slope = residual(centre)
    scale = (1 / slope).mid()
    step = value * scale
    radius = flint.arb(0, (4 * abs(step) + abs(centre) * flint.arb(2) ** -flint.ctx.prec).upper())
    box = radius if real else flint.acb(radius, radius)
    slope = residual(centre + box)[1]
    image = -step + (1 - scale * slope) * box
    if not (image.is_finite() and box.contains_interior(image)):
        return None
    root = centre + image
    return root if (slope > 0 if real else root.imag > 0) else None


def _continuous_part(measures: Measures, point: Point, guess: Any) -> Any:
    """A ball for the density of the centred spectrum at the current precision, or None."""
    q, p, z = _terms(measures.q), _terms(measures.p), flint.acb(*map(_ball, point))
    if guess is None:  # the centre
        over_p = sum(w / k for k, w in p if not k.is_zero())
        return over_p / (flint.arb.pi() * flint.arb(sum(w / k for k, w in q)).sqrt())
    equation, s = (_laplacian, z - 1) if measures.laplacian else (_adjacency, z * z)
    real = not guess.imag and s.imag.is_zero()
    if (u := _root_ball(partial(equation, q, s.real if real else s), guess, real)) is None:
        return None
    if real and point[1] == 0:
        return flint.arb(0)
    if measures.laplacian:
        return -sum(w / (z - k * (1 - u)) for k, w in p).imag / flint.arb.pi()
    return -(sum(w * u / (u - k) for k, w in p) / z).imag / flint.arb.pi()


def _ends(ball: Any) -> tuple[Any, Any]:
    low, high = (mpmath.mp.make_mpf(end._mpf_) for end in (ball.lower(), ball.upper()))
    return low, high


def enclose_density(measures: Measures, given: Point, digits: int) -> tuple[Any, Any]:
    """mpmath numbers (low, high) that hold the density and agree to `digits` digits."""
    problem = problem_of(measures if measures.laplacian else measures.centred())
    x, target = given[0] - measures.centre, bits_for(digits)
    point = abs(x) if problem.even else x, given[1]
    singular = evaluate.singular(problem, point, 53)
    if singular and not 0 < singular["density"] < gmpy2.inf():
        return (mpmath.mpf("inf" if singular["density"] else 0),) * 2
    for bits in ((target + 64) << doubling for doubling in range(9)):
        with working(bits):
            guess = None if singular else precise.solve(problem, point, bits, lambda _, z, u: u)
        with exact.PRECISION_LOCK, flint.ctx.workprec(bits):
            ball = _continuous_part(measures, point, guess)
            if ball is not None and measures.apart != 0:
                atom = -(1 / flint.acb(*map(_ball, given))).imag / flint.arb.pi() if given[1] else 0
                ball = _ball(1 - measures.apart) * ball + _ball(measures.apart) * atom
            if ball is not None and (ball.is_zero() or ball.rel_accuracy_bits() >= target):
                # The margin keeps the value between the ends when they are rounded in print.
                return _ends(ball * flint.arb(1, flint.arb(2) ** -target))
        with working(bits):
            values = (*measures.q.degrees.law.parameters, measures.q.scale)
            if all(value.is_Rational for value in values) and not singular:
                root, diverges = coincidences.rational_root(problem, point)
                if root is not None:
                    return (mpmath.mpf("inf" if diverges else 0),) * 2
    raise NotConverged(
        f"no enclosure was proved at x = {shown(given[0])} with {bits} bits; move x or raise eps"
    )
