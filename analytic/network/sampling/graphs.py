"""Random simple graphs of any model, in time linear in their size."""

from collections import Counter
from itertools import combinations_with_replacement

import numpy as np

from analytic import limits
from analytic.core.aliases import DegreesLike
from analytic.core.arrays import Indices, Real
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, warn
from analytic.models import Model, as_model
from analytic.models.structured import StructuredModel
from analytic.network.construction.edge_list import EdgeList, require_size
from analytic.network.sampling.rounding import float_shares, rounded
from analytic.structure.disorder import draws

Generator = np.random.Generator
Pairs = tuple[Indices, Indices]

#: Tries at a swap: some for any repaired graph, and more for each repair, up to a number per edge.
#: They are heuristic, and rest on no bound on the mixing time.
LEAST_TRIES, TRIES_PER_REPAIR, TRIES_PER_EDGE = 5_000, 1_000, 30
#: The swaps that one loop or repeat may refuse before Havel and Hakimi's graph is used. Heuristic.
REPAIR_TRIES = 2000
#: A node may lose this share of its expected degree to the cap on probabilities without a warning.
CAP_LOSS = 0.01


def draw_degrees(degrees: Degrees, n: int, rng: Generator, even: bool) -> Real:
    """n degrees in random order, with n p_k of each rounded up or down at random.

    So the distribution of a sequence of length n gives that sequence back. For an `even` sum, one
    node may have to move to the nearest degree of the other parity. If there is none, the sum
    stays odd. A warning comes if that changes a given sequence, or jumps to a rare degree.
    """
    values, shares = float_shares(degrees, n)
    counts = rounded(n * shares, n, rng)
    drawn = rng.permutation(np.repeat(values, counts))
    if even and drawn.sum() % 2 and len(others := values[(values - drawn[0]) % 2 == 1]):
        new = others[np.argmin(abs(others - drawn[0]))]
        rare = abs(new - drawn[0]) > 1 and n * shares[values == new].sum() < 1
        if rare or np.allclose(counts, n * shares, rtol=0, atol=1e-6):
            warn(
                f"the degrees of {n} nodes add up to an odd number, so one node has degree "
                f"{new:.0f} in place of {drawn[0]:.0f}"
            )
        drawn[0] = new
    return drawn


