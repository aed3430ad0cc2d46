"""Refuse the tables that would pass for an edge list, but may well be something else."""

import re
from typing import Any

import numpy as np

from analytic.edge_list import EdgeList
from analytic.errors import shown
from analytic.readers.edge_layout import HEADER_REMEDY, Layout
from analytic.readers.table import Row, Table, is_number, to_float
from analytic.readers.text import at_line


def _is_labelled_matrix(rows: list[list[str]], width: int) -> bool:
    """Whether the names along the top are those down the side, with numbers between."""
    names = [cells[0] for cells in rows[1:width]]
    numeric = all(is_number(cell) for cells in rows[1:] for cell in cells[1:])
    return numeric and len(names) > 1 and rows[0][1 - width :][: len(names)] == names


def _is_bare_matrix(rows: list[list[str]], width: int) -> bool:
    """Whether the numbers form a square of zeros and ones, or a symmetric one with no diagonal."""
    full = [cells for cells in rows if len(cells) == width and all(map(is_number, cells))]
    values = np.array([list(map(to_float, cells)) for cells in full]).reshape(-1, width)
    if len(values) != width and min(values.shape) <= 50:  # The sample may hold only the top.
        return False
    block = values[:width, : len(values)]
    return bool(
        np.isin(values, (0, 1)).all() or ((block == block.T).all() and not block.diagonal().any())
    )


def refuse_matrix(table: Table) -> None:
    """An adjacency matrix would pass for an edge list with extra columns."""
    rows = [row.cells for row in table.sample if len(row.cells) >= table.width - 1]
    if table.width < 3 or len(rows) < 2:
        return
    if _is_labelled_matrix(rows, table.width) or _is_bare_matrix(rows, table.width):
        raise at_line(
            table.sample[0].line,
            "this looks like an adjacency matrix, so pass it to Network as a sparse matrix; "
            "if it is an edge list, put the header 'source target' above it",
        )


def refuse_brackets(table: Table) -> None:
    """Tuples and JSON would give nodes with brackets in their names."""
    line, cells = table.sample[0]
    if re.fullmatch(r"[(\[{][^)\]}]*", cells[0]):
        raise at_line(
            line,
            f"{shown(cells[0])} looks like JSON or Python; load it there and pass the edges to "
            "Network, or write one edge a row without brackets",
        )


def _lists_neighbours(rows: list[list[str]]) -> bool:
    """Whether each row is a node of its own, followed by nodes that list it in turn."""
    lists = {cells[0]: cells[1:] for cells in rows}
    mutual = [u in lists[v] and u != v for u in lists for v in lists[u] if v in lists]
    return (
        len(lists) == len(rows)
        and len(mutual) > len(rows) / 2
        and all(mutual)
        and any(v in lists for cells in rows for v in cells[2:])
    )


def refuse_other_columns(table: Table, layout: Layout) -> None:
    """Without a header, a column of few words or a list of neighbours is not a pair of ends."""
    rows = [row.cells for row in table.sample if row.line >= layout.first.line]
    if layout.header or layout.columns != (0, 1) or len(rows) < 3 or min(map(len, rows)) < 3:
        return
    first, second, third = ({cells[column] for cells in rows} for column in range(3))
    is_kind = any(
        2 * len(kinds) < len(rows)
        and not any(map(is_number, kinds))
        and kinds.isdisjoint(ends)
        and not ends.isdisjoint(third)
        and len(third) > len(kinds)
        for kinds, ends in ((first, second), (second, first))
    )
    if is_kind or _lists_neighbours(rows):
        raise at_line(
            layout.first.line,
            "the third column seems to hold nodes too; give one edge a row, under a header that "
            "calls two columns source and target",
        )


def _is_optional_column(table: Table, layout: Layout, row: Row) -> bool:
    """Whether a row's other length is explained by a weight or a label that not every edge has."""
    extras = [cell for cells in (row.cells, layout.first.cells) for cell in cells[2:]]
    if layout.numbered and not all(cell.isdigit() for cell in extras):
        return True
    if table.separator and layout.header:
        return len(row.cells) <= max(len(layout.header), len(layout.first.cells))
    if layout.numbered or not all(map(is_number, extras)):
        return False
    return bool(table.separator or (extras and not any(cell.isdigit() for cell in extras)))


def refuse_uneven_row(table: Table, layout: Layout, row: Row) -> None:
    """Rows of unequal length may be lists of neighbours, or hold names with spaces."""
    if not _is_optional_column(table, layout, row):
        raise at_line(
            row.line,
            f"this row has {len(row.cells)} columns, but line {layout.first.line} has "
            f"{len(layout.first.cells)}; give one edge a row, and quote names that hold the "
            "separator",
        )


def _alike(names: Any) -> bool:
    """Whether all names follow one pattern, such as n1, n2, n3 or single letters."""
    patterns = {re.sub(r"\d+", "0", name) for name in names}
    return len(patterns) == 1 or max(map(len, names)) == 1


def refuse_unclear_names(
    table: Table, layout: Layout, edges: EdgeList, header: bool | None
) -> None:
    """Names cannot always be told from comments, from a header, or from the next name."""
    line, cells = layout.first
    third_name = len(cells) > 2 and not re.match(r"[+-]?\.?\d", cells[2])
    if third_name and table.separator is None and not layout.header:
        raise at_line(
            line,
            f"{shown(' '.join(cells))} has more than two names; separate them by commas or tabs, "
            "or add a header",
        )
    for number, text in table.comments.items():
        found = table.split(number, text.replace('"', "")) if re.match(r"#\w", text) else []
        if len(found) == len(cells) and (
            number > line or found[-1].startswith("#") or not set(found).isdisjoint(edges.nodes)
        ):
            raise at_line(
                number,
                f"{shown(text)} may be a comment or an edge; quote the name, or put a "
                "space after #",
            )
    if header is not None or layout.header:
        return
    uses = np.bincount(np.concatenate([edges.first, edges.second]))
    alone = (uses[edges.first] == 1) & (uses[edges.second] == 1)
    if alone[0] and not alone.all() and not _alike(edges.nodes[:50]):
        raise at_line(
            line,
            f"{shown(' '.join(cells))} occurs nowhere else, so it may be a header or an edge; "
            + HEADER_REMEDY,
        )


def refuse_counts(layout: Layout, edges: EdgeList) -> None:
    """A first row `nodes edges` that fits the rest of the file cannot be told from an edge."""
    if len(layout.first.cells) != 2 or len(edges.first) < 4 or isinstance(edges.nodes[0], str):
        return
    n, m = edges.nodes[edges.first[0]], edges.nodes[edges.second[0]]
    top = edges.nodes[max(edges.first[1:].max(), edges.second[1:].max())]
    if m == len(edges.first) - 1 and top <= n and (m > 9 or n <= top + 1):
        raise at_line(
            layout.first.line,
            f"'{n} {m}' may be an edge, or the numbers of nodes and edges; {HEADER_REMEDY}",
        )
