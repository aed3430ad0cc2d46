"""Integrals of f(k)/(u - k) over a continuous density, accurate right down to the real axis.

Each smooth piece is mapped onto the whole line of a variable tau, where the trapezoid rule
converges exponentially. The pole at k = u spoils the rule by a known amount, which is subtracted.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import gmpy2
import sympy
from gmpy2 import mpfr, mpq
from sympy import Expr

from analytic import limits
from analytic.core.aliases import Operand
from analytic.core.arrays import Complex, Real
from analytic.core.precision import agree, current_bits, to_mpfr, working
from analytic.degrees import continuous
from analytic.errors import InvalidInput, NotConverged
from analytic.numeric.arithmetic import Arithmetic, Pair, precise_function

#: A rule runs at least to this tau, where k is 2e17, before it trusts a tail to be over. Heuristic.
LEAST_REACH = 40
#: The rules must find the known total to these bits, or 1e-12, the accuracy of a float result.
TOTAL_BITS = 40


@dataclass(frozen=True)
class Node:
    """A degree k, the density there, and dk/dtau."""

    k: mpfr
    density: mpfr
    jacobian: mpfr

    def moment(self, order: int) -> mpfr:
        return self.density * self.jacobian * self.k**order


class Rule:
    """Nodes k(tau) at every half step: k = a + exp(tau), or a logistic curve from a to b."""

    def __init__(self, piece: tuple[Expr, ...], ops: Arithmetic) -> None:
        self.formula, self.start, self.stop = piece
        self.bounded = self.stop.is_finite
        self.function = precise_function(continuous.k, self.formula)
        self.floor = gmpy2.exp2(-ops.bits - ops.spare_bits)
        left, right = self._reach(-1), self._reach(1)
        # At this step or less, the correction is needed only where |Im tau| < pi/2.
        self.step = mpq(1, math.ceil(ops.bits * math.log(2) / math.pi**2))
        self.nodes: dict[int, Node] = {}
        settled = False
        while True:
            indices = range(int(2 * left / self.step), int(2 * right / self.step) + 1)
            if len(indices) > limits.SERIES_TERMS:
                raise self._unresolved()
            self.nodes = {j: self.nodes.get(j) or self._node(j * self.step / 2) for j in indices}
            if settled or self._grids_agree(ops.bits):
                return
            settled = self._grids_agree(2 * ops.bits // 3)  # One more halving doubles the digits.
            self.nodes = {2 * j: node for j, node in self.nodes.items()}
            self.step /= 2

    def _unresolved(self) -> NotConverged:
        return NotConverged(
            f"the density {self.formula} could not be integrated with {limits.SERIES_TERMS:,} "
            "nodes",
            "split it at its sharp features with Piecewise, or ask for fewer digits",
        )

    def _node(self, tau: mpq) -> Node:
        # Extra bits keep the distance from an end, where the density may be singular. It is
        # exp(-|tau|), so 40 of tau cost 58 bits.
        with working(current_bits() + 64 * (2 + int(min(abs(tau), 2 * current_bits()) / 40))):
            a, rise = to_mpfr(self.start), gmpy2.exp(mpfr(tau))
            if self.bounded:
                offset = (to_mpfr(self.stop) - a) * rise / (1 + rise)
                k, jacobian = a + offset, offset / (1 + rise)
            else:
                k, jacobian = a + rise, rise
            try:
                value = self.function(k)
            except ZeroDivisionError:
                raise self._unresolved() from None
        if value.imag or not value.real >= -self.floor:
            raise InvalidInput(
                f"the density is negative at k = {float(k):.6g}", "give a true density"
            )
        return Node(k, value.real, jacobian)

    def _reach(self, direction: int) -> int:
        """How far tau must run before the mass and the mean left out are below the floor."""
        nearest = -gmpy2.log(self.floor) if self.bounded or direction < 0 else LEAST_REACH
        peak, tau = [0, 0], 0
        while abs(tau) < limits.SERIES_TERMS // 8:
            sizes = [self._node(mpq(tau)).moment(order) for order in (0, 1)]
            peak = list(map(max, peak, sizes))
            if abs(tau) >= nearest and all(
                s <= self.floor * p for s, p in zip(sizes, peak, strict=True)
            ):
                return tau
            tau += direction * (1 + abs(tau) // 32)
        raise self._unresolved()

    def moment(self, order: int, parity: int) -> mpfr:
        """The trapezoid sum of k**order f(k), on the whole steps (0) or between them (1)."""
        return self.step * gmpy2.fsum(
            n.moment(order) for j, n in self.nodes.items() if j % 2 == parity
        )

    def _grids_agree(self, bits: int) -> bool:
        return all(
            self.moment(order, 0) > 0 and agree(self.moment(order, 0), self.moment(order, 1), bits)
            for order in (0, 1)
        )


class PieceIntegral:
    """The integral of scale * k**order * f(k)/(u - k) over one piece."""

    def __init__(self, rule: Rule, order: int, scale: mpfr, ops: Arithmetic) -> None:
        self.ops, self.bounded = ops, rule.bounded
        self.step, self.scale = ops.number(rule.step), ops.number(scale)
        self.a = ops.number(to_mpfr(rule.start))
        self.b = ops.number(to_mpfr(rule.stop) if rule.bounded else gmpy2.inf())
        formula = continuous.k**order * rule.formula
        self.f = ops.function(continuous.k, formula)
        self.f_slope = ops.function(continuous.k, formula.diff(continuous.k))
        self.grids = []
        for parity in (0, 1):
            terms = [
                (node.k, scale * rule.step * node.moment(order))
                for j, node in rule.nodes.items()
                if j % 2 == parity
                and node.k < ops.largest
                and scale * node.density * node.k**order * max(1, node.jacobian) > rule.floor
            ]
            self.grids.append(ops.poles([k for k, _ in terms], [w for _, w in terms]))

    def _position(self, u: Operand) -> Operand:
        """tau(u) in steps."""
        tau = self.ops.log(u - self.a)
        if self.bounded:
            tau = tau - (self.ops.log(u - self.b) - 1j * self.ops.pi)
        return tau / self.step

    def _pole(self, u: Operand, parity: int) -> Pair:
        """The trapezoid rule's error, pi f(u) (cot(pi position) + i), and its derivative."""
        pi, position = self.ops.pi, self._position(u) - parity / 2
        wave = self.ops.exp(2j * pi * position)
        error = 2j * pi * wave / (wave - 1)
        speed = (1 / (u - self.a) + (1 / (self.b - u) if self.bounded else 0)) / self.step
        f, f_slope = self.scale * self.f(u), self.scale * self.f_slope(u)
        return f * error, (f_slope - f * speed * 2j * pi / (wave - 1)) * error

    def _on_grid(self, u: Operand, parity: int) -> Pair:
        """The pole's error is about exp(-2 pi Im position), so it counts only near the axis."""
        value, slope = self.grids[parity](u)
        near_axis = self._position(u).imag < self.ops.bits * math.log(2) / (2 * math.pi)
        error = self.ops.where(
            near_axis, u, lambda u: self._pole(u, parity), lambda u: (0 * u, 0 * u)
        )
        return value - error[0], slope - error[1]

    def _far_from_nodes(self, u: Operand, method: Callable[[Operand, int], Operand]) -> Operand:
        """Use whichever of the two grids keeps its nodes further from u."""
        position = self._position(u).real
        between = abs(position - self.ops.rint(position)) > 0.25
        return self.ops.where(between, u, lambda u: method(u, 0), lambda u: method(u, 1))

    def __call__(self, u: Operand) -> Pair:
        return self._far_from_nodes(u, self._on_grid)

    def size(self, u: Complex) -> Real:
        dropped = 2.0**-self.ops.spare_bits * (1 / abs(u - self.a) + 1 / abs(u - self.b))
        return self._far_from_nodes(u, lambda u, parity: self.grids[parity].size(u)) + dropped


def rules(law: continuous.Continuous, ops: Arithmetic) -> list[Rule]:
    """One rule for each smooth section."""
    found = [Rule(piece, ops) for piece in law.sections()]
    total = sum(rule.moment(0, 0) for rule in found)
    if not law.total().has(sympy.Integral) and not agree(total, to_mpfr(law.total()), TOTAL_BITS):
        raise NotConverged("the quadrature missed part of the density", "split it with Piecewise")
    return found


def mean_reciprocal(law: continuous.Continuous, ops: Arithmetic) -> mpfr:
    """The mean of 1/k, which may be infinite."""
    if continuous.diverges(value := law.moment(-1)):
        return gmpy2.inf()
    if not value.has(sympy.Integral):
        return to_mpfr(value)
    over_k = [Rule((f / continuous.k, a, b), ops) for f, a, b in law.sections()]
    top, bottom = (sum(r.moment(0, 0) for r in part) for part in (over_k, rules(law, ops)))
    return top / bottom
