"""Quadrature over bands and atoms in floats, by Chebyshev series. It checks that none is missed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress, pairwise

import gmpy2
import numpy as np
import sympy
from gmpy2 import mpfr
from numpy.polynomial import chebyshev

from analytic.core.arrays import Real
from analytic.core.exact import binary_value
from analytic.core.precision import bits_for, working
from analytic.errors import NotConverged
from analytic.numeric import evaluate
from analytic.numeric.solvers import Solver

#: Chebyshev nodes in a piece, and the last terms that estimate its error: more than one, since
#: symmetry can make every other term 0. Heuristic.
ORDER, LAST_TERMS = 24, 3
#: A total mass further from 1 is an error. At 1/100 of this the edges are searched more finely.
MASS_TOLERANCE = 1e-10
#: The error in the mass of one piece, so that 2,000 of them stay within MASS_TOLERANCE.
PIECE_TOLERANCE = 5e-14
#: The same as a share of a moment. A piece is refined only at twice this, so that the change which
#: refining makes in the moment does not send the piece back.
MOMENT_TOLERANCE = 1e-12
#: A few roundings of a float near 1: angles that are closer cannot be told apart.
RESOLUTION = 1e-15
#: More unfinished pieces than this mean noise, which halving would double for ever. Heuristic.
MOST_PIECES = 1000
#: Floats serve this far from an edge, in a band this wide, both as shares of x. Elsewhere the
#: rounding of x is too large a part of its distance from the edge. Heuristic.
FLOAT_DISTANCE, FLOAT_WIDTH = 1e-11, 1e-4
#: Graded pieces shrink by this ratio, so many times: to t = 1.4e-12, or 2e-24 of the width in x.
GRADING, GRADES = 8.0, 13
#: Decades between the cuts that close in on a spike at 0. Heuristic.
CUT_DECADES = 6
#: A resonance within this share of the width from an edge is left to that edge. Heuristic.
LEAST_CUT = 1e-9

_NODES = chebyshev.chebpts1(ORDER)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, ORDER - 1)).T
_WEIGHTS = chebyshev.chebint(_TO_SERIES, lbnd=-1, axis=1).sum(axis=1)


@dataclass(frozen=True)
class Band:
    """A band under the map x = left + width sin(t)**2, which makes the density smooth in t."""

    left: mpfr
    right: mpfr

    @property
    def width(self) -> float:
        return float(self.right - self.left)

    def at(self, t: Real) -> Real:
        inner = float(self.left) + self.width * np.sin(t) ** 2
        return np.where(t < np.pi / 4, inner, float(self.right) - self.width * np.cos(t) ** 2)

    def edge_distances(self, x: Real) -> tuple[Real, Real]:
        """x - left and right - x, exact even where the edges fall between floats."""
        left, right = float(self.left), float(self.right)
        return (x - left) - float(self.left - left), (right - x) + float(self.right - right)

    def integrand(self, solver: Solver, t: Real, floats: bool) -> Real:
        """rho dx/dt. With `floats`, they serve wherever they can tell x from the edges."""
        x = self.at(t)
        after, before = self.edge_distances(x)
        plain = (
            (np.minimum(after, before) > FLOAT_DISTANCE * x)
            & (self.width > FLOAT_WIDTH * x)
            & floats
        )
        result = np.empty_like(t)
        density = solver.with_floats("density", x[plain].astype(complex))
        result[plain] = 2 * density * np.sqrt(after[plain] * before[plain])
        with working(self.right.precision):
            span = self.right - self.left
            exact = [self.left + span * gmpy2.sin(angle) ** 2 for angle in t[~plain].tolist()]
        points = [(binary_value(x), sympy.S.Zero) for x in exact]
        values = solver.with_bits("density", points, bits_for(15))
        result[~plain] = np.array(values, dtype=float) * self.width * np.sin(2 * t[~plain])
        return result


@dataclass(frozen=True)
class Piece:
    """A range of t in a band, with rho dx/ds at Chebyshev nodes s of [-1, 1]."""

    band: Band
    middle: float
    half: float
    values: Real

    def at(self, s: Real) -> Real:
        return self.band.at(self.middle + self.half * s)

    def moment(self, order: int) -> float:
        return float((self.values * self.at(_NODES) ** order) @ _WEIGHTS)

    def error(self, order: int) -> float:
        """The last terms of the series for x**order times the density."""
        return float(abs((self.values * self.at(_NODES) ** order) @ _TO_SERIES)[-LAST_TERMS:].max())


#: A piece of a band, or an atom as (position, mass).
Cell = Piece | tuple[float, float]


def halved(
    band: Band,
    integrand: Callable[[Real, Real], Real],
    middles: Real,
    halves: Real,
    tolerance: float,
    order: int = 0,
) -> list[Piece]:
    """Halve ranges of t until each part's Chebyshev series has died away.

    integrand: rho dx/ds from t, which has a row for each range, and a column of their half widths.
    """
    done: list[Piece] = []
    while len(middles):
        if halves.min() < RESOLUTION or len(middles) > MOST_PIECES:
            raise NotConverged(
                f"the density could not be integrated near x = {band.at(middles)[0]}",
                "use density with eps > 0",
            )
        values = integrand(middles[:, None] + halves[:, None] * _NODES, halves[:, None])
        found = [Piece(band, *part) for part in zip(middles, halves, values, strict=True)]
        good = np.array([piece.error(order) <= tolerance for piece in found])
        done += compress(found, good)
        middles, halves = middles[~good], halves[~good] / 2
        middles, halves = np.append(middles - halves, middles + halves), np.tile(halves, 2)
    return done


def _pieces(
    solver: Solver,
    band: Band,
    middle: float = np.pi / 4,
    half: float = np.pi / 4,
    order: int = 0,
    tolerance: float = PIECE_TOLERANCE,
) -> list[Piece]:
    """A moment may hang on a density far below the error of floats, so it does without them."""

    def integrand(t: Real, halves: Real) -> Real:
        return halves * band.integrand(solver, t.ravel(), floats=not order).reshape(t.shape)

    return halved(band, integrand, np.array([middle]), np.array([half]), tolerance, order)


def _graded_pieces(solver: Solver, band: Band) -> list[Piece]:
    """Close in on both edges. An atom about to meet one leaves a dip that no node would see."""
    near = [0, *(np.pi / 4 / GRADING ** np.arange(GRADES, 0, -1))]
    ends = [*near, np.pi / 4, *(np.pi / 2 - t for t in reversed(near))]
    parts = (_pieces(solver, band, (a + b) / 2, (b - a) / 2) for a, b in pairwise(ends))
    return [piece for part in parts for piece in part]


def _central_cuts(solver: Solver, right: mpfr) -> list[mpfr]:
    """Cuts that close in on x = 0, where a tiny expected degree puts a spike of that width."""
    (height,) = solver.with_floats("density", np.zeros(1, complex))
    steps = int(np.log10(max(1, height * float(right))) / CUT_DECADES) if np.isfinite(height) else 0
    with working(right.precision):
        return [right / 10 ** (CUT_DECADES * step) for step in range(1, steps + 1)]


def _moment(cell: Cell, order: int) -> float:
    return cell.moment(order) if isinstance(cell, Piece) else cell[1] * cell[0] ** order


def total_mass(cells: Sequence[Cell]) -> float:
    """That of all of the pieces and atoms."""
    return sum(_moment(cell, 0) for cell in cells)


class HalfLineCells:
    """The bands and atoms of one equation on x >= 0. An even spectrum has half of any atom at 0."""

    def __init__(self, solver: Solver) -> None:
        self.solver, self.sides = solver, 2 if solver.problem.even else 1
        for pieces in _pieces, _graded_pieces:
            self.cells = self._cells(pieces)
            if not abs(self.sides * total_mass(self.cells) - 1) > MASS_TOLERANCE / 100:
                break

    def _cells(self, pieces: Callable[[Solver, Band], list[Piece]]) -> list[Cell]:
        solver, cells = self.solver, list[Cell]()
        for start, right in solver.bands(evaluate.FLOAT_BITS):
            if right <= 0:
                continue
            left, peaks = max(start, mpfr(0)), solver.resonances(right.precision)
            cuts = [x for x in peaks if min(x - left, right - x) > LEAST_CUT * (right - left)]
            cuts = sorted([*cuts, *(_central_cuts(solver, right) if start < 0 else [])])
            for a, b in pairwise([left, *cuts, right]):
                cells += pieces(solver, Band(a, b))
        for x, mass in solver.atoms((4 if self.sides == 2 else 1) * evaluate.FLOAT_BITS):
            if x >= 0:
                cells.append((float(x), float(mass) / (1 if x else self.sides)))
        return cells

    def moment(self, order: int) -> float:
        """The integral of |x|**order over the whole line. Nothing is normalised."""
        cells = self.cells
        while True:
            total = sum(_moment(cell, order) for cell in cells)
            tolerance = MOMENT_TOLERANCE * abs(total)
            rough = [isinstance(c, Piece) and c.error(order) > 2 * tolerance for c in cells]
            if not order or not any(rough):
                return self.sides * total
            finer = (
                _pieces(self.solver, c.band, c.middle, c.half, order, tolerance)
                if bad and isinstance(c, Piece)
                else [c]
                for c, bad in zip(cells, rough, strict=True)
            )
            cells = [cell for group in finer for cell in group]
