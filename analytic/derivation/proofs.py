"""The check of each step from the one before it. None repeats the calculation that it checks."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce

import flint
import sympy
from sympy import Expr, Poly, S
from sympy.polys.ring_series import rs_trunc
from sympy.polys.rings import PolyElement

from analytic.core import balls, exact
from analytic.core.aliases import MpNumber
from analytic.core.lock import PRECISION_LOCK
from analytic.core.named import Named
from analytic.core.precision import STEP_BITS, precisions
from analytic.derivation.identities import reduced, vanishes
from analytic.symbols import h, z
from analytic.typesetting.records import Proof
from analytic.verification import Report
from analytic.verification.cases import MOST_CANCELLED, Case


def symbolic(claim: str, differences: Iterable[Expr]) -> Proof:
    return Proof("symbolic", claim, all(map(vanishes, differences)))


def numeric(claim: str, report: Report, names: Iterable[str], also: bool = True) -> Proof:
    """Rest on some checks of `verify`, of which at least one must apply."""
    outcomes = {report[name].passed for name in names}
    return Proof("numeric", claim, also and True in outcomes and False not in outcomes)


def residues(right: Expr, q: Mapping[Expr, Expr]) -> Iterable[Expr]:
    """Differences that vanish if `right` is a sum with one term q_k/(1 - k h) for each k."""
    found: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(right):
        top, bottom = term.as_numer_denom()
        constant, varying = sympy.expand_mul(bottom).as_independent(h, as_Add=True)
        pole = reduced(-varying / (constant * h))
        found[pole] = found.get(pole, 0) + top / constant
    for k, share in q.items():
        pole = k if k in found else next((j for j in found if vanishes(j - k)), None)
        yield found.pop(pole, S.Zero) - share
    yield from found.values()


def same_equation(polynomial: Poly, q: Mapping[Expr, Expr], centre: Expr) -> Iterable[Expr]:
    """Differences that vanish if the polynomial is z**2 h - mu_q(h) with its poles cleared.

    In u = 1/h it reads z**2 A(u) = u B(u). Then B/A must have the m poles of mu_q with their
    residues k q_k, and tend to the total weight, which fixes a rational function of degree m.
    Here z is measured from the centre of the spectrum.
    """
    poles = {k: share for k, share in q.items() if k != 0}
    in_z = [Poly(c, z).shift(centre) for c in polynomial.all_coeffs()[::-1]]
    fixed, moving = [-c.nth(0) for c in in_z], [c.nth(2) for c in in_z]
    yield from (S(polynomial.degree() - len(poles) - 1), moving[0], fixed[-1])
    yield moving[1] * sympy.Add(*q.values()) - fixed[0]
    yield S(len([c for c in in_z if c.degree() > 2 or c.nth(1) != 0]))
    a, b = moving[1:], fixed[:-1]
    slope = [c * (len(a) - 1 - j) for j, c in enumerate(a[:-1])]
    for k, share in poles.items():
        yield from (_at(a, k), _at(b, k) - k * share * _at(slope, k))


def _at(coefficients: Sequence[Expr], point: Expr) -> Expr:
    """Horner's rule, highest coefficient first. Numbers go through FLINT, which is far quicker."""
    if all(value.is_Rational for value in (point, *coefficients)):
        polynomial = flint.fmpq_poly(list(map(balls.fraction, reversed(coefficients))))
        return balls.rational(polynomial(balls.fraction(point)))
    return sympy.Add(*(c * point**j for j, c in enumerate(reversed(coefficients))))


def same_laplacian(polynomial: Poly, q: Mapping[Expr, Expr]) -> Iterable[Expr]:
    """Differences that vanish if it is a constant times the equation with no denominators."""
    bottoms = {k: z - 1 - k * (1 + h) for k in q}
    cleared = (h - sum(share / bottoms[k] for k, share in q.items())) * sympy.prod(bottoms.values())
    leading = sympy.prod(-k if k != 0 else z - 1 for k in q)
    constant = reduced(polynomial.LC() / leading)
    yield from (polynomial.as_expr() - constant * cleared, S(int(constant == 0 or constant.has(z))))


def _series(
    over_p: Sequence[Expr], over_q: Sequence[Expr], iterate: Callable[..., PolyElement]
) -> list[Expr]:
    """The coefficients of mu_p at the fixed point of a map of power series in t."""
    n, (_, (t, *means)) = len(over_p), sympy.sring([sympy.Dummy(), *over_p, *over_q])

    def cut(series: PolyElement) -> PolyElement:
        return rs_trunc(series, t, n)

    def mu(moments: Sequence[PolyElement], series: PolyElement) -> PolyElement:
        return reduce(lambda total, moment: cut(total * series + moment), moments[::-1], 0 * t)

    argument = 0 * t
    for _ in range(n):
        argument = cut(iterate(t, argument, partial(mu, means[n:])))
    total = mu(means[:n], argument)
    return [total.coeff_wrt(t, j).as_expr() for j in range(n)]


def series_moments(over_p: Sequence[Expr], over_q: Sequence[Expr]) -> list[Expr]:
    """m_0, m_2, m_4, ... by iterating h = t mu_q(h) as a power series in t = 1/z**2."""
    return _series(over_p, over_q, lambda t, message, mu_q: t * mu_q(message))


def laplacian_series_moments(over_p: Sequence[Expr], over_q: Sequence[Expr]) -> list[Expr]:
    """m_0, m_1, m_2, ... by iterating for y = t (1 + h) in t = 1/z, so that z G = mu_p(y)."""

    def iterate(
        t: PolyElement, y: PolyElement, mu_q: Callable[[PolyElement], PolyElement]
    ) -> PolyElement:
        stretch = sum(t**j for j in range(len(over_p)))  # z/(z - 1)
        return t + t**2 * stretch * mu_q(stretch * y)

    return _series(over_p, over_q, iterate)


def _values(case: Case, named: Named, point: Expr, bits: int) -> list[MpNumber]:
    """Work through the definitions in order, as a reader with a calculator would."""
    mp, known = case.mp, dict[Expr, MpNumber]()
    with mp.workprec(bits), PRECISION_LOCK, suppress(ZeroDivisionError):
        for symbol, value in (*case.values.items(), (z, point), *named.definitions):
            known[symbol] = exact.in_mpmath(value, mp, known)
        return [exact.in_mpmath(item, mp, known) for item in named.expression]
    return []


def holds_the_message(case: Case, roots: Named) -> bool:
    """Whether the numeric message is among the printed roots. Radicals may need spare digits."""
    point, message = case.messages[0]
    unknown = 1 / message if case.measures.even else 1 + message
    return any(
        case.distance(root, unknown) <= case.tolerance
        for bits in precisions(case.mp.prec + STEP_BITS, case.mp.prec + MOST_CANCELLED)
        for root in _values(case, roots, point, bits)
    )


def agree(cases: Sequence[Case], pairs: Sequence[tuple[Expr, Expr]]) -> bool:
    """Whether the two sides of each pair have the same value in every case."""
    return all(
        case.distance(case.evaluate(first), case.evaluate(second)) <= case.tolerance
        for case in cases
        for first, second in pairs
    )
