"""Series and cumulants of a model, from what a user asks for."""

from collections.abc import Callable, Set

import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import exact
from analytic.degrees.measure import Measures
from analytic.errors import InvalidInput, shown
from analytic.symbolic import series
from analytic.symbolic.equation import poles, weights
from analytic.symbolic.moments import paper_moments
from analytic.symbolic.moments.expansion import converging
from analytic.symbolic.solvers import Solver

_SIDES = {"edge": 1, "lowest_edge": -1}


def _moments(measures: Measures, count: int) -> list[Expr]:
    """The first moments from order 0, which must be finite. The dearest is refused first."""
    found = [paper_moments.moment(measures, r) for r in reversed(range(count))][::-1]
    if S.Infinity in found:
        raise InvalidInput(
            f"moment {found.index(S.Infinity)} of the spectrum of {measures.p.degrees} is infinite",
            "ask for a lower order, or use degrees.truncate(kmax)",
        )
    return found


def _place(at: object) -> Expr | str | None:
    """A name in _SIDES, `oo` or an exact number, or else None."""
    if isinstance(at, str) and at in _SIDES:
        return at
    if isinstance(at, (str, float, sympy.Expr)) and at in ("oo", float("inf"), S.Infinity):
        return S.Infinity
    try:
        return exact.real(at, "at")
    except InvalidInput:
        return None


def series_at(solver: Solver, edge: Callable[[int], Expr], at: object, order: int) -> Expr:
    """`Model.series`."""
    order = exact.whole(order, "the order of the series", 1, limits.SERIES_ORDER)
    measures, place = solver.measures, _place(at)
    if place is S.Infinity:
        return series.at_infinity(_moments(measures, order)[:-1])
    if place in _SIDES:
        return solver.series_at_edge(_SIDES[place], order)
    if place == measures.centre and measures.even:
        return series.at_centre(measures, order)
    if place == 0 and measures.finite:  # Either Laplacian starts here.
        if (lowest := edge(-1)).is_positive or not poles(weights(measures.q)):
            return series.order_at(S.Zero, order)
        if lowest == 0:
            return solver.series_at_edge(-1, order)
    centre = f"{measures.centre}, " * measures.even
    raise InvalidInput(
        f"at is {shown(at)}",
        f'give {centre}"edge", "lowest_edge" or oo, or use diff on closed_form().density',
    )


def free_cumulant(measures: Measures, r: int) -> Expr:
    """`Model.free_cumulant`."""
    r = exact.whole(r, "the order of the cumulant", 1, limits.SERIES_ORDER)
    last, lower = paper_moments.moment(measures, r), _moments(measures, r)
    if last is S.Infinity:
        return last
    moments = [*lower, last]
    found = series.free_cumulant(list(map(converging, moments)))
    if not (tails := [moment for moment in moments if converging(moment) != moment]):
        return found
    # With a symbolic exponent: where a lower moment diverges, there is no cumulant.
    conditions = [S.true, *(tail.args[0].cond for tail in tails)]
    diverging = [(S.Infinity, conditions[-2])] if tails[-1] is last else []
    return sympy.Piecewise((found, conditions[-1]), *diverging, (S.NaN, True))


def parameter(symbols: Set[sympy.Symbol], p: object) -> sympy.Symbol:
    """One of the symbols of a model."""
    if not isinstance(p, sympy.Symbol) or p not in symbols:
        names = ", ".join(sorted(map(str, symbols)))
        remedy = f"give its own symbol {names}" if names else "give it a symbolic weight"
        raise InvalidInput(f"{shown(p)} is no parameter of the model", remedy)
    return p
