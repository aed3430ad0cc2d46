"""The local spectra of both kinds of model. Each changes the last mean, and inherits the rest."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
import sympy
from sympy import Expr, S

from analytic.core.aliases import NumberLike, Substitution
from analytic.core.arguments import Point
from analytic.core.arrays import Real
from analytic.core.caching import cached_property
from analytic.core.local import Local, Selection
from analytic.core.lock import guarded
from analytic.degrees import Degrees
from analytic.degrees.degrees import require_free_names, substitution
from analytic.degrees.measure import Measure, Measures
from analytic.errors import InvalidInput, shown
from analytic.models import measures, ranges
from analytic.models.of_equation import EquationSpectrum
from analytic.models.of_system import SystemSpectrum
from analytic.numeric import solvers as numeric
from analytic.structure.roots import roots
from analytic.symbols import RESERVED


class _Substitutable(Local):
    """One whose model and degree may hold symbols."""

    _model_symbols: frozenset[sympy.Symbol]

    @property
    def free_symbols(self) -> frozenset[sympy.Symbol]:
        """The symbolic parameters."""
        by, chosen = self._selection
        return self._model_symbols | (chosen.free_symbols if by == "degree" else set())

    @guarded
    def subs(self, values: Substitution, value: NumberLike | None = None) -> Self:
        """The same with values for symbols, in the model and in the degree."""
        rule, (by, chosen) = substitution(self.free_symbols, values, value), self._selection
        whole = self.whole.subs({symbol: rule[symbol] for symbol in self._model_symbols & {*rule}})
        return type(self)(whole, Selection(by, chosen.xreplace(rule) if by == "degree" else chosen))


def _has_degree(degrees: Degrees, degree: Expr) -> bool:
    """A table must hold a symbol as it is. Any other law has it, unless it provably cannot."""
    law = degrees.law
    if degrees.is_finite:
        return any(sympy.expand(k - degree) == 0 for k in degrees.weights())
    outside = (degree - law.bottom).is_negative or (law.top - degree).is_extended_negative
    return not (outside or law.pmf(degree).is_zero)


class LocalModel(_Substitutable, EquationSpectrum):
    """What a model's `local` returns: the paper's $g_k(z)/z$, for the nodes of one degree.

    Like its model, it gives the approximation unless it is `exact`.
    """

    @guarded
    def __init__(self, whole: Any, selection: Selection) -> None:
        super().__init__(whole, selection)
        if selection.by != "degree":
            raise InvalidInput(
                f"the nodes of a {type(whole).__name__} differ only in their degree",
                f"give degree, or take {selection.by} from a StructuredModel or a Network",
            )
        #: The degree of its nodes.
        self.degree: Expr = selection.value
        self._model_symbols = whole.degrees.free_symbols
        if not _has_degree(whole.degrees, self.degree):
            raise selection.absent(f"the degrees are {whole.degrees}")
        require_free_names(self.free_symbols, RESERVED)

    @property
    def degrees(self) -> Degrees:
        """The degree distribution of the whole graph."""
        return self.whole.degrees

    @property
    def exact(self) -> bool:
        """Whether the results are the true ones: for a regular graph, or for isolated nodes."""
        return self.whole.exact or self.degree == 0

    def _of(self, model: Any) -> Measures:
        """The measure p is one pole. That of the normalised Laplacian is so already."""
        if self.degree == 0:
            return measures.ISOLATED
        found = model._measures
        if model.has_graph and model.operator.normalised:
            return replace(found, apart=S.Zero)
        if found.p.by_edge or found.p.degrees != model.degrees or found.isolated_mass:
            raise InvalidInput(
                f"the measure p of {shown(model)} is no mean over its degrees",
                "write the local spectrum as a model of its own",
            )
        return replace(found, p=Measure(Degrees.regular(self.degree), found.p.pole))

    @cached_property
    @guarded
    def _measures(self) -> Measures:
        return self._of(self.whole)

    def _require_numbers(self, purpose: str) -> None:
        super()._require_numbers(purpose)
        if self.degree.free_symbols:
            cause = f"{purpose} needs numbers, but the chosen degree is {shown(self.degree)}"
            raise InvalidInput(cause, "give a value with subs")

    def _numeric_on(self, degrees: Degrees) -> numeric.Solver:
        return numeric.solver_of(self._of(self.whole.with_degrees(degrees)))

    def _solvable(self, point: Point, digits: int) -> Point:
        return point if self.degree == 0 else self.whole._solvable(point, digits)

    @property
    def _most_edges(self) -> float:
        """At one of its nodes, on the high side."""
        self._require_numbers("a range")
        return float(ranges.most_edges(float(self.degree), self.whole.shift == 0))

    def widened(self, reach: float) -> float:
        """A reach that also shows the eigenvalues which its own nodes carry, if they are hubs."""
        return max(reach, ranges.of_hub(self._most_edges, reach, self.operator))

    def reach(self) -> float:
        return self.widened(self.whole.reach())

    def edge_counts(self) -> tuple[Real, Real]:
        counts, shares = self.whole.edge_counts()
        place = np.searchsorted(counts, self._most_edges)
        return np.insert(counts, place, self._most_edges), np.insert(shares, place, 1)


class LocalStructure(_Substitutable, SystemSpectrum):
    """What `StructuredModel.local` returns. It is the true local spectrum only if `exact`."""

    @guarded
    def __init__(self, whole: Any, selection: Selection) -> None:
        super().__init__(whole, selection)
        if selection.by == "node":
            selection = Selection("group", whole._class_of(selection))
        self._model_symbols = whole.free_symbols
        self._structure = replace(whole._structure, chosen=roots(whole._structure, selection))

    @property
    def exact(self) -> bool:
        """Whether the results are the true ones, as those of the whole model are."""
        return self.whole.exact

    def _identity(self) -> tuple[object, ...]:
        """Equal covers may have different graphs, so a node's name is not enough."""
        return *super()._identity(), self._structure.chosen
