"""The polynomial equation of the Cauchy transform G, by eliminating the message."""

from typing import Any

import sympy
from sympy import Poly

from analytic import limits
from analytic.degrees.measure import Measures
from analytic.symbolic.elimination import Ring, leading_positive
from analytic.symbolic.equation import Weights, poles, weights
from analytic.symbols import h, z


def cauchy_polynomial(measures: Measures, transform: sympy.Symbol) -> Poly:
    """The resultant in h of the equation and of G's formula, without its factors that lack G."""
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
    ring = Ring([h, z, transform], list(set(values)))
    if len(poles(q)) > 2:
        limits.require_at_most(
            len(ring.symbols) - len(ring.variables),
            limits.CAUCHY_PARAMETERS,
            "the number of symbols for a polynomial in G beyond a cubic",
            "put in numbers with subs, or use polynomial() with cauchy_formula()",
        )
    (message, point, unknown), one = ring.variables, ring.context.constant(1)

    def mean(table: Weights, diagonal: Any, step: Any, factor: Any = 1) -> list[tuple[Any, Any]]:
        """The terms of minus the sum of factor weight/(diagonal - pole step)."""
        pairs = ((ring.fractions[k], ring.fractions[w]) for k, w in table.items())
        return [(-factor * c * b, d * (diagonal * b - a * step)) for (a, b), (c, d) in pairs]

    if not measures.even:  # The unknown is 1 + h.
        equation = [(message - 1, one), *mean(q, point - 1, message)]
        formula = [(unknown, one), *mean(p, point, message)]
    else:
        (a, b), (c, d) = ring.fractions[measures.centre], ring.fractions[measures.isolated_mass]
        moved = b * point - a
        equation = [(moved**2 * message, b**2), *mean(q, one, message)]
        formula = [(unknown, one), (-c, d * point)]
        formula += [(top, bottom * d * moved) for top, bottom in mean(p, one, message, (d - c) * b)]
    resultant = ring.added(equation)[0].resultant(ring.added(formula)[0], ring.place(h))
    return leading_positive(ring.poly(ring.primitive(resultant, transform), transform))
