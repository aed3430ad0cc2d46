"""The message, transform and density at a user's points, in floats or to any digits."""

from collections.abc import Callable, Sequence

import gmpy2
import mpmath
import numpy as np
import sympy
from sympy import Expr

from analytic.core import arguments, exact
from analytic.core.aliases import MpNumber, NumberLike, Points, Values
from analytic.core.arguments import Point
from analytic.core.digits import showing
from analytic.core.precision import bits_for, to_mpmath, working
from analytic.degrees.measure import Measures
from analytic.errors import InvalidInput, shown, warn
from analytic.numeric import enclosure
from analytic.numeric.evaluate import Kind
from analytic.numeric.solvers import Solver
from analytic.numeric.systems.solver import SystemSolver

#: The exact top (1) or bottom (-1) edge.
Edges = Callable[[int], Expr]


def _infinite(kind: Kind, x: NumberLike) -> InvalidInput:
    return InvalidInput(
        f"{kind} is infinite at z = {shown(x)} on the real axis",
        "give z an imaginary part, or move it",
    )


def off_the_edge(measures: Measures, edge: Edges, x: Expr, digits: int = 15) -> Expr:
    """No precision tells an irrational outer edge from its neighbours, so step just outside."""
    if x.is_Rational or measures.even and ((x - measures.centre) ** 2).expand().is_Rational:
        return x
    for side, end in ((1, top := edge(1)), (-1, edge(-1)), (-1, 2 * measures.centre - top)):
        if x == end:
            value = exact.approximate(x, digits + 5)
            return value + side * abs(value) * sympy.Rational(1, 10**digits)
    return x


def with_digits(
    solver: Solver | SystemSolver, kind: Kind, points: Sequence[Point], digits: int
) -> list[MpNumber]:
    """Values at exact points."""
    with working(bits := bits_for(digits)):
        values = solver.with_bits(kind, points, bits)
        for (x, _), value in zip(points, values, strict=True):
            if kind != "density" and not gmpy2.is_finite(value):
                raise _infinite(kind, x)
        return [showing(to_mpmath(value, bits), digits) for value in values]


def with_floats(solver: Solver | SystemSolver, kind: Kind, z: Points) -> Values:
    """h or G at a user's points."""
    array = arguments.complex_array(z)
    values = solver.with_floats(kind, array.ravel())
    if not (finite := np.isfinite(values)).all():
        raise _infinite(kind, array.ravel()[~finite][0].real)
    return arguments.shaped(values, array.shape)


def warn_of_comb(measures: Measures, zeros: Points) -> None:
    """The gap that leaves open, and that below the Laplacian's bands, are no part of a comb."""
    if not measures.even:
        zeros = zeros[zeros > float(measures.q.degrees.mean()) + 1]
    if (zeros := zeros[abs(zeros) > 1]).size:
        warn(
            f"the density is exactly 0 at x = {shown(zeros[0])} although the spectrum has no "
            "top: in the approximation the tail is a comb of tiny bands, and this point lies "
            "between two of them; use eps > 0, cdf, or Ensemble for the true tail"
        )


def enclose_density(
    solver: Solver, edge: Edges, x: NumberLike, eps: NumberLike, digits: int
) -> tuple[mpmath.mpf, mpmath.mpf]:
    """Two ends that are proved to hold Eq. (22)."""
    x, eps, digits = exact.real(x, "x"), arguments.broadening(eps), exact.digit_count(digits)
    point = off_the_edge(solver.measures, edge, x) if eps == 0 else x, eps
    with working(53):
        low, high = enclosure.enclose_density(solver, point, digits)
    return showing(low, digits + 8), showing(high, digits + 8)
