"""G to many digits: the Laguerre form of the integral equation in FLINT's arithmetic.

The solution in floats is the start. Each step then works out the residual at full precision and
corrects it with the Jacobian in floats, which gains a dozen digits at a time.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import flint
import numpy as np

from analytic.core import balls, exact
from analytic.core.arguments import Point
from analytic.core.arrays import LARGEST, Complex
from analytic.ensemble import generating, laguerre, outside
from analytic.ensemble.equation import IntegralEquation, equation_of
from analytic.ensemble.series import Array
from analytic.models import Model

#: The sizes of basis that are tried. The last takes about 1 GB, and is left out past 256 bits.
SIZES = (16, 32, 64, 128, 192, 288, 432, 648, 972, 1296)
#: Nodes taken at a time, so that no stage keeps other threads waiting for long.
BLOCK = 64

_midpoints = np.frompyfunc(lambda value: value.mid(), 1, 1)


def _mid(values: Array) -> Array:
    """The midpoints. Every stage ends here, so this is where other threads get FLINT for a turn."""
    exact.PRECISION_LOCK.lend()
    return np.asarray(_midpoints(values))


def _functions(size: int, x: Array, rows: int) -> Array:
    """The last rows. Radii grow along the recurrence though the errors do not, and are dropped."""
    values = np.empty((rows, len(x)), object)
    for part in (slice(first, first + BLOCK) for first in range(0, len(x), BLOCK)):
        values[:, part] = _mid(laguerre.functions(size, x[part])[-rows:])
    return values


@lru_cache(maxsize=6)
def _gauss_rule(size: int, bits: int) -> tuple[Array, Array, Any]:
    """The nodes, their weights, and the functions there, for the `bits` that the caller has set."""
    x = generating.balls(laguerre.rough_nodes(size))
    for _ in range(int(np.log2(bits / 36)) + 1):
        before, last = _functions(size + 1, x, 2)
        x = _mid(x - x * last / (size * (last - before)))
    values = _functions(size, x, size)
    return x, _mid(x / (size * values[-1]) ** 2), flint.arb_mat(values.tolist())


def _product(matrix: Any, vector: Array) -> Array:
    parts = matrix * flint.arb_mat([[v.real.mid(), v.imag.mid()] for v in vector])
    return np.array([flint.acb(*pair).mid() for pair in parts.tolist()], object)


def _turns(sigma: Any, size: int) -> Array:
    angle = (-sigma.conjugate() / sigma).arg()
    return np.array([flint.acb(0, n * angle).exp() for n in range(size)], object)


class _Frame:
    """As `laguerre.Frame`, for one point."""

    def __init__(
        self, equation: IntegralEquation, z: Any, sigma: Any, centre: Any, size: int
    ) -> None:
        rule = _gauss_rule if size < 500 else _gauss_rule.__wrapped__
        x, weights, self.projection = rule(size, flint.ctx.prec)
        t, inverse = x / (2 * centre.real), 1 / sigma
        self.evaluation = flint.arb_mat(
            _functions(size, _mid(t * (2 * inverse.real)), size).T.tolist()
        )
        self.turns = _turns(sigma, size + 1)
        self.inward = np.exp(t * flint.acb(0, -inverse.imag))
        self.outward = np.exp(t * flint.acb(0, centre.imag)) * weights
        self.waves = equation.waves(z, t * flint.acb(1))

    def phi(self, moments: Array) -> Array:
        turned = self.turns * np.concatenate([[1], moments[:-1], [0]])
        return _mid(self.inward * _product(self.evaluation, turned[:-1] - turned[1:]))

    def coefficients(self, values: Array) -> Array:
        return _product(self.projection, values * self.outward)


def _inverse_jacobian(equation: IntegralEquation, frame: _Frame, moments: Array) -> Complex:
    """Of M - F(M), in floats."""
    phi, nudge, size = frame.phi(moments), flint.arb(2) ** -50, len(moments)
    slope = (equation.psi(frame.waves, phi + nudge) - equation.psi(frame.waves, phi)) / nudge
    evaluation, projection = (
        np.fromiter(map(float, matrix.entries()), float).reshape(size, size)
        for matrix in (frame.evaluation, frame.projection)
    )
    changes = np.diff(evaluation, axis=1, append=0) * frame.turns[1:].astype(complex)
    changes[:, -1] = 0
    changes *= (slope * frame.inward * frame.outward).astype(complex)[:, None]
    return np.linalg.inv(np.eye(size) + np.cumsum(projection @ changes, axis=0))


def _settled(
    equation: IntegralEquation, frame: _Frame, moments: Array, aim: Any, check: Callable[[], None]
) -> tuple[Array, Any]:
    """The moments, and the size of the last correction."""
    inverse, last = _inverse_jacobian(equation, frame, moments), flint.arb(1)
    for _ in range(flint.ctx.prec):
        check()
        image = 1 - np.cumsum(frame.coefficients(equation.psi(frame.waves, frame.phi(moments))))
        scale = _largest(image - moments) + aim / 2**40
        step = inverse @ ((image - moments) / scale).astype(complex)
        if not np.isfinite(step).all():
            return moments, flint.arb(1)
        moments = _mid(moments + np.array([flint.acb(v) * scale for v in step.tolist()], object))
        size = scale * float(abs(step).max())
        if size < aim or not size < last:
            break
        if not size * 1e4 < last:
            inverse = _inverse_jacobian(equation, frame, moments)
        last = size
    return moments, size


def _largest(values: Array) -> Any:
    return max(abs(value).mid() for value in values)


def _from_equation(
    model: Model, point: Point, allowed: Callable[[Any], Any], check: Callable[[], None]
) -> tuple[Any, Any]:
    """G and its error, judged as in `solver`."""
    equation = IntegralEquation(
        generating.in_balls(model.degrees, model.poisson_edges), model.operator
    )
    whole = flint.acb(*generating.balls(point)).mid()
    z, floats = whole - model.operator.centre, equation_of(model)
    rough = np.array([complex(z)])
    *centres, g = floats.centres(rough)
    start = np.zeros((1, 0), complex)
    sigma, root = (flint.acb(centre.item()) for centre in centres)
    width = float(floats.width(rough, g)[0])
    atom = equation.isolated / whole if equation.isolated else 0
    value, error, tail, before = flint.acb(0), flint.arb.pos_inf(), flint.arb(1), 0
    moments = np.zeros(0, object)
    for size in SIZES if flint.ctx.prec <= 256 else SIZES[:-1]:
        if tail > 1e-12 and size <= laguerre.LARGEST:
            start, aim = np.pad(start, ((0, 0), (0, size - before))), np.full(1, 1e-14)
            found = laguerre.level(floats, rough, (centres[0], centres[1]), start, aim, check)
            start = np.where(found.residual < 0.1, found.moments, 0)
            moments = np.array(list(map(flint.acb, start[0].tolist())), object)
        moments = np.append(moments, [flint.acb(0)] * (size - len(moments)))
        aim = max(allowed(value) * width / 1000, (tail**4 / 1000).mid()).mid()
        frame = _Frame(equation, z, sigma, sigma, size)
        moments, residual = _settled(equation, frame, moments, aim, check)
        del frame
        frame = _Frame(equation, z, sigma, root, size)
        series = frame.coefficients(equation.integrand(frame.waves, frame.phi(moments)))
        del frame
        new = (flint.acb(0, -1) / root * (series * _turns(root, size)).sum() + atom).mid()
        last = _largest(np.append(moments[-size // 8 :], series[-size // 8 :]))
        fall = min((last / tail).mid(), flint.arb(1))
        change = abs(new - value) * min((30 * fall).mid(), flint.arb(1))
        value, error, tail = new, (change + (last + residual) / width).mid(), last
        if error < allowed(value):
            break
        projected = tail * fall ** (2 * (SIZES[-1] - size) // (size - before))
        if size >= 128 and not projected < allowed(value):
            break
        before = size
    return value, error


def cauchy_transform(
    model: Model, point: Point, digits: int, density: bool, check: Callable[[], None]
) -> tuple[Any, float]:
    """G, or the density, as an mpmath number with the digits that were reached."""
    below, point = point[1].is_negative, (point[0], abs(point[1]))

    def size(value: Any) -> Any:
        return abs(value.imag if density else value).mid()

    def allowed(value: Any) -> Any:
        return (size(value) / 10 ** (digits + 1)).mid()

    # Far from the spectrum the density is eps/|z| times smaller than G.
    ratio = abs(point[0]) / point[1] if point[1] else 0
    bits = int(3.33 * digits) + 96 + int(ratio).bit_length()
    with balls.working(bits), np.errstate(all="ignore"):
        value, error = outside.from_moments(model, point, outside.ORDERS[-1], bits)
        if not error < allowed(value) and error * 100 < size(value):
            order = outside.ORDERS[-1] * (digits + 4) / float((size(value) / error).log_base(10))
            if order < 160:
                value, error = outside.from_moments(model, point, 20 * int(order / 20 + 1), bits)
        if not error < allowed(value) and abs(point[0]) + point[1] < LARGEST:
            value, error = _from_equation(model, point, allowed, check)
        reached = float((size(value) / error).log_base(10).mid()) - 1 if error else np.inf
        if density:
            return balls.to_mpmath(-value.imag / flint.arb.pi()), reached
        return balls.to_mpmath(value.conjugate() if below else value), reached
