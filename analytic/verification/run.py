"""Run the checks that apply to a model or an ensemble, and gather their outcomes."""

from analytic.core import exact
from analytic.core.aliases import DegreesLike
from analytic.core.local import Local
from analytic.core.lock import guarded
from analytic.core.precision import DOUBLE_DIGITS
from analytic.core.progress import with_progress
from analytic.core.spectrum import Spectrum
from analytic.errors import InvalidInput
from analytic.models import Model, as_model
from analytic.models.structured import StructuredModel
from analytic.verification.cases import Case, cases, run_check
from analytic.verification.checks import CHECKS, UNEVEN_CHECKS, Comparison
from analytic.verification.large_degree import with_series
from analytic.verification.report import Report


@with_progress
def verify(model: Model | DegreesLike, digits: int = 50) -> Report:
    """Check a model's exact results against the numeric backend, and return a `.Report`.

    model: a model of either kind, degrees, or an `Ensemble`, whose solver is then checked against
        the exact moments or population dynamics, and other results that share no code with it.
    digits: the precision of the checks. Those by quadrature run in floats, whatever it is.

    It adds checks of derivatives, series and thresholds to those of `derive`, where they apply.
    A `large_degree_series` is checked against the exact moments, through the order 3.
    Symbolic parameters take three sets of values. For a model, a passed report says that the
    approximation was solved rightly, and not that it is close to the truth: see `distance`.

    >>> report = verify("5,10")
    >>> report.ok, report["closed-form density"].error < 1e-50
    (True, True)
    """
    digits = exact.digit_count(digits)
    if (
        isinstance(model, Spectrum) and model.costly and not isinstance(model, Local)
    ):  # A method for the true spectrum.
        from analytic.verification.ensemble import Ensemble, report_on_ensemble  # slow to load

        if not isinstance(model, Ensemble):
            raise InvalidInput(
                f"verify has no checks for {type(model).__name__}", "give a model or an Ensemble"
            )
        if isinstance(model.model, Model):
            return with_series(model, report_on_ensemble(model, digits))
        from analytic.verification.structured_ensemble import report_on_structured_ensemble

        digits = min(digits, DOUBLE_DIGITS)
        return with_series(model, report_on_structured_ensemble(model.model, digits))
    if isinstance(model, StructuredModel):
        from analytic.verification import structured

        if model._structure.continuous:  # Its true spectrum is the only one that it has.
            from analytic.ensemble import spectrum

            return verify(spectrum.Ensemble(model), digits)
        report = structured.report_on_structure(model, structured.cases(model, digits))
        return with_series(model, report)
    from analytic.verification import calculus, thresholds  # `derive` needs none of these.

    model = as_model(model)
    report = report_on(model, cases(model, digits), calculus.CHECKS | thresholds.CHECKS)
    return with_series(model, report)


@guarded
def report_on(
    model: Model, trials: list[Case], more: dict[str, Comparison] | None = None
) -> Report:
    """Run the checks of a derivation's steps on these instances, and any `more` that apply."""
    digits = trials[0].digits
    named = CHECKS | ({} if trials[0].even else UNEVEN_CHECKS)
    checks = tuple(run_check(name, compare, trials) for name, compare in named.items())
    further = (run_check(name, compare, trials) for name, compare in (more or {}).items())
    checks += tuple(check for check in further if check.passed is not None)
    return Report(model, digits, checks, tuple(case.values for case in trials if case.values))
