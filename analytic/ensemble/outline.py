"""What is known of a true spectrum before it is solved: symmetry, range and isolated nodes."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import exact
from analytic.core.lock import guarded
from analytic.core.matrices import Matrix
from analytic.degrees import Degrees
from analytic.ensemble.equations.generating import in_floats
from analytic.ensemble.equations.mixture import Mixture
from analytic.models import Model
from analytic.models.ranges import TAIL_ROOM
from analytic.models.structured import StructuredModel
from analytic.structure import Structure
from analytic.structure.disorder import Disorder, as_float
from analytic.structure.weights import edge_weights

AnyModel = Model | StructuredModel


@dataclass(frozen=True)
class Outline:
    """The solvers work with (z - centre)/unit, in which a typical weight is near 1."""

    #: The eigenvalues of the isolated nodes, with their shares of all nodes.
    isolated: Mixture
    centre: Expr
    #: Whether the rest of the spectrum is even about the centre.
    even: bool
    unit: Expr = S.One

    def spelled(self, w: complex) -> str:
        """A point of the solvers, as the user knows it."""
        centre, z = float(self.centre), w * float(self.unit)
        shift = f" {'+-'[centre > 0]} {abs(centre):g}" if centre else ""
        x = f"|x{shift}| = {z.real:g}" if self.even else f"x = {z.real + centre:g}"
        return f"{x}, eps = {z.imag:g}"


def _none(count: Degrees, poisson: bool = False) -> float:
    """The probability of no edge."""
    return float(in_floats(count, poisson).nodes(np.zeros(1, complex))[0].real)


def _parts(value: Expr) -> tuple[Expr, object]:
    """The middle of a number or a distribution, and its shape about that."""
    return (value.middle, (type(value), value.width)) if isinstance(value, Disorder) else (value, 0)


def _symmetry(structure: Structure) -> tuple[Expr, bool]:
    """The middle of the energies, and whether they are even about it whatever the counts are."""
    shares = defaultdict[tuple[object, Expr, object], Expr](int)
    for group in structure.nodes:
        if group.stubs:
            shares[frozenset(group.stubs), *_parts(group.energy)] += group.share
    middles = sorted({middle for _, middle, _ in shares}, key=as_float)
    twice = middles[0] + middles[-1]
    mirrored = {(stubs, twice - v, shape): share for (stubs, v, shape), share in shares.items()}
    return exact.approximate(twice / 2, 20), mirrored == shares


def weights_of(structure: Structure) -> Mixture:
    """The weight of an edge, whatever its link."""
    pairs = edge_weights(structure)
    total = sum(number for _, number in pairs)
    return Mixture.of((w, number / total) for w, number in pairs)


def _mean_square(weights: Mixture) -> float:
    """Roughly, and with a finite stand-in for Cauchy's."""
    squares = [share * (law.floats[0] ** 2 + law.floats[1] ** 2) for law, share in weights.laws]
    return sum(squares) + sum(share * w**2 for w, share in weights.atoms)


@lru_cache(maxsize=32)
@guarded
def outline_of(model: AnyModel) -> Outline:
    """For a model with numbers. The spectrum of a tree is even, unless a diagonal spoils that."""
    matrix = model.operator
    if not isinstance(model, StructuredModel):
        alone = [(S.Zero, _none(model.degrees, model.poisson_edges))]
        return Outline(Mixture.of(alone), S(matrix.centre), matrix.even)
    structure, total = model._structure, sympy.Add(*(group.share for group in model.nodes))
    alone = [
        (group.energy, as_float(group.share / total) * math.prod(_none(k) for _, k in group.stubs))
        for group in model.nodes
    ]
    centre, even = _symmetry(structure)
    even = even and matrix.even and structure.pairwise
    square = 1 if matrix.normalised else _mean_square(weights_of(structure)) or 1
    unit = S(2) ** round(math.log2(square) / 2)
    return Outline(Mixture.of(alone), centre + matrix.centre, even, unit)


def _most(count: Degrees, mass: float) -> float:
    """The count that only this mass passes."""
    if count.is_finite or not mass:
        return float(count.law.top)
    values, weights = count.law.float_table(min(limits.SERIES_TERMS, 60 * int(100 + count.mean())))
    return float(values[np.searchsorted(np.cumsum(weights), (1 - mass) * weights.sum())])


@guarded
def ends(structure: Structure, matrix: Matrix, mass: float = 0) -> tuple[float, float]:
    """A range that holds the spectrum, or by a rough estimate all but this mass of it.

    The edges of a tree with degrees up to k and weights up to w have a norm of at most
    2 w sqrt(k - 1), and those of any graph at most w k. The estimate is the eigenvalue of the
    heaviest star, with the first correction from its neighbours.
    """
    if matrix.normalised:
        return matrix.lowest, matrix.highest
    room = defaultdict[object, int](int)
    for link in structure.links:
        room.update({kind: max(room[kind], len(link.kinds) - 1) for kind in link.kinds})
    k = max(sum(room[r] * _most(count, mass) for r, count in g.stubs) for g in structure.nodes)
    low, high = Mixture.of((group.energy, 1) for group in structure.nodes).ends(mass)
    least, most = (weights := weights_of(structure)).ends(mass)
    if not (w := max(-least, most)):
        return low, high
    norm = w * (2 * math.sqrt(k - 1) if structure.pairwise and k > 1 else k)
    if mass and structure.pairwise:
        square = _mean_square(weights)
        star = math.sqrt((k - 1) * square + w**2)
        mean = as_float(sympy.Add(*structure.stubs.values())) * square
        norm = min(norm, TAIL_ROOM * (star + min(star, mean / star)))
    if matrix.even:
        return low - norm, high + norm
    # Edges of one sign move a Laplacian's eigenvalues one way only.
    return low + (k * least - norm if least < 0 else 0), high + (k * most + norm if most > 0 else 0)
