"""The discriminant of a polynomial with parameters, in FLINT.

For three symbolic degrees it has tens of thousands of terms, so it never becomes an expression.
"""

from collections import defaultdict
from typing import Any

import flint
import sympy
from sympy import Expr, Poly


def _discriminant(coefficients: list[Any]) -> Any:
    """Up to degree 4, filling in the general formula is far quicker than eliminating."""
    ring, n = coefficients[0].context(), len(coefficients)
    general = flint.fmpz_mpoly_ctx.get(("v", n + 1))
    *names, variable = general.gens()
    formula = sum((c * variable**j for j, c in enumerate(names)), 0 * variable).discriminant(n)
    return formula.compose(*coefficients, ring.constant(0))


def eliminated(coefficients: list[Expr], kept: sympy.Symbol) -> Poly:
    """The factors that hold `kept` in the discriminant of a polynomial, highest power first.

    Every parameter and irrational number is a variable.
    """
    variable = sympy.Dummy()
    whole = Poly(Poly(coefficients, variable).as_expr()).clear_denoms()[1]
    ring, place = flint.fmpz_mpoly_ctx.get(("v", len(whole.gens))), whole.gens.index(variable)
    terms = {powers: int(c) for powers, c in whole.terms()}
    if len(coefficients) > 5:
        found = ring.from_dict(terms).discriminant(place)
    else:
        parts: list[dict[Any, int]] = [{} for _ in coefficients]
        for powers, c in terms.items():
            parts[powers[place]][*powers[:place], 0, *powers[place + 1 :]] = c
        found = _discriminant([ring.from_dict(part) for part in parts])
    factors = (f**n for f, n in found.factor()[1] if f.degrees()[whole.gens.index(kept)])
    return _as_poly(sympy.prod(factors, ring.constant(1)), whole.gens, kept)


def _as_poly(product: Any, gens: tuple[Expr, ...], kept: sympy.Symbol) -> Poly:
    table = {tuple(map(int, powers)): int(c) for powers, c in product.to_dict().items()}
    place = gens.index(kept)
    others = [i for i, degree in enumerate(product.degrees()) if degree > 0 and i != place]
    if not others or not all(gens[i].is_Symbol for i in others):  # Powers of roots collapse.
        return Poly(Poly.from_dict(table, *gens).as_expr(), kept)
    domain = sympy.ZZ.poly_ring(*(gens[i] for i in others))
    by_power: dict[tuple[int], dict[Any, int]] = defaultdict(dict)
    for powers, c in table.items():
        by_power[powers[place],][tuple(powers[i] for i in others)] = c
    elements = {power: domain.ring.from_dict(part) for power, part in by_power.items()}
    return Poly.from_dict(elements, kept, domain=domain)
