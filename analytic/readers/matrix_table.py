"""Adjacency and two-mode incidence matrices as text, with or without labels."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from analytic.core.caching import cached_property
from analytic.errors import shown
from analytic.network.edge_list import EdgeList
from analytic.readers.edge_header import key, lettered_columns, pair_stem
from analytic.readers.entries import Entries, from_adjacency, from_incidence
from analytic.readers.faults import LOAD_IT, Fit, at_line
from analytic.readers.grids import Cutter, Grid, can_label, has_text, is_default
from analytic.readers.options import HEADER_REMEDY, Weight
from analytic.readers.rows import TOTALS, WIDE, Table


def _sure_if(sure: object, maybe: object = True) -> Fit:
    return Fit.SURE if sure else Fit(bool(maybe))


def _as_adjacency(grid: Grid, header: bool | None = None) -> Fit:
    """The smaller a square and the fewer its labels, the more its values must show."""
    matrix, (n, m) = grid.matrix, grid.matrix.shape
    if n != m or not n or (n < WIDE and any(i != j for _, i, j in grid.missing)):
        return Fit.NO
    if n == 1:
        labelled = grid.is_matched or (grid.corner == "" and is_default(grid.top))
        return Fit(labelled and not grid.is_all_numbers)
    binary, hollow, symmetric = matrix.is_binary, matrix.is_hollow, matrix.is_symmetric
    simple, any_sign = hollow and symmetric, binary or hollow or symmetric
    if grid.is_matched and grid.is_all_numbers:
        likely = binary or (n > 2 and is_default(grid.top) and (hollow or symmetric))
        return _sure_if(likely and n > 2, likely and hollow)
    if grid.is_matched and n == 2:
        return _sure_if(has_text(grid.top) or simple, any_sign)
    if grid.is_matched:
        return _sure_if(has_text(grid.top) or any_sign or n >= WIDE)
    if grid.names_ends or grid.is_all_numbers:
        return Fit.NO
    if n == 2:
        return Fit(bool(grid.top or grid.side) and simple)
    has_zeros = int((matrix.column > 1).sum()) < n * (n - 2)  # beyond the ends of an edge
    thin = 2 * len(matrix.value) <= n * n + 1
    likely = binary or hollow or ((symmetric or thin or n >= WIDE) and has_zeros)
    if grid.top and grid.side:  # They may be two kinds of node.
        counts = is_default(grid.top) or is_default(grid.side)
        return _sure_if(counts and simple, simple or (counts and likely))
    bare = not grid.side and (not grid.top or has_text(grid.top))
    return _sure_if(
        simple or ((hollow or symmetric) and (binary or n >= WIDE)),
        likely or (bare and n >= WIDE and header is None),
    )


def _as_incidence(grid: Grid) -> Fit:
    """Two sets of labels around zeros and ones, or around counts that are mostly zero."""
    (n, m), top, side = grid.matrix.shape, grid.top, grid.side
    if not top or not side or m < 2 or len(set(side)) < n:
        return Fit.NO
    if grid.is_matched or grid.names_ends or grid.is_all_numbers:
        return Fit.NO
    apart, named, filled = set(top).isdisjoint(side), has_text(side), len(grid.matrix.value)
    if grid.matrix.is_binary and named:
        return _sure_if(apart and (m > 2 or not grid.corner), filled < n * m)
    if grid.matrix.is_binary:  # The numbers at the side may count the rows of an edge list.
        large = min(n, m) > 2
        return _sure_if(large and apart and not grid.corner and has_text(top), large)
    if m >= WIDE and 2 * filled <= n * m:
        return _sure_if(apart and named and not grid.corner)
    like_ends = lettered_columns(top) or is_default(top) or len(pair_stem(*top[:2]) or "") > 1
    return Fit(named and not grid.corner and not like_ends)


def _refuse_missing(cells: list[tuple[int, int, int]]) -> None:
    for line, _, column in cells:
        raise at_line(
            line, f"entry {column + 1} is missing, which is neither an edge nor none; {LOAD_IT}"
        )


def _refuse_totals(grid: Grid) -> None:
    """A last row or column of sums would become a hub."""
    for labels, matrix in ((grid.side, grid.matrix), (grid.top, grid.matrix.transposed())):
        last = matrix.row == matrix.shape[0] - 1
        adds_up = np.isclose(matrix.value[last].sum(), matrix.value[~last].sum())
        corner = matrix.value[last & (matrix.column == matrix.shape[1] - 1)].sum()
        is_grand_total = min(matrix.shape) > 3 and 2 * corner == matrix.value[last].sum() != 0
        if labels and adds_up and (is_grand_total or key(labels[-1]) in {*TOTALS, "all"}):
            raise at_line(grid.line, f"{shown(labels[-1])} holds sums, and is no node; {LOAD_IT}")


def _lined_up(grid: Grid) -> tuple[Entries, list[str] | None]:
    """The matrix and its nodes. Labels in two orders, or two subsets of them, line up by name."""
    matrix, side, top = grid.matrix, grid.side, grid.top
    if not side or not top:
        return matrix, side or top
    counts = is_default(top) and is_default(side) and len(top) == len(side)
    renamed = grid.is_matched and sorted(set(top)) != sorted(side)
    if counts or renamed or set(top).isdisjoint(side):
        return matrix, top if is_default(side) and not (counts or renamed) else side
    place = {name: i for i, name in enumerate(dict.fromkeys(side + top))}
    row, column = (np.array([place[name] for name in names]) for names in (side, top))
    shape = len(place), len(place)
    return Entries(shape, row[matrix.row], column[matrix.column], matrix.value), list(place)


def _stands_out(labels: list[str], grid: Grid) -> bool:
    counts = len(labels) > 2 and (is_default(labels) or grid.matrix.is_binary)
    return has_text(labels) or grid.corner == "" or (counts and can_label(labels))


class Matrices:
    """The readings of one table as a matrix, each worked out at most once."""

    def __init__(self, table: Table, header: bool | None) -> None:
        self._header, self._cutter = header, Cutter(table)
        self._shapes = [s for s in self._cutter.shapes() if header in (None, s[0] is not None)]

    @cached_property
    def _grids(self) -> list[Grid]:
        """The cuts that are square, or have labels on both sides."""
        height, first = self._cutter.height(), self._cutter.rows[:1]
        found = (
            self._cutter.cut(top, side, m)
            for top, side, m in self._shapes
            if height - (top in first) == m or (top and side and self._cutter.may_be_bipartite())
        )
        return [grid for grid in found if grid and can_label(grid.top) and can_label(grid.side)]

    def fits(self) -> dict[str, Fit]:
        """How well the table fits each of the two formats."""
        one = max((_as_adjacency(grid, self._header) for grid in self._grids), default=Fit.NO)
        two = max(map(_as_incidence, self._grids), default=Fit.NO)
        if Fit.MAYBE in (one, max(one, two)):
            one = two = Fit(bool(one or two))  # Whatever may be the one may be the other.
        return {"matrix": one, "incidence": Fit.NO if one == Fit.SURE else two}

    def _plain(self) -> Iterator[Grid]:
        """The cuts whose labels do not look like entries, from the most labels to the fewest."""
        for shape in sorted(self._shapes, key=lambda s: (s[0] is None, not s[1])):
            if not (grid := self._cutter.cut(*shape)):
                continue
            tops = [] if self._header else [grid.top]
            if all(_stands_out(labels, grid) for labels in [grid.side, *tops] if labels):
                yield grid

    def _first(self, *choices: Iterable[Grid]) -> Grid:
        for grid in chain(*choices):
            _refuse_totals(grid)
            return grid
        problem = "the rows are not numbers of one length, with any labels above and to the left"
        raise at_line(self._cutter.odd_line(), f"{problem}; {LOAD_IT}")

    def adjacency(self, weight: Weight) -> EdgeList:
        """Read an entry that is not 0 as an edge."""
        square = [grid for grid in self._grids if grid.matrix.shape[0] == grid.matrix.shape[1]]
        best = max(map(_as_adjacency, square), default=Fit.NO)
        square = [grid for grid in square if _as_adjacency(grid) == best]
        square.sort(key=lambda grid: grid.is_all_numbers)
        if best and len(square) > 1:
            problem = f"the first row may be labels or entries; {HEADER_REMEDY}"
            raise at_line(square[0].line, problem)
        labelled = (grid for grid in self._plain() if grid.top and grid.side)
        grid = self._first(square * (best == Fit.SURE), labelled, square, self._plain())
        _refuse_missing([cell for cell in grid.missing if cell[1] != cell[2]])
        edges = from_adjacency(*_lined_up(grid), weight=weight)
        side, top = grid.side or [], set(grid.top or ())
        if top and top < set(side):
            lone = next(label for label in side if label not in top)
            edges.notes.append(f"took {shown(lone)} for a node, though it has no column")
        return edges

    def incidence(self, weight: Weight) -> EdgeList:
        """Read the rows and the columns as two kinds of node."""
        grid = self._first(filter(_as_incidence, self._grids), self._plain())
        _refuse_missing(grid.missing)
        return from_incidence(grid.matrix, grid.side, grid.top, weight=weight)
