"""Follow the comments of SNAP and KONECT files, which tell directions, sides and isolated nodes."""

import re
from array import array

import numpy as np

from analytic.errors import InvalidInput
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import EdgeList
from analytic.readers.faults import damaged
from analytic.readers.options import WEIGHT
from analytic.readers.tables.rows import Table, is_number, to_float

_FLAGS = re.I | re.M
_DIRECTED = re.compile(r"^% *asym\b|^# *directed graph", _FLAGS)
_BIPARTITE = re.compile(r"^% *bip\b", _FLAGS)
_KIND = re.compile(r"^% *(?:a?sym|bip)\b", _FLAGS)
_DYNAMIC = re.compile(r"^% *(?:a?sym|bip)\s+dynamic\b", _FLAGS)
_PARALLEL = re.compile(r"^% *(?:a?sym|bip)\s+(?:positive|multi)", _FLAGS)
_UNWEIGHTED = re.compile(r"^% *(?:a?sym|bip)\s+(?:unweighted|dynamic)\b", _FLAGS)
_IS_SNAP = re.compile(r"^# *(?:(?:un)?directed graph|nodes: *\d+\s+edges:|fromnodeid\s)", _FLAGS)
_SNAP = re.compile(r"^# *nodes: *(\d{1,30})\s+edges: *(\d{1,30})", _FLAGS)
_KONECT = re.compile(
    r"^% *(?:a?sym|bip)\b.*\n% *(\d{1,30})[ \t]+(\d{1,30})[ \t]+(\d{1,30})$", _FLAGS
)


def _comments(table: Table, before: int) -> str:
    return "\n".join(text for number, text in table.comments.items() if number < before)


def is_konect(table: Table) -> bool:
    """Whether a comment above the rows is KONECT's, so that they are edges of any length."""
    return bool(_KIND.search(_comments(table, table.body[0].line)))


def names_ends(table: Table) -> bool:
    """Whether the comments are those of SNAP or KONECT, whose ends come first."""
    return is_konect(table) or bool(_IS_SNAP.search(_comments(table, table.body[0].line)))


def has_weights(table: Table) -> bool:
    """Whether it is KONECT's, and of a kind whose third column, where there is one, is a weight."""
    return is_konect(table) and not _UNWEIGHTED.search(_comments(table, table.body[0].line))


def _final_snapshot(table: Table, line: int, edges: EdgeList) -> EdgeList:
    """The edges whose last event adds them. A row is two nodes, +1 or -1, and a time."""
    events = array("d")
    for number, cells in table.rows(line):
        if not all(map(is_number, cells[2:4])):
            raise damaged(number, "the change and the time of an edge are not numbers")
        events.extend([*map(to_float, cells[2:4]), *(1.0, 0.0)[len(cells) - 2 :]])
    if len(events) != 2 * len(edges.first):
        raise damaged(line, "not every row is an event")
    change, time = np.reshape(events, (-1, 2)).T
    ends = np.array([edges.first, edges.second], np.int64)
    low, high = ends if edges.arcs else np.sort(ends, axis=0)
    latest = np.argsort(time, kind="stable")[::-1]
    last = latest[np.unique((low * len(edges.nodes) + high)[latest], return_index=True)[1]]
    kept = last[change[last] > 0]
    note = f"kept the {len(kept)} edges that are left after {len(change)} additions and removals"
    edges.notes.append(note)
    return edges.where(kept)


def as_declared(table: Table, line: int, edges: EdgeList, bipartite: bool) -> EdgeList:
    """The edges as the comments above them describe them. Unnamed isolated nodes are None."""
    comments, rows = _comments(table, line), len(edges.first)
    if _DIRECTED.search(comments):
        edges.arcs = True
    edges.parallel = bool(_PARALLEL.search(comments))
    if (declared := _BIPARTITE.search(comments)) or bipartite:
        edges = edge_list.two_sided(edges)
    if _DYNAMIC.search(comments):
        if edges.weights is not None:
            raise InvalidInput(
                "a dynamic KONECT file has events, and no weights", f"leave out {WEIGHT}"
            )
        edges = _final_snapshot(table, line, edges)
    if match := _SNAP.search(comments):
        n, m = map(int, match.groups())
    elif match := _KONECT.search(comments):
        m, n = int(match[1]), int(match[2]) + (int(match[3]) if declared else 0)
    else:
        return edges
    if rows < m:
        edges.notes.append(f"found {rows} rows where the comments promise {m} edges")
    elif n > len(edges.nodes):
        edge_list.require_size(n, m)
        edges.nodes = [*edges.nodes, *[None] * (n - len(edges.nodes))]
        if edges.sides is not None:  # KONECT's last count is that of the second side.
            second = np.arange(n - len(edges.sides)) < int(match.groups()[-1]) - edges.sides.sum()
            edges.sides = np.r_[edges.sides, second]
    return edges
