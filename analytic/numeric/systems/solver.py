"""G and the density of a system: in floats where they can be trusted, or to any bits."""

from collections.abc import Sequence
from functools import lru_cache

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr
from sympy import Expr, S

from analytic.core.aliases import GmpNumber
from analytic.core.arguments import Point, folded
from analytic.core.arrays import Complex, Mask, Real
from analytic.core.exact import binary_value
from analytic.core.precision import (
    DOUBLE_BITS,
    agree,
    current_bits,
    is_rounding,
    precisions,
    to_mpfr,
    working,
)
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.numeric.arithmetic import EXTRA_BITS
from analytic.numeric.evaluate import FLOAT_BITS, TOLERANCE, Floating, Kind
from analytic.numeric.systems.arrays import Array, solved
from analytic.numeric.systems.continuation import Path, damped_iteration, final_bits, newton
from analytic.numeric.systems.equations import Equations
from analytic.structure.system import System

#: Floats stand for the real axis at this height, in units of `scale`. It is far below rounding.
FLOAT_HEIGHT = 1e-20
#: Weights and energies lie within this many powers of ten from 1, so that no square overflows.
DECADES = 50
#: The entries of the Jacobians that are held at once, which take 16 MB.
BATCH = 2**20
#: Of more points than FEW, one in STRIDE is solved first and starts its neighbours, if the
#: equations have a `work_per_kind` above MOST_WORK. Heuristic.
FEW, STRIDE, MOST_WORK = 64, 8, 8
#: A solution in floats starts one of more bits if G has at most this relative error. Heuristic.
USABLE = 1e-6
#: The halves of a grid are merged only where that costs this many times less than TOLERANCE.
FOLD_MARGIN = 10
#: A value counts as 0 or as infinite once it has fallen or risen by this many bits at each of two
#: rises in precision. The height falls by 64 bits or more, so this sees any power from 1/16 on.
TREND_BITS = 4
#: The precision stops rising at this many times its start.
MOST_GROWTH = 8


