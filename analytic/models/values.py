"""The methods of a model that give its message, transform and density at points."""

from collections.abc import Sequence
from typing import Any

import gmpy2
import numpy as np
import sympy
from sympy import Expr

from analytic.core import arguments, exact
from analytic.core.arguments import Point
from analytic.core.long_numbers import showing
from analytic.core.precision import bits_for, to_mpmath, working
from analytic.errors import InvalidInput, shown, warn
from analytic.models.exact_results import ExactResults
from analytic.numeric import enclosure
from analytic.numeric.evaluate import Kind


def _infinite(kind: Kind, x: Any) -> InvalidInput:
    return InvalidInput(
        f"{kind} is infinite at z = {shown(x)} on the real axis; "
        "give z an imaginary part, or move it"
    )


class Values(ExactResults):
    """Floats and arrays or, with `digits=N`, mpmath numbers right to N significant digits."""

    def _long(self, kind: Kind, points: Sequence[Point], digits: int) -> list[Any]:
        self._spectrum.problem.require_digits(digits)
        with working(bits := bits_for(digits)):
            values = self._spectrum.with_bits(kind, points, bits)
            for (x, _), value in zip(points, values, strict=True):
                if kind != "density" and not gmpy2.is_finite(value):
                    raise _infinite(kind, x)
            return [showing(to_mpmath(value, bits), digits) for value in values]

    def _complex(self, kind: Kind, z: Any, digits: Any) -> Any:
        if digits is None:
            array = arguments.complex_array(z)
            values = self._spectrum.with_floats(kind, array.ravel())
            if not (finite := np.isfinite(values)).all():
                raise _infinite(kind, array.ravel()[~finite][0].real)
            return arguments.shaped(values, array.shape)
        digits = exact.digit_count(digits)
        points, shape = arguments.exact_values(z, "z", arguments.exact_point)
        if self.degrees.is_finite:  # Near an edge, h moves as the square root of the distance.
            points = [(x if y else self._off_the_edge(x, 2 * digits + 100), y) for x, y in points]
        return arguments.shaped(self._long(kind, points, digits), shape)

    def message(self, z: Any, digits: Any = None) -> Any:
        """The physical root h(z) of `equation`, Eq. (19), to a relative 1e-12 or to `digits`.

        z: a complex number or an array. On the real axis the value is the limit from above.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(3).message(3, digits=10).real
        mpf('0.1666666666667')
        """
        return self._complex("message", z, digits)

    def cauchy_transform(self, z: Any, digits: Any = None) -> Any:
        """G(z), the integral of rho(x)/(z - x) for the approximation, from Eq. (22).

        z: a complex number or an array. On the real axis the value is the limit from above.
        digits: without it, the error is below 1e-12, times abs(G) where that is above 1.

        >>> from analytic import ConfigurationModel
        >>> round(ConfigurationModel(3).cauchy_transform(3).real, 9)
        0.666666667
        """
        return self._complex("cauchy_transform", z, digits)

    def density(self, x: Any, eps: Any = 0, digits: Any = None) -> Any:
        """The spectral density of the approximation, Eq. (22). `Ensemble` gives the true one.

        x: a real number or an array.
        eps: at 0 the result is the continuous part alone, without `atoms`. Above 0 it is all of
            the spectrum, broadened by a Lorentzian of this half-width.
        digits: without it, the error is below 1e-12, times abs(G) where that is above 1.

        With unbounded degrees the far tail can be a comb of tiny bands, one for each rare degree.
        At eps = 0 nearly every x there lies in a gap and gives exactly 0, and a warning says so.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel("5,10").density([0, 1, 6]).round(8)
        array([0.12034521, 0.11902631, 0.        ])
        """
        if digits is None:
            array, eps = arguments.real_array(x), arguments.float_broadening(eps)
            given: Any = array.ravel()
            values: Any = self._spectrum.with_floats("density", given + 1j * eps)
            shape = array.shape
        else:
            digits, eps = exact.digit_count(digits), arguments.broadening(eps)
            given, shape = arguments.exact_values(x, "x")
            points = [(self._off_the_edge(value) if eps == 0 else value, eps) for value in given]
            values = self._long("density", points, digits)
        if eps == 0 and not self._measures.bounded and self.degrees.law.discrete:
            self._warn_of_comb(np.asarray(given)[np.asarray(values) == 0])
        return arguments.shaped(values, shape)

    def _warn_of_comb(self, zeros: Any) -> None:
        """The gap that leaves open, and that below the Laplacian's bands, are no part of a comb."""
        if self._measures.laplacian:
            zeros = zeros[zeros > float(self.degrees.mean()) + 1]
        if (zeros := zeros[abs(zeros) > 1]).size:
            warn(
                f"the density is exactly 0 at x = {shown(zeros[0])} although the spectrum has no "
                "top: in the approximation the tail is a comb of tiny bands, and this point lies "
                "between two of them; use eps > 0, cdf, or Ensemble for the true tail"
            )

    def _off_the_edge(self, x: Expr, digits: int = 15) -> Expr:
        """No precision tells an irrational outer edge from its neighbours, so step just outside."""
        measures = self._measures
        if x.is_Rational or self.degrees.free_symbols:
            return x
        if not measures.laplacian and ((x - measures.centre) ** 2).expand().is_Rational:
            return x
        for side, edge in ((1, self.band_edge()), (-1, self.lowest_edge())):
            if x == edge or (side < 0 and x == 2 * measures.centre - self.band_edge()):
                value = exact.approximate(x, digits + 5)
                return value + side * abs(value) * sympy.Rational(1, 10**digits)
        return x

    def enclose_density(self, x: Any, eps: Any = 0, digits: Any = 30) -> tuple[Any, Any]:
        """(low, high), proved in ball arithmetic to hold the density of the approximation.

        It takes one x and needs finite support. The two ends agree to `digits` digits.

        >>> from analytic import ConfigurationModel
        >>> low, high = ConfigurationModel(3).enclose_density(1, digits=12)
        >>> low < 0.1579066497555 and 0.1579066497554 < high
        True
        """
        self._measures.q.degrees.weights("enclose_density()")
        x, eps, digits = exact.real(x, "x"), arguments.broadening(eps), exact.digit_count(digits)
        point = self._off_the_edge(x) if eps == 0 else x, eps
        with working(53):
            low, high = enclosure.enclose_density(self._spectrum.measures, point, digits)
        return showing(low, digits + 8), showing(high, digits + 8)