def _require_graphical(degrees: Indices) -> None:
    """The Erdős–Gallai conditions."""
    n, falling = len(degrees), np.sort(degrees)[::-1]
    if falling[0] >= n:
        raise InvalidInput(
            f"a node of degree {falling[0]} needs more than {n} nodes in a simple graph",
            "add nodes",
        )
    limits.require_at_most(int(degrees.sum()) // 2, limits.EDGES, "the number of edges")
    if degrees.sum() % 2:
        raise InvalidInput(
            f"the degrees of {n} nodes add up to the odd number {degrees.sum()}, but every edge "
            "has two ends",
            "change the number of nodes, or one degree",
        )
    count, sums = np.arange(1, n + 1), np.cumsum(falling)
    split = np.maximum(count, np.searchsorted(-falling, -count, "right"))
    room = count * (split - 1) + sums[-1] - sums[split - 1]
    if (short := np.flatnonzero(sums > room)).size:
        raise InvalidInput(
            f"no simple graph has these degrees: the {short[0] + 1} largest need more neighbours "
            "than the rest can give (Erdős–Gallai)",
            "add nodes, or lower the largest degrees",
        )


class _Rewiring:
    """Edges that swap ends, which keeps every degree. A swap never makes a loop or a repeat."""

    def __init__(self, n: int, ends: Indices, rng: Generator) -> None:
        self.n, self.ends, self.rng = n, ends, rng
        keys = ends.min(axis=1) * n + ends.max(axis=1)
        order = np.argsort(keys)
        self.original, self.added = keys[order], Counter[int]()
        repeats = order[1:][self.original[1:] == self.original[:-1]]
        self.suspects = np.union1d(repeats, np.flatnonzero(ends[:, 0] == ends[:, 1]))

    def _key(self, u: int, v: int) -> int:
        return min(u, v) * self.n + max(u, v)

    def _count(self, key: int) -> int:
        first, stop = self.original.searchsorted((key, key + 1))
        return int(stop - first) + self.added[key]

    def swap(self, edge: int) -> bool:
        """Try to swap with one random edge."""
        other, side = divmod(int(self.rng.integers(2 * len(self.ends))), 2)
        (a, b), (c, d) = self.ends[edge].tolist(), self.ends[other, :: 1 - 2 * side].tolist()
        new = self._key(a, c), self._key(b, d)
        if edge == other or a == c or b == d or new[0] == new[1] or any(map(self._count, new)):
            return False
        self.added.update(new)
        self.added.subtract((self._key(a, b), self._key(c, d)))
        self.ends[edge], self.ends[other] = (a, c), (b, d)
        return True

    def repair(self) -> bool:
        """Swap every loop and repeat away. False says that one of them would not go."""
        for edge in self.rng.permutation(self.suspects).tolist():
            u, v = self.ends[edge].tolist()
            faulty = u == v or self._count(self._key(u, v)) > 1
            if faulty and not any(self.swap(edge) for _ in range(REPAIR_TRIES)):
                return False
        return True


def _havel_hakimi(degrees: Indices) -> Indices:
    """One graph with these degrees, for sequences so tight that repair sticks."""
    import networkx

    nodes = np.flatnonzero(degrees)
    return nodes[np.array(networkx.havel_hakimi_graph(degrees[nodes].tolist()).edges)]


def _mixing_tries(repairs: int, edges: int) -> int:
    return LEAST_TRIES + min(TRIES_PER_REPAIR * repairs, TRIES_PER_EDGE * edges)


def configuration(degrees: Real | Indices, rng: Generator) -> Pairs:
    """Match stubs at random, swap the loops and repeats away, and mix.

    A matching that happens to be simple is a uniform draw. Repairs favour some graphs, so random
    swaps follow, in proportion to the repairs.
    """
    degrees, n = np.asarray(degrees, dtype=np.int64), len(degrees)
    _require_graphical(degrees)
    if 2 * degrees.sum() > n * (n - 1):  # Most pairs are joined, so sample those that are not.
        first, second = configuration(n - 1 - degrees, rng)
        joined = np.ones((n, n), bool)
        joined[first, second] = joined[second, first] = False
        first, second = np.nonzero(np.triu(joined, 1))
        return first, second
    rewiring = _Rewiring(n, rng.permutation(np.repeat(np.arange(n), degrees)).reshape(-1, 2), rng)
    ends, repairs = rewiring.ends, len(rewiring.suspects)
    if repairs:
        from analytic.network.sampling import swaps  # numba is slow to import.

        if not rewiring.repair():
            ends, repairs = _havel_hakimi(degrees), len(ends)
        ends = swaps.mixed(ends, _mixing_tries(repairs, len(ends)), rng)
    return ends[:, 0], ends[:, 1]


def _warn_of_cap(degrees: Real, total: float) -> None:
    """Say so if some k_i k_j is above the sum of k, and a node falls short of its degree for it."""
    rising = np.sort(degrees)
    if not (capped := rising[rising * rising[-1] > total]).size:
        return
    below = np.searchsorted(rising, total / capped)
    means = capped / total * np.append(0, np.cumsum(rising))[below] + len(rising) - below
    means -= np.minimum(1, capped**2 / total)  # No node joins itself.
    worst = np.argmin(means / capped)
    if means[worst] < (1 - CAP_LOSS) * capped[worst]:
        warn(
            f"{len(rising):,} nodes are too few for these expected degrees: probabilities are "
            f"capped at 1, so a node of expected degree {capped[worst]:g} gets {means[worst]:.3g} "
            "on average; ask for more nodes, or truncate the degrees"
        )


def chung_lu(degrees: Real, rng: Generator) -> Pairs:
    """Join each pair independently with probability min(1, k_i k_j/sum of k).

    Nodes are grouped by size. Pairs are proposed at each two groups' highest probability, and then
    thinned to their own.
    """
    total, empty = degrees.sum(), np.empty((2, 0), np.int64)
    limits.require_at_most(
        int(min(total, len(degrees) ** 2)) // 2, limits.EDGES, "the number of edges"
    )
    if not total:
        return empty[0], empty[1]
    _warn_of_cap(degrees, total)
    level = np.floor(2 * np.log2(np.maximum(degrees, 2.0**-10)))
    groups = [np.flatnonzero(level == value) for value in np.unique(level)]
    found, highest = [empty], [degrees[group].max() for group in groups]
    for i, j in combinations_with_replacement(range(len(groups)), 2):
        pairs, ceiling = len(groups[i]) * len(groups[j]), min(1, highest[i] * highest[j] / total)
        chosen = rng.choice(pairs, rng.binomial(pairs, ceiling), replace=False)
        u, v = groups[i][chosen // len(groups[j])], groups[j][chosen % len(groups[j])]
        kept = (ceiling * rng.random(len(u)) < degrees[u] * degrees[v] / total) & (
            (i < j) | (u < v)
        )
        found.append(np.array([u[kept], v[kept]]))
    first, second = np.concatenate(found, axis=1)
    return first, second


def _sides(model: StructuredModel) -> Indices | None:
    """The side of each class, if every link is an edge between the same two kinds of node."""
    pairs = {frozenset(link.kinds) for link in model.links}
    if len(pairs) != 1 or any(len(link.kinds) != 2 for link in model.links):
        return None
    left, right = model.links[0].kinds
    held = [dict(group.stubs) for group in model.nodes]
    if any(left in stubs and right in stubs for stubs in held):
        return None
    return np.array([right in stubs for stubs in held], np.int64)


def structured(model: StructuredModel, n: int, rng: Generator) -> EdgeList:
    """Match stubs to corners at random, repair and mix, for the nearest size that balances."""
    from analytic.network.sampling import counts, wiring  # numba is slow to import.

    structure, base = model._structure, model._base
    structure.require_numbers("sampling")
    plan = (
        counts.of_lift(structure, base, n, rng) if base else counts.of_structure(structure, n, rng)
    )
    size, matching = len(plan.classes), wiring.Wiring(plan.stubs, plan.kinds, plan.edges, rng)
    if not matching.repair():
        raise InvalidInput(
            f"found no way to join {size:,} nodes with these counts without loops or repeated "
            "edges",
            "add nodes, or lower the largest counts",
        )
    if repairs := len(matching.suspects) // 2:
        matching.mix(_mixing_tries(repairs, len(plan.kinds) // 2))
    if size != n:
        warn(f"the model's counts do not allow {n:,} nodes, so the sample has {size:,}")
    sizes, order = np.bincount(plan.classes, minlength=len(model.nodes)), rng.permutation(size)
    energies = np.empty(size)
    energies[np.argsort(plan.classes, stable=True)] = np.hstack(
        [draws([group.energy], rng, k)[0] for group, k in zip(model.nodes, sizes, strict=True)]
    )
    label = np.empty_like(order)
    label[order] = np.arange(size)
    first, second = label[matching.node[plan.edges]]
    classes, sides = plan.classes[order], _sides(model)
    return EdgeList(
        range(size),
        first,
        second,
        weights=plan.weights if (plan.weights != 1).any() else None,
        energies=energies[order] if energies.any() else None,
        classes=classes,
        sides=None if sides is None else sides[classes],
    )


def sample(
    source: Model | StructuredModel | DegreesLike, n: int, rng: Generator
) -> tuple[EdgeList, str]:
    """A graph of n nodes, and the name of the model's matrix."""
    if isinstance(source, StructuredModel):
        return structured(source, n, rng), source.matrix
    model = as_model(source)
    model.degrees.require_numbers("sampling")
    require_size(n, int(n * min(float(model.degrees.mean()), n) / 2))
    degrees = draw_degrees(model.degrees, n, rng, even=not model.poisson_edges)
    join = chung_lu if model.poisson_edges else configuration
    return EdgeList(range(n), *join(degrees, rng)), model.matrix
