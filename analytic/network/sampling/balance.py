"""Whole numbers of nodes and links, near a structure's shares, with a stub for every corner.

The expected numbers are rounded at random, which leaves a few stubs or corners over. They are then
changed, by little in the sense of chi-squared, until

    for each count of a class, sum over k of (nodes with k such stubs) = (nodes of the class),
    for each kind,             sum of k (nodes with k such stubs) = sum of corners (links).

So no node has a count that its class does not allow. Where the rarest classes find too few
partners for that, the size is refused.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from analytic import limits
from analytic.core.arrays import Indices, Real
from analytic.core.lock import guarded
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, warn
from analytic.network.construction.edge_list import require_size
from analytic.network.sampling import lattice
from analytic.network.sampling.rounding import float_shares, require_near, rounded
from analytic.structure import Structure

#: A count may change to this many of its likeliest values, and to those that were drawn.
RESERVE = 10
#: Rounds of iterative proportional fitting, which fits the links to the stubs that were drawn.
FITS = 100
#: A number out of range is pushed back in the next round, and costs PENALTY times more. Heuristic.
ROUNDS, PENALTY = 12, 10
#: A warning comes if more than this share of the nodes, stubs or links had to change.
NOTABLE = 0.01

_REMEDY = "ask for more nodes, or for a number that makes every share whole"


class Census(NamedTuple):
    """A cell holds the nodes of one class that have one number of stubs of one kind."""

    #: The nodes of each class.
    sizes: Indices
    #: Three rows: the class, the kind and the number of stubs of each cell.
    cells: Indices
    #: The nodes in each cell.
    members: Indices
    #: The links of each type.
    links: Indices


def _cells(
    structure: Structure, sizes: Indices, rng: np.random.Generator
) -> tuple[Indices, Indices, Real]:
    """The cells, their members in classes of these sizes, and their shares of their classes."""

    @cache
    def table(count: Degrees) -> tuple[Real, Real, Indices]:
        values, shares = float_shares(count, int(sizes.sum()))
        return values, shares, np.argsort(-shares, stable=True)[:RESERVE]

    index, found = {kind: r for r, kind in enumerate(structure.kinds)}, []
    for a, group in enumerate(structure.nodes):
        for kind, count in group.stubs:
            values, shares, likeliest = table(count)
            members = rounded(sizes[a] * shares, sizes[a], rng)
            kept = np.union1d(np.flatnonzero(members), likeliest)
            found += [(a, index[kind], values[i], members[i], shares[i]) for i in kept]
    columns = np.transpose(found)
    return columns[:3].astype(np.int64), columns[3].astype(np.int64), columns[4]


def _incidence(rows: Indices, columns: Indices, shape: tuple[int, int]) -> sparse.csc_array:
    return sparse.csc_array((np.ones(len(rows), np.int64), (rows, columns)), shape=shape)


class _Balance:
    """The rules, as matrices with a column for each class, cell or type of link."""

    def __init__(self, structure: Structure, cells: Indices) -> None:
        index, links = {kind: r for r, kind in enumerate(structure.kinds)}, structure.links
        (groups, kinds, values), each = cells, np.arange(cells.shape[1])
        taken = np.array([(index[kind], i) for i, link in enumerate(links) for kind in link.kinds])
        self.corners = _incidence(taken[:, 0], taken[:, 1], (len(index), len(links)))
        self.stubs = sparse.csc_array((values, (kinds, each)), shape=(len(index), len(each)))
        counts, count = np.unique(groups * len(index) + kinds, return_inverse=True)
        shape = len(counts), len(structure.nodes)
        classes = _incidence(np.arange(len(counts)), counts // len(index), shape)
        blocks = [
            [-classes, _incidence(count, each, (len(counts), len(each))), None],
            [None, self.stubs, -self.corners],
            [np.ones((1, shape[1]), np.int64), None, None],
        ]
        self.rules = sparse.block_array(blocks, format="csc")
        self.ends = np.array([[index[kind] for kind in link.kinds[:2]] for link in links]).T
        self.is_edge = [len(link.kinds) == 2 and link.weight[0][1] != 0 for link in links]

    def room(self, members: Indices) -> Real:
        """The most links of each type: an edge needs a pair of nodes of its own."""
        one, other = np.maximum((self.stubs > 0) @ members, 0)[self.ends]
        pairs = one * np.where(self.ends[0] == self.ends[1], (one - 1) / 2, other)
        return np.where(self.is_edge, pairs, np.inf)

    def fitted(self, links: Real, members: Indices) -> Real:
        """The links, scaled so that their corners come near the stubs of these nodes."""
        stubs, most, size = self.stubs @ members, self.room(members), self.corners.sum(axis=0)
        for _ in range(FITS):
            ratio = np.maximum(stubs, 1e-9) / np.maximum(self.corners @ links, 1e-9)
            links = np.minimum(links * np.exp(self.corners.T @ np.log(ratio) / size), most)
        return links

    def solved(self, n: int, start: Census, expected: Real) -> Census | None:
        """Balanced numbers for the nearest size that has any; None if they stay out of range."""
        target, cost = np.r_[start.sizes, start.members, start.links], 1 / (expected + 0.01)
        cuts = np.cumsum([len(start.sizes), len(start.members)])
        for _ in range(ROUNDS):
            whole = lattice.nearest(self.rules, n, target, cost)
            require_near(n, sum(whole[: cuts[0]]))
            if max(map(abs, whole)) > 2 * limits.EDGES:
                break
            sizes, members, links = np.split(found := np.array(whole), cuts)
            links = np.minimum(links, self.room(members)).astype(np.int64)
            allowed = np.r_[sizes, members, links].clip(0)
            if not (outside := found != allowed).any():
                return Census(sizes, start.cells, members, links) if sizes.any() else None
            cost[outside] *= PENALTY
            target = target + allowed - found
        return None


def _departure(found: Indices, expected: Real | Indices) -> float:
    """The share that has moved further than rounding and the scatter of independent draws."""
    scaled = expected * (found.sum() / (expected.sum() or 1))
    return float((abs(found - scaled) - 1 - np.sqrt(scaled)).clip(0).sum() / (2 * found.sum() or 1))


@guarded
def census(structure: Structure, n: int, rng: np.random.Generator) -> Census:
    """For n nodes, or for the nearest number at which the stubs balance."""
    total = sum(group.share for group in structure.nodes)
    nodes = n * np.array([float(group.share / total) for group in structure.nodes])
    scale = {kind: n * stubs / structure.ends[kind] for kind, stubs in structure.stubs.items()}
    links = np.array([float(link.share * scale[link.kinds[0]]) for link in structure.links])
    edges = round(links @ [np.count_nonzero(link.weight) / 2 for link in structure.links])
    too_few = f"{n:,} nodes are too few for a simple graph of this model"
    if 2 * edges > n * (n - 1):
        raise InvalidInput(too_few, "add nodes")
    require_size(n, edges)
    sizes = rounded(nodes, n, rng)
    cells, members, shares = _cells(structure, sizes, rng)
    balance = _Balance(structure, cells)
    fitted = balance.fitted(links, members)
    start = Census(sizes, cells, members, rounded(fitted, round(fitted.sum()), rng))
    found = balance.solved(n, start, np.r_[nodes, shares * nodes[cells[0]], fitted])
    if not found:
        raise InvalidInput(f"{too_few}, as no way was found to balance their stubs", _REMEDY)
    moved = {
        "nodes": _departure(found.sizes, nodes),
        "stubs": _departure(found.members * cells[2], members * cells[2]),
        "links": _departure(found.links, links),
    }
    name, share = max(moved.items(), key=lambda item: item[1])
    if share > NOTABLE:
        warn(
            f"to balance {n:,} nodes, at least {share:.1%} of the {name} depart from the model's "
            f"shares; {_REMEDY}"
        )
    return found
