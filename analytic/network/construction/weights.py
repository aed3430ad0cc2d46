"""Check weights and energies, and add them exactly.

A float stands for its decimal as written. An array holds floats where these say all, and otherwise
objects: floats, beside exact numbers such as 1/3.
"""

import math
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sympy import Expr

from analytic.core import exact
from analytic.core.arrays import LARGEST, SMALLEST, Indices
from analytic.errors import InvalidInput, shown

Numbers = NDArray[Any]

#: Every whole number below this is a float.
WHOLE = 2**53


def rounding(kind: np.dtype[Any]) -> float:
    """The relative difference that rounding in this type may leave between two equal weights.

    An inverse is less symmetric by its condition number, so a third of the digits may be lost.
    """
    return float(np.finfo(kind).eps) ** (2 / 3) if kind.kind in "fc" else 0.0


def _written(value: object) -> Any:
    return Fraction(Decimal(repr(value))) if isinstance(value, float) else value


def _number(value: Any, owner: Callable[[int], str], place: int) -> object:
    if isinstance(value, (float, np.floating)) and math.isfinite(value):
        return float(value)
    if (type(value) is int or isinstance(value, np.integer)) and -WHOLE < value < WHOLE:
        return float(value)
    if value is None:
        raise InvalidInput(f"{owner(place)} is missing", "give a real number")
    try:
        return exact.real(value, "the value")
    except InvalidInput as error:
        raise error.at(f"{owner(place)} is invalid") from None


def _compact(values: Numbers) -> Numbers:
    """Floats, if they lose nothing."""
    rounded = values.astype(float)
    pairs = zip(values, rounded.tolist(), strict=True)
    same = (isinstance(a, float) or (math.isfinite(b) and a == _written(b)) for a, b in pairs)
    return rounded if all(same) else values


def fit_floats(values: Numbers) -> bool:
    """Whether these are finite floats, or whole numbers that floats hold."""
    limit = np.inf if values.dtype.kind == "f" else WHOLE
    return values.dtype.kind in "iuf" and bool(((-limit < values) & (values < limit)).all())


def checked(values: Iterable[object], owner: Callable[[int], str]) -> Numbers:
    """Finite real numbers. `owner` names the one at a position, as "the weight of the edge ..."."""
    if isinstance(values, np.ndarray) and fit_floats(values):
        array = values.astype(float, copy=False)
    else:
        array = _compact(np.array([_number(v, owner, i) for i, v in enumerate(values)], object))
    sizes = abs(array.astype(float, copy=False))
    if array.any() and not SMALLEST <= sizes.max() <= LARGEST:
        place = int(abs(array).argmax())
        raise InvalidInput(
            f"{owner(place)} is {shown(array[place])}, but the largest must have a size from "
            f"{SMALLEST:g} to {LARGEST:g}",
            "rescale them all",
        )
    return array


def summed(keys: Indices, values: Numbers) -> Numbers:
    """The exact sum of the values of each key, in ascending order of the keys."""
    order = np.argsort(keys, kind="stable")
    keys, values = keys[order], values[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    if len(starts) == len(keys):
        return values
    if values.dtype != object and abs(values).sum() < WHOLE and not (values % 1).any():
        return np.add.reduceat(values, starts)
    counts, values = np.diff(starts, append=len(keys)), values.astype(object)
    repeated = np.repeat(counts > 1, counts)
    values[repeated] = list(map(_written, values[repeated]))
    sums = np.add.reduceat(values, starts)
    for i in np.flatnonzero(counts > 1):
        if isinstance(sums[i], Expr):  # Its terms may cancel unseen.
            sums[i] = exact.real(sums[i], "a sum of weights")
    return _compact(sums)
