"""The sequential Monte Carlo test: its p-value, its three verdicts, and the graphs that it draws.

Each random graph either reaches the network's value or does not, with a probability that no seed
changes. A value is beyond chance if hardly any graph reaches it, and within chance if so many do
that another seed could not find hardly any. Between the two lies a zone of indifference, where
more graphs are drawn. Nothing is assumed of how the values are distributed.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

from scipy.special import bdtrc

Verdict: TypeAlias = Literal["beyond chance", "within chance", "undecided"]
BEYOND: Verdict = "beyond chance"
WITHIN: Verdict = "within chance"
UNDECIDED: Verdict = "undecided"

#: The graphs that can give a p-value of 0.05, those that can give 0.01, and the most by default.
FIRST, ENOUGH, USUAL = 19, 99, 199
#: A longer test finds more within chance, so it must be surer of what is beyond: it waits for half
#: of its graphs, or for this many.
SURE = 399
#: At the probability that divides the two verdicts, each is about this likely at one look.
RISK = 0.005
#: About the seconds that one test may take by default, beyond its FIRST graphs, and those that it
#: may take to reach ENOUGH.
WORK, ENOUGH_WORK = 6, 10


def p_value(reached: int, drawn: int) -> float:
    """The share of the graphs that reach a value, with the network counted as one of them."""
    return (reached + 1) / (drawn + 1)


@dataclass(frozen=True)
class Plan:
    """A test that draws no more than `most` graphs."""

    most: int

    @classmethod
    def of(cls, graphs: int | None, seconds: float) -> "Plan":
        """For the graphs asked for, or else those within reach if each takes about so long."""
        if graphs is not None:
            return cls(graphs)
        fewest = ENOUGH if ENOUGH * seconds <= ENOUGH_WORK else FIRST
        return cls(min(USUAL, max(fewest, int(WORK / seconds))))

    def looks(self) -> Iterator[int]:
        """The numbers of graphs at which the test may stop."""
        drawn = FIRST
        while drawn < self.most:
            yield drawn
            drawn = ENOUGH if drawn < ENOUGH < 2 * drawn else 2 * drawn + 1
        yield self.most

    @property
    def _needed(self) -> int:
        """The fewest graphs that put a value beyond chance, if none of them reaches it."""
        return min(ENOUGH, max(FIRST, self.most))

    def is_within(self, reached: int, drawn: int) -> bool:
        """Whether so many graphs reach a value that no other seed will find it beyond chance."""
        dividing = 1 - RISK ** (1 / self._needed)
        return bool(bdtrc(reached - 1, drawn, dividing) <= RISK)

    def verdict(self, reached: int, drawn: int, clear: bool) -> Verdict:
        """`clear` says that no graph comes near, which is asked too where the graphs are few."""
        if self.is_within(reached, drawn):
            return WITHIN
        if drawn < min(self.most // 2, SURE) or (drawn < ENOUGH and not clear):
            return UNDECIDED
        return BEYOND if p_value(reached, drawn) <= p_value(0, self._needed) else UNDECIDED
