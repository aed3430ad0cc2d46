"""A degree distribution as the solvers see it: two Stieltjes transforms.

With u = 1/h, the generating function of the paper is mu(h) = u S(u), where S(u) is the mean of
1/(u - k). The equation for the message is then z**2 = W(u) = u**2 S_q(u), and the Cauchy
transform of the spectrum is G(z) = u S_p(u)/z.
"""

from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import gmpy2

from analytic import limits
from analytic.core.precision import to_mpfr, to_mpq, working
from analytic.degrees import Degrees
from analytic.degrees.continuous import Continuous
from analytic.degrees.families import Family
from analytic.numeric.arithmetic import Floats, Long, Pair, Part
from analytic.numeric.lattice import family_terms
from analytic.numeric.quadrature import continuous_parts


class Transform:
    """S(u) for one distribution. The weight at k = 0 is kept apart, as `zero`."""

    def __init__(self, ops: Floats, table: Mapping[Any, Any], rest: Sequence[Part] = ()) -> None:
        positive = {k: w for k, w in table.items() if k}
        self.zero = ops.number(table.get(0, 0))
        self.parts = [ops.poles(list(positive), list(positive.values())), *rest]

    def __call__(self, u: Any) -> Pair:
        """The sum over k > 0, and its derivative."""
        value, slope = self.parts[0](u)
        for part in self.parts[1:]:
            more = part(u)
            value, slope = value + more[0], slope + more[1]
        return value, slope

    def size(self, u: Any) -> Any:
        """In floats, the rounding error of the sum divided by the machine epsilon."""
        return sum(part.size(u) for part in self.parts)

    def inverse(self, u: Any) -> Pair:
        """W(u) and W'(u). This form keeps its digits near u = 0, where u + <k> + ... cancels."""
        value, slope = self(u)
        product = u * value
        return u * (product + self.zero), 2 * product + u * u * slope + self.zero


@dataclass(frozen=True)
class Transforms:
    """The transforms of q and p, and the distance from u to the nearest singularity of W."""

    q: Transform
    p: Transform
    clearance: Callable[[Any], Any]
    typical: Any  # A typical excess degree, which sets the scale of the spectrum.


class Law:
    """Degrees with a rule for their excess: `shift` is 1 for configuration, 0 for Chung–Lu."""

    def __init__(self, degrees: Degrees, shift: int) -> None:
        self.degrees, self.shift = degrees, shift
        self._transforms = lru_cache(maxsize=8)(self._build)
        self.table = lru_cache(maxsize=4)(self._table)
        law = degrees.law
        self.bounded = degrees.bounded
        #: Whether q_0 > 0, which opens a gap around x = 0.
        self.has_leaves = bool(shift) and degrees.pmf(1) != 0
        self.has_isolated = not isinstance(law, Continuous) and degrees.pmf(0) != 0

    def require_digits(self, digits: int) -> None:
        """Refuse more digits than an infinite sum or an integral can give in reasonable time."""
        if isinstance(self.degrees.law, Family):
            limits.require_at_most(digits, limits.DIGITS_INFINITE_SUPPORT, "digits for this family")
        elif isinstance(self.degrees.law, Continuous):
            limits.require_at_most(digits, limits.DIGITS_CONTINUOUS, "digits for a continuous law")

    def _table(self, bits: int) -> tuple[dict[Any, Any], dict[Any, Any]]:
        """q and p as fractions: exact, or for irrational input good to well past `bits` bits."""
        bits = 2 * bits + 256
        p = {to_mpq(k, bits): to_mpq(w, bits) for k, w in self.degrees.weights().items()}
        return self._excess(p, sum(k * w for k, w in p.items())), p

    def _excess(self, p: Mapping[Any, Any], mean: Any) -> dict[Any, Any]:
        return {k - self.shift: k * w / mean for k, w in p.items() if k}

    def transforms(self, bits: int | None = None) -> Transforms:
        """The transforms for gmpy2 numbers of `bits` bits, or by default for float arrays."""
        return self._transforms(bits)

    def _build(self, bits: int | None) -> Transforms:
        ops, law = Floats() if bits is None else Long(bits), self.degrees.law
        q_rest: list[Part] = []
        p_rest: list[Part] = []
        with working(bits or 2 * ops.bits):
            if isinstance(law, Continuous):
                q: dict[Any, Any] = {}
                p: dict[Any, Any] = {}
                q_rest, p_rest, typical = continuous_parts(law, ops)
                ends = [
                    to_mpfr(end) for _, *pair in law.sections() for end in pair if end.is_finite
                ]
                clearance = _distance_to(ends)
            elif isinstance(law, Family):
                p, q_rest, p_rest = family_terms(law, self.shift, ops)
                typical = to_mpfr(law.moment(1))
                q, clearance = self._excess(p, typical), _distance_to_integers
            else:
                q, p = self.table(ops.bits)
                clearance = _distance_to([gmpy2.mpfr(k) for k in q if k])
                typical = sum(gmpy2.mpfr(k * w) for k, w in q.items())
            return Transforms(
                Transform(ops, q, q_rest), Transform(ops, p, p_rest), clearance, ops.number(typical)
            )


@lru_cache(maxsize=32)
def law_of(degrees: Degrees, shift: int) -> Law:
    """One `Law` for equal models, so that they share its tables."""
    return Law(degrees, shift)


def _distance_to(points: Sequence[Any]) -> Callable[[Any], Any]:
    def distance(u: Any) -> Any:
        index = bisect(points, u.real)
        return min((abs(u - k) for k in points[max(0, index - 1) : index + 1]), default=gmpy2.inf())

    return distance


def _distance_to_integers(u: Any) -> Any:
    return abs(u - max(1, gmpy2.rint(u.real)))
