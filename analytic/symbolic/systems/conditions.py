"""A union of intervals with algebraic ends, as inequalities that `lambdify` can evaluate."""

from collections.abc import Callable, Sequence
from itertools import groupby

from flint import fmpq, fmpq_poly
from sympy import Expr, S, Symbol
from sympy.logic.boolalg import Boolean

from analytic.core import balls
from analytic.symbolic.polynomials.elimination import RealRoot


def union(
    cuts: tuple[Sequence[RealRoot], Sequence[fmpq]],
    wanted: Sequence[bool | None],
    x: Symbol,
    write: Callable[[fmpq_poly], Expr],
) -> Boolean:
    """What holds in the intervals that are wanted and fails in the others. None allows either.

    cuts: all the real roots of some polynomial, and a point of each interval that they leave.
        Between two such points, the sign of a root's minimal polynomial tells the side of the root.
    """
    roots, points = cuts

    def within(run: list[int], end: int, side: int) -> Boolean:
        """x has not left a run of intervals at its top (side 1) or its bottom (side -1)."""

        def before(point: fmpq) -> Boolean:
            return x < balls.rational(point) if side > 0 else x > balls.rational(point)

        if wanted[end + side] is None:
            return before(points[end + side])
        f = roots[min(end, end + side)].polynomial
        if f.degree() == 1:
            return before(-f[0] / f[1])
        test = write(f) > 0 if f(points[end]) > 0 else write(f) < 0
        if len({f(points[n]) > 0 for n in run}) > 1:
            test |= before(points[end])
        return before(points[end + side]) & test

    known, found = [n for n, value in enumerate(wanted) if value is not None], S.false
    for run in (list(run) for inside, run in groupby(known, wanted.__getitem__) if inside):
        low = S.true if run[0] == known[0] else within(run, run[0], -1)
        found |= low & (S.true if run[-1] == known[-1] else within(run, run[-1], 1))
    return found
