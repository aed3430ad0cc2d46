"""Check the points, broadening and seeds that the numeric methods take."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import sympy
from numpy.typing import NDArray

from analytic import limits
from analytic.core import exact
from analytic.core.aliases import NumberLike, Points, Seed, Values
from analytic.core.arrays import Complex, Real
from analytic.core.digits import MpArray
from analytic.core.lock import PRECISION_LOCK
from analytic.errors import InvalidInput, shown

#: The real and imaginary parts of a point, as exact SymPy numbers.
Point = tuple[sympy.Expr, sympy.Expr]

#: Points closer than this times eps count as one. A density broadened by eps changes by at most
#: its own size over a distance eps, so this is also the relative error.
COINCIDENT = 1e-12

_LAST_SIGN = re.compile(r"(?<=[^eE/+-])[+-](?!.*[^eE/][+-])")


def exact_point(value: NumberLike, name: str = "z") -> Point:
    """Split a real or complex number into exact parts. Floats mean the decimals as written.

    >>> exact_point("3 + 0.01j"), exact_point(0.1j)
    ((3, 1/100), (0, 1/10))
    """
    parts: Sequence[object] = (value, 0)
    if isinstance(value, str):
        limits.require_at_most(len(value), limits.NUMBER_LENGTH, f"the length of {name}")
        text = re.sub(r"\s*([+-])\s*", r"\1", " ".join(value.split())).strip("()")
        if text.endswith(("i", "j", "I", "J")):
            text = text[:-1].removesuffix("*")
            cut = match.start() if (match := _LAST_SIGN.search(text)) else 0
            imaginary = text[cut:]
            parts = (text[:cut] or 0, imaginary + "1" if imaginary in ("", "+", "-") else imaginary)
    elif isinstance(value, sympy.Expr) and value.is_number:
        parts = (value, 0) if value.is_real else value.as_real_imag()
    elif isinstance(value, (complex, np.complexfloating)) or hasattr(value, "_mpc_"):
        parts = (value.real, value.imag)
    return exact.real(parts[0], name), exact.real(parts[1], name)


def _array(values: Points, name: str, dtype: type | None) -> np.ndarray:
    if isinstance(values, (range, list, tuple)):
        limits.require_at_most(len(values), limits.GRID_POINTS, "the number of points")
    elif isinstance(values, np.ndarray):
        limits.require_at_most(values.size, limits.GRID_POINTS, "the number of points")
    try:
        if isinstance(values, np.ndarray):  # Casting to object would widen a float32's decimal.
            return np.asarray(values)
        return np.asarray(values, dtype=dtype)
    except ValueError:
        raise InvalidInput(
            f"{name} has rows of unequal length", "give a rectangular array"
        ) from None


def exact_values(
    values: Points, name: str, convert: Callable[[object, str], sympy.Expr | Point] = exact.real
) -> tuple[list[Values], tuple[int, ...]]:
    """Return a number or an array of numbers as a flat list of exact values, and its shape."""
    array = _array(values, name, object)
    return [convert(value, name) for value in array.flat], array.shape


def shaped(values: Sequence[object] | np.ndarray, shape: tuple[int, ...]) -> Values:
    """Give flat results the shape of the input: a scalar for a scalar, or else an array."""
    if isinstance(values, np.ndarray):
        return values.reshape(shape) if shape else values.item()
    if not shape:
        return values[0]
    return np.fromiter(values, object, len(values)).reshape(shape).view(MpArray)


def _to_complex(value: NumberLike, name: str) -> complex:
    if isinstance(value, (float, complex)):
        return value
    with PRECISION_LOCK:
        return complex(*(float(part) for part in exact_point(value, name)))


def _floats(values: Points, name: str, infinite: bool) -> np.ndarray:
    array = _array(values, name, None)
    if array.dtype.kind not in "iufc":
        flat = [_to_complex(value, name) for value in _array(values, name, object).flat]
        array = np.array(flat, dtype=complex).reshape(array.shape)
    bad = np.isnan(array) if infinite else ~np.isfinite(array)
    if bad.any():
        raise InvalidInput(
            f"{name} holds {shown(array[bad].flat[0])}",
            "give finite numbers, and pass digits for one that is too large for a float",
        )
    return array


def complex_array(values: Points, name: str = "z") -> Complex:
    """Return finite complex floats in the shape of the input."""
    return _floats(values, name, False).astype(complex, copy=False)


def real_array(values: Points, name: str = "x", infinite: bool = False) -> Real:
    """Return real floats in the shape of the input; infinities pass only if `infinite`."""
    array = _floats(values, name, infinite)
    if array.dtype.kind == "c" and array.imag.any():
        first = array[array.imag != 0].flat[0]
        raise InvalidInput(f"{name} holds the complex number {shown(first)}", "give real numbers")
    return array.real.astype(float, copy=False)


def broadening(eps: object, positive: bool = False) -> sympy.Expr:
    """Check `eps`, which is at least 0, or above 0 for methods that need it `positive`."""
    value = exact.real(eps, "eps")
    if value.is_negative or (positive and value.is_zero):
        rule = "above 0 for this method" if positive else "at least 0"
        raise InvalidInput(
            f"eps is {shown(eps)}, but it must be {rule}", "raise it, or leave it out"
        )
    return value


def float_broadening(eps: object, positive: bool = False) -> float:
    """`broadening` as a float."""
    value = broadening(eps, positive)
    result = float(value)
    if not np.isfinite(result) or (result == 0 and not value.is_zero):
        raise InvalidInput(f"eps is {shown(eps)}, which no float can hold", "pass digits as well")
    return result


def generator(seed: Seed) -> "np.random.Generator":
    """Return NumPy's generator for a seed, leaving its global state alone."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InvalidInput(
            f"seed is {shown(seed)}",
            "give None, a whole number of at least 0, or a NumPy Generator",
        ) from None


def folded(x: Real, eps: float) -> tuple[Real, NDArray[np.intp]]:
    """The distinct |x| of an even density, and where each x finds its own among them.

    The halves of a grid from `linspace` differ by rounding. Values that are `COINCIDENT` count as
    one, which moves a density of width eps by less than one part in 1e12.
    """
    order = np.argsort(abs(x))
    ascending = abs(x)[order]
    new = np.diff(ascending, prepend=-np.inf) > COINCIDENT * eps
    new |= ascending - ascending[new][np.cumsum(new) - 1] > COINCIDENT * eps
    back = np.empty(len(x), np.intp)
    back[order] = np.cumsum(new) - 1
    return ascending[new], back


def require_variable(
    name: str, given: object, parameters: frozenset[sympy.Symbol], real: bool
) -> None:
    """Refuse what cannot be the `real` or the complex variable of a formula."""
    if not isinstance(given, sympy.Symbol):
        raise InvalidInput(
            f"{name} is {shown(given)}", "give a SymPy Symbol, and put values in with subs"
        )
    if given.name in {parameter.name for parameter in parameters}:
        raise InvalidInput(
            f"{name} is {shown(given)}, which is a parameter of the model", "give another symbol"
        )
    if given.is_real is (not real):
        wanted = "a real one" if real else "one that is not declared real"
        raise InvalidInput(f"the symbol {shown(given)} cannot stand for {name}", f"give {wanted}")
