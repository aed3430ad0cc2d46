"""A measure as the solvers see it: the Stieltjes transform of its poles.

With u = 1/h, the generating function of Eq. (29) is mu(h) = u S(u), where S(u) adds up
weight/(u - pole).
"""

from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from functools import singledispatch
from typing import Any

import gmpy2
import sympy
from gmpy2 import mpc, mpfr, mpq

from analytic.core.aliases import Operand
from analytic.core.arrays import Complex, Real
from analytic.core.precision import to_mpfr, to_mpq
from analytic.degrees import Distribution, Finite
from analytic.degrees.continuous import Continuous
from analytic.degrees.families import Family
from analytic.degrees.measure import Measure
from analytic.numeric import lattice, quadrature
from analytic.numeric.arithmetic import Arithmetic, Coefficient, Pair, Summand

#: {pole: weight}. It is exact for finitely many degrees; a family's weights are rounded.
Table = dict[mpq, mpq | mpfr]
#: The distance from u to the nearest singularity of a transform, other than 0.
Distance = Callable[[mpc], mpfr]


class Transform:
    """S(u) for one measure. The weight of the pole at 0 is kept apart, as `zero`.

    `mass` is the sum of the weights, `typical` about the sum of weight times pole, and
    `pole_distance` gives the distance from u to the nearest singularity other than 0.
    """

    def __init__(
        self,
        ops: Arithmetic,
        measure: Measure,
        table: Table,
        rest: Sequence[Summand],
        typical: mpfr,
        pole_distance: Distance,
    ) -> None:
        positive = {k: w for k, w in table.items() if k}
        whole = measure.by_edge or measure.counts_isolated
        share = 1 if whole else 1 - measure.degrees.law.isolated()
        self.ops, self.pole_distance = ops, pole_distance
        self.zero, self.typical = ops.number(table.get(0, 0)), ops.number(typical)
        self.mass = ops.number(to_mpfr(measure.scale * share))
        self.parts = [ops.poles(list(positive), list(positive.values())), *rest]

    def __call__(self, u: Operand) -> Pair:
        """The sum over the poles above 0, and its derivative, for Im u >= 0."""
        value, slope = self.parts[0](u)
        for part in self.parts[1:]:
            more = part(u)
            value, slope = value + more[0], slope + more[1]
        return value, slope

    def anywhere(self, u: Operand) -> Pair:
        """The same in either half plane."""
        if len(self.parts) == 1:
            return self(u)
        return self.ops.where(
            u.imag < 0, u, lambda u: [part.conjugate() for part in self(u.conjugate())], self
        )

    def size(self, u: Complex) -> Real:
        """In floats, the rounding error of the sum divided by the machine epsilon."""
        return sum((part.size(u) for part in self.parts[1:]), self.parts[0].size(u))

    def inverse(self, u: Operand) -> Pair:
        """W(u) = u**2 S(u), the right side of Eq. (37), and W'(u).

        This form keeps its digits near u = 0, where u + <k> + ... cancels.
        """
        value, slope = self(u)
        product = u * value
        return u * (product + self.zero), 2 * product + u * u * slope + self.zero

    def real_inverse(self, u: mpfr) -> tuple[mpfr, mpfr]:
        """W(u) and W'(u) at a real u off the poles, at the working precision."""
        value, slope = self.inverse(mpc(u))
        return value.real, slope.real


class _Mapped:
    """From a sum of f(k)/(v - k) to the sum of f(k)/((c k + d)(u - pole(k))), where u = pole(v)."""

    def __init__(self, part: Summand, measure: Measure, ops: Arithmetic) -> None:
        self.part = part
        self.a, self.b, self.c, self.d = (ops.number(to_mpfr(c)) for c in measure.coefficients)

    def _degree(self, u: Operand) -> Pair:
        factor = 1 / (self.a - self.c * u)
        return (self.d * u - self.b) * factor, factor

    def __call__(self, u: Operand) -> Pair:
        v, factor = self._degree(u)
        value, slope = self.part(v)
        speed = (self.a * self.d - self.b * self.c) * factor
        return value * factor, (slope * speed + value * self.c) * factor * factor

    def size(self, u: Complex) -> Real:
        v, factor = self._degree(u)
        return abs(factor) * self.part.size(v) * (1 + abs(self.c * u * factor))


def _mapped(parts: Sequence[Summand], measure: Measure, ops: Arithmetic) -> list[Summand]:
    plain = measure.coefficients == (1, 0, 0, 1)
    return [part if plain else _Mapped(part, measure, ops) for part in parts]


