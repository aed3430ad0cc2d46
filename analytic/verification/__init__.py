"""Compare the symbolic results with the numeric backend, which shares no solver with them."""

from typing import Any

import mpmath

from analytic.core import exact
from analytic.errors import NotConverged
from analytic.models import Model, as_model
from analytic.verification.cases import Case, Inapplicable, cases
from analytic.verification.checks import CHECKS, UNEVEN_CHECKS, Comparison
from analytic.verification.report import Check, Report

__all__ = ["Check", "Report", "verify"]


def run_check(name: str, compare: Comparison, trials: list[Case]) -> Check:
    """The worst result over the trials. An error that is not a number fails."""
    try:
        results = [compare(case) for case in trials]
    except Inapplicable as reason:
        return Check(name, None, None, None, str(reason))
    except NotConverged as failure:
        return Check(name, None, None, False, str(failure))
    error, tolerance = max(results, key=lambda pair: (not pair[0] <= pair[1], pair[0]))
    plain = (mpmath.mp.make_mpf(value._mpf_) for value in (error, tolerance))  # These pickle.
    return Check(name, next(plain), next(plain), bool(error <= tolerance))


def verify(model: Any, digits: Any = 50) -> Report:
    """Run every check at `digits` digits. Symbolic parameters take three sets of values.

    >>> report = verify("5,10")
    >>> report.ok, report["closed-form density"].error < 1e-50
    (True, True)
    """
    model, digits = as_model(model), exact.digit_count(digits)
    return report_on(model, cases(model, digits))


@exact.guarded
def report_on(model: Model, trials: list[Case]) -> Report:
    """Run every check on these instances of a model."""
    digits = trials[0].digits
    named = CHECKS if trials[0].even else CHECKS | UNEVEN_CHECKS
    checks = tuple(run_check(name, compare, trials) for name, compare in named.items())
    return Report(model, digits, checks, tuple(case.values for case in trials if case.values))
