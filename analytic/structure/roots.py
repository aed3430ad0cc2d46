"""The nodes of a structure at which a local spectrum is taken: the roots of its tree."""

import math
from collections.abc import Iterator
from itertools import product

import sympy
from sympy import Expr

from analytic import limits
from analytic.core.local import Selection
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, shown
from analytic.structure.parts import Kind, Nodes, differ
from analytic.structure.structure import Structure


def _neighbours(structure: Structure, kind: Kind) -> int:
    """Those that one stub of this kind brings. As in a sample, a weight of 0 is no edge."""
    found = {
        sum(weight != 0 for weight in row)
        for link in structure.links
        for own, row in zip(link.kinds, link.weight, strict=True)
        if own == kind
    }
    if len(found) > 1:
        raise InvalidInput(
            f"a stub of the kind {shown(kind)} brings {' or '.join(map(str, sorted(found)))} "
            "neighbours, so a node's counts do not fix its degree",
            "use group, or give each such corner a kind of its own",
        )
    return found.pop()


def _counts(count: Degrees, degree: Expr, alone: bool) -> dict[Expr, Expr]:
    """The values that may add up to the degree, with their probabilities."""
    if count.is_finite:
        return count.weights()
    if not degree.is_Integer:
        raise InvalidInput(
            f"the degree is {shown(degree)}, but the count {count} has no largest value",
            "give a whole number",
        )
    limits.require_at_most(degree, limits.CLASSES, "the degree", "ask for a smaller one")
    values = [degree] if alone else map(sympy.Integer, range(degree + 1))
    return {k: p for k in values if (p := count.pmf(k)) != 0}


def _of_degree(structure: Structure, group: Nodes, degree: Expr) -> Iterator[Nodes]:
    """Each choice of counts in one class that gives this number of neighbours."""
    kinds = [kind for kind, _ in group.stubs]
    each = [_neighbours(structure, kind) for kind in kinds]
    tables = [_counts(count, degree, alone=each == [1]) for _, count in group.stubs]
    what, remedy = "the number of combinations of counts at a node", "use group"
    limits.require_at_most(math.prod(map(len, tables)), limits.CLASSES, what, remedy)
    for counts in product(*tables):
        if not differ(sympy.Add(*map(sympy.Mul, counts, each)), degree):
            share = sympy.Mul(group.share, *map(dict.get, tables, counts))
            yield Nodes(dict(zip(kinds, counts, strict=True)), share, group.energy)


def roots(structure: Structure, selection: Selection) -> tuple[Nodes, ...]:
    """Those of one class or of one degree, with their relative shares."""
    nodes = structure.nodes
    if selection.by == "group":
        if selection.value >= len(nodes):
            raise selection.absent(f"give a position in model.nodes, from 0 to {len(nodes) - 1}")
        return (nodes[selection.value],)
    found = [root for group in nodes for root in _of_degree(structure, group, selection.value)]
    if not found:
        raise selection.absent("give a number of neighbours that the counts in model.nodes allow")
    return tuple(found)
