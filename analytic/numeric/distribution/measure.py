"""All that `cdf`, `ppf`, `rvs` and `expect` see of a spectrum: G, a range, and some extras."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import gmpy2
import numpy as np
from flint import arb
from gmpy2 import mpc, mpfr
from sympy import Expr

from analytic.core.aliases import GmpNumber
from analytic.core.arrays import Complex, Real
from analytic.core.precision import GUARD_BITS, STEP_BITS, agree, current_bits, rounded_up, working
from analytic.errors import NotConverged
from analytic.numeric.means.integrand import Integrand

#: An atom is sought within this share of the width of the bulk, by so many steps. Heuristic.
NEAR, NEWTON_STEPS = 1e-3, 8
#: Floats look for it from this share of the width above the axis, and heed no lighter one.
FLOAT_HEIGHT, LEAST_MASS = 1e-11, 1e-9
#: What `atom_at` is asked for where the result is a float.
ATOM_BITS = 40
#: More bits first look from so many octaves below the width, where floats leave off.
FIRST_OCTAVES = 45
#: A mass that keeps these leading bits from one height to a far lower one is an atom's, and not
#: that of a divergence of the density, unless this has an order above 50.
SAME_MASS_BITS = 8


class Atom(NamedTuple):
    """An eigenvalue that has a share of the spectrum to itself."""

    position: mpfr
    mass: mpfr


class SpectralMeasure(ABC):
    """A new spectrum gives the two ranges and `in_floats`. All else is optional."""

    #: A range that holds the whole spectrum. Its ends may be infinite.
    ends: tuple[float, float]
    #: A finite range that holds most of it, which sets the scale.
    bulk: tuple[float, float]
    #: The point about which it is even, if there is one.
    centre: Expr | None = None
    #: G can be had down to this height above the axis. With 0 it can be had `to_bits` as well.
    lowest = 0.0
    #: A typical weight.
    unit = 1.0
    #: The moments are infinite from this order on.
    tail = math.inf
    #: The highest order that is worth asking of `moment`.
    most_moments = 24
    #: Whether `band_ends` and `along_bands` list its bands and atoms.
    has_bands = False
    #: Positions are uncertain by this share of the width, as where a truncation has moved them.
    blur = 0.0

    @property
    def width(self) -> float:
        """That of the bulk."""
        return self.bulk[1] - self.bulk[0]

    @abstractmethod
    def in_floats(self, z: Complex, wanted: Real) -> tuple[Complex, Real]:
        """G above the axis, and its error, which need not be the one `wanted`."""

    def to_bits(self, z: Sequence[mpc], bits: int) -> list[mpc]:
        """G above the axis to any precision."""
        raise NotImplementedError

    def moment(self, order: int) -> Expr | None:
        """An exact moment, which may be `oo`. It is None if it cannot be had."""
        return None

    def continued_fraction(self, order: int, bits: int) -> list[tuple[arb, arb]]:
        """The coefficients of that of G, as far as the moments up to this order give them."""
        return []

    def band_ends(self) -> list[float]:
        """The edges and atoms, ascending. Without `has_bands`, the two outermost ones or none."""
        return []

    def along_bands(self, f: Integrand, bits: float, cause: str) -> GmpNumber:
        """The mean of any f to so many bits, where G alone did not give it for this cause."""
        raise NotConverged(f"the mean cannot be had: {cause}", "use a smoother expression")

    def require_whole_mean(self, f: Integrand, allowed: mpfr) -> None:
        """Refuse a mean to which a part of the spectrum that G leaves out may add this much."""
        return

    def lowest_at(self, x: float) -> float:
        """`lowest`, or a lower height where G costs less."""
        return self.lowest

    def known_mass(self, x: float, tolerance: float) -> float | None:
        """The mass at x, where more than G tells that."""
        return None

    def atoms_near(self, x: Real, tolerance: float) -> list[Atom]:
        """The atoms at or close to some points. Floats find them, by Newton's method on 1/G."""
        height, start, found = FLOAT_HEIGHT * self.width, x, set[float]()
        for _ in range(NEWTON_STEPS):
            g, _ = self.in_floats(np.asarray(x + 1j * height), np.zeros(len(x)))
            with np.errstate(all="ignore"):
                step = height * g.real / g.imag
            found.update(x[(abs(step) <= height) & (-height * g.imag > LEAST_MASS)].tolist())
            going = (abs(step) > height) & (abs(x + step - start) <= NEAR * self.width)
            if not going.any():
                break
            x, start = (x + step)[going], start[going]
        distinct = {round(point / height / 4): point for point in sorted(found, key=abs)[::-1]}
        atoms = (self.atom_at(mpfr(point), ATOM_BITS) for point in distinct.values())
        return [atom for atom in atoms if atom]

    def _pole(self, x: mpfr, octaves: int) -> Atom:
        """The one pole that would give G at so many octaves below the width, above x."""
        height = self.width * gmpy2.exp2(-octaves)
        (g,) = self.to_bits([mpc(x, height)], current_bits())
        return Atom(x + height * g.real / g.imag, -height * gmpy2.norm(g) / g.imag)

    def atom_at(self, x: mpfr, bits: int) -> Atom | None:
        """The atom at x, or within rounding of it, to three times these bits.

        Just above an atom of mass m, G is m/(z - position), and one value of G gives both. A
        divergence of the density is told from it by a mass that changes with the height.
        """
        z = np.array([float(x) + 1j * FLOAT_HEIGHT * self.width])
        seen = -z[0].imag * self.in_floats(z, np.zeros(1))[0][0].imag
        with working(rounded_up(6 * bits)):
            found, near = self._pole(x, 5 * bits), self.width * gmpy2.exp2(-3 * bits)
            on_it = abs(found.position - x) <= near
            if on_it and agree(seen, found.mass, SAME_MASS_BITS):
                return found._replace(position=x)
            if seen <= LEAST_MASS and not on_it:
                return None
            if seen > LEAST_MASS and not (on_it and 2 * found.mass > seen):
                octaves = FIRST_OCTAVES
                while octaves < 4 * bits:  # Each height finds the position to nearly its square.
                    x, octaves = self._pole(x, octaves).position, 7 * octaves // 4
                found = self._pole(x, 5 * bits)
            higher = self._pole(x, 4 * bits)
            stays = abs(found.position - x) <= near and agree(
                higher.mass, found.mass, SAME_MASS_BITS
            )
            return found._replace(position=x) if stays else None

    def less_atoms(self, z: Sequence[mpc], atoms: Sequence[Atom], wanted: Real) -> list[mpc]:
        """G less the poles of these atoms, to absolute errors that floats could not give."""
        distances = [max(v.imag, abs(v.real - self.bulk[0]) / 2 - self.width) for v in z]
        bits = rounded_up(
            int(-np.log2(np.array(distances, float) * wanted).min()) + GUARD_BITS // 2
        )
        bits = max(bits, 2 * STEP_BITS)  # One precision for all calls lets them share its tables.
        with working(bits + STEP_BITS):
            values = zip(z, self.to_bits(z, bits), strict=True)
            return [g - sum(mass / (v - position) for position, mass in atoms) for v, g in values]
