"""The paper's Eq. (30), z**2 h = mu_q(h), and the polynomials equivalent to it.

Everything here works on the poles and weights of a measure, whichever model it comes from.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache

import sympy
from sympy import Expr, Poly, S

from analytic import limits
from analytic.degrees.measure import Measure
from analytic.degrees.sums import sum_from
from analytic.symbols import h, u, z

#: A finite measure, {pole: weight}.
Weights = Mapping[Expr, Expr]


def _factor(measure: Measure, k: Expr) -> Expr:
    """What multiplies p_k in the weight of its pole."""
    return measure.scale * (k / measure.degrees.mean() if measure.by_edge else 1)


def weights(measure: Measure, purpose: str = "this") -> dict[Expr, Expr]:
    """{pole: weight} for finite support. In q of Eq. (18), k - 1 has the weight k p_k/c."""
    measure.degrees.weights(purpose)
    return dict(_weights(measure))


@lru_cache(maxsize=32)
def _weights(measure: Measure) -> Weights:
    p, unit = measure.degrees.weights(), _factor(measure, S.One)
    simplest = tidy if unit != 1 or measure.by_edge else lambda share: share
    return {
        measure.pole(k): simplest((k if measure.by_edge else 1) * share * unit)
        for k, share in p.items()
        if k != 0 or measure.counts_isolated
    }


def mass(measure: Measure) -> Expr:
    """The sum of the weights."""
    whole = measure.by_edge or measure.counts_isolated
    return measure.scale * (1 if whole else 1 - measure.degrees.law.isolated())


@lru_cache(maxsize=256, typed=True)
def tidy(value: Expr) -> Expr:
    """Cancel and factor an expression in parameters, and leave a number as it is."""
    return value if value.is_number else sympy.factor(value)


def poles(q: Weights) -> dict[Expr, Expr]:
    """The m terms of q with k > 0."""
    return {degree: share for degree, share in q.items() if degree != 0}


def is_rational(q: Weights) -> bool:
    """Whether every pole and every weight is a fraction."""
    return all(value.is_Rational for value in (*q, *q.values()))


def scaled(q: Weights, total: Expr) -> Weights:
    """Weights of this total, scaled to total 1."""
    return q if total == 1 else {pole: tidy(share / total) for pole, share in q.items()}


def weight_formula(measure: Measure) -> tuple[Expr, Expr, Expr]:
    """For infinite support: the pole and the weight as formulas in k, and the first k.

    Where the poles are the degrees less a whole number, k is the pole itself, as in the paper.
    """
    law, (a, b, c, _) = measure.degrees.law, measure.coefficients
    k, first = law.variable, law.bottom if measure.counts_isolated else law.first_joined
    step = -b if law.discrete and (a, c) == (1, 0) and b.is_Integer else 0
    weight = law.formula_at(k + step) * _factor(measure, k + step)
    if law.discrete and measure.by_edge:
        constant, varying = weight.as_independent(k, as_Add=False)
        weight = sympy.powsimp(sympy.expand_power_exp(sympy.gammasimp(varying) * constant))
        weight = weight.subs(sympy.gamma(k + 1), sympy.factorial(k))
    return measure.pole(k + step), weight, first - step


def _sum(measure: Measure, term: Callable[[Expr], Expr]) -> Expr:
    """The sum of weight * term(pole), through special functions where the support is infinite."""
    law = measure.degrees.law
    if law.finite:
        return sympy.Add(*(share * term(pole) for pole, share in weights(measure).items()))
    if not law.discrete:
        return law.mean_of(_factor(measure, law.variable) * term(measure.pole(law.variable)))
    pole, weight, first = weight_formula(measure)
    return sum_from(weight * (term(pole) if measure.linear else sympy.factor(term(pole))), first)


@lru_cache(maxsize=32)
def mu(measure: Measure) -> Expr:
    """The generating function of Eq. (29), the sum of weight/(1 - pole h).

    For a density of degrees it is the integral in Eq. (23).
    """
    return _sum(measure, lambda pole: 1 / (1 - pole * h))


def mean_resolvent(measure: Measure, diagonal: Expr) -> Expr:
    """The sum of weight/(diagonal - pole (1 + h)), which stands for mu in the Laplacian."""
    if measure.degrees.is_finite:
        return _sum(measure, lambda pole: 1 / (diagonal - pole - pole * h))
    return mu(measure).xreplace({h: (1 + h) / diagonal}) / diagonal


def inverse_function(q: Weights, at: Expr = u, total: Expr = S.One) -> Expr:
    """W(u) = u + <k> + sum of k**2 q_k/(u - k), of Eq. (37), so that z**2 = W(1/h).

    If the weights have another `total` than 1, that multiplies the first term.
    """
    mean = tidy(sympy.Add(*(degree * share for degree, share in q.items())))
    return sympy.Add(
        total * at, mean, *(degree**2 * share / (at - degree) for degree, share in poles(q).items())
    )


def over_common_denominator(q: Weights) -> tuple[list[Expr], list[Expr]]:
    """Coefficients in h, constant first, of c mu_q(h) D(h) and c D(h), with D = prod(1 - k h).

    The factor c clears the denominators of q.
    """
    limit = limits.DISTINCT_DEGREES_EXACT if is_rational(q) else limits.DISTINCT_DEGREES_SYMBOLIC
    limits.require_at_most(
        len(poles(q)), limit, "the number of distinct degrees for exact algebra", "merge some"
    )
    scale = sympy.lcm_list([sympy.denom(share) for share in q.values()])
    scaled = {degree: sympy.cancel(scale * share) for degree, share in q.items()}
    numer, denom = Poly(scaled.get(S.Zero, 0), h), Poly(1, h)
    for degree, share in poles(scaled).items():
        factor = Poly([-degree, 1], h)
        numer, denom = numer * factor + Poly(share, h) * denom, denom * factor
    padded = numer.all_coeffs()[::-1] + [S.Zero] * (denom.degree() + 1 - numer.degree())
    return padded, (Poly(scale, h) * denom).all_coeffs()[::-1]


def _cleared(coefficients: list[Expr]) -> Poly:
    """The polynomial in h, highest power first, with no denominator or common factor."""
    pieces = (term for value in coefficients for term in sympy.Add.make_args(sympy.expand(value)))
    scale = sympy.lcm_list(list({sympy.denom(term) for term in pieces}))
    return Poly([sympy.expand(scale * value) for value in coefficients], h).primitive()[1]


def polynomial(q: Weights, centre: Expr = S.Zero) -> Poly:
    """(z**2 h - mu_q) times its denominator, of degree m + 1 in h, with z - centre for z.

    This is Eq. (19) cleared of fractions: Eq. (24) for one degree, and Eq. (28) for two.
    """
    numer, denom = over_common_denominator(q)
    square = (z - centre) ** 2
    return _cleared([square * b - a for a, b in zip(numer, [0, *denom], strict=True)][::-1])


def laplacian_coefficients(
    q: Weights, y: Expr, short: Callable[[Expr], Expr] | None = None
) -> list[Expr]:
    """y (v - 1) = mu_q(v/y) as a polynomial in v = 1 + h, highest power first, for y = z - 1.

    `short` may give a name to each number that stands in it.
    """
    numer, denom = over_common_denominator(q)
    m, named = len(denom) - 1, short or (lambda value: value)
    a, b = ([named(tidy(c / denom[-1])) for c in part] for part in (numer[: m + 1], denom))
    lower = [
        y ** (m - j) * ((y * y * b[j - 1] if j else 0) - y * b[j] - a[j]) for j in range(m + 1)
    ]
    if 0 in q:
        return [y, *lower[::-1]]
    # Without leaves a_m is 0, and y divides every coefficient.
    return [S.One, y * b[m - 1] - b[m], *(c / y for c in lower[-2::-1])]


def laplacian_polynomial(q: Weights) -> Poly:
    """The Laplacian's equation as a polynomial in h of degree m + 1."""
    in_v = Poly(laplacian_coefficients(q, z - 1), h)
    return _cleared(in_v.clear_denoms(convert=True)[1].shift(1).all_coeffs())


def monic_coefficients(q: Weights) -> list[tuple[Expr, Expr]]:
    """Eq. (19) as a polynomial in u = 1/h, highest power first, with (a, b) for a + b z**2."""
    numer, denom = over_common_denominator(q)
    return [
        (tidy(a / numer[0]), tidy(-b / numer[0])) for a, b in zip(numer, [0, *denom], strict=True)
    ]
