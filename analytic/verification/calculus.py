"""The comparisons for derivatives, series, cumulants, atoms and critical values."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import sympy
from sympy import Expr, Poly, Rational, S

from analytic import limits
from analytic.core import exact
from analytic.core.aliases import MpNumber
from analytic.errors import InvalidInput
from analytic.models import Model
from analytic.symbols import x, z
from analytic.verification.cases import GUARD, Case, Inapplicable, Outcome, between, cases
from analytic.verification.checks import Comparison, newton_step, radicals_error

#: Past these numbers of degrees a check would be slow, and is shown as not applicable.
MOST_EXPANDED, MOST_ELIMINATED, MOST_VARIED = 200, 8, 4

_weight = sympy.Dummy("t")


def _table(case: Case, most: int, most_symbolic: int = 3) -> dict[Expr, Expr]:
    if not case.numeric.degrees.is_finite:
        raise Inapplicable("the support is not finite")
    table = case.numeric.degrees.weights()
    if len(table) > (most_symbolic if case.values else most):
        raise Inapplicable("it would take too long for so many degrees")
    return table


def _finer(case: Case, digits: int) -> Case:
    """The same case with more digits, which a difference or a remainder needs."""
    if digits + GUARD > limits.DIGITS // 2:
        raise Inapplicable("it would take too long at this precision")
    return Case(case.numeric, case.values, digits, case.exact)


def _in_the_limit(case: Case, error_at: Callable[[int], MpNumber]) -> Outcome:
    """The error with a step of 10**-n. A rare or a huge degree may need a much smaller step."""
    error = error_at(case.digits + 2 * GUARD)
    for spare in (100, 400):
        if not error <= case.tolerance:
            error = error_at(case.digits + spare)
    return case.mp.convert(error), case.tolerance


def _family(case: Case, most: int) -> Model:
    """The model with a factor on the weight of its last degree."""
    table = dict(_table(case, most, most))
    if len(table) < 2 or not all(v.is_Rational for pair in table.items() for v in pair):
        raise Inapplicable("it needs two or more degrees, in fractions")
    table[max(table)] *= _weight
    return case.numeric.with_degrees(table)


def _member(family: Model, factor: Expr) -> Model:
    """The family at one value of that factor."""
    model = family.subs(_weight, factor)
    try:
        model.require_approximation()
    except InvalidInput:
        raise Inapplicable("the approximation is refused at another weight") from None
    return model


def message_derivative(case: Case) -> Outcome:
    """The derivative of the closed form is the central difference of the numeric message."""
    formula, point = case.exact("closed_form").h.diff(z), case.complex_points[-2]
    fine, step = _finer(case, 2 * case.digits + 2 * GUARD), Rational(10) ** -(case.digits + GUARD)
    ends = [point - step * case.scale, point + step * case.scale]
    before, after = map(fine.mp.convert, case.numeric.message(ends, fine.digits))
    slope = (after - before) / fine.evaluate(2 * step * case.scale)
    return radicals_error(case, z, formula, [(point, slope)]), case.tolerance


def edge_derivative(case: Case) -> Outcome:
    """As a weight changes, the exact outer edges move as the numeric ones do."""
    family = _family(case, MOST_ELIMINATED)
    if not case.bands:
        raise Inapplicable("there is no band")
    edges = {-1: family.band_edge()}
    if not case.measures.even and case.bands[0][0]:
        edges[0] = family.lowest_edge()
    slopes = {
        end: case.evaluate(edge.diff(_weight), {_weight: S.One}) for end, edge in edges.items()
    }

    def error_at(n: int) -> MpNumber:
        step, fine = Rational(10) ** -(n // 2), _finer(case, case.digits + n // 2 + GUARD)
        both = [_member(family, 1 + side * step).bands(fine.digits) for side in (-1, 1)]
        errors = []
        for end, slope in slopes.items():
            before, after = (fine.mp.convert(bands[end][end]) for bands in both)
            errors.append(abs((after - before) / fine.evaluate(2 * step) - slope) / abs(after))
        return max(error if error >= 0 else case.mp.inf for error in errors)

    return _in_the_limit(case, error_at)


def _density_series(case: Case, at: Expr | str, order: int) -> Expr:
    _table(case, MOST_EXPANDED)
    return case.exact("series", at, order).removeO()


def series_at_centre(case: Case) -> Outcome:
    """Near the centre, the numeric density differs from two terms by far less than the second."""
    if not case.measures.even:
        raise Inapplicable("the spectrum has no centre")
    centre = case.measures.centre
    formula = _density_series(case, centre, 4)

    def error_at(n: int) -> MpNumber:
        step, fine = Rational(10) ** -(n // 2), _finer(case, case.digits + n + GUARD)
        point = centre + step * case.scale
        found = case.numeric.density(point, digits=fine.digits)
        return fine.distance(fine.evaluate(formula, {x: point}), found) / fine.evaluate(step**2)

    return _in_the_limit(case, error_at)


def series_at_edge(case: Case) -> Outcome:
    """The same just inside the top edge."""
    formula = _density_series(case, "edge", 2)

    def error_at(n: int) -> MpNumber:
        step, fine = Rational(10) ** -n, _finer(case, case.digits + n + GUARD)
        left, right = (exact.real(end, "an edge") for end in case.numeric.bands(n + 20)[-1])
        point = between(*(right - j * step * (right - left) for j in (2, 1)))
        found = case.numeric.density(point, digits=fine.digits)
        value = fine.evaluate(formula, {x: point})
        if (
            not fine.mp.isfinite(value) and case.values
        ):  # An atom lies on the edge for these values.
            value = fine.evaluate(_density_series(cases(case.numeric, n)[0], "edge", 2), {x: point})
        return fine.distance(value, found) / fine.evaluate(step)

    return _in_the_limit(case, error_at)


def _far_away(remainder: Callable[[Case, Expr, MpNumber], MpNumber], case: Case) -> Outcome:
    """A remainder of the numeric G, in units of the term of the fourth moment."""
    _table(case, MOST_EXPANDED)
    size = exact.approximate(case.numeric.moment(4), 15)

    def error_at(n: int) -> MpNumber:
        fine, point = _finer(case, case.digits + 4 * n + GUARD), sympy.I * case.scale * 10**n
        found = fine.mp.convert(case.numeric.cauchy_transform(point, fine.digits))
        error = abs(remainder(fine, point, found) * fine.evaluate(point**4 / size))
        return error if error >= 0 else case.mp.inf

    return _in_the_limit(case, error_at)


def _of_series(case: Case, point: Expr, found: MpNumber) -> MpNumber:
    formula = case.exact("series", S.Infinity, 6).removeO()
    return case.evaluate(formula.xreplace({z: point}).expand()) / found - 1


def _of_cumulants(case: Case, point: Expr, found: MpNumber) -> MpNumber:
    """z G = 1 + the sum of kappa_r G**r."""
    terms = (case.evaluate(case.exact("free_cumulant", r)) * found**r for r in range(1, 5))
    return 1 + sum(terms) - case.evaluate(point) * found


def cauchy_polynomial(case: Case) -> Outcome:
    """The numeric G is a root of the exact polynomial."""
    _table(case, MOST_ELIMINATED, 2)
    polynomial: Poly = case.exact("cauchy_polynomial")
    errors = []
    for point in case.complex_points[-3:]:
        rule = case.values | {z: point}
        coefficients = [c.xreplace(rule).expand() for c in polynomial.all_coeffs()]
        found = case.mp.convert(case.numeric.cauchy_transform(point, case.digits + GUARD))
        errors.append(newton_step(case, coefficients, found))
    return max(errors), case.tolerance


def exact_atoms(case: Case) -> Outcome:
    """The exact atoms are the numeric ones, no more and no fewer."""
    table = _table(case, MOST_EXPANDED if case.measures.even else MOST_VARIED)
    generic = case.measures.even or not any(k - 1 in table for k in table)
    atoms = case.exact("exact_atoms") if generic or not case.values else case.numeric.exact_atoms()
    masses = ((place, case.evaluate(mass)) for place, mass in atoms)
    found = [(case.evaluate(place), mass) for place, mass in masses if mass]
    found.sort(key=lambda atom: atom[0].real)
    if len(found) != len(expected := case.numeric.atoms(case.digits)):
        return case.mp.inf, case.tolerance
    pairs = (pair for both in zip(found, expected, strict=True) for pair in zip(*both, strict=True))
    return max((case.distance(*pair) for pair in pairs), default=case.mp.zero), case.tolerance


def critical_values(case: Case) -> Outcome:
    """As a weight grows, the numeric bands and atoms change in number at these values alone.

    The error counts the steps, across a value or on to the next, at which that fails.
    """
    family = _family(case, MOST_VARIED)
    try:
        values = [exact.approximate(value, 30) for value in family.critical_values(_weight)]
    except InvalidInput as error:
        raise Inapplicable(error.cause) from None
    points = [v * (1 + Rational(side, 10**12)) for v in values for side in (-1, 1)]
    points = [min([S.One, *values]) / 10**6, *points, max([S.One, *values]) * 10**6]
    if points != sorted(points):
        raise Inapplicable("two critical values are too close")
    models = (_member(family, point) for point in points)
    counts = [(len(model.bands()), len(model.atoms())) for model in models]
    wrong = sum((a != b) != i % 2 for i, (a, b) in enumerate(pairwise(counts)))
    return case.mp.mpf(wrong), case.mp.zero


CHECKS: dict[str, Comparison] = {
    "derivative of the message": message_derivative,
    "derivative of the edge": edge_derivative,
    "series at the centre": series_at_centre,
    "series at the edge": series_at_edge,
    "series at infinity": partial(_far_away, _of_series),
    "free cumulants": partial(_far_away, _of_cumulants),
    "Cauchy polynomial": cauchy_polynomial,
    "exact atoms": exact_atoms,
    "critical values": critical_values,
}
