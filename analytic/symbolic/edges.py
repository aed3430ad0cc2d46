"""The band edges as exact numbers: the values of z at which the polynomial has a double root."""

from collections.abc import Iterable

import flint
import sympy
from flint import arb
from sympy import Expr, Poly, S

from analytic import limits
from analytic.core import balls, exact
from analytic.core.lock import PRECISION_LOCK
from analytic.core.sympy_private import ComplexRootOf
from analytic.symbolic.equation import (
    Weights,
    is_rational,
    monic_coefficients,
    poles,
    polynomial,
    scaled,
)
from analytic.symbolic.functions.edge_functions import CriticalPoint, Edge
from analytic.symbolic.functions.sums import Sums, Value
from analytic.symbolic.polynomials.elimination import eliminated, leading_positive
from analytic.symbolic.support.bounds import last_pole_edges
from analytic.symbols import z
from analytic.typesetting.definitions import Glossary

square = sympy.Dummy("s")  # z**2
#: Up to this many poles m, the top edge is eliminated without a call of `doit`. The polynomial's
#: degree in z**2 is at most 2m, and the cost of its roots grows with that.
MOST_EAGER_POLES = 5
#: u* is worked out to so many digits, and a candidate that shares the second number of them is
#: tested exactly. The digits only spare `simplify` the other candidates, and prove nothing.
SCREENING_DIGITS, MATCHING_DIGITS = 40, 30


def _rational_discriminant(q: Weights) -> Poly:
    """Interpolate from 2m + 1 values of z**2, which is far quicker than eliminating with it."""
    pairs = monic_coefficients(q)[::-1]
    fixed, moving = (flint.fmpq_poly([balls.fraction(pair[i]) for pair in pairs]) for i in (0, 1))
    m = len(pairs) - 2
    result, basis = flint.fmpq_poly([0]), flint.fmpq_poly([1])
    for s in range(-m, m + 1):
        result += basis * (((fixed + s * moving).discriminant() - result(s)) / basis(s))
        basis *= flint.fmpq_poly([-s, 1])
    return Poly([int(c) for c in result.numer().coeffs()[::-1]], square)


def _symbolic_discriminant(q: Weights) -> Poly:
    return eliminated([c.xreplace({z**2: square}) for c in polynomial(q).all_coeffs()], square)


def discriminant(q: Weights) -> Poly:
    """The discriminant of Eq. (32) in h, as a polynomial in s = z**2 without the trivial root 0.

    Its roots hold every edge: there the line z**2 h is tangent to mu_q(h).
    """
    if not poles(q):
        return Poly(square, square)
    rational = is_rational(q)
    limits.require_at_most(
        len(poles(q)),
        limits.DISTINCT_DEGREES_ELIMINATION
        if rational
        else limits.DISTINCT_DEGREES_SYMBOLIC_ELIMINATION,
        "the number of distinct degrees for an edge polynomial",
        "use bands(digits) or band_edge(), which need none",
    )
    found = _rational_discriminant(q) if rational else _symbolic_discriminant(q)
    found = found.terms_gcd()[1]
    if not found.free_symbols_in_domain:  # With symbols it is a product of primitive factors.
        found = found.primitive()[1]
    return leading_positive(found)


def edge_polynomial(q: Weights, centre: Expr = S.Zero) -> Poly:
    """The same polynomial in z, for a spectrum about `centre`."""
    in_square = discriminant(q)
    found = Poly.from_dict(
        {(2 * n,): c for (n,), c in in_square.as_dict(native=True).items()},
        z,
        domain=in_square.domain,
    )
    return found.shift(-centre) if centre else found


def _largest_root(q: Weights) -> Expr:
    """Above the top edge all roots in h are real and distinct, so it is the largest real root."""
    with PRECISION_LOCK:
        return sympy.sqrt(ComplexRootOf.real_roots(discriminant(q))[-1])


def _with_pole_at_zero(q: Weights) -> dict[Expr, Expr]:
    """The whole of a measure of total 1, from its poles above 0."""
    rest = 1 - sympy.Add(*poles(q).values())
    return {S.Zero: rest, **poles(q)} if rest.is_number and rest != 0 else poles(q)


class TopPoint(CriticalPoint):
    """The zero $u^*$ of $W'$ beyond the last pole, for the same arguments as `TopEdge`."""

    homogeneity = S.One

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr | None:
        if not (q := poles(cls._weights(arguments))):
            return S.NaN
        if (found := cls._without_zero_weights(arguments, 1)) is not None:
            return found
        return last_pole_edges(*q.popitem())[-1][1] if len(q) == 1 else None

    def defined(self, let: Glossary) -> Expr:
        u, slope = let.variable("u"), self._inverse_in(let)(let.variable("u"), "'")
        return let(self.notation, let.text(r"\max\left\{%s : %s = 0\right\}", u, slope), self)


class TopEdge(Edge):
    """The exact top edge for excess degrees and probabilities $k_1, q_1, k_2, q_2$, and so on.

    It is the square root of the least value of $W(u)$, Eq. (37), beyond the last pole. `evalf`
    gives proved digits without eliminating anything, and `doit()` eliminates, giving radicals or a
    `CRootOf`. Small cases take that form by themselves. `diff` gives derivatives of any order.
    """

    homogeneity, squared, stationary = S.Half, True, True

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr | None:
        q = _with_pole_at_zero(cls._weights(arguments))
        if len(poles(q)) < 2:
            return last_pole_edges(*poles(q).popitem())[-1][0] if poles(q) else S.Zero
        eager = cls._of_low_height(arguments) and len(poles(q)) <= MOST_EAGER_POLES
        return _largest_root(q) if eager else None

    def _value(self, w: Sums, t: Value) -> Value:
        return w.inverse(t)

    def _eliminated(self) -> Expr:
        return _largest_root(_with_pole_at_zero(self._q))

    def defined(self, let: Glossary) -> Expr:
        at = TopPoint(*self.args, evaluate=False)
        return let(self.notation, sympy.sqrt(self._inverse_in(let)(at)), self)

    def _critical_point(self) -> Expr:
        return TopPoint(*self.args)

    def _enclosed(self, bits: int) -> arb:
        return super()._enclosed(bits) if poles(self._q) else arb(0)


def critical_point(q: Weights, candidates: Iterable[Expr] = ()) -> Expr:
    """u* for weights of total 1. If it is exactly one of the candidates, it is given as that."""
    found = TopPoint.of(poles(q))
    if found.is_number:
        near = exact.approximate(found, SCREENING_DIGITS)
        tolerance = near / 10**MATCHING_DIGITS
        for value in candidates:
            close = value.is_number and abs(value - near) < tolerance and value not in q
            if close and sympy.simplify(Sums(poles(q).items()).slope(value)) == 0:
                return value
    return found


def band_edge(q: Weights, total: Expr = S.One) -> Expr:
    """The top edge for weights of this total, or 0 if there is no pole above 0 and so no band."""
    return sympy.sqrt(total) * TopEdge.of(poles(scaled(q, total)))
