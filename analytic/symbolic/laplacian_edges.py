"""The outer edges of the degree-based Laplacian spectrum, as exact numbers.

With u = (z - 1)/(1 + h), S the sum of q_k/(u - k) and T the sum of k q_k/(u - k)**2, two roots meet
where 1 + h = T - S is also a square root of T.
"""

from functools import lru_cache
from typing import Any

import mpmath
import sympy
from sympy import Expr, Poly, S

from analytic import limits
from analytic.core import exact
from analytic.errors import NotConverged
from analytic.symbolic.discriminants import eliminated
from analytic.symbolic.edge_functions import CriticalPoint, Edge, OfPoles, point
from analytic.symbolic.equation import Weights, laplacian_polynomial, poles
from analytic.symbols import z


def edge_polynomial(q: Weights) -> Poly:
    """The discriminant in h, without the root z = 1, where all poles meet, unless it is an edge."""
    if not poles(q):
        return Poly(1, z)
    rational = all(value.is_Rational for value in (*q, *q.values()))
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
    found = found.primitive()[1]
    return -found if found.LC().could_extract_minus_sign() else found


def _outer_edge(side: int, q: list[tuple[Any, Any]], context: Any) -> tuple[Any, Any]:
    """(z, u). Each edge is the only zero of its condition on a ray from an outer pole.

    The top one is beyond the last pole. So is the lowest one, with 1 + h < 0, if trees end, and
    otherwise that is before the first pole.
    """
    trees_end = context.fsum(k * share for k, share in q) < 1
    direction = 1 if side > 0 or trees_end else -1
    sign, pole = -1 if side < 0 and trees_end else 1, direction * max(direction * k for k, _ in q)

    def miss(t: Any) -> tuple[Any, Any, Any]:
        u = pole + direction * context.exp(t)
        first = context.fsum(share / (u - k) for k, share in q)
        second = context.fsum(k * share / (u - k) ** 2 for k, share in q)
        return (second - first) / context.sqrt(second) - sign, 1 + u * (second - first), u

    near, far = context.mpf(-context.prec) / 4, context.mpf(context.prec) / 4
    while far - near > 1e-6:
        middle = (near + far) / 2
        near, far = (middle, far) if miss(middle)[0] > 0 else (near, middle)
    if not miss(near)[0] > 0 >= miss(far)[0]:
        return context.nan, context.nan
    return miss(context.findroot(lambda t: miss(t)[0], (near, far), "anderson", verify=False))[1:]


@lru_cache(maxsize=64)
def _solved(side: int, pairs: tuple[tuple[Expr, Expr], ...], prec: int) -> tuple[Any, Any]:
    """(z, u) to `prec` bits. u is measured against 1, since it passes through 0."""
    context, previous = mpmath.MPContext(), None
    for bits in ((prec + 64) << doubling for doubling in range(9)):
        context.prec = bits
        with exact.PRECISION_LOCK:
            q = [tuple(exact.in_mpmath(v, context, {}) for v in pair) for pair in pairs]
        edge, at = found = _outer_edge(side, q, context)
        if previous and all(
            abs(new - old) < context.ldexp(size, -prec - 4)
            for new, old, size in zip(found, previous, (edge, abs(at) + 1), strict=True)
        ):
            return found
        previous = found
    raise NotConverged(f"the edge did not settle with {bits} bits; use bands(digits)")


def _evaluated(function: OfPoles, part: int, prec: int) -> Expr | None:
    if not function.is_number:
        return None
    pairs = tuple(function._weights(function.args).items())
    found = _solved(int(function.args[0]), pairs, -(-prec // 64) * 64)
    return Expr._from_mpmath(found[part], prec)


def _sums(function: OfPoles) -> tuple[Expr, Expr]:
    """S and T."""
    pairs = function._pairs(function.args)
    first = sympy.Add(*(share / (point - k) for k, share in pairs))
    return first, sympy.Add(*(k * share / (point - k) ** 2 for k, share in pairs))


def _surplus(q: Weights) -> Expr:
    """<k> - 1. Below 0 trees end, and at 0 the lowest edge is 0."""
    return sympy.Add(*(k * share for k, share in q.items())) - 1


class LaplacianPoint(CriticalPoint):
    """The u of the edge that `LaplacianEdge` gives for the same arguments."""

    own = 1

    @classmethod
    def eval(cls, side: Expr, *arguments: Expr) -> Expr | None:
        q = cls._weights((side, *arguments))
        if not poles(q) or (side < 0 and _surplus(q).is_zero):
            return S.NaN
        direction = 1 if side > 0 else -sympy.sign(_surplus(q))
        return cls._without_empty((side, *arguments), direction)

    def _condition(self) -> Expr:
        first, second = _sums(self)
        return (second - first) ** 2 - second

    def _eval_evalf(self, prec: int) -> Expr | None:
        return _evaluated(self, 1, prec)

    def _name(self) -> str:
        return "u^{*}" if self.args[0] > 0 else "u_{*}"


class LaplacianEdge(Edge):
    """The lowest (side -1) or highest (side 1) edge for the arguments side, k_1, q_1, k_2, q_2, ...

    `evalf` solves for it without eliminating anything, and `doit()` eliminates, giving radicals or
    a `CRootOf`. Small cases take that form by themselves. `diff` gives derivatives of any order.
    Leaves have a pair of their own: rounding in the other weights must not pass for them.
    """

    own = 1

    @classmethod
    def _eliminated(cls, side: Expr, q: Weights) -> Expr:
        with exact.PRECISION_LOCK:
            return edge_polynomial(q).real_roots()[0 if side < 0 else -1]

    @classmethod
    def eval(cls, side: Expr, *arguments: Expr) -> Expr | None:
        q = cls._weights((side, *arguments))
        if not poles(q) or (side < 0 and _surplus(q).is_zero):
            return S.Zero
        if len(q) == 1:  # The edges are the roots of a quadratic, about their mean.
            q = {exact.expression(next(iter(q)), "the excess degree"): S.One}
            _, middle, _ = (quadratic := edge_polynomial(q).monic()).all_coeffs()
            content, rest = sympy.factor(quadratic.discriminant()).as_coeff_Mul()
            return sympy.expand(-middle / 2) + side * sympy.sqrt(content) * sympy.sqrt(rest) / 2
        short = all(a.is_Rational and max(a.p, a.q) < 10**4 for a in arguments)
        return cls._eliminated(side, q) if short and len(poles(q)) <= 2 else None

    def doit(self, **hints: Any) -> Expr:
        if all(a.is_Rational for a in self.args):
            return self._eliminated(self.args[0], self._weights(self.args))
        return self

    def _eval_evalf(self, prec: int) -> Expr | None:
        return _evaluated(self, 0, prec)

    def _critical_point(self) -> Expr:
        return LaplacianPoint(*self.args)

    def _eval_derivative(self, symbol: Expr) -> Expr:
        """z = 1 + u v is stationary along v (v - 1) = S(u), so v may be held fixed."""
        first, second = _sums(self)
        change = (first - second) * first.diff(symbol) / first.diff(point)
        return change.xreplace({point: self._critical_point()})

    def _name(self) -> str:
        return "z^{*}" if self.args[0] > 0 else "z_{*}"


def outer_edge(q: Weights, side: int) -> Expr:
    """The lowest or the highest edge, or 0 if there is no band."""
    return LaplacianEdge(side, *(value for pair in q.items() for value in pair))
