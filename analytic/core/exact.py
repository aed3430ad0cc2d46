"""Turn what a user passes as a number into an exact SymPy number, or refuse it."""

import numbers
import operator
import re
from collections.abc import Callable
from decimal import Decimal

import gmpy2
import mpmath
import numpy as np
import sympy
from sympy.printing.pycode import MpmathPrinter

from analytic import limits
from analytic.core import cancellation, sympy_private
from analytic.core.aliases import MpNumber
from analytic.core.lock import PRECISION_LOCK
from analytic.errors import InvalidInput, shown

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_LARGEST = 10**limits.EXPONENT
#: log2(10), rounded up. A binary exponent past so many times the limit is surely out of range.
_BITS_PER_DIGIT = 4
#: Against cancellation, `evalf` may work with this many times the digits asked for plus those of
#: the largest input. It is a margin, not derived; a sum that cancels further is taken to be 0.
_CANCELLATION_FACTOR = 4
_RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def _out_of_range(value: object, name: str) -> InvalidInput:
    return InvalidInput(
        f"{name} {shown(value)} is out of range: its size must be 0 or lie between "
        f"1e-{limits.EXPONENT} and 1e{limits.EXPONENT}",
        "rescale it",
    )


def _decimal(part: str, text: str, name: str) -> sympy.Rational:
    match = _DECIMAL.fullmatch(part.strip())
    if not match:
        raise InvalidInput(
            f"{name} {shown(text)} is not a finite number", "write it like 3, 0.25, 1e-3 or 1/2"
        )
    sign, whole, fraction, exponent = match.groups("")
    power = gmpy2.mpz(exponent.lstrip("+") or 0) - len(fraction)
    if abs(power) > limits.EXPONENT + limits.NUMBER_LENGTH:
        raise _out_of_range(text, name)
    value = sympy.Integer(int(gmpy2.mpz(whole + fraction))) * sympy.Integer(10) ** int(power)
    return -value if sign == "-" else value


def _written(text: str, name: str) -> sympy.Rational:
    limits.require_at_most(len(text), limits.NUMBER_LENGTH, f"the length of {name}", "round it")
    numer, slash, denom = text.replace("\N{MINUS SIGN}", "-").partition("/")
    divisor = _decimal(denom, text, name) if slash else 1
    if divisor == 0:
        raise InvalidInput(f"{name} {shown(text)} divides by zero", "give a finite number")
    return _decimal(numer, text, name) / divisor


def _binary(value: mpmath.mpf, name: str) -> sympy.Rational:
    sign, mantissa, exponent, bits = value._mpf_
    if not mantissa and exponent:
        raise InvalidInput(f"{name} {shown(value)} is not a finite number", "give a finite one")
    if abs(exponent + bits) > _BITS_PER_DIGIT * limits.EXPONENT:
        raise _out_of_range(value, name)
    return (-1) ** sign * sympy.Integer(int(mantissa)) * sympy.Integer(2) ** int(exponent)


def _constant(value: mpmath.mpf, name: str) -> sympy.Expr:
    if (result := {mpmath.pi.name: sympy.pi, mpmath.e.name: sympy.E}.get(value.name)) is None:
        raise InvalidInput(f"{name} is mpmath's {value.name}", "give SymPy's exact constant")
    return result


def binary_value(value: float | gmpy2.mpfr) -> sympy.Rational:
    """Every bit of a float or an `mpfr`. SymPy would round it to mpmath's global precision."""
    return sympy.Rational(*map(int, value.as_integer_ratio()))


def expression(value: object, name: str) -> sympy.Expr:
    """Return a real number, or an expression in symbols, with nothing inexact left in it.

    A float or a string means the decimal as written. An mpmath number means its binary value.
    A number that is 0 or a simple fraction in another form becomes that, as in `cancellation`.

    >>> expression(0.1, "the weight"), expression("2.5/3", "the weight")
    (1/10, 5/6)
    """
    if isinstance(value, (str, float, np.floating, Decimal, sympy.Float)):
        result = _written(str(value), name)
    elif isinstance(value, sympy.Expr):
        floats = value.atoms(sympy.Float)
        result = value.xreplace({part: expression(part, name) for part in floats})
        result = cancellation.revealed(result, name)
        if result is sympy.nan or result.is_finite is False or result.is_real is False:
            raise InvalidInput(f"{name} {shown(value)} is not a finite real number", "give one")
    elif isinstance(value, numbers.Rational) and not isinstance(value, bool):
        result = sympy.Rational(int(value.numerator), int(value.denominator))
    elif hasattr(value, "_mpf_") and callable(value):  # mpmath works a constant out when asked.
        result = _constant(value, name)
    elif hasattr(value, "_mpf_"):
        result = _binary(value, name)
    else:
        raise InvalidInput(
            f"{name} {shown(value)} is a {type(value).__name__}",
            "give a real number, or a string such as '1/2'",
        )
    if result.is_Rational and result.p:
        size = abs(result.p)
        if size > _LARGEST * result.q or size * _LARGEST < result.q:
            raise _out_of_range(value, name)
    return result


