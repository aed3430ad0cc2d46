"""Colour refinement, which finds the coarsest equitable partition of a weighted graph."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

#: The (neighbour, weight) of each edge of a node, or the (colour, weight).
Row = Sequence[tuple[int, Any]]


def numbered(signatures: Iterable[Hashable]) -> list[int]:
    """Equal signatures get equal numbers, from 0 in the order of their first appearance."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(signature, len(numbers)) for signature in signatures]


def counted(row: Row) -> Hashable:
    """How often each colour comes with each weight."""
    return frozenset(Counter(row).items())


def summed(row: Row) -> Hashable:
    """The total weight of each colour."""
    totals: dict[int, Any] = defaultdict(int)
    for colour, weight in row:
        totals[colour] += weight
    return frozenset(item for item in totals.items() if item[1] != 0)


def refined(
    colours: Iterable[Hashable],
    neighbours: Sequence[Row],
    most: float = math.inf,
    view: Callable[[Row], Hashable] = counted,
) -> list[int]:
    """Split colours until nodes of one colour have the same `view` of their neighbours.

    It stops early, with an unfinished partition, once there are more than `most` colours.

    >>> refined([0, 0, 0], [[(1, 1)], [(0, 1), (2, 1)], [(1, 1)]], 3)
    [0, 1, 0]
    """
    old, new = None, numbered(colours)
    while new != old and max(new) < most:
        old = new
        seen = (view([(old[v], weight) for v, weight in row]) for row in neighbours)
        new = numbered(zip(old, seen, strict=True))
    return new
