"""The series in 1/z of the messages on the random tree, in any commutative arithmetic.

Let S be the sum of a node's incoming messages, scaled so that its own is a function of
R = t/(1 - S). For the adjacency matrix t = 1/z**2 and the message is R, which is Eq. (9). For the
Laplacian t = 1/z and it is t/(1 - R). For the random-walk matrix, a node of degree d has t/d and
S/d in place of t and S.

E R**j needs every E S**a. These come from E exp(uS) = G_1(1 + X), where 1 + X = E exp(uH) for one
message H. Each order in t of X is a polynomial in u, and is kept as its values at u = 0, 1, 2, ...,
which multiply point by point. So n orders take n**4 products, all of them inside NumPy.
"""

from collections.abc import Callable, Sequence
from math import factorial

import flint
import numpy as np
from numpy.typing import DTypeLike, NDArray

from analytic.core.aliases import RingElement
from analytic.core.matrices import Matrix

Array = NDArray[RingElement]


class Ring:
    """Any numbers or polynomials that mix with the fractions made by `fraction`."""

    dtype: DTypeLike = object

    def __init__(self, fraction: Callable[[int, int], RingElement]) -> None:
        self.fraction = fraction

    def reduced(self, values: Array) -> Array:
        """The canonical representatives of the values."""
        return values

    def inverse(self, matrix: Array) -> Array:
        """The inverse of a matrix of whole numbers."""
        rows = flint.fmpq_mat(matrix.tolist()).inv().tolist()
        return np.array([[self.fraction(int(v.p), int(v.q)) for v in row] for row in rows], object)


class Residues(Ring):
    """Whole numbers modulo a prime that is small enough for sums of products to fit 64 bits."""

    dtype = np.int64

    def __init__(self, prime: int) -> None:
        super().__init__(lambda numer, denom: numer * pow(denom, -1, prime) % prime)
        self.prime = prime

    def reduced(self, values: Array) -> Array:
        return values % self.prime

    def inverse(self, matrix: Array) -> Array:
        entries = flint.nmod_mat(matrix.tolist(), self.prime).inv().entries()
        return np.fromiter(map(int, entries), np.int64).reshape(matrix.shape)


def _binomials(n: int, ring: Ring) -> Array:
    """C(i + j, i), for i and j up to n."""
    table = np.ones((n + 1, n + 1), ring.dtype)
    for i in range(1, n + 1):
        table[i] = ring.reduced(np.cumsum(table[i - 1]))
    return table


def _weights(means: Array, matrix: Matrix, n: int, ring: Ring) -> Array:
    """The Taylor coefficients of G_1 at 1, in one row; for the walk matrix, one for each d**-m."""
    if not matrix.normalised:
        table = means[None, :n].copy()
    else:
        table = np.zeros((n + 1, n), ring.dtype)
        table[:, 0] = means
        for r in range(1, n):  # Only r < m is ever used.
            table[r + 1 :, r] = ring.reduced(table[r:-1, r - 1] - r * table[r + 1 :, r - 1])
    scales = np.array([ring.fraction(1, factorial(r)) for r in range(n)], ring.dtype)
    table = ring.reduced(table * scales)
    return table[:, : 1 + max(r for r in range(n) if not r or any(v != 0 for v in table[:, r]))]


def _message(found: Array, choose: Array, d: int, matrix: Matrix, ring: Ring) -> Array:
    """[t**d] E H**j for j from 1 to d, from the moments of R."""
    if matrix.even:
        return found[1 : d + 1, d]
    # H**j = t**j times the sum of C(j + m - 1, m) R**m
    return ring.reduced((choose[:d, :d] * found[:d, d - 1 :: -1]).sum(axis=0))


