"""An interval for the density, proved in Arb's ball arithmetic.

A root from the ordinary solver is only a suggestion. Krawczyk's test proves that a small ball
around it holds a root of the equation. The ball is then shown to lie in the upper half plane, or to
be real with a rising residual, and only the physical root does either.
"""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import flint
import gmpy2
import mpmath
from flint import acb, arb
from gmpy2 import mpc

from analytic.core import balls
from analytic.core.arguments import Point
from analytic.core.balls import ball
from analytic.core.precision import STEP_BITS, bits_for, precisions, working
from analytic.degrees.measure import Measure, Measures
from analytic.errors import NotConverged, shown
from analytic.numeric import coincidences, evaluate, precise
from analytic.numeric.solvers import Solver

#: (pole, weight) for each degree.
Terms = list[tuple[arb, arb]]
#: A real or a complex ball.
Ball: TypeAlias = arb | acb

#: The trial ball is this many Newton steps wide, so that its image, one step off centre, fits well
#: inside. Heuristic: a poor choice can only fail to prove.
INFLATION = 4


def _terms(measure: Measure) -> Terms:
    """(pole, weight). A pole at 0 is exactly 0."""
    table = measure.degrees.weights()
    p = {k: ball(w) for k, w in table.items() if k != 0 or measure.counts_isolated}
    if measure.by_edge:
        mean = sum(ball(k) * w for k, w in p.items())
        p = {k: ball(k) * w / mean for k, w in p.items()}
    return [(ball(measure.pole(k)), ball(measure.scale) * w) for k, w in p.items()]


def _adjacency(q: Terms, s: Ball, u: Ball) -> tuple[Ball, Ball]:
    """W(u) - s and W'(u), from Eq. (37), written to keep the balls narrow near u = 0."""
    ratios = [(weight, u / (u - k) if k != 0 else arb(1)) for k, weight in q]
    return u * sum(w * r for w, r in ratios) - s, sum(w * r * (2 - r) for w, r in ratios)


def _laplacian(q: Terms, s: Ball, u: Ball) -> tuple[Ball, Ball]:
    """The residual in u = -h, and its slope."""
    terms = [(k, weight, 1 / (s - k * (1 - u))) for k, weight in q]
    return u + sum(w * r for _, w, r in terms), 1 - sum(k * w * r * r for k, w, r in terms)


def _root_ball(
    residual: Callable[[Ball], tuple[Ball, Ball]], guess: mpc, real: bool
) -> Ball | None:
    """A ball around the guess that is proved to hold the physical root, or None."""
    centre = ball(guess.real)
    centre = centre if real else acb(centre, ball(guess.imag))
    value, slope = residual(centre)
    scale: Ball = 1 / slope
    scale = scale.mid()
    step = value * scale
    radius = arb(0, (INFLATION * abs(step) + abs(centre) * arb(2) ** -flint.ctx.prec).upper())
    box = radius if real else acb(radius, radius)
    slope = residual(centre + box)[1]
    image = -step + (1 - scale * slope) * box
    if not (image.is_finite() and box.contains_interior(image)):
        return None
    root = centre + image
    return root if (slope > 0 if real else root.imag > 0) else None


def _continuous_part(measures: Measures, point: Point, guess: mpc | None) -> arb | None:
    """A ball for the centred density, Eq. (22) if it is even, at this precision; or None."""
    q, p, z = _terms(measures.q), _terms(measures.p), acb(*map(ball, point))
    if guess is None:  # the centre
        over_p = sum(w / k for k, w in p if not k.is_zero())
        return over_p / (arb.pi() * arb(sum(w / k for k, w in q)).sqrt())
    equation, s = (_adjacency, z * z) if measures.even else (_laplacian, z - 1)
    real = not guess.imag and s.imag.is_zero()
    if (u := _root_ball(partial(equation, q, s.real if real else s), guess, real)) is None:
        return None
    if real and point[1] == 0:
        return arb(0)
    if not measures.even:
        return -sum(w / (z - k * (1 - u)) for k, w in p).imag / arb.pi()
    return -(sum(w * u / (u - k) for k, w in p) / z).imag / arb.pi()


def enclose_density(solver: Solver, given: Point, digits: int) -> tuple[mpmath.mpf, mpmath.mpf]:
    """mpmath numbers (low, high) that hold the density and agree to `digits` digits."""
    measures, problem = solver.measures, solver.problem
    x, target = given[0] - measures.centre, bits_for(digits)
    point = abs(x) if problem.even else x, given[1]
    singular = evaluate.singular(problem, point, 53)
    if singular and not 0 < singular["density"] < gmpy2.inf():
        return (mpmath.mpf("inf" if singular["density"] else 0),) * 2
    for bits in precisions(target + STEP_BITS):
        with working(bits):
            guess = None if singular else precise.solve(problem, point, bits, lambda _, z, u: u)
        with balls.working(bits):
            found = _continuous_part(measures, point, guess)
            if found is not None and measures.isolated_mass != 0:
                atom = -(1 / acb(*map(ball, given))).imag / arb.pi() if given[1] else 0
                found = (
                    ball(1 - measures.isolated_mass) * found + ball(measures.isolated_mass) * atom
                )
            if found is not None and (found.is_zero() or found.rel_accuracy_bits() >= target):
                # The margin keeps the value between the ends when they are rounded in print.
                found *= arb(1, arb(2) ** -target)
                return balls.to_mpmath(found.lower()), balls.to_mpmath(found.upper())
        with working(bits):
            values = (*measures.q.degrees.law.parameters, measures.q.scale)
            if all(value.is_Rational for value in values) and not singular:
                root, diverges = coincidences.rational_root(problem, point)
                if root is not None:
                    return (mpmath.mpf("inf" if diverges else 0),) * 2
    raise NotConverged(
        f"no enclosure was proved at x = {shown(given[0])} with {bits} bits", "move x or raise eps"
    )
