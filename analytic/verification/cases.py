"""A model with numbers for its parameters, and the means to evaluate its exact results there."""

import random
from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise
from typing import Any, Generic, TypeAlias, TypeVar

import mpmath
import sympy
from sympy import Expr, Rational, Rel
from sympy.core.assumptions import check_assumptions

from analytic import limits
from analytic.core import exact, sympy_private
from analytic.core.aliases import MpNumber
from analytic.core.caching import cached_property
from analytic.core.lock import PRECISION_LOCK
from analytic.core.precision import bits_for, mpmath_context
from analytic.degrees.measure import Measures
from analytic.errors import AnalyticError, InvalidInput, NoClosedForm, NotConverged
from analytic.models import Model
from analytic.verification.report import Check

TRIALS = 3
#: Digits beyond those asked for, so that rounding in the check itself stays out of its error.
GUARD = 8
#: The most bits that radicals may lose to cancellation before a check fails.
MOST_CANCELLED = 2**15

#: An error and its tolerance, as floats or as numbers of any mpmath context.
Outcome = tuple[MpNumber, MpNumber]
#: Whatever an exact method of a model returns: an expression, a `Poly`, a `ClosedForm`, a list.
ExactResult: TypeAlias = Any
_Trial = TypeVar("_Trial")
_Model = TypeVar("_Model")

_PRIME = 1_000_003
_WHOLE = [sympy.Integer(n) for n in range(2, 13)]
_FRACTIONS = [Rational(n, d) for d in (3, 5, 7, 11) for n in range(1, d)]


class Inapplicable(Exception):
    """The check has nothing to compare for this model. The message says why."""


@dataclass(frozen=True)
class Trial(Generic[_Model]):
    """`numeric` is the model under `values`. `exact` calls a method of the model as given."""

    numeric: _Model
    values: dict[Expr, Expr]
    digits: int
    exact: Callable[..., ExactResult]

    @cached_property
    def mp(self) -> mpmath.MPContext:
        """A private mpmath context."""
        context = mpmath.MPContext()
        context.prec = bits_for(self.digits + GUARD)
        return context

    @property
    def tolerance(self) -> MpNumber:
        return self.mp.mpf(10) ** -self.digits

    def evaluate(
        self, value: Expr | int, at: dict[Expr, Expr] | None = None, digits: int = 0
    ) -> MpNumber:
        """An exact result as an mpmath number, or NaN if it does not evaluate."""
        digits = max(digits, self.digits) + GUARD
        with PRECISION_LOCK:
            formula = sympy.sympify(value, strict=True)
            roots = {root: root for root in formula.atoms(sympy.CRootOf)}  # Their x is not ours.
            number = formula.xreplace(roots | self.values | (at or {}))
            parts = number.evalf(digits, maxn=20 * digits + 4 * limits.EXPONENT).as_real_imag()
            if not all(part.is_Number for part in parts):
                return self.mp.nan
            real, imaginary = (
                sympy_private.to_mpmath(part, bits_for(digits))._mpf_ for part in parts
            )
        return self.mp.make_mpc((real, imaginary)) if parts[1] else self.mp.make_mpf(real)

    def distance(self, found: MpNumber, expected: MpNumber) -> MpNumber:
        """The relative difference, which is 0 for two zeros and infinite for a NaN."""
        found, expected = self.mp.convert(found), self.mp.convert(expected)
        if found == expected:
            return self.mp.zero
        difference = abs(found - expected) / max(abs(found), abs(expected))
        return difference if difference >= 0 else self.mp.inf