def _resolvent_moments(means: Array, matrix: Matrix, n: int, ring: Ring) -> Array:
    """[t**d] E R**j, at [j, d]."""
    mod, size = ring.reduced, n + 1
    weights, choose = _weights(means, matrix, n, ring), _binomials(n, ring)
    powers = np.ones((size, size), ring.dtype)  # u**j at [u, j]
    for j in range(1, size):
        powers[:, j] = mod(powers[:, j - 1] * np.arange(size).astype(ring.dtype))
    factorials = np.array([ring.fraction(factorial(j), 1) for j in range(size)], ring.dtype)
    reciprocals = np.array([ring.fraction(1, factorial(j)) for j in range(size)], ring.dtype)
    to_values = mod(powers * reciprocals)
    to_moments = mod(ring.inverse(powers) * factorials[:, None])
    x = np.zeros((size, size), ring.dtype)  # [t**d] X at [d, u]
    x_powers = np.zeros((weights.shape[1], size, size), ring.dtype)  # [t**d] X**r at [r, d, u]
    x_powers[0, 0] = 1
    found = np.zeros((size, size), ring.dtype)
    for d in range(n):
        if d:
            x[d] = mod(to_values[:, 1 : d + 1] @ _message(found, choose, d, matrix, ring))
        for r in range(1, min(d + 1, len(x_powers))):
            products = np.einsum("eu,eu->u", x[d - r + 1 : 0 : -1], x_powers[r - 1, r - 1 : d])
            x_powers[r, d] = mod(products)
        sums = mod(mod(weights[:, : d + 1] @ x_powers[: d + 1, d]) @ to_moments[: d + 1].T)
        a, m = np.ogrid[: d + 1, 1 : size - d]  # E S**a at order d goes into E R**m at d + m.
        terms = choose[a, m - 1] * sums[a + m if matrix.normalised else 0, a]
        found[0, 0], found[m, d + m] = 1, mod(terms.sum(axis=0))
    return found


def edge_series(
    means: Sequence[RingElement], matrix: Matrix, n: int, ring: Ring
) -> list[RingElement]:
    """The coefficients of t, ..., t**n in (z G - 1)/c, which is a mean over edges.

    `means` are the factorial moments of the excess degree, from order 0 to n - 1. For the walk
    matrix they are the means of d**-m at an edge's end, from m = 0 to n.
    """
    given = np.fromiter(means, ring.dtype, len(means))
    found, mod = _resolvent_moments(given, matrix, n, ring), ring.reduced
    totals = np.zeros(n + 1, ring.dtype)
    if not matrix.even:  # half the sum of (R + R')**k, for the two ends of an edge
        partners = mod(_binomials(n, ring) @ found)
        for d in range(n + 1):
            totals[d:] += mod(found[: d + 1, d] @ partners[: d + 1, : n + 1 - d])
        return list(mod(mod(totals) * ring.fraction(1, 2))[1:])
    for j in range(1, n + 1):  # the sum of (R R'/t)**j
        for d in range(j, n + 1):
            totals[d] += mod(found[j, j : d + 1] @ found[j, d : j - 1 : -1])
    return list(mod(totals)[1:])


def message_moments(
    means: Sequence[RingElement], matrix: Matrix, n: int, ring: Ring
) -> dict[tuple[int, int], RingElement]:
    """[t**d] E H**j at (j, d), up to d = n. `means` are as for `edge_series`."""
    found = _resolvent_moments(np.fromiter(means, ring.dtype, len(means)), matrix, n, ring)
    choose = _binomials(n, ring)
    orders = ((d, _message(found, choose, d, matrix, ring)) for d in range(1, n + 1))
    return {(j, d): value for d, message in orders for j, value in enumerate(message, 1)}


def exact_edge_series(
    means: Sequence[flint.fmpq], matrix: Matrix, n: int, largest: int
) -> list[flint.fmpq]:
    """The same for FLINT's fractions, by the Chinese remainder theorem. None exceeds `largest`."""
    base = 1  # It clears the denominator of the mean of order r when raised to the power r.
    for order, mean in enumerate(means):
        base *= int((mean * base**order).q)
    denominator = 2 * base ** (2 * n if matrix.normalised else n)
    totals, modulus = [0] * n, 1
    # No sum has more than n + 1 products of residues, so below this prime none overflows an int64.
    prime = int(np.sqrt(2.0**63 / (n + 2))) | 1
    while modulus <= denominator * largest:
        prime -= 2
        if base % prime and flint.fmpz(prime).is_prime():
            ring = Residues(prime)
            residues = [ring.fraction(int(mean.p), int(mean.q)) for mean in means]
            scale, step = denominator % prime, pow(modulus, -1, prime)
            for i, value in enumerate(edge_series(residues, matrix, n, ring)):
                totals[i] += (int(value) * scale - totals[i]) * step % prime * modulus
            modulus *= prime
    return [flint.fmpq(total, denominator) for total in totals]
