"""The questions that every model answers in the same way."""

from collections.abc import Callable, Sequence

import numpy as np
from sympy import Expr, Symbol

from analytic import limits
from analytic.core import arguments
from analytic.core.aliases import NumberLike, Points, Seed, Values
from analytic.core.arguments import Point
from analytic.core.caching import cached_property
from analytic.core.digits import showing
from analytic.core.lock import guarded
from analytic.core.precision import bits_for, to_mpmath, working
from analytic.core.spectrum import Spectrum
from analytic.models import distribution, large_degree, values
from analytic.numeric.distribution.lines import Cumulative
from analytic.numeric.distribution.measure import SpectralMeasure
from analytic.numeric.evaluate import Kind
from analytic.numeric.means import routes
from analytic.numeric.means.accuracy import Accuracy
from analytic.numeric.means.integrand import integrand_of
from analytic.numeric.means.settle import FLOAT_RESULT_BITS
from analytic.numeric.solvers import Solver
from analytic.numeric.systems.solver import SystemSolver

#: What a cdf is computed to, and that from which draws are made: a tenth of what is promised.
CDF_TOLERANCE, DRAW_TOLERANCE = 1e-11, 1e-8
#: Of the guard bits in `bits_for`, a mean goes without these, as its quadrature has spare bits of
#: its own. The result is still rounded with them.
_UNNEEDED_BITS = 8


class SolvedSpectrum(Spectrum):
    """A spectrum whose G a solver gives to any precision. It is the true one only if `exact`.

    A subclass gives that solver and its `SpectralMeasure`, and inherits the rest.
    """

    accuracy, needs_eps, options = 1e-12, False, ("digits",)

    @property
    def exact(self) -> bool:
        raise NotImplementedError

    @cached_property
    def _numeric(self) -> Solver | SystemSolver:
        raise NotImplementedError

    @cached_property
    def _measure(self) -> SpectralMeasure:
        raise NotImplementedError

    def _digits(self, digits: int, of_mean: bool = False) -> int:
        """That number, unless it is more than this spectrum can give."""
        raise NotImplementedError

    def _solvable(self, point: Point, digits: int) -> Point:
        """A point at which the value has these digits of that at the given one."""
        return point

    def _check_zeros(self, x: Points) -> None:
        """Warn if a density of exactly 0 at these points would mislead."""

    def _complex_values(self, kind: Kind, z: Points, digits: int | None) -> Values:
        if digits is None:
            return values.with_floats(self._numeric, kind, z)
        points, shape = arguments.exact_values(z, "z", arguments.exact_point)
        digits = self._digits(digits)
        # Near an edge, the value moves as the square root of the distance.
        points = [self._solvable(point, 2 * digits + 100) for point in points]
        return arguments.shaped(values.with_digits(self._numeric, kind, points, digits), shape)

    def cauchy_transform(self, z: Points, digits: int | None = None) -> Values:
        r"""$G(z) = \int \rho(x) dx/(z - x)$, Eq. (22): the true one only if the model is `exact`.

        z: a complex number or an array. On the real axis the value is the limit from above.
        digits: without it, the error is below 1e-12, times $|G|$ where that is above 1.

        >>> from analytic import ConfigurationModel
        >>> round(ConfigurationModel(3).cauchy_transform(3).real, 9)
        0.666666667
        """
        return self._complex_values("cauchy_transform", z, digits)

    def density(self, x: Points, eps: NumberLike = 0, digits: int | None = None) -> Values:
        """The density, Eq. (22): the approximation's unless `exact`. `Ensemble` gives the true one.

        x: a real number or an array.
        eps: at 0 the result is the continuous part alone, without `atoms`, and is infinite where
            that diverges. Above 0 it is all of the spectrum, broadened by a Lorentzian of this
            half-width.
        digits: without it, the error is below 1e-12, times $|G|$ where that is above 1.

        With unbounded degrees the far tail can be a comb of tiny bands, one for each rare degree.
        At eps = 0 nearly every x there lies in a gap and gives exactly 0, of which the paper's
        model warns.

        >>> from analytic import ConfigurationModel, StructuredModel
        >>> ConfigurationModel("5,10").density([0, 1, 6]).round(8)
        array([0.12034521, 0.11902631, 0.        ])
        >>> StructuredModel.regular_blocks([[4, 2], [1, 2]]).density("0.7", digits=20)
        mpf('0.1445762019117537427')
        """
        given: Points
        found: Values
        if digits is None:
            array, eps = arguments.real_array(x), arguments.float_broadening(eps)
            given, shape = array.ravel(), array.shape
            found = self._numeric.with_floats("density", given + 1j * eps)
        else:
            (given, shape), eps = arguments.exact_values(x, "x"), arguments.broadening(eps)
            digits = self._digits(digits)
            points = [self._solvable((value, eps), 15) for value in given]
            found = values.with_digits(self._numeric, "density", points, digits)
        if eps == 0:
            self._check_zeros(np.asarray(given)[np.asarray(found) == 0])
        return arguments.shaped(found, shape)

    def _cumulative(self, tolerance: float = CDF_TOLERANCE) -> Cumulative:
        return Cumulative(self._measure, 0, tolerance)

    def cdf(self, x: Points) -> Values:
        """The share of eigenvalues at or below x, atoms included, to within 1e-10.

        It is the true one if the model is `exact`, and else the approximation's.

        >>> from analytic import ConfigurationModel, StructuredModel
        >>> round(ConfigurationModel(2).cdf(1), 9)
        0.666666667
        >>> StructuredModel.bipartite(3, 5).cdf([-0.1, 0]).round(9)
        array([0.375, 0.625])
        """
        return distribution.shares(self._cumulative(), x)

    def ppf(self, q: Points) -> Values:
        """The least x with `cdf(x) >= q`, to 1e-10 in q; for q = 0, the bottom of the spectrum.

        A `StructuredModel` with Poisson or geometric counts needs $0 < q < 1$.

        >>> from analytic import ConfigurationModel, StructuredModel
        >>> ConfigurationModel(2).ppf([0, "2/3"]).round(9)
        array([-2.,  1.])
        >>> StructuredModel.bipartite(2, 5).ppf([0, 0.5, 1])
        array([-3.,  0.,  3.])
        """
        return distribution.quantiles(self._cumulative(), q)

    def rvs(self, size: int | Sequence[int], seed: Seed = None) -> Values:
        """Independent draws from the spectrum of `cdf`. The eigenvalues of a graph repel instead.

        size: the length or the shape of the array.
        seed: None, a whole number, or a NumPy `Generator`.

        Their distribution is within 1e-7 of `cdf`, which no number of draws could show.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(3).rvs((2, 5), seed=1).shape
        (2, 5)
        """
        return distribution.draws(self._cumulative(DRAW_TOLERANCE), size, seed)

    def expect(self, f: Expr | Callable[[Values], Values], digits: int | None = None) -> Values:
        r"""The mean of f over bands and atoms: the true one if `exact`, else the approximation's.

        It stands for $\mathrm{Tr} f(M)/n$ without the outliers. `Abs(x)` gives the energy per
        node, `exp(x)` the Estrada index, and `log(Abs(x))` the logarithm of the determinant.

        f: an expression or a condition in a Symbol named x, or a function of one number. It may be
            complex. With `digits` a function gets mpmath numbers, and must keep their precision.
        digits: significant digits. Without it the result is a float, right to a relative 1e-12;
            for a function, to 1e-12 of the mean of $|f|$.

        Steps, kinks and integrable singularities cost no digits. Prefer an expression: it is far
        quicker, and a function could hide a peak narrower than a thousandth of the spectrum
        between its samples. A mean is given as 0 if it is 0 by symmetry, or is 0 to the digits
        asked for and cancels by 30 more. Where f is infinite at an atom, or a polynomial has an
        infinite mean, the result is that infinity. Any other divergence is an error.

        With a tail that falls as a power, f must be an expression that grows no faster than a
        power. A `StructuredModel` with Poisson or geometric counts needs an expression, and no
        `digits`. Where no accuracy can be had, `NotConverged` names the remedy.

        >>> from sympy import log
        >>> from analytic import ConfigurationModel, StructuredModel
        >>> from analytic.symbols import x
        >>> round(StructuredModel.bipartite(1, 4).expect(abs(x)), 9)
        0.8
        >>> ConfigurationModel(3, matrix="laplacian").expect(log(x), digits=20)
        mpf('0.83698821678583577314')
        """
        integrand = integrand_of(f, digits is not None)
        if digits is None:
            mean = routes.mean(self._measure, integrand, Accuracy(FLOAT_RESULT_BITS))
            return distribution.as_float(mean, "pass digits")
        digits = self._digits(digits, of_mean=True)
        limits.require_at_most(digits, limits.DIGITS_EXPECT, "digits for expect")
        bits = max(bits_for(digits) - _UNNEEDED_BITS, FLOAT_RESULT_BITS + 1)
        mean = routes.mean(self._measure, integrand, Accuracy(bits))
        with working(bits + _UNNEEDED_BITS):
            mean = mean if mean.imag else mean.real
            return showing(to_mpmath(mean, bits + _UNNEEDED_BITS), digits)


