"""Colour refinement, which finds the coarsest equitable partition of a weighted graph."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence


def numbered(signatures: Iterable[Hashable]) -> list[int]:
    """Equal signatures get equal numbers, from 0 in the order of their first appearance."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(signature, len(numbers)) for signature in signatures]


def refined(
    colours: Iterable[Hashable], neighbours: Sequence[Sequence[tuple[int, Hashable]]], most: int
) -> list[int]:
    """Split colours until nodes of one colour see the same (colour, weight) equally often.

    It stops early, with an unfinished partition, once there are more than `most` colours.

    >>> refined([0, 0, 0], [[(1, 1)], [(0, 1), (2, 1)], [(1, 1)]], 3)
    [0, 1, 0]
    """
    old, new = None, numbered(colours)
    while new != old and max(new) < most:
        old = new
        seen = (Counter((old[v], weight) for v, weight in row) for row in neighbours)
        new = numbered(zip(old, (frozenset(counts.items()) for counts in seen), strict=True))
    return new
