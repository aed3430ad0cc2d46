"""The physical solution by Newton's method, from a cheap start or down from far above the axis.

For Im z > 0 it is the only solution with Im sigma <= 0, so any solution that passes this test is
the right one, however it was found. That holds at any height: in a gap Im sigma is proportional to
Im z, and keeps its relative accuracy, since it is never added to a real part. So the real axis is
always approached from a tiny height, and needs no rule of its own.
"""

import numpy as np

from analytic.core.arrays import Indices, Mask, Real
from analytic.numeric.systems.arrays import Array, exp2, imag, log2, solved
from analytic.numeric.systems.equations import Equations, State

#: The last step is at most this share of each Im sigma, so that its sign is no accident.
SURE_SIGN = 0.1
#: On the way down a solution only starts the next. Its last step must be this many bits below the
#: height, since near a singular point a larger residual can hide a large error. Heuristic.
PATH_BITS = 4
#: Newton's iteration may take this many steps to come close, and then doubles its bits. Heuristic.
APPROACH_STEPS = 4
#: The same in gmpy2, which gets the points that floats cannot do. Heuristic.
PRECISE_APPROACH_STEPS = 16
#: Damped iteration takes this share of each step. It takes this many steps, and then as many as
#: cost about one of Newton's, which for many kinds often leave only that one to do. Heuristic.
DAMPING, LEAST_ITERATIONS = 0.75, 12
#: The height falls by this many octaves at first. That grows by the first factor after a success,
#: and shrinks by the second after a failure, until it is below LEAST_DROP. Heuristic.
FIRST_DROP, GROWTH, SHRINKAGE, LEAST_DROP = 2.0, 1.6, 3, 1 / 32
#: Near any point of the axis, sigma goes as a constant plus a power of the height. The exponent is
#: rounded to a multiple of 1/12, which holds the usual ones: 1, and +-1/2 or +-1/3 if singular.
EXPONENTS = 12
#: A path is given up after this many attempts for each bit of the precision. Heuristic.
ATTEMPTS_PER_BIT = 2


def _halley(equations: Equations, state: State, step: Array) -> Array:
    """Halley's step for each sigma, from Newton's.

    Where the density diverges or a gap opens, the equations nearly hold along a curve on which the
    messages are Möbius functions of each other. This step stays on it, and a straight one does not.
    """
    second = solved(state.jacobian, equations.curvature(state, step))
    return np.where(step != second, step * step / (step - second), step)


def newton(equations: Equations, z: Array, sigma: Array, bits: Real) -> tuple[Array, Mask]:
    """Iterate until the step at each point is below 2**-bits. Also say where that is physical."""
    result, good = sigma.copy(), np.zeros(len(z), bool)
    index, tolerance = np.arange(len(z)), exp2(-bits, sigma)
    precise = sigma.dtype == object
    approach = PRECISE_APPROACH_STEPS if precise else APPROACH_STEPS
    for _ in range(approach + int(bits.max()).bit_length()):
        state = equations(z, sigma)
        step = solved(state.jacobian, state.image - sigma)
        sigma = sigma + (_halley(equations, state, step) if precise else step)
        height = imag(sigma)
        size = abs(sigma) + equations.spread(state, abs(state.resolvents))  # Terms may cancel.
        small = (abs(step) <= tolerance * size) & (abs(imag(step)) <= SURE_SIGN * abs(height))
        if (done := small.all(axis=0)).any():
            result[:, index[done]], good[index[done]] = (
                sigma[:, done],
                (height[:, done] <= 0).all(0),
            )
            if done.all():
                break
            index, z, sigma, tolerance = (v[..., ~done] for v in (index, z, sigma, tolerance))
    return result, good


def damped_iteration(equations: Equations, z: Array) -> Array:
    """A start for Newton's method in floats, which needs no Jacobian and keeps Im sigma <= 0.

    In a band dF/dsigma has an eigenvalue near the unit circle, which damping moves inside. That
    fails near an edge or an atom, so the result is only ever a start.
    """
    above = z + 1j * equations.scale
    sigma = equations.image(above, equations.bare(above))
    for _ in range(LEAST_ITERATIONS + int(equations.kinds / equations.work_per_kind)):
        sigma += DAMPING * (equations.image(z, sigma) - sigma)
    return sigma


def final_bits(equations: Equations) -> float:
    """After a step this small, the error is about its square, and so below rounding."""
    return 0.6 * equations.bits


def _tangent(equations: Equations, z: Array, sigma: Array) -> Array:
    """The derivative of sigma in log Im z."""
    state = equations(z, sigma)
    return solved(state.jacobian, 1j * imag(z) * equations.drift(state))


class Path:
    """The solutions at some x, each at the height to which it has been followed so far."""

    def __init__(self, equations: Equations, x: Array, height: Real, sigma: Array) -> None:
        #: The logarithm of Im z, to the base 2.
        self.height = height
        self.sigma, self.powers = sigma, np.ones(sigma.shape)
        self.tangent = _tangent(equations, x + 1j * exp2(height, x), sigma)

    @classmethod
    def from_above(cls, equations: Equations, x: Array, y: Array) -> "Path":
        """A start so far above x + iy that the map contracts, and Newton's method cannot fail."""
        height = np.maximum(np.log2(4 * equations.reach), log2(y))
        return cls(equations, x, height, equations.bare(x + 1j * exp2(height, y)))

    def _predicted(self, index: Indices, fall: Real) -> Array:
        """sigma at 2**fall times the height, if it is a constant plus a power."""
        powers = self.powers[:, index]
        powers[powers == 0] = EXPONENTS**-2.0  # Nearly the logarithm that 0 stands for.
        change = self.tangent[:, index] / powers
        return (self.sigma[:, index] - change) + change * exp2(powers * fall, change)

    def _turn(self, index: Indices, tangent: Array, fall: Real) -> None:
        slopes = np.nan_to_num((log2(tangent) - log2(self.tangent[:, index])) / fall)
        self.powers[:, index] = np.round(EXPONENTS * np.clip(slopes, -1, 1)) / EXPONENTS
        self.tangent[:, index] = tangent

    def descend(self, equations: Equations, x: Array, y: Array, drop: float = FIRST_DROP) -> Mask:
        """Go on to x + iy, and say where that was reached."""
        target, drops, most = log2(y), np.full(len(x), drop), final_bits(equations)
        reached, index = np.zeros(len(x), bool), np.arange(len(x))
        for _ in range(ATTEMPTS_PER_BIT * equations.bits):
            lower = np.maximum(self.height[index] - drops[index], target[index])
            last, fall = lower == target[index], lower - self.height[index]
            z = x[index] + 1j * np.where(last, y[index], exp2(lower, y))
            bits = np.clip(PATH_BITS + np.log2(equations.scale) - lower, PATH_BITS, most)
            new, good = newton(
                equations, z, self._predicted(index, fall), np.where(last, most, bits)
            )
            if len(moved := index[good]):
                self.sigma[:, moved], self.height[moved] = new[:, good], lower[good]
                self._turn(moved, _tangent(equations, z[good], new[:, good]), fall[good])
            reached[index] = good & last
            drops[index] = np.where(good, GROWTH * drops[index], -fall / SHRINKAGE)
            if not len(index := index[~reached[index] & (drops[index] >= LEAST_DROP)]):
                break
        return reached
