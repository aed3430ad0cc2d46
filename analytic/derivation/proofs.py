"""The check of each step from the one before it. None repeats the calculation that it checks."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import sympy
from sympy import Expr, Poly, S
from sympy.polys.polyerrors import BasePolynomialError

from analytic.core import exact
from analytic.core.named import Named
from analytic.symbolic.equation import tidy
from analytic.symbols import h, u, z
from analytic.typesetting.records import Proof
from analytic.verification import Report
from analytic.verification.cases import GUARD, Case


def _in_lowest_terms(value: Expr) -> Any:
    """A rational function over Q, reduced at every step. `cancel` would expand it all first."""
    if value.free_symbols and all(p.exp.is_Integer for p in value.atoms(sympy.Pow)):
        with suppress(ValueError, ZeroDivisionError, BasePolynomialError):
            return sympy.QQ.frac_field(*value.free_symbols).from_sympy(value)
    return value


def vanishes(value: Expr) -> bool:
    """Whether an expression is identically 0, by ever more costly means."""
    attempts = (_in_lowest_terms, sympy.cancel, sympy.gammasimp, sympy.simplify)
    return any(attempt(value) == 0 for attempt in attempts)


def symbolic(claim: str, differences: Iterable[Expr]) -> Proof:
    return Proof("symbolic", claim, all(map(vanishes, differences)))


def numeric(claim: str, report: Report, names: Iterable[str], also: bool = True) -> Proof:
    """Rest on some checks of `verify`, of which at least one must apply."""
    outcomes = {report[name].passed for name in names}
    return Proof("numeric", claim, also and True in outcomes and False not in outcomes)


def residues(right: Expr, q: Mapping[Expr, Expr]) -> Iterable[Expr]:
    """Differences that vanish if `right` is a sum with one term q_k/(1 - k h) for each k."""
    found = {}
    for term in sympy.Add.make_args(right):
        top, bottom = term.as_numer_denom()
        constant, varying = sympy.expand_mul(bottom).as_independent(h, as_Add=True)
        found[tidy(-varying / (constant * h))] = top / constant
    yield sympy.Add(*found.values()) - 1
    for k, share in q.items():
        pole = k if k in found else next((j for j in found if vanishes(j - k)), None)
        yield found.pop(pole, S.Zero) - share
    yield from found.values()


def same_equation(polynomial: Poly, q: Mapping[Expr, Expr]) -> Iterable[Expr]:
    """Differences that vanish if the polynomial is z**2 h - mu_q(h) with its poles cleared.

    In u = 1/h it reads z**2 A(u) = u B(u). Then B/A must have the m poles of mu_q with their
    residues k q_k, and tend to 1, which fixes a rational function of degree m.
    """
    poles = {k: share for k, share in q.items() if k != 0}
    coefficients = polynomial.all_coeffs()[::-1]
    fixed = [-c.subs(z, 0) for c in coefficients]
    moving = [sympy.expand((c + b) / z**2) for c, b in zip(coefficients, fixed, strict=True)]
    yield from (S(polynomial.degree() - len(poles) - 1), moving[0], fixed[-1], moving[1] - fixed[0])
    yield S(len([c for c in moving if c.has(z)]))
    a, b = Poly(moving[1:], u), Poly(fixed[:-1], u)
    slope = a.diff(u)
    for k, share in poles.items():
        yield from (a.eval(k), b.eval(k) - k * share * slope.eval(k))


def series_moments(over_p: Sequence[Expr], over_q: Sequence[Expr]) -> list[Expr]:
    """m_0, m_2, m_4, ... by iterating h = t mu_q(h) as a power series in t = 1/z**2."""
    t, n = sympy.Dummy(), len(over_p)

    def mu(moments: Sequence[Expr], series: Poly) -> Poly:
        total = Poly(0, t)
        for moment in reversed(moments):
            total = (total * series + Poly(moment, t)).rem(Poly(t**n, t))
        return total

    message = Poly(0, t)
    for _ in range(n):
        message = Poly(t, t) * mu(over_q, message)
    return [mu(over_p, message).coeff_monomial(t**j) for j in range(n)]


def _values(case: Case, named: Named, at: Mapping[Any, Expr], digits: int) -> list[Any]:
    """Work through the definitions in order, as a reader with a calculator would."""
    known = {**case.values, **at}
    with exact.PRECISION_LOCK:
        for symbol, value in named.definitions:
            known[symbol] = value.xreplace(known).evalf(digits).expand()
    return [case.evaluate(item, known, digits) for item in named.expression]


def holds_the_message(case: Case, roots: Named) -> bool:
    """Whether the numeric 1/h is among the printed roots. Radicals may need many spare digits."""
    point, message = case.messages[0]
    return any(
        case.distance(root, 1 / message) <= case.tolerance
        for spare in (3 * GUARD, 400, 8000)
        for root in _values(case, roots, {z: point}, case.digits + spare)
    )


def agree(cases: Sequence[Case], pairs: Sequence[tuple[Expr, Expr]]) -> bool:
    """Whether the two sides of each pair have the same value in every case."""
    return all(
        case.distance(case.evaluate(first), case.evaluate(second)) <= case.tolerance
        for case in cases
        for first, second in pairs
    )
