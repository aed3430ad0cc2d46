"""The polynomial equation of the Cauchy transform G, by eliminating the message."""

from collections.abc import Iterable

import sympy
from flint import fmpq_mpoly
from sympy import Poly

from analytic import limits
from analytic.core.named import Names
from analytic.degrees.measure import Measures
from analytic.symbolic.equation import Weights, poles, weights
from analytic.symbolic.polynomials.elimination import PolynomialRing, Quotient, leading_positive
from analytic.symbols import G, h, z


def cauchy_polynomial(measures: Measures, transform: sympy.Symbol) -> Poly:
    """The resultant in h of Eqs. (30) and (31), or the Laplacian's, less the factors without G."""
    q, p = (weights(m, "cauchy_polynomial()") for m in (measures.q, measures.p))
    values = [*q, *q.values(), *p, *p.values(), measures.centre, measures.isolated_mass]
    limits.require_at_most(
        len(poles(q)),
        limits.CAUCHY_DEGREES
        if all(v.is_Rational for v in values)
        else limits.CAUCHY_DEGREES_SYMBOLIC,
        "the number of distinct degrees for a polynomial in G",
        "use polynomial() with cauchy_formula(), which together say the same",
    )
    ring = PolynomialRing([h, z, transform], list(set(values)))
    if len(poles(q)) > 2:
        limits.require_at_most(
            len(ring.symbols) - len(ring.variables),
            limits.CAUCHY_PARAMETERS,
            "the number of symbols for a polynomial in G beyond a cubic",
            "put in numbers with subs, or use polynomial() with cauchy_formula()",
        )
    (message, point, unknown), one = ring.variables, ring.context.constant(1)

    def mean(
        table: Weights, diagonal: fmpq_mpoly, step: fmpq_mpoly, factor: fmpq_mpoly = one
    ) -> list[Quotient]:
        """The terms of minus the sum of factor weight/(diagonal - pole step)."""
        pairs = ((ring.fractions[k], ring.fractions[w]) for k, w in table.items())
        return [(-factor * c * b, d * (diagonal * b - a * step)) for (a, b), (c, d) in pairs]

    if not measures.even:  # The unknown is 1 + h.
        equation = [(message - 1, one), *mean(q, point - 1, message)]
        formula = [(unknown, one), *mean(p, point, message)]
    else:
        (a, b), (c, d) = ring.fractions[measures.centre], ring.fractions[measures.isolated_mass]
        shifted = b * point - a
        equation = [(shifted**2 * message, b**2), *mean(q, one, message)]
        formula = [(unknown, one), (-c, d * point)]
        formula += [
            (numer, denom * d * shifted) for numer, denom in mean(p, one, message, (d - c) * b)
        ]
    resultant = ring.sum_of(equation)[0].resultant(ring.sum_of(formula)[0], ring.index(h))
    return leading_positive(ring.poly(ring.primitive(resultant, transform), transform))


def transform_symbol(parameters: Iterable[sympy.Symbol]) -> sympy.Symbol:
    """G, or Gprime if a parameter has that name."""
    return Names(parameters)(G.name, G)
