"""Run an expansion in powers of 1/z on fractions, or on polynomials in the parameters."""

from collections.abc import Callable, Sequence

import sympy
from sympy import QQ, Expr, S

from analytic import limits
from analytic.core.aliases import RingElement
from analytic.degrees import Degrees

#: Takes means over p and over q, each from order 0, as elements of one ring.
Expansion = Callable[[Sequence[RingElement], Sequence[RingElement]], RingElement]


def power_of_series(
    series: Sequence[RingElement], exponent: int | QQ.dtype, count: int
) -> list[RingElement]:
    """The first coefficients of a power of a series that starts with 1.

    This is J. C. P. Miller's recurrence, which follows from f (f**a)' = a f' f**a.
    """
    found = [series[0]]
    for j in range(1, count):
        terms = (series[i] * ((exponent + 1) * i - j) * found[j - i] for i in range(1, j + 1))
        found.append(sum(terms) * QQ(1, j))
    return found


def converging(moment: Expr) -> Expr:
    """The formula for a moment that is infinite for some values of a symbolic exponent."""
    diverges = moment.is_Piecewise and moment.args[-1].expr is S.Infinity
    return moment.args[0].expr if diverges else moment


def expand(expansion: Expansion, over_p: Sequence[Expr], edge_sums: Sequence[Expr]) -> Expr:
    """Run an expansion on fractions, or else on polynomials in which 1/c is one more variable."""
    if all(value.is_Rational for value in (*over_p, *edge_sums)):
        p, sums = ([QQ.from_sympy(v) for v in part] for part in (over_p, edge_sums))
        return QQ.to_sympy(expansion(p, [total / sums[0] for total in sums]))
    limits.require_at_most(
        2 * len(edge_sums),
        limits.MOMENT_ORDER_SYMBOLIC,
        "the order of a moment that is no fraction",
    )
    opaque = {
        part: sympy.Dummy()
        for v in (*over_p, *edge_sums)
        for part in v.atoms(sympy.Piecewise, sympy.Integral, sympy.Sum)
    }
    reciprocal = sympy.Dummy()
    values = sympy.Tuple(reciprocal, *over_p, *edge_sums).xreplace(opaque)
    ring, (inverse, *elements) = sympy.sring(list(values), domain=QQ)
    p, sums = elements[: len(over_p)], elements[len(over_p) :]
    mean = sums[0]
    result = expansion(p, [total * inverse if total % mean else total // mean for total in sums])
    power = max(0, result.degree(inverse))
    numer = sum(
        (result.coeff_wrt(inverse, j) * mean ** (power - j) for j in range(power + 1)), ring(0)
    )
    while power and not numer % mean:
        numer, power = numer // mean, power - 1
    answer = numer.as_expr() / mean.as_expr() ** power
    return answer.xreplace({symbol: part for part, symbol in opaque.items()})


def even_moment(degrees: Degrees, order: int, even: Callable[[Sequence[Expr]], Expr]) -> Expr:
    """A moment of an even spectrum, if `even` gives m_2n from the degrees' moments 0 to n.

    Odd ones vanish by symmetry, and heavy tails give `oo`.
    """
    if order % 2 or not order:
        return S.Zero if order else S.One
    return from_degree_moments(degrees, order // 2, even)


def from_degree_moments(
    degrees: Degrees, last: int, formula: Callable[[Sequence[Expr]], Expr]
) -> Expr:
    """A formula in the moments of the degrees of orders 0 to `last`; `oo` where that diverges."""
    if degrees.moment(last) is S.Infinity:
        return S.Infinity
    moments = [degrees.moment(j) for j in range(last + 1)]
    value = formula(list(map(converging, moments)))
    if converging(moments[-1]) == moments[-1]:
        return value
    return sympy.Piecewise((value, moments[-1].args[0].cond), (S.Infinity, True))
