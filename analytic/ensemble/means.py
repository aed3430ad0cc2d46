"""The mean of an expression over a true spectrum: the route that each of its terms takes."""

import cmath
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from sympy import Add, Expr, S

from analytic.core import exact
from analytic.ensemble import exponentials, outside, powers, terms
from analytic.ensemble.cumulative import Transform
from analytic.ensemble.nullity import nullity
from analytic.ensemble.outline import AnyModel, outline_of, weights_of
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.models.structured import StructuredModel
from analytic.symbols import real_x as x

#: The least height above a break, in typical weights: at the centre of an even spectrum, where
#: rounding sets it, and elsewhere, where the cost grows as its inverse.
LOWEST_AT_CENTRE, LOWEST = 3e-5, 3e-4
#: Terms that cancel are found again to a smaller tolerance, up to this many times in all.
PASSES = 3

#: A value and its error.
Estimate = tuple[complex, float]


@dataclass
class Mean:
    """Means over the true spectrum of a model, each term to a relative or absolute tolerance."""

    model: AnyModel
    transform: Transform
    moment: Callable[[int], Expr]
    #: Gives a range that holds nearly all of the spectrum.
    span: Callable[[], tuple[float, float]]
    tolerance: float

    def __post_init__(self) -> None:
        self.outline, self.lines = outline_of(self.model), dict[float, powers.Line]()
        ends = [_float(end) for end in outside.support(self.model)]
        ends += [position for position, _ in self.outline.isolated.atoms]
        self.low, self.high = min(ends), max(ends)

    def term(self, f: Expr) -> list[Estimate]:
        """The parts of the mean of one term of a sum."""
        if (found := terms.entire(f)) is None:
            return self.broken(f)
        return [_times(c, self.entire(n, a)) for (n, a), c in found.items()]

    def entire(self, n: int, a: complex) -> Estimate:
        """The mean of x**n exp(a x)."""
        if a:
            end = self.high if a.real > 0 else self.low
            if not a.imag and math.isfinite(end):
                found = exponentials.by_contour(self.transform, end, n, a.real, self.tolerance)
                if found is not None:
                    return found, self.tolerance
            return exponentials.by_moments(self.model, n, a, self.tolerance)
        moment = bound = S.NaN
        with suppress(InvalidInput):  # A structure may have no exact moments.
            moment, bound = self.moment(n), self.moment(n + n % 2 * self.outline.even)
        if moment.is_infinite:
            raise InvalidInput(
                f"the mean of x**{n} diverges, since the tail is too heavy; truncate the degrees"
            )
        if bound.is_finite:
            return _float(moment), 0
        values, errors = zip(*self.broken(x**n), strict=True)
        return sum(values), sum(errors)

    def line(self, b: float) -> powers.Line:
        unit, central = (
            float(self.outline.unit),
            self.outline.even and b == _float(self.outline.centre),
        )
        ends = (
            end if math.isfinite(end) else rough
            for end, rough in zip((self.low, self.high), self.span(), strict=True)
        )
        reach = max(abs(end - b) for end in ends)
        lowest = unit * (LOWEST_AT_CENTRE if central else LOWEST)
        line = powers.Line(self.transform, b, lowest, unit, reach, self.tolerance)
        return self.lines.setdefault(b, line)

    def atom(self, b: float) -> float:
        """The mass at b. What the heights leave over must be known to be an atom."""
        rest, error = powers.mean(self.line(b), 0)
        known = dict(self.outline.isolated.atoms).get(b, 0)
        if not b:
            if not isinstance(self.model, StructuredModel):
                known = _float(nullity(self.model))
            elif _one_scale(self.model) and abs(1 - rest - known) > error:
                return 1 - rest
        if abs(1 - rest - known) > self.tolerance:
            raise NotConverged(
                f"a mass of {abs(1 - rest - known):.2g} lies too near x = {b:g} to tell on "
                "which side, or how near"
            )
        return known

    def broken(self, f: Expr) -> list[Estimate]:
        """The parts of the mean of a function with one break."""
        b, value, parts = terms.broken(f, self.low, self.high)
        atom = self.atom(b) if value is None or any(p <= 0 for p, _, _ in parts) else 0
        if atom and value is None:
            raise InvalidInput(
                f"{shown(f)} has no finite value at the atom at x = {b:g}, and so no mean; "
                f"leave that out, as with Piecewise((f, x > {b:g}), (0, True))"
            )
        # An odd part converges only if its even part does, so that is found even if it cancels.
        return [(value or 0, 0)] + [
            _times(c, powers.mean(self.line(b), p, m, odd))
            for (p, m, odd), c in parts.items()
            if c or not odd
        ]


@exact.guarded
def _float(number: Expr) -> float:
    return float(number)


@exact.guarded
def _one_scale(model: StructuredModel) -> bool:
    """Whether no small weight or energy can put eigenvalues far nearer to 0 than all others."""
    weights = weights_of(model._structure)
    sizes = [abs(w) for w, _ in weights.atoms if w]
    energies = any(group.energy != 0 for group in model.nodes)
    return not (energies or weights.laws) and max(sizes, default=0) <= 4 * min(sizes, default=0)


def _times(c: complex, estimate: Estimate) -> Estimate:
    return c * estimate[0], abs(c) * estimate[1]


def mean(to: Callable[[float], Mean], f: Expr, tolerance: float) -> complex:
    """To tolerance * max(1, |mean|), given a `Mean` for any tolerance."""
    each = tolerance / len(f_terms := Add.make_args(f))
    try:
        for _ in range(PASSES):
            means = to(each)
            values, errors = zip(
                *(part for term in f_terms for part in means.term(term)), strict=True
            )
            total, error = sum(values), sum(errors)
            if not cmath.isfinite(total):
                raise InvalidInput(f"the mean of {shown(f)} is beyond floats; scale f down")
            if error <= (allowed := tolerance * max(1, abs(total))):
                return complex(total)
            each *= allowed / error / 2
        raise NotConverged("its terms cancel")
    except NotConverged as cause:
        remedy = "raise tolerance, up to 0.01, or use" if tolerance < 0.01 else "use"
        raise NotConverged(
            f"the mean of {shown(f)} did not reach the tolerance {tolerance:.2g}: {cause}; if it "
            f"is finite, {remedy} the expect of a sampled Network"
        ) from None
