"""The polynomial equation of G, by eliminating one unknown after another.

After each resultant only the factor that vanishes on the physical solution is kept. A factor that
does not vanish on its series is proved wrong, and one of them must vanish, so the last is right.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, product

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_poly
from sympy import Expr, Poly, Symbol

from analytic import limits
from analytic.errors import NoClosedForm
from analytic.structure.refinement import numbered
from analytic.symbolic.polynomials.elimination import leading_positive
from analytic.symbolic.systems.arithmetic import CALL_WORK, Budget, Fraction, Ring, resultant
from analytic.symbolic.systems.equations import Centred, Return, Term
from analytic.symbolic.systems.series import series
from analytic.symbols import z

NUMERIC = "use the numeric methods density and cauchy_transform"
#: The lengths of series that are tried in turn. Factors that pass all of them are all kept.
ORDERS = (8, 16, 32, 64, 128)
#: Parameters get values from here for the series. An unlucky one could only let more factors pass.
SAMPLES = range(100, 10_000)
#: So many orders of elimination are followed at once, while a round has cost less than this work.
#: Both are heuristic. With one order, three regular blocks take minutes.
BEAM_WIDTH, BEAM_WORK = 12, 15_000_000


@dataclass(frozen=True)
class Curve:
    """The irreducible polynomial of G and z, in a ring whose first variables are these two."""

    ring: Ring
    element: fmpq_mpoly

    @property
    def degree(self) -> int:
        """The degree in G."""
        return int(self.element.degrees()[0])

    def poly(self) -> Poly:
        """In SymPy, with whole coefficients."""
        what, transform = "the number of terms of the polynomial in G", self.ring.symbols[0]
        limits.require_at_most(len(self.element), limits.SYSTEM_TERMS, what, NUMERIC)
        found = self.ring.poly(self.ring.primitive(self.element, transform), transform)
        if found.degree() < 1:
            raise NoClosedForm("the polynomial vanishes at these irrational numbers", NUMERIC)
        return leading_positive(found)


def _returned(corner: Return[Fraction], g: list[Fraction], one: Fraction) -> Fraction:
    """weights . (diag(1/g) - among)**-1 column, as a Schur complement. No pivot is 0."""
    rows = [[*row, m] for row, m in zip(corner.among, corner.column, strict=True)]
    rows.append([*corner.weights, one - one])
    for n, j in enumerate(corner.incoming):
        pivot = one / g[j] - rows[n][n]
        for row in rows[n + 1 :]:
            ratio = row[n] / pivot
            row[:] = [a + ratio * b for a, b in zip(row, rows[n], strict=True)]
    return rows[-1][-1]


class _Elimination:
    """The variables are G, w, each s, and then the parameters."""

    def __init__(self, system: Centred[Expr], transform: Symbol) -> None:
        self.budget = Budget("the polynomial in G", NUMERIC)
        unknowns = [sympy.Dummy() for _ in range(system.kinds)]
        self.ring = ring = Ring([transform, z, *unknowns], system.values())
        self.unknowns = range(2, len(ring.variables))
        self.system = system.mapped(lambda value: ring.fraction(value, self.budget))
        draws, parameters = random.Random(0), range(len(ring.variables), len(ring.symbols))
        while True:
            self.sample = {n: fmpq(draws.choice(SAMPLES)) for n in parameters}
            point = [self.sample.get(n, fmpq(0)) for n in range(len(ring.symbols))]
            if all(denom(*point) for _, denom in ring.fractions.values()):
                break
        sampled = self.system.mapped(lambda value: value.numer(*point) / value.denom(*point))
        self.series = series(sampled, fmpq(0), self.budget)
        self.known: list[list[fmpq]] = []

    def equations(self) -> list[fmpq_mpoly]:
        """One for G, and one for each set of kinds whose equations let them share one s.

        An s that comes from a finite tree is rational in w, and is put in at once.
        """
        unit = self.ring.context.constant(1)
        transform, w, *unknowns = (Fraction(v, unit, self.budget) for v in self.ring.variables)
        one, zero = Fraction(unit, unit, self.budget), Fraction(0 * unit, unit, self.budget)

        def total(terms: list[Term[Fraction]], s: list[Fraction]) -> Fraction:
            parts = (a / (w - sum((k * s[r] for r, k in ks.items()), b)) for a, b, ks in terms)
            return sum(parts, zero)

        def sides(s: list[Fraction]) -> list[Fraction]:
            g, found = [total(terms, s) for terms in self.system.sums[:-1]], [zero] * len(s)
            for corner in self.system.returns:
                found[corner.kind] += _returned(corner, g, one)
            return found

        old, colours = None, [0] * len(unknowns)
        while colours != old:
            old, s = colours, [unknowns[colours.index(colour)] for colour in colours]
            right = sides(s)
            colours = numbered(zip(old, map(right.index, right), strict=True))
        while s != (s := [b if self.solved(b) else a for a, b in zip(s, right, strict=True)]):
            right = sides(s)
        kept = [s[r] - right[r] for r in sorted(set(map(colours.index, colours)))]
        kept.insert(0, transform - total(self.system.sums[-1], s))
        return [self.physical(side.numer) for side in kept if side.numer]

    def solved(self, value: Fraction | fmpq_mpoly) -> bool:
        """Whether it holds no s."""
        parts = (value.numer, value.denom) if isinstance(value, Fraction) else (value,)
        return all(max(f.degrees()[2 : self.unknowns.stop]) < 1 for f in parts)

    def vanishes(self, element: fmpq_mpoly, order: int) -> bool:
        """Whether it is 0 on the series, to this many orders beyond its largest terms."""
        while len(self.known) < order:
            self.known.append(next(self.series))
        *s, transform = (fmpq_poly(list(c)) for c in zip(*self.known[:order], strict=True))
        powers = [[fmpq_poly([1]), value] for value in (transform, *s)]
        terms = [
            (int(n[1]), [int(n[j]) for j in (0, *self.unknowns)], c)
            for n, c in element.subs(self.sample).terms()
        ]
        self.budget.spend(CALL_WORK * len(terms) * order)
        lowest, total = min((sum(rest) - n for n, rest, _ in terms), default=0), fmpq_poly()
        for n, rest, c in terms:
            term = fmpq_poly([c]).left_shift(sum(rest) - n - lowest)
            for known, power in zip(powers, rest, strict=True):
                while len(known) <= power:
                    known.append(known[-1].mul_low(known[1], order))
                term = term.mul_low(known[power], order)
            total += term
        return not total

    def physical(self, element: fmpq_mpoly) -> fmpq_mpoly:
        """A divisor that vanishes on the physical solution, as the element does."""
        found = sorted(self.budget.factors(element), key=len)
        found = [f for f in found if any(f.degrees()[n] for n in (0, *self.unknowns))]
        for order in ORDERS:
            *smaller, largest = found
            found = [f for f in smaller if self.vanishes(f, order)]
            if not found or self.vanishes(largest, order):
                found.append(largest)
            if len(found) == 1:
                break
        return self.budget.product(*found)

    def steps(self, equations: list[fmpq_mpoly]) -> Iterator[tuple[int, int, int]]:
        """Each (bound on the terms that are left, unknown, number of the equation to remove it)."""
        degrees = [list(map(int, f.degrees())) for f in equations]

        def size(other: list[int], pivot: list[int], n: int) -> int:
            pairs = (pair for j, pair in enumerate(zip(other, pivot, strict=True)) if j != n)
            return math.prod(1 + a * (pivot[n] if other[n] else 1) + b * other[n] for a, b in pairs)

        for n, (i, pivot) in product(self.unknowns, enumerate(degrees)):
            if pivot[n]:
                self.budget.spend(CALL_WORK * len(degrees))
                yield sum(size(row, pivot, n) for row in degrees if row is not pivot), n, i

    def without(self, equations: list[fmpq_mpoly], n: int, i: int) -> list[fmpq_mpoly]:
        """The equations after a step, or none if a resultant is 0 or repeats another."""
        rest = [f for f in equations if not f.degrees()[n]]
        for other in (f for j, f in enumerate(equations) if j != i and f.degrees()[n]):
            found = resultant(equations[i], other, n, self.budget)
            if not found or (found := self.physical(found)) in rest:
                return []
            rest.append(found)
        return rest

    def eliminated(self) -> fmpq_mpoly | None:
        """An equation in G and w alone, by a beam search over the orders of elimination."""
        beam = {frozenset[int](): self.equations()}
        while beam:
            for f in chain(*beam.values()):
                if self.solved(f):
                    return f
            old, beam, start = beam, {}, self.budget.spent
            steps = ((*step, gone) for gone, rest in old.items() for step in self.steps(rest))
            for _, n, i, gone in sorted(steps, key=lambda step: step[0]):
                if gone | {n} not in beam and (rest := self.without(old[gone], n, i)):
                    beam[gone | {n}] = rest
                    if len(beam) == BEAM_WIDTH or self.budget.spent - start > BEAM_WORK:
                        break
        return None


def curve(system: Centred[Expr], centre: int, transform: Symbol) -> Curve:
    """The one factor that the Cauchy transform solves."""
    what = "the number of kinds for a polynomial in G"
    limits.require_at_most(system.kinds, limits.SYSTEM_KINDS, what, NUMERIC)
    work = _Elimination(system, transform)
    found = work.eliminated()
    if found is None or len(work.budget.factors(found)) > 1:
        raise NoClosedForm("resultants do not single out a polynomial in G", NUMERIC)
    unknown, w, *others = work.ring.context.gens()
    return Curve(work.ring, found.compose(unknown, w - centre, *others) if centre else found)
