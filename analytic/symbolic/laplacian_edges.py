"""The outer edges of the degree-based Laplacian spectrum, as exact numbers.

With u = (z - 1)/(1 + h), S the sum of q_k/(u - k) and T the sum of k q_k/(u - k)**2, two roots meet
where 1 + h = T - S is also a square root of T.
"""

from collections.abc import Callable

import sympy
from flint import arb
from sympy import Expr, Poly, S

from analytic import limits
from analytic.core import balls, exact
from analytic.core.lock import PRECISION_LOCK
from analytic.core.sympy_private import ComplexRootOf
from analytic.symbolic.equation import Weights, is_rational, laplacian_polynomial, poles
from analytic.symbolic.functions.edge_functions import AtRoot, CriticalPoint, Edge, point
from analytic.symbolic.functions.sums import Sums, Value
from analytic.symbolic.functions.taylor import Smooth
from analytic.symbolic.polynomials.elimination import eliminated, leading_positive
from analytic.symbols import z
from analytic.typesetting.definitions import Glossary

#: Up to this many poles, an edge is eliminated without a call of `doit`. They are fewer than in
#: `edges`: this spectrum is not even, so the polynomial is in z and not in z**2.
MOST_EAGER_POLES = 2


def edge_polynomial(q: Weights) -> Poly:
    """The discriminant in h, without the root z = 1, where all poles meet, unless it is an edge."""
    if not poles(q):
        return Poly(1, z)
    rational = is_rational(q)
    limits.require_at_most(
        len(poles(q)),
        limits.DISTINCT_DEGREES_LAPLACIAN_ELIMINATION
        if rational
        else limits.DISTINCT_DEGREES_SYMBOLIC_ELIMINATION - 1,
        "the number of distinct degrees for an edge polynomial of the Laplacian",
        "use bands(digits) or band_edge(), which need none",
    )
    found, factor = eliminated(laplacian_polynomial(q).all_coeffs(), z), Poly(z - 1, z)
    while found.rem(factor).is_zero:
        found = found.quo(factor)
    if 0 not in q and 4 * sum(share / k for k, share in q.items()) == 1:
        found *= factor
    return leading_positive(found.primitive()[1])


def _supercriticality(q: Weights) -> Expr:
    """<k> - 1. Below 0 there is no giant component, and at 0 the lowest edge is 0."""
    return sympy.Add(*(k * share for k, share in q.items())) - 1


def _is_zero(side: Expr, q: Weights) -> bool:
    """Whether there is no band, or this edge lies at 0."""
    return not poles(q) or bool(side < 0 and _supercriticality(q).is_zero)


class _WhereRootsMeet(AtRoot):
    """A value at the u of the lowest (side -1) or the highest (side 1) edge."""

    own, remedy = 1, Smooth.remedy

    def _condition(self, w: Sums, t: Value) -> Value:
        first, second = w.laplacian(t)
        return (second - first) ** 2 - second

    def _located(self, bits: int) -> tuple[Sums, arb]:
        """Each edge is the only zero of one factor of the condition on a ray from an outer pole.

        The top one is beyond the last pole. So is the lowest one, with 1 + h < 0, if the model is
        subcritical (<k> < 1), and otherwise that is before the first pole.
        """
        q, lowest = self._q, self.args[0] < 0
        w, direction, sign = Sums.in_balls(q), 1, 1
        if lowest and sum(mean for _, _, mean, _ in w.terms) < 1:
            sign = -1
        elif lowest:
            w, direction = Sums.in_balls(q, -1), -1

        def factor(distance: arb) -> arb:
            first, second = w.laplacian(direction * distance)
            return sign - (second - first) / second.sqrt()

        return w, direction * balls.zero_of(factor, bits)

    def _sums_in(self, let: Glossary) -> tuple[Callable[..., Expr], Callable[..., Expr]]:
        """T and V = T - S, as functions that a display defines."""
        u = let.variable("u")
        first, second = Sums(self._pairs(self.args)).laplacian(u)
        t = let.function("T", u, second)
        return t, let.function("V", u, t(u) - first)


class LaplacianPoint(_WhereRootsMeet, CriticalPoint):
    """The $u$ of the edge that `LaplacianEdge` gives for the same arguments."""

    floor = 1

    @classmethod
    def eval(cls, side: Expr, *arguments: Expr) -> Expr | None:
        q = cls._weights((side, *arguments))
        if _is_zero(side, q):
            return S.NaN
        direction = 1 if side > 0 else -sympy.sign(_supercriticality(q))
        return cls._without_zero_weights((side, *arguments), direction)

    def defined(self, let: Glossary) -> Expr:
        u, (t, v) = let.variable("u"), self._sums_in(let)
        best = r"\operatorname{arg\,%s}" % ("max" if self.args[0] > 0 else "min")
        value = let.text(best + r"\left\{%s %s : %s^{2} = %s\right\}", u, v(u), v(u), t(u))
        return let(self.notation, value, self)

    @property
    def notation(self) -> str:  # type: ignore[override]
        return "u^{*}" if self.args[0] > 0 else "u_{*}"


class LaplacianEdge(_WhereRootsMeet, Edge):
    """The lowest (side -1) or highest (side 1) edge, for the arguments `side, k_1, q_1, ...`.

    `evalf` solves for it without eliminating anything, and `doit()` eliminates, giving radicals or
    a `CRootOf`. Small cases take that form by themselves. `diff` gives derivatives of any order.
    Leaves have a pair of their own: rounding in the other weights must not pass for them.
    """

    @classmethod
    def eval(cls, side: Expr, *arguments: Expr) -> Expr | None:
        q = cls._weights((side, *arguments))
        if _is_zero(side, q):
            return S.Zero
        if len(q) == 1:  # The edges are the roots of a quadratic, about their mean.
            q = {exact.expression(next(iter(q)), "the excess degree"): S.One}
            _, middle, _ = (quadratic := edge_polynomial(q).monic()).all_coeffs()
            content, rest = sympy.factor(quadratic.discriminant()).as_coeff_Mul()
            return sympy.expand(-middle / 2) + side * sympy.sqrt(content) * sympy.sqrt(rest) / 2
        eager = cls._of_low_height(arguments) and len(poles(q)) <= MOST_EAGER_POLES
        return cls(side, *arguments, evaluate=False).doit() if eager else None

    def _value(self, w: Sums, t: Value) -> Value:
        first, second = w.laplacian(t)
        return 1 + (w.origin + t) * (second - first)

    def _eliminated(self) -> Expr:
        with PRECISION_LOCK:
            roots = ComplexRootOf.real_roots(edge_polynomial(self._q))
        return roots[0 if self.args[0] < 0 else -1]

    def _enclosed(self, bits: int) -> arb:
        return arb(0) if _is_zero(self.args[0], self._q) else super()._enclosed(bits)

    def defined(self, let: Glossary) -> Expr:
        at, v = LaplacianPoint(*self.args, evaluate=False), self._sums_in(let)[1]
        return let(self.notation, let.text("1 + %s %s", at, v(at)), self)

    def _critical_point(self) -> Expr:
        return LaplacianPoint(*self.args)

    def _eval_derivative(self, symbol: Expr) -> Expr:
        """z = 1 + u v is stationary along v (v - 1) = S(u), so v may be held fixed."""
        first, second = Sums(self._pairs(self.args)).laplacian(point)
        change = (first - second) * first.diff(symbol) / first.diff(point)
        return change.xreplace({point: self._critical_point()})

    @property
    def notation(self) -> str:  # type: ignore[override]
        return "z^{*}" if self.args[0] > 0 else "z_{*}"
