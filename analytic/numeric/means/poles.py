"""The mean of a rational function, from G at its poles: that of 1/(p - x) is G(p)."""

import gmpy2
import numpy as np
import sympy
from flint import acb, acb_poly
from gmpy2 import mpc
from sympy import Expr

from analytic.core import balls
from analytic.core.precision import current_bits, from_mpmath, guarded_here
from analytic.numeric.distribution.measure import SpectralMeasure
from analytic.numeric.means.accuracy import Accuracy, Estimate
from analytic.numeric.means.contour import SPARE_BITS
from analytic.numeric.means.integrand import SymbolicFunction
from analytic.numeric.means.rules import Rule, applied, mirrored
from analytic.numeric.means.terms import by_moments, degree_of
from analytic.symbols import real_x as x


@guarded_here
def _partial_fractions(f: Expr) -> tuple[Expr, list[tuple[mpc, mpc]]] | None:
    """The polynomial part and each (pole, residue), if the poles are simple and off the axis."""
    numer, denom = (sympy.Poly(part, x) for part in f.as_numer_denom())
    quotient, rest = numer.div(denom)
    with balls.working(bits := current_bits()):
        top, bottom = (
            acb_poly(list(map(balls.complex_ball, p.all_coeffs()[::-1]))) for p in (rest, denom)
        )
        try:
            poles: list[acb] = bottom.roots(tol=2.0 ** (-bits // 2), maxprec=2 * bits)
        except ValueError:  # FLINT cannot part a multiple root.
            return None
        if any(pole.imag.contains(0) for pole in poles):
            return None
        found = [(pole, top(pole) / bottom.derivative()(pole)) for pole in poles]
        return quotient.as_expr(), [(_number(pole), _number(residue)) for pole, residue in found]


def _number(ball: acb) -> mpc:
    return mpc(from_mpmath(balls.to_mpmath(ball)))


def by_poles(measure: SpectralMeasure, f: SymbolicFunction, accuracy: Accuracy) -> Estimate | None:
    """None for any other f, or if this does not reach the accuracy."""
    formula = f.expression
    if not formula.is_rational_function(x) or formula.is_polynomial(x):
        return None
    if degree_of(formula) > measure.most_moments or not (parts := _partial_fractions(formula)):
        return None
    whole = by_moments(measure, SymbolicFunction(parts[0]), accuracy)
    if whole is None or not gmpy2.is_finite(whole.value):
        return whole
    poles, residues = np.array(parts[1], object).T
    upper = np.array([pole.imag > 0 for pole in poles])
    rule = Rule(np.where(upper, poles, mirrored(poles)), -residues * upper, -residues * ~upper)
    size = accuracy.floor or sum(rule.sizes) / measure.width
    terms, error = applied(rule, measure, [], accuracy.bits + SPARE_BITS, size)
    value = whole.value + sum(terms)
    return Estimate(value, error) if error <= accuracy.allowed(value) else None
