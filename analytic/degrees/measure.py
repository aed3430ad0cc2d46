"""A model as the solvers see it: two measures, each a set of poles with weights.

A measure only describes its poles and weights. The symbolic and the numeric side each work them
out for themselves, so that `verify` compares two calculations.
"""

from collections.abc import Callable
from dataclasses import dataclass

import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import exact
from analytic.core.aliases import NumberLike
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, shown


@dataclass(frozen=True, init=False)
class Measure:
    r"""The generating function $\mu(h)$ of Eq. (29): `scale` times the mean of `1/(1 - pole(k) h)`.

    degrees: the distribution of k.
    pole: a rising function $(a k + b)/(c k + d)$ with rational coefficients, which is not negative
        at any degree that counts. A degree whose pole is infinite does not count.
    by_edge: whether the mean is over the ends of edges, with the weights $k p_k/c$ of Eq. (18), or
        over nodes.
    scale: a positive factor on every weight.

    >>> from analytic.degrees.measure import Measure
    >>> q = Measure(Degrees("2,3"), lambda k: k - 1, by_edge=True)
    >>> q.pole(sympy.S(3)), q.top
    (2, 2)
    """

    degrees: Degrees
    #: (a, b, c, d), scaled so that c is 1, or else c is 0 and d is 1.
    coefficients: tuple[Expr, ...]
    by_edge: bool
    scale: Expr

    def __init__(
        self,
        degrees: Degrees,
        pole: Callable[[Expr], NumberLike] | None = None,
        by_edge: bool = False,
        scale: NumberLike = 1,
    ) -> None:
        coefficients = (S.One, S.Zero, S.Zero, S.One) if pole is None else _coefficients(pole)
        factor = exact.expression(scale, "the scale of a measure")
        if factor.is_Number and factor <= 0:
            raise InvalidInput(f"the scale of a measure is {shown(scale)}", "give one above 0")
        vars(self).update(degrees=degrees, coefficients=coefficients, by_edge=by_edge, scale=factor)
        law = degrees.law
        if not (law.discrete or self.linear):
            raise InvalidInput(
                "the poles of a continuous distribution must be a k + b", "give those"
            )
        least = law.bottom if self.counts_isolated or not law.discrete else law.first_joined
        if least.is_number and self.pole(least).is_negative:
            raise InvalidInput(f"the degree {least} has a negative pole", "give poles of 0 or more")

    def pole(self, k: Expr) -> Expr:
        """Where the degree k puts its pole in $u = 1/h$."""
        a, b, c, d = self.coefficients
        return (a * k + b) / (c * k + d)

    @property
    def linear(self) -> bool:
        """Whether the poles are evenly spaced. If not, they crowd towards a limit."""
        return bool(self.coefficients[2] == 0)

    @property
    def counts_isolated(self) -> bool:
        """Whether the nodes of degree 0 have a term."""
        return not self.by_edge and self.coefficients[3] != 0

    @property
    def top(self) -> Expr:
        """The last pole, or the limit of the poles, which may be infinite."""
        if self.degrees.bounded:
            return self.pole(self.degrees.law.top)
        return S.Infinity if self.linear else self.coefficients[0]

    def covers(self, other: "Measure") -> bool:
        """Whether the other has finitely many poles, all among these evenly spaced ones."""
        if not (self.linear and other.degrees.is_finite):
            return False
        (a, b, _, _), law = self.coefficients, self.degrees.law
        return not any(law.pmf((other.pole(k) - b) / a).is_zero for k in other.degrees.weights())

    def at_origin(self) -> Expr:
        """The probability of the degree whose pole is 0, or 0 if no such degree counts."""
        a, b, _, _ = self.coefficients
        counts = self.degrees.law.discrete and a != 0 and (b != 0 or self.counts_isolated)
        return self.degrees.pmf(-b / a) if counts else S.Zero


def _coefficients(pole: Callable[[Expr], NumberLike]) -> tuple[Expr, ...]:
    k = sympy.Dummy("k")
    value = exact.expression(pole(k), "the pole")
    if value.is_rational_function(k):
        numer, denom = (sympy.Poly(part, k).all_coeffs() for part in value.as_numer_denom())
        found = [c / denom[0] for part in (numer, denom) for c in [S.Zero] * (len(part) < 2) + part]
        rational = len(found) == 4 and all(c.is_Rational for c in found)
        if rational and found[0] * found[3] > found[1] * found[2] and found[3] >= 0:
            return tuple(found)
    if others := sorted(map(str, value.free_symbols - {k})):
        raise InvalidInput(f"the poles need a number for {', '.join(others)}", "give it with subs")
    raise InvalidInput(
        f"the pole of a degree k is {shown(value)}",
        "give a rising function (a k + b)/(c k + d) with rational coefficients, finite for k > 0",
    )


@dataclass(frozen=True)
class Measures:
    r"""The equation $z^2 h = \mu_q(h)$ and the transform $G = \mu_p(h)/z$, Eqs. (30) and (31).

    q, p: each a `Measure`.
    centre: the spectrum is moved to lie about this point, so that `z - centre` stands for $z$.
    apart: this share of the spectrum is an atom at 0 instead, and $G$ is that of the rest.
    laplacian: each node has its own degree on the diagonal, so that the equations become
        $h = \sum_k q_k/(z - 1 - k (1 + h))$ and $G = \sum_k p_k/(z - k (1 + h))$.
    """

    q: Measure
    p: Measure
    centre: Expr = S.Zero
    apart: Expr = S.Zero
    laplacian: bool = False

    def __post_init__(self) -> None:
        if self.p.scale != 1 or not (self.p.counts_isolated or self.p.by_edge):
            raise InvalidInput(
                "the weights of the measure p must add up to 1", "leave out its scale"
            )

    @property
    def isolated_mass(self) -> Expr:
        """`apart`, by its standard name."""
        return self.apart

    @property
    def even(self) -> bool:
        """Whether the spectrum is even about `centre`, without the `isolated_mass`."""
        return not self.laplacian

    @property
    def finite(self) -> bool:
        """Whether there are finitely many poles."""
        return self.q.degrees.is_finite and self.p.degrees.is_finite

    @property
    def bounded(self) -> bool:
        """Whether the spectrum has a top."""
        return S.Infinity not in (self.q.top, self.p.top)

    @property
    def most_degrees(self) -> int:
        """The most distinct degrees for which the bands are listed."""
        return limits.DISTINCT_DEGREES_EXACT if self.even else limits.DISTINCT_DEGREES_LAPLACIAN

    @property
    def listable(self) -> bool:
        """Whether there are finitely many bands, and few enough degrees to list them."""
        degrees = self.q.degrees
        if not degrees.is_finite:
            return degrees.bounded
        uncounted = degrees.law.isolated() != 0 and not self.q.counts_isolated
        return len(degrees.weights()) - uncounted <= self.most_degrees

    def centred(self) -> "Measures":
        """The spectrum about 0 that `centre` and `isolated_mass` start from."""
        return Measures(self.q, self.p, laplacian=self.laplacian)
