"""Edge lists: SNAP, KONECT, CSV and their kin."""

import re
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from analytic.errors import InvalidInput, shown
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import EdgeList
from analytic.readers.faults import LOAD_IT, Row, ambiguous, call, header_or_not
from analytic.readers.options import Options
from analytic.readers.tables import bulk, edge_ends, edge_layout, edge_weights, snap_konect
from analytic.readers.tables.column_names import Columns, is_id, is_one_kind, key, pair_stem
from analytic.readers.tables.edge_layout import Layout
from analytic.readers.tables.rows import MISSING, SHEET_ERRORS, Table, is_number

_NO_NODE = frozenset(["", *SHEET_ERRORS])
#: A longer id stays a name, since the time to convert a number grows as the square of its length.
_LONGEST_ID = 1000
#: Open brackets, a list, an index before a node, or two ends with a dash, an arrow or `(pp)`.
_NO_SINGLE_NODE = re.compile(
    r"[^)\]}]*[(\[{][^)\]}]*|[(\[]?\d+(?:[ ,;]+\d+)+[)\]]?|\[.*\]|\d+[:.)] .+|\d+-\d+"
    r"|.+(?:--|->| \([\w ]+\) ).+"
).fullmatch


def _pairs(layout: Layout, ends: Columns, any_width: bool) -> Iterator[tuple[str, str]]:
    for row in layout.table.rows(layout.first.line):
        cells = row.cells
        if len(cells) <= max(ends) or cells[ends[0]] in _NO_NODE or cells[ends[1]] in _NO_NODE:
            doubt = f"lacks a node in column {ends[0] + 1} or {ends[1] + 1}"
            raise ambiguous(row, doubt, *[call(format="adjlist")] * (not layout.names), LOAD_IT)
        if len(cells) > max(layout.width, len(layout.names)) and not any_width:
            choices = call(columns=(ends[0] + 1, ends[1] + 1)), call(format="adjlist")
            raise ambiguous(row, "has more columns than the rows above", *choices)
        if cells != layout.header:  # Files may have been joined end to end.
            yield cells[ends[0]], cells[ends[1]]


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


def _as_numbers(layout: Layout, ends: Columns, edges: EdgeList, options: Options) -> EdgeList:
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
            row = next(row for row in rows if name in (row.cells[c] for c in ends))
            doubt = f"{shown(name)} is no plain whole number like the other nodes"
            raise ambiguous(row, doubt, f"{call(format='edgelist')} if it is a name", LOAD_IT)
    if names := [name for name, value in ids.items() if value is None]:
        edges.notes.append(f"took {shown(names[0])} for a name, though most nodes are numbers")
        return edges
    position = {value: i for i, value in enumerate(sorted({v or 0 for v in ids.values()}))}
    moved = np.array([position[value or 0] for value in ids.values()])
    return EdgeList(list(position), moved[edges.first], moved[edges.second])


def _require_single_node(layout: Layout, column: int, options: Options) -> None:
    """A printed list of edges would give nodes with brackets, an index or an arrow in them."""
    cells, others = layout.column(column), "".join(layout.column(column + 1))
    # Rows such as `u v tag,tag` may be split at their spaces too.
    spaced = column == 0 and " " not in others and all(cell.count(" ") > 1 for cell in cells)
    if (cells and spaced) or 2 * sum(map(bool, map(_NO_SINGLE_NODE, cells))) > len(cells):
        printed = re.match(r"[(\[{]\d", layout.first.cells[0])
        if printed or not options.is_edge_list:
            doubt = f"column {column + 1} seems to hold brackets or both ends, and no single node"
            choices = f"{call(format='edgelist')} for names", call(format="adjlist"), LOAD_IT
            raise ambiguous(layout.first, doubt, *choices[2 if printed else 0 :])


def _require_first_column(layout: Layout) -> None:
    """Between spaces a blank first cell leaves no trace but the indent, as pandas prints groups."""
    table, (line, cells) = layout.table, layout.first
    if table.separator is not None:
        return
    text = table.line(line)
    stop = len(text) - len(text.lstrip()) + len(cells[0])
    for row in table.sample:
        is_short = row.line > line and len(row.cells) < len(cells)
        if is_short and table.line(row.line)[:stop].isspace():
            raise ambiguous(row, "leaves the first column blank", LOAD_IT)


def _check_comments(layout: Layout, edges: EdgeList, options: Options) -> None:
    """A line that begins with #name may be an edge."""
    table, (line, cells) = layout.table, layout.first
    for number, text in table.comments.items():
        found = table.split(number, text.replace('"', "")) if re.match(r"#\w", text) else []
        if len(found) == len(cells) and (
            number > line or found[-1].startswith("#") or not set(found).isdisjoint(edges.nodes)
        ):
            if not options.is_edge_list:
                choices = f"{call(format='edgelist')} to skip such lines", LOAD_IT
                raise ambiguous(Row(number, found), "may be a comment or an edge", *choices)
            edges.notes.append(f"took {shown(text)} and its like for comments")
            return


