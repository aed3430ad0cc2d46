"""The pieces that a generating function is summed from, each quick on an array in the unit disc.

Weights are floats, or FLINT's balls in arrays of objects. The argument is of the same kind.
"""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from analytic.core.arrays import Complex, Real

#: Real or complex floats, or objects that are FLINT's balls. NumPy's types cannot follow which.
Array = NDArray[Any]

#: A pole this many times nearer or further than the points is summed as a geometric series, of this
#: many terms. What that leaves out is about 6**-21 = 5e-17.
SEPARATION, SERIES_TERMS = 6, 21
#: A term below this is lost beside 1.
ROUNDING = 1e-17


class Piece(Protocol):
    """A part of a generating function."""

    def __call__(self, s: Array) -> Array: ...

    def slope(self, y: Complex) -> Complex:
        """Its derivative in floats at s = 1 - y. A power law needs the digits of a small y."""


def power(squares: list[Array], n: int) -> Array:
    """s**n for n >= 1, from the list s, s**2, s**4, ..., which grows as needed."""
    while len(squares) < n.bit_length():
        squares.append(squares[-1] * squares[-1])
    first, *rest = (square for bit, square in enumerate(squares) if n >> bit & 1)
    for factor in rest:
        first = first * factor
    return first


class Powers:
    """The sum of w s**k over ascending whole k.

    A long one is cut into blocks of consecutive k, which one matrix product sums all at once
    (Paterson and Stockmeyer). Horner's rule then joins the blocks.
    """

    def __init__(self, exponents: Array, weights: Array) -> None:
        exponents = np.asarray(exponents, dtype=np.int64)
        self.exponents, self.weights = exponents, weights
        widths = [1] if weights.dtype == object or len(weights) < 8 else [4, 8, 16, 32, 64]
        # The cost in passes over s: b for the low powers, and for each block 2 for Horner's rule
        # and a heuristic b/8 for the product.
        self.width = min(widths, key=lambda b: b + (2 + b / 8) * len(set(exponents // b)))
        blocks, rows = np.unique(exponents // self.width, return_inverse=True)
        self.gaps = np.diff(blocks * self.width, prepend=0).tolist()
        self.table = np.zeros((len(blocks), self.width), weights.dtype)
        self.table[rows, exponents % self.width] = weights

    def __call__(self, s: Array) -> Array:
        squares, total, sums = [s], np.zeros_like(s), self.table
        if self.width > 1:
            low = np.ones((self.width, len(s)), complex)
            for n in (1 << bit for bit in range(self.width.bit_length() - 1)):
                np.multiply(low[:n], power(squares, n), out=low[n : 2 * n])
            sums = (self.table @ low.view(float)).view(complex)
        for block, gap in zip(sums[::-1], self.gaps[::-1], strict=True):
            total += block
            if gap:
                total *= power(squares, gap)
        return total

    def slope(self, y: Complex) -> Complex:
        k, w = (part[self.exponents > 0] for part in (self.exponents, self.weights))
        return Powers(k - 1, k * w)(1 - y) if len(k) else 0 * y


class Exponentials:
    """The sum of w exp(k (s - 1)): a mixture of Poisson distributions."""

    def __init__(self, means: Array, weights: Array) -> None:
        self.means, self.weights = means, weights

    def __call__(self, s: Array) -> Array:
        total, y = np.zeros_like(s), s - 1
        for mean, weight in zip(self.means, self.weights, strict=True):
            total += np.exp(y * mean) * weight
        return total

    def slope(self, y: Complex) -> Complex:
        return Exponentials(self.means, self.means * self.weights)(1 - y)


def _geometric_sums(weights: Real, ratios: Real, s: Complex) -> Complex:
    """The sum of w/(1 + r s), for r <= 1/SEPARATION and |s| <= 1."""
    coefficients = weights @ np.vander(-ratios, SERIES_TERMS)
    total = np.zeros_like(s)
    for coefficient in coefficients[np.cumsum(abs(coefficients)) > ROUNDING]:
        total *= s
        total += coefficient
    return total


class Poles:
    """The sum of w/(u + 1 - s), a mixture of geometric distributions, times a leading piece.

    The rates u ascend.
    """

    def __init__(self, leading: Piece, rates: Array, weights: Array) -> None:
        self.leading, self.rates, self.weights = leading, rates, weights

    def _in_floats(self, y: Complex) -> Complex:
        """Neighbouring y are of about one size, and poles of other sizes sum to short series."""
        size = abs(y)
        least, most = size.min(), size.max()
        if not np.isfinite(most):
            return y
        small, large = np.searchsorted(self.rates, [least / SEPARATION, SEPARATION * most])
        u, w = self.rates[small:large], self.weights[small:large]
        square = np.add.outer(u, y.real)
        square *= square
        square += y.imag**2
        plain, weighted = [w, w * u] @ np.reciprocal(square, out=square)
        total = weighted + plain * y.conj()
        if small:
            u, w, ratio = self.rates[:small], self.weights[:small], least / y
            total += ratio * _geometric_sums(w / least, u / least, ratio)
        u, w = self.rates[large:], self.weights[large:]
        return total + _geometric_sums(w / u, most / u, y / (most or 1))

    def __call__(self, s: Array) -> Array:
        if len(self.rates) == 1 or s.dtype == object:
            terms = self.weights[:, None] / np.add.outer(self.rates, 1 - s)
            return self.leading(s) * terms.sum(axis=0)
        leading = self.leading(s)  # It is a high power, so far out in t the poles are not needed.
        if abs(leading).max() * (abs(self.weights) @ (1 / self.rates)) < ROUNDING:
            return 0 * s
        return leading * self._in_floats(1 - s)

    def slope(self, y: Complex) -> Complex:
        inverses = 1 / np.add.outer(self.rates, y)
        sums, slopes = self.weights @ inverses, self.weights @ inverses**2
        return np.asarray(self.leading.slope(y) * sums + self.leading(1 - y) * slopes)


class Sum:
    """Several pieces together. With `mixed`, each degree stands for a Poisson number of edges."""

    #: Points taken at a time, so that the work stays in the cache.
    CHUNK = 4096

    def __init__(self, pieces: list[Piece], mixed: bool = False) -> None:
        self.pieces, self.mixed = pieces, mixed

    def __call__(self, s: Array) -> Array:
        flat = s.T.ravel()  # Values at one t are alike, which helps `Poles`.
        total = np.zeros_like(flat)
        for start in range(0, len(flat), self.CHUNK):
            part = flat[start : start + self.CHUNK]
            part = np.exp(part - 1) if self.mixed else part
            for piece in self.pieces:
                total[start : start + self.CHUNK] += piece(part)
        return np.ascontiguousarray(total.reshape(s.T.shape).T)

    def slope(self, y: Complex) -> Complex:
        inner = -np.expm1(-y) if self.mixed else y
        parts = np.array_split(inner, 1 + len(y) // self.CHUNK)
        found = np.concatenate([sum(piece.slope(part) for piece in self.pieces) for part in parts])
        return found * (1 - inner) if self.mixed else found


def mixed_poisson(means: Real, weights: Real) -> Real:
    """The probabilities of 0, 1, 2, ... edges at nodes of these expected degrees."""
    reach = 10 * np.sqrt(means) + 30  # A Poisson tail beyond this holds less than 1e-20.
    total = np.zeros(int((means + reach).max()) + 1)
    for mean, weight, margin in zip(means, weights, reach, strict=True):
        low, peak, high = max(0, int(mean - margin)), int(mean), int(mean + margin)
        # Ratios from the peak outwards keep every digit, which a logarithm of k! would not.
        below = np.cumprod(np.arange(peak, low, -1) / mean)[::-1]
        shape = np.concatenate([below, [1], np.cumprod(mean / np.arange(peak + 1, high + 1))])
        total[low : high + 1] += shape * (weight / shape.sum())
    return total
