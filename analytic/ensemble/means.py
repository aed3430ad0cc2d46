"""The mean of an expression over a true spectrum: the route that each of its terms takes.

Coefficients and moments stay exact, and the parts are added exactly. So where they cancel, only
their own errors are left, and those are counted.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from sympy import Add, Expr, Integral, Piecewise, S, Sum

from analytic.core import exact
from analytic.core.arrays import Real
from analytic.core.lock import guarded
from analytic.core.spectrum import FINE_EPS
from analytic.ensemble import exponentials, powers, terms
from analytic.ensemble.cumulative import Transform
from analytic.ensemble.description import Description
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.symbols import real_x as x

#: The least height above a break, in typical weights: at the centre of an even spectrum, where
#: rounding sets it, and elsewhere, where the cost grows as its inverse.
LOWEST_AT_CENTRE, LOWEST = 3e-5, 3e-4
#: Terms that cancel are found again to a smaller tolerance, up to this many times in all.
PASSES = 3

#: A value and its error.
Estimate = tuple[Expr, float]


@dataclass
class Mean:
    """Means over the true spectrum of a model, each term to a relative or absolute tolerance."""

    description: Description
    transform: Transform
    moment: Callable[[int], Expr]
    #: Gives a range that holds nearly all of the spectrum.
    span: Callable[[], tuple[float, float]]
    tolerance: float

    def __post_init__(self) -> None:
        self.lines = dict[float, powers.Line]()
        self.unit = _float(self.description.unit)
        self.low, self.high = self.description.bounds

    def parts(self, f: Expr) -> list[Estimate]:
        """Those of the mean of f. Terms with the same exponential share one polynomial."""
        found, polynomials = [], defaultdict[Expr, dict[int, Expr]](dict)
        for term in Add.make_args(f):
            if (entire := terms.entire(term)) is None:
                found += self.broken(term)
                continue
            for (n, a), c in entire.items():
                polynomials[a][n] = polynomials[a].get(n, S.Zero) + c
        for a, polynomial in polynomials.items():
            polynomial = {n: c for n, c in polynomial.items() if c != 0}
            if a == 0:
                found += [_times(c, self.power(n)) for n, c in polynomial.items()]
            elif polynomial:
                found += self.exponential(polynomial, a)
        return found

    def exponential(self, polynomial: dict[int, Expr], a: Expr) -> list[Estimate]:
        """The parts of the mean of a polynomial times exp(a x)."""
        rate, found = _complex(a), []
        end = self.high if rate.real > 0 else self.low
        for n in sorted(polynomial, reverse=True):
            value = None
            if not rate.imag and math.isfinite(end):
                options = self.unit, end, n, rate.real, self.tolerance
                value = exponentials.by_contour(self.transform, *options)
            if value is None:
                return [exponentials.by_moments(self.description, polynomial, a, self.tolerance)]
            found.append(_times(polynomial[n] * self.description.unit**n, (value, self.tolerance)))
        return found

    def power(self, n: int) -> Estimate:
        """The mean of x**n."""
        moment = bound = S.NaN
        with suppress(InvalidInput):  # A structure may have no exact moments.
            moment, bound = self.moment(n), self.moment(n + n % 2 * self.description.even)
        if moment.is_infinite:
            raise InvalidInput(
                f"the mean of x**{n} diverges, since the tail is too heavy", "truncate the degrees"
            )
        bounded = (
            self.description.matrix.normalised
        )  # SymPy cannot always tell that this is finite.
        if bound.is_finite or (bounded and not bound.has(S.NaN, Sum, Integral)):
            return moment, 0
        if n > terms.MOST_POWER:
            raise InvalidInput(
                f"the mean of x**{n} needs an exact moment, and this model has none in closed form",
                "truncate any unbounded degrees, or use the expect of a sampled Network",
            )
        values, errors = zip(*self.broken(x**n), strict=True)
        return Add(*values), sum(errors)

    def line(self, b: float) -> powers.Line:
        central = self.description.even and b == _float(self.description.centre)
        ends = (
            end if math.isfinite(end) else rough
            for end, rough in zip((self.low, self.high), self.span(), strict=True)
        )
        reach = max(abs(end - b) for end in ends) / self.unit
        lowest = LOWEST_AT_CENTRE if central else LOWEST
        line = powers.Line(self.transform, b, self.unit, lowest, reach, self.tolerance)
        return self.lines.setdefault(b, line)

    def atom(self, b: float) -> float:
        """The mass at b. What the heights leave over must be known to be an atom."""
        rest, error = powers.mean(self.line(b), 0)
        known = dict(self.description.isolated.atoms).get(b, 0)
        if not b:
            if (nullity := self.description.nullity()) is not None:
                known = _float(nullity)
            elif self.description.has_one_scale() and abs(1 - rest - known) > error:
                return 1 - rest
        if abs(1 - rest - known) > self.tolerance:
            raise NotConverged(
                f"a mass of {abs(1 - rest - known):.2g} lies too near x = {b:g} to tell on "
                "which side, or how near"
            )
        return known

    def broken(self, f: Expr) -> list[Estimate]:
        """The parts of the mean of a function with one break."""
        b, value, parts = terms.broken(f, self.low, self.high, self.description.unit)
        atom = self.atom(b) if value is None or any(p <= 0 for p, _, _ in parts) else 0
        if atom and value is None:
            raise InvalidInput(
                f"{shown(f)} has no finite value at the atom at x = {b:g}, and so no mean",
                f"leave that out, as with Piecewise((f, x > {b:g}), (0, True))",
            )
        # An odd part converges only if its even part does, so that is found even if it cancels.
        return [(value or S.Zero, 0)] + [
            _times(c, powers.mean(self.line(b), p, m, odd))
            for (p, m, odd), c in parts.items()
            if c or not odd
        ]

    def known_share(self, b: float) -> float | None:
        """The mass at or below b, where the ends of the spectrum or its nullity give that."""
        if b < self.low or b == -math.inf:
            return 0
        if b >= self.high:
            return 1
        if b or (nullity := self.description.nullity()) is None:
            return None
        atom = _float(nullity)
        return atom if self.description.matrix.semidefinite else (1 + atom) / 2


@guarded
def _float(number: Expr) -> float:
    return float(number)


@guarded
def _complex(number: Expr) -> complex:
    """To a float's precision, however much cancels in it."""
    return complex(*(float(exact.approximate(part, 20)) for part in number.as_real_imag()))


