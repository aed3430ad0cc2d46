"""Edge lists: SNAP, KONECT, CSV and their kin."""

import io
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from analytic import edge_list
from analytic.edge_list import EdgeList
from analytic.errors import InvalidInput, shown
from analytic.readers import edge_layout, matrix_market
from analytic.readers.edge_layout import HEADER_REMEDY, Layout
from analytic.readers.table import MISSING, Row, Table, is_number
from analytic.readers.text import at_line

_NAME_THE_COLUMNS = "if it is an edge list, put the header 'source target' above it"


def _refuse_matrix(table: Table) -> None:
    """An adjacency matrix would pass for an edge list with extra columns."""
    rows = [row.cells for row in table.sample if len(row.cells) >= table.width - 1]
    if table.width < 3 or len(rows) < 2:
        return
    names = [cells[0] for cells in rows[1:]][: table.width - 1]
    labelled = len(names) > 1 and rows[0][1 - table.width :][: len(names)] == names
    labelled &= all(is_number(cell) for cells in rows[1:] for cell in cells[1:])
    numbers = [
        [float(c.replace(",", ".").replace("\N{MINUS SIGN}", "-")) for c in cells]
        for cells in rows
        if len(cells) == table.width and all(map(is_number, cells))
    ]
    values = np.array(numbers).reshape(-1, table.width)
    square = len(values) == table.width or (table.width > 50 and len(values) > 50)
    block = values[:, : len(values)]
    if labelled or (
        square
        and (
            np.isin(values, (0, 1)).all()
            or ((block == block.T).all() and not block.diagonal().any())
        )
    ):
        raise at_line(
            table.sample[0].line,
            f"this looks like an adjacency matrix, so pass it to Network as a sparse matrix; {_NAME_THE_COLUMNS}",
        )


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
    # A mark inside a row may be part of a name.
    return None if "#" in body and re.search(r"[^\s#]#", body) else pairs


def _require_even_rows(table: Table, layout: Layout, row: Row) -> None:
    """Rows of unequal length may be lists of neighbours, or hold names with spaces."""
    extras = [cell for cells in (row.cells, layout.first.cells) for cell in cells[2:]]
    if layout.numbered and not all(cell.isdigit() for cell in extras):
        return
    if table.separator and (
        layout.header or all(is_number(cell) for cell in extras) != layout.numbered
    ):
        if not layout.header or len(row.cells) <= max(len(layout.header), len(layout.first.cells)):
            return
    if not layout.numbered and extras and all(is_number(c) and not c.isdigit() for c in extras):
        return
    raise at_line(
        row.line,
        f"this row has {len(row.cells)} columns, but line {layout.first.line} has "
        f"{len(layout.first.cells)}; give one edge a row, and quote names that hold the separator",
    )


def _ends(table: Table, layout: Layout) -> Iterator[tuple[str, str]]:
    (left, right), width, last = layout.columns, len(layout.first.cells), max(layout.columns)
    for row in table.rows(layout.first.line):
        cells = row.cells
        if len(cells) <= last or not (cells[left] and cells[right]):
            raise at_line(
                row.line,
                f"{shown(' '.join(cells))} is not an edge; give it two nodes, or begin it with #",
            )
        if cells == layout.header:  # Files were joined end to end.
            continue
        if len(cells) != width:
            _require_even_rows(table, layout, row)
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


def _as_numbers(table: Table, layout: Layout, edges: EdgeList) -> EdgeList:
    """Make 7 and 7.0 one node, and refuse a stray word or fraction among numbered nodes."""
    ids = [_whole(name) for name in edges.nodes]
    plain = any(name.isdigit() for name in edges.nodes)
    for name, value in zip(edges.nodes, ids, strict=True):
        grouped = plain and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", name)
        if grouped or (
            value is None and (not layout.header or name.lower() in MISSING or "E+" in name)
        ):
            raise at_line(
                _line_of(table, layout, name),
                f"the node {shown(name)} is not a plain whole number like the others; mend it, or "
                "if it is a name put the header 'source target' above the edges",
            )
    if None in ids:
        return edges
    position = {value: number for number, value in enumerate(sorted(set(ids)))}  # type: ignore[type-var]
    moved = np.array([position[value] for value in ids])
    return EdgeList(list(position), moved[edges.first], moved[edges.second])


def _require_plain_names(
    table: Table, layout: Layout, edges: EdgeList, header: bool | None
) -> None:
    """Refuse the layouts in which names cannot be told from other text."""
    line, cells = layout.first
    if (
        table.separator is None
        and not layout.header
        and not all(re.match(r"[+-]?\.?\d", c) for c in cells[2:3])
    ):
        raise at_line(
            line,
            f"{shown(' '.join(cells))} has more than two names; separate them by commas or tabs, or add a header",
        )
    for number, text in table.comments.items():
        if re.match(r"#\w", text) and len(
            found := table.split(number, text.replace('"', ""))
        ) == len(cells):
            if number > line or not set(found).isdisjoint(edges.nodes) or found[-1].startswith("#"):
                raise at_line(
                    number,
                    f"{shown(text)} may be a comment or an edge; quote the name, or put a space after #",
                )
    uses = np.bincount(np.concatenate([edges.first, edges.second]))
    alone = (uses[edges.first] == 1) & (uses[edges.second] == 1)
    if (
        header is None
        and not layout.header
        and alone[0]
        and not alone.all()
        and not _alike(edges.nodes[:50])
    ):
        raise at_line(
            line,
            f"{shown(' '.join(cells))} occurs nowhere else, so it may be a header or an edge; {HEADER_REMEDY}",
        )


