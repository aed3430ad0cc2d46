"""The questions that the integral equation answers. Each method checks and hands over."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import cast

import mpmath
import numpy as np
from sympy import Expr

from analytic import limits
from analytic.core import arguments, exact, threads
from analytic.core.aliases import MpNumber, NumberLike, Points, Seed, Values
from analytic.core.arguments import Point
from analytic.core.arrays import Complex, Mask, Real
from analytic.core.digits import showing
from analytic.core.spectrum import FINE_EPS
from analytic.ensemble.base import Described
from analytic.ensemble.solvers import precise, solver
from analytic.ensemble.solvers.budget import Budget
from analytic.ensemble.solvers.failure import ToleranceNotReached
from analytic.ensemble.spectral_measure import TrueMeasure
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.models import distribution
from analytic.models.base import CDF_TOLERANCE
from analytic.numeric.distribution.lines import Cumulative
from analytic.numeric.means import routes
from analytic.numeric.means.accuracy import Accuracy
from analytic.numeric.means.contour import growth
from analytic.numeric.means.integrand import SymbolicFunction, integrand_of

#: The default error of a density or of G, where the weights are 1.
TOLERANCE = 1e-8
#: The least tolerance of an integral over many values of G.
LEAST_SUMMED = 1e-10
#: A looser tolerance is treated as this one. The solver's estimates are for small errors.
MOST_TOLERANCE = 1e-2
#: Up to this many digits, floats are tried where balls fail.
FLOAT_DIGITS = 10


def _at_least(tolerance: NumberLike, least: float, remedy: str) -> float:
    if not (value := float(exact.real(tolerance, "tolerance"))) >= least:
        raise InvalidInput(
            f"tolerance is {shown(tolerance)}, but it must be at least {least:g}", remedy
        )
    return value


def summed_tolerance(given: NumberLike) -> float:
    """That of a share, a mean or a stability."""
    return min(_at_least(given, LEAST_SUMMED, "raise it"), MOST_TOLERANCE)


class TrueSpectrum(Described):
    """One that the integral equation gives: that of an ensemble, or of some of its nodes."""

    title, owner = "True spectrum", "the ensemble's "
    accuracy, needs_eps, options = TOLERANCE, False, ("digits", "errors", "tolerance")

    def _is_own(self, on_axis: bool) -> bool:
        """Whether the model's result is the true one, and is to be used.

        A regular graph goes to the solver, which it checks, but for floats on the real axis, where
        that cannot come near an edge.
        """
        return self.model.exact and (on_axis or not self._description.checks_solver)

    def _tolerance(self, given: NumberLike | None) -> float:
        """That of a density or of G, which fall as the weights grow."""
        if given is None:
            return TOLERANCE / self.weight_scale()
        unit = float(self._description.unit)
        remedy = "pass digits for more than floats can give"
        return min(
            _at_least(given, solver.LEAST_TOLERANCE / max(1, unit), remedy), MOST_TOLERANCE / unit
        )

    def density(
        self,
        x: Points,
        eps: NumberLike | None = None,
        digits: int | None = None,
        executor: Executor | None = None,
        tolerance: NumberLike | None = None,
    ) -> Values:
        """The density of eigenvalues at x, equation (1), with each broadened to half-width eps.

        x is a number or an array, and the result has its shape. Each float is within `tolerance`
        of the truth. With `digits`, each is an mpmath number right to that many significant
        digits. What cannot be reached raises `NotConverged`, which says what can. Points are
        shared among all cores, or among the workers of `executor`.

        By default eps is 0.01 s and `tolerance` is 1e-8/s, where s is the root mean square of the
        weights, or 1 for the normalised Laplacian.

        eps = 0 gives the continuous part. That works within the bands of a graph that has no nodes
        of degree 1, and outside the spectrum. Otherwise the work grows as `abs(x)/eps`. Any
        `tolerance` above 0.01/s counts as that.

        >>> from analytic import Ensemble
        >>> Ensemble("5,10").density([0, 1], eps=0.05).round(7)
        array([0.1212109, 0.1171262])
        >>> print(Ensemble("5,10").density(1, eps=0, digits=20))
        0.1183085072...
        """
        self._description.require_numbers("density()")
        eps, tolerance = self.chosen_eps(eps), self._tolerance(tolerance)
        if self._is_own(digits is None and not arguments.broadening(eps)):
            return self.model.density(x, eps, digits)
        if digits is not None:
            values, shape = arguments.exact_values(x, "x")
            points = [(value, arguments.broadening(eps)) for value in values]
            return arguments.shaped(self._with_digits(points, digits, True, executor), shape)
        array, eps = arguments.real_array(x), arguments.float_broadening(eps)
        found = self._in_floats(array.ravel(), eps, tolerance, executor)
        return arguments.shaped(found, array.shape)

    def estimate(
        self, x: Points, eps: NumberLike | None = None, tolerance: NumberLike | None = None
    ) -> tuple[Values, Values]:
        """(density, error): `density` for a whole curve, of which some points may be out of reach.

        eps and `tolerance` have the defaults of `density`. The error is `tolerance`, 1e-8 without
        weights, or 0 outside the spectrum at eps = 0. A point that does not reach the tolerance has
        the density NaN and the error inf.

        >>> from analytic import Ensemble
        >>> Ensemble("1,3").estimate([1, 6], eps=0)
        (array([nan,  0.]), array([inf,  0.]))
        """
        self._description.require_numbers("estimate()")
        array, tolerance = arguments.real_array(x), self._tolerance(tolerance)
        eps = arguments.float_broadening(self.chosen_eps(eps))
        if self._is_own(not eps):
            found = np.ravel(self.model.density(array, eps))
            error = self.model.accuracy * np.maximum(1, found)
        else:
            found, solved = self._solved(
                array.ravel(),
                eps,
                lambda z, _: solver.where_reached(self._description, z, tolerance, np.pi),
            )
            error = np.where(np.isnan(found), np.inf, tolerance * solved)
        return arguments.shaped(found, array.shape), arguments.shaped(error, array.shape)

    def _in_floats(
        self,
        x: Real,
        eps: float,
        tolerance: float,
        executor: Executor | None = None,
        budget: Budget | None = None,
    ) -> Real:
        def solve(z: Complex, skipped: Complex) -> Complex:
            options = tolerance, np.pi, executor, budget, skipped
            return solver.without_isolated(self._description, z, *options)

        return self._solved(x, eps, solve)[0]

    def _solved(
        self, x: Real, eps: float, solve: Callable[[Complex, Complex], Complex]
    ) -> tuple[Real, Mask]:
        """The density, and where it needed the solver, which takes the points to solve and skip."""
        (distinct, back), description = self._distinct(x, eps), self._description
        low, high = (float(end - description.centre) for end in description.support)
        needed = (eps > 0) | ((low <= distinct) & (distinct <= high))
        found = np.zeros(len(distinct), complex)
        z, given = ((part + 1j * eps).astype(complex) for part in (distinct, x))
        found[needed] = solve(z[needed], z[~needed])
        isolated = description.isolated if eps else replace(description.isolated, atoms=())
        total = found[back] + isolated.cauchy_transform(given)
        return np.asarray(np.maximum(0.0, 0 - total.imag / np.pi)), needed[back]

    def density_within(self, x: Real, eps: float, tolerance: Real | float) -> Real:
        found, allowed = np.empty(len(x)), np.broadcast_to(tolerance, len(x))
        for value in np.unique(allowed):
            found[allowed == value] = self.density(x[allowed == value], eps, tolerance=value)
        return found

    def cauchy_transform(
        self, z: Points, digits: int | None = None, tolerance: NumberLike | None = None
    ) -> Values:
        r"""$G(z) = \int \rho(x) dx/(z - x)$, which is the trace of equation (4) per node.

        On the real axis it is the limit from above. `digits` and `tolerance` are as for `density`,
        and apply to the modulus of the error. Without weights, that is 1e-8 by default.

        >>> from analytic import Ensemble
        >>> G = Ensemble("2,3,4").cauchy_transform(1 + 0.05j)
        >>> round(-G.imag / np.pi, 7)
        0.1659106
        """
        self._description.require_numbers("cauchy_transform()")
        tolerance = self._tolerance(tolerance)
        if self._is_own(digits is None and not arguments.complex_array(z).imag.any()):
            return self.model.cauchy_transform(z, digits)
        if digits is not None:
            points, shape = arguments.exact_values(z, "z", arguments.exact_point)
            return arguments.shaped(self._with_digits(points, digits, False, None), shape)
        array = arguments.complex_array(z)
        flat, description = array.ravel(), self._description
        for position, _ in description.isolated.atoms:
            if (flat == position).any():
                raise InvalidInput(
                    f"G is infinite at z = {position:g}, where the isolated nodes have an atom",
                    "move z off the axis",
                )
        return arguments.shaped(solver.cauchy_transform(description, flat, tolerance), array.shape)

    @property
    def _measure(self) -> TrueMeasure:
        return TrueMeasure(self._description, self.span())

    def _from_cdf(
        self, ask: Callable[[Cumulative], Values], eps: NumberLike | None, tolerance: NumberLike
    ) -> Values:
        """The answer to a question about the cdf, or an error whose remedy is an eps."""
        self._description.require_numbers("the cdf")
        eps, tolerance = arguments.float_broadening(eps or 0), summed_tolerance(tolerance)
        if self.model.exact:
            return ask(Cumulative(self.model._measure, eps, CDF_TOLERANCE))
        try:
            return ask(Cumulative(self._measure, eps, tolerance))
        except NotConverged as error:
            if eps and isinstance(error, ToleranceNotReached):  # Its tolerance is that of G.
                cause = f"for the cdf, G is needed from eps upwards, but {error.cause}"
                raise ToleranceNotReached(cause, error.eps) from None
            usual = FINE_EPS * self.weight_scale()
            remedy = "raise eps" if eps else f"give eps={usual:.2g} to broaden the spectrum"
            if tolerance < MOST_TOLERANCE:
                remedy = f"raise tolerance, or {remedy}"
            raise NotConverged(error.cause, remedy) from None

    def cdf(self, x: Points, eps: NumberLike | None = None, tolerance: NumberLike = 1e-6) -> Values:
        """The share of eigenvalues at or below x, to a `tolerance` from 1e-10 to 0.01.

        x is a number or an array, and may be infinite. The share counts the atom at 0. Where other
        atoms lie at x or crowd round it, as nodes of degree 1 make them do, `NotConverged` is
        raised. With eps > 0 the result is the integral of the density broadened by eps.

        >>> from analytic import Ensemble
        >>> Ensemble("1,2,3", "laplacian").cdf([-0.01, 0, np.inf]).round(6)
        array([0.      , 0.049383, 1.      ])
        >>> Ensemble("5,10").cdf([0, 1], eps=0.1).round(5)
        array([0.5    , 0.61...])
        """
        return self._from_cdf(lambda cdf: distribution.shares(cdf, x), eps, tolerance)

    def ppf(self, q: Points, eps: NumberLike | None = None, tolerance: NumberLike = 1e-6) -> Values:
        """The least x with `cdf(x, eps) >= q`, to about `tolerance` in q. It fails where that does.

        Unless the model is `exact`, the ends of the spectrum are not known, and q lies between 0
        and 1.

        >>> from analytic import Ensemble
        >>> Ensemble("5,10").ppf([0.25, 0.5]).round(4) + 0
        array([-2.1...,  0.    ])
        """
        return self._from_cdf(lambda cdf: distribution.quantiles(cdf, q), eps, tolerance)

    def rvs(
        self,
        size: int | Sequence[int],
        seed: Seed = None,
        eps: NumberLike | None = None,
        tolerance: NumberLike = 1e-6,
    ) -> Values:
        """Independent draws from the spectrum of `cdf`, with `size` and `seed` as for a model.

        >>> from analytic import Ensemble
        >>> Ensemble("1,2,3").rvs(3, seed=1, eps=0.2).shape
        (3,)
        """
        return self._from_cdf(lambda cdf: distribution.draws(cdf, size, seed), eps, tolerance)

    def expect(self, f: Expr, tolerance: NumberLike = 1e-6) -> float | complex:
        """The mean of f over the true spectrum, atoms included, and without any outlier.

        f is an expression in x, as for a model. Each of its terms is smooth on the spectrum,
        or has one break, as `abs(x)`, `log(x)`, powers and their `Piecewise` have.
        An `exact` model takes any f. `tolerance` is absolute for a mean up to 1, relative beyond,
        and at least 1e-10. A mean that diverges or is out of reach is refused.

        >>> from analytic import Ensemble
        >>> from analytic.symbols import x
        >>> round(Ensemble("5,10").expect(abs(x)), 5)
        2.30239
        """
        self._description.require_numbers("expect()")
        tolerance = summed_tolerance(tolerance)
        if self.model.exact:
            if np.isfinite(found := self.model.expect(f)):
                return cast(complex, found)
            raise InvalidInput(
                f"{shown(f)} has no finite value at an atom, and so no mean",
                "leave that out, as with Piecewise((f, x > 0), (0, True))",
            )
        if not isinstance(integrand := integrand_of(f, False), SymbolicFunction):
            raise InvalidInput(f"f is {shown(f)}, a function", "give a SymPy expression in x")
        measure = self._measure
        if self._description.tail_is_bound:
            try:
                growth(measure, integrand)
            except InvalidInput:
                raise NotConverged(
                    f"{shown(f)} has no mean over all nodes, and may have none at these",
                    "use a function that grows more slowly",
                ) from None
        mean = routes.mean(measure, integrand, Accuracy(-math.log2(tolerance), floor=1))
        return distribution.as_float(mean, "scale f down")

    def _with_digits(
        self, points: list[Point], digits: int, density: bool, executor: Executor | None
    ) -> list[MpNumber]:
        self._description.unstructured(
            "Ensemble with digits", "leave them out, and give a tolerance"
        )
        digits = exact.whole(digits, "digits", 1, limits.DIGITS_ENSEMBLE)
        worker = partial(_precise_values, self, digits, density)
        return threads.share(worker, points, "true spectrum", executor, threads=1)

    def moment(self, r: int) -> Expr:
        """The exact r-th moment, for symbolic parameters too, and `oo` if the tail is too heavy.

        It is the limit of the trace of the r-th power per node, without any isolated eigenvalue.
        A `StructuredModel` that is not `exact` needs rational numbers, and no normalised Laplacian.

        >>> from analytic import Ensemble
        >>> [Ensemble("poisson(1)").moment(r) for r in (2, 4, 6, 8)]
        [1, 3, 12, 57]
        """
        return self._description.moment(r)


def _few_digits(true: TrueSpectrum, digits: int, density: bool, z: complex) -> MpNumber | None:
    """Floats have the larger basis, and so may reach a few digits where balls do not."""
    method = partial(true.density, z.real, z.imag) if density else partial(true.cauchy_transform, z)
    tolerance = abs(method()) / 10 ** (digits + 1)
    if tolerance < solver.LEAST_TOLERANCE:
        return None
    value = method(tolerance=tolerance)
    parts = [mpmath.libmp.from_float(part) for part in (value.real, value.imag)]
    return mpmath.mp.make_mpf(parts[0]) if density else mpmath.mp.make_mpc(tuple(parts))


def _precise_value(
    true: TrueSpectrum, digits: int, density: bool, point: Point, job: threads.Job
) -> MpNumber:
    description = true._description
    (x, y), (low, high) = point, description.support
    if not y:
        if density and not low <= x <= high:
            return mpmath.mpf(0)
        if low <= x <= high or not x:  # Floats say why, if there is no limit on the axis.
            true.density(x, 0) if density else true.cauchy_transform(x)
    value, reached = precise.cauchy_transform(description, point, digits, density, job.check)
    if reached >= digits:
        return value
    if digits <= FLOAT_DIGITS:
        value = _few_digits(true, digits, density, complex(x, y))
        if value is not None:
            return value
    fewer = f"ask for {int(reached) - 1} digits, " if reached >= 12 else ""
    raise NotConverged(
        f"the true spectrum did not reach {digits} digits at x = {shown(x)}, eps = {shown(y)} "
        f"with a basis of up to {precise.SIZES[-1]:,} functions",
        f"{fewer}raise eps, or leave out digits and give a tolerance",
    )


def _precise_values(
    true: TrueSpectrum, digits: int, density: bool, job: threads.Job
) -> Iterator[tuple[int, MpNumber]]:
    for number, point in iter(job.take, None):
        yield number, showing(_precise_value(true, digits, density, point, job), digits)
