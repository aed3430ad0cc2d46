"""Exact moments of the true spectrum of a structure whose links are edges.

A node has the resolvent r = 1/(z - Y), where Y is its energy plus a self-energy sigma from each
edge. An edge of weight w to a node whose resolvent without that edge is r has

    sigma = w**2 r  for the adjacency matrix,    sigma = w/(1 - w r)  for the Laplacian.

The terms of Y are independent, so E exp(sY) is a product. That is a power series in s and u = 1/z,
cut at a total degree, and each pass along the edges makes two more orders right. FLINT holds it as
a polynomial in one variable, with s**n u**j at the power (n + j) (order + 1) + n.
"""

from collections import defaultdict
from functools import lru_cache, reduce
from math import comb, factorial

import sympy
from flint import fmpq, fmpq_poly
from sympy import Expr

from analytic.core import balls, exact
from analytic.core.lock import guarded
from analytic.core.matrices import Matrix
from analytic.structure import Nodes, Structure
from analytic.structure.disorder import Cauchy, Disorder
from analytic.structure.parts import Kind
from analytic.symbolic.moments.tree_moments import edge_sums

#: The digits of an irrational number.
DIGITS = 100


class _Expansion:
    """The series of one structure. `rational` says whether nothing had to be rounded."""

    def __init__(self, structure: Structure, matrix: Matrix, order: int) -> None:
        counts = {count for group in structure.nodes + structure.chosen for _, count in group.stubs}
        sums = {count: edge_sums(count, False, matrix, order) for count in counts}
        order = min(order, *((1 + len(found)) * matrix.period - 1 for found in sums.values()))
        self.structure, self.matrix, self.size, self.rational = structure, matrix, order + 1, True
        #: The factorial moments of each count, from order 0.
        self.falling = {count: list(map(self.number, [1, *sums[count]])) for count in counts}
        #: For the kinds at two ends, the share of such edges times the mean of each power of w.
        self.weights = defaultdict[tuple[Kind, Kind], fmpq_poly](fmpq_poly)
        for link in structure.links:
            powers = fmpq_poly(self.powers(link.weight[0][1]))
            for near, far in (link.kinds, link.kinds[::-1]):
                self.weights[near, far] += powers * self.number(link.share / structure.ends[near])
        self.senders, self.roots = map(self.classes, (structure.nodes, structure.roots))

    def classes(self, nodes: tuple[Nodes, ...]) -> dict[Nodes, fmpq_poly]:
        """For the same counts, the share of such nodes times E exp(s energy)."""
        found = defaultdict[Nodes, fmpq_poly](fmpq_poly)
        total = sympy.Add(*(group.share for group in nodes))
        for group in nodes:
            series = self.joined([fmpq_poly([mean]) for mean in self.powers(group.energy)])
            found[Nodes(dict(group.stubs))] += series * self.number(group.share / total)
        return found

    def number(self, value: Expr | int) -> fmpq:
        value = sympy.S(value)
        self.rational &= bool(value.is_Rational)
        return balls.fraction(exact.approximate(value, DIGITS))

    def powers(self, value: Expr) -> list[fmpq]:
        """The means of value**n."""
        if isinstance(value, Disorder):
            return [self.number(value.moment(n)) for n in range(self.size)]
        return [self.number(value) ** n for n in range(self.size)]

    def joined(self, means: list[fmpq_poly]) -> fmpq_poly:
        """E exp(sY), from each E Y**n as a series in u."""
        found = [fmpq(0)] * self.size**2
        for n, mean in enumerate(means):
            for j, value in enumerate(mean.coeffs()[: self.size - n]):
                found[(n + j) * self.size + n] = value / factorial(n)
        return fmpq_poly(found)

    def times(self, a: fmpq_poly, b: fmpq_poly) -> fmpq_poly:
        return (a * b).truncate(self.size**2)

    def generating(self, falling: list[fmpq], x: fmpq_poly) -> fmpq_poly:
        """E (1 + x)**k for a count with these factorial moments, by Horner's rule."""
        found = fmpq_poly()
        for j in reversed(range(len(falling))):
            found = self.times(found, x) + falling[j] / factorial(j)
        return found

    def at_nodes(self, arriving: dict[Kind, fmpq_poly], through: Kind | None) -> list[fmpq_poly]:
        """z**k E r**k for each k, at a root, or less the stub of this kind that led to it."""
        total = fmpq_poly()
        for group, energy in (self.roots if through is None else self.senders).items():
            if through is None or through in dict(group.stubs):
                factors = (
                    self.generating(self.falling[count][kind == through :], arriving[kind])
                    for kind, count in group.stubs
                )
                total += reduce(self.times, factors, energy)
        terms, size = total / total[0], self.size
        rows = [[terms[d * size + n] * factorial(n) for d in range(size)] for n in range(size)]
        means = list(map(fmpq_poly, rows))  # u**n E Y**n
        return [
            sum((comb(k + n - 1, n) * mean for n, mean in enumerate(means) if k and n), means[0])
            for k in range(size)
        ]

    def of_edges(self, w: fmpq_poly, r: list[fmpq_poly], n: int) -> fmpq_poly:
        """E sigma**n for n >= 1, from the means of the powers of w and of r."""
        if self.matrix.even:
            return w[2 * n] * r[n]
        terms = (comb(n + k - 1, k) * w[n + k] * r[k] for k in range(self.size - n))
        return sum(terms, fmpq_poly())

    def moments(self) -> list[fmpq]:
        arriving = dict.fromkeys(self.structure.kinds, fmpq_poly())  # E exp(s sigma) - 1
        for _ in range(self.size // 2 + 1):
            sent = {
                kind: [r.left_shift(k) for k, r in enumerate(self.at_nodes(arriving, kind))]
                for kind in arriving
            }
            means = {kind: [fmpq_poly() for _ in range(self.size)] for kind in arriving}
            for (near, far), w in self.weights.items():
                for n in range(1, self.size):
                    means[near][n] += self.of_edges(w, sent[far], n)
            arriving = {kind: self.joined(found) for kind, found in means.items()}
        series = self.at_nodes(arriving, None)[1]
        return [series[r] for r in range(self.size)]


@lru_cache(maxsize=16)
@guarded
def true_moments(structure: Structure, matrix: Matrix, order: int) -> tuple[list[fmpq], bool]:
    """The moments from 0 to `order` >= 1, and whether they are exact or right to `DIGITS` digits.

    They end sooner where the later ones are infinite. The normalised Laplacian has only the first.
    """
    parts = structure.nodes + structure.links
    if matrix.normalised or any(isinstance(v, Cauchy) for part in parts for v in part.parameters):
        return [fmpq(1)], True
    expansion = _Expansion(structure, matrix, order)
    return expansion.moments(), expansion.rational
