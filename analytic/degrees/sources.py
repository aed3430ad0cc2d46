"""From whatever a user gives as degrees to a distribution."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import sympy

from analytic import limits
from analytic.core.aliases import DegreesLike, NumberLike
from analytic.degrees import spelling
from analytic.degrees.distribution import Distribution
from analytic.degrees.finite import Finite
from analytic.errors import InvalidInput, shown

#: A mapping with no more keys than this is suspected of listing nodes only if they are numbered
#: consecutively. Short tables of counts often pass the other tests by chance.
FEW_KEYS = 7
#: With more consecutive keys than this, it is suspected even if no simple graph has its values for
#: degrees. They may be those of a directed graph or a multigraph.
MANY_KEYS = 20
_ID = re.compile(r"[0-9]{1,18}")


def refuse_graph(source: object) -> None:
    """A NetworkX graph iterates over its nodes, whose ids would pass for degrees."""
    if hasattr(source, "adjacency"):
        raise InvalidInput(
            "this is a graph, not degrees", "give network.degrees(), or Network(graph).degrees()"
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
    if not isinstance(sequence, (str, bytes, Mapping)) and getattr(sequence, "ndim", 1) == 1:
        with suppress(TypeError):
            counts = Counter(iter(sequence))
            if not any(isinstance(item, tuple) for item in counts):
                return counts.items()
    raise InvalidInput(
        f"{shown(sequence)} is not a flat sequence of degrees",
        "give one like [3, 3, 4], or pass Degrees a dict like {3: 2, 4: 1} or a spelling like "
        "'3:2,4:1'",
    )


def _is_graphical(degrees: list[int]) -> bool:
    """Whether a simple graph has these degrees."""
    from networkx import is_graphical  # slow to load

    return bool(is_graphical(degrees))


def _may_list_nodes(table: Mapping[Any, Any]) -> bool:
    """Whether a mapping may give each node's degree, and not each degree's count.

    Its values then are the degrees of a graph on its keys. A table of counts passes that test only
    if it has no common degree at all. Names as keys are refused anyway.
    """
    n, keys, values = len(table), list(table), list(table.values())
    if n > FEW_KEYS:  # NetworkX reads the ids in a file as text.
        keys = [int(key) if isinstance(key, str) and _ID.fullmatch(key) else key for key in keys]
    if not all(isinstance(item, (int, np.integer)) for item in (*keys, *values)):
        return False
    # Equal shares are written as all ones, which few graphs of interest have for their degrees.
    if isinstance(table, Counter) or n < 3 or not 1 < max(values) < n:
        return False
    numbered = min(keys) in (0, 1) and max(keys) - min(keys) == n - 1
    if numbered and n > MANY_KEYS:
        return True
    return (numbered or n > FEW_KEYS) and _is_graphical(values)


def _may_be_table(series: Any) -> bool:
    """Whether the index of a pandas Series may hold the degrees, and not the nodes."""
    if series.empty or series.index.dtype.kind not in "iuf" or series.dtype.kind not in "iuf":
        return False
    if series.name in ("count", "proportion"):  # as `value_counts` calls its result
        return True
    n = len(series)
    return list(series.index) != list(range(n)) and not 1 <= series.max() < n


def _refuse_if_ambiguous(source: Any) -> None:
    """Keys may be nodes or degrees, and the two readings give quite different distributions."""
    if isinstance(source, Mapping) and _may_list_nodes(source):
        raise InvalidInput(
            f"{shown(source)} looks like a mapping from node to degree, but keys are read as "
            "degrees and values as their counts",
            "for nodes give list(mapping.values()), and for counts give "
            "collections.Counter(mapping), or a spelling like '3:2,4:1'",
        )
    if type(source).__name__ == "Series" and hasattr(source, "index") and _may_be_table(source):
        raise InvalidInput(
            "this Series looks like a table with degrees for its index, but its values are read "
            "as the degrees of nodes",
            "for nodes give list(series), and for a table give "
            "collections.Counter(series.to_dict())",
        )


def distribution(source: DegreesLike, names: Iterable[str | sympy.Symbol]) -> Distribution:
    """Read a spelling, a mapping of weights, a sequence of degrees or one degree."""
    refuse_graph(source)
    _refuse_if_ambiguous(source)
    if isinstance(source, str):
        source = spelling.parse(source, names)
        return source if isinstance(source, Distribution) else Finite.checked(source)
    if isinstance(source, Distribution):
        return source
    if isinstance(source, Mapping):
        return Finite.checked(source.items())
    if isinstance(source, Iterable):
        return Finite.checked(counted(source))
    return Finite.checked([(source, 1)])
