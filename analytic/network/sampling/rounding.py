"""Share out a whole number of nodes in given proportions."""

import numpy as np

from analytic.core.arrays import Indices, Real
from analytic.degrees import Degrees
from analytic.errors import InvalidInput


def float_shares(degrees: Degrees, n: int) -> tuple[Real, Real]:
    """The degrees and their probabilities. A family ends below n."""
    if not degrees.is_finite and degrees.law.discrete and degrees.mean() > n - 1:
        raise InvalidInput(f"{n} nodes are too few for {degrees}", "ask for more nodes")
    values, weights = degrees.law.float_table(n)
    return values, weights / weights.sum()


def rounded(expected: Real, total: int, rng: np.random.Generator) -> Indices:
    """Numbers that add up to the total, each rounded up or down at random, without bias."""
    offset = rng.uniform(1e-6, 1 - 1e-6)  # away from the ends, where rounding could move a node
    bounds = np.minimum(np.floor(np.cumsum(expected) + offset), total).astype(np.int64)
    bounds[-1] = total
    return np.diff(bounds, prepend=0)


def require_near(n: int, size: int) -> None:
    """Refuse the nearest size that a model allows, if 0 is nearer still."""
    if size > 2 * n:
        raise InvalidInput(f"{n:,} nodes are too few for this model", f"ask for {size:,}")
