"""The mean of an expression over a true spectrum: its terms, and the route that each one takes."""

import cmath
import math
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import sympy
from sympy import Add, Expr, S

from analytic import limits
from analytic.core import exact
from analytic.ensemble import exponentials, outside, powers
from analytic.ensemble.cumulative import Transform
from analytic.ensemble.nullity import nullity
from analytic.ensemble.outline import AnyModel, outline_of, weights_of
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.models.structured import StructuredModel
from analytic.symbols import x

#: The least height above a break, in typical weights: at the centre of an even spectrum, where
#: rounding sets it, and elsewhere, where the cost grows as its inverse.
LOWEST_AT_CENTRE, LOWEST = 3e-5, 3e-4
#: The largest |p| in a power that is no polynomial, and the largest power of a logarithm.
MOST_POWER = 4
#: Terms that cancel are found again to a smaller tolerance, up to this many times in all.
PASSES = 3

#: The distance from a break.
t = sympy.Dummy("t", positive=True)
#: A value and its error.
Estimate = tuple[complex, float]


def _unsupported(f: Expr) -> InvalidInput:
    return InvalidInput(
        f"f holds {shown(f)}, but each term must be a polynomial times an exponential, or have one "
        f"break b and on each side be made of powers of x - b and of its logarithm, up to "
        f"{MOST_POWER}; use cdf, or the expect of a sampled Network"
    )


def _terms(f: Expr, variable: Expr) -> dict[tuple[Expr, int, Expr], Expr] | None:
    """The coefficient of each v**p log(v)**m exp(a v), by (p, m, a), if f has that form."""
    found = defaultdict[tuple[Expr, int, Expr], Expr](int)
    for term in Add.make_args(sympy.expand(f)):
        c, rest = term.as_independent(variable, as_Add=False)
        p, m, a = S.Zero, 0, S.Zero
        for factor in sympy.Mul.make_args(rest) if rest.has(variable) else ():
            base, power = factor.as_base_exp()
            if base == variable and power.is_real and power.is_number:
                p += power
            elif base == sympy.log(variable) and power.is_Integer and power > 0:
                m += int(power)
            elif base.is_number and (power / variable).is_number:
                a += sympy.log(base) * power / variable
            else:
                return None
        found[p, m, a] += c
    return found if all(S(c).is_finite for c in found.values()) else None


