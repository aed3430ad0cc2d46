"""Evaluate a formula in an mpmath context, without building another formula on the way.

A closed form repeats a few parts thousands of times. Substituting into it, or printing it as code,
pays for every repeat; here each part is worked out once.
"""

import math
import operator
from typing import Any

import gmpy2
import sympy

from analytic.core import exact

_RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def value_of(formula: sympy.Basic, context: Any, known: dict[Any, Any]) -> Any:
    """The value for the symbols in `known`, which gains the value of every part."""
    if (found := known.get(formula)) is None:
        found = known[formula] = _worked_out(formula, context, known)
    return found


def _worked_out(formula: Any, context: Any, known: dict[Any, Any]) -> Any:
    if formula.is_Piecewise:
        chosen = (piece for piece, when in formula.args if value_of(when, context, known))
        return value_of(next(chosen, sympy.nan), context, known)
    if formula in (sympy.true, sympy.false):
        return bool(formula)
    if not formula.args:
        return context.convert(formula._to_mpmath(context.prec))
    parts = [value_of(part, context, known) for part in formula.args]
    if formula.is_Add or formula.is_Mul:
        return (context.fsum if formula.is_Add else context.fprod)(parts)
    if formula.is_Pow:
        return context.power(*parts)
    if formula.is_Relational:
        return _RELATIONS[formula.rel_op](*parts)
    if isinstance(formula, (sympy.And, sympy.Or)):
        return (all if isinstance(formula, sympy.And) else any)(parts)
    if isinstance(formula, sympy.Abs):
        return abs(*parts)
    function = getattr(formula, "_imp_", None) or getattr(context, type(formula).__name__, None)
    return function(*parts) if function else context.convert(formula._to_mpmath(context.prec))


def substituted(polynomial: sympy.Poly, values: dict[Any, sympy.Expr]) -> sympy.Poly:
    """A polynomial with fractions for its parameters. It may be too long to be an expression."""
    domain = polynomial.domain
    if not (domain.is_PolynomialRing and set(domain.symbols) <= set(values)):
        return sympy.Poly(polynomial.as_expr().xreplace(values), polynomial.gen)
    at = [gmpy2.mpq(values[symbol].p, values[symbol].q) for symbol in domain.symbols]
    totals = (
        gmpy2.mpq(
            sum(
                math.prod(map(pow, at, powers), start=gmpy2.mpq(str(c)))
                for powers, c in part.items()
            )
        )
        for part in polynomial.rep.to_list()
    )
    return sympy.Poly([exact.binary_value(total) for total in totals], polynomial.gen)
