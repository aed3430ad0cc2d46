"""What every route to a mean is asked for, and what it gives."""

from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from analytic.core.aliases import GmpNumber

CANCELLED = "it is 0, or its terms cancel by more digits than can be had"


class Accuracy(NamedTuple):
    """A relative error of 2**-bits, where a mean below `floor` counts as that large."""

    bits: float
    floor: float = 0

    def allowed(self, value: GmpNumber) -> mpfr:
        """The error that a mean of this value may have."""
        return gmpy2.exp2(-self.bits) * max(abs(value), self.floor)


class Estimate(NamedTuple):
    """A mean, and an estimate of its error."""

    value: GmpNumber
    error: mpfr | float = 0