class Case(Trial[Model]):
    """A trial of a model of degrees, with the points at which it is checked."""

    @cached_property
    def measures(self) -> Measures:
        return self.numeric.measures()

    @property
    def even(self) -> bool:
        """Whether the spectrum is even about 0."""
        return not self.numeric.operator.semidefinite

    def require_bands(self) -> None:
        """Bands are listed for a bounded spectrum, up to a limit on the distinct degrees."""
        degrees = self.measures.q.degrees
        if not degrees.bounded:
            raise Inapplicable(
                "the degrees have no bound"
                if self.measures.bounded
                else "the spectrum is unbounded"
            )
        if not self.measures.listable:
            raise Inapplicable("there are too many distinct degrees")

    @cached_property
    def bands(self) -> list[tuple[Rational, Rational]]:
        """The numeric bands, exactly as they were rounded; if they are even, those on x >= 0."""
        self.require_bands()
        bands = [
            (exact.real(left, "an edge"), exact.real(right, "an edge"))
            for left, right in self.numeric.bands(self.digits)
        ]
        return [(max(a, sympy.S.Zero), b) for a, b in bands if b > 0] if self.even else bands

    @cached_property
    def scale(self) -> Rational:
        """About the width of the bulk of the spectrum."""
        power = -1 if self.numeric.operator.normalised else 1
        root = sympy.sqrt(exact.approximate(self.numeric.degrees.mean(), 15) ** power)
        return between(*(factor * exact.approximate(root, 15) for factor in (1, Rational(5, 4))))

    @cached_property
    def centre(self) -> Rational:
        """About the middle of the bulk."""
        return self.measures.centre if self.measures.even else self.scale**2

    @cached_property
    def complex_points(self) -> list[Expr]:
        """Points close to the axis and far from it, on both sides."""
        points = [
            ("1/7", "1/100"),
            ("-6/5", "1/1000"),
            ("9/5", "1/100"),
            ("-7/2", "1/10"),
            ("1/3", "3"),
        ]
        return [self.centre + self.scale * (Rational(x) + sympy.I * Rational(y)) for x, y in points]

    @cached_property
    def messages(self) -> list[tuple[Expr, MpNumber]]:
        """(z, the numeric h(z)) at each complex point."""
        found = self.numeric.message(self.complex_points, self.digits)
        return list(zip(self.complex_points, map(self.mp.convert, found), strict=True))

    @cached_property
    def real_points(self) -> list[Rational]:
        """Points in the middle and near the ends of up to six bands, in the gaps, and beyond."""
        ends = [
            sympy.S.Zero if self.even else min([0, *(a for a, _ in self.bands)]) - sympy.S.One,
            *(end for band in self.bands[:3] + self.bands[3:][-3:] for end in band),
        ]
        spans = [(a, b) for a, b in pairwise([*ends, 2 * abs(ends[-1]) + 2]) if a < b]
        shares = [Rational(n, 1000) for n in (2, 430, 997)]
        points = [
            generic_point(*(a + (b - a) * (s + Rational(d, 1000)) for d in (0, 1)))
            for a, b in spans
            for s in shares
        ]
        return [(-1) ** (i * self.even) * point for i, point in enumerate(points)]


