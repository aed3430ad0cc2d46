"""Check the solver for the true spectrum against results that share no code with it."""

from collections.abc import Callable
from functools import partial

import mpmath
import numpy as np
from numpy.polynomial.legendre import leggauss

from analytic.core import balls, exact
from analytic.core.arrays import Real
from analytic.core.lock import PRECISION_LOCK
from analytic.core.precision import bits_for, mpmath_context
from analytic.ensemble.moments import weyl
from analytic.ensemble.solvers import solver
from analytic.ensemble.spectrum import Ensemble
from analytic.errors import InvalidInput
from analytic.models import ConfigurationModel, as_model
from analytic.verification import localization
from analytic.verification.cases import Inapplicable, cases, run_check
from analytic.verification.report import Report

#: What the solver is asked for in floats, and the most digits that it is asked for.
TOLERANCE, DIGITS = 1e-9, 50

#: Takes an ensemble and a number of digits, and gives an error with its tolerance.
Comparison = Callable[..., tuple[float | mpmath.mpf, float | mpmath.mpf]]


def _frame(true: Ensemble) -> tuple[float, float]:
    """About the middle of the spectrum, and about its standard deviation."""
    c, matrix = float(true.degrees.mean()), true.operator
    return matrix.node + matrix.edge * c, (1 + c) ** (-0.5 if matrix.normalised else 0.5)


def _solutions(true: Ensemble, z: complex) -> list[complex]:
    """G as a user gets it, and from each basis by itself."""
    given = true.cauchy_transform(z, tolerance=TOLERANCE)
    return [given, *solver.in_each_basis(true._description, z, TOLERANCE)]


def _enclosure(true: Ensemble, digits: int) -> tuple[float, float]:
    (middle, scale), law, model = _frame(true), true.degrees.law, as_model(true.model)
    rational = not true.operator.normalised or (law.finite and not model.poisson_edges)
    order = (60 if rational else 20) if law.discrete else 4 * true.operator.period
    return enclosure(true, middle, scale, order)


def enclosure(true: Ensemble, middle: float, scale: float, order: int) -> tuple[float, float]:
    """How far G lies outside the disc that the exact moments up to this order prove."""
    errors, radii = [], []
    for z in middle + scale * np.array([0.25j, 1 + 0.5j, -0.5 + 1j, 2 + 2j, 1 + 8j]):
        point = exact.binary_value(z.real), exact.binary_value(z.imag)
        try:
            with balls.working(512):
                centre, radius = weyl.weyl_disc(true._description, point, order, 512)
                centre, radius = complex(centre), float(radius)
        except InvalidInput:
            raise Inapplicable("the moments have no proved enclosure") from None
        errors += [abs(value - centre) - radius for value in _solutions(true, complex(z))]
        radii.append(radius * z.imag)
    if min(radii) > 0.02:
        raise Inapplicable("too few moments are finite to enclose anything")
    return float(np.max([0, *errors])), TOLERANCE


def _regular(true: Ensemble) -> Ensemble:
    """The regular graph of about the same mean degree, for which the paper's equation is exact."""
    degree = max(2, round(float(true.degrees.mean())))
    return Ensemble(ConfigurationModel(degree, true.matrix))


def _kesten_mckay(true: Ensemble, digits: int) -> tuple[float, float]:
    regular = _regular(true)
    middle, scale = _frame(regular)
    errors = [
        abs(value - regular.model.cauchy_transform(z))
        for z in (middle + scale * np.array([0.01j, 1 + 0.01j, 2 + 0.1j])).tolist()
        for value in _solutions(regular, z)
    ]
    return float(np.max(errors)), TOLERANCE


def _precise_kesten_mckay(true: Ensemble, digits: int) -> tuple[mpmath.mpf, mpmath.mpf]:
    regular = _regular(true)
    middle, scale = _frame(regular)
    found, expected = (
        spectrum.density(middle + scale / 2, 0, digits) for spectrum in (regular, regular.model)
    )
    context = mpmath_context(bits_for(digits + 10))
    return abs(context.convert(found) / context.convert(expected) - 1), context.mpf(10) ** -digits


def _gauss(start: float, stop: float, panels: int) -> tuple[Real, Real]:
    nodes, weights = leggauss(10)
    half = (stop - start) / (2 * panels)
    middles = start + half * (2 * np.arange(panels) + 1)
    return np.add.outer(middles, half * nodes).ravel(), np.tile(half * weights, panels)


def total_mass(true: Ensemble, middle: float, scale: float) -> tuple[float, float]:
    """The integral of the density. By Cauchy's theorem its tails go upwards, and round an arc."""
    eps, reach, height = scale / 2, 3 * scale, 1e5 * scale
    x, weights = _gauss(middle - reach, middle + reach, 8)
    mass = weights @ true.density(x, eps, tolerance=TOLERANCE)
    logs, weights = _gauss(np.log(eps), np.log(height), 7)
    y = np.exp(logs)
    left, right = (
        true.cauchy_transform(middle + side + 1j * y, tolerance=TOLERANCE)
        for side in (-reach, reach)
    )
    arc = -100 * height * true.cauchy_transform(middle + 100j * height).imag
    mass += arc - ((weights * y) @ (right - left).real + 2 * reach * arc / height) / np.pi
    return abs(mass - 1), 1e-6


def _nullity(true: Ensemble, digits: int) -> tuple[float, float]:
    """pi eps rho(0) falls to the mass of the atom, and its last step shows how far it has to go."""
    least = 3e-3 if true.operator.semidefinite else 1e-4
    least *= max(1, true.operator.edge * float(true.degrees.mean()) / 2)
    wide, narrow = (
        np.pi * eps * true.density(0, eps, tolerance=1e-7 / eps) for eps in (3 * least, least)
    )
    with PRECISION_LOCK:
        excess = narrow - float(true.nullity().evalf(15))
    return abs(excess), 1e-6 + (5 * max(0, wide - narrow) if excess > 0 else 0)


CHECKS: dict[str, Comparison] = {
    "enclosure by the moments": _enclosure,
    "Kesten-McKay": _kesten_mckay,
    "Kesten-McKay, with digits": _precise_kesten_mckay,
    "total mass": lambda true, digits: total_mass(true, *_frame(true)),
    "nullity as eps falls": _nullity,
}


class EnsembleReport(Report):
    """The checks on the true spectrum of a model."""

    def _heading(self) -> str:
        return "Checks on the solver for the true spectrum"

    def __repr__(self) -> str:
        return f"<Report on {Ensemble(self.model)!r}: {self.summary()}>"


def report_on_ensemble(ensemble: Ensemble, digits: int) -> Report:
    """Run every check. Symbolic parameters take three sets of values.

    The checks are in floats, but for one at `digits` digits, or 50 if that is fewer. The solvers
    wait for their threads, so the caller must not hold `PRECISION_LOCK`.

    >>> report_on_ensemble(Ensemble("2,3,4"), 30).summary()
    '6 passed, 0 failed, 0 not applicable'
    """
    digits, model = min(digits, DIGITS), as_model(ensemble.model)
    values = [case.values for case in cases(model.with_matrix("adjacency"), digits)]
    trials = [ensemble.subs(rule) if rule else ensemble for rule in values]
    checks = tuple(
        run_check(name, partial(compare, digits=digits), trials) for name, compare in CHECKS.items()
    )
    checks += localization.checks(ensemble.operator)
    return EnsembleReport(ensemble.model, digits, checks, tuple(filter(None, values)))
