"""From a user's arguments to the cdf, quantiles, draws and means of any spectral measure."""

from collections.abc import Sequence

import gmpy2
import numpy as np
import sympy

from analytic import limits
from analytic.core import arguments, exact
from analytic.core.aliases import GmpNumber, Points, Seed, Values
from analytic.core.precision import DOUBLE_BITS, working
from analytic.errors import InvalidInput
from analytic.numeric.distribution import tables
from analytic.numeric.distribution.lines import Cumulative

#: Below about this a float is subnormal, and loses digits.
_SMALLEST_FLOAT = 1e-307


def shares(cdf: Cumulative, x: Points) -> Values:
    """`cdf`."""
    array = arguments.real_array(x, infinite=True)
    with working(DOUBLE_BITS), np.errstate(under="ignore"):
        return arguments.shaped(tables.cdf_at(cdf, array.ravel()), array.shape)


def quantiles(cdf: Cumulative, q: Points) -> Values:
    """`ppf`."""
    array = arguments.real_array(q, "q")
    if (outside := array[(array < 0) | (array > 1)]).size:
        raise InvalidInput(f"q holds {outside.flat[0]}", "give probabilities from 0 to 1")
    with working(DOUBLE_BITS), np.errstate(under="ignore"):
        return arguments.shaped(tables.quantiles(cdf, array.ravel()), array.shape)


def draws(cdf: Cumulative, size: int | Sequence[int], seed: Seed) -> Values:
    """`rvs`."""
    sizes = size if isinstance(size, (tuple, list)) else [size]
    shape = tuple(exact.whole(length, "size") for length in sizes)
    limits.require_at_most(sympy.prod(shape), limits.SAMPLES, "the number of draws")
    return quantiles(cdf, np.maximum(arguments.generator(seed).random(shape), 2.0**-54))


def as_float(mean: GmpNumber, remedy: str) -> float | complex:
    """A mean as a real or a complex float."""
    with working(DOUBLE_BITS):
        result = complex(mean) if mean.imag else float(mean.real)
    if gmpy2.is_finite(mean) and mean and not _SMALLEST_FLOAT < abs(result) < np.inf:
        raise InvalidInput("the mean of f is out of the range of a float", remedy)
    return result
