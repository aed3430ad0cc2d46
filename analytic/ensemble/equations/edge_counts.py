"""The number of edges at a node, as a table of floats."""

import numpy as np

from analytic import limits
from analytic.core.arrays import Indices, Real
from analytic.degrees import Degrees
from analytic.errors import InvalidInput

#: `whole_degrees` drops a degree that holds less than this share of the edges.
NEGLIGIBLE = 1e-13
#: A light tail is cut at this many times 1 + c, where a geometric one has fallen below exp(-60).
MEANS = 60
#: A Poisson number is followed for this many standard deviations, and a margin for a small mean.
SIGMAS, MARGIN = 12, 40


def whole_degrees(degrees: Degrees, poisson: bool, purpose: str) -> tuple[Indices, Real]:
    """The number of edges at a node, with its probability. For Chung–Lu it is mixed Poisson."""
    degrees.require_numbers(purpose)
    law = degrees.law
    if law.finite or not law.discrete or law.power_tail(1):
        top = max(degrees.weights(purpose))
    else:
        top = MEANS * (1 + law.moment(1))
    limits.require_at_most(
        int(top), limits.DEGREE_SIMULATED, f"the largest degree for {purpose}", "use truncate"
    )
    values, weights = law.float_table(int(top))
    if poisson:
        from scipy.special import gammaln, xlogy  # SciPy is slow to import.

        ks = np.arange(int(values[-1] + SIGMAS * np.sqrt(values[-1]) + MARGIN), dtype=float)
        mixed = np.zeros(len(ks))
        for mean, weight in zip(values, weights, strict=True):
            reach = SIGMAS * np.sqrt(mean) + MARGIN
            near = slice(max(0, int(mean - reach)), int(mean + reach))
            mixed[near] += weight * np.exp(xlogy(ks[near], mean) - mean - gammaln(ks[near] + 1))
        values, weights = ks, mixed
    if not values @ weights > 0:
        raise InvalidInput(
            f"the edges of {degrees} are too rare for {purpose}", "use the model itself"
        )
    kept = np.maximum(values, 1) * weights > NEGLIGIBLE * (values @ weights)
    return values[kept].astype(np.int64), weights[kept] / weights[kept].sum()
