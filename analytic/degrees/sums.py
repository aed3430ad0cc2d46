"""Infinite sums over the degree k, such as that of Eq. (29), as special functions."""

import sympy
from sympy import Expr

from analytic.degrees.open_forms import OpenSum
from analytic.symbols import whole_k as k


def _partial_fraction(part: Expr) -> tuple[Expr, Expr, int]:
    """(c, a, n) such that part = c/(k + a)**n."""
    numer, denom = part.as_numer_denom()
    polynomial = sympy.Poly(denom, k)
    order, coefficients = polynomial.degree(), polynomial.all_coeffs()
    offset = coefficients[1] / (order * coefficients[0]) if order else sympy.S.Zero
    offset = _plainest(offset)
    return sympy.factor(numer / coefficients[0]), offset, order


def _rational_times_power(rational: Expr, ratio: Expr, first: Expr) -> Expr:
    """The sum of rational(k) ratio**k, one partial fraction at a time."""
    total = sympy.S.Zero
    for part in sympy.Add.make_args(sympy.apart(rational, k)):
        c, offset, order = _partial_fraction(part)
        if ratio == 1:  # The divergent halves of the digammas cancel among the simple poles.
            start = first + offset
            total += c * (-sympy.digamma(start) if order == 1 else sympy.zeta(order, start))
        elif order:
            total += c * ratio**first * sympy.lerchphi(ratio, order, first + offset)
        else:
            total += sympy.factor(c * ratio**first / (1 - ratio))
    # A digamma at a whole number has left Euler's constant in several terms.
    without = total.xreplace({sympy.EulerGamma: 0})
    return without + sympy.factor(total - without) if without != total else total


def _plainest(value: Expr) -> Expr:
    """A rational function as a sum, unless that would repeat a long denominator."""
    value = sympy.cancel(value)
    return sympy.factor(value) if sympy.denom(value).is_Add else sympy.expand(value)


def _confluent(term: Expr, first: Expr) -> Expr | None:
    """The sum as 1F1, if successive terms have the ratio w (k + a)/((k + b)(k + 1))."""
    term = term.subs(k, k + first)
    ratio = sympy.hypersimp(term, k)
    if ratio is None:
        return None
    numer, denom = (sympy.Poly(part, k) for part in sympy.cancel(ratio * (k + 1)).as_numer_denom())
    if (numer.degree(), denom.degree()) != (1, 1):
        return None
    a, b = (_plainest(line.TC() / line.LC()) for line in (numer, denom))
    w = sympy.cancel(numer.LC() / denom.LC())
    # Kummer's transformation absorbs the exponential that normalises the weights.
    return sympy.powsimp(term.subs(k, 0) * sympy.exp(w)) * sympy.hyper([_plainest(b - a)], [b], -w)


def sum_from(term: Expr, first: Expr) -> Expr:
    """The sum of a term over k >= first; a plain `Sum` if no special function here fits it."""
    constant, varying = term.as_independent(k, as_Add=False)
    factors = sympy.Mul.make_args(varying)
    powers, others = sympy.sift(factors, lambda f: f.is_Pow and f.exp.has(k), binary=True)
    power, rational = sympy.Mul(*powers), sympy.Mul(*others)
    if rational.is_rational_function(k):
        ratio = sympy.factor(sympy.Mul(*(f.base ** f.exp.diff(k) for f in powers)))
        scale = sympy.factor(constant * power.subs(k, 0))
        return scale * _rational_times_power(rational, ratio, first)
    kind = sympy.Sum if powers or varying.atoms(sympy.Function) else OpenSum
    return _confluent(term, first) or constant * kind(varying, (k, first, sympy.oo))