def _alike(names: Any) -> bool:
    """Whether all names follow one pattern, such as n1, n2, n3 or single letters."""
    patterns = {re.sub(r"\d+", "0", name) for name in names}
    return len(patterns) == 1 or max(map(len, names)) == 1


def _size_line(table: Table, layout: Layout) -> bool:
    """Whether the first row is a Matrix Market size line, `nodes nodes entries`."""
    cells = layout.first.cells
    if (
        layout.header
        or len(cells) != 3
        or not all(c.isascii() and c.isdigit() and len(c) < 30 for c in cells)
    ):
        return False
    later = [row.cells for row in table.sample if row.line > layout.first.line]
    size = int(cells[0])
    if not later or cells[0] != cells[1]:
        return False
    within = all((_whole(cell) or 0) <= size for row in later for cell in row[:2])
    return all(len(row) == 2 for row in later) or (
        within and int(cells[2]) > 1 and _covers(table, layout, size)
    )


def _covers(table: Table, layout: Layout, size: int) -> bool:
    return all(
        (_whole(c) or 0) <= size for row in table.rows(layout.first.line) for c in row.cells[:2]
    )


def _refuse_counts(layout: Layout, edges: EdgeList) -> None:
    """A first row `nodes edges` that fits the rest of the file cannot be told from an edge."""
    if (
        len(layout.first.cells) == 2
        and len(edges.first) > 3
        and not isinstance(edges.nodes[0], str)
    ):
        n, m = edges.nodes[edges.first[0]], edges.nodes[edges.second[0]]
        if m == len(edges.first) - 1:
            top = edges.nodes[max(edges.first[1:].max(), edges.second[1:].max())]
            if top <= n and (m > 9 or n <= top + 1):
                raise at_line(
                    layout.first.line,
                    f"'{n} {m}' may be an edge, or the numbers of nodes and edges; {HEADER_REMEDY}",
                )


def _as_declared(table: Table, layout: Layout, edges: EdgeList) -> EdgeList:
    """Follow the comments of SNAP and KONECT, which tell directions, sides and isolated nodes."""
    comments = "\n".join(
        text for number, text in table.comments.items() if number < layout.first.line
    )
    if re.search(r"^% *asym\b|^# *directed graph", comments, re.I | re.M):
        edges.notes.append(edge_list.DIRECTIONS)
    if bipartite := re.search(r"^% *bip\b", comments, re.I | re.M):  # Each side counts from 1.
        (left, first), (right, second) = (
            np.unique(ends, return_inverse=True) for ends in (edges.first, edges.second)
        )
        nodes = [(side, edges.nodes[i]) for side, used in enumerate((left, right)) for i in used]
        edges = EdgeList(nodes, first, second + len(left), edges.notes)
    if match := re.search(r"^# *nodes: *(\d{1,30})\s+edges: *(\d{1,30})", comments, re.I | re.M):
        n, m = map(int, match.groups())
    elif match := re.search(
        r"^% *(?:a?sym|bip)\b.*\n% *(\d{1,30})[ \t]+(\d{1,30})[ \t]+(\d{1,30})$",
        comments,
        re.I | re.M,
    ):
        m, n = int(match[1]), int(match[2]) + (int(match[3]) if bipartite else 0)
    else:
        return edges
    if len(edges.first) < m:
        edges.notes.append(f"found {len(edges.first)} rows where the comments promise {m} edges")
    elif n > len(edges.nodes):
        edge_list.require_size(n, m)
        edges.nodes = [*edges.nodes, *[None] * (n - len(edges.nodes))]
    return edges


def read(text: str, header: bool | None = None) -> EdgeList:
    """Read one edge from each row. Columns beyond the two ends are ignored."""
    table = Table(text)
    layout = edge_layout.find(table, header)
    if header is None and not edge_layout.named_columns(layout.header or []):
        _refuse_matrix(table)
        if _size_line(table, layout):
            return matrix_market.entries(table, layout.first, "general")
    if layout.numbered and (pairs := _quick(table, layout)) is not None:
        edges = edge_list.from_integers(pairs)
    else:
        edges = edge_list.from_names(_ends(table, layout))
        if not len(edges.first):
            raise InvalidInput("the file has no edges; give one with edges")
        if layout.numbered:
            edges = (
                _as_numbers(table, layout, edges)
                if header is not False or None not in map(_whole, edges.nodes)
                else edges
            )
        else:
            _require_plain_names(table, layout, edges, header)
    if header is None and not layout.header:
        _refuse_counts(layout, edges)
    if len(layout.first.cells) > max(layout.columns) + 1:
        edges.notes.append("ignored extra columns")
    return _as_declared(table, layout, edges)
