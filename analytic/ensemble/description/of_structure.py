"""The description of a structured model: kinds of stub, with weights and energies."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import sympy
from flint import arb
from sympy import Expr, S

from analytic import limits
from analytic.core import balls, exact
from analytic.core.arrays import Complex
from analytic.core.caching import cached_property
from analytic.core.lock import guarded
from analytic.degrees import Degrees
from analytic.ensemble.description.base import Description, no_edge, shared_property
from analytic.ensemble.equations import assembly
from analytic.ensemble.equations.equation import IntegralEquation
from analytic.ensemble.equations.mixture import Mixture
from analytic.ensemble.nullity import nullity
from analytic.errors import InvalidInput
from analytic.models import ConfigurationModel
from analytic.models.of_system import SystemSpectrum
from analytic.models.ranges import TAIL_ROOM
from analytic.models.spectral_measures import tail_order
from analytic.structure import Nodes, Structure
from analytic.structure.disorder import Cauchy, Disorder, as_float
from analytic.structure.weights import edge_weights
from analytic.symbolic.moments.structured_moments import true_moments

if TYPE_CHECKING:
    from analytic.ensemble.approximations.population import BasePopulation

#: The last order of the moments that is tried with many kinds and with few, and the most that are
#: few.
ORDER_FOR_MANY, ORDER_FOR_FEW, FEW_KINDS = 8, 20, 8


def _parts(value: Expr) -> tuple[Expr, object]:
    """The middle of a number or a distribution, and its shape about that."""
    return (value.middle, (type(value), value.width)) if isinstance(value, Disorder) else (value, 0)


def _mean_square(weights: Mixture) -> float:
    """Roughly, with a finite stand-in for Cauchy's. Unlike in `weight_scale`, zeros count."""
    squares = [share * (law.floats[0] ** 2 + law.floats[1] ** 2) for law, share in weights.laws]
    return sum(squares) + sum(share * w**2 for w, share in weights.atoms)


def _most(count: Degrees, mass: float) -> float:
    """The count that only this mass passes."""
    if count.is_finite or not mass:
        return float(count.law.top)
    values, weights = count.law.float_table(min(limits.SERIES_TERMS, 60 * int(100 + count.mean())))
    return float(values[np.searchsorted(np.cumsum(weights), (1 - mass) * weights.sum())])


