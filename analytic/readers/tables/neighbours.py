"""Lists of neighbours: a node a row, or a node above its neighbours as in LGL and NetworkX."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from analytic.errors import InvalidInput, shown
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import EdgeList
from analytic.readers import weights
from analytic.readers.faults import Row, ambiguous, call, damaged, header_or_not
from analytic.readers.files.text import numbered_lines
from analytic.readers.options import Options, Weight, unnamed
from analytic.readers.tables.rows import SAMPLE_ROWS, SHEET_ERRORS, Table, is_number

Lists = dict[str, list[str]]

#: NetworkX stamps its lists with the time, below a command line that ends well before this.
_STAMP_END = 2**14
_NETWORKX = re.compile(r"^# GMT \w{3} \w{3} ", re.M | re.I)
_COLON = re.compile(r"\s*(?:([^\s:]+) ?:(?:\s|$)|(\d+):(?=[\d\s,]*$))(.*)").match
_ITEMS = re.compile(r"""[^\s,;|\[\]{}'"]+""").findall
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}").fullmatch


def is_mutual(edges: EdgeList) -> bool:
    """Whether every edge is listed as often from both of its ends, with the same weights."""
    values = [] if edges.weights is None else [edges.weights]
    keys = edges.first.astype(np.int64) * len(edges.nodes) + edges.second
    mirror = edges.second.astype(np.int64) * len(edges.nodes) + edges.first
    one, other = (np.lexsort([*values, key]) for key in (keys, mirror))
    return all(
        np.array_equal(a[one], b[other])
        for a, b in [(keys, mirror), *zip(values, values, strict=True)]
    )


def merge_reciprocal(edges: EdgeList) -> EdgeList:
    """An edge that both of its ends list is one edge, unless any weight differs between them."""
    if edges.weights is not None and not is_mutual(edges):
        return edges
    n, first, second = len(edges.nodes), edges.first.astype(np.int64), edges.second.astype(np.int64)
    kept = (first <= second) | ~np.isin(first * n + second, second * n + first)
    return edges.where(kept)


def named_edges(rows: Iterable[Row]) -> EdgeList:
    """Join the first cell of each row to the others. Names that are all integers become such."""
    nodes, pairs = dict[str, None](), []
    for line, (node, *others) in rows:
        if not node or any(name in SHEET_ERRORS for name in (node, *others)):
            raise damaged(line, "a cell that should name a node is empty or holds an error")
        nodes[node] = None
        pairs += [(node, other) for other in others if other]
    edges = edge_list.from_names(pairs, nodes)
    if all(map(_INTEGER, edges.nodes)):
        edges.nodes = list(map(int, edges.nodes))
    return edges


def require_no_title(top: Row, edges: EdgeList) -> None:
    """A lone name in the first row, which no edge has, cannot be told from a title."""
    if not is_number(top.cells[0]) and 0 not in np.r_[edges.first, edges.second]:
        raise header_or_not(top)


def _is_stamped(table: Table) -> bool:
    return bool(_NETWORKX.search(table.text, 0, _STAMP_END))


