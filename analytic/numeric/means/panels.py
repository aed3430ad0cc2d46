"""Adaptive tanh-sinh quadrature of a cheap factor times a costly weight.

The nodes of a panel crowd towards its ends at every scale, so a power or a logarithm there costs
nothing. Halving the step then doubles the digits. Where it does not, something lies inside, and
the panel is split at that place. An error is the whole change made by the last halving.
"""

from abc import ABC, abstractmethod
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from analytic.core.aliases import GmpNumber
from analytic.core.precision import current_bits
from analytic.errors import NotConverged
from analytic.numeric.means.breaks import differences, roughest
from analytic.numeric.roots import KEPT_BITS

#: An integral that needs more splits than this is taken not to settle. Heuristic.
MOST_SPLITS = 400
#: Nodes with |t| up to this always get their weight. They cover all but 1e-5 of a range at an end.
CORE = 2
#: Any other is skipped if it adds this many bits less than the tolerance, so that 4,096 may be.
SKIP_BITS = 12
#: The weight towards an end is extrapolated as a power: at most this one, and less this margin, so
#: that it errs on the large side. Heuristic.
MOST_POWER, POWER_MARGIN = 32, 0.25
#: The power at an end is measured between the last node and one 2**END_BITS times as far from it.
END_BITS = 6
#: The integrand falls there if it drops by this share, well above the rounding of KEPT_BITS. If
#: not, the rest is taken as DIVERGENT times the last term. Heuristic.
LEAST_FALL, DIVERGENT = 2**-16, 2**20
#: A rough place counts as inside from this share of the width on. Nearer an end, the nodes crowd
#: enough to resolve it. Heuristic.
INSIDE = 1e-4
#: The weight is searched for a cusp if it makes over 1/CUSP_RATIO of the roughness; near an end,
#: only beyond this level. Heuristic.
CUSP_RATIO, CUSP_LEVEL = 16, 5
#: Each halving should square the error. Beyond this level a panel has stalled if its error is above
#: STALL_ERROR, or above the one before to the power STALL_POWER. Heuristic.
STALL_LEVEL, STALL_ERROR, STALL_POWER = 3, 1e-4, 1.3
#: As each level doubles the digits, log2(bits) levels should do. This many more lead to a split
#: near an end, to any split, and to giving up. Heuristic.
END_LEVELS, SPLIT_LEVELS, MOST_LEVELS = 1, 2, 4
#: A panel is at least 2**NARROWEST_BITS times as wide as the least distance of a node from its end.
NARROWEST_BITS = 12


class LineIntegrand(ABC):
    """An integrand in a real parameter y."""

    #: Whether the weight is a density, whose own integral is to be found as well.
    has_mass = False

    @abstractmethod
    def factor(self, y: mpfr) -> tuple[GmpNumber, mpfr]:
        """The cheap part, and its size before anything cancelled in it."""

    @abstractmethod
    def weights(self, ys: Sequence[mpfr]) -> list[GmpNumber]:
        """The costly part. It is smooth inside a panel, and about a power near each end."""

    @abstractmethod
    def place(self, y: mpfr) -> str:
        """A point, for a message."""

    def break_in(self, low: mpfr, high: mpfr) -> mpfr | None:
        """Where the factor is not smooth, or None."""
        return None


class Unreached(NotConverged):
    """The integrand still counts at the last node. `falling` says that closer nodes may mend it."""

    falling = False


class Integrals(NamedTuple):
    """An integral, that of its absolute value, and that of the density alone."""

    value: GmpNumber
    size: mpfr
    mass: mpfr = 0


@dataclass
class _Node:
    y: mpfr
    distance: mpfr  # from the nearer end
    length: mpfr  # dy/dt
    value: GmpNumber
    size: mpfr
    weight: GmpNumber = 0  # It stays 0 while it is too small to count.


@lru_cache(maxsize=2**14)
def _abscissa(t: float, bits: int) -> tuple[mpfr, mpfr]:
    """The distance from the end of a unit range, and its rate of change."""
    share = 1 / (1 + gmpy2.exp(gmpy2.const_pi() * gmpy2.sinh(t)))
    return share, gmpy2.const_pi() * gmpy2.cosh(t) * share * (1 - share)


