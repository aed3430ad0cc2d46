"""The exact results of a `StructuredModel` against its numeric ones."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain

import sympy
from sympy import Expr, I, Rational, Rel

from analytic import limits
from analytic.core import exact
from analytic.core.aliases import MpNumber
from analytic.core.lock import guarded
from analytic.errors import InvalidInput, NotConverged
from analytic.models.edges import InnerEdge, SystemEdge
from analytic.models.structured import StructuredModel
from analytic.structure.truncation import require_finite
from analytic.symbols import x, z
from analytic.verification.cases import (
    GUARD,
    Inapplicable,
    Outcome,
    Trial,
    exact_results,
    generic_point,
    run_check,
    substitutions,
    with_width,
)
from analytic.verification.checks import floats_at, newton_step
from analytic.verification.report import Report

Case = Trial[StructuredModel]

#: Moments are checked up to this order, as for the other models.
LAST_MOMENT = 8
#: Their check needs nine times its digits of G, so it has at most these.
MOMENT_DIGITS = (limits.DIGITS - GUARD) // (LAST_MOMENT + 1) - 1
#: The points at which a density is compared.
DENSITY_POINTS = 12


def _across(case: Case, share: Rational) -> Rational:
    """A point near this share of the way through the spectrum."""
    low, high = map(exact.binary_value, case.numeric.span())
    return generic_point(*(low + (high - low) * (share + Rational(n, 10**6)) for n in (1009, 1010)))


def _complex_points(case: Case) -> list[Expr]:
    """Near the axis and far from it, on both sides."""
    width = _across(case, Rational(1)) - _across(case, Rational(0))
    places = [("1/7", "1/1000"), ("1/2", "-1/100"), ("4/5", "1/10"), ("-1", "3")]
    return [_across(case, Rational(a)) + I * width * Rational(b) for a, b in places]


def _precise(case: Case, point: Expr, digits: int) -> Expr:
    """The numeric G, as an exact number."""
    value = case.numeric.cauchy_transform(point, digits + GUARD)
    return exact.real(value.real, "G") + I * exact.real(value.imag, "G")


def polynomial(case: Case) -> Outcome:
    """The numeric G is a root of the exact polynomial."""
    rows = [c.xreplace(case.values) for c in case.exact("cauchy_polynomial").all_coeffs()]
    errors = (
        newton_step(
            case,
            [row.xreplace({z: point}).expand() for row in rows],
            case.numeric.cauchy_transform(point, case.digits + GUARD),
        )
        for point in _complex_points(case)
    )
    return max(errors), case.tolerance


def moments(case: Case) -> Outcome:
    """Far away, G less its series to some order is below the next term, if each moment is right."""
    case = replace(case, digits=min(case.digits, MOMENT_DIGITS))
    found = [case.exact("moment", r).xreplace(case.values) for r in range(LAST_MOMENT + 1)]
    radius = exact.binary_value(max(map(abs, case.numeric.span())))
    far, digits = I * radius * 10 ** (case.digits + 1), (LAST_MOMENT + 1) * (case.digits + 1)
    series = sum(exact.approximate(m, digits + GUARD) / far ** (r + 1) for r, m in enumerate(found))
    rest = (_precise(case, far, digits) - series) * far * (far / radius) ** LAST_MOMENT
    return abs(case.evaluate(rest.expand())), case.tolerance


def _found(case: Case, method: str) -> list[tuple[MpNumber, MpNumber]]:
    """The numeric bands or atoms."""
    try:
        return getattr(case.numeric, method)(case.digits + GUARD)
    except InvalidInput as error:
        raise Inapplicable(error.cause) from None


def closed_form(case: Case) -> Outcome:
    """The formula at points in the bands and outside them."""
    formula = case.exact("closed_form").density
    points = [_across(case, Rational(n, DENSITY_POINTS)) for n in range(DENSITY_POINTS)]
    with suppress(Inapplicable):  # The even spacing may miss every narrow band.
        ends = [[exact.real(end, "an edge") for end in band] for band in _found(case, "bands")]
        points += [generic_point((2 * a + b) / 3, (a + b) / 2) for a, b in ends[-DENSITY_POINTS:]]
    pairs = zip(points, case.numeric.density(points, digits=case.digits + GUARD), strict=True)
    errors = (case.distance(case.evaluate(formula, {x: point}), value) for point, value in pairs)
    return max(errors), case.tolerance


def _edge_error(case: Case, found: MpNumber, expected: MpNumber) -> MpNumber:
    """The relative error. An edge at 0 may be a sum that cancels, so there it is of the span."""
    if expected or not found:
        return case.distance(found, expected)
    span = case.mp.mpf(float(max(map(abs, case.numeric.span()))))
    return case.distance(span + found, span)


def outer_edge(side: int, case: Case) -> Outcome:
    """The exact edge against the numeric bands. It is 0 if there is no band."""
    edge = case.exact("band_edge" if side > 0 else "lowest_edge")
    if isinstance(edge, SystemEdge):
        raise Inapplicable("there is no exact form")
    ends = [end for band in _found(case, "bands") for end in band] or [0]
    return _edge_error(case, case.evaluate(edge), ends[-(side > 0)]), case.tolerance


def bands(case: Case) -> Outcome:
    """Both sides have the same edges. With symbols a band or a gap may have no width."""
    listed = list(chain(*case.exact("exact_bands")))
    if any(isinstance(end, SystemEdge | InnerEdge) for end in listed):
        raise Inapplicable("there is no exact form")
    ends = list(map(case.evaluate, listed))
    if case.values:
        ends = with_width(ends, case)
    if len(ends) != len(found := list(chain(*_found(case, "bands")))):
        return case.mp.inf, case.tolerance
    return max(map(partial(_edge_error, case), ends, found), default=case.mp.zero), case.tolerance


def atoms(case: Case) -> Outcome:
    """Both sides have the same atoms. With symbols a mass may be 0, and two places may meet."""
    merged: dict[MpNumber, MpNumber] = {}
    for place, mass in (map(case.evaluate, pair) for pair in case.exact("exact_atoms")):
        merged[place] = merged.get(place, 0) + mass
    listed, found = sorted(atom for atom in merged.items() if atom[1]), _found(case, "atoms")
    if len(listed) != len(found):
        return case.mp.inf, case.tolerance
    errors = map(case.distance, chain(*listed), chain(*found))
    return max(errors, default=case.mp.zero), case.tolerance


CHECKS: dict[str, Callable[[Case], Outcome]] = {
    "polynomial in G": polynomial,
    f"moments 0 to {LAST_MOMENT}": moments,
    "closed-form density": closed_form,
    "top edge": partial(outer_edge, 1),
    "lowest edge": partial(outer_edge, -1),
    "bands": bands,
    "atoms": atoms,
    "float path": lambda case: floats_at(case, _complex_points(case)),
}


def _keeps_its_parts(model: StructuredModel, rule: dict[Expr, Expr]) -> bool:
    try:
        found = model.subs(rule)
    except InvalidInput:
        return False
    return (len(found.nodes), len(found.links)) == (len(model.nodes), len(model.links))


@guarded
def values_for(model: StructuredModel, bounds: Sequence[Rel] = ()) -> list[dict[Expr, Expr]]:
    """Several sets of values for its symbols, or one empty set."""
    if not model.free_symbols:
        return [{}]
    tables = (k.weights() for group in model.nodes for _, k in group.stubs if k.is_finite)
    whole = sympy.Tuple(*chain(*tables)).free_symbols
    return substitutions(model.free_symbols, whole, partial(_keeps_its_parts, model), bounds)


@guarded
def cases(model: StructuredModel, digits: int, bounds: Sequence[Rel] = ()) -> list[Case]:
    """The model itself or, if it has symbols, several instances of it within the `bounds`."""
    require_finite(model._structure, "a check")
    result = exact_results(model, True, (InvalidInput, NotConverged))
    rules = values_for(model, bounds)
    return [Trial(model.subs(rule) if rule else model, rule, digits, result) for rule in rules]


@guarded
def report_on_structure(model: StructuredModel, trials: list[Case]) -> Report:
    """Run every check on these instances."""
    checks = tuple(run_check(name, compare, trials) for name, compare in CHECKS.items())
    return Report(model, trials[0].digits, checks, tuple(t.values for t in trials if t.values))