def _has_colons(table: Table) -> bool:
    lines = [line for _, line in islice(table.lines(), SAMPLE_ROWS)]
    return all(map(_COLON, lines[len(lines) // 2 :]))


def _rows(table: Table) -> Iterator[Row]:
    """Each node with its neighbours, which may follow a colon or share one cell."""
    if _has_colons(table):
        for line, text in table.lines():
            found = _COLON(text)
            yield Row(line, [found[1] or found[2], *_ITEMS(found[3])] if found else [text.strip()])
    elif _shares_cells(table):
        for line, (node, *rest) in table.rows():
            yield Row(line, [node, *(name for cell in rest for name in _ITEMS(cell))])
    else:
        yield from table.rows()


def _shares_cells(table: Table) -> bool:
    rows = [row.cells for row in table.sample]
    if max(map(len, rows)) != 2 or any(len(_ITEMS(cells[0])) != 1 for cells in rows):
        return False
    return any(len(_ITEMS(cell)) > 1 or cell[:1] == "[" for cells in rows[1:] for cell in cells[1:])


def _lists(rows: Iterable[Row]) -> Lists:
    """The lists, or none if a node has two rows, which rules out most edge lists at once."""
    lists: Lists = {}
    for _, (node, *others) in rows:
        if node in lists:
            return {}
        lists[node] = [other for other in others if other]
    return lists


def _is_closed(lists: Lists) -> bool:
    """Whether every neighbour has a row of its own."""
    return bool(lists) and all(v in lists for listed in lists.values() for v in listed)


def _below(lists: Lists, titles: int) -> Lists:
    """The lists below some titles, or none if nothing there has a neighbour."""
    rest = dict(islice(lists.items(), titles, None))
    return rest if any(rest.values()) else {}


def _split(table: Table) -> Table:
    """The table as the mark splits it that closes its lists. Many rows may have no mark at all."""
    for mark in "\t,;|":
        if table.separator is None and any(mark in "".join(row.cells) for row in table.sample):
            with suppress(InvalidInput):
                other = Table(table.text, separator=mark)
                if _is_closed(lists := _lists(_rows(other))) or _is_closed(_below(lists, 1)):
                    return other
    return table


def fits(table: Table, header: bool | None) -> bool:
    """Whether each row is a node and its neighbours, in a way that no list of edges could be.

    Every neighbour has a row. NetworkX's stamp, colons or lists in a cell say so, or each edge
    stands at both of its ends, or only at the first of them while the last node stands alone.
    """
    marked = _is_stamped(table) or _has_colons(table) or _shares_cells(table)
    if all(len(row.cells) == 2 for row in table.sample) and not marked:
        return False
    if not _is_closed(lists := _lists(islice(_rows(_split(table)), bool(header), None))):
        return False
    widths, place = set(map(len, lists.values())), {node: i for i, node in enumerate(lists)}
    pairs = [(place[u], place[v]) for u, listed in lists.items() for v in listed]
    if marked and (widths != {2} or not _has_colons(table)):  # Else it may be `index: u v`.
        return True
    if len(arcs := set(pairs)) == len(pairs) and all(u != v and (v, u) in arcs for u, v in pairs):
        return bool(pairs) and (len(widths) > 1 or len(lists) > max(widths) + 1)
    return 0 in widths and all(u <= v for u, v in pairs)


def read(table: Table, options: Options) -> EdgeList:
    """Read a node and its neighbours from each row."""
    (top, *rows), header = _rows(_split(table)), options.header
    if header is None and len(rows) > 1 and not is_number(top.cells[0]):
        names = {name for row in rows for name in row.cells if name}
        if all(map(is_number, names)) or (top.cells[1:] and names.isdisjoint(top.cells)):
            raise header_or_not(top)
    edges = merge_reciprocal(named_edges(rows if header else [top, *rows]))
    if header is None and not _is_stamped(table):
        require_no_title(top, edges)
    return edges


def _multiline_rows(table: Table) -> Iterator[Row]:
    """NetworkX's multiline form: a node and its degree, and then a row for each neighbour."""
    rows = table.rows()
    for line, cells in rows:
        if len(cells) != 2 or not re.fullmatch(r"[0-9]{1,9}", cells[1]):
            raise damaged(line, f"{shown(' '.join(cells))} is not a node and its degree")
        below = [row.cells for row in islice(rows, int(cells[1]))]
        if len(below) < int(cells[1]) or any(len(row) > 2 for row in below):
            raise damaged(line, f"{cells[1]} rows of one neighbour each do not follow")
        yield Row(line, [cells[0], *(row[0] for row in below)])


def fits_multiline(table: Table, header: bool | None) -> bool:
    """Whether the degrees count the rows below them, in a file that NetworkX may have written."""
    if _is_stamped(table) or any(len(row.cells) == 1 for row in table.sample):
        with suppress(InvalidInput):
            return _is_closed(_lists(_multiline_rows(table)))
    return False


def read_multiline(table: Table, options: Options) -> EdgeList:
    """Read NetworkX's multiline lists, where a neighbour may have attributes."""
    lists, data = list(_multiline_rows(table)), dict(table.edge_data())
    edges, heads = named_edges(lists), {row.line for row in lists}
    records = [(line, data.get(line, {})) for line, _ in table.rows() if line not in heads]
    edges.weights = weights.of_records(records, options.weight, edges.notes)
    return merge_reciprocal(edges)


def _lgl_rows(text: str) -> Iterator[Row]:
    node = None
    for line, row in numbered_lines(text):
        words = row.split()
        if len(words) == 2 and words[0] == "#":
            node = words[1]
            yield Row(line, [node])
        elif words and (node is None or len(words) > 2 or not all(map(is_number, words[1:]))):
            raise damaged(line, f"{shown(row)} is not '# node', or a neighbour below that")
        elif words and node is not None:
            yield Row(line, [node, words[0]])


def fits_lgl(table: Table, header: bool | None) -> bool:
    """Whether every comment is one word, above rows of a neighbour and perhaps its weight."""
    rows, titles = (
        [row.cells for row in table.sample],
        [t[1:].split() for t in table.comments.values()],
    )
    if (
        not titles
        or min(table.comments) > table.sample[0].line
        or table.separator not in (None, "\t")
    ):
        return False
    if set(map(len, titles)) != {1} or any(c[2:] or not all(map(is_number, c[1:])) for c in rows):
        return False
    # A node that has a row of its own, and a comment too, is no title of a list of edges.
    if {cells[0] for cells in rows}.isdisjoint(title for (title,) in titles[1:]):
        return False
    if all(len(cells) == 2 and all(map(str.isdigit, cells)) for cells in rows):
        doubt = "the comments may be nodes, with neighbours and weights below them"
        raise ambiguous(table.sample[0], doubt, call(format="lgl"), call(format="edgelist"))
    return True


def read_lgl(text: str, weight: Weight = None) -> EdgeList:
    """Read the format of the Large Graph Layout program. A weight may follow each neighbour."""
    edges = named_edges(_lgl_rows(text))
    rows = ((line, row.split()) for line, row in numbered_lines(text))
    below = [(line, words) for line, words in rows if words and words[0] != "#"]
    records = [(line, {"weight": words[1]} if words[1:] else {}) for line, words in below]
    edges.weights = weights.of_records(records, unnamed(weight), edges.notes, "1")
    return edges
