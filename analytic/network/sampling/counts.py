"""The nodes, stubs and links of one sample of a structured model, before they are joined."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from analytic.core.arrays import Indices, Real
from analytic.network.construction.edge_list import require_size
from analytic.network.sampling.balance import census
from analytic.network.sampling.rounding import require_near
from analytic.structure import Structure
from analytic.structure.disorder import draws
from analytic.structure.ensembles import BaseGraph
from analytic.structure.parts import Square


class Plan(NamedTuple):
    """No kind has more corners than stubs. The corners are numbered link by link."""

    #: The class of each node.
    classes: Indices
    #: Two rows, with the node and the kind of each stub.
    stubs: Indices
    #: The kind of each corner.
    kinds: Indices
    #: Two rows, with the corners that each edge joins.
    edges: Indices
    weights: Real


def _laid_out(
    links: Iterable[tuple[Square, Sequence[int], int]], rng: np.random.Generator
) -> tuple[Indices, Indices, Real]:
    """The kinds, edges and weights of links given as (matrix, kinds, copies). 0 is no edge."""
    alike = defaultdict(list)
    for matrix, taken, copies in links:
        alike[matrix].append((copies, *taken))
    kinds, edges, weights, done = [], [], [], 0
    for matrix, rows in alike.items():
        table = np.array(rows)
        corners = np.repeat(table[:, 1:], table[:, 0], axis=0)
        pairs = [(i, j) for i, j in combinations(range(len(matrix)), 2) if matrix[i][j] != 0]
        first = done + len(matrix) * np.arange(len(corners))
        edges.append(np.add.outer(np.array(pairs, np.int64).reshape(-1, 2).T, first).reshape(2, -1))
        weights.append(draws((matrix[i][j] for i, j in pairs), rng, len(corners)).ravel())
        kinds.append(corners.ravel())
        done += corners.size
    return np.concatenate(kinds), np.hstack(edges), np.concatenate(weights)


def of_structure(structure: Structure, n: int, rng: np.random.Generator) -> Plan:
    """About n nodes, whose counts of different kinds are independent."""
    sizes, (groups, kinds, values), members, copies = census(structure, n, rng)
    first = np.cumsum(sizes) - sizes
    counts = dict.fromkeys(zip(groups.tolist(), kinds.tolist(), strict=True))
    nodes = np.concatenate([first[a] + rng.permutation(sizes[a]) for a, _ in counts])
    stubs = np.repeat([nodes, np.repeat(kinds, members)], np.repeat(values, members), axis=1)
    index = {kind: r for r, kind in enumerate(structure.kinds)}
    links = (
        (link.weight, [index[kind] for kind in link.kinds], number)
        for link, number in zip(structure.links, copies, strict=True)
    )
    return Plan(np.repeat(np.arange(len(sizes)), sizes), stubs, *_laid_out(links, rng))


def of_lift(structure: Structure, base: BaseGraph, n: int, rng: np.random.Generator) -> Plan:
    """About n nodes, as copies of those of a graph. Each end of its edges is a kind of its own."""
    k = max(1, int(n / len(base.classes) + 0.5))
    require_near(n, k * len(base.classes))
    require_size(k * len(base.classes), k * len(base.edges))
    ends = np.array(base.edges)[:, :2].ravel()
    nodes = np.add.outer(k * ends, np.arange(k)).ravel()
    stubs = np.array([nodes, np.repeat(np.arange(len(ends)), k)])
    links = (
        (structure.links[link].weight, (2 * e, 2 * e + 1), k)
        for e, (_, _, link) in enumerate(base.edges)
    )
    return Plan(np.repeat(base.classes, k), stubs, *_laid_out(links, rng))
