"""Finite tables that stand for Poisson and geometric counts in floats."""

import numpy as np

from analytic import limits
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, shown
from analytic.structure.parts import Nodes
from analytic.structure.structure import Structure

#: The counts that are left out hold this share of the mean of k**2, which is below rounding.
NEGLECTED = 1e-18


def require_finite(structure: Structure, what: str) -> None:
    """Refuse counts without a largest value."""
    if not structure.finite:
        raise InvalidInput(
            f"{what} needs counts with a largest value",
            "give each as a table, or truncate it, as in Degrees.poisson(2).truncate(20), and "
            "keep the stubs in balance",
        )


def _table(count: Degrees) -> Degrees:
    if count.is_finite:
        return count
    if not count.law.power_tail(1):
        # A geometric tail of mean c has fallen by exp(-60) at 60 (1 + c).
        stop = 60 * (2 + int(count.mean()))
        limits.require_at_most(stop, limits.SERIES_TERMS, "the range of a count", "truncate it")
        ks, weights = count.law.float_table(stop)
        tail = np.cumsum((ks**2 * weights)[::-1])[::-1]
        top = int(ks[np.count_nonzero(tail > NEGLECTED * tail[0]) - 1])
        limits.require_at_most(top, limits.CLASSES, "the range of a count", "truncate it")
        return count.truncate(top)
    raise InvalidInput(f"the count {shown(count)} has a power-law tail", "use its truncate(kmax)")


def truncated(structure: Structure) -> Structure:
    """The same without counts that are too rare to matter. It balances only to rounding."""

    def cut(group: Nodes) -> Nodes:
        return Nodes({kind: _table(k) for kind, k in group.stubs}, group.share, group.energy)

    nodes, chosen = (tuple(map(cut, part)) for part in (structure.nodes, structure.chosen))
    return Structure(nodes, structure.links, chosen)
