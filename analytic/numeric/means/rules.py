"""A mean as a weighted sum of values of G, each found as accurately as its weight asks."""

from collections.abc import Sequence
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpc, mpfr

from analytic.numeric.distribution.measure import Atom, SpectralMeasure
from analytic.numeric.systems.arrays import Array

#: The complex conjugates of an array of gmpy2 numbers, some of which may be real.
mirrored = np.frompyfunc(lambda z: mpc(z.real, -z.imag), 1, 1)


class Rule(NamedTuple):
    """Points above the axis, and the weights of G there and at their mirror images below."""

    z: Array
    above: Array
    below: Array

    @property
    def sizes(self) -> Array:
        """Those of the two weights together."""
        return np.asarray(abs(self.above) + abs(self.below))

    def terms(self, g: Array) -> Array:
        """What each point adds to the mean, given G there."""
        return np.asarray(self.above * g + self.below * mirrored(g))


def _in_floats(measure: SpectralMeasure, rule: Rule, share: mpfr) -> tuple[Array, Array]:
    """G and its errors, none of which is asked to add less than this share to the mean's."""
    z, sizes = rule.z.astype(complex), rule.sizes
    g, errors = np.zeros(len(z), complex), 1 / z.imag  # No G is larger than this.
    needed = (sizes * errors > share).astype(bool)
    wanted = (share / sizes[needed]).astype(float)
    g[needed], errors[needed] = measure.in_floats(z[needed], wanted)
    rounding = abs(rule.z - z).astype(float)  # |dG/dz| is at most |Im G|/Im z.
    return g.astype(object), errors + rounding * (abs(g.imag) + errors) / z.imag


def applied(
    rule: Rule, measure: SpectralMeasure, poles: Sequence[Atom], bits: float, size: mpfr
) -> tuple[Array, mpfr]:
    """The terms of a rule for G less some poles, and the error that G brings into their sum.

    That is to be 2**-bits of their size. The `size` that is expected says what to ask of floats.
    Where more bits can be had, the values whose errors count most are then found again.
    """
    g, errors = _in_floats(measure, rule, size * gmpy2.exp2(-bits) / len(rule.z))
    g -= sum(mass / (rule.z - position) for position, mass in poles)
    sizes = rule.sizes
    costs = sizes * errors
    if not measure.lowest:
        known = sum((sizes * abs(g))[(abs(g) > 8 * errors).astype(bool)])
        half, order = gmpy2.exp2(-bits - 1) * (known or size), np.argsort(costs)
        if len(again := order[(np.cumsum(costs[order]) > half).astype(bool)]):
            costs[again] = half / len(again)
            wanted = (costs[again] / sizes[again]).astype(float)
            g[again] = measure.less_atoms(rule.z[again].tolist(), poles, wanted)
    return rule.terms(g), sum(costs)