class Panel:
    """The trapezoid rule in t over one range, with the step 2**-level."""

    def __init__(self, curve: LineIntegrand, low: mpfr, high: mpfr, bits: int) -> None:
        self.curve, self.low, self.high, self.bits = curve, low, high, bits
        self.reach = gmpy2.exp2(KEPT_BITS - current_bits()) * max(abs(low), abs(high))
        self.nodes: dict[float, _Node] = {}
        self.known: list[float] = []  # the t whose weight has been computed, ascending
        self.level, self.sums = 1, list[Integrals]()
        fresh = self._add()
        self._weigh([t for t in fresh if abs(t) <= CORE])
        for t in sorted((t for t in fresh if abs(t) > CORE), key=abs):
            self._weigh(self._counting([t], self._sum()))
        self.sums.append(self._sum())
        self.refine()

    def _node(self, side: float, distance: mpfr, length: mpfr) -> _Node:
        y = self.low + distance if side < 0 else self.high - distance
        return _Node(y, distance, length, *self.curve.factor(y))

    def _add(self) -> list[float]:
        width, t, fresh = self.high - self.low, 0.0, []
        while width * (pair := _abscissa(t, current_bits()))[0] >= self.reach or not t:
            for signed in {t, -t} - self.nodes.keys():
                self.nodes[signed] = self._node(signed, width * pair[0], width * pair[1])
                fresh.append(signed)
            t += 2.0**-self.level
        return fresh

    def _weigh(self, ts: list[float]) -> None:
        nodes = [self.nodes[t] for t in sorted(ts, key=abs)]
        for node, weight in zip(nodes, self.curve.weights([n.y for n in nodes]), strict=True):
            node.weight = weight
        self.known = sorted({*self.known, *ts})

    def _envelope(self, t: float, distance: mpfr) -> mpfr:
        """More than the weight is likely to be: from its neighbours, or its power near an end."""
        if 0 < (index := bisect(self.known, t)) < len(self.known) or len(self.known) < 2:
            return max(abs(self.nodes[s].weight) for s in self.known[max(0, index - 1) : index + 1])
        inner, outer = (self.nodes[s] for s in (self.known[-2:] if index else self.known[1::-1]))
        if not (inner.weight and outer.weight):
            return abs(outer.weight)
        fall = gmpy2.log(abs(outer.weight / inner.weight))
        power = min(fall / gmpy2.log(outer.distance / inner.distance), MOST_POWER)
        return abs(outer.weight) * (distance / outer.distance) ** (power - POWER_MARGIN)

    def _counts(self, t: float, node: _Node, total: Integrals) -> bool:
        bound = node.length * self._envelope(t, node.distance) * gmpy2.exp2(self.bits + SKIP_BITS)
        return bool(bound * node.size > total.size or (self.curve.has_mass and bound > total.mass))

    def _counting(self, ts: list[float], total: Integrals) -> list[float]:
        return [t for t in ts if abs(t) <= CORE or self._counts(t, self.nodes[t], total)]

    def _sum(self) -> Integrals:
        terms = [
            (n, n.length * n.weight / 2**self.level)
            for n in map(self.nodes.__getitem__, self.known)
        ]
        return Integrals(
            sum(node.value * weight for node, weight in terms),
            sum(node.size * abs(weight) for node, weight in terms),
            sum(weight for _, weight in terms) if self.curve.has_mass else 0,
        )

    def refine(self) -> None:
        """Halve the step."""
        self.level += 1
        self._weigh(self._counting(self._add(), self.sums[-1]))
        self.sums.append(self._sum())

    def error(self, size: mpfr, mass: mpfr = 1, back: int = 0) -> mpfr:
        """The change by the last halving, or by one before it, relative to a size and a mass."""
        old, new = self.sums[-2 - back], self.sums[-1 - back]
        return abs(new.value - old.value) / (size or 1) + abs(new.mass - old.mass) / (mass or 1)

    def require_ends(self, total: Integrals) -> None:
        """Refuse an integrand of which a part that counts lies beyond the last node."""
        for side in (-1e3, 1e3):
            inner, outer = (self._node(side, d, d) for d in (self.reach * 2**END_BITS, self.reach))
            if not self._counts(side, outer, total._replace(mass=gmpy2.inf())):
                continue
            weights = self.curve.weights([inner.y, outer.y])
            before, last = (
                n.length * n.size * abs(w) for n, w in zip((inner, outer), weights, strict=True)
            )
            falling = last < before * (1 - LEAST_FALL)
            beyond = last * END_BITS / gmpy2.log(before / last) if falling else last * DIVERGENT
            if last and beyond > gmpy2.exp2(-self.bits) * total.size:
                how = "converges too slowly" if falling else "appears to diverge"
                error = Unreached(
                    f"the integral of f {how} at {self.curve.place(outer.y)}",
                    "the mean may be infinite, so smooth f there, or leave out a range around it "
                    "with a Piecewise",
                )
                error.falling = falling
                raise error

    def _split_points(self) -> list[mpfr]:
        """The places inside that hold the rule back; none if more nodes are the cure.

        What a node has seen must not be lost: the roughest one becomes an end, where nodes crowd.
        """
        nodes, width = [node for _, node in sorted(self.nodes.items())], self.high - self.low
        own, plain = self.sums[-1], [node.length * node.weight for node in nodes]
        terms = [node.value * w / (own.size or 1) for node, w in zip(nodes, plain, strict=True)]
        of_mass = differences([own.mass and w / own.mass for w in plain], 8)
        peak, index = max((a + of_mass[i], i) for i, a in enumerate(differences(terms, 8)))
        first, middle, last = nodes[index : index + 9 : 4]
        inside = middle.distance > INSIDE * width
        if (cut := self.curve.break_in(first.y, last.y)) is not None:
            return sorted([cut, middle.y])
        # A closing gap has a cusp.
        if CUSP_RATIO * of_mass[index] > peak and (inside or self.level > CUSP_LEVEL):
            cut, rough = roughest(lambda y: self.curve.weights([y])[0], first.y, last.y, self.bits)
            if rough or inside:
                return [cut]
        if inside or self.level <= END_LEVELS + self.bits.bit_length():
            return [middle.y] * inside
        step = gmpy2.sqrt(middle.distance * width) / 2  # Each part spans half of the scales.
        return [self.low + step if 2 * middle.y < self.low + self.high else self.high - step]

    def improved(self) -> list["Panel"]:
        """The panel with half the step or, if that no longer doubles its digits, its parts."""
        own, ends = self.sums[-1][1:], [self.low]
        error = self.error(*own)
        stalled = self.level > STALL_LEVEL and (
            error > STALL_ERROR or error > self.error(*own, back=1) ** STALL_POWER
        )
        too_fine = self.level > SPLIT_LEVELS + self.bits.bit_length()
        for cut in self._split_points() if stalled or too_fine else ():
            if min(cut - ends[-1], self.high - cut) > 2**NARROWEST_BITS * self.reach:
                ends.append(cut)
        if len(ends) > 1:
            return [Panel(self.curve, *part, self.bits) for part in pairwise([*ends, self.high])]
        self.refine()
        return [self]


