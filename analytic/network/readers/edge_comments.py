"""Follow the comments of SNAP and KONECT files, which tell directions, sides and isolated nodes."""

import re

import numpy as np

from analytic.network import edge_list
from analytic.network.edge_list import EdgeList

_FLAGS = re.I | re.M
_DIRECTED = re.compile(r"^% *asym\b|^# *directed graph", _FLAGS)
_BIPARTITE = re.compile(r"^% *bip\b", _FLAGS)
_SNAP = re.compile(r"^# *nodes: *(\d{1,30})\s+edges: *(\d{1,30})", _FLAGS)
_KONECT = re.compile(
    r"^% *(?:a?sym|bip)\b.*\n% *(\d{1,30})[ \t]+(\d{1,30})[ \t]+(\d{1,30})$", _FLAGS
)


def _two_sided(edges: EdgeList) -> EdgeList:
    """Each side counts its own nodes from 1."""
    left, first = np.unique(edges.first, return_inverse=True)
    right, second = np.unique(edges.second, return_inverse=True)
    nodes = [(side, edges.nodes[i]) for side, used in enumerate((left, right)) for i in used]
    return EdgeList(nodes, first, second + len(left), edges.notes)


def as_declared(comments: str, edges: EdgeList) -> EdgeList:
    """The edges as the comments above them describe them. Unnamed isolated nodes are None."""
    edges.notes += [edge_list.DIRECTIONS] * bool(_DIRECTED.search(comments))
    if bipartite := _BIPARTITE.search(comments):
        edges = _two_sided(edges)
    if match := _SNAP.search(comments):
        n, m = map(int, match.groups())
    elif match := _KONECT.search(comments):
        m, n = int(match[1]), int(match[2]) + (int(match[3]) if bipartite else 0)
    else:
        return edges
    if len(edges.first) < m:
        edges.notes.append(f"found {len(edges.first)} rows where the comments promise {m} edges")
    elif n > len(edges.nodes):
        edge_list.require_size(n, m)
        edges.nodes = [*edges.nodes, *[None] * (n - len(edges.nodes))]
    return edges
