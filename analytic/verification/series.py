"""Evaluate a formula that holds a `Sum` or an `Integral`.

SymPy's own evaluation of these gives no warning when it loses digits.
"""

from collections.abc import Callable
from itertools import count

import sympy
from sympy import Expr

from analytic.core import exact
from analytic.core.aliases import MpNumber
from analytic.core.lock import PRECISION_LOCK
from analytic.degrees.open_forms import OpenIntegral, OpenSum
from analytic.symbols import h
from analytic.verification.cases import Case


def _light_sum(
    case: Case, term: Callable[[MpNumber], MpNumber], first: int, pole: MpNumber
) -> MpNumber:
    """Add terms to well beyond the pole and the mean, and then until they no longer count."""
    mp, mean = case.mp, case.evaluate(case.numeric.degrees.mean())
    cut = int(first + 2 * pole + 2 * mean) + 4 * case.digits + 40
    total = mp.fsum(term(mp.mpf(k)) for k in range(first, cut))
    for k in count(cut):
        total += (last := term(mp.mpf(k)))
        if k * abs(last) <= mp.eps * abs(total):
            break
    return total


def function_of_h(case: Case, formula: Expr, at: Expr) -> MpNumber:
    """The value at one h."""
    found, pole = {}, abs(1 / case.evaluate(at))
    for part in formula.atoms(sympy.Sum, sympy.Integral):
        known = part.xreplace(case.values | {h: at})
        if isinstance(known, (OpenIntegral, OpenSum)):
            with PRECISION_LOCK:
                found[part] = known.evalf(case.digits + 10)
        else:
            k, first, _ = known.limits[0]
            value = _light_sum(case, exact.compiled(k, known.function, case.mp), int(first), pole)
            found[part] = sympy.sympify(value, strict=True)
    return case.evaluate(formula.xreplace(found), {h: at})
