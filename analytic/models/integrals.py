"""The mean of a user's function over the spectrum of a model."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import gmpy2
import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import exact
from analytic.core.aliases import GmpNumber, Values
from analytic.core.digits import showing
from analytic.core.matrices import Matrix
from analytic.core.precision import bits_for, to_mpfr, to_mpmath, working
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, shown
from analytic.models.support import Resolver
from analytic.numeric.means import settle
from analytic.numeric.means.integrand import (
    FloatFunction,
    Integrand,
    PreciseFunction,
    SymbolicFunction,
)
from analytic.numeric.means.systems import Supports, over_system, over_truncated
from analytic.numeric.solvers import Solver
from analytic.numeric.systems.solver import SystemSolver
from analytic.symbols import real_x as x

#: Up to this degree, the mean of a polynomial is taken from the exact moments.
_MOST_MOMENTS = 24
#: Of the guard bits in `bits_for`, the quadrature goes without these, as it has spare bits of
#: its own. The result is still rounded with them.
_UNNEEDED_BITS = 8
#: Below about this a float is subnormal, and loses digits.
_SMALLEST_FLOAT = 1e-307


def _formula(f: Expr) -> SymbolicFunction:
    if isinstance(f, sympy.logic.boolalg.Boolean) and not isinstance(f, sympy.Expr):
        f = sympy.Piecewise((1, f), (0, True))
    elif isinstance(f, sympy.Poly):
        f = f.as_expr()
    elif isinstance(f, bool):
        raise InvalidInput(f"f is {f}, as == and != give", "write such a condition with Eq or Ne")
    elif not isinstance(f, sympy.Expr):
        if isinstance(f, str) or not hasattr(f, "__float__"):
            raise InvalidInput(f"f is {shown(f)}", "give a SymPy expression in x, or a function")
        f = exact.expression(f, "f")
    if others := sorted(str(symbol) for symbol in f.free_symbols if str(symbol) != x.name):
        raise InvalidInput(
            f"f depends on {', '.join(others)}, but x is the only variable",
            "give values with f.subs",
        )
    if f.has(sympy.DiracDelta):
        raise InvalidInput("f holds a DiracDelta, which has no values", "use density or atoms")
    rule = {part: exact.expression(part, "a number in f") for part in f.atoms(sympy.Float)}
    return SymbolicFunction(f.xreplace(rule | dict.fromkeys(f.free_symbols, x)))


def integrand_of(f: object, precise: bool) -> Integrand:
    if isinstance(f, sympy.FunctionClass | sympy.Lambda):
        if 1 not in f.nargs:
            raise InvalidInput(f"{shown(f)} does not take one argument", "give an expression in x")
        return _formula(f(x))
    if f is abs:
        return SymbolicFunction(abs(x))
    if callable(f) and not isinstance(f, sympy.Basic):
        return PreciseFunction(f) if precise else FloatFunction(f)
    return _formula(f)


def _by_moments(f: Expr | None, moment: Callable[[int], Expr], even: bool) -> GmpNumber | None:
    """The mean of a polynomial, or None where the moments do not settle it."""
    if f is None or not f.is_polynomial(x):
        return None
    if any(power.exp > _MOST_MOMENTS for power in f.atoms(sympy.Pow) if power.has(x)):
        return None
    terms = sympy.Poly(f, x).terms()
    ((order,), lead) = terms[0]
    if order > _MOST_MOMENTS or not all(c.is_finite for _, c in terms):
        return None
    odd = order % 2 and even
    if moment(order + odd) is S.Infinity:
        return None if odd or not lead.is_real else gmpy2.inf(int(sympy.sign(lead)))
    total = sympy.Add(*(c * moment(n) for (n,), c in terms))
    return gmpy2.mpc(*map(to_mpfr, total.as_real_imag()))


def mean(
    solver: Solver,
    degrees: Degrees,
    moment: Callable[[int], Expr],
    on: Resolver,
    f: object,
    digits: int | None,
) -> Values:
    """`Model.expect`."""

    def route(integrand: Integrand, bits: int) -> GmpNumber:
        polynomial = integrand.expression if degrees.law.discrete else None
        if (value := _by_moments(polynomial, moment, solver.measures.even)) is not None:
            return value
        integral = settle.Mean(solver, integrand, moment, lambda kmax: on(degrees.truncate(kmax)))
        return integral.to(bits)

    most = limits.DIGITS_EXPECT if degrees.is_finite else limits.DIGITS_EXPECT_INFINITE_SUPPORT
    return _mean(route, f, digits, most)


def mean_of_system(
    supports: Supports, moment: Callable[[int], Expr], f: object, digits: int | None
) -> Values:
    """`StructuredModel.expect`."""

    def route(integrand: Integrand, bits: int) -> GmpNumber:
        with suppress(InvalidInput):  # An exact moment may be too much work.
            if (value := _by_moments(integrand.expression, moment, even=False)) is not None:
                return value
        integral = partial(over_system, supports, integrand)
        return settle.settled(integral, integrand, bits) or gmpy2.mpfr(0)

    return _mean(route, f, digits, limits.DIGITS_EXPECT)


def mean_of_truncated(
    solver: SystemSolver, ends: tuple[float, float], matrix: Matrix, f: object, digits: int | None
) -> Values:
    """`StructuredModel.expect`, for the truncation that stands for unbounded counts."""
    system = solver.system
    signs = [group.energy for group in system.classes]
    signs += [-entry for corner in system.corners for entry in corner.column]
    bounds = (
        0 if matrix.semidefinite and all(sign >= 0 for sign in signs) else -math.inf,
        2 if matrix.normalised else math.inf,
    )

    def route(integrand: Integrand, bits: int) -> GmpNumber:
        if digits is not None or not isinstance(integrand, SymbolicFunction):
            raise InvalidInput(
                "counts without a largest value give a mean only in floats, and of an expression",
                "give one in x without digits, or use their truncate(kmax)",
            )
        return over_truncated(solver, ends, bounds, integrand, bits)

    return _mean(route, f, digits, limits.DIGITS_EXPECT)


def _mean(
    route: Callable[[Integrand, int], GmpNumber], f: object, digits: int | None, most: int
) -> Values:
    """From a user's arguments to a user's result, by a route that gives the mean to some bits."""
    bits = settle.FLOAT_RESULT_BITS
    if digits is not None:
        digits = exact.digit_count(digits)
        limits.require_at_most(digits, most, "digits for expect with these degrees")
        bits = max(bits_for(digits) - _UNNEEDED_BITS, bits + 1)
    integrand = integrand_of(f, digits is not None)
    with working(bits + _UNNEEDED_BITS):
        value = route(integrand, bits)
        value = value if value.imag else value.real
        if digits is not None:
            return showing(to_mpmath(value, bits + _UNNEEDED_BITS), digits)
        result = complex(value) if value.imag else float(value)
        if gmpy2.is_finite(value) and value and not _SMALLEST_FLOAT < abs(result) < S.Infinity:
            raise InvalidInput("the mean of f is out of the range of a float", "pass digits")
    return result
