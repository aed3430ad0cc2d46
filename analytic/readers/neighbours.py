"""Lists of neighbours: a node a row, or a node above its neighbours as in LGL and NetworkX."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from analytic.errors import InvalidInput, shown
from analytic.network import edge_list
from analytic.network.edge_list import EdgeList
from analytic.readers import weights
from analytic.readers.edge_header import pair_stem
from analytic.readers.faults import Fit, at_line, damaged
from analytic.readers.options import HEADER_REMEDY, Options, Weight, unnamed
from analytic.readers.rows import SAMPLE_ROWS, SHEET_ERRORS, Row, Table, is_number
from analytic.readers.text import numbered_lines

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


def noting_title(edges: EdgeList) -> EdgeList:
    """A lone name in the first row cannot be told from a title."""
    named = len(edges.nodes) and isinstance(edges.nodes[0], str)
    if named and 0 not in np.r_[edges.first, edges.second]:
        edges.notes.append(f"took {shown(edges.nodes[0])} for an isolated node, not for a title")
    return edges


def _has_colons(table: Table) -> bool:
    lines = [line for _, line in islice(table.lines(), SAMPLE_ROWS)]
    return all(map(_COLON, lines[len(lines) // 2 :]))


def _rows(table: Table) -> Iterator[Row]:
    """Each node with its neighbours, which may follow a colon or share one cell."""
    if _has_colons(table):
        for line, text in table.lines():
            found = _COLON(text)
            yield Row(line, [found[1] or found[2], *_ITEMS(found[3])] if found else text.split())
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


def _fit_of_lists(lists: Lists) -> Fit:
    """How well distinct rows fit, from their content alone."""
    pairs = [(u, v) for u, listed in lists.items() for v in listed]
    widths, arcs = set(map(len, lists.values())), set(pairs)
    if all(u == v for u, v in pairs) or widths == {1}:
        return Fit.NO  # As an edge list this is the same, or is refused.
    simple = len(arcs) == len(pairs) and all(u != v for u, v in pairs)
    extras = [v for listed in lists.values() for v in listed[1:]]
    if not _is_closed(lists):
        ends = {*lists, *(listed[0] for listed in lists.values() if listed)}
        mutual = [(v, u) in arcs for u, v in pairs if v in lists]
        if simple and len(mutual) > max(2, len(lists) / 2) and all(mutual):
            return Fit(any(v in lists for v in extras))
        return Fit(simple and len(widths) > 1 and 2 * sum(v in ends for v in extras) > len(extras))
    place = {node: i for i, node in enumerate(lists)}
    if len(arcs) == len(pairs) and all(place[u] <= place[v] for u, v in pairs) and 0 in widths:
        return Fit.SURE
    if simple and all((v, u) in arcs for u, v in pairs):
        return Fit.SURE if len(widths) > 1 or len(lists) > max(widths) + 1 else Fit.MAYBE
    return Fit(0 in widths or (simple and 2 * len(set(extras)) >= len(lists)))


def fit(table: Table, header: bool | None) -> Fit:
    """Whether each row is a node of its own, followed by nodes that have rows too."""
    by_networkx = _NETWORKX.search(table.text, 0, _STAMP_END)
    in_pairs = all(len(row.cells) == 2 for row in table.sample)
    if in_pairs and not (by_networkx or _has_colons(table) or _shares_cells(table)):
        return Fit.NO
    table = _split(table)
    lists = _lists(islice(_rows(table), bool(header), None))
    if by_networkx or _has_colons(table):
        return Fit.SURE if _is_closed(lists) else Fit(not _is_multiline(table))
    if _shares_cells(table):
        closed = _is_closed(lists) or _is_closed(_below(lists, 1))
        return _fit_of_lists(lists) or Fit(closed and len(lists) > 2)
    top = next(iter(lists), "")
    is_title = " " in top or (not is_number(top) and all(map(is_number, islice(lists, 1, None))))
    if top and is_title and not lists[top] and len(set(map(len, lists.values()))) == 2:
        del lists[top]  # A title above rows of one length is no sign of anything.
    if found := _fit_of_lists(lists):
        return found
    if pair_stem(top, "".join(lists.get(top, [])[:1])) is not None:
        return Fit.NO  # The header is that of an edge list.
    for titles in range(1, min(3, len(lists) - 2)):  # A title or a header may stand above.
        if _is_closed(rest := _below(lists, titles)) and _fit_of_lists(rest):
            return Fit.MAYBE
    return Fit.NO


def read(table: Table, options: Options) -> EdgeList:
    """Read a node and its neighbours from each row."""
    (top, *rows), header = _rows(_split(table)), options.header
    if header is None and len(rows) > 1 and not is_number(top.cells[0]):
        names = {name for row in rows for name in row.cells if name}
        if all(map(is_number, names)) or (top.cells[1:] and names.isdisjoint(top.cells)):
            raise at_line(top.line, f"{top.shown} may be a header or a list; {HEADER_REMEDY}")
    edges = merge_reciprocal(named_edges(rows if header else [top, *rows]))
    return edges if header is not None or _NETWORKX.search(table.text) else noting_title(edges)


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


def _is_multiline(table: Table) -> bool:
    try:
        return _is_closed(_lists(_multiline_rows(table)))
    except InvalidInput:
        return False


def fit_multiline(table: Table, header: bool | None) -> Fit:
    """Whether the degrees count the rows below them, in a file that NetworkX may have written."""
    stamped = _NETWORKX.search(table.text, 0, _STAMP_END)
    signs = stamped or any(len(row.cells) == 1 for row in table.sample)
    return Fit.SURE if signs and _is_multiline(table) else Fit.NO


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


def fit_lgl(table: Table, header: bool | None) -> Fit:
    """Whether the comments are nodes, each above its neighbours and their weights."""
    rows = [row.cells for row in table.sample]
    titles = {line: text[1:].strip() for line, text in table.comments.items()}
    if not titles or min(titles) > table.sample[0].line or max(map(len, rows)) > 2:
        return Fit.NO
    one_word = all(len(title.split()) == 1 for title in titles.values())
    numeric = all(is_number(cell) for cells in rows for cell in cells[1:])
    if not one_word or not numeric or table.separator not in (None, "\t"):
        return Fit.NO
    below = [title for line, title in titles.items() if line > table.sample[0].line]
    names = {cells[0] for cells in rows}
    recurring = 2 * len(names.intersection(below)) > len(below)
    if any(len(cells) == 1 for cells in rows):
        return Fit.SURE if not names.isdisjoint(below) else Fit(bool(below))
    if not any(map(is_number, names)):
        return Fit.SURE if recurring else Fit.MAYBE
    return Fit(recurring and len(below) > 2)


def read_lgl(text: str, weight: Weight = None) -> EdgeList:
    """Read the format of the Large Graph Layout program. A weight may follow each neighbour."""
    edges = named_edges(_lgl_rows(text))
    rows = ((line, row.split()) for line, row in numbered_lines(text))
    below = [(line, words) for line, words in rows if words and words[0] != "#"]
    records = [(line, {"weight": words[1]} if words[1:] else {}) for line, words in below]
    edges.weights = weights.of_records(records, unnamed(weight), edges.notes, "1")
    return edges
