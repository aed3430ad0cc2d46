"""Refuse the tables that would pass for an edge list, but may well be something else."""

import math
import re
from itertools import combinations

import numpy as np

from analytic.errors import shown
from analytic.network.edge_list import EdgeList
from analytic.network.readers.edge_layout import Layout
from analytic.network.readers.table import SAMPLE, Table, is_number, to_float
from analytic.network.readers.text import at_line, numbered_lines

#: No edge list with as many columns is likely to be square, or to have two rows.
WIDE = 5


def _is_labelled_matrix(rows: list[list[str]], width: int) -> bool:
    """Whether the names along the top are those down the side, with numbers between."""
    names = [cells[0] for cells in rows[1:width]]
    numeric = all(is_number(cell) for cells in rows[1:] for cell in cells[1:])
    return numeric and 2 < len(rows) <= width and rows[0][1 - width :][: len(names)] == names


def _is_bare_matrix(rows: list[list[str]], width: int) -> bool:
    """Whether the numbers form a square: a wide one, one of 0 and 1, or a hollow symmetric one."""
    full = [cells for cells in rows if len(cells) == width and all(map(is_number, cells))]
    values = np.array([list(map(to_float, cells)) for cells in full]).reshape(-1, width)
    if len(values) != width and min(values.shape) <= 50:  # The sample may hold only the top.
        return False
    if len(values) == width >= WIDE:
        return True
    block = values[:width, : len(values)]
    return bool(
        np.isin(values, (0, 1)).all() or ((block == block.T).all() and not block.diagonal().any())
    )


def refuse_matrix(table: Table) -> None:
    """An adjacency matrix would pass for an edge list with extra columns."""
    rows = [row.cells for row in table.sample if len(row.cells) >= table.width - 1]
    if table.width < 3 or len(rows) < 2:
        return
    if len(rows) == 2 and table.width >= WIDE and all(map(str.isdigit, rows[0] + rows[1])):
        raise at_line(
            table.sample[0].line, "each column seems to be an edge; give one edge a row instead"
        )
    if _is_labelled_matrix(rows, table.width) or _is_bare_matrix(rows, table.width):
        raise at_line(
            table.sample[0].line,
            "this looks like an adjacency matrix, so pass it to Network as a sparse matrix; "
            "if it is an edge list, put the header 'source target' above it",
        )


def _is_graph6(line: str) -> bool:
    """Whether a line is a whole graph in graph6, whose length follows from its size, or sparse6."""
    if re.match(r">>(?:graph|sparse|digraph)6<<|:[?-~]+$", line):
        return True
    if not (found := re.fullmatch(r"(?:~([?-~]{3})|([?-}]))([?-~]+)", line)):
        return False
    n = sum((ord(digit) - 63) << 6 * i for i, digit in enumerate((found[1] or found[2])[::-1]))
    return len(found[3]) == math.ceil(math.comb(n, 2) / 6)  # A character holds six pairs.


def refuse_graph6(text: str) -> None:
    """The alphabet of graph6 holds the bar, at which a line would be split into two names."""
    if all(_is_graph6(line.strip()) for _, line in numbered_lines(text) if line.strip()):
        raise at_line(
            1, "this looks like graph6 or sparse6; read it with NetworkX, and pass that to Network"
        )


def refuse_punctuation(table: Table) -> None:
    """Tuples, JSON and `u: v w` would give nodes with brackets or colons in their names."""
    line, cells = table.sample[0]
    entry = re.fullmatch(r"\(\d+, ?\d+\)", cells[0]) and any(map(is_number, cells[1:2]))
    if entry or re.fullmatch(r"[(\[{][^)\]}]*", cells[0]):
        raise at_line(
            line,
            f"{shown(cells[0])} looks like JSON or Python; load it there and pass the edges to "
            "Network, or write one edge a row without brackets",
        )
    if all(row.cells[0].endswith(":") for row in table.body):
        raise at_line(line, "these seem to be lists of neighbours; give one edge a row, no colon")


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


def refuse_neighbours(table: Table, layout: Layout, edges: EdgeList) -> None:
    """Lists of neighbours: `u v w`, or the lines `v` under a line `# u`."""
    if layout.header or layout.columns != (0, 1):
        return
    rows = (row.cells for row in table.rows(layout.first.line))
    each_once = table.width > 2 and np.bincount(edges.first).max() == 1
    titles = [text[2:] for line, text in table.comments.items() if line > layout.first.line]
    ends = {row.cells[0] for row in table.sample}
    if (len(titles) > 2 and 2 * len(ends.intersection(titles)) > len(titles)) or (
        each_once and len(edges.first) > 2 and _lists_neighbours(list(rows))
    ):
        raise at_line(
            layout.first.line,
            "these seem to be lists of neighbours; give one edge a row, under a header that "
            "calls two columns source and target",
        )


def refuse_whole_edges(layout: Layout, edges: EdgeList) -> None:
    """Cells such as `u v tag` or Cytoscape's `u (pp) v` hold a whole edge, and are no nodes.

    Such cells rarely repeat and join up into no path, while their words recur in two places.
    """
    if layout.numbered or np.isin(edges.second[edges.first != edges.second], edges.first).any():
        return
    for column, ends in zip(layout.columns, (edges.first, edges.second), strict=True):
        names = (edges.nodes[i].split() for i in set(ends[:SAMPLE].tolist()))
        cells = [words for words in names if len(words) > 2]
        if 2 * len(cells) <= len(ends[:SAMPLE]):
            continue
        places = [{words[i] for words in cells} for i in (0, 1, -1)]
        if any(
            len(a & b) > 1 and 8 * len(a & b) > min(len(a), len(b))
            for a, b in combinations(places, 2)
        ):
            raise at_line(
                layout.first.line,
                f"each cell of column {column + 1} seems to hold both ends of an edge; give them "
                "a column each, under a header that calls them source and target",
            )


def refuse_kinds(table: Table, layout: Layout) -> None:
    """Without a header, a column of few words may give the kind of each edge, and no end."""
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
    if is_kind:
        raise at_line(
            layout.first.line,
            "the third column seems to hold nodes too; give one edge a row, under a header that "
            "calls two columns source and target",
        )
