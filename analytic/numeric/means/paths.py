"""Paths that pass above a range of the real axis, and the trapezoid rule along them.

A path is the image of the line s + i angle under a map that takes the real line onto the range. So
the spectrum lies at the distance `angle` from it, and the rule errs by exp(-2 pi angle/step).
"""

import math
from enum import IntEnum
from itertools import combinations
from typing import NamedTuple

import gmpy2
import sympy
from gmpy2 import mpc, mpfr

from analytic.core.aliases import GmpNumber
from analytic.core.precision import agree
from analytic.errors import NotConverged
from analytic.numeric.means.breaks import branch_at
from analytic.numeric.means.integrand import SymbolicFunction

#: The angles that are tried. A lower path passes under more singularities of f, and costs more.
ANGLES = (1.35, 0.7, 0.3, 0.1, 0.03, 0.01)
#: A path is not taken if f is so many times larger on it than on the axis, and a lower one is left.
MOST_GAIN = 8
#: The nodes are at s = BEND sinh(u/BEND) for evenly spaced u, which thins them out at the ends.
BEND = 2
#: A rule is refined by this factor on its step, or by doubling its reach in s: at most so often.
FINER, MOST_STEPS, MOST_DOUBLINGS = 2 / 3, 4, 3
#: The golden section places points so that they miss round numbers.
OFFSET = 0.381966


class End(IntEnum):
    """How a range ends: a path goes round it, comes down to a break of f, or never returns."""

    FREE, BREAK, INFINITE = range(3)


class Node(NamedTuple):
    """A point above the axis, and the factors of G there and at its mirror image below."""

    z: mpc
    above: mpc
    below: mpc

    @property
    def size(self) -> mpfr:
        return abs(self.above) + abs(self.below)

    def term(self, g: GmpNumber) -> mpc:
        """What it adds to the mean."""
        return self.above * g + self.below * mirrored(g)


