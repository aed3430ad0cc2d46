"""Edge lists: SNAP, KONECT, CSV and their kin."""

import re
from collections.abc import Iterator
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from analytic.errors import InvalidInput, shown
from analytic.network import edge_list
from analytic.network.edge_list import EdgeList
from analytic.readers import bulk, edge_checks, edge_layout, edge_weights, snap_konect
from analytic.readers.edge_header import is_one_kind, key, named_columns
from analytic.readers.edge_layout import Layout
from analytic.readers.faults import LOAD_IT, at_line
from analytic.readers.options import CHOOSE_OTHERS, COLUMNS, FORMAT, Options, format_option
from analytic.readers.rows import MISSING, SHEET_ERRORS, Table, is_number, to_float

_NO_NODE = frozenset(["", *SHEET_ERRORS])
#: A longer id stays a name, since the time to convert a number grows as the square of its length.
_LONGEST_ID = 1000


def _ends(layout: Layout, any_width: bool) -> Iterator[tuple[str, str]]:
    (left, right), width, last = layout.columns, len(layout.first.cells), max(layout.columns)
    padded = edge_checks.padded_width(layout)
    for row in layout.table.rows(layout.first.line):
        cells = row.cells
        if len(cells) <= last or cells[left] in _NO_NODE or cells[right] in _NO_NODE:
            raise at_line(
                row.line,
                f"{row.shown} is not an edge, as it lacks a node in column {left + 1} "
                f"or {right + 1}; give other {COLUMNS} or another {FORMAT}, or {LOAD_IT}",
            )
        if cells == layout.header:  # Files were joined end to end.
            continue
        if len(cells) != width and len(cells) > padded and not any_width:
            edge_checks.refuse_uneven_row(layout, row)
        yield cells[left], cells[right]


