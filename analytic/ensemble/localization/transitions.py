"""Where lambda passes 1: along x at a mobility edge, and along the disorder at a critical one."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from analytic.core.arrays import Real
from analytic.core.caching import cached_property
from analytic.core.matrices import ADJACENCY
from analytic.ensemble.description import Description
from analytic.ensemble.equations.mixture import ZERO
from analytic.ensemble.localization.stability import Stability
from analytic.ensemble.solvers.problem import NO_LEAVES
from analytic.errors import InvalidInput, NotConverged

#: A search needs lambda only to this share of its distance from 1, and never beyond ROUGH.
SHARE, ROUGH = 0.25, 1e-4
#: The spectrum is scanned in so many steps, or in more if the energies are narrow, up to a most.
STEPS, MOST_STEPS = 48, 400
#: A step is halved up to so many times where lambda comes nearer to 1 than it moves in a step.
HALVINGS = 5
#: Beyond the bulk of an unbounded spectrum, the scan ends once lambda has fallen below this.
FAR_BELOW = 0.6
#: The search for a critical disorder ends at energies of this size in typical weights, and at so
#: many times those with which it starts.
WEAKEST, STRONGEST = 0.01, 100


def _require_one_class(description: Description, purpose: str) -> None:
    description.require_numbers(purpose)
    if description.matrix != ADJACENCY:
        raise InvalidInput(
            f"{purpose} is for the adjacency matrix, and not the {description.matrix.title}",
            'use with_matrix("adjacency")',
        )
    remedy = "give degrees, or a model like those of StructuredModel.disordered"
    try:
        description.require_equation()
    except InvalidInput:
        raise InvalidInput(f"{purpose} takes only links of two corners", remedy) from None
    if len(description.equation.classes) + len(description.equation.kinds) > 2:
        raise InvalidInput(
            f"{purpose} takes one kind of stub, and energies that do not depend on the degree",
            remedy,
        )


class Localization:
    """The questions of one ensemble. Each x is the user's, and each factor scales all energies."""

    def __init__(self, description: Description, tolerance: float, purpose: str) -> None:
        _require_one_class(description, purpose)
        self.description, self.tolerance, self.purpose = description, tolerance, purpose
        self.equation = description.equation
        self.centre, self.unit = float(description.centre), float(description.unit)
        self.energies = self.equation.classes[0].energies

    @cached_property
    def _solver(self) -> Stability:
        if self.equation.leaves > NO_LEAVES:
            raise InvalidInput(
                f"{self.purpose} needs continuous energies where there are nodes of degree 1, "
                "since otherwise the messages have atoms",
                'add some, as with StructuredModel.disordered(degrees, energies="normal(0,0.1)")',
            )
        return Stability(self.equation, self.tolerance / 10)

    @property
    def _branches(self) -> bool:
        """Whether the mean excess degree is above 1. It is a bound on lambda."""
        kept = 1 - dict(self.equation.edges[0].weights.atoms).get(0, 0)
        excess = self.equation.classes[0].counts[0].generating.edges.slope(np.zeros(1, complex))
        return bool(kept * excess[0].real > 1 + 1e-12)

    def _spectrum(self, factor: float = 1) -> list[tuple[float, float]]:
        """Ascending intervals. The tree has regions of any size with its highest degree and weight.

        So the spectrum is every energy, give or take the norm of those (Kunz and Souillard).
        """
        values = [(v, v) for v, _ in self.energies.atoms]
        values += [
            (law.floats[0] - law.within(0), law.floats[0] + law.within(0))
            for law, _ in self.energies.laws
        ]
        ends = self.centre + self.unit * np.array(sorted(values))
        alone = self.description.isolated
        top = max(ends.max(), alone.ends()[1] if alone.atoms or alone.laws else -np.inf)
        norm = float(self.description.support[1]) - top if top < np.inf else np.inf
        found: list[tuple[float, float]] = []
        for low, high in (factor * ends + [-norm, norm]).tolist():
            if found and low <= found[-1][1]:
                low, high = found[-1][0], max(high, found.pop()[1])
            found.append((low, high))
        return found

    def _holds(self, x: float, factor: float = 1) -> bool:
        return any(low <= x <= high for low, high in self._spectrum(factor))

    def _at(self, x: float, factor: float, allowed: float, share: float = 0) -> float:
        value, error = self._solver.at(
            (x - factor * self.centre) / self.unit, factor, allowed, share
        )
        if error <= max(allowed, share * abs(value - 1)):
            return value
        place = f"x = {x:.6g}" + f", with the energies times {factor:.6g}," * (factor != 1)
        needed = 3 * self.tolerance * error / allowed
        if allowed < ROUGH and needed < 0.01:
            reason, remedy = f"is known only to {error:.1g}", f"use tolerance = {needed:.0e}"
        else:
            reason, remedy = "did not settle on the finest grid", ""
        raise NotConverged(
            f"the stability at {place} {reason}, since the distribution of the messages has "
            "finer details than the grid can follow",
            remedy,
        )

    def stability(self, points: Real) -> Real:
        """lambda at each point."""
        for x in points.tolist():
            if not self._holds(x):
                spectrum = " and ".join(f"[{a:.6g}, {b:.6g}]" for a, b in self._spectrum())
                raise InvalidInput(
                    f"x = {x:g} is outside the spectrum, and has no states",
                    f"choose from {spectrum}",
                )
        return np.array([self._at(x, 1, self.tolerance) for x in points.tolist()])

    def _root(self, at: Callable[..., float], ends: dict[float, float], tolerance: float) -> float:
        """Where at(v, allowed, share) is 1, between two v at which it is known roughly."""
        from scipy.optimize import brentq  # SciPy is slow to import.

        known, slope = dict(ends), 1.0

        def excess(v: float) -> float:
            nonlocal slope
            if v not in known:
                a, b = sorted(known, key=lambda other: abs(other - v))[:2]
                if abs(a - b) > 1e3 * tolerance:
                    slope = abs((known[a] - known[b]) / (a - b))
                near = min(abs(value - 1) for value in known.values())
                known[v] = at(v, min(ROUGH, slope * tolerance / 2), min(SHARE, near))
            return math.log(max(known[v], 1e-300))

        return float(brentq(excess, *ends, xtol=tolerance / 2))

    def _scan(self, low: float, high: float) -> dict[float, float]:
        """lambda roughly, at ascending x in one interval that lie closer where it is near 1."""
        scales, known = self._solver.scales, dict[float, float]()

        def look(points: list[float]) -> None:
            known.update({x: self._at(x, 1, ROUGH, SHARE) for x in points})

        bulk = self.unit * (scales.energy + 2 * math.sqrt(scales.square * scales.degree))
        first, last = np.clip([self.centre - bulk, self.centre + bulk], low, high).tolist()
        widths = [self.unit * law.floats[1] for law, _ in self.energies.laws]
        step = max(bulk / MOST_STEPS, min([2 * bulk / STEPS, *widths]))
        look(np.linspace(first, last, 2 + int((last - first) / step)).tolist())
        for x, end, side in (first, low, -1), (last, high, 1):
            while x != end and (known[x] > FAR_BELOW or abs(end) < np.inf):
                x += side * min(step * max(1, abs(x - self.centre) / bulk), abs(end - x))
                look([x])
        for _ in range(HALVINGS):
            xs, values = np.transpose(sorted(known.items()))
            moves = np.pad(abs(np.diff(values)), 1)
            moves = np.maximum(moves[:-2], np.maximum(moves[1:-1], moves[2:]))
            before, after = values[:-1] - 1, values[1:] - 1
            doubtful = (before * after > 0) & (abs(before + after) < moves)
            look(((xs[:-1] + xs[1:]) / 2)[doubtful].tolist())
        return dict(sorted(known.items()))

    def mobility_edges(self) -> list[float]:
        """Ascending. Without disorder lambda is at least the root of the excess degree."""
        if not self._branches or self.description.model.exact:
            return []
        even, edges = self.description.even, []
        for low, high in self._spectrum():
            if even and high <= self.centre:
                continue
            known = self._scan(max(low, self.centre) if even else low, high)
            edges += [
                self._root(
                    lambda x, *goal: self._at(x, 1, *goal), dict(pair), self.tolerance * self.unit
                )
                for pair in pairwise(known.items())
                if (pair[0][1] > 1) != (pair[1][1] > 1)
            ]
        return sorted(edges + [2 * self.centre - x for x in edges if even])

    def critical_disorder(self, x: float) -> float:
        """The largest factor at which the states at x are extended, or else 0. v is its logarithm.

        From a strong disorder downwards lambda rises, and has at most one maximum.
        """
        from scipy.optimize import minimize_scalar

        if not self._branches:
            return 0.0
        if self.energies == ZERO:
            raise InvalidInput(
                "the nodes all have one energy, so no factor on it makes disorder",
                'use StructuredModel.disordered(degrees, energies="uniform(-1/2,1/2)"), for which '
                "the factor is the width",
            )
        scales, known = self._solver.scales, dict[float, float]()

        def at(v: float, allowed: float = ROUGH, share: float = SHARE) -> float:
            return self._at(x, math.exp(v), allowed, share) if self._holds(x, math.exp(v)) else 0

        def look(v: float) -> float:
            known[v] = at(v)
            return known[v]

        strong = 2 * scales.degree * math.sqrt(scales.square) + 2 * abs(x) / self.unit
        v = math.log(strong / scales.energy)
        while look(v) > 1:  # lambda falls no faster than the inverse of the factor.
            if math.exp(v) * scales.energy > STRONGEST * strong:
                raise NotConverged(
                    f"the states at x = {x:g} are still extended at the factor {math.exp(v):.3g}, "
                    "and a heavy tail of the degrees may keep them so at any",
                    "truncate the degrees",
                )
            v += math.log(1.2 * known[v])
        while max(known.values()) <= 1 and math.exp(v := min(known)) * scales.energy > WEAKEST:
            if look(v - math.log(2)) < known[v]:  # It has passed its maximum.
                bounds = v - math.log(2), v + math.log(2)
                minimize_scalar(lambda v: -look(v), bounds=bounds, options={"xatol": 0.01})
                break
        if max(known.values()) <= 1:
            return 0.0
        last = max(v for v in known if known[v] > 1)
        after = min((v for v in known if v > last), default=last + math.log(2))
        ends = {last: known[last], after: known.get(after) or at(after)}
        root = self._root(at, ends, self.tolerance)
        if not self._holds(x, math.exp(root + 2 * self.tolerance)):
            raise InvalidInput(
                f"x = {x:g} leaves the spectrum at the factor {math.exp(root):.6g}, before its "
                "states localise",
                "choose an x that stays inside, or energies about 0",
            )
        return math.exp(root)
