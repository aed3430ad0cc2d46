"""Paths that pass above a range of the real axis, and the trapezoid rule along them.

A path is the image of the line s + i angle under a map that takes the real line onto the range. So
the spectrum lies at the distance `angle` from it, and the rule errs by exp(-2 pi angle/step).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import gmpy2
import numpy as np
import sympy
from gmpy2 import mpc, mpfr

from analytic.core.aliases import GmpNumber
from analytic.errors import NotConverged
from analytic.numeric.means.breaks import GRID_OFFSET, branch_at
from analytic.numeric.means.integrand import SymbolicFunction
from analytic.numeric.means.rules import Rule, mirrored
from analytic.numeric.systems.arrays import Array

#: The angles that are tried. A lower path passes under more singularities of f, and costs more.
ANGLES = (1.35, 0.7, 0.3, 0.1, 0.03, 0.01)
#: A path is not taken if f is so many times larger on it than on the axis, and a lower one is left.
MOST_GAIN = 8
#: The nodes are at s = BEND sinh(u/BEND) for evenly spaced u, which thins them out at the ends.
BEND = 2
#: A rule is refined by this factor on its step, or by reaching twice as far: at most so often.
FINER, MOST_REFINEMENTS = 2 / 3, 5
#: A peak of any width is seen at one of these distances from its middle, as shares of the scale.
BESIDE_PEAK = [GRID_OFFSET * (-30.0) ** -n for n in range(1, 12)]
#: No rule reaches further in s, since exp(s) must stay a float.
MOST_REACH = 400


class End(IntEnum):
    """How a range ends: a path goes round it, comes down to a break of f, or never returns."""

    FREE, BREAK, INFINITE = range(3)


@dataclass(frozen=True)
class Grid:
    """The nodes of a path: its angle, the step in u, and how far s reaches below and above 0."""

    angle: float
    step: float
    below: float
    above: float

    def refined(self, further: bool) -> "Grid":
        """One that reaches further, or else has a smaller step."""
        if not further:
            return replace(self, step=FINER * self.step)
        below, above = (min(2 * s + 2, MOST_REACH) for s in (self.below, self.above))
        return replace(self, below=below, above=above)


class Path:
    """The rules for one range, on which f is analytic but may have narrow `peaks`.

    An infinite range has a middle and a scale.
    """

    def __init__(
        self,
        f: SymbolicFunction,
        ends: list[tuple[End, mpfr]],
        peaks: list[mpfr],
        middle: float,
        scale: float,
    ) -> None:
        (self.first, self.start), (self.last, self.stop) = sorted(ends)
        self.f, self.middle, self.scale = f, middle, scale
        self.sign = 1 if self.stop > self.start else -1
        low, high = sorted((self.start, self.stop))
        beside = (peak + scale * mpfr(offset) for peak in peaks for offset in BESIDE_PEAK)
        #: Points at which f could be far from what its values on a path suggest.
        self.suspects = [t for t in beside if low < t < high]
        self.branch = branch_at(f, inside := self._point(mpfr(GRID_OFFSET))[0])
        #: Whether f below the axis mirrors f above it.
        self.real = not (self.branch.at(inside).imag or self.branch.expression.has(sympy.I))

    def _point(self, w: GmpNumber) -> tuple[GmpNumber, GmpNumber]:
        """z and dz/dw."""
        length = self.stop - self.start
        if self.first == End.INFINITE:  # a hyperbola
            return self.middle + self.scale * gmpy2.sinh(w), self.scale * gmpy2.cosh(w)
        if self.last == End.FREE:  # an ellipse
            return self.start + length * (1 - gmpy2.cos(w)) / 2, length * gmpy2.sin(w) / 2
        if self.first == End.FREE:
            v, slope = (gmpy2.cosh(w) - 1) / 2, gmpy2.sinh(w) / 2
        else:
            v = slope = gmpy2.exp(w)
        if self.last == End.INFINITE:
            return self.start + self.sign * self.scale * v, self.sign * self.scale * slope
        share = 1 / (1 + v)
        return self.start + length * v * share, length * slope * share * share

    def _abscissas(self, grid: Grid) -> list[tuple[mpfr, mpfr]]:
        """Each s with its weight, by the midpoint rule, so that no node lies on the axis."""
        if self.last == End.FREE:
            spacing = gmpy2.const_pi() / (count := math.ceil(math.pi / grid.step))
            return [((n + 0.5) * spacing, spacing) for n in range(count)]
        reaches = 0 if self.first == End.FREE else grid.below, grid.above
        below, above = (math.ceil(BEND * math.asinh(s / BEND) / grid.step) for s in reaches)
        pairs = (gmpy2.sinh_cosh(mpfr(grid.step) * (n + 0.5) / BEND) for n in range(-below, above))
        return [(BEND * sinh, grid.step * cosh) for sinh, cosh in pairs]

    def _values(self, points: Array) -> Array:
        return np.array(list(map(self.branch.at, points)), object)

    def rule(self, grid: Grid) -> Rule:
        """The mean over the range is the integral of f G/(2 pi i) back above it and out below."""
        s, weights = np.array(self._abscissas(grid), object).T
        z, slopes = np.array([self._point(mpc(v, self.sign * grid.angle)) for v in s], object).T
        factors = weights * slopes * (self.sign * 1j / (2 * gmpy2.const_pi()))
        above = self._values(z) * factors
        below = mirrored(above) if self.real else self._values(mirrored(z)) * mirrored(factors)
        return Rule(z, above, below)

    def tails(self, terms: Array, grid: Grid) -> mpfr:
        """The size of the terms at the ends that do not close, which bounds those left out."""
        if self.last == End.FREE:
            return mpfr(0)
        outermost = [-2, -1] if self.first == End.FREE else [0, 1, -2, -1]
        return sum(abs(terms[outermost])) / grid.step

    def _is_tame(self, grid: Grid, points: list[mpfr]) -> bool:
        """Whether f is not much larger on the path than on the axis below it."""
        coarse = replace(grid, step=min(0.5, 2 * grid.angle))
        rule, abscissas = self.rule(coarse), self._abscissas(coarse)
        weights = abs(1 / math.prod(rule.z - t for t in points))
        on_axis = (self._point(s) + (weight,) for s, weight in abscissas)
        sizes = [abs(self.branch.at(x) * slope * weight) / math.pi for x, slope, weight in on_axis]
        return bool(rule.sizes @ weights <= MOST_GAIN * np.dot(sizes, weights))

    def _trimmed(self, grid: Grid, terms: Array, allowed: mpfr) -> Grid:
        """Without the ends at which f has died away. If G needs them after all, it reaches on."""
        counted = np.flatnonzero(abs(terms) > allowed * grid.step / 256)
        if self.last == End.FREE or not len(counted):
            return grid
        kept = self._abscissas(grid)[max(counted[0] - 2, 0) : counted[-1] + 3]
        return replace(grid, below=max(0, -float(kept[0][0])), above=max(1, float(kept[-1][0])))

    def _tried(self, rule: Rule, points: list[mpfr], bits: int) -> tuple[Array, mpfr, mpfr]:
        """The terms of a rule with 1/((z - t_1) ... (z - t_n)) for G, its error, and that allowed.

        That is the transform of a measure on these points, whose mean is a divided difference.
        """
        terms = rule.terms(1 / np.prod([rule.z - t for t in points], axis=0))
        products = (math.prod(t - other for other in points if other != t) for t in points)
        expected = sum(
            self.branch.at(t) / product for t, product in zip(points, products, strict=True)
        )
        return terms, abs(sum(terms) - expected), gmpy2.exp2(-bits) * sum(abs(terms))

    def fitted(self, bits: int, poles: int, angles: Sequence[float]) -> Grid:
        """The highest grid that serves f, for a G that falls as z**-poles. It needs no value of G.

        A rule must serve any measure on the range, and so is tried on some with a few points. That
        fails if the path passes above a singularity of f. A pair of singularities close to the axis
        shows only near them, so each suspect is tried as one of the points.
        """
        points = [self._point(mpfr((n + GRID_OFFSET) * 2 / poles))[0] for n in range(poles)]
        values = np.array([self.f.checked(t, bits) for t in points], object)
        if not sum(abs(self._values(np.array(points)) - values)) <= gmpy2.exp2(-bits) * sum(
            abs(values)
        ):
            raise NotConverged("its terms cancel too far, or it has a break that was not found")
        e_folds = bits * math.log(2)
        for angle in angles:
            grid = Grid(angle, 2 * math.pi * angle / (e_folds + 4), e_folds + 6, e_folds + 6)
            if angle != ANGLES[-1] and not self._is_tame(grid, points):
                continue
            last = gmpy2.inf()
            for _ in range(MOST_REFINEMENTS):
                rule = self.rule(grid)
                terms, miss, allowed = self._tried(rule, points, bits)
                further = self.tails(terms, grid) > allowed
                if miss <= allowed < gmpy2.inf() and not further:
                    trials = (self._tried(rule, [*points, t], bits) for t in self.suspects)
                    if all(error <= 4 * most for _, error, most in trials):
                        return self._trimmed(grid, terms, allowed)
                elif not (further or miss < last / 2):
                    break
                grid, last = grid.refined(further), gmpy2.inf() if further else miss
        raise NotConverged("f is singular or varies too fast near the spectrum")