class WholeSpectrum(SolvedSpectrum):
    """That of a model, which is the mean over all its nodes."""

    def _random_tree(self) -> large_degree.RandomTree:
        """Its degrees and weights, for the series in 1/c."""
        raise NotImplementedError

    @guarded
    def large_degree_series(self, c: Symbol | str, order: int = 2) -> Expr:
        r"""The approximation's density in powers of $1/c$. `Ensemble` gives the true one.

        It is that of $A/\sqrt{c \langle w^2 \rangle}$, for the adjacency matrix $A$ with weights
        $w$. The series is asymptotic, holds inside the band $|x| < 2$, and misses the tails. It
        ends in an O() term: call `removeO()` before `lambdify`, and before you give $c$ a value.

        c: a symbol of the degrees, or its name. Each degree, or the mean of Poisson degrees, must
            be $c + O(\sqrt{c})$, with moments that are rational in $c$.
        order: the last power of $1/c$ that is kept. Unlike in `series`, O() has the next one.

        A `StructuredModel` must be like those of `disordered`, with no energies, and with weights
        that have finite moments and do not depend on $c$. The approximation sees only their mean
        square.

        >>> from analytic import ChungLu, ConfigurationModel
        >>> from sympy.abc import c
        >>> ChungLu(c).large_degree_series(c)
        sqrt(4 - x**2)/(2*pi) + O(c**(-3), (c, oo))
        >>> ConfigurationModel(c).large_degree_series(c, 1).coeff(c, -1)
        -(x**4 - 4*x**2 + 2)/(2*pi*sqrt(4 - x**2))
        """
        return large_degree.series(self._random_tree(), self.operator, c, order, true=False)
