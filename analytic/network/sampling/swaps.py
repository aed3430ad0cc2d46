"""The compiled chain of edge swaps, whose steady state is uniform on graphs of given degrees."""

from collections.abc import Iterable, Iterator

import numpy as np

from analytic.core.arrays import Indices
from analytic.core.vectors import kernel
from analytic.errors import NotConverged

#: Swaps are tried this many at a time, so that Ctrl-C is heard.
CHUNK = 2**18
EMPTY = -1
#: A trial run starts with so many tries for each edge and so many more, and may double this often.
TRIAL_PER_EDGE, TRIAL_TRIES, DOUBLINGS = 10, 2_000, 6
#: A chain runs this many times as long as its trial took to forget the start. Heuristic.
SAFETY = 3


@kernel
def edge_key(u: int, v: int) -> int:
    return (min(u, v) << 32) + max(u, v)


@kernel
def _home(table: Indices, key: int) -> np.int64:
    """Fibonacci hashing. The length of the table is a power of two."""
    mixed = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)
    return np.int64(mixed >> np.uint64(33)) & (len(table) - 1)


@kernel
def find(table: Indices, key: int) -> np.int64:
    """The place of the key, or the empty place where it belongs."""
    at = _home(table, key)
    while table[at] != EMPTY and table[at] != key:
        at = (at + 1) & (len(table) - 1)
    return at


@kernel
def remove(table: Indices, key: int) -> None:
    """Empty the key's place, and move back the keys that had been pushed past it."""
    mask = len(table) - 1
    hole = find(table, key)
    at = (hole + 1) & mask
    while table[at] != EMPTY:
        if (at - _home(table, table[at])) & mask >= (at - hole) & mask:
            table[hole], hole = table[at], at
        at = (at + 1) & mask
    table[hole] = EMPTY


@kernel
def _enter(table: Indices, ends: Indices) -> None:
    for at in range(0, len(ends), 2):
        key = edge_key(ends[at], ends[at + 1])
        table[find(table, key)] = key


@kernel
def _swap(table: Indices, ends: Indices, picks: Indices) -> None:
    """For each two edge ends, exchange their nodes unless that makes a loop or a repeat."""
    for turn in range(len(picks)):
        i, j = picks[turn, 0], picks[turn, 1]
        a, b, c, d = ends[i], ends[i ^ 1], ends[j], ends[j ^ 1]
        one, other = edge_key(c, b), edge_key(a, d)
        if b != c and a != d and table[find(table, one)] == table[find(table, other)] == EMPTY:
            remove(table, edge_key(a, b))
            remove(table, edge_key(c, d))
            table[find(table, one)] = one
            table[find(table, other)] = other
            ends[i], ends[j] = c, a


def _alike(classes: Indices, sizes: Iterable[int], rng: np.random.Generator) -> Iterator[Indices]:
    """So many pairs of ends at a time: any end, and any of the same class."""
    order, counts = np.argsort(classes, kind="stable"), np.bincount(classes)
    starts = np.cumsum(counts) - counts
    for size in sizes:
        first = rng.integers(len(classes), size=size)
        own = classes[first]
        yield np.column_stack([first, order[starts[own] + rng.integers(counts[own])]])


def mixed(
    pairs: Indices, tries: int, rng: np.random.Generator, classes: Indices | None = None
) -> Indices:
    """The edges of a simple graph after some tries at a swap.

    A refused swap counts as a try. Counting only the others would favour graphs that allow many.
    Given a class for each node, only nodes of one class are exchanged, which keeps the number of
    edges between any two classes. An end keeps its class, so a swap is as likely as its reverse.
    """
    ends = pairs.astype(np.int64).ravel()
    table = np.full(2 ** (len(ends) + 4).bit_length(), EMPTY, np.int64)
    _enter(table, ends)
    sizes = (min(CHUNK, tries - done) for done in range(0, tries, CHUNK))
    if classes is None:
        chunks: Iterator[Indices] = (rng.integers(len(ends), size=(size, 2)) for size in sizes)
    else:
        chunks = _alike(classes[ends], sizes, rng)
    for picks in chunks:
        _swap(table, ends, picks)
    return ends.reshape(-1, 2)


def mixing_time(pairs: Indices, classes: Indices) -> int:
    """The tries after which swaps within classes have left no trace of these edges.

    Nodes of one class and one degree are alike. So in the steady state, two nodes are joined with
    the probability p that is the density of edges between their two groups, and each edge of the
    start is there with its p. A trial runs until no more of them are left than that, within two
    standard deviations.
    """
    n, rng = len(classes), np.random.default_rng(0)
    degrees = np.bincount(pairs.ravel(), minlength=n)
    _, groups, sizes = np.unique(n * classes + degrees, return_inverse=True, return_counts=True)

    def keys(ends: Indices) -> Indices:
        return np.asarray(np.sort(ends) @ [n, 1])

    distinct, counts = np.unique(keys(groups[pairs]), return_counts=True)
    a, b = np.divmod(distinct, n)
    possible = np.where(a == b, sizes[a] * (sizes[a] - 1) / 2, sizes[a] * sizes[b])
    for doubling in range(DOUBLINGS + 1):
        tries = (TRIAL_TRIES + TRIAL_PER_EDGE * len(pairs)) << doubling
        trial = mixed(pairs, tries, rng, classes)
        joined = np.sort(keys(groups[trial]))
        p = (joined.searchsorted(distinct, "right") - joined.searchsorted(distinct)) / possible
        left = np.isin(keys(trial), keys(pairs)).sum()
        if left <= counts @ p + 2 * np.sqrt(counts @ (p * (1 - p))):
            return SAFETY * tries
    raise NotConverged(
        f"after {tries:,} tries at a swap {left:,} edges are still in place, where a random graph "
        f"has {counts @ p:,.0f}, so the graph is too dense to mix",
        "use null='degrees' on a network without sides, such as Network(network.adjacency())",
    )
