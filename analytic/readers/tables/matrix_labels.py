"""An adjacency matrix among other things, which its labels pick out wherever they stand."""

from itertools import dropwhile, product

import numpy as np

from analytic.errors import InvalidInput, shown
from analytic.network.construction.edge_list import EdgeList
from analytic.readers.entries import from_adjacency, of_dense
from analytic.readers.faults import LOAD_IT
from analytic.readers.options import Weight
from analytic.readers.tables.column_names import key
from analytic.readers.tables.grids import TOP_ROWS, has_text, value_of
from analytic.readers.tables.rows import TOTALS, Table, filled_width, indent, is_number


def _picked(header: list[str], rows: list[list[str]], side: int, weight: Weight) -> EdgeList | None:
    """The rows and columns that share a label, if all others hold totals or remarks."""
    names = {cells[side] for cells in rows} & {*header[:side], *header[side + 1 :]} - {""}
    kept = [cells for cells in rows if cells[side] in names]
    others = [cells[side] for cells in rows if cells[side] not in names]
    if len(kept) != len(names) or len(names) < 2 or is_number(header[side]):
        return None
    if not {*map(key, others)} <= TOTALS or not TOTALS.isdisjoint(map(key, names)):
        return None
    columns = [header.index(cells[side]) for cells in kept]
    entries = [[cells[c] for c in columns] for cells in kept]
    matrix = np.array([[value_of(cell) for cell in row] for row in entries], float)
    np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal()))
    if np.isnan(matrix).any() or any(map(has_text, entries)):
        if len(names) < 3 or 2 * np.isnan(matrix).sum() > len(names) or not has_text([*names]):
            return None
        raise InvalidInput("an entry of the labelled matrix is no number", LOAD_IT)
    for c in sorted({*range(len(header))} - {side, *columns}):
        cells = [row[c] for row in kept]
        # An empty column is a node without edges, unless zeros are written out.
        is_empty = not any(cells) and (not header[c] or any("0" in row for row in entries))
        if not (is_empty or has_text(cells) or key(header[c]) in TOTALS) or header[c] in names:
            return None
        others += [header[c]] * bool(header[c] or any(cells))
    if matrix.diagonal().any() and not has_text([*names]):
        return None  # pandas numbers the rows and the columns of a few edges alike.
    edges = from_adjacency(of_dense(matrix), [cells[side] for cells in kept], weight=weight)
    edges.notes += [f"left out {', '.join(map(shown, dict.fromkeys(others)))}"] * bool(others)
    return edges


def read(table: Table, weight: Weight) -> EdgeList | None:
    """The network, or None if this is no such matrix, or a plain one with nothing beside it."""
    if len(table.sample) > max(len(row.cells) for row in table.sample) + TOP_ROWS:
        return None
    rows = [row.cells for row in table.rows(keep_empty=True)]
    margin, width = min(map(indent, rows), default=0), max(map(filled_width, rows), default=0)
    rows = list(dropwhile(lambda cells: sum(map(bool, cells)) < 2, rows))  # Titles stand above.
    if len(rows) < 3 or min(map(len, rows)) < width:
        return None
    rows = [cells[margin:width] for cells in rows]
    if {*rows[0][1:]} == {cells[0] for cells in rows[1:]}:
        return None
    places = product([(rows[0], rows[1:]), (rows[-1], rows[:-1])], [0, width - margin - 1])
    return next(filter(None, (_picked(*parts, side, weight) for parts, side in places)), None)
