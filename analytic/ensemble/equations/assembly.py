"""The integral equation of a structure, in floats."""

from collections import defaultdict

import numpy as np
import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core.matrices import Matrix
from analytic.ensemble.equations.equation import Class, Count, Edges, IntegralEquation
from analytic.ensemble.equations.generating import in_floats
from analytic.ensemble.equations.mixture import Mixture
from analytic.errors import InvalidInput
from analytic.structure import Structure
from analytic.structure.disorder import Disorder, as_float
from analytic.structure.parts import Nodes

_INSTEAD = "use PopulationDynamics, or --method population"


def require_equation(structure: Structure, matrix: Matrix) -> None:
    """Refuse a structure whose messages obey no equation of this form."""
    if not structure.pairwise:
        raise InvalidInput(
            "where the messages vary, the true spectrum has an integral equation only for links "
            "of two corners",
            _INSTEAD,
        )
    weights = (link.weight[0][1] for link in structure.links)
    if matrix.semidefinite and any(isinstance(w, Disorder) for w in weights):
        raise InvalidInput(
            f"for the {matrix.title}, Ensemble needs finitely many weights",
            f"give a few values with their shares, or {_INSTEAD}",
        )


def _table(pairs: list[tuple[Expr, Expr]], origin: Expr, unit: Expr) -> tuple[Expr, Mixture]:
    """The total of some shares, and the distribution of their values."""
    total = sympy.Add(*(share for _, share in pairs))
    return total, Mixture.of(((v, as_float(share / total)) for v, share in pairs), origin, unit)


def _classes(
    nodes: tuple[Nodes, ...], structure: Structure, origin: Expr, unit: Expr
) -> tuple[Class, ...]:
    """Classes that differ only in their energy become one."""
    stubs, energies = structure.stubs, defaultdict(list)
    index = {kind: r for r, kind in enumerate(structure.kinds)}
    everything, found = sympy.Add(*(group.share for group in nodes)), []
    for group in nodes:
        if group.stubs:
            energies[group.stubs].append((group.energy, group.share / everything))
    for counts, pairs in energies.items():
        share, table = _table(pairs, origin, unit)
        held = (
            Count(index[kind], in_floats(k, False), as_float(share * k.mean() / stubs[kind]))
            for kind, k in counts
        )
        found.append(Class(tuple(held), as_float(share), table))
    return tuple(found)


def equation_of(structure: Structure, matrix: Matrix, origin: Expr, unit: Expr) -> IntegralEquation:
    """With the energies measured from `origin`, and both them and the weights in this unit."""
    index = {kind: r for r, kind in enumerate(structure.kinds)}
    messages, arriving = dict[tuple[int, Expr], int](), defaultdict(list)
    for link in structure.links:
        w = link.weight[0][1]
        if not (matrix.semidefinite or isinstance(w, Disorder)):
            w = abs(w)
        for near, far in (link.kinds, link.kinds[::-1]):
            key = index[far], w if matrix.semidefinite else S.Zero
            message = messages.setdefault(key, len(messages) if matrix.semidefinite else index[far])
            arriving[index[near], message].append((w, link.share / structure.ends[near]))
    tables = {key: _table(pairs, S.Zero, unit) for key, pairs in arriving.items()}
    found = dict.fromkeys(Edges(message, table) for (_, message), (_, table) in tables.items())
    edges = {edge: n for n, edge in enumerate(sorted(found, key=lambda edge: edge.message))}
    what = "the number of kinds, each counted with its different weights,"
    limits.require_at_most(len(edges), limits.ENSEMBLE_MESSAGES, what, _INSTEAD)
    mixing = np.zeros((len(index), len(edges)))
    for (near, message), (share, table) in tables.items():
        mixing[near, edges[Edges(message, table)]] = as_float(share)
    kinds = tuple(kind for kind, _ in sorted(messages, key=messages.__getitem__))
    classes = _classes(structure.nodes, structure, origin, unit)
    chosen = _classes(structure.chosen, structure, origin, unit) if structure.chosen else None
    return IntegralEquation(
        matrix, classes, kinds, tuple(edges), mixing if len(edges) > 1 else None, chosen
    )