@guarded
def _times(c: Expr, estimate: tuple[Expr | float, float]) -> Estimate:
    value, error = estimate
    if not isinstance(value, Expr):
        value = exact.binary_value(value)
    return c * value, abs(_complex(c)) * error if error else 0


def _settled(to: Callable[[float], Mean], f: Expr, tolerance: float) -> complex:
    each = tolerance / len(Add.make_args(f))
    for _ in range(PASSES):
        parts = to(each).parts(f)
        total = _complex(Add(*(value for value, _ in parts)))
        if not cmath.isfinite(total):
            raise InvalidInput(f"the mean of {shown(f)} is beyond floats", "scale f down")
        error = sum(error for _, error in parts)
        if error <= (allowed := tolerance * max(1, abs(total))):
            return total
        # A part may have been far better than was asked, so its size has a say as well.
        size = sum(abs(_complex(value)) for value, error in parts if error)
        if not (each := allowed / max(error / each, size) / 2):
            break
    raise NotConverged(powers.CANCELLED)


def mean(to: Callable[[float], Mean], f: Expr, tolerance: float) -> complex:
    """To tolerance * max(1, |mean|), given a `Mean` for any tolerance."""
    try:
        return _settled(to, f, tolerance)
    except NotConverged as cause:
        remedy = "raise tolerance, up to 0.01, or use" if tolerance < 0.01 else "use"
        raise NotConverged(
            f"the mean of {shown(f)} did not reach the tolerance {tolerance:.2g}: {cause}",
            f"if it is finite, {remedy} the expect of a sampled Network",
        ) from None


def cdf(to: Callable[[float], Mean], points: Real, tolerance: float) -> Real:
    """The mean of a step at each point."""
    distinct, back = np.unique(points, return_inverse=True)
    means, shares = to(tolerance), []
    for b in distinct.tolist():
        if (share := means.known_share(b)) is None:
            step = Piecewise((1, x <= exact.binary_value(b)), (0, True))
            try:
                share = _settled(to, step, tolerance).real
            except NotConverged as cause:
                eps = FINE_EPS * means.description.model.weight_scale()
                raise NotConverged(
                    f"the cdf did not reach the tolerance {tolerance:.2g} at x = {b:g}, where "
                    "atoms or a narrow peak may lie too near to tell on which side",
                    f"give eps={eps:.2g} for a broadened cdf",
                ) from cause
        shares.append(share)
    return np.maximum.accumulate(np.clip(np.array(shares, float), 0, 1))[back]
