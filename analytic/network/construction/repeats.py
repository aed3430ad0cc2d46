"""Give each pair of nodes one weight, where a source has repeats, directions or self-loops."""

from dataclasses import replace

import numpy as np

from analytic.core.arrays import Indices, Real
from analytic.errors import InvalidInput, shown
from analytic.network.construction.edge_list import NO_WEIGHTS, EdgeList, kept_weights
from analytic.network.construction.weights import Numbers, checked, rounding, summed
from analytic.network.graph import Graph

SIMPLE = "simple=True (--simple)"
ROUNDING = rounding(np.dtype(float))


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' if count > 1 else ''}"


def _keys(edges: EdgeList) -> Indices:
    """A number for each pair of nodes, whichever way round it is given."""
    first, second = edges.first.astype(np.int64), edges.second.astype(np.int64)
    return len(edges.nodes) * np.minimum(first, second) + np.maximum(first, second)


def _ends(edges: EdgeList, key: int) -> list[str]:
    return [shown(edges.nodes[end]) for end in divmod(int(key), len(edges.nodes))]


def _once(edges: EdgeList, keys: Indices, values: Numbers) -> tuple[Indices, Numbers]:
    """The distinct keys, ascending, and their weights. Parallel edges add; repeats must agree."""
    distinct, first, back = np.unique(keys, return_index=True, return_inverse=True)
    if edges.parallel:
        return distinct, summed(keys, values)
    given = values.astype(float)
    for i in np.flatnonzero(abs(given - given[first][back]) > ROUNDING * abs(given)):
        u, v = _ends(edges, keys[i])
        raise InvalidInput(
            f"the edge ({u}, {v}) is listed with the weights {given[first[back[i]]]:.15g} and "
            f"{given[i]:.15g}",
            f"list it once, or to add them give weight=True and {SIMPLE}; {NO_WEIGHTS}",
        )
    return distinct, values[first]


def _both_ways(edges: EdgeList, values: Numbers) -> tuple[Indices, Numbers, Numbers]:
    """The distinct keys, with the weight of each pair upwards and downwards, or 0 for no arc."""
    keys = _keys(edges)
    distinct, ways = np.unique(keys), []
    for way in (edges.first <= edges.second, edges.first >= edges.second):
        some, weights = _once(edges, keys[way], values[way])
        ways.append(np.zeros(len(distinct), weights.dtype))
        ways[-1][np.searchsorted(distinct, some)] = weights
    return distinct, ways[0], ways[1]


def _asymmetry(there: Numbers, back: Numbers) -> Real:
    """The differences between two directions, or 0 where rounding of the largest explains them."""
    there, back = there.astype(float), back.astype(float)
    room = ROUNDING * abs(np.append(there, back)).max(initial=0)
    return np.where(abs(there - back) > room, abs(there - back), 0)


def _of_arcs(arcs: EdgeList, values: Numbers) -> tuple[Indices, Numbers]:
    """Arcs as edges, if each has its reverse."""
    keys, there, back = _both_ways(arcs, values)
    if (gaps := _asymmetry(there, back)).any():
        i = gaps.argmax()
        u, v = _ends(arcs, keys[i])
        remedy = f"{SIMPLE} joins the two directions"
        if arcs.weights is not None:
            remedy = (
                f"for the symmetric part give (A + A.T)/2, or else {remedy}, drops the diagonal, "
                "and with weight=True adds the weights"
            )
        raise InvalidInput(
            "the graph is directed, or its matrix is not symmetric: it has "
            f"{float(there[i]):.15g} from {u} to {v}, but {float(back[i]):.15g} back",
            remedy,
        )
    return keys, np.where(there == back, there, there / 2 + back / 2)


def as_declared(edges: EdgeList) -> tuple[Graph, list[str]]:
    """The graph with the matrix that its source declares, and notes on what was merged."""
    n, arcs = len(edges.nodes), np.broadcast_to(edges.arcs, len(edges.first))
    if edges.weights is None and not edges.parallel and not arcs.any():  # This needs no sorting.
        graph = Graph.from_pairs(n, edges.first, edges.second)
        looped = np.unique(edges.first[edges.first == edges.second])
        graph = graph.with_values(None, edges.energies).with_loops(looped, np.ones(len(looped)))
        repeats = len(edges.first) - len(graph.neighbour) // 2 - len(looped)
    else:
        values = np.ones(len(edges.first)) if edges.weights is None else edges.weights
        keys, weights = _of_arcs(edges.where(arcs), values[arcs])
        keys, weights = np.append(keys, _keys(edges)[~arcs]), np.append(weights, values[~arcs])
        listed, (keys, weights) = len(keys), _once(edges, keys, weights)
        weights = checked(weights, lambda i: "the sum of the weights of parallel edges")
        first, second = np.divmod(keys, n)
        loops, repeats = first == second, 0 if edges.parallel else listed - len(keys)
        kept = kept_weights(weights, None if edges.weights is None else True)
        graph = Graph.from_pairs(n, first, second)
        graph = graph.with_values(None if kept is None else kept[~loops], edges.energies)
        graph = graph.with_loops(first[loops], weights[loops])
    return graph, [f"merged {_counted(repeats, 'repeated edge')}"] if repeats else []


def _added(edges: EdgeList, values: Numbers) -> tuple[Numbers, list[str]]:
    """If every pair is given both ways with equal weights, one way counts. Other repeats add.

    So do undirected edges that are declared to be parallel, whichever way round they are written.
    """
    keys, notes = _keys(edges), []
    up = edges.first < edges.second
    mirrored = (~up).any() and (np.any(edges.arcs) or not edges.parallel)
    if mirrored and np.array_equal(np.unique(keys[up]), np.unique(keys[~up])):
        _, there, back = _both_ways(replace(edges, parallel=True), values)
        if not _asymmetry(there, back).any():
            keys, values = keys[up], values[up]
            notes.append("counted once the edges, all given both ways with equal weights")
    weights = summed(keys, values)
    if repeats := len(keys) - len(weights):
        notes.append(f"added the weights of {_counted(repeats, 'repeated edge')}")
    return weights, notes


def as_simple(edges: EdgeList) -> tuple[Graph, list[str]]:
    """The graph without self-loops, repeats or directions, and notes on what that took."""
    graph = Graph.from_pairs(len(edges.nodes), edges.first, edges.second)
    proper, weights, notes = edges.first != edges.second, None, []
    if loops := int(np.count_nonzero(~proper)):
        notes.append(f"dropped {_counted(loops, 'self-loop')}")
    if edges.weights is not None:
        weights, more = _added(edges.where(proper), edges.weights[proper])
        notes += more
    elif repeats := len(edges.first) - loops - len(graph.neighbour) // 2:
        notes.append(f"merged {_counted(repeats, 'repeated edge')}")
    if np.any(edges.arcs):
        notes.append("ignored edge directions")
    return graph.with_values(weights, edges.energies), notes
