"""The paper's equation z**2 h = mu_q(h), and the polynomials equivalent to it.

`shift` tells the models apart. Following an edge uses up one of a node's edges in the
configuration model (1), and none of its expected degree in the Chung–Lu model (0).
"""

from collections.abc import Mapping

import sympy
from sympy import Expr, Poly, S

from analytic import limits
from analytic.degrees import Degrees, Finite, continuous
from analytic.degrees.continuous import Continuous
from analytic.degrees.families import Family
from analytic.degrees.open_forms import OpenIntegral
from analytic.symbolic.sums import sum_from
from analytic.symbols import h, k, u, z

#: A finite distribution, {degree: probability}.
Weights = Mapping[Expr, Expr]


def excess(degrees: Degrees, shift: int, purpose: str = "this") -> dict[Expr, Expr]:
    """The excess distribution q of a finite p: degree k - shift has probability k p_k/c."""
    p = degrees.weights(purpose)
    mean = degrees.mean()
    return {
        degree - shift: tidy(degree * share / mean) for degree, share in p.items() if degree != 0
    }


def tidy(value: Expr) -> Expr:
    """Cancel and factor an expression in parameters, and leave a number as it is."""
    return value if value.is_number else sympy.factor(value)


def poles(q: Weights) -> dict[Expr, Expr]:
    """The m terms of q with k > 0."""
    return {degree: share for degree, share in q.items() if degree != 0}


def excess_formula(degrees: Degrees, shift: int) -> Expr:
    """q_k as a formula in k, for a family or a density."""
    law = degrees.law
    if isinstance(law, Continuous):
        return continuous.k * law.formula() / (law.total() * law.moment(1))
    assert isinstance(law, Family)
    share = sympy.gammasimp((k + shift) * law.shape(k + shift)) / (law.total() * law.moment(1))
    return sympy.powsimp(sympy.expand_power_exp(share)).subs(sympy.gamma(k + 1), sympy.factorial(k))


def generating_function(weights: Weights) -> Expr:
    """mu(h), the mean of 1/(1 - k h)."""
    return sympy.Add(*(share / (1 - degree * h) for degree, share in weights.items()))


def _mean_resolvent(law: Continuous | Family, weight: Expr, first: Expr) -> Expr:
    """The sum from `first`, or the integral, of weight(k)/(1 - k h)."""
    if isinstance(law, Family):
        return sum_from(weight / (1 - k * h), first)
    v = continuous.k
    scale, factor = (weight / law.formula()).as_independent(v, as_Add=False)
    parts = (OpenIntegral(factor * f / (1 - v * h), (v, a, b)) for f, a, b in law.pieces)
    return sympy.Add(*parts) * scale


def mu_q(degrees: Degrees, shift: int) -> Expr:
    """The right side of the equation, through special functions where the support is infinite."""
    law = degrees.law
    if isinstance(law, Finite):
        return generating_function(excess(degrees, shift))
    return _mean_resolvent(law, excess_formula(degrees, shift), first_excess(law, shift))


def mu_p(degrees: Degrees) -> Expr:
    """The same mean over the degrees themselves, which gives G(z) = mu_p(h)/z."""
    law = degrees.law
    if isinstance(law, Finite):
        return generating_function(degrees.weights())
    if isinstance(law, Family):
        return _mean_resolvent(law, law.shape(k) / law.total(), law.first)
    return _mean_resolvent(law, law.formula() / law.total(), S.Zero)


def first_excess(law: Continuous | Family, shift: int) -> Expr:
    """The smallest excess degree."""
    if isinstance(law, Continuous):
        return law.pieces[0][1]
    return (S.One if law.first == 0 else law.first) - shift


def inverse_function(q: Weights, at: Expr = u) -> Expr:
    """W(u) = u + <k> + sum of k**2 q_k/(u - k), so that the equation reads z**2 = W(1/h)."""
    mean = tidy(sympy.Add(*(degree * share for degree, share in q.items())))
    return sympy.Add(
        at, mean, *(degree**2 * share / (at - degree) for degree, share in poles(q).items())
    )


def _over_common_denominator(q: Weights) -> tuple[list[Expr], list[Expr]]:
    """Coefficients in h, constant first, of c mu_q(h) D(h) and c D(h), with D = prod(1 - k h).

    The factor c clears the denominators of q.
    """
    symbolic = not all(value.is_Rational for value in (*q, *q.values()))
    limit = limits.DISTINCT_DEGREES_SYMBOLIC if symbolic else limits.DISTINCT_DEGREES_EXACT
    limits.require_at_most(
        len(poles(q)), limit, "the number of distinct degrees for exact algebra", "merge some"
    )
    scale = sympy.lcm_list([sympy.denom(share) for share in q.values()])
    scaled = {degree: sympy.cancel(scale * share) for degree, share in q.items()}
    top, bottom = Poly(scaled.get(S.Zero, 0), h), Poly(1, h)
    for degree, share in poles(scaled).items():
        factor = Poly([-degree, 1], h)
        top, bottom = top * factor + Poly(share, h) * bottom, bottom * factor
    padded = top.all_coeffs()[::-1] + [S.Zero] * (bottom.degree() + 1 - top.degree())
    return padded, (Poly(scale, h) * bottom).all_coeffs()[::-1]


def _coefficients(q: Weights) -> list[Expr]:
    """The coefficients of (z**2 h - mu_q) c D(h), constant first."""
    top, bottom = _over_common_denominator(q)
    return [z**2 * b - a for a, b in zip(top, [0, *bottom], strict=True)]


def polynomial(q: Weights) -> Poly:
    """The equation as a polynomial in h of degree m + 1, with no denominator or common factor."""
    coefficients = _coefficients(q)[::-1]
    pieces = (term for value in coefficients for term in sympy.Add.make_args(sympy.expand(value)))
    scale = sympy.lcm_list(list({sympy.denom(term) for term in pieces}))
    return Poly([sympy.expand(scale * value) for value in coefficients], h).primitive()[1]


def monic_coefficients(q: Weights) -> list[tuple[Expr, Expr]]:
    """The polynomial in u = 1/h, highest power first, each coefficient as (a, b) for a + b z**2."""
    top, bottom = _over_common_denominator(q)
    return [(tidy(a / top[0]), tidy(-b / top[0])) for a, b in zip(top, [0, *bottom], strict=True)]
