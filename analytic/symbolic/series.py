"""Series of the density at the centre and at an outer edge, from W and never from the radicals.

At both places u is at a critical point of z**2 = W(u), Eq. (37). With s the distance from it,

    W = W_0 + W_2 s**2 (1 + r_1 s + r_2 s**2 + ...),

so tau = sqrt((z**2 - W_0)/W_2) is a regular coordinate, and Lagrange's formula expands mu_p in it.
Inside the band tau is imaginary, and the odd powers alone give the density of Eq. (31).
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cmp_to_key

import flint
import sympy
from flint import arb
from sympy import QQ, Expr, S, sqrt
from sympy.polys.rings import PolyElement

from analytic import limits
from analytic.core import balls
from analytic.core.real_variable import with_symbols
from analytic.core.sympy_private import unevaluated
from analytic.degrees.measure import Measures
from analytic.errors import InvalidInput
from analytic.symbolic import edges
from analytic.symbolic.equation import Weights, is_rational, mass, poles, scaled, tidy, weights
from analytic.symbolic.functions.edge_functions import Critical
from analytic.symbolic.functions.pole_functions import MOST_WRITTEN, OfPoles
from analytic.symbolic.functions.taylor import Explicit
from analytic.symbolic.moments.expansion import power_of_series
from analytic.symbols import x, z
from analytic.typesetting.definitions import Glossary


class PoleSum(Explicit, Critical):
    """PoleSum(n, u, k_1, w_1, k_2, w_2, ...) sums w_j/(u - k_j)**n. `doit` writes it out."""

    own, is_real, notation = 2, True, r"S_{%s}\left(%s\right)"

    def doit(self, **hints: bool) -> Expr:
        n, at = self.args[:2]
        return sympy.Add(*(w / (at - k) ** n for k, w in self._pairs(self.args)))

    def _enclosed(self, bits: int) -> arb:
        at, *rest = (balls.ball(value, proved=False) for value in self.args[1:])
        return sum(
            w / (at - k) ** int(self.args[0]) for k, w in zip(rest[::2], rest[1::2], strict=True)
        )

    def defined(self, let: Glossary) -> Expr:
        (n, at), u = self.args[:2], let.variable("u")
        return let.function(f"S_{{{n}}}", u, PoleSum(n, u, *self.args[2:]).doit())(at)


def taylor(terms: Weights, at: Expr, j: int, most_written: int = MOST_WRITTEN) -> Expr:
    """The coefficient of (u - at)**j in the sum of weight/(u - pole)."""
    values = [at, *(value for pair in terms.items() for value in pair)]
    if all(value.is_Rational for value in values):  # FLINT's fractions are far quicker.
        u, *rest = map(balls.fraction, values)
        parts = (w / (u - k) ** (j + 1) for k, w in zip(rest[::2], rest[1::2], strict=True))
        return (-1) ** j * balls.rational(sum(parts, flint.fmpq(0)))
    if len(terms) > most_written:
        return (-1) ** j * PoleSum(j + 1, *values)
    return (-1) ** j * sympy.Add(*(w / (at - k) ** (j + 1) for k, w in terms.items()))


def in_a_ring(values: Sequence[Expr]) -> tuple[list[PolyElement], Callable[[PolyElement], Expr]]:
    """The values as polynomials, with a variable for each that is no fraction, and the way back."""
    names = {value: sympy.Dummy() for value in values if not value.is_Rational}
    ring = sympy.ring([sympy.Dummy(), *names.values()], QQ)[0]
    elements = [ring(names.get(value, value)) for value in values]
    return elements, lambda element: ring(element).as_expr(S.One, *names)


@dataclass(frozen=True)
class LocalExpansion:
    """Minus the imaginary part of a function of s, as the sum of odd[n] |tau|**n, for Im tau > 0.

    ratios: r_1, r_2, ...
    slopes: the coefficients of its derivative, one for each power of tau that is wanted.
    residue: that of its pole at s = 0, which needs two more ratios.
    """

    ratios: Sequence[Expr]
    slopes: Sequence[Expr]
    residue: Expr = S.Zero

    def odd(
        self, *others: Expr
    ) -> tuple[dict[int, PolyElement], list[PolyElement], Callable[[PolyElement], Expr]]:
        """The coefficients and some other values in one ring, and the way back from it."""
        values = [S.One, *self.ratios, self.residue, *self.slopes, *others]
        elements, back = in_a_ring(values)
        split = len(self.ratios) + 1
        ratios, residue, slopes = elements[:split], elements[split], elements[split + 1 :]
        found = {}
        for n in range(-1 if residue else 1, len(self.slopes) + 1, 2):
            power = power_of_series(ratios, QQ(-n, 2), n + 2 if residue else n)
            total = sum(slopes[j] * power[n - 1 - j] for j in range(n))
            total -= residue * power[n + 1] if residue else 0
            found[n] = total * QQ(1 if n % 4 == 3 else -1, n)
        return found, elements[len(values) - len(others) :], back


def _about(q: Weights, p: Weights, at: Expr, last: int) -> tuple[Expr, LocalExpansion]:
    """W_2, and the expansion of mu_p up to tau**last, about the critical point u = `at`."""
    of_q = {k: w * k**2 for k, w in poles(q).items()}
    of_p = {k: w * k for k, w in poles(p).items()}
    # An atom that lies on the edge is a pole of mu_p.
    on_edge = [] if isinstance(at, OfPoles) else [k for k in of_p if tidy(k - at) == 0]
    residue, curvature = sympy.Add(*map(of_p.pop, on_edge)), taylor(of_q, at, 2)
    ratios = [taylor(of_q, at, j + 2) / curvature for j in range(1, last + 2 * bool(on_edge))]
    slopes = [j * taylor(of_p, at, j) for j in range(1, last + 1)]
    return curvature, LocalExpansion(ratios, slopes, residue)


def _tables(measures: Measures) -> tuple[Weights, Weights]:
    purpose = "a series of the density"
    return weights(measures.q, purpose), weights(measures.p, purpose)


def tables_with_band(measures: Measures) -> tuple[Weights, Weights]:
    """q and p, for a series at an edge."""
    q, p = _tables(measures)
    if not poles(q):
        raise InvalidInput("the spectrum has no band, and so no edge", "use exact_atoms()")
    return q, p


def with_order(terms: Iterable[Expr], rest: Expr) -> Expr:
    """A sum with its O() term. SymPy's own addition would take a limit for each term."""
    constant, others = sympy.Add(*terms).as_coeff_add()
    ordered = sorted([*others, rest], key=cmp_to_key(sympy.Basic.compare))
    if constant != 0:
        ordered.insert(0, constant)
    return unevaluated(sympy.Add, *ordered)


