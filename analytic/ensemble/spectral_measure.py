"""A true spectrum as `cdf`, `ppf`, `rvs` and `expect` see it. Its G stays away from the axis."""

import math
from contextlib import suppress

import numpy as np
from flint import arb
from gmpy2 import mpfr
from sympy import Expr, Integral, S, Sum

from analytic.core.aliases import GmpNumber
from analytic.core.arrays import Complex, Real
from analytic.core.caching import cached_property
from analytic.core.lock import guarded
from analytic.ensemble.description import Description
from analytic.ensemble.moments import outside, weyl
from analytic.ensemble.solvers import solver
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.numeric.distribution.measure import Atom, SpectralMeasure
from analytic.numeric.means import powers
from analytic.numeric.means.integrand import Integrand

#: The least height above the axis, in typical weights: at the centre of an even spectrum, where
#: rounding sets it, and elsewhere, where the cost grows as its inverse.
LOWEST_AT_CENTRE, LOWEST = 3e-5, 3e-4
#: From the first of these distances on, in widths of the bulk, the solver reaches this tolerance.
#: G at all three gives its series for what lies beyond. Heuristic.
FAR, FAR_TOLERANCE = (30, 300, 3000), 1e-15
#: Points are solved together if the errors that they may have lie within this ratio.
TOGETHER = 100


class TrueMeasure(SpectralMeasure):
    """That of a description with numbers, most of which lies in the range `bulk`."""

    @guarded
    def __init__(self, description: Description, bulk: tuple[float, float]) -> None:
        self.description, self.ends, self.tail = description, description.bounds, description.tail
        self.unit, self.most_moments = float(description.unit), description.moment_limit
        self.ends = self.ends[0], max(self.ends[1], self.ends[0] + self.unit)  # It may be a point.
        low = max(bulk[0], self.ends[0])
        self.bulk = low, min(max(bulk[1], low + self.unit), self.ends[1])
        self.lowest, self.middle = LOWEST * self.unit, float(description.centre)
        isolated = description.isolated
        places = [x for x, _ in isolated.atoms] + [law.floats[0] for law, _ in isolated.laws]
        if description.even and all(place == self.middle for place in places):
            self.centre = description.centre

    def lowest_at(self, x: float) -> float:
        central = self.description.even and x == self.middle
        return LOWEST_AT_CENTRE * self.unit if central else self.lowest

    def _solved(self, z: Complex, tolerance: float) -> tuple[Complex, float]:
        """G and its error. Below the solver's least tolerance, rounding may or may not allow it."""
        if tolerance * self.unit < solver.LEAST_TOLERANCE:
            with suppress(NotConverged):
                return solver.cauchy_transform(self.description, z, tolerance), tolerance
            return self._solved(z, 10 * tolerance)
        return solver.cauchy_transform(self.description, z, tolerance), tolerance

    @cached_property
    def _far_field(self) -> tuple[complex, complex, float]:
        """a and b in 1/G = w - a - b/w, far out at w = z - middle, and the error of a."""
        w = 1j * self.width * np.array(FAR)
        values, tolerance = self._solved(self.middle + w, FAR_TOLERANCE / self.unit)
        shifts = w - 1 / values
        slopes = np.diff(shifts) / np.diff(1 / w)
        nearer, a = shifts[1:] - slopes / w[1:]
        return a, slopes[1], abs(a - nearer) + tolerance * abs(w[-1]) ** 2

    def in_floats(self, z: Complex, wanted: Real) -> tuple[Complex, Real]:
        """The solver's error is absolute, so that far out the moments or a series do better."""
        w, found = z - self.middle, np.empty(len(z), complex)
        least = np.where(abs(w) < FAR[0] * self.width, solver.LEAST_TOLERANCE, FAR_TOLERANCE)
        errors, left = np.maximum(wanted, least / self.unit), np.ones(len(z), bool)
        if (far := abs(w) > FAR[-1] * self.width).any():
            a, b, error = self._far_field
            found, series = 1 / (w - a - b / w), error / abs(w) ** 2 + np.finfo(float).eps / abs(w)
            left = ~far | (series > errors)
            errors = np.where(left, errors, series)
        for i in np.flatnonzero(
            left & (wanted < solver.LEAST_TOLERANCE / self.unit) & (abs(w) > self.width)
        ):
            error = max(wanted[i], np.finfo(float).eps / abs(w[i]))
            if (g := outside.in_floats(self.description, z[i], error)) is not None:
                found[i] = g + self.description.isolated.cauchy_transform(np.array(z[i]))
                errors[i], left[i] = error, False
        groups = np.floor(np.log(errors) / math.log(TOGETHER))
        for group in np.unique(groups[left]):
            chosen = left & (groups == group)
            found[chosen], errors[chosen] = self._solved(z[chosen], errors[chosen].min())
        return found, errors

    def moment(self, order: int) -> Expr | None:
        with suppress(InvalidInput):  # A structure may have no exact moments.
            if not (found := self.description.moment(order)).has(S.Infinity, S.NaN, Sum, Integral):
                return found
        return None

    def continued_fraction(self, order: int, bits: int) -> list[tuple[arb, arb]]:
        with suppress(InvalidInput):  # The moments may be out of reach from some order on.
            if order <= self.most_moments:
                return weyl.continued_fraction(self.description, order, bits)
        return []

    def along_bands(self, f: Integrand, bits: float, cause: str) -> GmpNumber:
        remedy = "raise tolerance, up to 0.01, or use" if 2**-bits < 0.0099 else "use"
        raise NotConverged(
            f"the mean of {shown(f.expression)} did not reach the tolerance {2**-bits:.2g}: "
            + cause,
            f"{remedy} the expect of a sampled Network",
        )

    def known_mass(self, x: float, tolerance: float) -> float | None:
        if not self.description.has_atoms:
            return 0
        if x:
            return None
        if (nullity := self.description.nullity()) is not None:
            return guarded(float)(nullity)
        if self.description.has_one_scale():  # Whatever lies very near to 0 then lies at 0.
            with suppress(NotConverged):
                mass, error = powers.mass_near(self, 0, tolerance)
                return mass if mass > error else dict(self.description.isolated.atoms).get(0, 0)
        return None

    def atoms_near(self, x: Real, tolerance: float) -> list[Atom]:
        """Those that are known: the one at 0, and those of the isolated nodes."""
        masses = dict(self.description.isolated.atoms)
        if abs(x).min() < self.unit:
            masses[0] = self.known_mass(0, tolerance / 8) or masses.get(0, 0)
        return [Atom(mpfr(position), mpfr(mass)) for position, mass in masses.items() if mass]
