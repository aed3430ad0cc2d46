"""Decide whether an expression is identically 0, and put one in lowest terms, quickly."""

import flint
import sympy
from sympy import Expr
from sympy.polys.rings import PolyElement

from analytic.symbolic.equation import tidy


def _is_arithmetic(value: Expr) -> bool:
    return bool(value.is_Add or value.is_Mul or (value.is_Pow and value.exp.is_Integer))


def _variables(value: Expr) -> list[Expr]:
    """The symbols, and whatever else is neither a fraction nor arithmetic."""
    seen, waiting = {}, [value]
    while waiting:
        if (part := waiting.pop()) not in seen:
            seen[part] = not (_is_arithmetic(part) or part.is_Rational)
            waiting += part.args if _is_arithmetic(part) else ()
    return [part for part, variable in seen.items() if variable]


def _fraction(value: Expr, variables: list[Expr]) -> tuple[PolyElement, PolyElement]:
    """A numerator and a denominator in FLINT, reduced at every step. `cancel` expands it all."""
    ring = flint.fmpz_mpoly_ctx.get(("v", max(1, len(variables))))
    one = ring.constant(1)
    known = {
        part: (generator, one) for part, generator in zip(variables, ring.gens(), strict=False)
    }

    def of(part: Expr) -> tuple[PolyElement, PolyElement]:
        if part.is_Rational:
            return ring.constant(part.p), ring.constant(part.q)
        if part not in known and part.is_Pow:
            top, bottom = of(part.base)[:: -1 if part.exp < 0 else 1]
            if bottom.is_zero():
                raise ZeroDivisionError
            known[part] = top ** abs(int(part.exp)), bottom ** abs(int(part.exp))
        elif part not in known:
            (top, bottom), *rest = map(of, part.args)
            for a, b in rest:
                top, bottom = top * a if part.is_Mul else top * b + a * bottom, bottom * b
                common = top.gcd(bottom)
                top, bottom = top / common, bottom / common
            known[part] = top, bottom
        return known[part]

    return of(value)


def vanishes(value: Expr) -> bool:
    """Whether an expression is identically 0, by ever more costly means.

    >>> a = sympy.Symbol("a")
    >>> vanishes((a**2 - 1) / (a - 1) - a - 1), vanishes(sympy.sin(a))
    (True, False)
    """
    if (value := sympy.S(value)).is_Number or value.has(sympy.nan, sympy.zoo):
        return bool(value == 0)
    variables = _variables(value)
    try:
        if _fraction(value, variables)[0].is_zero() and not value.has(sympy.oo, -sympy.oo):
            return True
    except ZeroDivisionError:
        return False
    if all(variable.is_Symbol for variable in variables):
        return False
    return any(attempt(value) == 0 for attempt in (sympy.cancel, sympy.gammasimp, sympy.simplify))


def reduced(value: Expr) -> Expr:
    """A rational function of symbols in lowest terms and factored. Anything else is tidied.

    >>> a = sympy.Symbol("a")
    >>> reduced(1 / (a - 1) - 1 / (a + 1))
    2/((a - 1)*(a + 1))
    """
    variables = sorted(_variables(value), key=str) if not value.is_number else []
    if not variables or not all(variable.is_Symbol for variable in variables):
        return tidy(value)

    def written(polynomial: PolyElement) -> Expr:
        terms = {tuple(map(int, n)): int(c) for n, c in polynomial.to_dict().items()}
        return sympy.Poly.from_dict(terms, *variables).as_expr()

    (a, above), (b, below) = (part.factor() for part in _fraction(value, variables))
    factors = [
        written(f) ** (sign * int(n)) for sign, fs in ((1, above), (-1, below)) for f, n in fs
    ]
    return sympy.Mul(sympy.Rational(int(a), int(b)), *factors)
