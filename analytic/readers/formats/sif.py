"""Cytoscape's SIF: a node, a kind of interaction, and any number of other nodes in each row."""

import re
from collections.abc import Iterator

from analytic.network.construction.edge_list import EdgeList
from analytic.readers.faults import Row, damaged
from analytic.readers.files.text import BLOCK_SIZE
from analytic.readers.options import Options
from analytic.readers.tables.neighbours import named_edges, require_no_title
from analytic.readers.tables.rows import Table

_KINDS = re.compile(
    r"pp|pd|pr|rc|cr|gl|pm|mp|ppi|(?:interact|activat|inhibit|bind|regulat|controls-|in-complex).*",
    re.I,
).fullmatch


def _split(table: Table) -> Table:
    """Tabs separate the cells if there are any, though most rows may be single nodes."""
    has_tabs = table.separator is None and re.search(r"\S\t+\S", table.text[:BLOCK_SIZE])
    return Table(table.text, separator="\t") if has_tabs else table


def fits(table: Table, header: bool | None) -> bool:
    """Whether the second column of a table without a header has only the usual interactions."""
    split = _split(table)
    full = [row.cells for row in split.sample[bool(header) :] if len(row.cells) > 1]
    marked = all(len(cells) > 2 and _KINDS(cells[1]) for cells in full)
    # A fourth cell in every row may be a remark.
    remarks = len({len(cells) for cells in full}) == 1 and len(full[0]) > 3 and len(full) > 1
    return bool(full) and marked and not remarks and split.separator in (None, "\t")


def _rows(table: Table, header: bool | None) -> Iterator[Row]:
    for row in table.rows(table.sample[0].line + bool(header)):
        if len(row.cells) == 2:
            raise damaged(row.line, f"{row.shown} lacks an interaction or a target")
        yield Row(row.line, [row.cells[0], *row.cells[2:]])


def read(table: Table, options: Options) -> EdgeList:
    """Read every kind of interaction as an edge. A row of one name is an isolated node."""
    edges = named_edges(_rows(_split(table), options.header))
    if options.header is None and not table.sample[0].cells[1:]:
        require_no_title(table.sample[0], edges)
    edges.notes.append("ignored the kinds of interaction in column 2")
    return edges
