"""The way to a mean: the first route that serves f and reaches the accuracy."""

import math
from collections.abc import Callable, Sequence

import gmpy2
import numpy as np
import sympy
from gmpy2 import mpfr
from sympy import Expr

from analytic.core.aliases import GmpNumber
from analytic.core.exact import binary_value
from analytic.core.lock import guarded
from analytic.core.precision import DOUBLE_BITS, STEP_BITS, working
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.numeric.distribution.measure import SpectralMeasure
from analytic.numeric.means import terms
from analytic.numeric.means.accuracy import CANCELLED, Accuracy, Estimate
from analytic.numeric.means.contour import by_contour, growth
from analytic.numeric.means.gauss import by_gauss
from analytic.numeric.means.integrand import Integrand, SymbolicFunction
from analytic.numeric.means.poles import by_poles
from analytic.numeric.means.powers import by_powers
from analytic.symbols import real_x as x

#: Gives None if it is not for this f, and raises `NotConverged` if it fails.
Route = Callable[[SpectralMeasure, SymbolicFunction, Accuracy], Estimate | None]

#: The working precision, as a multiple of the bits of the mean: a path ends that near to a break.
PRECISION = 10
#: A contour gives no more bits than these, since its nodes must be told apart in floats.
MOST_BITS = 256
#: Terms that cancel are found again to a smaller tolerance, up to this many times in all.
PASSES = 3
#: The widths at which a function is made to fade out, in widths of the bulk.
WINDOWS = (2, 4, 8, 16, 32)


def _by_windows(
    measure: SpectralMeasure, f: SymbolicFunction, accuracy: Accuracy
) -> Estimate | None:
    """For an f that oscillates without end, as cos(x) does: let it fade out ever further away."""
    if all(map(math.isfinite, measure.ends)):
        return None
    # What a window leaves out falls at least by this factor from one to the next.
    fall = 2 ** min(1, measure.tail - growth(measure, f))
    flatness, last = math.ceil(accuracy.bits * math.log(2)) + 3, None
    middle, inner = binary_value(sum(measure.bulk) / 2), accuracy._replace(bits=accuracy.bits + 3)
    for reach in (measure.width * n for n in WINDOWS):
        fading = sympy.cosh(flatness * (x - middle) / binary_value(reach)) / sympy.cosh(flatness)
        faded = SymbolicFunction(f.expression / (1 + fading))
        if (found := by_contour(measure, faded, inner, reach)) is None:
            return None
        if last:
            error = found.error + abs(found.value - last.value) / (fall - 1)
            if error <= accuracy.allowed(found.value):
                return Estimate(found.value, error)
        last = found
    raise NotConverged("the tail of the spectrum reaches too far for a function that oscillates")


def _first(
    routes: Sequence[Route], measure: SpectralMeasure, f: SymbolicFunction, accuracy: Accuracy
) -> Estimate | None:
    """None if no route is for this f. If all of those that are fail, the last says why."""
    failure = None
    for route in routes:
        try:
            if (found := route(measure, f, accuracy)) is not None:
                return found
        except NotConverged as error:
            failure = error
    if failure:
        raise failure
    return None


@guarded
def _is_odd(f: Expr, centre: Expr | None) -> bool:
    return centre is not None and f + f.subs(x, 2 * centre - x) == 0


def tidied(found: Estimate) -> GmpNumber:
    """Without a real or an imaginary part that is only rounding."""
    value, error = found
    if abs(value.imag) <= error:
        return value.real
    return gmpy2.mpc(0, value.imag) if abs(value.real) <= error else value


def _whole(measure: SpectralMeasure, f: SymbolicFunction, accuracy: Accuracy) -> GmpNumber:
    """For a G that can be had anywhere. The bands give many digits sooner than a contour does."""
    routes: list[Route] = [terms.by_moments]
    if accuracy.bits <= (DOUBLE_BITS if measure.has_bands else MOST_BITS):
        routes += [by_poles, by_contour]
    # The mean of an odd function is 0 if it is finite, which an absolute error can tell.
    odd = _is_odd(f.expression, measure.centre)
    found = _first(routes, measure, f, accuracy._replace(floor=1) if odd else accuracy)
    if found is None:
        raise NotConverged("so many digits need the bands")
    if odd:
        return mpfr(0)
    measure.require_whole_mean(f, accuracy.allowed(found.value))
    return tidied(found)


def _by_terms(measure: SpectralMeasure, f: Expr, accuracy: Accuracy) -> GmpNumber:
    """For a G that stays away from the axis. Each kind of term then needs a route of its own."""
    routes = terms.by_moments, by_poles, by_contour, by_gauss, by_powers, _by_windows
    groups = terms.grouped(f, measure)
    each = accuracy.bits + math.log2(len(groups))
    for _ in range(PASSES):
        parts = []
        for group in groups:
            if (part := _first(routes, measure, group, accuracy._replace(bits=each))) is None:
                raise terms.unsupported(group.expression)
            parts.append(part)
        total = Estimate(sum(part.value for part in parts), sum(part.error for part in parts))
        if not gmpy2.is_finite(total.value):
            raise InvalidInput(
                f"the mean of {shown(f)} diverges, since the tail is too heavy",
                "truncate the degrees",
            )
        if total.error <= (allowed := accuracy.allowed(total.value)):
            return tidied(total)
        # A part may have been far better than was asked, so its size has a say as well.
        size = sum(abs(part.value) for part in parts if part.error)
        each = float(gmpy2.log2(2 * max(total.error * gmpy2.exp2(each), size) / allowed))
    raise NotConverged(CANCELLED)


def mean(measure: SpectralMeasure, f: Integrand, accuracy: Accuracy) -> GmpNumber:
    """The mean of f over bands and atoms. For a function of floats, the accuracy is that of |f|."""
    cause = "f is not an expression"
    if isinstance(f, SymbolicFunction):
        try:
            with (
                working(PRECISION * max(math.ceil(accuracy.bits), 40)),
                np.errstate(under="ignore"),
            ):
                if measure.lowest:
                    return _by_terms(measure, f.expression, accuracy)
                return _whole(measure, f, accuracy)
        except NotConverged as error:
            cause = error.cause
    with working(math.ceil(accuracy.bits) + STEP_BITS):
        return measure.along_bands(f, accuracy.bits, cause)
