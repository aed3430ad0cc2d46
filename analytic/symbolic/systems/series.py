"""The physical solution as a series in 1/w, whose coefficients in G are the moments."""

import math
from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import TypeVar

from flint import fmpq
from sympy import Expr

from analytic import limits
from analytic.core import balls
from analytic.symbolic.equation import tidy
from analytic.symbolic.systems.arithmetic import SQUARE_BITS, Budget, Fraction, Ring
from analytic.symbolic.systems.equations import Centred
from analytic.symbols import z

Number = TypeVar("Number", fmpq, Fraction)

#: A product and a sum of two short fractions, in the units of `Budget`, as measured.
FRACTION_WORK = 100
#: A moment with more terms is left unfactored, since SymPy would take seconds over it.
MOST_FACTORED = 100


def series(system: Centred[Number], zero: Number, budget: Budget) -> Iterator[list[Number]]:
    """The coefficients of 1/w, 1/w**2 and so on, in each s and last in G.

    Every equation gives the next coefficient from the earlier ones, so there is one such series.
    """

    def dot(first: Iterable[Number], second: Iterable[Number]) -> Number:
        return sum((a * b for a, b in zip(first, second, strict=False)), zero)

    # Each term and each g start at 1/w. Each denominator, less w, and each amplitude start at 1.
    terms = [[([term.weight], [term.constant]) for term in row] for row in system.sums]
    amplitudes = [[[m] for m in corner.column] for corner in system.returns]
    g: list[list[Number]] = [[] for _ in terms]
    products = sum(map(len, terms)) + sum(map(len, amplitudes))
    entries = sum(len(term.counts) for row in system.sums for term in row)
    entries += sum(len(corner.column) ** 2 for corner in system.returns)
    for n in count(1):
        # A `Fraction` counts its own work.
        latest = (value for own in g for value in own[-2:] if isinstance(value, fmpq))
        bits = max((value.height_bits() for value in latest), default=0)
        budget.spend((FRACTION_WORK + bits**2 // SQUARE_BITS) * (n * products + entries))
        for own, row in zip(g, terms, strict=True):
            own.append(sum((value[-1] for value, _ in row), zero))
        s: list[Number] = [zero] * system.kinds
        for corner, known in zip(system.returns, amplitudes, strict=True):
            passed = [dot(g[j], a[::-1]) for j, a in zip(corner.incoming, known, strict=True)]
            s[corner.kind] += dot(corner.weights, passed)
            for a, among in zip(known, corner.among, strict=True):
                a.append(dot(among, passed))
        yield [*s, g[-1][-1]]
        for given, row in zip(system.sums, terms, strict=True):
            for term, (value, denominator) in zip(given, row, strict=True):
                value.append(dot(denominator, value[::-1]))
                denominator.append(dot(term.counts.values(), (s[r] for r in term.counts)))


def central_moments(system: Centred[Number], zero: Number, n: int, budget: Budget) -> list[Number]:
    """The first n moments about the centre."""
    return [row[-1] for row in islice(series(system, zero, budget), n)]


def moment(system: Centred[Expr], centre: int, r: int) -> Expr:
    """The r-th moment about 0."""
    budget = Budget(f"the moment of order {r}", "ask for a lower one")
    binomials = [math.comb(r, n) * centre ** (r - n) for n in range(r + 1)]
    if all(value.is_Rational for value in system.values()):
        numbers = central_moments(system.mapped(balls.fraction), fmpq(0), r + 1, budget)
        return balls.rational(sum(c * m for c, m in zip(binomials, numbers, strict=True)))
    what = "the order of a moment with symbols or irrational numbers"
    limits.require_at_most(r, limits.MOMENT_ORDER_SYMBOLIC, what, "put in fractions with subs")
    ring = Ring([z], system.values())
    one = ring.context.constant(1)
    lifted = system.mapped(lambda value: ring.fraction(value, budget))
    zero = Fraction(0 * one, one, budget)
    pairs = zip(binomials, central_moments(lifted, zero, r + 1, budget), strict=True)
    total = sum((Fraction(c * one, one, budget) * m for c, m in pairs), zero)
    size = len(total.numer) + len(total.denom)
    limits.require_at_most(size, limits.SYSTEM_TERMS, "the number of terms of this moment")
    found = ring.expression(total.numer) / ring.expression(total.denom)
    return tidy(found) if size <= MOST_FACTORED else found
