"""The values of a parameter at which a gap opens or closes, or an atom appears.

The edges are the real zeros of W', so the bands change only where two of those meet, and an atom
at the pole k of mu_p appears where W'(k) changes sign. Elimination gives every such value. Counting
exactly between them then shows which make a difference.
"""

import sys
from itertools import combinations, pairwise

import sympy
from flint import fmpq, fmpq_mpoly, fmpq_poly
from sympy import Expr, S

from analytic import limits
from analytic.core import balls
from analytic.core.precision import STEP_BITS, precisions
from analytic.degrees.measure import Measures
from analytic.errors import InvalidInput, NoClosedForm
from analytic.symbolic.equation import poles, weights
from analytic.symbolic.polynomials.elimination import PolynomialRing, Quotient, RealRoot, real_roots
from analytic.symbols import u

#: FLINT isolates the roots exactly at any precision, so those of a float do for counting them.
COUNTING_BITS = 53


class _Family:
    """W', the derivative of Eq. (37), as a quotient of polynomials in u and the parameters."""

    def __init__(self, measures: Measures, parameter: sympy.Symbol) -> None:
        q, p = (weights(m, "critical_values()") for m in (measures.q, measures.p))
        self.parameter, table = parameter, measures.q.degrees.weights()
        self.q, taken = q, {sympy.expand(k) for k in q}
        self.poles_of_p = [k for k in poles(p) if sympy.expand(k) not in taken]
        #: The parameter is valid where all of these are above 0.
        self.positive = {v for v in (*table, *table.values(), *q, *q.values()) if v != 0}
        if parameter.is_nonnegative or parameter.is_nonpositive:
            self.positive.add(parameter if parameter.is_nonnegative else -parameter)
        values = list({*self.positive, *q, *self.poles_of_p})
        if not all(value.is_rational_function(parameter) for value in values):
            raise InvalidInput(
                f"the degrees and weights must be quotients of polynomials in {parameter}",
                "choose another parameter, as p = s**2 does for sqrt(p)",
            )
        self.ring = PolynomialRing([u, parameter], values)
        self.one_parameter = len(self.ring.symbols) == 2
        limits.require_at_most(
            len(poles(q)),
            limits.CRITICAL_DEGREES if self.one_parameter else limits.CRITICAL_DEGREES_SYMBOLIC,
            "the number of distinct degrees for critical values",
            "merge some" if self.one_parameter else "give the other parameters rational values",
        )
        # Without leaves u = 0 is always a zero, but the middle of a band and no edge.
        slope, at = self.slope(self.ring.variables[0], 1)[0], self.ring.variables[0]
        self.edges = slope if 0 in q else slope / at

    def slope(self, numer: fmpq_mpoly, denom: fmpq_mpoly | int) -> Quotient:
        """W' at u = numer/denom, the sum of q_k u (u - 2 k)/(u - k)**2."""
        pairs = ((self.ring.fractions[k], self.ring.fractions[w]) for k, w in self.q.items())
        return self.ring.sum_of(
            [
                (c * numer * b * (numer * b - 2 * a * denom), d * (numer * b - a * denom) ** 2)
                for (a, b), (c, d) in pairs
            ]
        )

    def bifurcations(self) -> list[fmpq_mpoly]:
        """Polynomials that vanish wherever two edges merge, or an atom meets an edge."""
        index = self.ring.index(u)
        mergers = [self.edges.discriminant(index)] if self.edges.degrees()[index] > 1 else []
        return mergers + [self.slope(*self.ring.fractions[k])[0] for k in self.poles_of_p]

    def degeneracies(self) -> list[fmpq_mpoly]:
        """Polynomials that vanish where the model stops being valid, or two poles meet."""
        found = [part for value in self.positive for part in self.ring.fractions[value]]
        places = (self.ring.fractions[k] for k in (*self.q, *self.poles_of_p))
        return found + [a * d - b * c for (a, b), (c, d) in combinations(places, 2)]

    def counts(self, value: fmpq) -> tuple[int, int] | None:
        """The numbers of edges and of atoms at a fraction, or None if it is not valid."""

        def is_positive(fraction: Quotient) -> bool:
            numer, denom = (self.ring.univariate(part, self.parameter)(value) for part in fraction)
            return bool(numer * denom > 0)

        if not all(is_positive(self.ring.fractions[v]) for v in self.positive):
            return None
        edges = self.ring.univariate(self.edges.subs({self.ring.index(self.parameter): value}), u)
        atoms = sum(is_positive(self.slope(*self.ring.fractions[k])) for k in self.poles_of_p)
        return len(list(real_roots(edges, COUNTING_BITS))), atoms


def _isolated(factors: list[fmpq_poly]) -> list[tuple[RealRoot, fmpq, fmpq]]:
    """The real roots of distinct irreducible polynomials, ascending, in separate brackets."""
    for bits in precisions(STEP_BITS, sys.maxsize):  # Distinct roots part at some precision.
        with balls.working(bits):
            roots = (pair for factor in factors for pair in real_roots(factor, bits))
            found = [(root, at.lower().fmpq(), at.upper().fmpq()) for root, at in roots]
        found.sort(key=lambda item: item[1])
        if all(a[2] < b[1] for a, b in pairwise(found)):
            break
    return found


def _formulas(family: _Family) -> list[Expr]:
    """With other symbols: the roots at which one of the polynomials changes sign."""
    ring, parameter = family.ring, family.parameter
    degeneracies = [f for value in family.degeneracies() for f, _ in ring.factors(value, parameter)]
    found: list[Expr] = []
    for value in family.bifurcations():
        for factor, multiplicity in ring.factors(value, parameter):
            if multiplicity % 2 == 0 or factor in degeneracies:
                continue
            if (polynomial := ring.poly(factor, parameter)).degree() > 2:
                raise NoClosedForm(
                    f"a critical value solves an equation of degree {polynomial.degree()} in "
                    f"{parameter}",
                    "give the other parameters rational values with subs",
                )
            found += [sympy.factor(root) for root in sympy.roots(polynomial)]
    return list(dict.fromkeys(found))


def _is_valid(family: _Family, value: Expr) -> bool:
    """Whether nothing shows that the parameter cannot have this value."""
    parts = (part.xreplace({family.parameter: value}) for part in family.positive)
    return value.is_real is not False and not any(
        part.is_positive is False or part is S.NaN for part in parts
    )


def critical_values(measures: Measures, parameter: sympy.Symbol) -> list[Expr]:
    """The values with different numbers of bands or of atoms on their two sides."""
    family = _Family(measures, parameter)
    if not family.one_parameter:
        found = [value for value in _formulas(family) if _is_valid(family, value)]
        return sorted(found) if all(value.is_number for value in found) else found
    ring, factors = family.ring, []
    for value in (*family.bifurcations(), *family.degeneracies()):
        factors += [f for f, _ in ring.factors(value, parameter) if f not in factors]
    if not (roots := _isolated([ring.univariate(factor, parameter) for factor in factors])):
        return []
    between = [roots[0][1] - 1, *((a[2] + b[1]) / 2 for a, b in pairwise(roots)), roots[-1][2] + 1]
    sides = pairwise(map(family.counts, between))
    return [
        root.exact()
        for (root, _, _), (before, after) in zip(roots, sides, strict=True)
        if before and after and before != after
    ]
