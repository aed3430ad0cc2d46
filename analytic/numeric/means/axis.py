"""The mean of a function along the real axis: a sum over atoms, and integrals over bands."""

from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr
from sympy import S

from analytic.core.aliases import GmpNumber
from analytic.core.exact import binary_value
from analytic.core.precision import current_bits, to_mpfr, working
from analytic.errors import InvalidInput, NotConverged
from analytic.numeric import evaluate, precise
from analytic.numeric.equations import DegreeEquation, SpectralProblem
from analytic.numeric.means.breaks import breaks, roughest
from analytic.numeric.means.integrand import Integrand, place
from analytic.numeric.means.panels import NARROWEST_BITS, Integrals, LineIntegrand, integrate
from analytic.numeric.roots import KEPT_BITS
from analytic.numeric.solvers import Pairs, Solver, solver_of

#: Up to this many bits, the float solver serves wherever it can.
FLOAT_SOLVER_BITS = 45
#: It can at this distance from an edge, as a share of y, and where -Im G is this share of |G|. The
#: rounding of y is magnified by the first, and that of G by the second. Heuristic.
FLOAT_DISTANCE, FLOAT_IMAGINARY = 1e-4, 1e-2
#: A check allows this many bits more error than the quadrature aims at. A heuristic margin.
CHECK_BITS = 4
#: An atom within rounding of a multiple of 1/EXACT_PARTS lies on it.
EXACT_PARTS = 64


class Line:
    """A share of a spectrum in terms of y, which stands for centre + side y for each side."""

    def __init__(self, sides: tuple[int, ...], centre: mpfr, share: mpfr) -> None:
        self.sides, self.centre, self.share = sides, centre, share

    def points(self, y: GmpNumber) -> list[GmpNumber]:
        """The x that y stands for."""
        return [self.centre + side * y for side in self.sides]

    def factor(self, f: Integrand, y: mpfr, bits: int) -> tuple[GmpNumber, mpfr]:
        """What multiplies the centred density, and its size."""
        values = [f.checked(point, bits) for point in self.points(y)]
        return self.share * sum(values), self.share * sum(map(abs, values))

    def break_in(self, f: Integrand, low: mpfr, high: mpfr) -> mpfr | None:
        """A y at which f is not smooth, or None."""
        for side, *ends in zip(self.sides, self.points(low), self.points(high), strict=True):
            point, rough = roughest(f, min(ends), max(ends), f.resolution)
            if rough:
                return side * (point - self.centre)
        return None

    def cuts(self, f: Integrand, ranges: Sequence[tuple[mpfr, mpfr]]) -> list[mpfr]:
        """The ascending y at which f may not be smooth, after a look at these ranges of y."""
        ends = (
            pair for a, b in ranges for pair in zip(self.points(a), self.points(b), strict=True)
        )
        found = breaks(f, [(min(pair), max(pair)) for pair in ends])
        return sorted(side * (x - self.centre) for x in found for side in self.sides)


class HalfLine(Line):
    """The spectrum of one equation on y >= 0, which has two sides if it is even."""

    def __init__(self, solver: Solver) -> None:
        self.centred, measures = solver_of(solver.problem.measures), solver.measures
        sides = (1, -1) if solver.problem.even else (1,)
        super().__init__(sides, to_mpfr(measures.centre), to_mpfr(1 - measures.isolated_mass))


def subintervals(low: mpfr, high: mpfr, cuts: Sequence[mpfr]) -> list[tuple[mpfr, mpfr]]:
    """A range in parts. Cuts that rounding alone may have parted count as one."""
    ends, close = [low], gmpy2.exp2(KEPT_BITS + NARROWEST_BITS - current_bits())
    for cut in cuts:
        if min(cut - ends[-1], high - cut) > close * max(abs(cut), min(max(high, -low), 1)):
            ends.append(cut)
    return list(pairwise([*ends, high]))


class OverBand(LineIntegrand):
    """f times the density from `left` to `right`, or over the part on y >= 0 for two sides."""

    has_mass = True

    def __init__(self, line: Line, f: Integrand, left: mpfr, right: mpfr, bits: int) -> None:
        self.line, self.f, self.left, self.right, self.bits = line, f, left, right, bits
        self.ends = max(left, mpfr(0)) if len(line.sides) == 2 else left, right

    def factor(self, y: mpfr) -> tuple[GmpNumber, mpfr]:
        return self.line.factor(self.f, y, self.bits)

    def break_in(self, low: mpfr, high: mpfr) -> mpfr | None:
        return self.line.break_in(self.f, low, high)

    def place(self, y: mpfr) -> str:
        return " or ".join(dict.fromkeys(place(x) for x in self.line.points(y)))