@dataclass(frozen=True)
class OfStructure(Description):
    """Nodes of several classes, whose stubs are joined by links."""

    model: SystemSpectrum

    moment_limit, checks_solver = limits.STRUCTURED_MOMENT_ORDER, False

    @property
    def structure(self) -> Structure:
        return self.model._structure

    @shared_property
    def weights(self) -> Mixture:
        """The weight of an edge, whatever its link."""
        pairs = edge_weights(self.structure)
        total = sum(number for _, number in pairs)
        return Mixture.of((w, number / total) for w, number in pairs)

    @shared_property
    def _middle(self) -> Expr:
        """That of the energies."""
        middles = (_parts(group.energy)[0] for group in self.structure.nodes if group.stubs)
        ordered = sorted(set(middles), key=as_float)
        return (ordered[0] + ordered[-1]) / 2

    def _mirrored(self, nodes: tuple[Nodes, ...]) -> bool:
        """Whether the energies of these are even about that middle, for any counts."""
        shares = defaultdict[tuple[object, Expr, object], Expr](int)
        for group in nodes:
            if group.stubs:
                shares[frozenset(group.stubs), *_parts(group.energy)] += group.share
        twice = 2 * self._middle
        return {(stubs, twice - v, shape): p for (stubs, v, shape), p in shares.items()} == shares

    @shared_property
    def centre(self) -> Expr:
        return exact.approximate(self._middle, 20) + self.matrix.centre

    @shared_property
    def even(self) -> bool:
        """The spectrum of a tree is even, unless a diagonal spoils that."""
        structure = self.structure
        mirrored = self._mirrored(structure.nodes) and self._mirrored(structure.chosen)
        return mirrored and self.matrix.even and structure.pairwise

    @shared_property
    def unit(self) -> Expr:
        square = 1 if self.matrix.normalised else _mean_square(self.weights) or 1
        return S(2) ** round(math.log2(square) / 2)

    @guarded
    def has_one_scale(self) -> bool:
        if self.weights.laws or any(group.energy != 0 for group in self.structure.nodes):
            return False
        sizes = [abs(w) for w, _ in self.weights.atoms if w]
        return max(sizes, default=0) <= 4 * min(sizes, default=0)

    @shared_property
    def isolated(self) -> Mixture:
        nodes = self.structure.roots
        total = sympy.Add(*(group.share for group in nodes))
        return Mixture.of(
            (g.energy, as_float(g.share / total) * math.prod(no_edge(k) for _, k in g.stubs))
            for g in nodes
        )

    @guarded
    def _ends(self, mass: float = 0) -> tuple[float, float]:
        """A range that holds the spectrum, or by a rough estimate all but this mass of it.

        The edges of a tree with degrees up to k and weights up to w have a norm of at most
        2 w sqrt(k - 1), and those of any graph at most w k. The estimate is the eigenvalue of the
        heaviest star, with the first correction from its neighbours.
        """
        structure, matrix = self.structure, self.matrix
        if matrix.normalised:
            return matrix.lowest, matrix.highest
        room = defaultdict[object, int](int)
        for link in structure.links:
            room.update({kind: max(room[kind], len(link.kinds) - 1) for kind in link.kinds})
        nodes = structure.nodes + structure.chosen
        k = max(sum(room[r] * _most(count, mass) for r, count in g.stubs) for g in nodes)
        low, high = Mixture.of((group.energy, 1) for group in structure.nodes).ends(mass)
        least, most = self.weights.ends(mass)
        if not (w := max(-least, most)):
            return low, high
        norm = w * (2 * math.sqrt(k - 1) if structure.pairwise and k > 1 else k)
        if mass and structure.pairwise:
            square = _mean_square(self.weights)
            star = math.sqrt((k - 1) * square + w**2)
            mean = as_float(sympy.Add(*structure.stubs.values())) * square
            norm = min(norm, TAIL_ROOM * (star + min(star, mean / star)))
        if matrix.even:
            return low - norm, high + norm
        # Edges of one sign move a Laplacian's eigenvalues one way only.
        if least < 0:
            low += k * least - norm
        if most > 0:
            high += k * most + norm
        return low, high

    @shared_property
    def support(self) -> tuple[Expr, Expr]:
        low, high = (exact.binary_value(x) if np.isfinite(x) else S(x) for x in self._ends())
        return low, high

    def extent(self, mass: float) -> tuple[float, float]:
        self.require_numbers("a range")
        return self.model.extent() if self.model.exact else self._ends(mass)

    @shared_property
    def equation(self) -> IntegralEquation:
        unit = self.unit
        if self.matrix.normalised:  # Only the ratios of the weights count.
            unit = exact.binary_value(sum(w * share for w, share in self.weights.atoms))
        origin = self.centre - self.matrix.centre
        return assembly.equation_of(self.structure, self.matrix, origin, unit)

    @cached_property
    def useful_order(self) -> int:
        return ORDER_FOR_FEW if len(self.structure.kinds) <= FEW_KINDS else ORDER_FOR_MANY

    @cached_property
    def tail(self) -> float:
        nodes, links = self.structure.nodes, self.structure.links
        if any(isinstance(v, Cauchy) for part in nodes + links for v in part.parameters):
            return 1
        return min(tail_order(count, self.matrix) for group in nodes for _, count in group.stubs)

    @property
    def tail_is_bound(self) -> bool:
        """The further a heavy tail lies from the roots, the less of it they see."""
        return bool(self.structure.chosen) and self.tail < math.inf

    @property
    def has_atoms(self) -> bool:
        return not all(isinstance(group.energy, Disorder) for group in self.structure.nodes)

    def nullity(self) -> Expr | None:
        """On a tree it depends on no weight, unless one is 0 or, for a Laplacian, negative."""
        (group, *others), weights = self.structure.nodes, self.weights
        if others or len(group.stubs) != 1 or group.energy != 0 or not self.structure.pairwise:
            return None
        if any(not w for w, _ in weights.atoms) or (
            self.matrix.semidefinite and weights.ends()[0] < 0
        ):
            return None
        whole = nullity(ConfigurationModel(group.stubs[0][1], self.matrix.name))
        return whole if whole == 0 or self.structure.roots == (group,) else None

    def moment(self, r: int) -> Expr:
        if self.model.exact:
            return self.model.moment(r)
        r = exact.whole(r, "the order of the moment", 0, self.moment_limit)
        self.require_numbers("moment()")
        structure = self.structure
        if all(root.share.is_Rational for root in structure.chosen):
            return self._moment_of(structure, r)
        # Shares from Poisson's distribution are irrational, but each class has a rational moment.
        alone = (Nodes(dict(root.stubs), 1, root.energy) for root in structure.chosen)
        moments = (self._moment_of(replace(structure, chosen=(root,)), r) for root in alone)
        shares = [root.share for root in structure.chosen]
        return guarded(sympy.factor)(sum(map(sympy.Mul, shares, moments)) / sum(shares))

    def _moment_of(self, structure: Structure, r: int) -> Expr:
        found, rational = true_moments(structure, self.matrix, max(1, r))
        if r >= len(found) or not rational:
            raise InvalidInput(
                f"the true moment {r} of a StructuredModel needs rational numbers, finite moments "
                "of its counts, weights and energies, and no normalised Laplacian",
                "integrate the density",
            )
        return balls.rational(found[r])

    def moment_balls(self, order: int) -> list[arb]:
        return list(map(arb, true_moments(self.structure, self.matrix, order)[0]))

    def leading_moment(self) -> arb:
        return arb(1) if self.matrix.normalised else arb.pos_inf()

    def rough_message(self, z: Complex) -> Complex:
        return np.full(len(z), -1j * float(self.unit))

    def population(self, size: int) -> "Callable[[], BasePopulation]":
        from analytic.ensemble.approximations import structured_population  # numba is slow.

        tables, unseen = structured_population.tabulated(self.structure, size)
        return partial(structured_population.StructuredPopulation, tables, unseen, self.matrix)

    def label(self, title: str) -> str:
        if (kinds := len(self.structure.kinds)) > 1:
            title += f", {kinds} kinds of stub"
        return title + self.structure.remarks

    def latex(self, title: str) -> str:
        return rf"$\text{{{self.label(title)}{self.matrix.mention(', {title}')}}}$"

    def require_numbers(self, purpose: str) -> None:
        self.structure.require_numbers(purpose)

    def require_equation(self) -> None:
        assembly.require_equation(self.structure, self.matrix)
