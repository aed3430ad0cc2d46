"""G_0 and G_1, the generating functions of the number of edges at a node and at an edge's end."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import flint
import numpy as np
import sympy
from flint import arb
from mpmath import mpf
from sympy import Expr

from analytic.core import exact
from analytic.core.arrays import Complex, Real
from analytic.core.balls import ball
from analytic.core.lock import guarded
from analytic.degrees import Degrees
from analytic.ensemble.equations.series import (
    Array,
    Exponentials,
    Piece,
    Poles,
    Powers,
    Sum,
    mixed_poisson,
)
from analytic.ensemble.equations.tails import FLOAT_BITS, Tail, table_and_tail

#: Turns exact or arbitrary-precision numbers into an array of floats, or of balls.
Numbers = Callable[[Iterable[Expr | mpf]], Array]

#: The most groups, evenly spaced in log k, that stand for the degrees when a basis is placed.
COARSE_GROUPS = 24
#: A million probabilities below this add up to less than the rounding of a float.
NEGLIGIBLE = 1e-22


@dataclass(frozen=True)
class Generating:
    """Both functions for complex |s| <= 1, and what the solvers need to know beside them."""

    nodes: Piece  #: G_0
    edges: Piece  #: G_1, which generates the q_k of Eq. (18)
    mean: float | arb
    #: A few excess degrees and their shares, which show roughly where the messages lie.
    coarse: tuple[Real, Real]


def _floats(values: Iterable[Expr | mpf]) -> Array:
    return np.array([float(exact.approximate(v, 20) if isinstance(v, Expr) else v) for v in values])


def balls(values: Iterable[Expr | mpf]) -> Array:
    """SymPy's or mpmath's numbers as FLINT's, at the precision that the caller has set."""
    return np.array([ball(value, proved=False) for value in values], dtype=object)


def _coarse_grained(excess: Array, shares: Array, poisson: bool) -> tuple[Real, Real]:
    """Groups of neighbouring degrees. A Poisson number is its mean give or take its root."""
    excess, shares = excess.astype(float), shares.astype(float)
    if poisson:
        excess = np.maximum(0, np.append(excess - np.sqrt(excess), excess + np.sqrt(excess)))
        shares = np.tile(shares, 2)
    excess, shares = excess[shares > 0], shares[shares > 0] / shares.sum()
    sizes = np.log1p(excess - excess.min())
    groups = np.rint((COARSE_GROUPS - 1) * sizes / max(sizes.max(), 1e-9)).astype(int)
    mass: Array = np.bincount(groups, shares)
    return np.bincount(groups, shares * excess)[mass > 0] / mass[mass > 0], mass[mass > 0]


def _poisson_mixture(means: Array, weights: Array) -> Piece:
    """In floats, one table of whole degrees is quicker than many exponentials."""
    if weights.dtype == object or len(means) < 4 + means.max() / 100:
        return Exponentials(means, weights)
    table = mixed_poisson(means, weights)
    (kept,) = np.nonzero(table > NEGLIGIBLE)
    return Powers(kept, table[kept])


def _whole(ks: list[int], p: Array, q: Array, tail: Tail | None, poisson: bool) -> list[Sum]:
    """For whole degrees. If they are expected ones, s is replaced by exp(s - 1)."""
    lost = 0 if poisson else 1  # The edge that led to a node is one of its own.
    degrees = np.array(ks)
    sums = [
        Sum([Powers(degrees, p)], poisson),
        Sum([Powers(degrees[degrees > 0] - lost, q[degrees > 0])], poisson),
    ]
    if tail:
        for total, (u, w), less in zip(
            sums, (tail.of_nodes, tail.of_edges), (0, lost), strict=True
        ):
            leading = Powers(np.array([int(tail.start) - less]), np.ones(1, p.dtype))
            total.pieces.append(Poles(leading, np.expm1(u), w * np.exp(u)))
    return sums


def _fractional(means: Array, p: Array, q: Array, tail: Tail | None) -> list[Sum]:
    sums = [Sum([_poisson_mixture(means, weights)]) for weights in (p, q)]
    if tail:
        for total, terms in zip(sums, (tail.of_nodes, tail.of_edges), strict=True):
            total.pieces.append(
                Poles(Exponentials(np.array([float(tail.start)]), np.ones(1)), *terms)
            )
    return sums


def _poisson(c: Expr, poisson: bool, numbers: Numbers) -> Generating:
    both = Exponentials(numbers([c]), numbers([sympy.S.One]))
    edges = _Product(both, Powers(np.ones(1), both.weights)) if poisson else both
    coarse = _coarse_grained(_floats([c]), np.ones(1), True)
    return Generating(Sum([both], poisson), Sum([edges], poisson), both.means[0], coarse)


def _geometric(c: Expr, poisson: bool, numbers: Numbers) -> Generating:
    one, rate = numbers([sympy.S.One]), numbers([1 / c])
    nodes = Poles(Powers(np.zeros(1), one), rate, rate)
    edges = _Product(nodes, Poles(Powers(np.array([int(poisson)]), one), rate, rate))
    coarse = _coarse_grained(_floats([c / 2, 2 * c, 5 * c]), np.array([2, 3, 1]), poisson)
    return Generating(Sum([nodes], poisson), Sum([edges], poisson), numbers([c])[0], coarse)


@dataclass(frozen=True)
class _Product:
    first: Piece
    second: Piece

    def __call__(self, s: Array) -> Array:
        return self.first(s) * self.second(s)

    def slope(self, y: Complex) -> Complex:
        return self.first.slope(y) * self.second(1 - y) + self.first(1 - y) * self.second.slope(y)


def _built(degrees: Degrees, poisson: bool, bits: int, numbers: Numbers, real: bool) -> Generating:
    c, tail = degrees.mean(), None
    if degrees.is_finite:
        table: list[tuple[Expr | mpf, Expr | mpf]] = list(degrees.weights().items())
    elif degrees == Degrees.poisson(c):
        return _poisson(c, poisson, numbers)
    elif degrees == Degrees.geometric(c):
        return _geometric(c, poisson, numbers)
    else:
        table, tail = table_and_tail(degrees, bits, real)
    ks, p = (numbers(column) for column in zip(*table, strict=True))
    if tail:
        pairs = ((numbers(u), numbers(w)) for u, w in (tail.of_nodes, tail.of_edges))
        tail = Tail(tail.start, *pairs)
    mean = numbers([c])[0]
    q = ks * p / mean
    if all(not k - int(k) for k, _ in table):
        nodes, edges = _whole([int(k) for k, _ in table], p, q, tail, poisson)
    else:
        nodes, edges = _fractional(ks, p, q, tail)
    excess, shares = ks.astype(float) - (0 if poisson else 1), q.astype(float)
    if tail:
        excess = np.append(excess, 2 * float(tail.start))
        shares = np.append(shares, 1 - shares.sum())
    coarse = _coarse_grained(excess[shares > 0], shares[shares > 0], poisson)
    return Generating(nodes, edges, mean, coarse)


@lru_cache(maxsize=32)
@guarded
def in_floats(degrees: Degrees, poisson: bool) -> Generating:
    """The functions to about 1e-13. With `poisson`, the degrees are expected ones."""
    return _built(degrees, poisson, FLOAT_BITS, _floats, False)


def in_balls(degrees: Degrees, poisson: bool, real: bool = False) -> Generating:
    """The functions at FLINT's precision, which the caller has set; for `real` s, or for all."""
    return _built(degrees, poisson, flint.ctx.prec, balls, real)
