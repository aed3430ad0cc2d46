"""Numbers whose form hides their value, as sqrt(3 + 2 sqrt(2)) - sqrt(2) - 1 hides 0.

SymPy compares numbers by their form, and `float` of a sum that cancels is noise. So digits propose
that a number is 0, a fraction or another number, and only algebra decides that it is.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

import sympy
from sympy import Add, Expr, Function, Mul, Pow, S
from sympy.core.evalf import PrecisionExhausted
from sympy.polys.polyerrors import BasePolynomialError

from analytic import limits
from analytic.core.lock import guarded
from analytic.errors import InvalidInput, shown

#: Numbers are evaluated to DIGITS, and those that share ALIKE of them may be equal.
DIGITS, ALIKE = 30, 20
#: `float` follows a sum through REACH digits that cancel. SymPy's algebra chooses among roots by
#: their digits too, so it is asked only about a number that still cancels at FAR_REACH.
REACH, FAR_REACH = 100, 2 * limits.EXPONENT
#: A number is compared with the nearest fraction that has at most this denominator, unless it is
#: larger than this or smaller than its inverse.
SIMPLE = 10**6


def _is_close(a: Expr, b: Expr) -> bool:
    return bool(abs(a - b) * 10**ALIKE < abs(a))


def _evaluated(number: Expr, reach: int = REACH) -> Expr | None:
    """Its digits, or None if more than about `reach` of them cancel."""
    try:
        found = number.evalf(DIGITS, maxn=reach, strict=True)
        # SymPy keeps track of lost digits in sums, but not in most functions.
        if found.is_Float and number.has(Function):
            again = number.evalf(2 * DIGITS, maxn=reach, strict=True)
            return found if _is_close(found, again) else None
    except (PrecisionExhausted, ZeroDivisionError):
        return None
    return None if found.is_zero else found


def _is_proved_zero(number: Expr) -> bool:
    if sympy.count_ops(number) > limits.CANCELLING_OPERATIONS:
        return False
    if _evaluated(number, FAR_REACH) is not None:
        return False
    if (number := sympy.sqrtdenest(number).expand()) == 0:
        return True
    orders = (power.exp.q for power in number.atoms(Pow) if power.exp.is_Rational)
    if math.prod(orders) > limits.CANCELLING_DEGREE:
        return False
    try:
        return bool(sympy.minimal_polynomial(number).is_Symbol)
    except (BasePolynomialError, NotImplementedError):  # It is not known to be algebraic.
        return bool(sympy.simplify(number) == 0)


def _as_fraction(number: Expr, digits: Expr) -> Expr:
    """The simple fraction that a number with these digits is, or else the number."""
    if digits.is_Float and 1 / SIMPLE <= abs(digits) <= SIMPLE:
        fraction = sympy.Rational(digits).limit_denominator(SIMPLE)
        if _is_close(digits, fraction) and _is_proved_zero(number - fraction):
            return fraction
    return number


@lru_cache(maxsize=1024)
@guarded
def _revealed(value: Expr) -> Expr | None:
    if not isinstance(value, Add | Mul | Pow | Function) or not value.has(Add, Function):
        return value
    if value.is_number and (digits := _evaluated(value)) is not None:
        return _as_fraction(value, digits)
    parts = tuple(map(_revealed, value.args))
    if None in parts:
        return None
    if parts != value.args:
        return _revealed(value.func(*parts))
    if not value.is_number:
        return value
    # SymPy takes a function for 0 if its digits say so, as for acosh(1 + 1e-80).
    return S.Zero if value.is_Add and _is_proved_zero(value) else None


def revealed(value: Expr, name: str) -> Expr:
    """With 0 or a simple fraction for each number in it that is proved to be one.

    A number that cancels beyond the reach of `float`, and is not proved to be 0, is refused.

    >>> one = sympy.sqrt(3 + 2 * sympy.sqrt(2)) - sympy.sqrt(2)
    >>> revealed(one, "the weight"), revealed(one - 1, "the weight")
    (1, 0)
    """
    if value.is_Atom:
        return value
    if (found := _revealed(value)) is None:
        raise InvalidInput(
            f"{name} {shown(value)} holds a number whose digits all cancel, but which is not "
            "proved to be 0",
            "write that as 0 if it is, and otherwise as a decimal, such as the first digits of "
            "its evalf(5000)",
        )
    return found


@guarded
def respellings(values: Iterable[Expr]) -> dict[Expr, Expr]:
    """For numbers that are equal or opposite in different forms, each in the shortest of these.

    >>> respellings([1 + sympy.sqrt(2), -sympy.sqrt(3 + 2 * sympy.sqrt(2))])
    {-sqrt(2*sqrt(2) + 3): -sqrt(2) - 1}
    """
    irrational = [value for value in set(values) if value.is_number and not value.is_Rational]
    forms, found = defaultdict[Expr, list[Expr]](list), {}
    for value in sorted(irrational, key=lambda v: (sympy.count_ops(v), sympy.default_sort_key(v))):
        if isinstance(fraction := _revealed(value), sympy.Rational):  # As from a stored model.
            found[value] = fraction
            continue
        if not (digits := value.evalf(DIGITS)).is_Float:
            continue
        sign, earlier = sympy.sign(digits), forms[abs(digits).evalf(ALIKE)]
        for form in earlier:
            if _is_proved_zero(value - sign * form):
                found[value] = sign * form
                break
        else:
            earlier.append(sign * value)
    return {old: new for old, new in found.items() if old != new}