class Path:
    """The rule for one range, on which f is analytic. `scale` is the unit of an infinite one."""

    def __init__(
        self, f: SymbolicFunction, ends: list[tuple[End, mpfr]], middle: float, scale: float
    ) -> None:
        (self.first, self.start), (self.last, self.stop) = sorted(ends)
        self.f, self.middle, self.scale = f, middle, scale
        self.sign = 1 if self.stop > self.start else -1
        self.branch = branch_at(f, self._point(mpfr(OFFSET))[0])
        #: The rule: the angle, the step in u, and how far s reaches below and above 0.
        self.angle, self.step, self.reach = 0.0, 0.0, [0.0, 0.0]
        #: What `fit` was told of the fall of G, and the nodes that it found.
        self.poles, self.fitted = 0, list[Node]()
        self.real, self._steps, self._doublings = True, 0, 0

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
        return self.start + length * v / (1 + v), length * slope / (1 + v) ** 2

    def _abscissas(self, step: float) -> list[tuple[mpfr, mpfr]]:
        """Each s with its weight, by the midpoint rule, so that none lies on the axis."""
        if self.last == End.FREE:
            spacing = gmpy2.const_pi() / (count := math.ceil(math.pi / step))
            return [((n + 0.5) * spacing, spacing) for n in range(count)]
        below, above = (math.ceil(BEND * math.asinh(s / BEND) / step) for s in self.reach)
        us = (mpfr(step) * (n + 0.5) for n in range(0 if self.first == End.FREE else -below, above))
        return [(BEND * gmpy2.sinh(u / BEND), step * gmpy2.cosh(u / BEND)) for u in us]

    def nodes(self) -> list[Node]:
        """The mean over the range is the integral of f G/(2 pi i) back above it and out below."""
        found, turn = [], self.sign * 1j / (2 * gmpy2.const_pi())
        for s, weight in self._abscissas(self.step):
            z, slope = self._point(mpc(s, self.sign * self.angle))
            factor, above = turn * weight * slope, self.branch.at(z)
            below = mirrored(above) if self.real else self.branch.at(mirrored(z))
            found.append(Node(z, above * factor, below * mirrored(factor)))
        return found

    def tails(self, terms: list[mpc]) -> mpfr:
        """The size of the terms at the ends that do not close, which bounds those left out."""
        if self.last == End.FREE:
            return mpfr(0)
        outermost = terms[-2:] if self.first == End.FREE else terms[:2] + terms[-2:]
        return sum(map(abs, outermost)) / self.step

    def refine(self, further: bool) -> bool:
        """Reach further, or else take a smaller step. False says that this has been done enough."""
        if further:
            self.reach, self._doublings = [2 * s + 2 for s in self.reach], self._doublings + 1
        else:
            self.step, self._steps = FINER * self.step, self._steps + 1
        return self._steps <= MOST_STEPS and self._doublings <= MOST_DOUBLINGS

    def _is_tame(self, points: list[mpfr]) -> bool:
        """Whether f is not much larger on the path than on the axis below it."""
        above = on_axis = mpfr(0)
        for s, weight in self._abscissas(min(0.5, 2 * self.angle)):
            z, slope = self._point(mpc(s, self.sign * self.angle))
            factor = abs(weight * slope / math.prod(z - t for t in points))
            above += factor * max(
                abs(self.branch.at(z)), 0 if self.real else abs(self.branch.at(mirrored(z)))
            )
            on_axis += factor * abs(self.branch.at(self._point(s)[0]))
        return bool(above <= MOST_GAIN * on_axis)

    def _trimmed(self, nodes: list[Node], terms: list[mpc], allowed: mpfr) -> list[Node]:
        """Without the ends at which f has died away. If G needs them after all, it reaches on."""
        counted = [n for n, term in enumerate(terms) if abs(term) > allowed * self.step / 256]
        if self.last == End.FREE or not counted:
            return nodes
        first = 0 if self.first == End.FREE else max(counted[0] - 2, 0)
        kept = slice(first, counted[-1] + 3)
        abscissas = self._abscissas(self.step)[kept]
        self.reach = [max(0, float(s)) for s in (-abscissas[0][0], abscissas[-1][0])]
        return nodes[kept]

    def fit(self, bits: int, poles: int) -> None:
        """Choose the angle and the step, and keep the nodes. It needs no value of G.

        The rule must serve any measure on the range, and so is tried on one of a few points: with
        1/((z - t_1) ... (z - t_n)) for G, it gives a divided difference of f. That fails if the
        path passes above a singularity of f. G falls as z**-poles.
        """
        points = [self._point(mpfr((n + OFFSET) * 2 / poles))[0] for n in range(poles)]
        values = [self.f.checked(t, bits) for t in points]
        pairs = zip(map(self.branch.at, points), values, strict=True)
        if not all(agree(found, value, bits) for found, value in pairs):
            raise NotConverged("its terms cancel too far, or it has a break that was not found")
        self.real = not any(value.imag for value in values) and not self.f.expression.has(sympy.I)
        for i, j in combinations(range(poles), 2):
            values[i] /= points[i] - points[j]
            values[j] /= points[j] - points[i]
        e_folds = bits * math.log(2)
        for self.angle in ANGLES:
            self.step, self.reach = 2 * math.pi * self.angle / (e_folds + 4), [e_folds + 6] * 2
            self._steps = self._doublings = 0
            if self.angle != ANGLES[-1] and not self._is_tame(points):
                continue
            last = gmpy2.inf()
            while True:
                nodes = self.nodes()
                terms = [node.term(1 / math.prod(node.z - t for t in points)) for node in nodes]
                allowed = gmpy2.exp2(-bits) * sum(map(abs, terms))
                miss, further = abs(sum(terms) - sum(values)), self.tails(terms) > allowed
                if miss <= allowed < gmpy2.inf() and not further:
                    self._steps = self._doublings = 0
                    self.poles, self.fitted = poles, self._trimmed(nodes, terms, allowed)
                    return
                if not ((further or miss < last / 2) and self.refine(further)):
                    break
                last = gmpy2.inf() if further else miss
        raise NotConverged("f is not analytic and tame near the spectrum")


def mirrored(z: GmpNumber) -> mpc:
    """The complex conjugate, of a real number too."""
    return mpc(z.real, -z.imag)
