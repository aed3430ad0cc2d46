"""Edge lists: SNAP, KONECT, CSV and their kin."""

import io
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np

from analytic.errors import InvalidInput, shown
from analytic.network import edge_list
from analytic.network.edge_list import EdgeList
from analytic.network.readers import (
    edge_comments,
    edge_doubts,
    edge_layout,
    matrix_market,
    other_tables,
)
from analytic.network.readers.edge_header import key, named_columns, pair_stem
from analytic.network.readers.edge_layout import Layout
from analytic.network.readers.table import MISSING, SHEET_ERRORS, Table, is_number, to_float
from analytic.network.readers.text import at_line

_NO_NODE = frozenset(["", *SHEET_ERRORS])


def _quick(table: Table, layout: Layout) -> Any:
    """The ends as one array if every row is plain integers of one width, and otherwise None."""
    width = len(layout.first.cells)
    if max(layout.columns) >= width:
        return None
    body = table.text_from(layout.first.line)
    if table.separator:
        width = body[: body.find("\n")].count(table.separator) + 1
    kinds = [(f"c{c}", "i8" if c in layout.columns else "U1") for c in range(width)]
    try:
        stream = io.BytesIO(body.encode())
        found = np.loadtxt(
            stream, kinds, "#", table.separator, quotechar='"', ndmin=1, encoding="utf-8"
        )
        pairs = np.column_stack([found[f"c{c}"] for c in layout.columns])
    except ValueError:
        return None
    # A mark inside a row may be part of a name, and one before a capital a spreadsheet's error.
    return None if "#" in body and re.search(r"[^\s#]#|#[A-Z]{3}|#N/A", body) else pairs


def _ends(table: Table, layout: Layout) -> Iterator[tuple[str, str]]:
    (left, right), width, last = layout.columns, len(layout.first.cells), max(layout.columns)
    for row in table.rows(layout.first.line):
        cells = row.cells
        if len(cells) <= last or cells[left] in _NO_NODE or cells[right] in _NO_NODE:
            raise at_line(
                row.line,
                f"{shown(' '.join(cells))} is not an edge; give it two nodes, or begin it with #",
            )
        if cells == layout.header:  # Files were joined end to end.
            continue
        if len(cells) != width:
            edge_doubts.refuse_uneven_row(table, layout, row)
        yield cells[left], cells[right]


def _line_of(table: Table, layout: Layout, name: str) -> int:
    rows = table.rows(layout.first.line)
    return next(row.line for row in rows if name in (row.cells[c] for c in layout.columns))


def _whole(name: str) -> int | None:
    """The integer that an id stands for, also as written by `numpy.savetxt`."""
    if not is_number(name) or len(name) > 1000 or re.search(r"[eE][+-]?\d{3}", name):
        return None
    value = Decimal(name.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    rounded = value.as_tuple().exponent > 0 and len(value.as_tuple().digits) > 1  # type: ignore[operator]
    return int(value) if value == int(value) and not rounded else None


def _as_numbers(table: Table, layout: Layout, edges: EdgeList, may_mix: bool) -> EdgeList:
    """Make 7 and 7.0 one node. A word among numbered nodes is an error unless they `may_mix`."""
    ids = {name: _whole(name) for name in edges.nodes}
    plain = any(name.isdigit() for name in ids)
    for name, value in ids.items():
        grouped = plain and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", name)
        damaged = name.lower() in MISSING or "E+" in name
        if grouped or (value is None and (damaged or not may_mix)):
            raise at_line(
                _line_of(table, layout, name),
                f"the node {shown(name)} is not a plain whole number like the others; mend it, or "
                "if it is a name put the header 'source target' above the edges",
            )
    if names := [name for name, value in ids.items() if value is None]:
        edges.notes.append(f"took {shown(names[0])} for a name, though most nodes are numbers")
        return edges
    position = {value: i for i, value in enumerate(sorted({v or 0 for v in ids.values()}))}
    moved = np.array([position[value or 0] for value in ids.values()])
    return EdgeList(list(position), moved[edges.first], moved[edges.second])


def _has_size_line(table: Table, layout: Layout) -> bool:
    """Whether the first row is a Matrix Market size line, `nodes nodes entries`."""
    line, cells = layout.first
    later = [row for row in table.sample if row.line > line]
    sizes = len(cells) == 3 and all(map(matrix_market.is_size, cells)) and cells[0] == cells[1]
    if layout.header or not sizes or not later:
        return False
    if all(len(row.cells) == 2 for row in later):
        return True
    ends = (_whole(cell) or 0 for row in table.rows(line) for cell in row.cells[:2])
    return int(cells[2]) > 1 and all(end <= int(cells[0]) for end in ends)


def _edges(table: Table, layout: Layout, header: bool | None) -> EdgeList:
    if layout.numbered and (pairs := _quick(table, layout)) is not None:
        return edge_list.from_integers(pairs)
    edges = edge_list.from_names(_ends(table, layout))
    if not len(edges.first):
        raise InvalidInput("the file has no edges; give one with edges")
    if layout.numbered:
        return _as_numbers(table, layout, edges, may_mix=bool(layout.header) or header is False)
    edge_doubts.refuse_unclear_names(table, layout, edges, header)
    if blanks := [name for name in edges.nodes if name.lower() in MISSING]:
        edges.notes.append(f"took {shown(blanks[0])} for a name, not for a missing value")
    return edges


def _is_header(cells: list[str]) -> bool:
    return bool(named_columns(cells)) or any(pair_stem(*pair) for pair in pairwise(cells))


def _column_notes(table: Table, layout: Layout) -> Iterator[str]:
    """What the reader should know about the columns that were left out."""
    names = layout.header if layout.header and len(layout.header) == table.width else []
    if sum(map(bool, layout.first.cells)) > 2:
        left, right = (shown(names[c]) if names else str(c + 1) for c in layout.columns)
        yield f"ignored all columns but {left} and {right}"
    for column in (c for c, name in enumerate(names) if key(name) in ("weight", "w")):
        cells = (cell for row in table.sample for cell in row.cells[column : column + 1])
        if any(is_number(cell) and not to_float(cell) for cell in cells):
            yield "kept the edges of weight 0"


def read(text: str, header: bool | None = None) -> EdgeList:
    """Read one edge from each row. Columns beyond the two ends are ignored."""
    other_tables.refuse_graph6(text)
    table = Table(text, _is_header)
    other_tables.refuse_punctuation(table)
    layout = edge_layout.find(table, header)
    named = named_columns(layout.header or table.commented_header(layout.first.line))
    header_names_ends = bool(named and layout.header)
    if header is None and not header_names_ends:
        other_tables.refuse_matrix(table)
        if _has_size_line(table, layout):
            return matrix_market.entries(table, layout.first, "general")
        other_tables.refuse_kinds(table, layout)
    edges = _edges(table, layout, header)
    if not header_names_ends:
        other_tables.refuse_whole_edges(layout, edges)
    if header is None and not named:
        other_tables.refuse_neighbours(table, layout, edges)
        edge_doubts.refuse_unlikely_ends(table, layout, edges)
    if header is None and not layout.header:
        edge_doubts.refuse_counts(layout, edges)
    edges.notes += _column_notes(table, layout)
    above = (text for number, text in table.comments.items() if number < layout.first.line)
    return edge_comments.as_declared("\n".join(above), edges)
