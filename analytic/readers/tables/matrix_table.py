"""Adjacency and two-mode incidence matrices as text, with or without labels."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np
from scipy import sparse

from analytic.core.caching import cached_property
from analytic.errors import shown
from analytic.network.construction.edge_list import EdgeList
from analytic.readers.entries import from_adjacency, from_incidence, is_adjacency, of_entries
from analytic.readers.faults import LOAD_IT, ambiguous, at_line, call, header_or_not
from analytic.readers.options import Weight
from analytic.readers.tables.column_names import key
from analytic.readers.tables.grids import Cutter, Grid, can_label, has_text, is_default
from analytic.readers.tables.rows import TOTALS, WIDE, Table


def _is_adjacency(grid: Grid) -> bool | None:
    """True for equal labels on both sides, or a square that can be nothing else.

    False is a doubt, and None says that this is no adjacency matrix.
    """
    (n, m), top, side = grid.matrix.shape, grid.top, grid.side
    if n != m or not n or (n < WIDE and any(i != j for _, i, j in grid.missing)):
        return None
    if n == 1:
        return (
            False
            if (grid.is_matched and not grid.is_all_numbers)
            or (grid.corner == "" and is_default(top))
            else None
        )
    sign = is_adjacency(grid.matrix)
    if grid.is_matched and not grid.is_all_numbers:
        # pandas numbers the rows and the columns of two or three edges alike.
        return has_text(top) or n >= WIDE or bool(sign) or not grid.matrix.diagonal().any()
    if grid.names_ends or (grid.is_all_numbers and not grid.is_matched):
        return None
    if top and side and not (is_default(top) or is_default(side)):  # They may be two kinds of node.
        return None
    if n == 2 and not (top or side) and grid.matrix.toarray().tolist() == [[0, 1], [1, 0]]:
        return None  # As edges, it is the same.
    if grid.is_all_numbers or (n == 2 and (top or side)):
        return None if sign is None else False
    return False if sign is None and n >= WIDE and not top else sign


def _is_incidence(grid: Grid) -> bool | None:
    """The same for two sets of names with nothing in the corner: True round zeros and ones."""
    top, side = grid.top or [], grid.side or []
    if grid.corner or grid.names_ends or grid.is_matched or len(top) < 2 or not has_text(top):
        return None
    if (grid.matrix.data == 1).all() and set(top).isdisjoint(side) and len(set(side)) > 1:
        return (len(top) > 2 or has_text(side)) and not is_default(top)
    return False if has_text(side) else None


def _refuse_missing(cells: list[tuple[int, int, int]]) -> None:
    for line, _, column in cells:
        raise at_line(
            line, f"entry {column + 1} is missing, which is neither an edge nor none", LOAD_IT
        )


def _refuse_totals(grid: Grid) -> None:
    """A last row or column of sums would become a hub."""
    for labels, matrix in ((grid.side, grid.matrix), (grid.top, grid.matrix.T)):
        last = matrix.row == matrix.shape[0] - 1
        adds_up = np.isclose(matrix.data[last].sum(), matrix.data[~last].sum())
        corner = matrix.data[last & (matrix.col == matrix.shape[1] - 1)].sum()
        is_grand_total = min(matrix.shape) > 3 and 2 * corner == matrix.data[last].sum() != 0
        if labels and adds_up and (is_grand_total or key(labels[-1]) in {*TOTALS, "all"}):
            raise at_line(grid.line, f"{shown(labels[-1])} holds sums, and is no node", LOAD_IT)


def _lined_up(grid: Grid) -> tuple[sparse.coo_array, list[str] | None]:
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
    return of_entries(shape, row[matrix.row], column[matrix.col], matrix.data), list(place)


def _stands_out(labels: list[str], grid: Grid) -> bool:
    counts = len(labels) > 2 and (is_default(labels) or bool((grid.matrix.data == 1).all()))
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
            if height - (top in first) == m or (top and side and self._cutter.may_be_two_mode())
        )
        return [grid for grid in found if grid and can_label(grid.top) and can_label(grid.side)]

    def format(self) -> str | None:
        """The kind of matrix that the table is, or None."""
        signs = {"matrix": _is_adjacency, "incidence": _is_incidence}
        if self._header and any(grid.is_matched for grid in self._grids):
            return "matrix"
        found = [(name, sign(grid)) for name, sign in signs.items() for grid in self._grids]
        for name, sure in found:
            if sure:
                return name
        if any(sure is False for _, sure in found):
            calls = call(format="matrix"), call(format="incidence"), call(format="edgelist")
            raise ambiguous(self._cutter.rows[0], "this may be a matrix or edges", *calls)
        return None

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
            if grid.top and grid.top[1:] and len(set(grid.top)) == 1:  # As pandas' pivot_table.
                raise at_line(grid.line, "one label stands above all columns", LOAD_IT)
            return grid
        problem = "the rows are not numbers of one length, with any labels above and to the left"
        raise at_line(self._cutter.odd_line(), problem, LOAD_IT)

    def adjacency(self, weight: Weight) -> EdgeList:
        """Read an entry that is not 0 as an edge."""
        square = [grid for grid in self._grids if grid.matrix.shape[0] == grid.matrix.shape[1]]
        signs = [(grid, _is_adjacency(grid)) for grid in square]
        best = [grid for grid, sign in signs if sign]
        likely = [grid for grid, sign in signs if sign is not None]
        if len(best or likely) > 1 or (best and any(grid.is_all_numbers for grid in likely)):
            raise header_or_not(self._cutter.rows[0])
        square = sorted(best or likely or square, key=lambda grid: grid.is_all_numbers)
        labelled = (grid for grid in self._plain() if grid.top and grid.side)
        grid = self._first(best, labelled, square, self._plain())
        _refuse_missing([cell for cell in grid.missing if cell[1] != cell[2]])
        edges = from_adjacency(*_lined_up(grid), weight=weight)
        side, top = grid.side or [], set(grid.top or ())
        if top and top < set(side):
            lone = next(label for label in side if label not in top)
            edges.notes.append(f"took {shown(lone)} for a node, though it has no column")
        return edges

    def incidence(self, weight: Weight) -> EdgeList:
        """Read the rows and the columns as two kinds of node."""
        grid = self._first(filter(_is_incidence, self._grids), self._plain())
        _refuse_missing(grid.missing)
        return from_incidence(grid.matrix, grid.side, grid.top, weight=weight)
