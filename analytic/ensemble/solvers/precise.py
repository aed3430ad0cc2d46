"""G to many digits: the Laguerre form of the integral equation in FLINT's arithmetic.

The solution in floats is the start. Each step then works out the residual at full precision and
corrects it with the Jacobian in floats, which gains a dozen digits at a time.
"""

from collections.abc import Callable
from functools import lru_cache

import flint
import numpy as np
from flint import acb, arb, arb_mat

from analytic.core import balls, blas
from analytic.core.aliases import MpNumber
from analytic.core.arguments import Point
from analytic.core.arrays import LARGEST, Complex
from analytic.core.lock import PRECISION_LOCK
from analytic.ensemble.description import Description
from analytic.ensemble.equations import generating
from analytic.ensemble.equations.equation import IntegralEquation
from analytic.ensemble.equations.scales import Scales
from analytic.ensemble.equations.series import Array
from analytic.ensemble.moments import outside
from analytic.ensemble.solvers import laguerre

#: The sizes of basis that are tried. The last takes about 1 GB, and is left out past 256 bits.
SIZES = (16, 32, 64, 128, 192, 288, 432, 648, 972, 1296)
#: Nodes taken at a time, so that no stage keeps other threads waiting for long.
BLOCK = 64
#: Bases below this size keep their Gauss rule, which holds size**2 balls, for the next point.
CACHED_SIZE = 500
#: The solution in floats, to the second residual, is the start while the tail is above the first.
FLOAT_TAIL, FLOAT_RESIDUAL = 1e-12, 1e-14
#: The Jacobian is found afresh when a step shrinks the correction by less than this factor.
LEAST_GAIN = 1e4
#: No point is given up before this size, since a small basis says little of the rate. Heuristic.
ASYMPTOTIC_SIZE = 128
#: The bits beyond those asked for, which cover the rounding in the largest basis. Heuristic.
EXTRA_BITS = 96
#: Exact moments are tried up to this order, in steps that let points share a continued fraction.
MOST_ORDER, ORDER_STEP = 160, 20

_midpoints = np.frompyfunc(lambda value: value.mid(), 1, 1)


def _mid(values: Array) -> Array:
    """The midpoints. Every stage ends here, so this is where other threads get FLINT for a turn."""
    PRECISION_LOCK.lend()
    return np.asarray(_midpoints(values))


def _functions(size: int, x: Array, rows: int) -> Array:
    """The last rows. Radii grow along the recurrence though the errors do not, and are dropped."""
    values = np.empty((rows, len(x)), object)
    for part in (slice(first, first + BLOCK) for first in range(0, len(x), BLOCK)):
        values[:, part] = _mid(laguerre.functions(size, x[part])[-rows:])
    return values


@lru_cache(maxsize=6)
def _gauss_rule(size: int, bits: int) -> tuple[Array, Array, arb_mat]:
    """The nodes, their weights, and the functions there, for the `bits` that the caller has set."""
    x = generating.balls(laguerre.rough_nodes(size))
    for _ in range(int(np.log2(bits / 36)) + 1):  # Each step doubles the 36 bits of the start.
        before, last = _functions(size + 1, x, 2)
        x = _mid(x - x * last / (size * (last - before)))
    values = _functions(size, x, size)
    return x, _mid(x / (size * values[-1]) ** 2), arb_mat(values.tolist())


def _product(matrix: arb_mat, vector: Array) -> Array:
    parts = matrix * arb_mat([[v.real.mid(), v.imag.mid()] for v in vector])
    return np.array([acb(*pair).mid() for pair in parts.tolist()], object)


def _phases(sigma: acb, size: int) -> Array:
    angle = (-sigma.conjugate() / sigma).arg()
    return np.array([acb(0, n * angle).exp() for n in range(size)], object)


class _Basis:
    """As `laguerre.Basis`, for one point."""

    def __init__(
        self, equation: IntegralEquation, z: acb, sigma: acb, centre: acb, size: int
    ) -> None:
        rule = _gauss_rule if size < CACHED_SIZE else _gauss_rule.__wrapped__
        x, weights, self.projection = rule(size, flint.ctx.prec)
        t, inverse = x / (2 * centre.real), 1 / sigma
        self.evaluation = arb_mat(_functions(size, _mid(t * (2 * inverse.real)), size).T.tolist())
        self.phases = _phases(sigma, size + 1)
        self.inward = np.exp(t * acb(0, -inverse.imag))
        self.outward = np.exp(t * acb(0, centre.imag)) * weights
        self.waves = equation.waves(z, t[None] * acb(1))

    def phi(self, moments: Array) -> Array:
        rotated = self.phases * np.concatenate([[1], moments[:-1], [0]])
        return _mid(self.inward * _product(self.evaluation, rotated[:-1] - rotated[1:]))[None]

    def coefficients(self, values: Array) -> Array:
        return _product(self.projection, values[0] * self.outward)


def _inverse_jacobian(equation: IntegralEquation, basis: _Basis, moments: Array) -> Complex:
    """Of M - F(M), in floats."""
    phi, delta, size = basis.phi(moments), arb(2) ** -50, len(moments)
    slope = (equation.psi(basis.waves, phi + delta) - equation.psi(basis.waves, phi)) / delta
    evaluation, projection = (
        np.fromiter(map(float, matrix.entries()), float).reshape(size, size)
        for matrix in (basis.evaluation, basis.projection)
    )
    changes = np.diff(evaluation, axis=1, append=0) * basis.phases[1:].astype(complex)
    changes[:, -1] = 0
    changes *= (slope[0] * basis.inward * basis.outward).astype(complex)[:, None]
    return np.linalg.inv(np.eye(size) + np.cumsum(projection @ changes, axis=0))