class BandIntegrand(OverBand):
    """With the density of one equation."""

    def __init__(self, line: HalfLine, f: Integrand, left: mpfr, right: mpfr, bits: int) -> None:
        super().__init__(line, f, left, right, bits)
        self.problem: SpectralProblem = line.centred.problem
        self.roots: list[tuple[mpfr, mpc]] = []  # (angle, u), ascending

    def _guess(self, angle: mpfr) -> mpc | None:
        """The root is smooth in the angle right up to the edges, where a float could not start."""
        if len(self.roots) < 2:
            return self.roots[0][1] if self.roots else None
        index = min(max(1, bisect(self.roots, angle, key=lambda r: r[0])), len(self.roots) - 1)
        (a, at_a), (b, at_b) = self.roots[index - 1 : index + 1]
        return at_a + (at_b - at_a) * (angle - a) / (b - a) if a != b else at_a

    def _precise_density(self, y: mpfr, distance: mpfr) -> mpfr:
        angle, roots = gmpy2.atan2(gmpy2.sqrt(y - self.left), gmpy2.sqrt(self.right - y)), []

        def density(equation: DegreeEquation, z: mpc, u: mpc) -> mpfr:
            roots.append(u)
            return abs(equation.transform(z, u)[0].imag) / gmpy2.const_pi()

        # Nearness to an edge costs bits. They come in steps of 48, to share cached tables.
        bits = self.bits + 8 + int(16 - gmpy2.log2(min(distance, 1))) // 48 * 48
        value = precise.solve(
            self.problem, (binary_value(y), S.Zero), bits, density, self._guess(angle)
        )
        self.roots.insert(bisect(self.roots, angle, key=lambda r: r[0]), (angle, roots[-1]))
        return value

    def weights(self, ys: Sequence[mpfr]) -> list[mpfr]:
        distances = [min(y - self.left, self.right - y) / y for y in ys]
        quick = [
            i
            for i, distance in enumerate(distances)
            if distance > FLOAT_DISTANCE and self.bits <= FLOAT_SOLVER_BITS
        ]
        found = {}
        if quick:
            points = np.array([float(ys[i]) for i in quick], complex)
            values = evaluate.with_floats(self.problem, "cauchy_transform", points).tolist()
            for i, value in zip(quick, values, strict=True):
                if -value.imag > FLOAT_IMAGINARY * abs(value):
                    found[i] = -value.imag / gmpy2.const_pi()
        return [found.get(i) or self._precise_density(y, distances[i]) for i, y in enumerate(ys)]


def _at_atom(f: Integrand, x: mpfr, bits: int) -> GmpNumber:
    """A short binary fraction is exact. Any other position is rounded, so f must be continuous."""
    whole = gmpy2.rint(x * EXACT_PARTS) / EXACT_PARTS
    if abs(x - whole) <= gmpy2.exp2(KEPT_BITS - current_bits()) * abs(x):
        value = f.at(x := whole)
        if gmpy2.is_finite(value):
            return f.checked(x, bits)
        if not (gmpy2.is_nan(value) or value.imag):
            return value.real
    elif gmpy2.is_finite(f.at(x)):
        value, step = f.checked(x, bits), x * gmpy2.exp2(KEPT_BITS * f.precise - f.resolution + 1)
        size = max(abs(value), abs(f.at(x * (1 + 2**-4))))
        if all(
            abs(f.checked(x + s, bits) - value) <= gmpy2.exp2(CHECK_BITS - bits) * size
            for s in (step, -step)
        ):
            return value
    raise InvalidInput(
        f"f has a pole, a step or no value at {place(x)}, where the spectrum has an atom",
        "give it its value there, as with Piecewise((value, Abs(x - position) < 1e-9), (f, True))",
    )


def over_atoms(
    atoms: Sequence[tuple[mpfr, mpfr]], f: Integrand, bits: int
) -> tuple[Integrals, mpfr]:
    """The sum where f is finite, and that where it is not: 0 or an infinity."""
    terms = [mass * _at_atom(f, x, bits) for x, mass in atoms]
    finite = [term for term in terms if gmpy2.is_finite(term)]
    if gmpy2.is_nan(infinite := sum((t for t in terms if not gmpy2.is_finite(t)), mpfr(0))):
        raise InvalidInput("f is oo at one atom and -oo at another", "give it finite values there")
    return Integrals(sum(finite), sum(map(abs, finite)), sum(mass for _, mass in atoms)), infinite


def over_spectrum(
    line: Line, curves: Sequence[OverBand], peaks: list[mpfr], atoms: Pairs, f: Integrand, bits: int
) -> Integrals:
    """The mean to 2**-bits of its size, with the total mass as a check that nothing was missed."""
    discrete, infinite = over_atoms(atoms, f, bits)
    cuts = sorted(line.cuts(f, [curve.ends for curve in curves]) + peaks)
    ranges = [(curve, *ends) for curve in curves for ends in subintervals(*curve.ends, cuts)]
    found = integrate(ranges, bits, discrete._replace(mass=0))
    mass = discrete.mass + len(line.sides) * line.share * found.mass
    if not abs(mass - 1) <= gmpy2.exp2(CHECK_BITS - bits):
        raise NotConverged(
            f"the quadrature misses {float(1 - mass):.3g} of the spectrum", "please report this"
        )
    return found._replace(value=found.value + infinite)


def along_the_axis(solver: Solver, f: Integrand, bits: int) -> Integrals:
    """`over_spectrum` for one equation."""
    centred, wide = solver_of(solver.problem.measures), current_bits()
    bands = [band for band in centred.bands(wide) if band[1] > 0]
    narrow = max((int(gmpy2.log2(b / (b - a))) for a, b in bands), default=0) // 32 * 32
    if narrow > 0:
        wide += narrow
        bands = [band for band in centred.bands(wide) if band[1] > 0]
    with working(wide):
        line = HalfLine(solver)
        peaks = centred.resonances(wide) + [mpfr(1)] * (not solver.measures.even)
        curves = [BandIntegrand(line, f, *band, bits) for band in bands]
        return over_spectrum(line, curves, peaks, solver.atoms(wide), f, bits)
