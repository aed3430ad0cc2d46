"""Check the series in 1/c against the exact moments, which share no code with it.

A term of the density may diverge at the edges. Its moments are then Hadamard's finite parts, which
continue Euler's beta integral to negative exponents.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import sympy
from sympy import Expr, S, gamma

from analytic.core.lock import guarded
from analytic.errors import InvalidInput
from analytic.models import Model
from analytic.models.structured import StructuredModel
from analytic.symbols import x
from analytic.verification.cases import run_check
from analytic.verification.report import Report

if TYPE_CHECKING:
    from analytic.ensemble.spectrum import Ensemble

#: The last order that is checked, the last moment, and the value of c.
ORDER, LAST_MOMENT, LARGE = 3, 12, 10**10
#: Relative to the size of the coefficients. What the series leaves out is about 1/LARGE**2 of it.
TOLERANCE = 1e-12


def _moments(term: Expr, n: int) -> list[Expr]:
    """The even moments of the coefficient of 1/c**n."""
    power = S.Half - n
    numerator = sympy.Poly(sympy.pi * term / (4 - x**2) ** power, x)

    def integral(j: int) -> Expr:
        """Of x**j (4 - x**2)**power/pi over the band, for an even j."""
        a = S(j + 1) / 2
        return 4 ** (a + power) * gamma(a) * gamma(power + 1) / gamma(a + power + 1) / sympy.pi

    return [
        sympy.Add(*(number * integral(j + r) for (j,), number in numerator.terms()))
        for r in range(0, LAST_MOMENT + 1, 2)
    ]


def _error(
    spectrum: "Model | StructuredModel | Ensemble", c: Expr, rule: dict[Expr, Expr]
) -> float:
    """The largest error in a moment, in units of the last term that is checked."""
    series = spectrum.large_degree_series(c, ORDER + 1).removeO()
    others = {symbol: value for symbol, value in rule.items() if symbol != c}
    terms = [_moments(series.coeff(c, -n).xreplace(others), n) for n in range(ORDER + 2)]
    large = spectrum.subs(others | {c: LARGE})
    variance = LARGE * large._random_tree().weight_moment(2)
    errors = []
    for r, coefficients in enumerate(zip(*terms, strict=True)):
        found = sympy.Add(*(a / LARGE**n for n, a in enumerate(coefficients)))
        difference = (found - large.moment(2 * r) / variance**r).expand()
        errors.append(float(abs(difference) * LARGE**ORDER / sum(map(abs, coefficients))))
    return max(errors)


@guarded
def with_series(spectrum: "Model | StructuredModel | Ensemble", report: Report) -> Report:
    """The report with one more check, if the spectrum has a series and moments to compare."""
    for c in report.values[0] if report.values else ():
        try:
            error = max(_error(spectrum, c, rule) for rule in report.values)
        except InvalidInput:
            continue
        check = run_check("series in 1/c", lambda found: (found, TOLERANCE), [error])
        return replace(report, checks=(*report.checks, check))
    return report
