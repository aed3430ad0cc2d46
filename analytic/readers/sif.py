"""Cytoscape's SIF: a node, a kind of interaction, and any number of other nodes in each row."""

import re
from collections.abc import Iterator

from analytic.network.edge_list import EdgeList
from analytic.readers.faults import Fit, damaged
from analytic.readers.neighbours import named_edges, noting_title
from analytic.readers.options import Options
from analytic.readers.rows import Row, Table, is_number
from analytic.readers.text import BLOCK_SIZE

_KINDS = re.compile(
    r"pp|pd|pr|rc|cr|gl|pm|mp|ppi|(?:interact|activat|inhibit|bind|regulat|controls-|in-complex).*",
    re.I,
).fullmatch


def _split(table: Table) -> Table:
    """Tabs separate the cells if there are any, though most rows may be single nodes."""
    has_tabs = table.separator is None and re.search(r"\S\t+\S", table.text[:BLOCK_SIZE])
    return Table(table.text, separator="\t") if has_tabs else table


def fit(table: Table, header: bool | None) -> Fit:
    """Whether the second column holds a few words that are no nodes, and the third holds nodes."""
    rows = [row.cells for row in _split(table).sample[bool(header) :]]
    full = [cells for cells in rows if len(cells) > 1]
    if not full or min(map(len, full)) < 3:
        return Fit.NO
    sources, kinds = {cells[0] for cells in rows}, {cells[1] for cells in full}
    targets = {cell for cells in full for cell in cells[2:]}
    if not kinds.isdisjoint(sources | targets) or not all(re.search(r"[^\W\d]", k) for k in kinds):
        return Fit.NO
    if all(map(is_number, targets)) and not all(map(is_number, sources)):
        return Fit.NO  # The third column is a weight.
    # Cells beyond the third may be weights or remarks, unless they are known as nodes.
    later = {cell for cells in full for cell in cells[3:] if cell}
    strange = later - sources - {cells[2] for cells in full}
    remarks = 2 * sum(not strange.isdisjoint(cells) for cells in full) > len(full)
    plain = table.separator in (None, "\t") and not remarks
    if all(map(_KINDS, kinds)):
        return Fit.SURE if plain else Fit.MAYBE
    linked = not any(map(is_number, targets)) or 2 * len(targets & sources) > len(targets)
    if linked and 2 * len(kinds) < len(full) and not sources.isdisjoint(targets):
        sure = plain and len(targets) > 2 * len(kinds)
        return Fit.SURE if sure else Fit(len(targets) > len(kinds))
    return Fit(linked and len(kinds) == 1 and len(targets) >= len(full) > 1)


def _rows(table: Table, header: bool | None) -> Iterator[Row]:
    for row in table.rows(table.sample[0].line + bool(header)):
        if len(row.cells) == 2:
            raise damaged(row.line, f"{row.shown} lacks an interaction or a target")
        yield Row(row.line, [row.cells[0], *row.cells[2:]])


def read(table: Table, options: Options) -> EdgeList:
    """Read every kind of interaction as an edge. A row of one name is an isolated node."""
    edges = named_edges(_rows(_split(table), options.header))
    edges.notes.append("ignored the kinds of interaction in column 2")
    return noting_title(edges) if options.header is None else edges
