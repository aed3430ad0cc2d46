"""W(u) beyond its last pole in ball arithmetic. Call it at a working precision of FLINT."""

from collections.abc import Callable
from typing import Any

import flint
from sympy import Expr

from analytic.core import exact
from analytic.symbolic.equation import Weights


class Balls:
    """Functions of the distance t beyond the last pole, for poles above 0 of a total-1 measure."""

    def __init__(self, q: Weights, bits: int) -> None:
        terms = [(ball(k, bits), ball(share, bits)) for k, share in q.items()]
        self.top = max(k.mid() for k, _ in terms)
        self.terms = [(self.top - k, k, k * share) for k, share in terms]

    def surplus(self, t: Any) -> Any:
        """W - u."""
        return (self.top + t) * sum(weight / (t + gap) for gap, _, weight in self.terms)

    def slope(self, t: Any) -> Any:
        """W', which rises from minus infinity to 1."""
        return 1 - sum(k * weight / (t + gap) / (t + gap) for gap, k, weight in self.terms)

    def contrast(self, t: Any) -> Any:
        """z/(W - u), which rises from 0 to infinity."""
        surplus = self.surplus(t)
        return (self.top + t + surplus).sqrt() / surplus


def ball(value: Expr, bits: int) -> Any:
    """A real number in FLINT's arithmetic."""
    fraction = exact.approximate(value, bits // 3 + 5)
    return flint.arb(flint.fmpq(fraction.p, fraction.q))


def zero_of(rising: Callable[[Any], Any], bits: int) -> Any:
    """A ball proved to hold the zero t > 0 of a rising function; NaN at too low a precision."""
    low, high = flint.arb(0.5), flint.arb(2)
    for _ in range(16):
        low, high = (
            (low * low if rising(low) > 0 else low),
            high * (high if rising(high) < 0 else 1),
        )
    while high > low * (1 + 2.0**-20):
        middle = (low * high).sqrt().mid()
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    reach, before = high * flint.arb(2) ** -bits, rising(low)
    for _ in range(4 * bits.bit_length()):  # The secant rule
        value = rising(high)
        if value.contains(0) or not abs(high - low) > reach / 4:
            break
        low, high, before = high, (high - value * (high - low) / (value - before)).mid(), value
    low, high = high - reach, high + reach
    proved = low > 0 and rising(low) < 0 < rising(high)
    return low.union(high) if proved else flint.arb("nan")
