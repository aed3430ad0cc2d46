"""The two degree-based equations, in the one form that `floats` and `precise` both solve.

Each is residual(s, u) = 0, where s stands for the point z and u is the unknown. For Im z >= 0, and
Re z >= 0 if the spectrum is even, the physical root is the only one that has Im u > 0, or else is
real with a positive slope of the residual.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr

from analytic import limits
from analytic.core.aliases import Operand
from analytic.core.arrays import SMALLEST, Complex, Real
from analytic.core.precision import current_bits, working
from analytic.degrees.measure import Measures
from analytic.numeric import transforms
from analytic.numeric.arithmetic import Floats, Multiprecision, Pair
from analytic.numeric.transforms import Table, Transform

#: The relative error allowed for one term in floats: four roundings, of half an epsilon each.
ROUNDING = 2 * np.finfo(float).eps
#: A root counts as real unless Im u is this many times its estimated error. A heuristic margin.
REAL_WITHIN = 16


@dataclass(frozen=True)
class DegreeEquation(ABC):
    """An equation on the transforms of two measures, in floats or at one precision."""

    q: Transform
    p: Transform
    #: Floats serve from this |z| on.
    smallest: ClassVar[float] = 0.0

    @abstractmethod
    def parameter(self, z: Operand) -> Operand:
        """s for the point z."""

    @abstractmethod
    def residual(self, s: Operand, u: Operand) -> Pair:
        """The residual, and its derivative in u."""

    @abstractmethod
    def message(self, z: Operand, u: Operand) -> Operand:
        """h from the root."""

    @abstractmethod
    def transform(self, z: Operand, u: Operand) -> Pair:
        """G(z) without the atom of the isolated nodes, and its derivative in u."""

    @abstractmethod
    def start(self, z: Complex) -> Complex:
        """In floats, a first guess at the root."""

    @abstractmethod
    def rounding(self, s: Complex, u: Complex) -> Real:
        """In floats, a bound on the rounding error of the residual."""

    @abstractmethod
    def transform_rounding(self, z: Complex, u: Complex) -> Real:
        """In floats, the same for the transform."""

    @abstractmethod
    def error_scales(self, s: mpc, u: mpc) -> tuple[mpfr, mpfr]:
        """In gmpy2, the size of what rounds in residual/mass, and the distance to a pole."""

    @abstractmethod
    def predict(self, z: mpc, known: tuple[mpc, mpc] | None = None) -> mpc:
        """In gmpy2, a guess from a (point, root) nearby, or else from z being far out."""


class AdjacencyEquation(DegreeEquation):
    """z**2 = W(u) with u = 1/h, which is Eq. (19) of the paper, or (30), in the form of (37)."""

    smallest = SMALLEST
    #: The start is taken this share of the edge above z, since from a real start at a real z
    #: Newton's iteration never leaves the axis. Heuristic.
    START_HEIGHT = 0.02

    def parameter(self, z: Operand) -> Operand:
        return z * z

    def residual(self, s: Operand, u: Operand) -> Pair:
        w, slope = self.q.inverse(u)
        return w - s, slope

    def message(self, z: Operand, u: Operand) -> Operand:
        return 1 / u

    def transform(self, z: Operand, u: Operand) -> Pair:
        """G = mu_p(h)/z, whose -Im G/pi is the density of Eqs. (22) and (31)."""
        value, slope = self.p(u)
        return u * value / z, (value + u * slope) / z

    def start(self, z: Complex) -> Complex:
        """The root if every pole were the typical one, as in Eq. (25), just off the real axis."""
        edge = 2 * np.sqrt(self.q.typical)
        raised = z + 1j * self.START_HEIGHT * edge
        return z * (raised + np.sqrt(raised * raised - edge * edge)) / (2 * self.q.mass)

    def rounding(self, s: Complex, u: Complex) -> Real:
        size = abs(u)
        return ROUNDING * (size * (size * self.q.size(u) + self.q.zero) + abs(s))

    def transform_rounding(self, z: Complex, u: Complex) -> Real:
        return ROUNDING * abs(u) * self.p.size(u) / abs(z)

    def error_scales(self, s: mpc, u: mpc) -> tuple[mpfr, mpfr]:
        q = self.q
        reach, pole_distance = abs(u), q.pole_distance(u)
        size = reach * min(1, reach / pole_distance + q.zero / q.mass) + abs(s) / q.mass
        return size, pole_distance

    def predict(self, z: mpc, known: tuple[mpc, mpc] | None = None) -> mpc:
        """u goes as a power of z, both far out and near the origin."""
        if known is None:
            return z * z / self.q.mass
        point, u = known
        return u * (z / point) ** (2 * point * point / (u * self.q.inverse(u)[1]))


class LaplacianEquation(DegreeEquation):
    """h = sum of q_k/(s - k v), with s = z - 1 and v = 1 + h. The unknown is u = -h."""

    #: The start is a damped fixed-point iteration this far above z, as a share of the spectrum's
    #: width, with these steps and this damping. Heuristic: a poor start only costs time.
    START_HEIGHT, START_STEPS, START_DAMPING = 0.05, 3, 0.6

    def parameter(self, z: Operand) -> Operand:
        return z - 1

    def _leaves(self, s: Operand) -> Operand:
        return self.q.zero / s if self.q.zero else 0

    @staticmethod
    def _mean(transform: Transform, ratio: Operand, inverse: Operand) -> Pair:
        """The sum of weight/(s - k v) from s/v and 1/v, and its derivative in u."""
        value, slope = transform.anywhere(ratio)
        return value * inverse, (value + ratio * slope) * (inverse * inverse)

    def residual(self, s: Operand, u: Operand) -> Pair:
        inverse = 1 / (1 - u)
        value, slope = self._mean(self.q, s * inverse, inverse)
        return u + value + self._leaves(s), 1 + slope

    def message(self, z: Operand, u: Operand) -> Operand:
        return -u

    def transform(self, z: Operand, u: Operand) -> Pair:
        inverse = 1 / (1 - u)
        ratio = z * inverse
        if isinstance(ratio, mpc) and not ratio.imag:
            degree = gmpy2.rint(ratio.real)  # On an atom, rounding must not hide the pole.
            if abs(ratio - degree) <= gmpy2.exp2(4 - current_bits()) * degree:
                ratio = mpc(degree)
        return self._mean(self.p, ratio, inverse)

    def start(self, z: Complex) -> Complex:
        """Average the message with its image, just off the axis, which no pole can throw off."""
        width = np.sqrt(1 + self.q.typical)
        raised, u = z - 1 + 1j * self.START_HEIGHT * width, np.full_like(z, 1j / width)
        for _ in range(self.START_STEPS):
            u = u - self.START_DAMPING * self.residual(raised, u)[0]
        return u

    def _rounding(self, transform: Transform, s: Complex, u: Complex) -> Real:
        """v carries the rounding of 1 - u, which is large beside it where u is near 1."""
        v = 1 - u
        ratio, size = s / v, abs(v)
        np.abs(ratio.imag, out=ratio.imag)
        return 2 * ROUNDING * transform.size(ratio) / size

    def rounding(self, s: Complex, u: Complex) -> Real:
        return self._rounding(self.q, s, u) + ROUNDING * (abs(u) + 2 * abs(self._leaves(s)))

    def transform_rounding(self, z: Complex, u: Complex) -> Real:
        return self._rounding(self.p, z, u)

    def error_scales(self, s: mpc, u: mpc) -> tuple[mpfr, mpfr]:
        ratio = s / (1 - u)
        crowding = 1 + abs(ratio) / self.q.pole_distance(ratio)
        return (abs(u) + min(1, 1 / abs(s))) * crowding, abs(1 - u) / crowding

    def predict(self, z: mpc, known: tuple[mpc, mpc] | None = None) -> mpc:
        return -1 / z if known is None else known[1]


class SpectralProblem:
    """Two measures with numbers for their parameters, and their equation at any precision."""

    def __init__(self, measures: Measures) -> None:
        self.measures, self.finite = measures, measures.finite
        self.even = measures.even
        self.equation = lru_cache(maxsize=8)(self._equation)
        self.table = lru_cache(maxsize=4)(self._table)
        #: Whether q has a pole at 0, which opens a gap, and whether p has, which is an atom.
        self.has_leaves = measures.q.at_origin() != 0
        self.has_isolated = measures.p.at_origin() != 0

    def require_digits(self, digits: int) -> None:
        """Refuse more digits than an infinite sum or an integral can give in reasonable time."""
        for law in (self.measures.q.degrees.law, self.measures.p.degrees.law):
            if not law.discrete:
                limits.require_at_most(digits, limits.DIGITS_CONTINUOUS, "digits for a density")
            elif not law.finite:
                limits.require_at_most(
                    digits, limits.DIGITS_INFINITE_SUPPORT, "digits for this family"
                )

    def _table(self, bits: int) -> tuple[Table, Table]:
        """q and p as fractions, if they are finite."""
        return transforms.table(self.measures.q, bits), transforms.table(self.measures.p, bits)

    def _equation(self, bits: int | None = None) -> DegreeEquation:
        """For gmpy2 numbers of `bits` bits, or by default for float arrays."""
        ops = Floats() if bits is None else Multiprecision(bits)
        both = (self.measures.q, self.measures.p)
        with working(bits or 2 * ops.bits):
            build = {law: transforms.builder(law, ops) for law in {m.degrees.law for m in both}}
            q, p = (build[measure.degrees.law](measure) for measure in both)
        return AdjacencyEquation(q, p) if self.even else LaplacianEquation(q, p)


@lru_cache(maxsize=32)
def problem_of(measures: Measures) -> SpectralProblem:
    """One `SpectralProblem` for equal measures, so that they share its tables."""
    return SpectralProblem(measures)
