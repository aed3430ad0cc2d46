"""Any distribution as float arrays of degrees and weights, for the methods that simulate it."""

import numpy as np
import sympy
from scipy.special import gammaln, xlogy

from analytic import continuous, limits
from analytic.continuous import Continuous
from analytic.degrees import Degrees
from analytic.errors import InvalidInput
from analytic.families import Family
from analytic.numeric.floats import Real
from analytic.numeric.graph import Indices

#: `whole_degrees` drops a degree that holds less than this share of the edges.
NEGLIGIBLE = 1e-13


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


def whole_degrees(degrees: Degrees, shift: int, purpose: str) -> tuple[Indices, Real]:
    """The number of edges at a node, with its probability. For Chung–Lu it is mixed Poisson."""
    degrees.require_numbers(purpose)
    law = degrees.law
    if not isinstance(law, Family) or law.power_tail(1):
        top = max(degrees.weights(purpose))
    else:
        top = 60 * (1 + law.moment(1))
    limits.require_at_most(
        int(top), limits.DEGREE_SIMULATED, f"the largest degree for {purpose}", "use truncate"
    )
    values, weights = table(degrees, int(top))
    if not shift:
        ks = np.arange(int(values[-1] + 12 * np.sqrt(values[-1]) + 40.0), dtype=float)
        mixed = np.zeros(len(ks))
        for mean, weight in zip(values, weights, strict=True):
            near = slice(
                *(max(0, int(mean + side * (12 * np.sqrt(mean) + 40))) for side in (-1, 1))
            )
            mixed[near] += weight * np.exp(xlogy(ks[near], mean) - mean - gammaln(ks[near] + 1))
        values, weights = ks, mixed
    if not values @ weights > 0:
        raise InvalidInput(
            f"the edges of {degrees} are too rare for {purpose}; use the model itself"
        )
    kept = np.maximum(values, 1) * weights > NEGLIGIBLE * (values @ weights)
    return values[kept].astype(np.int64), weights[kept] / weights[kept].sum()
