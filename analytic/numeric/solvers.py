"""The numeric spectrum of two measures, over the whole real line, behind one interface."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import gmpy2
import numpy as np
import sympy
from gmpy2 import mpc, mpfr
from sympy import Expr

from analytic.core.aliases import GmpNumber
from analytic.core.arguments import Point
from analytic.core.arrays import Complex, Real
from analytic.core.precision import to_mpfr, working
from analytic.degrees.measure import Measures
from analytic.numeric import bands, evaluate, laplacian_bands
from analytic.numeric.arithmetic import EXTRA_BITS
from analytic.numeric.equations import problem_of
from analytic.numeric.evaluate import Floating, Kind

Pairs = list[tuple[mpfr, mpfr]]


def _moved(value: mpfr, sign: int, centre: Expr = sympy.S.Zero) -> mpfr:
    with working(value.precision):
        return sign * value + to_mpfr(centre) if centre else sign * value


class Solver(ABC):
    """A method that takes `bits` gives gmpy2 numbers that are right to so many."""

    def __init__(self, measures: Measures) -> None:
        self.measures = measures
        self.problem = problem_of(measures.centred())

    @property
    def has_bands(self) -> bool:
        """Whether there are finitely many bands to list."""
        law = self.measures.q.degrees.law
        return self.measures.bounded and (law.finite or not law.discrete)

    def with_floats(self, kind: Kind, z: Complex) -> Floating:
        """Values over a flat array."""
        return evaluate.with_floats(self.problem, kind, z)

    def rough(self, z: Complex) -> tuple[Complex, Real]:
        """G in floats alone for Im z > 0, and its error, which is infinite where they fail."""
        return evaluate.rough(self.problem, z)

    def with_bits(self, kind: Kind, points: Sequence[Point], bits: int) -> list[GmpNumber]:
        """Values at exact points."""
        return evaluate.with_bits(self.problem, kind, points, bits)

    @abstractmethod
    def bands(self, bits: int) -> Pairs:
        """(left, right), ascending."""

    @abstractmethod
    def atoms(self, bits: int) -> Pairs:
        """(position, mass), ascending."""

    @abstractmethod
    def outer_edge(self, side: int, bits: int) -> mpfr:
        """The lowest (-1) or the highest (1) edge of an infinite support, if it is finite."""

    def resonances(self, bits: int) -> list[mpfr]:
        """Places above 0 where the density is known to have a sharp peak."""
        return []


class Even(Solver):
    """The paper's spectrum, which is even about 0."""

    def bands(self, bits: int) -> Pairs:
        half = [end for band in bands.bands(self.problem, bits) for end in band if end]
        ends = [_moved(end, -1) for end in half[::-1]] + half
        return list(zip(ends[::2], ends[1::2], strict=True))

    def atoms(self, bits: int) -> Pairs:
        half = bands.atoms(self.problem, bits)
        return [(_moved(x, -1), mass) for x, mass in half[::-1] if x] + half

    def outer_edge(self, side: int, bits: int) -> mpfr:
        return _moved(bands.top_edge(self.problem, bits), side)

    def resonances(self, bits: int) -> list[mpfr]:
        return bands.resonances(self.problem, bits)


class Moved(Solver):
    """An even spectrum about another centre, with an isolated mass as an atom at 0.

    The even spectrum is found with EXTRA_BITS, which may cancel when the centre is added.
    """

    def __init__(self, measures: Measures) -> None:
        super().__init__(measures)
        self.even = Even(measures.centred())

    def with_floats(self, kind: Kind, z: Complex) -> Floating:
        values = evaluate.with_floats(self.problem, kind, z, float(self.measures.centre))
        with working(53), np.errstate(all="ignore"):
            isolated = float(to_mpfr(self.measures.isolated_mass))
            if not isolated or kind == "message":
                return values
            values = float(to_mpfr(1 - self.measures.isolated_mass)) * values
            if kind == "density":
                return values + np.where(z.imag, abs((isolated / z).imag), 0) / np.pi
            return values + isolated / z

    def rough(self, z: Complex) -> tuple[Complex, Real]:
        centre, isolated = float(self.measures.centre), float(self.measures.isolated_mass)
        values, errors = self.even.rough(z - centre)
        rounding = abs(z.real - centre + centre - z.real)  # |dG/dz| is at most |Im G|/Im z.
        errors += rounding * abs(values.imag) / z.imag + np.finfo(float).eps * abs(isolated / z)
        return (1 - isolated) * values + isolated / z, errors

    def with_bits(self, kind: Kind, points: Sequence[Point], bits: int) -> list[GmpNumber]:
        moved = [(x - self.measures.centre, y) for x, y in points]
        share = self.measures.isolated_mass
        if share == 0 or kind == "message":
            return self.even.with_bits(kind, moved, bits)
        with working(bits + EXTRA_BITS):
            isolated, rest, results = to_mpfr(share), to_mpfr(1 - share), []
            for (x, y), value in zip(
                points, self.even.with_bits(kind, moved, bits + EXTRA_BITS), strict=True
            ):
                atom = isolated / mpc(to_mpfr(x), to_mpfr(y))
                if kind == "density":
                    atom = -atom.imag / gmpy2.const_pi() if y else 0
                results.append(rest * value + atom)
        return results

    def _place(self, value: mpfr) -> mpfr:
        """An edge that has lost 3/4 of its bits to the centre is 0, as for a ring."""
        moved = _moved(value, 1, self.measures.centre)
        with working(value.precision):
            return moved if abs(moved) > gmpy2.exp2(-3 * value.precision // 4) else mpfr(0)

    def bands(self, bits: int) -> Pairs:
        return [(self._place(a), self._place(b)) for a, b in self.even.bands(bits + EXTRA_BITS)]

    def atoms(self, bits: int) -> Pairs:
        with working(bits):
            found = {mpfr(0): to_mpfr(self.measures.isolated_mass)}
            for position, mass in self.even.atoms(bits):
                x = self._place(position)
                found[x] = found.get(x, 0) + to_mpfr(1 - self.measures.isolated_mass) * mass
        return sorted(atom for atom in found.items() if atom[1])

    def outer_edge(self, side: int, bits: int) -> mpfr:
        return self._place(self.even.outer_edge(side, 2 * bits))


class OneSided(Solver):
    """The spectrum of the Laplacian, which lies on x >= 0."""

    def bands(self, bits: int) -> Pairs:
        return laplacian_bands.all_bands(self.problem, bits)

    def atoms(self, bits: int) -> Pairs:
        return list(laplacian_bands.atoms(self.problem, bits))

    def outer_edge(self, side: int, bits: int) -> mpfr:
        return gmpy2.inf() if side > 0 else laplacian_bands.lowest_edge(self.problem, bits)


def solver_of(measures: Measures) -> Solver:
    """The spectrum that two measures stand for."""
    if not measures.even:
        return OneSided(measures)
    return Even(measures) if measures == measures.centred() else Moved(measures)
