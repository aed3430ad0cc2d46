"""Collect the nodes and edges of a format that gives each node an id, as GML and GraphML do."""

from array import array
from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from analytic.errors import shown
from analytic.network.construction.edge_list import EdgeList
from analytic.readers import weights
from analytic.readers.faults import FIRST_ONLY, damaged
from analytic.readers.options import Weight

_SIDES = {"0": 0, "false": 0, "1": 1, "true": 1}


class NodeIds:
    """Nodes are known by their ids, since labels may be missing or repeated."""

    def __init__(self, weight: Weight) -> None:
        #: Whether edges are arcs unless they say otherwise, and whether repeats are parallel edges.
        self.directed = self.parallel = self.dynamic = False
        #: The values of the attributes that an edge leaves out, and of a weight with no default.
        self.defaults: dict[Hashable, object] = {}
        self.usual_weight = ""
        self._weight, self._lines, self._arcs = weight, array("q"), list[bool | None]()
        self._fields = defaultdict[int, dict[Hashable, object]](dict)  # by the number of the edge
        #: How many graphs have begun. Those after the first are passed over.
        self.graphs = 0
        self._labels: dict[Hashable, Hashable] = {}
        self._mentions: dict[Hashable, tuple[int, int]] = {}  # id: (number, first line)
        self._ends = array("i")
        #: The attribute "bipartite" of each node that has one, in the order of the nodes.
        self.sides: list[object] = []

    def node(self, line: int, name: Hashable, label: Hashable = None) -> None:
        """Declare a node."""
        if name is None or name in self._labels:
            problem = "a node has no id" if name is None else f"the id {shown(name)} is used twice"
            raise damaged(line, problem)
        self._labels[name] = label

    def edge(self, line: int, source: Hashable, target: Hashable, arc: bool | None = None) -> None:
        """Join two ids, which may be declared later. `arc` is what the edge says of itself."""
        for name in (source, target):
            if name is None:
                raise damaged(line, "an edge lacks its source or its target")
            self._ends.append(self._mentions.setdefault(name, (len(self._mentions), line))[0])
        self._lines.append(line)
        self._arcs.append(arc)

    def attribute(self, name: Hashable, value: object) -> None:
        """Describe the last edge. Different values under one name make no number."""
        fields = self._fields[len(self._lines) - 1]
        if str(first := fields.setdefault(name, value)) != str(value):
            fields[name] = f"{first} and {value}"

    def edge_list(self) -> EdgeList:
        """The nodes bear their labels if these tell them all apart, and otherwise their ids."""
        position = {name: number for number, name in enumerate(self._labels)}
        for name, (_, line) in self._mentions.items():
            if name not in position:
                raise damaged(line, f"an edge ends at {shown(name)}, which is no node's id")
        moved = np.array([position[name] for name in self._mentions], np.int32)
        first, second = moved[np.array(self._ends, np.int32)].reshape(-1, 2).T
        labels = list(self._labels.values())
        nodes = labels if len(set(labels) - {None}) == len(labels) else list(position)
        notes = ["kept the edges of all times"] * self.dynamic + [FIRST_ONLY] * (self.graphs > 1)
        lines = self._lines if self._weight or self._fields or self.defaults else ()
        records = [(line, self.defaults | self._fields[i]) for i, line in enumerate(lines)]
        values = weights.of_records(records, self._weight, notes, self.usual_weight)
        arcs = np.array([self.directed if arc is None else arc for arc in self._arcs], bool)
        edges = EdgeList(nodes, first, second, notes, weights=values, arcs=arcs)
        edges.parallel, sides = self.parallel, [_SIDES.get(str(s).lower()) for s in self.sides]
        if len(sides) == len(nodes) and None not in sides:
            edges.sides = np.array(sides, np.int64)
        return edges
