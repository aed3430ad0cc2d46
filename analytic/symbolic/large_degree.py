"""The density of A/sqrt(c) in powers of t = 1/c, for degrees near c and weights of mean square 1.

A message is 1/(z - S), where S is t times the sum of w**2 times each incoming message. As c grows,
S tends to the semicircle's g, with g + 1/g = z. So the mean of the n-th power of a message is

    m_n = sum over r of C(n + r - 1, r) g**(n + r) E (S - g)**r.

The k terms of S are independent. With X = sum over r >= 1 of <w**2r> m_r t**(r - 1) s**r/r!,

    E exp(s (S - g)) = E (1 + t X)**k exp(-s g) = exp(X - s g) sum over j of psi_j X**j/j!,

where the sum is the series of exp(-X) E (1 + t X)**k. X - s g is of the order t, and psi_j of the
order t**(j/2), so each order has finitely many terms. The approximation has S = t k m_1, and so
X = s m_1, with exp(t X) in place of 1 + t X.

At each order m_1 stands on both sides, and is found by dividing by 1 - g**2. The work is done in
powers of tau = t/(1 - g**2)**2, whose coefficients are polynomials.
"""

from collections.abc import Iterable, Sequence
from math import comb, factorial

import sympy
from flint import fmpq_mpoly, fmpq_mpoly_ctx
from sympy import Expr, S

from analytic import symbols
from analytic.core import balls
from analytic.core.sympy_private import unevaluated
from analytic.symbolic.series import with_order
from analytic.typesetting.expression import Display, latex
from analytic.typesetting.notation import Label, rho
from analytic.typesetting.ordering import ordered_terms


class LargeDegreeSeries(sympy.Add):
    """A sum that prints from its largest term, and says where it holds. Algebra gives an `Add`."""

    @property
    def func(self) -> type[sympy.Add]:
        return sympy.Add

    def removeO(self) -> Expr:  # noqa: N802  SymPy's name
        return sympy.Add(*(term for term in self.args if not term.is_Order))

    def as_ordered_terms(self, order: str | None = None, data: bool = False) -> list[Expr]:
        return super().as_ordered_terms(order, data) if order or data else ordered_terms(self)

    def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
        return _summed, self.args  # Adding the terms again would take a limit of each.

    def _latex_rows_(self) -> list[sympy.Basic]:
        total = unevaluated(sympy.Add, *self.args)
        if (rest := self.getO()) is None:
            return [total]
        return [
            sympy.Eq(rho(symbols.x), total, evaluate=False),
            Label(rf"\text{{asymptotic as }} {sympy.latex(rest.variables[0])} \to \infty,"),
            Label(r"\text{inside the band } |x| < 2"),
        ]

    def _repr_latex_(self) -> str:
        return Display(latex(self))._repr_latex_()


def _summed(*terms: Expr) -> Expr:
    found = unevaluated(LargeDegreeSeries, *terms)
    found.is_commutative = True  # As SymPy's own addition has it, though O() does not say so.
    return found


def _coefficients(polynomial: fmpq_mpoly, variable: fmpq_mpoly) -> list[fmpq_mpoly]:
    found = []
    while polynomial:
        polynomial, rest = divmod(polynomial, variable)
        found.append(rest)
    return found


class _Ring:
    """Polynomials in g, x, s and tau, with one more variable for each value that is no fraction."""

    def __init__(self, values: Iterable[Expr]) -> None:
        others = list(dict.fromkeys(value for value in values if not value.is_Rational))
        self.context = fmpq_mpoly_ctx.get(("v", 4 + len(others)), "lex")
        self.g, self.x, self.s, self.tau, *variables = self.context.gens()
        self.named = dict(zip(others, variables, strict=True))
        self.one, self.t = self.context.constant(1), self.tau * (1 - self.g**2) ** 2

    def element(self, value: Expr) -> fmpq_mpoly:
        return self.one * balls.fraction(value) if value.is_Rational else self.named[value]

    def times(self, a: fmpq_mpoly, b: fmpq_mpoly, order: int) -> fmpq_mpoly:
        """The product through this order. The higher orders, which cost most, are never formed."""
        parts = enumerate(_coefficients(a, self.tau)[: order + 1])
        products = (part * self.tau**n * (b % self.tau ** (order + 1 - n)) for n, part in parts)
        return sum(products, 0 * self.one)

    def composed(self, series: Sequence[fmpq_mpoly], inner: fmpq_mpoly, order: int) -> fmpq_mpoly:
        """The sum of series[j] inner**j through this order, by Horner's rule."""
        found = 0 * self.one
        for coefficient in reversed(series):
            found = self.times(found, inner, order) + coefficient % self.tau ** (order + 1)
        return found

    def expression(self, polynomial: fmpq_mpoly) -> Expr:
        """A polynomial in x, with one term for each power."""

        def coefficient(part: fmpq_mpoly) -> Expr:
            terms = (
                balls.rational(number) * sympy.Mul(*map(pow, self.named, map(int, powers[4:])))
                for powers, number in part.terms()
            )
            return sympy.Add(*terms)

        parts = enumerate(_coefficients(polynomial, self.x))
        return sympy.Add(*(coefficient(part) * symbols.x**n for n, part in parts))


