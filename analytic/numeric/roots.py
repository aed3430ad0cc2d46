"""The numeric side's bracketing root finder, for gmpy2's reals at the working precision."""

from collections.abc import Callable

import gmpy2
from gmpy2 import mpfr

from analytic.core.precision import current_bits

Function = Callable[[mpfr], mpfr]

#: A point beside a singularity keeps this many bits of its distance from it.
KEPT_BITS = 24
#: Interpolation has this many steps to halve the bracket before a bisection does. Heuristic.
STEPS_TO_HALVE = 4


def bracketed(f: Function, a: mpfr, b: mpfr, tolerance: mpfr) -> mpfr:
    """The zero of f between two points of opposite sign, by the method of Anderson and Björck.

    It bisects wherever the bracket shrinks too slowly. The tolerance is absolute, and must be
    above the rounding of a and b.
    """
    fa, fb, widths = f(a), f(b), [gmpy2.inf()] * STEPS_TO_HALVE
    while fb and abs(b - a) > tolerance:
        widths.append(abs(b - a))
        slow = widths[-1] > widths[-1 - STEPS_TO_HALVE] / 2
        step = (a - b) / 2 if slow else (a - b) * fb / (fb - fa)
        new = b + gmpy2.copy_sign(max(abs(step), tolerance / 2), a - b)
        found = f(new)
        if (found > 0) != (fb > 0):
            a, fa = b, fb
        else:
            fa *= 1 - found / fb if abs(found) < abs(fb) else 0.5
        b, fb = new, found
    return b


def zero_beside(rising: Function, end: mpfr, step: mpfr, bits: int) -> mpfr:
    """The zero of a function that rises from a singular `end` in the direction of `step`.

    The search is in the logarithm of the distance, so a zero however near the end gets its `bits`.
    A density that ends gently can leave the function above 0 all the way, and then the result is
    as near the end as the precision allows.
    """
    nearest, known = KEPT_BITS - current_bits(), dict[mpfr, mpfr]()

    def value(power: mpfr) -> mpfr:
        if power not in known:
            known[power] = gmpy2.asinh(rising(end + step * gmpy2.exp2(power)))
        return known[power]

    a = b = mpfr(0)
    while (value(a) > 0) == (value(b) > 0):
        if b <= nearest:
            return end + step * gmpy2.exp2(b)
        a, b = b, mpfr(max(2 * b - 1, nearest)) if value(b) > 0 else 2 * b + 1
    return end + step * gmpy2.exp2(bracketed(value, a, b, gmpy2.exp2(-bits)))