def _integer(name: str) -> int | None:
    """The integer that an id stands for, also as written by `numpy.savetxt`."""
    if len(name) < 30 and name.isascii() and name.isdigit():
        return int(name)
    if not is_number(name) or len(name) > _LONGEST_ID or re.search(r"[eE][+-]?\d{3}", name):
        return None
    value = Decimal(name.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    _, digits, exponent = value.as_tuple()
    rounded = int(exponent) > 0 and len(digits) > 1  # 1.23E+11 has lost its last digits.
    return int(value) if value == int(value) and not rounded else None


def _as_numbers(layout: Layout, edges: EdgeList, options: Options) -> EdgeList:
    """Make 7 and 7.0 one node. A word among numbered nodes is an error unless it is vouched for."""
    may_mix = bool(layout.header) or options.header is False
    ids = {name: _integer(name) for name in edges.nodes}
    plain = any(name.isdigit() for name in ids)
    for name, value in ids.items():
        grouped = plain and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", name)
        damaged = name.lower() in MISSING or "E+" in name
        if options.is_edge_list:
            ids[name] = None if grouped else value
        elif grouped or (value is None and (damaged or not may_mix)):
            rows = layout.table.rows(layout.first.line)
            raise at_line(
                next(row.line for row in rows if name in (row.cells[c] for c in layout.columns)),
                f"the node {shown(name)} is not a plain whole number like the others; if it is a "
                f"name give {format_option('edgelist')}, and if it is no node choose {COLUMNS}",
            )
    if names := [name for name, value in ids.items() if value is None]:
        edges.notes.append(f"took {shown(names[0])} for a name, though most nodes are numbers")
        return edges
    position = {value: i for i, value in enumerate(sorted({v or 0 for v in ids.values()}))}
    moved = np.array([position[value or 0] for value in ids.values()])
    return EdgeList(list(position), moved[edges.first], moved[edges.second])


def _check_names(layout: Layout, edges: EdgeList, options: Options) -> None:
    """Names cannot always be told from comments, from a header, or from the next name."""
    if not options.columns and not options.is_edge_list:
        edge_checks.refuse_third_name(layout)
    if line := edge_checks.commented_edge(layout, edges):
        comment = shown(layout.table.comments[line])
        if not options.is_edge_list:
            raise at_line(
                line,
                f"{comment} may be a comment or an edge; to skip such lines "
                f"give {format_option('edgelist')}, or else {LOAD_IT}",
            )
        edges.notes.append(f"took {comment} and its like for comments")
    if options.header is None and not layout.header:
        edge_checks.refuse_lone_first_row(layout, edges)
    if blanks := [name for name in edges.nodes if name.lower() in MISSING]:
        edges.notes.append(f"took {shown(blanks[0])} for a name, not for a missing value")


def _edges(layout: Layout, options: Options, any_width: bool) -> tuple[EdgeList, bool]:
    """The edges, and whether their rows were plain enough to be read in bulk."""
    table, line, plain = layout.table, layout.first.line, True
    body, width = table.text_from(line), len(next(table.rows(line, keep_empty=True)).cells)
    if layout.numbered:
        pairs = bulk.integers(body, table.separator, layout.columns, None if any_width else width)
        if pairs is not None:
            return edge_list.from_integers(pairs), True
    edges = None if table.is_padded else bulk.names(body, table.separator, layout.columns, width)
    if not edges or not set(layout.header or ()).isdisjoint(edges.nodes):
        edges, plain = edge_list.from_names(_ends(layout, any_width)), False
    if not len(edges.first):
        raise InvalidInput("the file has no edges; give one with edges")
    if layout.numbered:
        return _as_numbers(layout, edges, options), plain
    _check_names(layout, edges, options)
    return edges, plain


def _column_notes(layout: Layout, options: Options, weighted: bool) -> Iterator[str]:
    """What the reader should know about the columns that were left out."""
    names = layout.header if layout.header and len(layout.header) == layout.table.width else []
    used = 2 + weighted
    if any(sum(map(bool, cells)) > used for cells in layout.sample) and not options.columns:
        left, right = (shown(names[c]) if c < len(names) else str(c + 1) for c in layout.columns)
        remedy = f" {CHOOSE_OTHERS}" * layout.by_position
        yield f"ignored all columns but {'the weights, ' * (used > 2)}{left} and {right}{remedy}"
    for column in (c for c, name in enumerate(names) if key(name) in ("weight", "w")):
        cells = (cell for row in layout.table.sample for cell in row.cells[column : column + 1])
        if any(is_number(cell) and not to_float(cell) for cell in cells):
            yield "kept the edges of weight 0"


def _kind_notes(layout: Layout, edges: EdgeList) -> Iterator[str]:
    """Two kinds of node may share their numbers. Two names are a sign, or else a self-loop."""
    if not layout.numbered:
        return
    if layout.names:
        left, right = (layout.names[column] for column in layout.columns)
        doubt = not is_one_kind(left, right)
        ends = f"{shown(left)} and {shown(right)}"
    else:
        doubt, ends = bool((edges.first == edges.second).any()), "both ends"
    if doubt and np.isin(edges.first, edges.second).any():
        yield f"took {ends} for one kind of node (for two give bipartite=True or --bipartite)"


def _arcs(layout: Layout) -> bool | NDArray[np.bool_]:
    """The rows that Gephi's column Type calls Directed."""
    names = [key(name) for name in layout.header or ()]
    if "type" not in names or not re.search(r"(?i)\bdirected\b", layout.table.text):
        return False
    column, rows = names.index("type"), layout.table.rows(layout.first.line)
    kinds = ("".join(cells[column : column + 1]) for _, cells in rows if cells != layout.header)
    return np.array([kind.lower() == "directed" for kind in kinds])


def read(table: Table, options: Options) -> EdgeList:
    """Read one edge from each row. Columns beyond the two ends and any weight are ignored."""
    layout = edge_layout.find(table, options.header, options.columns)
    is_konect = snap_konect.is_konect(table)
    named = named_columns(layout.header or table.commented_header(layout.first.line))
    columns_known = options.columns or (named and layout.header) or is_konect
    may_hide_header = options.header is None and not layout.header
    edge_checks.refuse_brackets(table, options.is_edge_list)
    if not columns_known:
        edge_checks.refuse_attribute_as_end(layout)
    if not columns_known and not options.is_edge_list:
        edge_checks.refuse_degrees(layout)
    any_width = options.is_edge_list or is_konect
    edges, plain = _edges(layout, options, any_width)
    if not columns_known:
        edge_checks.refuse_edges_in_cells(layout, edges)
        if not named and not options.is_edge_list:
            edge_checks.refuse_lossy_reading(layout, edges, options.bipartite)
        if may_hide_header and not options.is_edge_list:
            edge_checks.refuse_transposed(layout)
        if not named and options.header is None:
            edge_checks.refuse_unlikely_ends(layout, edges)
        if not named:
            edge_checks.refuse_label_as_end(layout)
    if may_hide_header and not is_konect:
        edge_checks.refuse_size_line(layout, edges)
    notes: list[str] = []
    if options.weight:
        edges.weights = edge_weights.read(layout, options.weight, any_width, plain, notes)
    elif options.weight is None:
        edges.weights = edge_weights.declared(layout, any_width, plain, notes)
    else:
        notes = edge_list.attribute_notes(table.attributes())
    edges.notes += [*_column_notes(layout, options, edges.weights is not None), *notes]
    edges.arcs = _arcs(layout)
    if not (options.bipartite or is_konect or named):
        edges.notes += _kind_notes(layout, edges)
    return snap_konect.as_declared(table, layout.first.line, edges, options.bipartite)
