"""The integral equation of a model of either kind, in floats."""

from collections import defaultdict
from functools import lru_cache

import numpy as np
import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import exact
from analytic.core.lock import guarded
from analytic.ensemble.equations.equation import Class, Count, Edges, IntegralEquation
from analytic.ensemble.equations.generating import in_floats
from analytic.ensemble.equations.mixture import Mixture
from analytic.ensemble.outline import AnyModel, outline_of, weights_of
from analytic.errors import InvalidInput
from analytic.models.structured import StructuredModel
from analytic.structure.disorder import Disorder, as_float
from analytic.structure.parts import Kind

_INSTEAD = "use PopulationDynamics, or --method population"


def require_equation(model: StructuredModel) -> None:
    """Refuse a model whose messages obey no equation of this form."""
    if not model._structure.pairwise:
        raise InvalidInput(
            "where the messages vary, the true spectrum has an integral equation only for links "
            "of two corners",
            _INSTEAD,
        )
    weights = (link.weight[0][1] for link in model.links)
    if model.operator.semidefinite and any(isinstance(w, Disorder) for w in weights):
        raise InvalidInput(
            f"for the {model.operator.title}, Ensemble needs finitely many weights",
            f"give a few values with their shares, or {_INSTEAD}",
        )


def _table(pairs: list[tuple[Expr, Expr]], origin: Expr, unit: Expr) -> tuple[Expr, Mixture]:
    """The total of some shares, and the distribution of their values."""
    total = sympy.Add(*(share for _, share in pairs))
    return total, Mixture.of(((v, as_float(share / total)) for v, share in pairs), origin, unit)


def _classes(model: StructuredModel, index: dict[Kind, int]) -> tuple[Class, ...]:
    """Classes that differ only in their energy become one."""
    outline, stubs, energies = outline_of(model), model._structure.stubs, defaultdict(list)
    everything, found = sympy.Add(*(group.share for group in model.nodes)), []
    for group in model.nodes:
        if group.stubs:
            energies[group.stubs].append((group.energy, group.share / everything))
    for counts, pairs in energies.items():
        share, table = _table(pairs, outline.centre - model.operator.centre, outline.unit)
        held = (
            Count(index[kind], in_floats(k, False), as_float(share * k.mean() / stubs[kind]))
            for kind, k in counts
        )
        found.append(Class(tuple(held), as_float(share), table))
    return tuple(found)


def _of_structure(model: StructuredModel) -> IntegralEquation:
    structure, matrix, unit = model._structure, model.operator, outline_of(model).unit
    if matrix.normalised:  # Only the ratios of the weights count.
        unit = exact.binary_value(sum(w * share for w, share in weights_of(structure).atoms))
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
    classes = _classes(model, index)
    return IntegralEquation(
        matrix, classes, kinds, tuple(edges), mixing if len(edges) > 1 else None
    )


@lru_cache(maxsize=32)
@guarded
def equation_of(model: AnyModel) -> IntegralEquation:
    """For a model with numbers, which has passed `require_equation` if it is structured."""
    if isinstance(model, StructuredModel):
        return _of_structure(model)
    generating = in_floats(model.degrees, model.poisson_edges)
    return IntegralEquation.of_degrees(generating, model.operator)