def real(value: object, name: str) -> sympy.Expr:
    """Like `expression`, for places where a symbol will not do."""
    result = expression(value, name)
    if not result.is_number:
        given = "" if shown(value) == name else f" ({shown(value)})"
        raise InvalidInput(f"{name} is symbolic{given}", "substitute a number for it")
    return result


def rational(value: object, name: str) -> sympy.Rational:
    """Like `real`, for places where the number must be a fraction."""
    result = real(value, name)
    if not result.is_Rational:
        raise InvalidInput(f"{name} {shown(value)} is not rational", "give it as a decimal")
    return result


def whole(value: object, name: str, least: int = 0, most: int | None = None) -> int:
    """Return a count that lies between `least` and the limit `most`."""
    result = real(value, name)
    if not result.is_Integer or result < least:
        raise InvalidInput(f"{name} is {shown(value)}", f"give a whole number of at least {least}")
    if most is not None:
        limits.require_at_most(int(result), most, name, "give a smaller one")
    return int(result)


def digit_count(digits: object) -> int:
    """Check the `digits` argument."""
    return whole(digits, "digits", 1, limits.DIGITS)


def approximate(value: sympy.Expr, digits: int) -> sympy.Rational:
    """Return a rational as it is, and any other real number as a rational of `digits` digits."""
    if value.is_Rational:
        return value
    with PRECISION_LOCK:
        result = value.evalf(digits, maxn=_CANCELLATION_FACTOR * (digits + limits.EXPONENT))
    if not result.is_Number or not result.is_finite:
        raise InvalidInput(
            f"{shown(value)} does not evaluate to a real number", "give one that does"
        )
    return sympy.S.Zero if sympy_private.has_cancelled(result) else sympy.Rational(result)


def in_mpmath(
    formula: sympy.Basic, context: mpmath.MPContext, known: dict[sympy.Basic, MpNumber]
) -> MpNumber:
    """Evaluate in an mpmath context, for the symbols in `known`, which gains every part's value.

    A closed form repeats a few parts thousands of times. Substituting into it, or printing it as
    code, pays for every repeat; here each part is worked out once, and so on one branch.
    """
    if (found := known.get(formula)) is None:
        found = known[formula] = _evaluated(formula, context, known)
    return found


def _evaluated(
    formula: sympy.Basic, context: mpmath.MPContext, known: dict[sympy.Basic, MpNumber]
) -> MpNumber:
    if formula.is_Piecewise:
        chosen = (piece for piece, when in formula.args if in_mpmath(when, context, known))
        return in_mpmath(next(chosen, sympy.nan), context, known)
    if formula in (sympy.true, sympy.false):
        return bool(formula)
    if not (formula.is_Add or formula.is_Mul or formula.is_Pow) and formula.is_number:
        return context.convert(sympy_private.to_mpmath(formula, context.prec))
    parts = [in_mpmath(part, context, known) for part in formula.args]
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
    return (getattr(formula, "_imp_", None) or getattr(context, type(formula).__name__))(*parts)


def compiled(
    variable: sympy.Symbol, formula: sympy.Expr, context: mpmath.MPContext
) -> Callable[[MpNumber], MpNumber]:
    """A formula as a function in one mpmath context, whatever the global precision is."""
    names = {name: getattr(context, name) for name in dir(mpmath) if hasattr(context, name)}
    # lambdify's own settings, but with terms left unsorted: sorting takes most of its time.
    printer = MpmathPrinter(
        {
            "fully_qualified_modules": False,
            "inline": True,
            "allow_unknown_functions": True,
            "user_functions": {name: name for name in names},
            "order": "none",
        }
    )
    return sympy.lambdify(variable, formula, [names, "mpmath"], printer, docstring_limit=0)
