"""The graph of a structure in one sentence, where it is one of the usual ensembles."""

from collections import defaultdict
from collections.abc import Iterable

import sympy
from sympy import Expr

from analytic.derivation.identities import reduced
from analytic.derivation.wording import inline, listed
from analytic.structure import Structure
from analytic.structure.parts import Kind


def _drawn(pairs: Iterable[tuple[Expr, Expr]], noun: str = "") -> str:
    """One value, or several with their probabilities, from (value, share)."""
    table = defaultdict[Expr, Expr](int)
    for value, share in pairs:
        table[value] += share
    values = listed((f"${inline(value)}$" for value in table), "or") + noun
    if len(set(table.values())) == 1:
        return values + (" (with equal probability)" if len(table) > 1 else "")
    total = sympy.Add(*table.values())
    shares = (f"${inline(reduced(share / total))}$" for share in table.values())
    return f"{values} (with the probabilities {listed(shares)})"


def _kind(structure: Structure, kind: Kind) -> str:
    return f" (kind {structure.kinds.index(kind) + 1})" if structure.kinds[1:] else ""


def _disordered(structure: Structure) -> str | None:
    """One distribution of degrees, with independent weights and energies."""
    stubs, *others = {group.stubs for group in structure.nodes}
    if others or len(stubs) > 1 or not structure.pairwise:
        return None
    parts = [f"each node has the degree {_drawn(stubs[0][1].weights().items())}"]
    if any(link.weight[0][1] != 1 for link in structure.links):
        weights = ((link.weight[0][1], link.share) for link in structure.links)
        parts.append(f"each edge has the weight {_drawn(weights)}")
    if any(group.energy != 0 for group in structure.nodes):
        energies = ((group.energy, group.share) for group in structure.nodes)
        parts.append(f"each node has the on-site energy {_drawn(energies)}")
    return f"a random graph in which {listed(parts)}"


def _cliques(structure: Structure) -> str | None:
    """One class of nodes, and for each kind one size of clique, without weights."""
    (group, *others), links = structure.nodes, structure.links
    sizes = {link.kinds[0]: len(link.kinds) for link in links if len(set(link.kinds)) == 1}
    weights = {w for link in links for i, row in enumerate(link.weight) for w in row[:i]}
    if others or group.energy != 0 or weights != {1} or len(sizes) < len(links):
        return None
    names = {2: "single edges", 3: "triangles"}
    parts = (
        f"the number of {names.get(sizes[kind], f'cliques of {sizes[kind]} nodes')}"
        f"{_kind(structure, kind)} at a node is {_drawn(count.weights().items())}"
        for kind, count in group.stubs
    )
    return f"a random graph of cliques in which {listed(parts)}"


def _blocks(structure: Structure) -> str | None:
    """Each kind belongs to one block, and the blocks and the weight of an edge fix its kinds."""
    nodes, total = structure.nodes, sympy.Add(*(group.share for group in structure.nodes))
    block = {kind: a for a, group in enumerate(nodes, 1) for kind, _ in group.stubs}
    if not structure.pairwise or len(block) < sum(len(group.stubs) for group in nodes):
        return None
    ends = {kind: defaultdict[str, Expr](int) for kind in block}
    for link in structure.links:
        weight = link.weight[0][1]
        by = f" by edges of weight ${inline(weight)}$" if weight != 1 else ""
        for kind, other in (link.kinds, link.kinds[::-1]):
            ends[kind][f"in block {block[other]}{by}"] += link.share / structure.ends[kind]
    clauses = []
    for a, group in enumerate(nodes, 1):
        places, parts = [place for kind, _ in group.stubs for place in ends[kind]], []
        if len(set(places)) < len(places):
            return None
        for kind, count in group.stubs:
            noun = " neighbour" if count.weights() == {1: 1} else " neighbours"
            means = (f"${inline(reduced(count.mean() * s))}$ {to}" for to, s in ends[kind].items())
            place, *more = ends[kind]
            where = f", on average {listed(means)}" if more else f" {place}"
            parts.append(_drawn(count.weights().items(), noun) + _kind(structure, kind) + where)
        if group.energy != 0:
            parts.insert(0, f"the on-site energy ${inline(group.energy)}$")
        share = f"a fraction ${inline(reduced(group.share / total))}$ of the nodes"
        clauses.append(f"a node of block {a} ({share}) has {listed(parts or ['no neighbours'])}")
    crossing = {frozenset(block[kind] for kind in link.kinds) for link in structure.links}
    degrees = {tuple(count.weights()) for group in nodes for _, count in group.stubs}
    graph = "graph of blocks"
    if crossing == {frozenset((1, 2))}:
        graph = "bipartite graph"
    elif degrees == {(kind,) for kind in block} and len(set(block.values())) == len(block):
        graph = "graph with correlated degrees,"
    return f"a random {graph} in which {'; '.join(clauses)}"


def in_words(structure: Structure) -> str | None:
    """LaTeX that starts with "a random", or None where only the tables can describe the graph."""
    return _disordered(structure) or _cliques(structure) or _blocks(structure)