class SystemSolver:
    """The spectrum of a system. On the real axis, values are the limits from above."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.precise = lru_cache(maxsize=8)(self._precise)
        values = {v for corner in system.corners for v in corner.column}
        values |= {group.energy for group in system.classes}
        with working(DOUBLE_BITS):
            for value in values - {0}:
                if not abs(gmpy2.log10(abs(to_mpfr(value)))) <= DECADES:
                    raise InvalidInput(
                        f"a weight or an energy has the size {shown(abs(value))}",
                        f"rescale all of them to lie from 1e-{DECADES} to 1e{DECADES}",
                    )
            self.floats = Equations(system)
            shares = {part.share for part in system.classes + system.corners} - {0}
            rare = -int(gmpy2.log2(min(map(to_mpfr, shares))))
        #: The bits that it takes to tell the parameters from simpler ones.
        self.written = max(rare, *map(_bits_in, values))
        self.scale, floats = self.floats.scale, self.floats
        #: Whether the spectrum is even: so it is on a tree with nothing on the diagonal.
        self.even = not (
            floats.loops or floats.senders.constant.any() or floats.nodes.constant.any()
        )

    def _precise(self, bits: int) -> Equations:
        with working(bits):
            return Equations(self.system, bits)

    def _start(self, z: Complex) -> Complex:
        """A guess at sigma: by iteration, or from some of the points where that costs less."""
        if len(z) <= FEW or self.floats.work_per_kind <= MOST_WORK:
            return damped_iteration(self.floats, z)
        order = np.lexsort((z.real, z.imag))
        first = order[np.unique([*range(0, len(z), STRIDE), len(z) - 1])]
        along = np.empty(len(z))
        along[order] = np.cumsum(abs(np.diff(z[order], prepend=z[order[0]])))
        return _interpolated(along, along[first], self.roots(z[first])[0])

    def roots(self, z: Complex) -> tuple[Complex, Mask]:
        """sigma in floats at points with Im z > 0, and where it was found."""
        bits = np.full(len(z), final_bits(self.floats))
        sigma, good = newton(self.floats, z, self._start(z), bits)
        if (left := ~good).any():
            x, y = z.real[left], z.imag[left]
            path = Path.from_above(self.floats, x, y)
            good[left] = path.descend(self.floats, x, y)
            sigma[:, left] = path.sigma
        return sigma, good

    def _with_error(self, z: Complex, sigma: Complex) -> tuple[Complex, Real]:
        """G, and a first-order bound on its error from rounding and from what the iteration left.

        The adjoint of the Jacobian gives the change in G for a change in each equation.
        """
        floats, rounding = self.floats, np.finfo(float).eps
        state, nodes = floats(z, sigma), floats.nodes(z, sigma)
        sizes, terms = (abs(z) + self.scale, abs(sigma)), floats.shares * nodes
        gradient = floats.gradient @ (terms * nodes)
        adjoint = solved(state.jacobian.swapaxes(0, 1), gradient)
        senders = abs(state.resolvents) ** 2 * floats.senders.size(*sizes)
        noise = rounding * (abs(sigma) + floats.spread(state, senders)) + abs(state.image - sigma)
        direct = rounding * abs(terms * nodes) * floats.nodes.size(*sizes)
        return terms.sum(axis=0), (abs(adjoint) * noise).sum(axis=0) + direct.sum(axis=0)

    def rough(self, z: Complex) -> tuple[Complex, Real]:
        """G in floats alone for Im z >= 0, and its error, which is infinite where they fail."""
        z = z.real + 1j * np.maximum(z.imag, FLOAT_HEIGHT * self.scale)
        value, error = np.empty(len(z), complex), np.empty(len(z))
        work = self.floats.kinds**2 + len(self.floats.senders.slope) + len(self.floats.incoming)
        with np.errstate(all="ignore"):
            for part in np.array_split(np.argsort(z.real), 1 + len(z) * work // BATCH):
                if len(part):
                    sigma, good = self.roots(z[part])
                    value[part], found = self._with_error(z[part], sigma)
                    error[part] = np.where(good & np.isfinite(found), found, np.inf)
        return value, error

    def with_floats(self, kind: Kind, z: Complex) -> Floating:
        """Values over a flat array, to TOLERANCE times the larger of |G| and min(1, 1/scale)."""
        upper = z.real + 1j * abs(z.imag)
        if self.even and len(z) > FEW and np.ptp(upper.imag) == 0:
            distinct, back = folded(z.real, upper.imag[0] / FOLD_MARGIN)
            value, error = (part[back] for part in self.rough(distinct + 1j * upper.imag[0]))
            value.real[z.real < 0] *= -1
        else:
            value, error = self.rough(upper)
        good = (error <= TOLERANCE * np.maximum(abs(value), min(1, 1 / self.scale))) & (
            error < np.inf
        )
        value.imag[(z.imag == 0) & (abs(value.imag) <= error)] = 0
        result = abs(value.imag) / np.pi if kind == "density" else value
        with working(DOUBLE_BITS):
            for i in np.flatnonzero(~good):
                point = binary_value(upper[i].real), binary_value(upper[i].imag)
                result[i] = self._one(kind, point, FLOAT_BITS)
        return np.where(z.imag < 0, result.conj(), result)

    def with_bits(self, kind: Kind, points: Sequence[Point], bits: int) -> list[GmpNumber]:
        """Values at exact points, as gmpy2 numbers that are right to so many bits."""
        found = (self._one(kind, (x, abs(y)), bits) for x, y in points)
        pairs = zip(found, points, strict=True)
        return [mpc(v.real, -v.imag) if y.is_negative else v for v, (_, y) in pairs]

    def _from_floats(self, equations: Equations, x: Array, y: Array) -> Path | None:
        """A start at one point, unless floats cannot tell it from a singular one."""
        z = x.astype(float) + 1j * np.maximum(y.astype(float), FLOAT_HEIGHT * self.scale)
        sigma, good = self.roots(z)
        value, error = self._with_error(z, sigma)
        usable = good[0] and error[0] < USABLE * max(abs(value[0]), 1 / self.scale)
        return Path(equations, x, np.log2(z.imag), sigma.astype(object)) if usable else None

    def descended(self, x: mpfr, y: mpfr, path: Path | None = None) -> Path | None:
        """The solution at x + iy at the working precision, from a path above it if there is one."""
        equations, (xs, ys) = self.precise(current_bits()), np.array([[x], [y]], object)
        with np.errstate(all="ignore"):
            path = path or self._from_floats(equations, xs, ys)
            if path and path.descend(equations, xs, ys, np.inf)[0]:
                return path
            path = Path.from_above(equations, xs, ys)
            return path if path.descend(equations, xs, ys)[0] else None

    def _run(
        self, kind: Kind, point: Point, rung: int, path: Path | None
    ) -> tuple[Path | None, list[mpfr]]:
        """The density, or the two parts of G, at the working precision; nothing if the path ends.

        On the real axis the height is eta = scale 2**-rung. There -Im G = mass/eta + pi rho +
        O(eta), so two heights remove an atom from the density.
        """
        x, eta = to_mpfr(point[0]), to_mpfr(point[1]) or self.scale * gmpy2.exp2(-rung)
        heights = [(2 * eta, 2), (eta, -1)] if kind == "density" and not point[1] else [(eta, 1)]
        total = mpc(0)
        for y, factor in heights:
            if not (path := self.descended(x, y, path)):
                return None, []
            z = np.array([mpc(x, y)], object)
            total += factor * self.precise(current_bits()).transform(z, path.sigma)[0]
        if kind == "density":
            return path, [-total.imag / gmpy2.const_pi()]
        return path, [total.real, total.imag]

    def _one(self, kind: Kind, point: Point, bits: int) -> GmpNumber:
        """Raise the precision, and on the real axis lower the height, until the value stands.

        Removing an atom cancels eta**2, and so the axis takes three times the bits of the height.
        """
        # A fraction of n bits seldom comes within 2**(-2 n) of a singular point that it is not on.
        first = bits + EXTRA_BITS + 2 * max(self.written, *map(_bits_in, point))
        path, history, rungs = None, [], list(precisions(first, MOST_GROWTH * first))
        for rung in rungs:
            with working(rung if point[1] else 3 * rung):
                path, found = self._run(kind, point, rung, path)
                if path is None:
                    continue
                history.append([(rung, part) for part in found])
                final = rung == rungs[-1]
                parts = [_limit(runs, bits, final) for runs in zip(*history, strict=True)]
                if None not in parts:
                    return parts[0] if kind == "density" else mpc(*parts)
        raise NotConverged(
            f"the messages did not settle at x = {shown(point[0])}, eps = {shown(point[1])}",
            "raise eps",
        )


def _interpolated(at: Real, nodes: Real, values: Complex) -> Complex:
    """By the cubic through the four nearest of some ascending nodes."""
    nearest = np.clip(np.searchsorted(nodes, at) - 2, 0, len(nodes) - 4) + np.arange(4)[:, None]
    places, total = nodes[nearest], np.zeros((len(values), len(at)), complex)
    for j in range(4):
        others = np.delete(places, j, axis=0)
        total += values[:, nearest[j]] * ((at - others) / (places[j] - others)).prod(axis=0)
    return total


def _bits_in(value: Expr) -> int:
    """The length of the longest fraction in a number."""
    sizes = (max(abs(part.p), part.q) for part in (S.One, *value.atoms()) if part.is_Rational)
    return int(max(sizes)).bit_length()


def _limit(runs: Sequence[tuple[int, mpfr]], bits: int, final: bool) -> mpfr | None:
    """What values at rising precision tend to, or None if it is too soon to say.

    Rounding errors show no trend, so a part that is only those is 0 once the run is `final`.
    """
    series = [value for _, value in runs]
    if len(series) > 1 and agree(series[-2], series[-1], bits):
        return series[-1]
    if len(series) > 2:
        first, second, third = map(abs, series[-3:])
        if third * 2**TREND_BITS <= second and second * 2**TREND_BITS <= first:
            return mpfr(0)
        if third > second * 2**TREND_BITS and second > first * 2**TREND_BITS:
            return gmpy2.inf(gmpy2.sign(series[-1]))
    return mpfr(0) if final and is_rounding(runs) else None
