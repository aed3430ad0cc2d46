"""The order in which a person writes terms and factors. SymPy's own takes most of a print."""

from functools import lru_cache

import sympy
from sympy import Basic, Expr

from analytic.core.sympy_private import unevaluated

#: Terms go by their powers of these, the first first. Factors end with them, the first last.
_VARIABLES = ("h", "G", "u", "z", "x")
_CONSTANT = (0,) * len(_VARIABLES)


@lru_cache(maxsize=8192)
def _degrees(term: Basic) -> tuple[int, ...]:
    """The degree in each variable. Only sums, products and whole powers count."""
    if term.is_Add or term.is_Mul:
        return tuple(map(max if term.is_Add else sum, zip(*map(_degrees, term.args), strict=True)))
    if term.is_Pow and term.exp.is_Integer:
        return tuple(power * term.exp.p for power in _degrees(term.base))
    return tuple(int(term.name == name) for name in _VARIABLES) if term.is_Symbol else _CONSTANT


@lru_cache(maxsize=8192)
def _occurrences(term: Basic) -> tuple[bool, ...]:
    """Whether each variable occurs at all, and last whether any symbol does."""
    if term.is_Symbol:
        return *(term.name == name for name in _VARIABLES), True
    nothing = (False,) * (len(_VARIABLES) + 1)
    return tuple(map(any, zip(nothing, *map(_occurrences, term.args), strict=True)))


def _base_and_power(factor: Expr) -> tuple[Expr, int]:
    whole = factor.is_Pow and factor.exp.is_Integer
    return (factor.base, factor.exp.p) if whole else (factor, 1)


def _tie_break(term: Expr) -> tuple[Expr | int, bool, bool, bool, list[tuple[str, int]]]:
    """Poles by rising position, then parameters as in a dictionary, and numbers last."""
    factors = [_base_and_power(factor) for factor in sympy.Mul.make_args(term)]
    poles = [base for base, power in factors if power < 0 and any(_occurrences(base)[:-1])]
    position = max((abs(n) for base in poles for n in base.atoms(sympy.Rational)), default=0)
    letters = sorted((base.name, -power) for base, power in factors if base.is_Symbol and power > 0)
    imaginary = (sympy.I, 1) in factors
    constant = not _occurrences(term)[-1]
    return position, imaginary, constant, term.is_Number, [*letters, ("\uffff", 0)]


def _is_negative(term: Expr) -> bool:
    first = term.args[0] if term.is_Mul else term
    return bool(first.is_Number and first.is_extended_negative)


def _completed_square(total: Expr) -> list[Expr] | None:
    """[4 (c - 1), -x**2] for a sum of that form, which SymPy has multiplied out."""
    varying = [term for term in total.args if any(_degrees(term))]
    if len(total.args) != 3 or len(varying) != 1 or not _is_negative(varying[0]):
        return None
    content, rest = (total - varying[0]).primitive()
    squared = any(_base_and_power(f)[1] == 2 for f in varying[0].args if any(_degrees(f)))
    if not (squared and content.is_Integer and content > 1) or all(map(_is_negative, rest.args)):
        return None
    return [unevaluated(sympy.Mul, content, rest), varying[0]]


def ordered_terms(total: Expr) -> list[Expr]:
    """By falling power, unless that begins with a minus sign. Poles come by rising position.

    >>> a, x = sympy.symbols("a x")
    >>> ordered_terms(1 + a * x**2 + x), ordered_terms(4 - x**2)
    ([a*x**2, x, 1], [4, -x**2])
    """
    if not total.is_Add:
        return [total]
    if completed := _completed_square(total):
        return completed
    usual = sorted(total.args, key=lambda term: (bool(term.is_Order), _tie_break(term)))
    falling = sorted(usual, key=_degrees, reverse=True)
    if usual[-1].is_Order:  # A series goes from its largest term.
        variable, point = usual[-1].variables[:1], usual[-1].point[:1]
        sign = -1 if point and point[0].is_infinite else 1

        def exponent(term: Expr) -> Expr:
            parts = (factor.as_base_exp() for factor in sympy.Mul.make_args(term))
            return sign * sum(n for base, n in parts if n.is_Rational and base.has(*variable))

        return [*sorted(usual[:-1], key=exponent), usual[-1]]
    if not _is_negative(falling[0]):
        return falling
    rising = sorted(usual, key=_degrees)
    if not _is_negative(rising[0]):
        return rising
    if any(sum(map(abs, _degrees(term))) > 1 for term in usual):
        return falling
    first = next((i for i, term in enumerate(falling) if not _is_negative(term)), 0)
    return [falling[first], *falling[:first], *falling[first + 1 :]]


def _factor_key(factor: Expr) -> tuple[bool | str, ...]:
    base = factor.base if factor.is_Pow else factor
    *variables, symbolic = _occurrences(factor)
    is_operator = isinstance(factor, (sympy.Sum, sympy.Product, sympy.Integral, sympy.Derivative))
    is_root = bool(factor.is_Pow and factor.exp == sympy.S.Half)
    name = base.name if base.is_Symbol else ""
    return not factor.is_Number, is_operator, symbolic, *variables, not base.is_Atom, is_root, name


def ordered_factors(product: Expr) -> list[Expr]:
    """Numbers, then parameters, then z and last h, as in the paper's z**2 h.

    Factors that do not commute keep their order.
    """
    factors = sympy.Mul.make_args(product)
    commuting, fixed = sympy.sift(factors, lambda factor: bool(factor.is_commutative), binary=True)
    return [*sorted(commuting, key=_factor_key), *fixed]
