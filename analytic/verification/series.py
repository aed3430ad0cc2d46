"""Evaluate a formula that holds a `Sum` or an `Integral`.

SymPy's own evaluation of these gives no warning when it loses digits.
"""

from collections.abc import Callable
from itertools import count
from typing import Any

import sympy
from sympy import Expr

from analytic import exact
from analytic.families import Family
from analytic.symbols import h
from analytic.verification.cases import Case

Term = Callable[[Any], Any]


def _sum(case: Case, term: Term, first: int, pole: Any) -> Any:
    """Add terms to well beyond the pole. A power tail then goes to Euler and Maclaurin."""
    mp, law = case.mp, case.numeric.degrees.law
    assert isinstance(law, Family)
    cut = int(first + 2 * pole + 2 * case.evaluate(law.moment(1))) + 4 * case.digits + 40
    total = mp.fsum(term(mp.mpf(k)) for k in range(first, cut))
    if law.power_tail(1):
        tail = mp.quad(lambda t: term(cut * mp.exp(t)) * cut * mp.exp(t), [0, 1, 10, 100, mp.inf])
        return total + mp.sumem(term, [cut, mp.inf], integral=tail)
    for k in count(cut):
        total += (last := term(mp.mpf(k)))
        if k * abs(last) <= mp.eps * abs(total):
            return total


def _integral(case: Case, term: Term, low: Any, high: Any, pole: Any) -> Any:
    cuts = (min(max(pole * factor, low), high) for factor in (0.25, 1, 4))
    # Half the precision is lost at an end where the density has a root singularity.
    with case.mp.workprec(2 * case.mp.prec):
        return case.mp.quad(term, sorted({low, high, *cuts}))


def function_of_h(case: Case, formula: Expr, at: Expr) -> Any:
    """The value at one h."""
    found, pole = {}, abs(1 / case.evaluate(at))
    for part in formula.atoms(sympy.Sum, sympy.Integral):
        k, *ends = part.limits[0]
        low, high = map(case.evaluate, ends)
        term = exact.compiled(k, part.function.xreplace(case.values | {h: at}), case.mp)
        if isinstance(part, sympy.Sum):
            value = _sum(case, term, int(low), pole)
        else:
            value = _integral(case, term, low, high, pole)
        found[part] = sympy.sympify(value, strict=True)
    return case.evaluate(formula.xreplace(found), {h: at})
