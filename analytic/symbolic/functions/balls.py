"""W(u) of Eq. (37) beyond its last pole, in ball arithmetic. Call it inside `balls.working`."""

from flint import arb

from analytic.core.balls import ball, zero_of
from analytic.symbolic.equation import Weights, poles


class InverseFunction:
    """Functions of the distance t beyond the last pole, for a measure of total 1."""

    def __init__(self, q: Weights) -> None:
        terms = [[ball(value, proved=False) for value in pair] for pair in poles(q).items()]
        self.top = max(k.mid() for k, _ in terms)
        self.terms = [(self.top - k, k, k * share) for k, share in terms]

    def minus_u(self, t: arb) -> arb:
        """W - u, which is z times the self-energy z - 1/g of the message g = z h."""
        return (self.top + t) * sum(weight / (t + gap) for gap, _, weight in self.terms)

    def slope(self, t: arb) -> arb:
        """W', which rises from minus infinity to 1."""
        return 1 - sum(k * weight / (t + gap) / (t + gap) for gap, k, weight in self.terms)

    def contrast(self, t: arb) -> arb:
        """z/(W - u), which rises from 0 to infinity."""
        difference = self.minus_u(t)
        return (self.top + t + difference).sqrt() / difference

    def minimum(self, bits: int) -> arb:
        """The least value of W, by the mean value theorem. Its place needs only half the bits."""
        t = zero_of(self.slope, bits // 2)
        return self.top + t.mid() + self.minus_u(t.mid()) + self.slope(t) * (t - t.mid())
