"""The nodes and links of the usual ensembles. `StructuredModel` documents the arguments."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import exact
from analytic.core.aliases import DegreesLike, NumberLike, Points
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, shown, warn
from analytic.structure import disorder
from analytic.structure.graphs import Weighted, declared, is_graph, node_labels
from analytic.structure.parts import Link, Nodes, Square, differ, is_list, share_of, square
from analytic.structure.refinement import refined

_EXACTLY = "make them agree exactly, with fractions such as '1/3' for rounded floats"
_SHARES = "leave out shares, or make shares[a] * means[a][b] exactly the same both ways"

Parts = tuple[list[Nodes], list[Link]]


def bipartite(left: DegreesLike, right: DegreesLike) -> Parts:
    """Both sides hold as many stubs, so the size of one goes as the mean degree of the other."""
    left, right = Degrees(left), Degrees(right)
    nodes = [Nodes({"left": left}, right.mean()), Nodes({"right": right}, left.mean())]
    return nodes, [Link(["left", "right"])]


def _for_each_block(given: Iterable[Points] | None, name: str, blocks: int) -> list[Points]:
    if given is None:
        return []
    if not is_list(given) or len(found := list(given)) != blocks:
        raise InvalidInput(
            f"{name} is {shown(given)}", f"give a list with one for each of {blocks} blocks"
        )
    return found


def _block_shares(counts: Square, name: str, shares: Sequence[Expr], remedy: str) -> list[Expr]:
    """Edges between two blocks, counted from either side, fix the ratio of their sizes."""
    found = dict(enumerate(shares or [S.One]))
    for a in (order := list(found)):
        for b, count in enumerate(counts[a]):
            back = counts[b][a]
            if share_of(count, f"{name}[{a}][{b}]") != 0 and back != 0 and b not in found:
                found[b] = sympy.cancel(found[a] * count / back)
                order.append(b)
            if differ(found[a] * count, found.get(b, S.One) * back):
                both = count * back != 0
                sizes = f" in blocks of sizes {found[a]} and {found[b]}" if both else ""
                fix = _SHARES if shares and both else _EXACTLY
                raise InvalidInput(
                    f"no graph has {name}[{a}][{b}] = {shown(count)} and {name}[{b}][{a}] = "
                    f"{shown(back)}{sizes}, since both count the same edges",
                    fix,
                )
    if apart := [b for b in range(len(counts)) if b not in found]:
        raise InvalidInput(
            f"no edges lead from block 0 to block {apart[0]}, so nothing fixes their sizes", remedy
        )
    return [found[a] for a in range(len(counts))]


def regular_blocks(counts: Points, energies: Iterable[NumberLike] | None) -> Parts:
    """The kind (a, b) leads from block a to block b."""
    table = square(counts, "counts")
    blocks = range(len(table))
    energies = _for_each_block(energies, "energies", len(table)) or [0] * len(table)
    shares = _block_shares(table, "counts", (), "describe them with Nodes and Link")
    nodes = [Nodes({(a, b): table[a][b] for b in blocks}, shares[a], energies[a]) for a in blocks]
    return nodes, [Link([(a, b), (b, a)]) for a in blocks for b in blocks[a:] if table[a][b] != 0]


def blocks(
    means: Points, degrees: Iterable[DegreesLike] | None, shares: Iterable[NumberLike] | None
) -> Parts:
    """One kind for each block, and a link for each pair with its number of edges as the share."""
    table = square(means, "means")
    given = list(map(share_of, _for_each_block(shares, "shares", len(table))))
    sizes = _block_shares(table, "means", given, "give shares")
    totals = [sympy.Add(*row) for row in table]
    counts = list(map(Degrees, _for_each_block(degrees, "degrees", len(table))))
    for a, count in enumerate(counts):
        if differ(count.mean(), totals[a]):
            raise InvalidInput(
                f"the degrees of block {a} have the mean {shown(count.mean())}, but its row of "
                f"means adds up to {shown(totals[a])}",
                "multiply that row by their ratio",
            )
    stubs: Sequence[DegreesLike] = counts or [
        Degrees.poisson(total) if total != 0 else 0 for total in totals
    ]
    links = [
        Link([a, b], share=sizes[a] * row[b] / (2 if a == b else 1))
        for a, row in enumerate(table)
        for b in range(a, len(row))
        if row[b] != 0
    ]
    return [Nodes({a: stubs[a]}, sizes[a]) for a in range(len(table))], links


def _degree_pairs(edges: object) -> dict[tuple[Expr, Expr], Expr]:
    if not isinstance(edges, Mapping):
        raise InvalidInput(f"edges is {shown(edges)}", "give {(k, l): count}, or a network")
    found: dict[tuple[Expr, Expr], Expr] = {}
    for pair, count in edges.items():
        if not (isinstance(pair, tuple) and len(pair) == 2):
            raise InvalidInput(f"edges has the key {shown(pair)}", "give two degrees, as in (3, 6)")
        first, second = (exact.expression(k, "a degree") for k in pair)
        if first.is_positive is False or second.is_positive is False:
            raise InvalidInput(f"no edge joins the degrees {shown(pair)}", "give two of 1 or more")
        if (first, second) in found or (second, first) in found:
            raise InvalidInput(
                f"the edges between the degrees {shown(pair)} come twice", "give one count"
            )
        found[first, second] = share_of(count, f"the count for {shown(pair)}")
    return found


def correlated(edges: object) -> Parts:
    """One kind for each degree. The ends at the degree k belong to 1/k as many nodes."""
    isolated = 0
    if is_graph(edges):
        rows = Weighted.of(edges, weight=False, energy=False).neighbours
        if ignored := declared(edges):
            warn(
                f"this model of the degrees ignores every {' and '.join(ignored)} of the graph; "
                "a Network keeps them, and so does StructuredModel.cover, for a small graph"
            )
        isolated = sum(not row for row in rows)
        pairs = ((len(row), len(rows[v])) for u, row in enumerate(rows) for v, _ in row if u < v)
        edges = dict(sorted(Counter((min(pair), max(pair)) for pair in pairs).items()))
    links = [Link(pair, share=count) for pair, count in _degree_pairs(edges).items()]
    ends: dict[Expr, Expr] = defaultdict(int)
    for link in links:
        for k in link.kinds:
            ends[k] += link.share
    nodes = [Nodes({k: k}, ends[k] / k) for k in sorted(ends, key=sympy.default_sort_key)]
    return [*nodes, Nodes({}, isolated)], links


def cliques(counts: Mapping[int, DegreesLike]) -> Parts:
    """The kind is the size of the clique."""
    if not isinstance(counts, Mapping):
        raise InvalidInput(f"counts is {shown(counts)}", "give {size: count}, as in {2: 1, 3: 1}")
    sizes = {
        exact.whole(s, "the size of a clique", 2, limits.CORNERS): k for s, k in counts.items()
    }
    nodes = Nodes(sizes)  # type: ignore[arg-type]
    return [nodes], [Link([size] * size) for size in sizes if size in dict(nodes.stubs)]


class BaseGraph(NamedTuple):
    """The graph under a cover: the class of each node, and each edge as (node, node, link)."""

    classes: list[int]
    edges: list[tuple[int, int, int]]
    #: Those of the nodes. A pickle of an earlier release has none.
    labels: tuple[Hashable, ...] = ()


def cover(graph: object, weight: object, energy: object) -> tuple[Parts, BaseGraph]:
    """The regular blocks of the coarsest equitable partition, with weights and energies as colours.

    The kind (a, b) leads from block a to block b. In a weighted graph it is (a, b, weight).
    """
    energies, neighbours = Weighted.of(graph, weight, energy)
    block = refined(energies, neighbours, limits.KINDS + 1)
    what, remedy = "the number of blocks of this cover", "use Network for the graph itself"
    limits.require_at_most(max(block), limits.KINDS, what, remedy)
    nodes, links, sizes = [], {}, Counter(block)
    weighted = any(w != 1 for row in neighbours for _, w in row)
    for a, u in sorted({a: u for u, a in reversed(list(enumerate(block)))}.items()):
        seen = Counter((block[v], w) for v, w in neighbours[u])
        stubs = {}
        for (b, w), count in sorted(seen.items(), key=lambda item: item[0][0]):
            tag = (w,) if weighted else ()
            stubs[a, b, *tag] = count
            if a <= b:
                links[a, b, w] = Link([(a, b, *tag), (b, a, *tag)], w)
        nodes.append(Nodes(stubs, sizes[a], energies[u]))  # type: ignore[arg-type]
    number = {key: i for i, key in enumerate(links)}
    edges = [
        (u, v, number[block[u], block[v], w])
        for u, row in enumerate(neighbours)
        for v, w in row
        if (block[u], u) < (block[v], v)
    ]
    return (nodes, list(links.values())), BaseGraph(block, edges, tuple(node_labels(graph)))


def _values(given: Points, name: str) -> list[tuple[Expr, Expr]]:
    """(value, share) for one number or distribution, or for each entry of a table."""
    if is_list(given) or (isinstance(given, str) and "," in given and "(" not in given):
        raise InvalidInput(
            f"{name} is {shown(given)}",
            "give a number, a table {value: share}, or a distribution such as 'uniform(-1,1)'",
        )
    table = given if isinstance(given, Mapping) else {given: 1}
    found = [(disorder.value(v, f"one of the {name}"), share_of(s)) for v, s in table.items()]
    if all(share.is_zero for _, share in found):
        raise InvalidInput(f"none of the {name} has a share above 0", "give at least one")
    return found


def disordered(degrees: DegreesLike, weights: Points, energies: Points) -> Parts:
    """One kind, with a class for each energy and a link for each weight."""
    degrees = Degrees(degrees)
    nodes = [Nodes({"edge": degrees}, share, v) for v, share in _values(energies, "energies")]
    return nodes, [Link(["edge", "edge"], w, share) for w, share in _values(weights, "weights")]