def _placed(
    measure: Measure, p: Mapping[Coefficient, Coefficient], mean: Coefficient, bits: int
) -> Table:
    """{pole: weight} for some degrees with their probabilities: by edge, the q_k of Eq. (18)."""
    a, b, c, d, scale = (to_mpq(value, bits) for value in (*measure.coefficients, measure.scale))
    return {
        (a * k + b) / (c * k + d): scale * (k * w / mean if measure.by_edge else w)
        for k, w in p.items()
        if k or measure.counts_isolated
    }


def table(measure: Measure, bits: int) -> Table:
    """{pole: weight} as fractions: exact, or for irrational input good to well past `bits` bits."""
    bits = 2 * bits + 256
    p = {to_mpq(k, bits): to_mpq(w, bits) for k, w in measure.degrees.weights().items()}
    return _placed(measure, p, sum(k * w for k, w in p.items()), bits)


def _distance_to(points: Sequence[mpfr]) -> Distance:
    def distance(u: mpc) -> mpfr:
        index = bisect(points, u.real)
        return min((abs(u - k) for k in points[max(0, index - 1) : index + 1]), default=gmpy2.inf())

    return distance


def _distance_to_lattice(measure: Measure) -> Distance:
    a, b, c, d = (to_mpq(value, 0) for value in measure.coefficients)
    first = max(1, -b // a + 1)

    def distance(u: mpc) -> mpfr:
        if (room := a - c * u.real) <= 0:
            return abs(u - a)
        k = max(first, gmpy2.rint((d * u.real - b) / room))
        return abs(u - (a * k + b) / (c * k + d))

    return distance


def _typical(measure: Measure, mean: mpfr) -> mpfr:
    return to_mpfr(measure.scale * measure.coefficients[0]) * (mean if measure.linear else 1)


@singledispatch
def builder(law: Distribution, ops: Arithmetic) -> Callable[[Measure], Transform]:
    """Do the work that all measures on these degrees share. Call it at the working precision."""
    raise TypeError(f"no transform is known for {type(law).__name__}")


@builder.register
def _of_table(law: Finite, ops: Arithmetic) -> Callable[[Measure], Transform]:
    def build(measure: Measure) -> Transform:
        found = table(measure, ops.bits)
        typical = sum(mpfr(k * w) for k, w in found.items())
        pole_distance = _distance_to([mpfr(k) for k in found if k])
        return Transform(ops, measure, found, (), typical, pole_distance)

    return build


@builder.register
def _of_family(law: Family, ops: Arithmetic) -> Callable[[Measure], Transform]:
    terms = lattice.Terms(law, ops)

    def build(measure: Measure) -> Transform:
        scale = to_mpfr(measure.scale) / (terms.mean if measure.by_edge else 1)
        offsets = [0] * measure.by_edge + [measure.coefficients[3]] * (not measure.linear)
        tail = _mapped(terms.tail(scale, [to_mpfr(sympy.S(d)) for d in offsets]), measure, ops)
        head = _placed(measure, terms.head, terms.mean, 2 * ops.bits)
        typical = _typical(measure, terms.mean)
        return Transform(ops, measure, head, tail, typical, _distance_to_lattice(measure))

    return build


@builder.register
def _of_density(law: Continuous, ops: Arithmetic) -> Callable[[Measure], Transform]:
    """The integrals of Eq. (23)."""
    rules = quadrature.rules(law, ops)
    sums = [sum(rule.moment(order, 0) for rule in rules) for order in (0, 1)]

    def build(measure: Measure) -> Transform:
        order = int(measure.by_edge)
        scale = to_mpfr(measure.scale) / sums[order]
        parts = _mapped(
            [quadrature.PieceIntegral(r, order, scale, ops) for r in rules], measure, ops
        )
        ends = [
            to_mpfr(measure.pole(k)) for _, *pair in law.sections() for k in pair if k.is_finite
        ]
        typical = _typical(measure, sums[1] / sums[0])
        return Transform(ops, measure, {}, parts, typical, _distance_to(ends))

    return build


def mean_reciprocal(measure: Measure, transform: Transform) -> mpfr:
    """The sum of weight/pole over the poles above 0. For a density from 0 it may be infinite."""
    law: Any = measure.degrees.law  # A `Continuous`, unless it is discrete.
    a, b, _, _ = measure.coefficients
    if law.discrete or b != 0:
        return -transform(mpc(0))[0].real
    if measure.by_edge:
        return transform.mass**2 / transform.typical
    return quadrature.mean_reciprocal(law, transform.ops) * to_mpfr(measure.scale / a)
