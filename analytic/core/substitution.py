"""Rebuilding a long formula without SymPy's attempts to decide the conditions in it."""

from collections.abc import Iterable

import sympy
from sympy import Basic
from sympy.functions.elementary.piecewise import ExprCondPair

from analytic.core.sympy_private import unevaluated


def as_cases(kind: type, pairs: Iterable[Iterable[Basic]]) -> sympy.Piecewise:
    """A `Piecewise` whose conditions are left as they are."""
    return unevaluated(kind, *(unevaluated(ExprCondPair, *pair) for pair in pairs))


def substituted(value: Basic, known: dict[Basic, Basic], factored: bool = False) -> Basic:
    """`xreplace` that visits a repeated part once, and does not try to decide any condition.

    known: the rule, to which each part that is worked out is added.
    factored: whether a number stays in front of a sum.
    """
    if value.args and value not in known:
        parts = [substituted(part, known, factored) for part in value.args]
        kept = factored and value.is_Mul and len(parts) == 2 and value.args[1].is_Add
        if value.is_Piecewise or value.is_Relational or isinstance(value, sympy.Tuple):
            known[value] = unevaluated(value.func, *parts)
        elif value.is_Pow and parts[0].is_Piecewise:
            pairs = ((piece ** parts[1], test) for piece, test in parts[0].args)
            known[value] = as_cases(parts[0].func, pairs)
        elif kept and parts[0].is_Rational:
            known[value] = unevaluated(sympy.Mul, *parts)
        else:
            known[value] = value.func(*parts)
    return known.get(value, value)
