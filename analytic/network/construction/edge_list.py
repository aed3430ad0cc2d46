"""The one form of every graph that comes in: numbered nodes, pairs, and what was declared."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from analytic import limits
from analytic.errors import InvalidInput, shown
from analytic.network.construction.weights import Numbers, checked, fit_floats, rounding

WEIGHTS = "ignored edge weights"
NO_WEIGHTS = "to drop the weights, give weight=False (--no-weight)"

_WEIGHT_NAMES = ("weight", "value")
#: These attributes tell which edge is meant, and say nothing of its strength.
_IDENTIFIERS = {"id", "ID", "SUID", "key", "networkx_key", "name", "label", "source", "target"}

FORMS = "give a NetworkX graph, a square matrix, or pairs like [(0, 1), (1, 2)]"
THIRD = "a weight after the two nodes needs weight=True"


@dataclass
class EdgeList:
    """Edges as positions in `nodes`. They may still hold self-loops and repeats."""

    #: Their labels, which are of whatever type the source gave them.
    nodes: Sequence[Any] | NDArray[Any]
    first: NDArray[np.integer]
    second: NDArray[np.integer]
    notes: list[str] = field(default_factory=list)
    #: That of the file, if there was one.
    name: str = ""
    #: One for each edge, if there are any to keep.
    weights: Numbers | None = None
    #: One for each node, if there are any.
    energies: Numbers | None = None
    #: For a sample of a structured model, the position in its `nodes` of each node's class.
    classes: NDArray[np.integer] | None = None
    #: Whether the source declares that an edge leads from `first` to `second`: for all, or each.
    arcs: bool | NDArray[np.bool_] = False
    #: Whether it declares that repeats are parallel edges.
    parallel: bool = False
    #: The side of each node, 0 or 1, if the source declares two.
    sides: NDArray[np.integer] | None = None

    def with_weights(self, values: Iterable[object]) -> "EdgeList":
        """A copy with these weights, once they are checked."""

        def owner(i: int) -> str:
            u, v = (shown(self.nodes[ends[i]]) for ends in (self.first, self.second))
            return f"the weight of the edge ({u}, {v})"

        return replace(self, weights=checked(values, owner))

    def where(self, kept: NDArray[Any]) -> "EdgeList":
        """A copy with only the edges that this mask or these positions choose."""
        return replace(
            self,
            first=self.first[kept],
            second=self.second[kept],
            weights=None if self.weights is None else self.weights[kept],
            arcs=np.broadcast_to(self.arcs, len(self.first))[kept],
        )

    def with_energies(self, values: Iterable[object]) -> "EdgeList":
        """A copy with these energies, once they are checked."""
        found = checked(values, lambda i: f"the energy of the node {shown(self.nodes[i])}")
        return replace(self, energies=found)


def require_size(nodes: int, edges: int) -> None:
    """Refuse a graph that is past the limits, before anything is allocated for it."""
    limits.require_at_most(nodes, limits.NODES, "the number of nodes", "use its degrees alone")
    limits.require_at_most(edges, limits.EDGES, "the number of edges", "use its degrees alone")


def from_integers(pairs: NDArray[np.integer]) -> EdgeList:
    """The nodes are the ids that occur, in ascending order. Their size costs nothing."""
    require_size(0, len(pairs))
    if pairs.size and pairs.min() >= 0 and pairs.max() < 2 * pairs.size:
        used = np.zeros(int(pairs.max()) + 1, bool)
        used[pairs] = True
        nodes, position = np.flatnonzero(used), (np.cumsum(used, dtype=np.int32) - 1)[pairs]
    else:
        nodes, position = np.unique(pairs, return_inverse=True)
    first, second = position.reshape(-1, 2).T
    return EdgeList(nodes, first, second)


def from_names(pairs: Iterable[Iterable[Hashable]], nodes: Iterable[Hashable] = ()) -> EdgeList:
    """The nodes are those declared, and then the other names in the order in which they occur."""
    position = {name: number for number, name in enumerate(nodes)}
    ends = (position.setdefault(name, len(position)) for pair in pairs for name in pair)
    first, second = np.fromiter(ends, np.int32).reshape(-1, 2).T
    return EdgeList(list(position), first, second)


def kept_weights(values: Numbers | None, weight: object) -> Numbers | None:
    """None where weights are dropped, or where none were asked for and all are 1."""
    return None if weight is False or (weight is None and np.all(values == 1)) else values


def _may_be_weight(name: Hashable, value: Any) -> bool:
    try:
        return not isinstance(value, bool) and float(value) != 1
    except (TypeError, ValueError, OverflowError):
        return str(name).lower() in (*_WEIGHT_NAMES, "sign")


def attribute_notes(attributes: Iterable[tuple[Hashable, object]]) -> list[str]:
    """What is lost with these names and values of edges. Any number but 1 may be a weight.

    >>> attribute_notes([("id", 7), ("value", "2"), ("sign", -1), ("kind", "road"), ("cost", 1)])
    ['ignored edge weights', "ignored the edge attribute 'sign'"]
    """
    found: set[Hashable] = set()
    for name, value in attributes:
        if name not in found and name not in _IDENTIFIERS and _may_be_weight(name, value):
            found.add(name)
    others = sorted(str(name) for name in found if str(name).lower() not in _WEIGHT_NAMES)
    listed = ", ".join(map(shown, others[:3])) + " and others" * (len(others) > 3)
    note = f"ignored the edge attribute{'s' * (len(others) > 1)} {listed}"
    return [WEIGHTS] * (len(others) < len(found)) + [note] * bool(others)


def two_sided(edges: EdgeList) -> EdgeList:
    """Keep the first ends apart from the second, as the nodes (0, id) and (1, id)."""
    left, first = np.unique(edges.first, return_inverse=True)
    right, second = np.unique(edges.second, return_inverse=True)
    ids = edges.nodes.tolist() if isinstance(edges.nodes, np.ndarray) else edges.nodes
    nodes = [(side, ids[i]) for side, used in enumerate((left, right)) for i in used]
    edges = replace(edges, sides=np.repeat([0, 1], [len(left), len(right)]))
    return replace(edges, nodes=nodes, first=first, second=second + len(left), arcs=False)


def _summed_entries(matrix: sparse.sparray | sparse.spmatrix, kept: bool) -> sparse.csr_array:
    """The matrix in double precision, without repeats or zeros. `kept` says if its values count."""
    entries = sparse.coo_array(matrix)
    if kept and entries.dtype.kind in "iu" and not fit_floats(entries.data):
        raise InvalidInput(
            "the matrix holds an integer beyond 2**53, which a float would round",
            "give it as floats, or give rows (u, v, weight)",
        )
    if not np.isfinite(entries.data).all():
        raise InvalidInput("the matrix holds NaN or infinity", "give each entry a real number")
    # Repeated entries add up, and in a small type their sum could wrap round to 0.
    wide = entries.data.astype(np.result_type(entries.dtype, float))
    if kept and wide.imag.any():
        raise InvalidInput("the matrix is complex, but weights are real", NO_WEIGHTS)
    summed = sparse.csr_array((wide.real if kept else wide, entries.coords), shape=entries.shape)
    if entries.dtype == bool:
        summed.data[:] = summed.data != 0
    summed.eliminate_zeros()
    return summed


def from_matrix(
    matrix: sparse.sparray | sparse.spmatrix, weight: object = None, energy: bool = False
) -> EdgeList:
    """Every entry that is not 0 is an edge, and its value the weight unless `weight` is False.

    A matrix that is symmetric up to rounding gives its symmetric part, and any other gives arcs.
    With `energy` the diagonal holds the energies, and else self-loops.
    """
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InvalidInput(f"the matrix has shape {matrix.shape}", "give a square adjacency matrix")
    require_size(matrix.shape[0], matrix.nnz // 2)
    room = rounding(matrix.dtype)
    matrix = _summed_entries(matrix, weight is not False or energy)
    gap = abs((matrix - matrix.T).data).max(initial=0)
    if 0 < gap <= room * abs(matrix.data).max(initial=0):
        matrix = matrix / 2 + matrix.T / 2
    notes, diagonal = [], matrix.diagonal() if energy else None
    if energy:
        matrix = sparse.csr_array(sparse.triu(matrix, 1) + sparse.tril(matrix, -1))
    if weight is False:
        notes = [WEIGHTS] if (matrix.data != 1).any() else []
        matrix = matrix != 0
    directed = bool(gap and (matrix != matrix.T).nnz)
    given = matrix.tocoo() if directed else sparse.triu(matrix, format="coo")
    edges = EdgeList(range(matrix.shape[0]), given.row, given.col, notes, arcs=directed)
    return replace(edges, weights=kept_weights(given.data, weight), energies=diagonal)


def from_array(array: NDArray[Any]) -> EdgeList:
    """From a row of two nodes for each edge."""
    if array.dtype.kind == "f":
        if (bad := array[~(abs(array) < 2**53) | (array != np.rint(array))]).size:
            raise InvalidInput(
                f"the node {bad[0]} is no exact whole number", "give integers or names"
            )
        array = array.astype(np.int64)
    return from_integers(array) if array.dtype.kind in "iu" else from_pairs(array.tolist())


def from_pairs(edges: Iterable[Any]) -> EdgeList:
    """From pairs of labels. Nodes that are all integers come in ascending order."""
    pairs = []
    for edge in edges:
        try:
            u, v = [edge] if isinstance(edge, (str, bytes)) else edge
            hash((u, v))
        except (TypeError, ValueError):
            raise InvalidInput(
                f"the edge {shown(edge)} is not a pair of nodes", f"{FORMS}; {THIRD}"
            ) from None
        if any(end is None or (isinstance(end, float) and math.isnan(end)) for end in (u, v)):
            raise InvalidInput(f"the edge {shown(edge)} lacks an end", "name both of its nodes")
        pairs.append((u, v))
    if all(isinstance(end, (int, np.integer)) for pair in pairs for end in pair):
        return from_names(pairs, sorted({end for pair in pairs for end in pair}))
    return from_names(pairs)
