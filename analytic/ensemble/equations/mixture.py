"""A distribution of weights or of energies, in floats: some values, and continuous parts."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from sympy import Expr, S

from analytic.core.arrays import Complex, Real
from analytic.ensemble.equations.series import Array
from analytic.structure.disorder import Disorder, as_float

#: The most values that stand for a table in `coarse`.
GROUPS = 4


@dataclass(frozen=True)
class Mixture:
    """Pairs of a value or a distribution, and its share."""

    atoms: tuple[tuple[float, float], ...] = ()
    laws: tuple[tuple[Disorder, float], ...] = ()

    @classmethod
    def of(
        cls, pairs: Iterable[tuple[Expr, float]], origin: Expr = S.Zero, unit: Expr = S.One
    ) -> Self:
        """That of (value - origin)/unit."""
        atoms, laws = defaultdict[float, float](float), []
        for value, share in pairs:
            if not share:
                continue
            if isinstance(value, Disorder):
                laws.append((value.moved(origin, unit), share))
            else:
                atoms[as_float((value - origin) / unit)] += share
        return cls(tuple(sorted(atoms.items())), tuple(laws))

    def characteristic(self, t: Real) -> Complex:
        """The mean of exp(-itx), for t >= 0."""
        terms = (share * np.exp(-1j * x * t) for x, share in self.atoms)
        total = sum(terms, np.zeros(t.shape, complex))
        for law, share in self.laws:
            total += share * law.characteristic(t) * np.exp(-1j * law.floats[0] * t)
        return total

    def cauchy_transform(self, z: Complex) -> Complex:
        """The mean of 1/(z - x); on the real axis, the limit from above."""
        total = sum((share / (z - x) for x, share in self.atoms), np.zeros_like(z))
        for law, share in self.laws:
            above = law.cauchy_transform(z.real + 1j * abs(z.imag))
            total += share * np.where(z.imag < 0, above.conj(), above)
        return total

    def absolute_moment(self, p: Complex) -> Complex:
        """The mean of |x|**p, for Re p >= 0. The value 0 counts as 0."""
        terms = (share * np.exp(p * np.log(abs(x))) for x, share in self.atoms if x)
        return sum((share * law.absolute_moment(p) for law, share in self.laws), sum(terms, 0 * p))

    def coarse(self) -> tuple[Real, Real]:
        """A few values and shares that are spread roughly alike."""
        pairs = list(self.atoms)
        for law, share in self.laws:
            middle, width = law.floats
            pairs += [(middle + side * width, share / 3) for side in (-1, 0, 1)]
        values, shares = np.transpose(sorted(pairs))
        groups = (GROUPS * (values - values[0]) / (1.001 * np.ptp(values) or 1)).astype(int)
        mass: Array = np.bincount(groups, shares)
        return np.bincount(groups, shares * values)[mass > 0] / mass[mass > 0], mass[mass > 0]

    def ends(self, mass: float = 0) -> tuple[float, float]:
        """A range that holds every value, but for about this mass of each continuous part."""
        ends = [x for x, _ in self.atoms]
        ends += [
            law.floats[0] + side * law.within(mass) for law, _ in self.laws for side in (-1, 1)
        ]
        return min(ends), max(ends)


#: Every edge has the weight 1, or no node an energy.
ONE, ZERO = Mixture(((1.0, 1.0),)), Mixture(((0.0, 1.0),))