def _psi(
    ring: _Ring, central: list[fmpq_mpoly], bias: fmpq_mpoly, roots: list[int], order: int
) -> list[fmpq_mpoly]:
    """Each psi_j/j! if the degree k has a weight in proportion to `bias`.

    The coefficient of (t X)**j/j! is the product of k - root over the first j `roots`: a falling
    factorial for (1 + t X)**k, and a power for exp(t X k). Here s stands for t k - 1, whose moments
    are `central`.
    """
    means, product, cut = [], bias, ring.tau ** (order + 1)
    for root in roots:
        pairs = zip(_coefficients(product, ring.s), central, strict=False)
        means.append(sum(a * b for a, b in pairs) % cut)
        product = product * (1 + ring.s - root * ring.t) % cut
    inverse = ring.composed([ring.one] * (order + 1), 1 - means[0], order)
    sums = (
        sum((-1) ** (j - i) * comb(j, i) * means[i] for i in range(j + 1)) / factorial(j)
        for j in range(len(means))
    )
    return [ring.times(total, inverse, order) for total in sums]


def _deviations(ring: _Ring, X: fmpq_mpoly, psi: list[fmpq_mpoly], order: int) -> list[fmpq_mpoly]:
    """Each g**r E (S - g)**r."""
    exponential = [ring.one / factorial(j) for j in range(order + 1)]
    of_terms = ring.composed(exponential, X - ring.s * ring.g, order)
    of_count = ring.composed(psi[: 2 * order + 1], X, order)
    found = _coefficients(ring.times(of_terms, of_count, order), ring.s)
    return [factorial(r) * ring.g**r * part for r, part in enumerate(found)]


def _message_moment(ring: _Ring, deviations: list[fmpq_mpoly], n: int) -> fmpq_mpoly:
    """m_n."""
    return ring.g**n * sum(comb(n + r - 1, r) * mean for r, mean in enumerate(deviations))


def _self_consistent(
    ring: _Ring, weights: list[fmpq_mpoly], psi: list[fmpq_mpoly], order: int
) -> fmpq_mpoly:
    """X, one order at a time. `psi` is that of the excess degree."""
    g, s = ring.g, ring.s
    X, mean = s * g, g
    for n in range(order + 1):
        deviations = _deviations(ring, X, psi, n)
        change = (_message_moment(ring, deviations, 1) - mean) / (1 - g**2)
        mean += change
        X = s * mean
        for r, weight in enumerate(weights[1 : n + 2], 2):
            moment = _message_moment(ring, deviations, r) + r * g ** (r + 1) * change
            X += weight * moment * ring.t ** (r - 1) * s**r / factorial(r) % ring.tau ** (n + 2)
    return X


def _density_term(ring: _Ring, transform: fmpq_mpoly, n: int) -> Expr:
    """-Im/pi of transform/(1 - g**2)**2n on the band.

    There 1/g = x - g, Im g = -sqrt(4 - x**2)/2, and (1 - g**2)**2 = g**2 (x**2 - 4).
    """
    g, x = ring.g, ring.x
    numerator = (-1) ** n * (transform * (x - g) ** (2 * n) % (g**2 - x * g + 1)) // g
    while n and not numerator % (4 - x**2):
        numerator, n = numerator / (4 - x**2), n - 1
    content, rest = ring.expression(numerator).primitive()
    sign = -1 if numerator and numerator.leading_coefficient() < 0 else 1
    root = (4 - symbols.x**2) ** (S.Half - n)
    return sympy.Mul(sign * content / (2 * sympy.pi), sign * rest, root)


def density_series(
    c: sympy.Symbol, central: list[list[Expr]], weights: list[Expr], poisson: bool, true: bool
) -> Expr:
    """The series, with its O term.

    central: for each j from 0 to 2 order + 1, the mean of (k/c - 1)**j as its coefficients in 1/c,
        from the power 0 to the order.
    weights: each <w**2r> from r = 1 to order + 1, or only the first for the approximation.
    poisson: whether the degrees are expected ones, and so equal to the excess degrees.
    true: whether the messages keep their distribution, or are replaced by their mean.
    """
    order = len(central[0]) - 1
    ring = _Ring([*weights, *(value for row in central for value in row)])
    moments = [ring.composed(list(map(ring.element, row)), ring.t, order) for row in central]
    roots = [j if true and not poisson else 0 for j in range(2 * order + 1)]
    excess_roots = roots if poisson else [root + 1 for root in roots]
    of_excess = _psi(ring, moments, 1 + ring.s, excess_roots, order)
    X = _self_consistent(ring, list(map(ring.element, weights)), of_excess, order)
    of_degree = _psi(ring, moments, ring.one, roots, order)
    G = _message_moment(ring, _deviations(ring, X, of_degree, order), 1)
    terms = [
        _density_term(ring, part, n) / c**n for n, part in enumerate(_coefficients(G, ring.tau))
    ]
    return _summed(*with_order(terms, sympy.Order(c ** -(order + 1), (c, S.Infinity))).args)
