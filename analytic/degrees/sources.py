"""From whatever a user gives as degrees to a distribution."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import sympy

from analytic import limits
from analytic.core.aliases import DegreesLike, NumberLike
from analytic.degrees import spelling
from analytic.degrees.distribution import Distribution
from analytic.degrees.finite import Finite
from analytic.errors import InvalidInput, shown, warn

#: A mapping with no more keys than this is suspected of listing nodes only if they are numbered
#: consecutively. Short tables of counts often pass the other tests by chance.
FEW_KEYS = 7


def refuse_graph(source: object) -> None:
    """A NetworkX graph iterates over its nodes, whose ids would pass for degrees."""
    if hasattr(source, "adjacency"):
        raise InvalidInput(
            "this is a graph, not degrees; give network.degrees(), or Network(graph).degrees()"
        )


def counted(sequence: DegreesLike) -> Iterable[tuple[NumberLike, int]]:
    """Each degree of a sequence with its count."""
    refuse_graph(sequence)
    if type(sequence).__name__.endswith("DegreeView"):  # NetworkX's pairs of node and degree
        sequence = [degree for _, degree in sequence]
    if isinstance(sequence, np.ndarray) and sequence.ndim == 1 and sequence.dtype.kind in "iuf":
        return zip(*np.unique(sequence, return_counts=True), strict=True)
    if isinstance(sequence, range):
        limits.require_at_most(len(sequence), limits.DISTINCT_DEGREES, "the number of degrees")
    if not isinstance(sequence, (str, bytes, Mapping)):
        try:
            return Counter(iter(sequence)).items()
        except TypeError:
            pass
    raise InvalidInput(
        f"{shown(sequence)} is not a flat sequence of degrees; give one like [3, 3, 4], "
        "or pass Degrees a dict like {3: 2, 4: 1} or a spelling like '3:2,4:1'"
    )


def _warn_if_keyed_by_node(table: Mapping[Any, Any]) -> None:
    """Warn of a mapping that may give each node's degree, and not each degree's count.

    Its values then are the degrees of a graph on its keys: whole numbers of even sum, each below
    the number of keys. Names as keys are refused anyway. A table of counts passes the same test
    only if it has no common degree at all.
    """
    n, values, whole = len(table), list(table.values()), (int, np.integer)
    if isinstance(table, Counter) or not all(isinstance(v, whole) for v in (*table, *values)):
        return
    numbered = n > 2 and min(table) in (0, 1) and max(table) - min(table) == n - 1
    # Equal shares are written as all ones, which few graphs of interest have for their degrees.
    if (numbered or n > FEW_KEYS) and 1 < max(values) < n and sum(values) % 2 == 0:
        warn(
            f"the keys of this mapping are read as {n} degrees and its values as their counts, but "
            "it looks like a mapping from node to degree; if so, give list(mapping.values()), and "
            "if not, give the counts as floats to confirm it"
        )


def distribution(source: DegreesLike, names: Iterable[str | sympy.Symbol]) -> Distribution:
    """Read a spelling, a mapping of weights, a sequence of degrees or one degree."""
    refuse_graph(source)
    if isinstance(source, str):
        source = spelling.parse(source, names)
        return source if isinstance(source, Distribution) else Finite.checked(source)
    if isinstance(source, Distribution):
        return source
    if isinstance(source, Mapping):
        _warn_if_keyed_by_node(source)
        return Finite.checked(source.items())
    if isinstance(source, Iterable):
        return Finite.checked(counted(source))
    return Finite.checked([(source, 1)])