def order_at(place: Expr, order: int) -> Expr:
    """The O() term at a place, without SymPy's slow search for a simpler form of it."""
    parts = (x - place) ** order, sympy.Tuple(x, place)
    # SymPy's cache may have put its own CRootOf in the place, with x for a variable.
    return unevaluated(sympy.Order, *with_symbols(parts, {}))


def in_variable(found: Expr, variable: sympy.Symbol) -> Expr:
    """One of the series here, in another symbol than x or z."""
    *terms, rest = sorted(sympy.Add.make_args(found), key=lambda term: term.is_Order)
    rule = {rest.variables[0]: variable}
    rest = unevaluated(sympy.Order, *with_symbols(rest.args, rule))
    return with_order((with_symbols(term, rule) for term in terms), rest)


def at_centre(measures: Measures, order: int) -> Expr:
    """The density in powers of x - centre, where u = 0 is critical unless leaves open a gap."""
    (q, p), rest = _tables(measures), order_at(measures.centre, order)
    if 0 in q:
        return rest
    if not (is_rational(q) and is_rational(p)):
        limits.require_at_most(
            order, limits.SERIES_ORDER_SYMBOLIC, "the order of a series with symbols"
        )
    curvature, expansion = _about(q, p, S.Zero, order)
    simplest = tidy if len(q) == 1 else lambda value: value
    square = -1 / tidy(curvature)  # tau**2 = -square (x - centre)**2
    (odd, _, back), front = expansion.odd(), (1 - measures.isolated_mass) * sqrt(square) / sympy.pi
    terms = (
        front * simplest(back(c) * square ** (n // 2)) * (x - measures.centre) ** (n - 1)
        for n, c in odd.items()
    )
    return with_order(terms, rest)


def at_edge(measures: Measures, side: int, order: int) -> Expr:
    """The density in half powers of d, the distance inwards from the lowest or the highest edge.

    With e the half width, |tau|**2 = d (2 e - d)/W_2, and the density is -Im mu_p/(pi (e - d)).
    """
    q, p = tables_with_band(measures)
    limits.require_at_most(order, limits.SERIES_ORDER_AT_EDGE, "the order of a series at an edge")
    total = mass(measures.q)
    width, at = edges.band_edge(q, total), edges.critical_point(scaled(q, total), poles(p))
    curvature, expansion = _about(q, p, at, 2 * order - 1)
    simplest = tidy if len(poles(q)) == 1 else lambda value: value
    square = simplest(2 / curvature)  # tau**2 = -square e d, to first order
    odd, (scale, inverse), back = expansion.odd(square, 1 / width**2)
    first, edge, terms = min(odd), measures.centre + side * width, []
    front = (1 - measures.isolated_mass) * sqrt(square) ** first / sqrt(width) / sympy.pi
    for n in odd:
        # The term odd[j] gives (1 - d/2e)**(j/2)/(1 - d/e), of which the power i is wanted here.
        parts = (
            odd[j]
            * scale ** ((j - first) // 2)
            * inverse**i
            * QQ.from_sympy(sum(sympy.binomial(S(j) / 2, a) / S(-2) ** a for a in range(i + 1)))
            for i, j in enumerate(range(n, first - 1, -2))
        )
        coefficient = front * width ** (n // 2) * simplest(back(sum(parts)))
        terms.append(coefficient * (side * (edge - x)) ** sympy.Rational(n, 2))
    return with_order(terms, order_at(edge, order))


def at_infinity(moments: Sequence[Expr]) -> Expr:
    """G(z), the sum of m_r/z**(r + 1)."""
    terms = (moment / z ** (r + 1) for r, moment in enumerate(moments))
    return with_order(terms, sympy.Order(z ** -(len(moments) + 1), (z, S.Infinity)))


def free_cumulant(moments: Sequence[Expr]) -> Expr:
    """kappa_r from m_0 to m_r. By Lagrange's formula it is [t**r] M(t)**(1 - r)/(1 - r)."""
    if (r := len(moments) - 1) == 1:
        return moments[1]
    elements, back = in_a_ring(moments)
    found = back(power_of_series(elements, QQ(1 - r), r + 1)[r] * QQ(1, 1 - r))
    return tidy(found) if found.is_rational_function() else found
