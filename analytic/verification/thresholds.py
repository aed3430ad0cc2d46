"""The comparisons for the thresholds and for `expect`, in the manner of `checks`."""

from dataclasses import replace
from math import comb

from sympy import Expr, Rational, S

from analytic.core import exact
from analytic.core.aliases import MpNumber
from analytic.core.precision import bits_for, to_mpmath, working
from analytic.models import support
from analytic.numeric.solvers import solver_of
from analytic.symbols import x
from analytic.verification.cases import GUARD, Case, Inapplicable, Outcome, between
from analytic.verification.checks import FLOAT_TOLERANCE, QUADRATURE_TOLERANCE, Comparison

#: Each band is integrated by itself, so with more of them `expect` is not checked.
MOST_BANDS = 8


def _threshold(case: Case) -> MpNumber:
    """The exact theta_c, which a table of degrees with an adjacency band has."""
    if not case.even:
        raise Inapplicable("it belongs to the adjacency matrix")
    if not case.numeric.degrees.is_finite:
        raise Inapplicable("the support is not finite")
    if not case.bands:
        raise Inapplicable("there is no band")
    return case.evaluate(case.exact("detectability_threshold"))


def _pole(case: Case, point: Expr) -> MpNumber:
    """u = 1/h from the numeric message at a real point. Inside a band it is not real."""
    return 1 / case.mp.convert(case.numeric.message([point], case.digits + GUARD)[0])


def _at_eigenvalue(case: Case, method: str, given: Expr) -> Outcome:
    """An exact eigenvalue and the numeric u there, both NaN if there is none."""
    result = case.exact(method, given)
    value = case.mp.nan if result is None else case.evaluate(result, digits=case.digits + GUARD)
    if not case.mp.isfinite(value):
        return case.mp.nan, case.mp.nan
    return value, _pole(case, exact.real(value, "the eigenvalue"))


def detectability_threshold(case: Case) -> Outcome:
    """theta_c is z/(z**2 - u) just beyond the numeric edge, where u moves as a square root."""
    found, tolerance = _threshold(case), case.tolerance
    lost = 2 * len(str(int(abs(found)))) if case.mp.isfinite(found) else 0  # in z**2 - u
    case = replace(case, digits=case.digits + lost)
    if (digits := 2 * (case.digits + GUARD)) > 2000:
        raise Inapplicable("it would take too long at this precision")
    edge = exact.real(case.numeric.bands(digits + GUARD)[-1][1], "the edge")
    point = edge * (1 + Rational(10) ** -digits)
    z = case.evaluate(point)
    return case.distance(found, z / (z * z - _pole(case, point))), tolerance


def outlier(case: Case) -> Outcome:
    """The numeric message at the exact outlier is 1/(z**2 - z/theta), and below theta_c none is."""
    threshold = _threshold(case)
    if not 0 < threshold.real < 0.999:
        raise Inapplicable("no groups leave the band")
    low = exact.real(threshold.real, "the threshold")
    theta = between((3 * low + 1) / 4, S.One)
    z, at = _at_eigenvalue(case, "outlier", theta)
    error = case.distance(z * z - z / case.evaluate(theta), at)
    hidden = case.numeric.outlier(between(low * Rational(9, 10), low)) is None
    return error if hidden else case.mp.inf, case.tolerance


def hub_eigenvalue(case: Case) -> Outcome:
    """The numeric message at the exact eigenvalue of a hub is 1/d."""
    _threshold(case)
    degree = 3 * case.measures.q.top // 1 + 1
    _, at = _at_eigenvalue(case, "hub_eigenvalue", degree)
    return case.distance(at, case.evaluate(degree)), case.tolerance


def localization_threshold(case: Case) -> Outcome:
    """The threshold is 1/h at the numeric leading eigenvalue, and exists if that does."""
    _threshold(case)
    result = case.exact("localization_threshold")
    found = case.mp.nan if result is None else case.evaluate(result)
    with working(53):
        leading = support.leading(
            solver_of(case.measures), bits := bits_for(case.digits + 2 * GUARD)
        )
        if leading is None:
            return case.mp.zero if case.mp.isnan(found) else case.mp.inf, case.tolerance
        point = exact.real(to_mpmath(leading, bits), "the leading eigenvalue")
    return case.distance(found, _pole(case, point)), case.tolerance


def _require_few_bands(case: Case) -> None:
    case.require_bands()
    if not case.numeric.degrees.is_finite or len(case.bands) > MOST_BANDS:
        raise Inapplicable("it would take too long to integrate")


def mean_of_powers(case: Case) -> Outcome:
    """`expect` of a function, which it can only integrate, against the exact moments."""
    _require_few_bands(case)
    moments = [case.evaluate(case.exact("moment", r)) for r in range(5)]
    expected = sum(comb(4, r) * moment for r, moment in enumerate(moments))
    found = case.numeric.expect(lambda point: (1 + point) ** 4)
    return case.distance(found, expected), case.mp.mpf(FLOAT_TOLERANCE)


def mean_of_a_step(case: Case) -> Outcome:
    """`expect` of a step against `cdf`, which has its own quadrature. The error is absolute."""
    _require_few_bands(case)
    place = case.centre + case.scale * Rational(419, 977)
    difference = case.numeric.expect(x <= place) - case.numeric.cdf(place)
    return abs(case.mp.mpf(difference)), case.mp.mpf(QUADRATURE_TOLERANCE)


CHECKS: dict[str, Comparison] = {
    "detectability threshold": detectability_threshold,
    "outlier": outlier,
    "hub eigenvalue": hub_eigenvalue,
    "localization threshold": localization_threshold,
    "expect: powers": mean_of_powers,
    "expect: a step": mean_of_a_step,
}
