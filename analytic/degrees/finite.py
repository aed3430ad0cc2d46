"""A table of finitely many degrees."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import exact
from analytic.core.aliases import NumberLike
from analytic.core.arrays import Real
from analytic.degrees.distribution import Distribution
from analytic.errors import InvalidInput, shown

#: To fit one line of a repr or a legend, a table is spelled out only up to so many degrees and
#: characters. Otherwise it is summed up by its first and last degree, each cut to `END_WIDTH`.
MOST_SPELLED, LINE_WIDTH, END_WIDTH = 8, 60, 14
#: Wider than the line, so that a number that `shown` has cut short never passes for a spelling.
ITEM_WIDTH = 70
#: To fit one line of LaTeX, a longer table shows its first three degrees and its last.
MOST_TYPESET = 5
#: There, a fraction with a larger denominator becomes a decimal of so many digits.
MOST_DENOMINATOR, TYPESET_DIGITS = 10**9, 6


@dataclass(frozen=True)
class Finite(Distribution):
    """Distinct degrees with probabilities that sum to 1, ascending where they are numbers."""

    pairs: tuple[tuple[Expr, Expr], ...]
    finite = True

    @classmethod
    def checked(cls, pairs: Iterable[tuple[NumberLike, NumberLike]]) -> "Finite":
        """Make the pairs exact, merge equal degrees, drop empty ones, and normalise."""
        weights: dict[Expr, Expr] = {}
        for given_degree, given_weight in pairs:
            degree = exact.expression(given_degree, "the degree")
            weight = exact.expression(given_weight, "the weight")
            if degree.is_negative:
                raise InvalidInput(
                    f"the degree {shown(degree)} is negative", "give one of 0 or more"
                )
            if degree.is_number:
                limits.require_at_most(degree, limits.DEGREE, "a degree", "give a smaller one")
            if weight.is_negative:
                raise InvalidInput(
                    f"degree {shown(degree)} has the negative weight {shown(weight)}",
                    "give a count or a probability",
                )
            if not weight.is_zero:
                weights[degree] = weights.get(degree, 0) + weight
            limits.require_at_most(len(weights), limits.DISTINCT_DEGREES, "the number of degrees")
        total = sympy.expand(sympy.Add(*weights.values()))
        if total.is_positive is False:
            raise InvalidInput("no degree has a positive weight", "give at least one")
        if set(weights) == {0}:
            raise InvalidInput(
                "the mean degree is 0, so there are no edges", "add a degree above 0"
            )
        order = sorted(weights, key=lambda k: (0, k) if k.is_number else (1, k.sort_key()))
        return cls(tuple((degree, weights[degree] / total) for degree in order))

    @property
    def parameters(self) -> tuple[Expr, ...]:
        """Every degree and probability."""
        return tuple(value for pair in self.pairs for value in pair)

    def moment(self, order: int) -> Expr:
        """The mean of k**order."""
        return sympy.Add(*(p * k**order for k, p in self.pairs))

    @classmethod
    def up_to(cls, kmax: Expr, pairs: Iterable[tuple[NumberLike, NumberLike]]) -> "Finite":
        """`checked`, for the pairs whose degree is at most kmax."""
        kept = [(k, p) for k, p in pairs if exact.real(k, "the degree") <= kmax]
        if not any(k for k, _ in kept):
            raise InvalidInput(
                f"kmax = {shown(kmax)} leaves no degree above 0", "give a larger one"
            )
        return cls.checked(kept)

    @property
    def bottom(self) -> Expr:
        return _extreme(sympy.Min, 0, self.pairs)

    @property
    def first_joined(self) -> Expr:
        return _extreme(sympy.Min, 0, self.pairs[self.pairs[0][0] == 0 :])

    @property
    def top(self) -> Expr:
        return _extreme(sympy.Max, -1, self.pairs)

    def weights(self, purpose: str) -> dict[Expr, Expr]:
        return dict(self.pairs)

    def formula_at(self, k: Expr) -> Expr:
        return sympy.Add(*(p * sympy.KroneckerDelta(k, degree) for degree, p in self.pairs))

    def pmf(self, k: Expr) -> Expr:
        table = dict(self.pairs)
        if k in table or (k.is_number and self.pairs[-1][0].is_number):
            return table.get(k, S.Zero)
        return self.formula_at(k)

    def isolated(self) -> Expr:
        """A symbolic degree is taken to be above 0."""
        return self.pairs[0][1] if self.pairs[0][0] == 0 else S.Zero

    def mean_of(self, term: Expr) -> Expr:
        return sympy.Add(*(p * term.xreplace({self.variable: k}) for k, p in self.pairs if k != 0))

    def float_table(self, stop: int) -> tuple[Real, Real]:
        degrees, weights = np.array(self.pairs, dtype=float).T
        return degrees, weights

    def truncated(self, kmax: Expr) -> "Finite":
        return Finite.up_to(kmax, self.pairs)

    def substituted(self, rule: Mapping[Expr, Expr]) -> "Finite":
        return Finite.checked(sympy.Tuple(*self.pairs).xreplace(rule))

    def require_whole(self) -> None:
        for degree, _ in self.pairs:
            if degree.is_integer is False or (degree.is_number and not degree.is_Integer):
                raise InvalidInput(
                    f"the degree {shown(degree)} is fractional, but the configuration model needs "
                    "whole degrees",
                    "for expected degrees use the Chung–Lu model",
                )

    def spelled(self) -> str:
        if len(self.pairs) <= MOST_SPELLED:
            items = [
                ":".join(shown(v, ITEM_WIDTH) for v in pair).replace(" ", "") for pair in self.pairs
            ]
            text = ",".join(items) if len(items) > 1 else items[0].removesuffix(":1")
            if len(text) <= LINE_WIDTH:
                return text
        first, last = (shown(self.pairs[end][0], END_WIDTH) for end in (0, -1))
        return f"{len(self.pairs)} degrees from {first} to {last}"

    def source(self, text: Callable[[Expr], str]) -> str:
        return f"Degrees({{{', '.join(f'{text(k)}: {text(p)}' for k, p in self.pairs)}}})"

    def latex(self) -> str:
        kept = self.pairs if len(self.pairs) <= MOST_TYPESET else (*self.pairs[:3], self.pairs[-1])
        items = [f"p_{{{_short(k)}}} = {_short(p)}" for k, p in kept]
        if len(kept) < len(self.pairs):
            items.insert(-1, r"\dots")
        return r",\; ".join(items)


def _extreme(pick: type, end: int, pairs: tuple[tuple[Expr, Expr], ...]) -> Expr:
    if pairs[-1][0].is_number or len(pairs) == 1:  # Symbols are sorted last.
        return pairs[end][0]
    return pick(*(k for k, _ in pairs), evaluate=False)


def _short(value: Expr) -> str:
    too_long = value.is_Rational and value.q > MOST_DENOMINATOR
    return str(sympy.latex(value.evalf(TYPESET_DIGITS) if too_long else value))
