"""The methods of a model that say when an eigenvalue leaves the band."""

from collections.abc import Callable
from typing import Any

import sympy
from sympy import Expr, S

from analytic.core import exact
from analytic.errors import InvalidInput, shown
from analytic.models.exact_results import ExactResults
from analytic.models.numeric_thresholds import exceeds, numeric_threshold
from analytic.symbolic import thresholds
from analytic.symbolic.equation import Weights, weights


def _exceeds(left: Expr, right: Expr, finite: bool) -> bool:
    if left is S.NegativeInfinity or right is S.Infinity:
        return False
    return bool(exact.approximate(left - right, 5) > 0) if finite else exceeds(left, right)


class Thresholds(ExactResults):
    """Outliers of planted groups and hubs in the approximation.

    Where there is no outlier the result is None. If that depends on a symbol, the result is a
    `Piecewise` of one case, which `subs` and `lambdify` turn into NaN wherever it does not hold.
    """

    def _excess_for(self, purpose: str) -> Weights | None:
        """The table q, or None for a bounded density. Any other model is refused."""
        self._require_adjacency(purpose, 'use with_matrix("adjacency")')
        if not self.bounded:
            raise InvalidInput(
                f"{purpose} needs a top edge, but {self.degrees} has no largest degree, so ever "
                "rarer hubs lie above any outlier; use degrees.truncate(kmax), with the largest "
                "degree of your graph"
            )
        q = self._measures.q
        if q.scale != 1 or not q.by_edge or q.coefficients[::2] != (1, 0):
            raise InvalidInput(
                f"{purpose} needs a measure q of excess degrees; use ConfigurationModel or ChungLu"
            )
        if self.degrees.is_finite:
            return weights(q)
        self.degrees.require_numbers(f"{purpose} of a continuous distribution")
        return None

    def _provided(self, left: Expr, right: Expr, value: Callable[[], Expr]) -> Expr | None:
        """The value where left > right."""
        if left.is_number and right.is_number:
            return value() if _exceeds(left, right, self.degrees.is_finite) else None
        condition = S.false if right is S.Infinity else left > right
        return None if condition is S.false else sympy.Piecewise((value(), condition))

    def _outlier(
        self, purpose: str, theta: Expr, then: Callable[[Expr], Expr] = lambda z: z
    ) -> Expr | None:
        if (q := self._excess_for(purpose)) is None:
            sides = abs(theta), self.detectability_threshold()
            return self._provided(*sides, lambda: then(numeric_threshold(self, "outlier", theta)))
        sides = thresholds.groups_show(q, theta)
        return self._provided(*sides, lambda: then(thresholds.Outlier.of(q, theta)))

    @exact.guarded
    def detectability_threshold(self) -> Expr:
        """The contrast theta_c above which two planted groups put an eigenvalue outside the band.

        It is z*/(z*^2 - u*), where z* is `band_edge()` and u* is 1/h there, as in Eq. (32). The
        result is exact, and `evalf` gives any digits. From 1 up no groups show, and without a band
        it is `oo`. The degrees need a bound.

        The value belongs to the approximation, and to the adjacency spectrum. In a graph that is
        not regular the edge has a tail, which blurs the threshold. Other methods than this
        spectrum find groups down to 1/sqrt(mean excess degree), which is never larger.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(sympy.Symbol("c")).detectability_threshold()
        1/sqrt(c - 1)
        >>> ConfigurationModel("5,10").detectability_threshold().evalf(12)
        0.374370138185
        """
        if (q := self._excess_for("the detectability threshold")) is None:
            return numeric_threshold(self, "detectability_threshold")
        return thresholds.CriticalContrast.of(q)

    @exact.guarded
    def outlier(self, theta: Any) -> Expr | None:
        """The exact eigenvalue of two planted groups, or None if it has not left the band.

        theta: the contrast, a symbol or a number from -1 to 1. The groups have the same size and
            degrees, and an edge stays in its group with probability (1 + theta)/2. Below 0 the
            outlier lies below the spectrum. At 1 it is the leading eigenvalue.

        It solves W(z**2 - z/theta) = z**2, where W(1/h) = z**2 is Eq. (19), if abs(theta) is above
        `detectability_threshold()`. With symbols that condition stands in a `Piecewise`.

        The value belongs to the approximation, and is that of large graphs only if they are
        regular. Their rare hubs may have larger eigenvalues.

        >>> from analytic import ChungLu, ConfigurationModel
        >>> ChungLu(sympy.Symbol("c")).outlier(sympy.Symbol("theta"))
        Piecewise((c*theta + 1/theta, c*theta**2 > 1))
        >>> model = ConfigurationModel("5,10")
        >>> model.outlier(0.5).evalf(5), model.outlier(0.3)
        (5.8331, None)
        """
        contrast = exact.expression(theta, "theta")
        if (abs(contrast) - 1).is_positive:
            raise InvalidInput(
                f"theta is {shown(theta)}, but (1 + theta)/2 is the probability that an edge stays "
                "in its group; give a value from -1 to 1"
            )
        return self._outlier("the outlier of two groups", contrast)

    @exact.guarded
    def hub_eigenvalue(self, d: Any) -> Expr | None:
        """The exact eigenvalue of one added node of degree d, or None if it is lost in a band.

        d: a number or a symbol; for `ChungLu`, the expected degree.

        It is the z > 0 at which h = 1/d in Eq. (19), so sqrt(W(d)), and -z is one too. It exists if
        W'(d) > 0: above the top edge for every d > u*, and inside a gap for some smaller d if the
        spectrum has gaps. With symbols that condition stands in a `Piecewise`.

        The value belongs to the approximation. In a graph that is not regular it scatters with
        the degrees of the hub's neighbours.

        >>> from analytic import ChungLu, ConfigurationModel
        >>> ChungLu(sympy.Symbol("c")).hub_eigenvalue(sympy.Symbol("d"))
        Piecewise((d/sqrt(-c + d), d > 2*c))
        >>> ConfigurationModel("5,10").hub_eigenvalue(40).evalf(5)
        7.0159
        """
        degree = exact.expression(d, "the degree of the hub")
        if degree.is_negative:
            raise InvalidInput(f"the degree of the hub is {shown(d)}; give one of 0 or more")
        if (q := self._excess_for("the eigenvalue of a hub")) is None:
            sides = numeric_threshold(self, "inverse_slope", degree), S.Zero
            return self._provided(*sides, lambda: numeric_threshold(self, "hub_eigenvalue", degree))
        sides = thresholds.hub_shows(q, degree)
        return self._provided(*sides, lambda: thresholds.HubEigenvalue.of(q, degree))

    @exact.guarded
    def localization_threshold(self) -> Expr | None:
        """The exact degree above which one hub overtakes the leading eigenvalue; None without one.

        Eigenvector centrality then gathers on the hub. The degree is z**2 - z for the leading
        eigenvalue z = `outlier(1)`. With symbols, the condition that z has left the band stands in
        a `Piecewise`. The value belongs to the approximation, and a finite graph rounds it off.

        >>> from analytic import ChungLu, ConfigurationModel
        >>> ChungLu(sympy.Symbol("c")).localization_threshold()
        Piecewise((c*(c + 1), c > 1))
        >>> ConfigurationModel("5,10").localization_threshold().evalf(6)
        62.6481
        """
        return self._outlier("the localization threshold", S.One, lambda z: z * (z - 1))