def integrate(
    ranges: Sequence[tuple[LineIntegrand, mpfr, mpfr]], bits: int, besides: Integrals | None = None
) -> Integrals:
    """The sum of some integrals and `besides`, with an error below 2**-bits of its size.

    The working precision bounds how close a node comes to an end, so it should be twice `bits`.
    """
    panels = [Panel(curve, low, high, bits) for curve, low, high in ranges]

    def total() -> Integrals:
        parts = [besides or Integrals(0, 0), *(panel.sums[-1] for panel in panels)]
        return Integrals(*(sum(column, mpfr(0)) for column in zip(*parts, strict=True)))

    unchecked = list(panels)
    while True:
        whole = total()
        for panel in unchecked:
            panel.require_ends(whole)
        errors = [panel.error(whole.size) for panel in panels]
        if sum(errors) <= gmpy2.exp2(-bits):
            return whole
        worst = panels.pop(errors.index(max(errors)))
        if len(panels) > len(ranges) + MOST_SPLITS or worst.level > MOST_LEVELS + bits.bit_length():
            near = worst.curve.place((worst.low + worst.high) / 2)
            raise NotConverged(
                f"the integral of f does not settle near {near}, where f is too rough, noisy or "
                "singular",
                "give f as an expression, or smooth it",
            )
        parts = worst.improved()
        panels, unchecked = panels + parts, [panel for panel in parts if panel is not worst]
