"""`analytic verify --random N`: check random models, and spell out any that fails."""

from analytic import limits, strategies
from analytic.core import exact
from analytic.core.progress import progress
from analytic.errors import AnalyticError
from analytic.models import Model
from analytic.strategies.draws import KINDS
from analytic.strategies.search import distinct
from analytic.verification import verify


def command(model: Model, digits: int) -> str:
    """The command line that checks this one model. Unlike `str`, it never abridges the degrees.

    >>> from analytic import ChungLu
    >>> command(ChungLu("2.5,7"), 30)
    'analytic verify 5/2:1/2,7:1/2 --model chung-lu --digits 30'
    """
    words = ["analytic verify", ",".join(f"{k}:{p}" for k, p in model.degrees.weights().items())]
    words += ["--model chung-lu"] * model.poisson_edges
    words += [f"--matrix {model.matrix}"] * bool(model.operator.argument)
    return " ".join([*words, f"--digits {digits}"])


def _failure(model: Model, digits: int) -> str:
    """What went wrong with a model, or nothing. One that raises must not end the run unnamed."""
    try:
        report = verify(model, digits)
    except Exception as error:
        kind = "" if isinstance(error, AnalyticError) else f"{type(error).__name__}: "
        return " ".join(f"{kind}{error}".split()) or "an error"
    failed = [check.name for check in report.checks if check.passed is False]
    return "" if report.ok else ", ".join(failed) or "no check applies"


def verify_random(
    count: int,
    digits: int = 50,
    seed: int = 0,
    kind: str | None = None,
    matrix: str = "adjacency",
) -> int:
    """Run `verify` on `count` different models, print the outcome, and return the exit status.

    `kind` is "configuration", "chung-lu", or None for both.

    >>> verify_random(2, 15)
    2 random models at 15 digits: 2 passed, 0 failed
    0
    """
    count = exact.whole(count, "the number of random models", 1, limits.RANDOM_MODELS)
    digits = exact.digit_count(digits)
    drawn = distinct(strategies.models(kinds=kind or KINDS, matrices=matrix), count, seed)
    failed = 0
    with progress("checking models", len(drawn)) as advance:
        for model in drawn:
            if cause := _failure(model, digits):
                failed += 1
                print(f"FAILED: {cause}\n    {command(model, digits)}", flush=True)
            advance(1)
    subject = f"{len(drawn)} random model{'s' * (len(drawn) > 1)} at {digits} digits"
    print(f"{subject}: {len(drawn) - failed} passed, {failed} failed")
    return int(failed > 0)
