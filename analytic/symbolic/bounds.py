"""Bounds on the top band edge of the approximation.

The edge is the square root of the least value of W(u) beyond the last pole K. Each bound replaces
W by a function with one pole that lies below or above it there, and whose least value is known.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial

import sympy
from sympy import Expr, S, sqrt

from analytic.core import exact
from analytic.degrees import Degrees
from analytic.degrees.continuous import Continuous
from analytic.errors import InvalidInput, shown
from analytic.symbolic.equation import Weights, excess, inverse_function, poles, tidy
from analytic.symbolic.paper_moments import excess_moments
from analytic.symbols import u

METHODS = ("max_degree", "tangent", "moments")

Bounds = tuple[Expr, Expr]

offset, pole, strength = sympy.symbols("A B t", positive=True, cls=sympy.Dummy)
K, root_q = sympy.symbols("K r", positive=True, cls=sympy.Dummy)


@cache
def one_pole_edges() -> list[tuple[Expr, Expr]]:
    """(z**2, u) at the two double roots of z**2 = u + A + t**2/(u - B), the upper one last."""
    s = sympy.Dummy("s")
    quadratic = sympy.expand((u + offset - s) * (u - pole) + strength**2)
    squares = sympy.solve(sympy.discriminant(quadratic, u), s)
    (double,) = sympy.solve(quadratic.diff(u), u)
    squares.sort(key=lambda square: square.coeff(strength))
    return [(square, double.subs(s, square)) for square in squares]


def last_pole_edges(top: Expr, share: Expr) -> list[tuple[Expr, Expr]]:
    """(z, u) at both edges if excess degree `top` had probability `share`, and 0 had the rest."""
    rule = {offset: K * root_q**2, pole: K, strength: K * root_q}
    values = {K: top, root_q: sqrt(share)}
    results = []
    for square, double in one_pole_edges():
        # The square is K (1 -+ r)**2. With r <= 1, its root has a positive constant term.
        ((factor, _),) = sympy.factor_list(sympy.expand(square.xreplace(rule) / K))[1]
        edge = sqrt(K) * sympy.expand(factor * factor.subs(root_q, 0))
        results.append(
            (edge.xreplace(values), sympy.factor(double.xreplace(rule)).xreplace(values))
        )
    return results


def _root(square: Expr) -> Expr:
    return sqrt(tidy(square) if square.is_rational_function() else square)


def general_bounds(
    method: str, top: Expr, share: Expr, averages: Sequence[Expr], inverse: Callable[[Expr], Expr]
) -> Bounds:
    """One method's bounds from K, q_K, the first three moments of q, and the function W.

    max_degree: with all its weight gone, the last pole still keeps u, and so W, above K.
    tangent: keep only the last pole for the lower bound. W at that double root is an upper bound.
    moments: merge the poles at their weighted mean (Jensen's inequality), or move them all to K.
    """
    if method == "max_degree":
        return last_pole_edges(top, S.Zero)[-1][0], S.Infinity
    if method == "tangent":
        lower, double = last_pole_edges(top, share)[-1]
        return lower, sqrt(inverse(double))
    first, second, third = averages
    square = one_pole_edges()[-1][0]
    width = top if sympy.expand(second - top**2) == 0 else sqrt(second)  # K is never negative.
    lower, upper = (
        _root(square.xreplace({offset: first, pole: place, strength: width}))
        for place in (tidy(third / second), top)
    )
    return lower, upper


def _simplified_inverse(q: Weights, at: Expr) -> Expr:
    value = inverse_function(q, at)
    if len(q) <= 4 and value.is_number:
        return sympy.expand(sympy.Add(*map(sympy.radsimp, sympy.Add.make_args(value))))
    return value


def _tightest(
    values: Sequence[Expr], pick: Callable[..., Expr], symbolic: type, none: Expr
) -> Expr:
    """The better of two bounds, where `none` is the one that says nothing."""
    distinct = list(dict.fromkeys(value for value in values if value != none)) or [none]
    if len(distinct) == 1:
        return distinct[0]
    if all(value.is_number for value in distinct):
        return pick(distinct, key=lambda value: exact.approximate(value, 120))
    return symbolic(*distinct, evaluate=False)


def _given_top(degrees: Degrees, shift: int, q: Weights | None, top: Expr, method: str) -> Bounds:
    if q is None:  # A density has no last pole to be tangent to.
        q, method = {}, method.replace("tangent", "max_degree")
    averages = excess_moments(degrees, shift, 3)[1:] if method == "moments" else []
    inverse = partial(_simplified_inverse, q)
    lower, upper = general_bounds(method, top, q.get(top, S.Zero), averages, inverse)
    nothing_dropped = method == "tangent" and len(poles(q)) == 1
    return lower, lower if nothing_dropped else upper


def edge_bounds(degrees: Degrees, shift: int, method: str) -> Bounds:
    """(lower, upper). Where it is open which degree is largest, each is a `Piecewise`."""
    if not isinstance(method, str) or method not in ("best", *METHODS):
        raise InvalidInput(f"method is {shown(method)}; choose best, {', '.join(METHODS)}")
    if method == "best":
        lowers, uppers = zip(*(edge_bounds(degrees, shift, m) for m in METHODS[1:]), strict=True)
        return _tightest(lowers, max, sympy.Max, S.Zero), _tightest(
            uppers, min, sympy.Min, S.Infinity
        )
    law = degrees.law
    if isinstance(law, Continuous) and law.top is not S.Infinity:
        return _given_top(degrees, shift, None, law.top, method)
    if not degrees.is_finite:
        return S.Infinity, S.Infinity
    q = excess(degrees, shift)
    if not poles(q):
        return S.Zero, S.Infinity if method == "max_degree" else S.Zero
    numbers = [degree for degree in poles(q) if degree.is_number]
    candidates = [degree for degree in q if not degree.is_number] + numbers[-1:]
    cases = [
        (_given_top(degrees, shift, q, top, method), sympy.And(*(top - k >= 0 for k in candidates)))
        for top in candidates
    ]
    cases[-1] = cases[-1][0], S.true
    lower, upper = (sympy.Piecewise(*((pair[i], when) for pair, when in cases)) for i in (0, 1))
    return lower, upper
