"""The comparisons. Each returns a relative error and its tolerance, or is inapplicable."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

import gmpy2
import numpy as np
import sympy
from sympy import Expr, Poly, Rational, S

from analytic.core import arguments, exact
from analytic.core.aliases import MpNumber
from analytic.core.lock import PRECISION_LOCK
from analytic.core.precision import (
    STEP_BITS,
    bits_for,
    from_mpmath,
    precisions,
    to_mpfr,
    to_mpmath,
    working,
)
from analytic.core.threads import Job
from analytic.symbolic.support.bounds import METHODS
from analytic.symbols import h, x, z
from analytic.verification.cases import (
    GUARD,
    MOST_CANCELLED,
    Case,
    Inapplicable,
    Outcome,
    Trial,
    between,
)
from analytic.verification.series import function_of_h

Comparison = Callable[[Case], Outcome]

#: Quadrature and the float path run in float64, whatever `digits` is.
QUADRATURE_TOLERANCE, FLOAT_TOLERANCE = 1e-10, 1e-12
#: Past these sizes a check would take minutes, and is shown as not applicable.
MOST_ELIMINATED, MOST_REGULAR_WORK = 12, 200_000


def newton_step(case: Trial[Any], coefficients: list[Expr], root: MpNumber) -> MpNumber:
    """|P/(r P')| at r: its relative distance from a root of P, highest coefficient first.

    A plain residual would pass anything for a long polynomial, whose terms cancel by hundreds of
    digits. The precision is raised until that cancellation is covered.
    """
    wanted = bits_for(case.digits + GUARD)
    for bits in precisions(2 * wanted, 2048 * wanted):
        with working(bits):
            r, value, slope, size = from_mpmath(root), 0, 0, 0
            for c in coefficients:
                c = gmpy2.mpc(*map(to_mpfr, c.as_real_imag()))
                value, slope, size = value * r + c, slope * r + value, size * abs(r) + abs(c)
            if size < gmpy2.mul_2exp(abs(slope * r), bits - wanted):
                return case.mp.convert(to_mpmath(abs(value / (slope * r)), 53))
    return case.mp.inf


def polynomial_residual(case: Case) -> Outcome:
    """The numeric message is a root of the exact polynomial."""
    in_z = [
        Poly(c.xreplace(case.values), z).all_coeffs() for c in case.exact("polynomial").all_coeffs()
    ]
    errors = []
    for point, message in case.messages:
        powers = [(point**n).expand() for n in range(max(map(len, in_z)))]
        coefficients = [
            sympy.Add(*(c * p for c, p in zip(cs[::-1], powers, strict=False))) for cs in in_z
        ]
        errors.append(newton_step(case, coefficients, message))
    return max(errors), case.tolerance


def _at_messages(case: Case, formula: Expr) -> list[tuple[Expr, MpNumber, MpNumber]]:
    """(z, h, the formula at h) for the numeric messages. Special functions get fewer of them."""
    found, digits = [], case.digits + 2 * GUARD
    for point, message in case.messages[0 if case.numeric.degrees.is_finite else -2 :]:
        if case.numeric.degrees.is_finite:  # SymPy's evalf would take a second for 200 terms.
            with PRECISION_LOCK:
                known = {h: message, z: case.evaluate(point)}
                value = exact.in_mpmath(formula.xreplace(case.values), case.mp, known)
        else:
            real, imaginary = (sympy.Float(v, digits) for v in arguments.exact_point(message))
            value = function_of_h(case, formula.xreplace({z: point}), real + sympy.I * imaginary)
        found.append((point, message, value))
    return found


def equation_residual(case: Case) -> Outcome:
    """The numeric message solves z**2 h = mu_q(h), with its special functions."""
    left, right = case.exact("equation").args
    errors = (
        case.distance(value, case.evaluate(left, {z: point, h: S.One}) * message)
        for point, message, value in _at_messages(case, right)
    )
    return max(errors), case.tolerance


def cauchy_transform(case: Case) -> Outcome:
    """The exact formula at the numeric message is the numeric G(z)."""
    errors = (
        case.distance(value, case.numeric.cauchy_transform(point, case.digits))
        for point, _, value in _at_messages(case, case.exact("cauchy_formula"))
    )
    return max(errors), case.tolerance


def root_rule(case: Case) -> Outcome:
    """The resolvent behind the numeric message, z h in the paper, lies below the real axis.

    The error counts the points at which it does not.
    """
    measures, wrong = case.measures, 0
    for point, message in case.messages:
        factor = case.evaluate(point - measures.centre) if measures.even else 1
        wrong += not (factor * message).imag < 0
    return case.mp.mpf(wrong), case.mp.zero


def radicals_error(
    case: Case, variable: sympy.Symbol, formula: Expr, pairs: Iterable[tuple[Expr, MpNumber]]
) -> MpNumber:
    """The worst error at some (point, value), up to the first that fails.

    Radicals cancel, so the precision rises as needed, which makes a failure slow to confirm.
    """
    mp = case.mp

    def error(point: Expr, value: MpNumber) -> MpNumber:
        found = mp.inf
        for bits in precisions(mp.prec + STEP_BITS, mp.prec + MOST_CANCELLED):
            with mp.workprec(bits), suppress(ZeroDivisionError), PRECISION_LOCK:
                given = {**case.values, variable: point}.items()
                known = {symbol: exact.in_mpmath(number, mp, {}) for symbol, number in given}
                found = case.distance(exact.in_mpmath(formula, mp, known), value)
            if found <= case.tolerance:
                break
        return found

    worst = mp.zero
    for pair in pairs:
        if not (found := error(*pair)) <= case.tolerance:
            return found
        worst = max(worst, found)
    return worst


def closed_form_message(case: Case) -> Outcome:
    return radicals_error(case, z, case.exact("closed_form").h, case.messages), case.tolerance


def closed_form_density(case: Case) -> Outcome:
    formula, points = case.exact("closed_form").density, case.real_points
    pairs = zip(points, case.numeric.density(points, digits=case.digits), strict=True)
    return radicals_error(case, x, formula, pairs), case.tolerance


def _outer_band(case: Case, side: int = 1) -> tuple[Rational, Rational]:
    if not case.bands:
        raise Inapplicable("there is no band")
    return case.bands[-1 if side > 0 else 0]


def outer_edge(side: int, case: Case) -> Outcome:
    """The exact edge is the numeric one, with density just inside it and none just outside."""
    left, right = _outer_band(case, side)
    if not case.measures.finite:
        raise Inapplicable("the edge is known only numerically")
    end = right if side > 0 else left
    size = abs(end) or S.One
    margin = min(Rational(10) ** -case.digits * size, (right - left) / 4)
    edge = case.evaluate(
        case.exact("band_edge" if side > 0 else "lowest_edge"),
        digits=len(str(int(size / margin) >> 3 * case.digits)) + case.digits,
    )
    error = case.distance(edge, case.evaluate(end))
    if error <= case.tolerance:
        edge = exact.real(edge, "the edge")
        inside, outside = case.numeric.density(
            [between(*sorted([edge + s * margin / 2, edge + s * margin])) for s in (-side, side)],
            digits=5,
        )
        error = error if inside > 0 == outside else case.mp.inf
    return error, case.tolerance


def _substituted(polynomial: sympy.Poly, values: dict[Expr, Expr]) -> sympy.Poly:
    """A polynomial with fractions for its parameters. It may be too long to be an expression."""
    domain = polynomial.domain
    if not (domain.is_PolynomialRing and set(domain.symbols) <= set(values)):
        return sympy.Poly(polynomial.as_expr().xreplace(values), polynomial.gen)
    at = [gmpy2.mpq(values[symbol].p, values[symbol].q) for symbol in domain.symbols]
    totals = (
        gmpy2.mpq(
            sum(
                math.prod(map(pow, at, powers), start=gmpy2.mpq(str(c)))
                for powers, c in part.items()
            )
        )
        for part in polynomial.as_list(native=True)
    )
    return sympy.Poly([exact.binary_value(total) for total in totals], polynomial.gen)


def edge_polynomial(case: Case) -> Outcome:
    """The edge polynomial vanishes at every numeric edge."""
    _outer_band(case)
    if case.numeric.degrees.is_finite and len(case.numeric.excess()) > (
        3 if case.values else MOST_ELIMINATED
    ):
        raise Inapplicable("it would take too long to eliminate")
    polynomial = _substituted(case.exact("edge_polynomial"), case.values)
    coefficients = (
        polynomial.sqf_part() if polynomial.domain.is_Numerical else polynomial
    ).all_coeffs()
    edges = [case.evaluate(end) for band in case.bands for end in band if end]
    return max(newton_step(case, coefficients, edge) for edge in edges), case.tolerance


def bounds(method: str, case: Case) -> Outcome:
    """How far the numeric edge lies outside a pair of bounds."""
    edge = case.evaluate(_outer_band(case)[1])
    lower, upper = map(case.evaluate, case.exact("edge_bounds", method))
    errors = [
        case.mp.zero if holds else case.distance(bound, edge)
        for bound, holds in ((lower, lower.real <= edge), (upper, edge <= upper.real))
    ]
    return max(errors), case.tolerance


def integrated_moments(orders: tuple[int, ...], case: Case) -> Outcome:
    """Quadrature over the bands, plus the atoms, against exact moments. Order 0 is the mass."""
    case.require_bands()
    errors = (
        case.distance(case.numeric.integrated_moment(r), case.evaluate(case.exact("moment", r)))
        for r in orders
    )
    return max(errors), case.mp.mpf(QUADRATURE_TOLERANCE)


def float_path(case: Case) -> Outcome:
    """`floats_at` the usual points."""
    return floats_at(case, case.complex_points)


def floats_at(case: Trial[Any], given: list[Expr]) -> Outcome:
    """Floats against arbitrary precision, away from the axis: absolute, or relative above 1."""
    points = np.array(given, dtype=complex)
    exactly = [exact.binary_value(p.real) + sympy.I * exact.binary_value(p.imag) for p in points]
    pairs = zip(
        case.numeric.cauchy_transform(points).tolist(),
        case.numeric.cauchy_transform(exactly, 20),
        strict=True,
    )
    errors = (
        case.distance(fast, slow) * min(1, abs(case.mp.convert(slow))) for fast, slow in pairs
    )
    return max(errors), case.mp.mpf(FLOAT_TOLERANCE)


def regular_graph(case: Case) -> Outcome:
    """Per-edge message passing on the complete graph of degree c, against the closed form."""
    degrees = case.numeric.degrees
    if not (case.numeric.exact and len(degrees.weights()) == 1):
        raise Inapplicable("it is exact only for a regular graph")
    c = int(degrees.mean())
    if c * c * case.digits > MOST_REGULAR_WORK or case.digits > 1000:
        raise Inapplicable("it would take too long at this degree and precision")
    from analytic.network.graph import Graph
    from analytic.network.passing import precise  # Networks load SciPy, which is slow.

    graph, matrix = Graph.from_pairs(c + 1, *np.triu_indices(c + 1, 1)), case.numeric.operator
    real, imaginary = case.centre + case.scale * Rational(4, 5), case.scale / 2
    point = real + sympy.I * imaginary
    message = case.evaluate(case.exact("closed_form").h, {z: point})
    errors = [
        case.distance(m, message)
        for m in precise.messages(graph, (real, imaginary), case.digits, matrix)
    ]
    ((_, density),) = precise.densities(graph, case.digits, Job([(real, imaginary)]), matrix)
    errors.append(case.distance(density, case.numeric.density(real, imaginary, case.digits)))
    return max(errors), case.tolerance


CHECKS: dict[str, Comparison] = {
    "equation residual": equation_residual,
    "polynomial residual": polynomial_residual,
    "root rule": root_rule,
    "Cauchy transform": cauchy_transform,
    "closed-form message": closed_form_message,
    "closed-form density": closed_form_density,
    "top edge": partial(outer_edge, 1),
    "edge polynomial": edge_polynomial,
    **{f"bounds: {method.replace('_', ' ')}": partial(bounds, method) for method in METHODS},
    "total mass": partial(integrated_moments, (0,)),
    "moments 2, 4, 6, 8": partial(integrated_moments, (2, 4, 6, 8)),
    "float path": float_path,
    "per-edge message passing": regular_graph,
}
#: For a spectrum that is not even about 0, these do not follow from the rest.
UNEVEN_CHECKS: dict[str, Comparison] = {
    "lowest edge": partial(outer_edge, -1),
    "moments 1, 3, 5": partial(integrated_moments, (1, 3, 5)),
}