def _newton(
    equation: IntegralEquation,
    basis: _Basis,
    moments: Array,
    target: arb,
    check: Callable[[], None],
) -> tuple[Array, arb]:
    """Newton's iteration. It gives the moments, and the size of the last correction."""
    inverse, last = _inverse_jacobian(equation, basis, moments), arb(1)
    for _ in range(flint.ctx.prec):
        check()
        image = 1 - np.cumsum(basis.coefficients(equation.psi(basis.waves, basis.phi(moments))))
        scale = _largest(image - moments) + target / 2**40
        step = inverse @ ((image - moments) / scale).astype(complex)
        if not np.isfinite(step).all():
            return moments, arb(1)
        moments = _mid(moments + np.array([acb(v) * scale for v in step.tolist()], object))
        size = scale * float(abs(step).max())
        if size < target or not size < last:
            break
        if not size * LEAST_GAIN < last:
            inverse = _inverse_jacobian(equation, basis, moments)
        last = size
    return moments, size


def _largest(values: Array) -> arb:
    return max(abs(value).mid() for value in values)


def _last_tail(tail: arb, fall: arb, size: int, before: int) -> arb:
    """An optimistic forecast of the tail in the largest basis.

    The tail fell by `fall` over size - before functions. This lets the rest decay at twice that
    rate, so that a point is given up only when it is far out of reach.
    """
    return tail * fall ** (2 * (SIZES[-1] - size) // (size - before))


def _from_equation(
    description: Description, point: Point, allowed: Callable[[acb], arb], check: Callable[[], None]
) -> tuple[acb, arb]:
    """G and its error, judged as in `solver`."""
    equation = description.equation_in_balls()
    whole = acb(*generating.balls(point)).mid()
    z, floats = whole - description.matrix.centre, description.equation
    rough = np.array([complex(z)])
    *centres, g = (scales := Scales(floats)).centres(rough)
    start = np.zeros((1, 1, 0), complex)
    sigma, root = (acb(centre.item()) for centre in centres)
    width = float(scales.width(rough, g)[0])
    atom = equation.isolated[0] / whole if equation.isolated[0] else 0
    value, error, tail, before = acb(0), arb.pos_inf(), arb(1), 0
    moments = np.zeros(0, object)
    for size in SIZES if flint.ctx.prec <= 256 else SIZES[:-1]:
        if tail > FLOAT_TAIL and size <= laguerre.MOST_FUNCTIONS:
            start = np.pad(start, ((0, 0), (0, 0), (0, size - before)))
            target = np.full(1, FLOAT_RESIDUAL)
            found = laguerre.solve(floats, rough, (centres[0], centres[1]), start, target, check)
            start = found.next_start()
            moments = np.array(list(map(acb, start.ravel().tolist())), object)
        moments = np.append(moments, [acb(0)] * (size - len(moments)))
        # Well below the error allowed, or below the tail expected of the next basis if larger.
        target = max(allowed(value) * width / 1000, (tail**4 / 1000).mid()).mid()
        basis = _Basis(equation, z, sigma, sigma, size)
        moments, residual = _newton(equation, basis, moments, target, check)
        del basis
        basis = _Basis(equation, z, sigma, root, size)
        series = basis.coefficients(equation.integrand(basis.waves, basis.phi(moments)))
        del basis
        new = (acb(0, -1) / root * (series * _phases(root, size)).sum() + atom).mid()
        last = _largest(np.append(moments[-size // 8 :], series[-size // 8 :]))
        fall = min((last / tail).mid(), arb(1))
        change = abs(new - value) * min((laguerre.FALL_MARGIN * fall).mid(), arb(1))
        value, error, tail = new, (change + (last + residual) / width).mid(), last
        if error < allowed(value):
            break
        if size >= ASYMPTOTIC_SIZE and not _last_tail(tail, fall, size, before) < allowed(value):
            break
        before = size
    return value, error


def cauchy_transform(
    description: Description, point: Point, digits: int, density: bool, check: Callable[[], None]
) -> tuple[MpNumber, float]:
    """G, or the density, as an mpmath number with the digits that were reached."""
    below, point = point[1].is_negative, (point[0], abs(point[1]))

    def size(value: acb) -> arb:
        return abs(value.imag if density else value).mid()

    def allowed(value: acb) -> arb:
        return (size(value) / 10 ** (digits + 1)).mid()

    # Far from the spectrum the density is eps/|z| times smaller than G.
    ratio = abs(point[0]) / point[1] if point[1] else 0
    bits = int(3.33 * digits) + EXTRA_BITS + int(ratio).bit_length()
    with balls.working(bits), np.errstate(all="ignore"), blas.one_thread():
        value, error = outside.from_moments(description, point, outside.ORDERS[-1], bits)
        if not error < allowed(value) and error * 100 < size(value):
            # The digits grow in proportion to the order, and two are enough to show how fast.
            order = outside.ORDERS[-1] * (digits + 4) / float((size(value) / error).log_base(10))
            if order < MOST_ORDER:
                order = ORDER_STEP * int(order / ORDER_STEP + 1)
                value, error = outside.from_moments(description, point, order, bits)
        if not error < allowed(value) and abs(point[0]) + point[1] < LARGEST:
            value, error = _from_equation(description, point, allowed, check)
        reached = float((size(value) / error).log_base(10).mid()) - 1 if error else np.inf
        if density:
            return balls.to_mpmath(-value.imag / arb.pi()), reached
        return balls.to_mpmath(value.conjugate() if below else value), reached
