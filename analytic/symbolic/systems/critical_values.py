"""The values of a parameter at which the bands or the atoms of a system change in number.

Edges are branch points of G and atoms are its poles, so both lie on a curve F(z, parameter) = 0.
Nothing changes until two roots in z meet. Elimination gives every value at which they do, and the
exact bands and atoms between those values show which make a difference.
"""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise

from flint import arb, fmpq, fmpq_mpoly
from sympy import Expr, Symbol

from analytic import limits
from analytic.core import balls
from analytic.errors import NoClosedForm
from analytic.symbolic.polynomials.elimination import RealRoot, real_roots
from analytic.symbolic.polynomials.univariate import (
    ascending,
)
from analytic.symbolic.systems.arithmetic import Budget, Ring, coefficients, resultant
from analytic.symbolic.systems.polynomial import Curve
from analytic.symbolic.systems.quadratic import Signs
from analytic.symbolic.systems.solver import Solver
from analytic.symbolic.systems.support import Support, exactly
from analytic.symbols import z

REMEDY = "count bands() and atoms() at some values of the parameter"
#: A width is compared so many bits nearer to a candidate, and four more for each bit in a
#: coefficient of F. It vanishes if it loses a third of them. This is a wide margin, and no proof.
NEAR_BITS = 192


def _special_points(curve: Curve) -> list[fmpq_mpoly]:
    """The irreducible factors of F: the leading coefficient, and the discriminant in G."""
    element, budget = curve.element, Budget("the discriminant in G", REMEDY)
    if curve.degree == 1:
        return budget.factors(coefficients(element, 0)[0])
    return budget.factors(resultant(element, element.derivative(0), 0, budget))


def _meetings(factors: list[fmpq_mpoly], parameter: int) -> Iterator[fmpq_mpoly]:
    """Polynomials in the parameter that vanish wherever two roots in z meet, or one is lost."""
    sizes = [sum(int(f.degrees()[n]) for f in factors) for n in (1, parameter)]
    what = "the degree of the equation for the critical values"
    limits.require_at_most(2 * math.prod(sizes), limits.SYSTEM_CRITICAL_DEGREE, what, REMEDY)
    yield from (coefficients(f, 1)[0] for f in factors)
    yield from (f.discriminant(1) for f in factors if f.degrees()[1] > 1)
    yield from (f.resultant(g, 1) for f, g in combinations(factors, 2))


class _Family:
    """The systems for all values of one parameter, in which the rest is rational."""

    def __init__(self, solver: Solver, parameter: Symbol) -> None:
        self.solver, self.parameter = solver, parameter
        signs = Signs(solver.structure, solver.matrix)
        self.positive = [value for value in signs.positives if value.has(parameter)]
        if parameter.is_nonnegative or parameter.is_nonpositive:
            self.positive.append(parameter if parameter.is_nonnegative else -parameter)
        values = [*self.positive, *(w for w in signs.weights if w.has(parameter))]
        ring = Ring([parameter], [*values, *solver.system.values()])
        if others := ring.symbols[1:]:
            raise NoClosedForm(
                f"critical values need quotients of polynomials in {parameter} with rational "
                f"coefficients, but the model holds {others[0]}",
                "put in fractions for other symbols and for irrational numbers, or choose another "
                "parameter, as p = s**2 does for sqrt(p)",
            )
        parts = [ring.fractions[v][0] for v in values] + [d for _, d in ring.fractions.values()]
        #: At its zeros the model is not valid.
        self.invalid = ring.univariate(math.prod(parts), parameter)
        self.curve = solver.curve
        self.index = self.curve.ring.index(parameter)
        self.factors = _special_points(self.curve)

    def candidates(self) -> tuple[list[RealRoot], list[fmpq]]:
        """The possible critical values, and a point of each interval that they leave."""
        found = _meetings(self.factors, self.index)
        univariate = (self.curve.ring.univariate(f, self.parameter) for f in found)
        return ascending(self.invalid, *univariate)

    def at(self, value: fmpq) -> Support | None:
        """The bands and atoms at a fraction that is no candidate, or None if it is not valid."""
        rule = {self.parameter: balls.rational(value)}
        if not all(part.xreplace(rule) > 0 for part in self.positive):
            return None
        curve = Curve(self.curve.ring, self.curve.element.subs({self.index: value}))
        system = self.solver.system.mapped(lambda part: part.xreplace(rule))
        return Support(curve, system, self.solver.matrix.centre)

    def _roots(self, value: fmpq, bits: int) -> list[tuple[RealRoot, arb]]:
        """The real roots of F, ascending. They keep their order from one candidate to the next."""
        parts = (self.curve.ring.univariate(f.subs({self.index: value}), z) for f in self.factors)
        return sorted((r for f in parts for r in real_roots(f, bits)), key=lambda r: r[1].mid())

    def edges_meet(self, ends: list[RealRoot], start: fmpq, candidate: RealRoot) -> bool:
        """Whether two of the edges at `start` meet as the parameter goes on to a candidate."""
        if not ends or not self.invalid % candidate.polynomial:
            return False
        bits = NEAR_BITS + 4 * max(c.height_bits() for f in self.factors for c in f.coeffs())
        with balls.working(2 * bits):
            target = candidate.ball(2 * bits)
            near = (target + (start - target) / 2**bits).mid().fmpq()
            pairs = zip(self._roots(start, bits), self._roots(near, bits), strict=True)
            moved = [(before, after) for (root, before), (_, after) in pairs if root in ends]
            return any((d - b) * 2 ** (bits // 3) < c - a for (a, b), (c, d) in pairwise(moved))


def critical_values(solver: Solver, parameter: Symbol) -> list[Expr]:
    """Those with other numbers of bands or atoms on their two sides, or at which two edges meet."""
    if not any(value.has(parameter) for value in solver.system.values()):
        return []
    family = _Family(solver, parameter)
    roots, points = family.candidates()
    sides = [(s.ends(), len(s.atoms())) if s else None for s in map(family.at, points)]
    found = []
    for root, start, (before, after) in zip(roots, points, pairwise(sides), strict=False):
        if before and after:
            changes = (len(before[0]), before[1]) != (len(after[0]), after[1])
            if changes or family.edges_meet(before[0], start, root):
                found.append(exactly(root))
    return found
