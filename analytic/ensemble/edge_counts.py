"""The number of edges at a node, as a table of floats."""

import numpy as np
from scipy.special import gammaln, xlogy

from analytic import limits
from analytic.core.arrays import Indices, Real
from analytic.degrees import Degrees
from analytic.errors import InvalidInput

#: `whole_degrees` drops a degree that holds less than this share of the edges.
NEGLIGIBLE = 1e-13


def whole_degrees(degrees: Degrees, poisson: bool, purpose: str) -> tuple[Indices, Real]:
    """The number of edges at a node, with its probability. For Chung–Lu it is mixed Poisson."""
    degrees.require_numbers(purpose)
    law = degrees.law
    if law.finite or not law.discrete or law.power_tail(1):
        top = max(degrees.weights(purpose))
    else:
        top = 60 * (1 + law.moment(1))
    limits.require_at_most(
        int(top), limits.DEGREE_SIMULATED, f"the largest degree for {purpose}", "use truncate"
    )
    values, weights = law.float_table(int(top))
    if poisson:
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