def between(low: Rational, high: Rational) -> Rational:
    """A short decimal strictly between two numbers.

    >>> between(Rational(1, 3), Rational(1, 2))
    2/5
    """
    width = high - low
    unit = Rational(10) ** ((width.p.bit_length() - width.q.bit_length()) * 30103 // 100000 + 2)
    while (point := (low // unit + 1) * unit) >= high:
        unit /= 10
    return point


def generic_point(low: Rational, high: Rational) -> Rational:
    """A fraction between two numbers at which a density is not singular.

    A density may diverge at a simple number inside a band, or its formula be 0/0 there. Such a
    point is a root of a polynomial, so its denominator divides the leading coefficient. This one
    has a large prime in its denominator.

    >>> generic_point(Rational(1, 2), Rational(3, 2))
    10000031/10000030
    """
    point = between(low, high)
    return point + between(sympy.S.Zero, high - point) / _PRIME


def with_width(ends: Iterable[MpNumber], case: "Trial") -> list[MpNumber]:
    """Without the ends of a band or a gap of no width, as at special values of the symbols."""
    kept: list[MpNumber] = []
    for end in ends:
        if kept and case.distance(end, kept[-1]) <= case.tolerance:
            kept.pop()
        else:
            kept.append(end)
    return kept


def _obeying(bound: Rel, value: Expr) -> Expr:
    """The value, moved above the bound if need be. A count stays whole, and a share below 1."""
    if bound.func(value, bound.rhs):
        return value
    whole = sympy.floor(bound.rhs)
    if value.is_Integer:
        return whole + value
    least = bound.rhs if bound.rhs.is_Rational else sympy.ceiling(bound.rhs * 1000) / 1000
    return least + value * (whole + 1 - least)


def _draw(whole: bool, attempt: int, rng: random.Random) -> Expr:
    """A small degree or a simple weight at first, and ever wilder values if those will not do."""
    swapped, stretch = attempt > 100 and rng.random() < 0.3, (1 + attempt // 500) ** 2
    value = rng.choice(_WHOLE if whole != swapped else _FRACTIONS)
    return value * rng.choice([1, stretch, Rational(1, stretch)])


def _is_generic(model: Model, rule: dict[Expr, Expr]) -> bool:
    """Whether the values are valid, and neither merge two degrees nor remove a pole."""
    try:
        instance = model.subs(rule)
        instance.require_approximation()
    except InvalidInput:
        return False
    concrete = instance.degrees
    if not concrete.is_finite:
        return True
    table, q = model.degrees.weights(), model.with_matrix("adjacency").measures().q
    poles_stay = all(k.is_number or q.pole(k.xreplace(rule)) > 0 for k in table)
    return poles_stay and len(concrete.weights()) == len(table)


def substitutions(
    parameters: Set[Expr],
    whole: Set[Expr],
    valid: Callable[[dict[Expr, Expr]], bool],
    bounds: Sequence[Rel] = (),
) -> list[dict[Expr, Expr]]:
    """Seeded values for the parameters, of which those in `whole` are likely to be counts."""
    symbols, rng, found = sorted(parameters, key=str), random.Random(0), list[dict[Expr, Expr]]()
    for attempt in range(3000):
        rule = {symbol: _draw(symbol in whole, attempt, rng) for symbol in symbols}
        rule |= {symbol: -rule[symbol] for symbol in symbols if symbol.is_nonpositive}
        rule |= {bound.lhs: _obeying(bound, rule[bound.lhs]) for bound in bounds}
        allowed = all(check_assumptions(value, s) is not False for s, value in rule.items())
        if allowed and rule not in found and valid(rule):
            found.append(rule)
        if len(found) == TRIALS:
            return found
    if bounds:
        cause = f"no valid values were found for the symbols {symbols} with {list(bounds)}"
        raise InvalidInput(cause, "assume less, or use subs")
    raise InvalidInput(f"no valid values were found for the symbols {symbols}", "use subs")


def exact_results(
    model: object, finite: bool, refusals: tuple[type[AnalyticError], ...] = (InvalidInput,)
) -> Callable[..., ExactResult]:
    """A function that calls a method once, and turns a refusal into `Inapplicable`."""

    @cache
    def result(method: str, *arguments: object) -> ExactResult:
        try:
            return getattr(model, method)(*arguments)
        except NoClosedForm:
            raise Inapplicable("there is no closed form") from None
        except refusals as error:
            raise Inapplicable(error.cause if finite else "the support is not finite") from None

    return result


def cases(model: Model, digits: int, bounds: Sequence[Rel] = ()) -> list[Case]:
    """The model itself or, if it has symbols, several instances of it within the `bounds`."""
    model.require_approximation()  # Here, and not check by check.
    degrees, result = model.degrees, exact_results(model, model.degrees.is_finite)
    if not (symbols := degrees.free_symbols):
        return [Case(model, {}, digits, result)]
    whole = sympy.Tuple(*degrees.weights()).free_symbols if degrees.is_finite else symbols
    rules = substitutions(symbols, whole, partial(_is_generic, model), bounds)
    return [Case(model.subs(rule), rule, digits, result) for rule in rules]


def run_check(name: str, compare: Callable[[_Trial], Outcome], trials: list[_Trial]) -> Check:
    """The worst result over the trials. An error that is not a number fails."""
    try:
        results = [compare(case) for case in trials]
    except Inapplicable as reason:
        return Check(name, None, None, None, str(reason))
    except NotConverged as failure:
        return Check(name, None, None, False, str(failure))
    error, tolerance = max(results, key=lambda pair: (not pair[0] <= pair[1], pair[0]))
    convert = mpmath_context(53).convert  # It keeps every bit. Only mpmath's own context pickles.
    plain = (mpmath.mp.make_mpf(convert(value)._mpf_) for value in (error, tolerance))
    return Check(name, next(plain), next(plain), bool(error <= tolerance))
