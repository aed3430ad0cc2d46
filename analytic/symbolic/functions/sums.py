"""The sums over the poles of q that edges and thresholds are made of, as formulas or as balls."""

from collections.abc import Iterable
from typing import Any

import sympy
from sympy import Expr

from analytic.core.balls import ball
from analytic.symbolic.equation import Weights

#: A SymPy expression, or a ball of FLINT.
Value = Any


class Sums:
    """Functions of t, where u = origin + t, for a measure of total 1."""

    def __init__(self, pairs: Iterable[tuple[Value, Value]], origin: Value = sympy.S.Zero) -> None:
        self.origin = origin
        self.terms = [(origin - k, share, k * share, k**2 * share) for k, share in pairs]

    @classmethod
    def in_balls(cls, q: Weights, side: int = 1) -> "Sums":
        """From the last pole (1) or the first (-1), so that the distance to it never cancels.

        Call it inside `balls.working`.
        """
        pairs = [(ball(k, proved=False), ball(share, proved=False)) for k, share in q.items()]
        return cls(pairs, (max if side > 0 else min)(k.mid() for k, _ in pairs))

    def _total(self, terms: Iterable[Value]) -> Value:
        return sympy.Add(*terms) if isinstance(self.origin, Expr) else sum(terms)

    def minus_u(self, t: Value) -> Value:
        """W - u, which is z times the self-energy z - 1/g of the message g = z h."""
        return self._total(mean + square / (t + gap) for gap, _, mean, square in self.terms)

    def inverse(self, t: Value) -> Value:
        """W of Eq. (37), in a form that holds for a pole at 0 too, and needs no weight for it."""
        return self.origin + t + self.minus_u(t)

    def slope(self, t: Value) -> Value:
        """W', which rises from minus infinity to 1 beyond the last pole."""
        return 1 - self._total(square / (t + gap) / (t + gap) for gap, _, _, square in self.terms)

    def laplacian(self, t: Value) -> tuple[Value, Value]:
        """S, the sum of q_k/(u - k), and T, that of k q_k/(u - k)**2."""
        parts = [(share, mean, 1 / (t + gap)) for gap, share, mean, _ in self.terms]
        first = self._total(share * r for share, _, r in parts)
        return first, self._total(mean * r * r for _, mean, r in parts)
