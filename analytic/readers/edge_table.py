"""Edge lists: SNAP, KONECT, CSV and their kin."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from analytic.errors import InvalidInput, shown
from analytic.network import edge_list
from analytic.network.edge_list import EdgeList
from analytic.readers import bulk, edge_doubts, edge_layout, snap_konect
from analytic.readers.edge_header import key, named_columns
from analytic.readers.edge_layout import Layout
from analytic.readers.faults import LOAD_IT, at_line
from analytic.readers.options import CHOOSE_OTHERS, COLUMNS, FORMAT, Choice, format_option
from analytic.readers.rows import MISSING, SHEET_ERRORS, Table, is_number, to_float

_NO_NODE = frozenset(["", *SHEET_ERRORS])


class Told(NamedTuple):
    """What the caller has said of a table, and so need not be asked."""

    header: bool | None = None
    columns: Choice | None = None
    is_edge_list: bool = False


def _ends(table: Table, layout: Layout, any_width: bool) -> Iterator[tuple[str, str]]:
    (left, right), width, last = layout.columns, len(layout.first.cells), max(layout.columns)
    padded = edge_doubts.padded_width(table, layout)
    for row in table.rows(layout.first.line):
        cells = row.cells
        if len(cells) <= last or cells[left] in _NO_NODE or cells[right] in _NO_NODE:
            raise at_line(
                row.line,
                f"{shown(' '.join(cells))} is not an edge, as it lacks a node in column {left + 1} "
                f"or {right + 1}; give other {COLUMNS} or another {FORMAT}, or {LOAD_IT}",
            )
        if cells == layout.header:  # Files were joined end to end.
            continue
        if len(cells) != width and len(cells) > padded and not any_width:
            edge_doubts.refuse_uneven_row(table, layout, row)
        yield cells[left], cells[right]


def _line_of(table: Table, layout: Layout, name: str) -> int:
    rows = table.rows(layout.first.line)
    return next(row.line for row in rows if name in (row.cells[c] for c in layout.columns))


def _whole(name: str) -> int | None:
    """The integer that an id stands for, also as written by `numpy.savetxt`."""
    if len(name) < 30 and name.isascii() and name.isdigit():
        return int(name)
    if not is_number(name) or len(name) > 1000 or re.search(r"[eE][+-]?\d{3}", name):
        return None
    value = Decimal(name.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    rounded = value.as_tuple().exponent > 0 and len(value.as_tuple().digits) > 1  # type: ignore[operator]
    return int(value) if value == int(value) and not rounded else None


def _as_numbers(table: Table, layout: Layout, edges: EdgeList, told: Told) -> EdgeList:
    """Make 7 and 7.0 one node. A word among numbered nodes is an error unless it is vouched for."""
    may_mix = bool(layout.header) or told.header is False
    ids = {name: _whole(name) for name in edges.nodes}
    plain = any(name.isdigit() for name in ids)
    for name, value in ids.items():
        grouped = plain and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", name)
        damaged = name.lower() in MISSING or "E+" in name
        if told.is_edge_list:
            ids[name] = None if grouped else value
        elif grouped or (value is None and (damaged or not may_mix)):
            raise at_line(
                _line_of(table, layout, name),
                f"the node {shown(name)} is not a plain whole number like the others; if it is a "
                f"name give {format_option('edgelist')}, and if it is no node choose {COLUMNS}",
            )
    if names := [name for name, value in ids.items() if value is None]:
        edges.notes.append(f"took {shown(names[0])} for a name, though most nodes are numbers")
        return edges
    position = {value: i for i, value in enumerate(sorted({v or 0 for v in ids.values()}))}
    moved = np.array([position[value or 0] for value in ids.values()])
    return EdgeList(list(position), moved[edges.first], moved[edges.second])


def _check_names(table: Table, layout: Layout, edges: EdgeList, told: Told) -> None:
    """Names cannot always be told from comments, from a header, or from the next name."""
    if not told.columns and not told.is_edge_list:
        edge_doubts.refuse_third_name(table, layout)
    if line := edge_doubts.hidden_edge(table, layout, edges):
        if not told.is_edge_list:
            raise at_line(
                line,
                f"{shown(table.comments[line])} may be a comment or an edge; to skip such lines "
                f"give {format_option('edgelist')}, or else {LOAD_IT}",
            )
        edges.notes.append(f"took {shown(table.comments[line])} and its like for comments")
    if told.header is None and not layout.header:
        edge_doubts.refuse_lone_first_row(layout, edges)
    if blanks := [name for name in edges.nodes if name.lower() in MISSING]:
        edges.notes.append(f"took {shown(blanks[0])} for a name, not for a missing value")


def _edges(table: Table, layout: Layout, told: Told) -> EdgeList:
    any_width = told.is_edge_list or snap_konect.is_konect(table)
    body, width = (
        table.text_from(layout.first.line),
        len(next(table.whole_rows(layout.first.line)).cells),
    )
    if layout.numbered:
        pairs = bulk.integers(body, table.separator, layout.columns, None if any_width else width)
        if pairs is not None:
            return edge_list.from_integers(pairs)
    edges = None if table.is_padded else bulk.names(body, table.separator, layout.columns, width)
    if not edges or not set(layout.header or ()).isdisjoint(edges.nodes):
        edges = edge_list.from_names(_ends(table, layout, any_width))
    if not len(edges.first):
        raise InvalidInput("the file has no edges; give one with edges")
    if layout.numbered:
        return _as_numbers(table, layout, edges, told)
    _check_names(table, layout, edges, told)
    return edges


def _column_notes(table: Table, layout: Layout, told: Told) -> Iterator[str]:
    """What the reader should know about the columns that were left out."""
    names = layout.header if layout.header and len(layout.header) == table.width else []
    rows = (row.cells for row in table.sample if row.line >= layout.first.line)
    if any(sum(map(bool, cells)) > 2 for cells in rows) and not told.columns:
        left, right = (shown(names[c]) if c < len(names) else str(c + 1) for c in layout.columns)
        yield f"ignored all columns but {left} and {right}" + (
            f" {CHOOSE_OTHERS}" * layout.by_position
        )
    for column in (c for c, name in enumerate(names) if key(name) in ("weight", "w")):
        cells = (cell for row in table.sample for cell in row.cells[column : column + 1])
        if any(is_number(cell) and not to_float(cell) for cell in cells):
            yield "kept the edges of weight 0"


def read(table: Table, told: Told) -> EdgeList:
    """Read one edge from each row. Columns beyond the two ends are ignored."""
    if told.columns:
        layout = edge_layout.chosen(table, told.header, told.columns)
    else:
        layout = edge_layout.find(table, told.header)
    named = named_columns(layout.header or table.commented_header(layout.first.line))
    columns_known = bool(told.columns or (named and layout.header)) or snap_konect.is_konect(table)
    edge_doubts.refuse_brackets(table, told.is_edge_list)
    if not columns_known:
        edge_doubts.refuse_kinds(table, layout)
    edges = _edges(table, layout, told)
    if not columns_known:
        edge_doubts.refuse_whole_edges(layout, edges)
    if not (columns_known or named or told.is_edge_list):
        edge_doubts.refuse_waste(table, layout, edges)
    if not (columns_known or told.is_edge_list or layout.header) and told.header is None:
        edge_doubts.refuse_two_rows(table, layout)
    if not (columns_known or named) and told.header is None:
        edge_doubts.refuse_unlikely_ends(table, layout, edges)
    if told.header is None and not layout.header and not snap_konect.is_konect(table):
        edge_doubts.refuse_counts(layout, edges)
    edges.notes += _column_notes(table, layout, told)
    return snap_konect.as_declared(table, layout.first.line, edges)
