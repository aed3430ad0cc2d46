"""Refuse the edge lists that could be read in more than one way."""

import re
from itertools import combinations, islice
from typing import Any

import numpy as np

from analytic.errors import shown
from analytic.network.edge_list import EdgeList
from analytic.network.readers.edge_header import is_attribute, pair_stem
from analytic.network.readers.edge_layout import HEADER_REMEDY, Layout
from analytic.network.readers.table import Row, Table, is_number
from analytic.network.readers.text import at_line

#: Columns are compared over this many rows, and only if there are at least the fewest.
MOST_ROWS, FEWEST_ROWS = 20_000, 20


def refuse_unlikely_ends(table: Table, layout: Layout, edges: EdgeList) -> None:
    """Two other columns share many values, while the first ends are apart, few or all distinct.

    That is how a time, a layer or a row number looks when it stands before the ends.
    """
    if table.width < 3 or len(edges.first) < FEWEST_ROWS:
        return
    counts = np.bincount(edges.first, minlength=len(edges.nodes))
    few = 8 * np.count_nonzero(counts) < len(edges.nodes)
    if counts[edges.second].any() and counts.max() > 1 and not few:
        return
    rows = [row.cells for row in islice(table.rows(layout.first.line), MOST_ROWS)]
    values = [{cells[c] for cells in rows if c < len(cells)} for c in range(min(table.width, 30))]
    for column, name in enumerate((layout.header or [])[: len(values)]):
        values[column] = set() if is_attribute(name) else values[column]
    for (i, first), (j, second) in combinations(enumerate(values), 2):
        shared = len(first & second)
        chosen = i == layout.columns[0] and (j == layout.columns[1] or counts.max() == 1)
        if not chosen and shared > 5 and 4 * shared > max(len(first), len(second)):
            raise at_line(
                layout.first.line,
                f"columns {i + 1} and {j + 1} look more like the ends than columns "
                f"{layout.columns[0] + 1} and {layout.columns[1] + 1}; put a header above them "
                "that calls the right two source and target",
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
    own = 1 + (edges.first == edges.second)
    alone = (uses[edges.first] == own) & (uses[edges.second] == own)
    like_header = pair_stem(*cells[:2]) is not None or cells[:2] in (["x", "y"], ["s", "t"])
    if alone[0] and not alone.all() and (like_header or not _alike(edges.nodes[:50])):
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
