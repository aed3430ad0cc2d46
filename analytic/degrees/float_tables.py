"""Any distribution as float arrays of degrees and weights, for the methods that simulate it."""

import numpy as np
import sympy

from analytic.core.arrays import Real
from analytic.degrees import Degrees, continuous
from analytic.degrees.continuous import Continuous
from analytic.degrees.families import Family


def _of_family(law: Family, stop: int) -> tuple[Real, Real]:
    k = sympy.Symbol("k", positive=True)
    # A factorial overflows from 171 on, so it must never be formed.
    shape = law.shape(k).replace(sympy.factorial, lambda n: sympy.exp(sympy.loggamma(n + 1)))
    logarithm = sympy.expand_log(sympy.log(shape), force=True)
    degrees = np.arange(int(law.first), stop, dtype=float)
    logs = sympy.lambdify(k, logarithm, "scipy")(degrees)
    return degrees, np.exp(logs - logs.max())


def _of_density(law: Continuous) -> tuple[Real, Real]:
    """A fine grid that crowds towards the ends of each piece."""
    rise, parts = np.exp(np.linspace(-100, 100, 1_000_001)), []
    for formula, start, stop in law.sections():
        a, b = float(start), float(stop)
        offset = (b - a) * rise / (1 + rise) if stop.is_finite else rise
        stretch = offset / (1 + rise) if stop.is_finite else rise
        with np.errstate(all="ignore"):
            weights = sympy.lambdify(continuous.k, formula, "scipy")(a + offset) * stretch
        parts.append((a + offset, np.where(np.isfinite(weights), weights, 0)))
    degrees, weights = np.concatenate(parts, axis=1)
    return degrees, weights


def table(degrees: Degrees, stop: int) -> tuple[Real, Real]:
    """Ascending degrees and their weights, not normalised. A family ends below `stop`."""
    law = degrees.law
    if isinstance(law, Family):
        return _of_family(law, stop)
    if isinstance(law, Continuous):
        return _of_density(law)
    values, weights = np.array(law.pairs, dtype=float).T
    return values, weights