def _break(f: Expr) -> Expr:
    """The one point at which f may fail to be analytic."""
    parts = [part.args[0] for part in f.atoms(sympy.Abs, sympy.sign, sympy.Heaviside, sympy.log)]
    parts += [
        part.base for part in f.atoms(sympy.Pow) if not (part.exp.is_Integer and part.exp > 0)
    ]
    parts += [part.lhs - part.rhs for part in f.atoms(sympy.Rel)]
    lines = [part for part in parts if part.has(x) and part.diff(x).is_number]
    found = {-part.subs(x, 0) / part.diff(x) for part in lines} or {S.Zero}
    if len(found) > 1 or not (b := found.pop()).is_real:
        raise _unsupported(f)
    return b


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
        self.outline, self.lines = outline_of(self.model), dict[Expr, powers.Line]()
        ends = [float(end) for end in outside.support(self.model)]
        ends += [position for position, _ in self.outline.isolated.atoms]
        self.low, self.high = min(ends), max(ends)

    def term(self, f: Expr) -> list[Estimate]:
        """The parts of the mean of one term of a sum."""
        for power in f.atoms(sympy.Pow):
            if (
                power.has(x)
                and power.exp.is_number
                and abs(power.exp) > limits.ENSEMBLE_MOMENT_ORDER
            ):
                raise InvalidInput(
                    f"f holds {shown(power)}, but no power may pass {limits.ENSEMBLE_MOMENT_ORDER}; "
                    "use a lower one"
                )
        waves = f.rewrite([sympy.sin, sympy.cos, sympy.sinh, sympy.cosh], sympy.exp)
        terms = _terms(waves, x)
        if terms is None or any(m or not (p.is_Integer and p >= 0) for p, m, _ in terms):
            return self.broken(f)
        return [_times(c, self.entire(int(n), complex(a))) for (n, _, a), c in terms.items()]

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
            return complex(moment), 0
        values, errors = zip(*self.broken(x**n), strict=True)
        return sum(values), sum(errors)

    def line(self, b: Expr) -> powers.Line:
        unit, central = float(self.outline.unit), self.outline.even and b == self.outline.centre
        ends = (
            end if math.isfinite(end) else rough
            for end, rough in zip((self.low, self.high), self.span(), strict=True)
        )
        reach = max(abs(end - float(b)) for end in ends)
        lowest = unit * (LOWEST_AT_CENTRE if central else LOWEST)
        line = powers.Line(self.transform, float(b), lowest, unit, reach, self.tolerance)
        return self.lines.setdefault(b, line)

    def atom(self, b: Expr) -> float:
        """The mass at b. What the heights leave over must be known to be an atom."""
        rest, error = powers.mean(self.line(b), 0)
        known = dict(self.outline.isolated.atoms).get(float(b), 0)
        if not b:
            if not isinstance(self.model, StructuredModel):
                known = float(nullity(self.model))
            elif _one_scale(self.model) and abs(1 - rest - known) > error:
                return 1 - rest
        if abs(1 - rest - known) > self.tolerance:
            raise NotConverged(
                f"a mass of {abs(1 - rest - known):.2g} lies too near x = {float(b):g} to tell on "
                "which side, or how near"
            )
        return known

    def broken(self, f: Expr) -> list[Estimate]:
        """The parts of the mean of a function with one break."""
        b = _break(f := f.rewrite([sympy.Max, sympy.Min], sympy.Piecewise))
        signs = [1] if b <= self.low else [-1] if b >= self.high else [1, -1]
        # f less its value at b vanishes at an atom there.
        value = f.subs(x, b)
        origin = value if value.is_finite else S.Zero
        parts = defaultdict[tuple[Expr, int, bool], Expr](int)
        for sign in signs:
            terms = _terms(f.subs(x, b + sign * t) - origin, t)
            if terms is None or any(a or max(abs(p), m) > MOST_POWER for p, m, a in terms):
                raise _unsupported(f)
            for (p, m, _), c in terms.items():
                for odd in (False, True)[: len(signs)] if c else ():
                    parts[p, m, odd] += c * sign**odd / len(signs)
        least = min((p for p, _, _ in parts), default=1)
        if least <= -1 and len(signs) > 1:
            raise InvalidInput(
                f"{shown(f)} has a pole at x = {shown(b)}, inside the spectrum, where any density "
                "makes the mean diverge; use a power above -1, or cauchy_transform"
            )
        atom = self.atom(b) if least <= 0 or not value.is_finite else 0
        if atom and not value.is_finite:
            raise InvalidInput(
                f"{shown(f)} has no finite value at the atom at x = {shown(b)}, and so no mean; "
                f"leave that out, as with Piecewise((f, x > {shown(b)}), (0, True))"
            )
        # An odd part converges only if its even part does, so that is found even if it cancels.
        return [(complex(origin), 0)] + [
            _times(c, powers.mean(self.line(b), float(p), m, odd))
            for (p, m, odd), c in parts.items()
            if c or not odd
        ]


def _one_scale(model: StructuredModel) -> bool:
    """Whether no small weight or energy can put eigenvalues far nearer to 0 than all others."""
    weights = weights_of(model._structure)
    sizes = [abs(w) for w, _ in weights.atoms if w]
    energies = any(group.energy != 0 for group in model.nodes)
    return not (energies or weights.laws) and max(sizes, default=0) <= 4 * min(sizes, default=0)


def _times(c: Expr, estimate: Estimate) -> Estimate:
    return complex(c) * estimate[0], abs(complex(c)) * estimate[1]


@exact.guarded
def mean(to: Callable[[float], Mean], f: Expr, tolerance: float) -> complex:
    """To tolerance * max(1, |mean|), given a `Mean` for any tolerance."""
    each, terms = tolerance / len(Add.make_args(f)), Add.make_args(f)
    try:
        for _ in range(PASSES):
            means = to(each)
            values, errors = zip(
                *(part for term in terms for part in means.term(term)), strict=True
            )
            total, error = sum(values), sum(errors)
            if not cmath.isfinite(total):
                raise InvalidInput(f"the mean of {shown(f)} is beyond floats; scale f down")
            if error <= (allowed := tolerance * max(1, abs(total))):
                return complex(total)
            each *= allowed / error / 2
        raise NotConverged("its terms cancel")
    except NotConverged as cause:
        raise NotConverged(
            f"the mean of {shown(f)} did not reach the tolerance {tolerance:.2g}: {cause}; raise "
            "tolerance, or use the expect of a sampled Network"
        ) from None