def _may_be_header(layout: Layout, ends: Columns, edges: EdgeList) -> bool:
    """Whether the first edge may be pandas' 0,1, the counts of the rest, or two unknown words."""
    table, cells = layout.table, layout.first.cells
    if len(edges.first) == 1 or snap_konect.names_ends(table):
        return False
    if table.separator and cells == list(map(str, range(table.width))):
        return not layout.names and "{" not in table.text
    u, v = edges.nodes[edges.first[0]], edges.nodes[edges.second[0]]
    if not isinstance(u, str):
        top = edges.nodes[max(edges.first[1:].max(), edges.second[1:].max())]
        return len(cells) == 2 and v == len(edges.first) - 1 > 2 and top <= u
    if any(map(is_number, cells)):
        return False
    uses = np.bincount(np.concatenate([edges.first, edges.second]))
    own = 1 + (edges.first == edges.second)
    alone = (uses[edges.first] == own) & (uses[edges.second] == own)
    patterns = {re.sub(r"\d+|^.$", "0", name) for name in layout.column(ends[0]) + [v]}
    return alone[0] and (len(patterns) > 1 or pair_stem(u, v) is not None or u + v in ("xy", "st"))


def _check_kinds(layout: Layout, ends: Columns, edges: EdgeList, options: Options) -> None:
    """Two kinds of node may share their numbers. Two names are a sign, or else a self-loop."""
    names = [layout.names[c] for c in ends if layout.names]
    doubt = not is_one_kind(*names) if names else (edges.first == edges.second).any()
    if not doubt or not np.isin(edges.first, edges.second).any():
        return
    both = " and ".join(map(shown, names)) or "both ends"
    is_header = (layout.header and layout.table.separator) or all(map(is_id, names))
    if names and is_header and not options.columns:
        one_kind = call(columns=(ends[0] + 1, ends[1] + 1))
        choices = f"{call(bipartite=True)} for two", f"{one_kind} for one"
        raise ambiguous(layout.first, f"{both} may number one kind of node or two", *choices)
    edges.notes.append(f"took {both} for one kind of node (for two, bipartite=True or --bipartite)")


def _in_bulk(layout: Layout, ends: Columns, numbered: bool, any_width: bool) -> EdgeList | None:
    """The edges, if their rows are plain enough to be read all at once."""
    table, line = layout.table, layout.first.line
    body, width = table.text_from(line), len(next(table.rows(line, keep_empty=True)).cells)
    if numbered:
        pairs = bulk.integers(body, table.separator, ends, None if any_width else width)
        if pairs is not None:
            return edge_list.from_integers(pairs)
    edges = None if table.is_padded else bulk.names(body, table.separator, ends, width)
    return edges if edges and set(layout.header or ()).isdisjoint(edges.nodes) else None


def _arcs(layout: Layout) -> bool | np.ndarray:
    """The rows that Gephi's column Type calls Directed."""
    names = [key(name) for name in layout.header or ()]
    if "type" not in names or not re.search(r"(?i)\bdirected\b", layout.table.text):
        return False
    column, rows = names.index("type"), layout.table.rows(layout.first.line)
    kinds = ("".join(cells[column : column + 1]) for _, cells in rows if cells != layout.header)
    return np.array([kind.lower() == "directed" for kind in kinds])


def read(table: Table, options: Options) -> EdgeList:
    """Read one edge from each row. Columns beyond the two ends and any weight are ignored."""
    layout = edge_layout.find(table, options)
    if re.match(r"[(\[{](?!\d+[)\]}]$)", layout.first.cells[0]):  # [7] is only an index.
        _require_single_node(layout, 0, options)
    _require_first_column(layout)
    ends, declared = edge_ends.find(layout, options), snap_konect.names_ends(table)
    for column in ends:
        _require_single_node(layout, column, options)
    rows = [[cells[c] for c in ends if c < len(cells)] for cells in layout.sample]
    numbered = 2 * sum(all(map(is_number, cells)) for cells in rows) >= len(rows)
    any_width = declared or options.is_edge_list or bool(options.columns)
    plain = _in_bulk(layout, ends, numbered, any_width)
    edges = plain or edge_list.from_names(_pairs(layout, ends, any_width))
    if not len(edges.first):
        raise InvalidInput("the file has no edges", "give one with edges")
    if numbered and isinstance(edges.nodes[0], str):
        edges = _as_numbers(layout, ends, edges, options)
    elif not numbered:
        _check_comments(layout, edges, options)
        if blanks := [name for name in edges.nodes if name.lower() in MISSING]:
            edges.notes.append(f"took {shown(blanks[0])} for a name, not for a missing value")
    if options.header is None and not layout.header and _may_be_header(layout, ends, edges):
        raise header_or_not(layout.first)
    if len(edges.first) > 2 and set(edges.nodes[:3]) <= {0, 1} and not any_width:
        choices = call(format="incidence"), call(format="edgelist")
        raise ambiguous(layout.first, "as edges, the rows have only the nodes 0 and 1", *choices)
    if numbered and not (options.bipartite or declared or edge_ends.are_named(layout)):
        _check_kinds(layout, ends, edges, options)
    edges.weights = edge_weights.read(layout, ends, options.weight, bool(plain), edges.notes)
    used = 2 + (edges.weights is not None)
    if any(sum(map(bool, cells)) > used for cells in layout.sample) and not options.columns:
        left, right = (shown(layout.names[c]) if layout.names else c + 1 for c in ends)
        weights = "the weights, " if used > 2 else ""
        edges.notes.append(f"ignored all columns but {weights}{left} and {right}")
    edges.arcs = _arcs(layout)
    return snap_konect.as_declared(table, layout.first.line, edges, options.bipartite)
