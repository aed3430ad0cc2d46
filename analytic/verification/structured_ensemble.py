"""Check the true spectrum of a structured model against sampling, and against exact cases."""

from collections.abc import Callable
from functools import partial

import numpy as np

from analytic.ensemble.description import describe
from analytic.ensemble.methods import PopulationDynamics
from analytic.ensemble.solvers import solver
from analytic.ensemble.spectrum import Ensemble
from analytic.errors import InvalidInput
from analytic.models.structured import StructuredModel
from analytic.structure import Link, Nodes
from analytic.structure.disorder import Cauchy
from analytic.structure.parts import Kind
from analytic.verification import localization, structured
from analytic.verification.cases import Inapplicable, run_check
from analytic.verification.ensemble import TOLERANCE, EnsembleReport, enclosure, total_mass

#: The size of the population, and the standard errors by which it may differ.
POPULATION, SIGMAS = 20_000, 5
#: The order of the moments in an enclosure.
ORDER = 12
#: The half-width of Lloyd's energies.
LLOYD = 0.25


def _frame(true: Ensemble) -> tuple[float, float]:
    """The middle of the spectrum, and a sixth of its width."""
    low, high = true.span()
    return (low + high) / 2, (high - low) / 6


def _population(true: Ensemble) -> tuple[float, float]:
    """The density at the point where the two differ by most standard errors."""
    middle, scale = _frame(true)
    x, eps = middle + scale * np.array([-1.3, -0.4, 0.1, 0.9]), scale / 10
    sampled, errors = PopulationDynamics(true.model, POPULATION, seed=0).estimate(x, eps)
    pairs = zip(abs(true.density(x, eps) - sampled), SIGMAS * errors + true.accuracy, strict=True)
    return max(pairs, key=lambda pair: pair[0] / pair[1])


def _has_equation(true: Ensemble) -> bool:
    try:
        true._description.require_equation()
    except InvalidInput:
        return False
    return True


def _enclosure(true: Ensemble) -> tuple[float, float]:
    if not _has_equation(true):
        raise Inapplicable("its links are not all edges")
    return enclosure(true, *_frame(true), ORDER)


def _bases(true: Ensemble) -> tuple[float, float]:
    """The two bases, and the answer that a user gets."""
    middle, scale = _frame(true)
    z, tolerance = middle + scale * (0.3 + 0.2j), TOLERANCE / min(1, scale)
    found = solver.in_each_basis(true._description, z, tolerance) if _has_equation(true) else []
    if len(found) < (1 if true.model.exact else 2):
        raise Inapplicable("only one method serves this model")
    given = true.cauchy_transform(z, tolerance=tolerance)
    return max(abs(value - given) for value in found), 2 * tolerance


def _exact_case(width: float, true: Ensemble) -> tuple[float, float]:
    """Two regular blocks with three weights. Cauchy energies only add their width to eps."""
    if width and true.operator.normalised:
        raise Inapplicable(f"the {true.operator.title} takes no energies")
    links = [Link(["a", "a"]), Link(["ab", "ba"], "3/2"), Link(["b", "b"], "1/2")]
    blocks: list[tuple[dict[Kind, int], int, int]]
    blocks = [({"a": 2, "ab": 2}, 1, 0), ({"ba": 1, "b": 2}, 2, int(not true.operator.normalised))]
    clean, model = (
        StructuredModel(
            [Nodes(stubs, share, Cauchy(v, s) if s else v) for stubs, share, v in blocks],
            links,
            true.matrix,
        )
        for s in (0, width)
    )
    errors = [
        abs(value - clean.cauchy_transform(z + 1j * width))
        for z in (0.7 + 0.1j, 1.6 + 0.1j)
        for value in solver.in_each_basis(describe(model), z, TOLERANCE) or [np.inf]
    ]
    return float(np.max(errors)), TOLERANCE


CHECKS: dict[str, Callable[[Ensemble], tuple[float, float]]] = {
    "population dynamics": _population,
    "enclosure by the moments": _enclosure,
    "agreement of the methods": _bases,
    "weighted regular blocks": partial(_exact_case, 0),
    "Lloyd's model": partial(_exact_case, LLOYD),
    "total mass": lambda true: total_mass(true, *_frame(true)),
}


def report_on_structured_ensemble(model: StructuredModel, digits: int) -> EnsembleReport:
    """Run every check, in floats. Symbolic parameters take three sets of values."""
    rules = structured.values_for(model)
    trials = [Ensemble(model.subs(rule) if rule else model) for rule in rules]
    checks = tuple(run_check(name, compare, trials) for name, compare in CHECKS.items())
    checks += localization.checks(model.operator)
    return EnsembleReport(model, digits, checks, tuple(filter(None, rules)))
