"""Collect the nodes and edges of a format that declares its nodes, as GML and GraphML do."""

from array import array

import numpy as np

from analytic.errors import shown
from analytic.network.edge_list import DIRECTIONS, WEIGHTS, EdgeList
from analytic.network.readers.text import at_line


class Declared:
    """Nodes are known by their ids, since labels may be missing or repeated."""

    def __init__(self) -> None:
        self.directed = self.weighted = False
        self._labels: dict[str, str | None] = {}
        self._mentions: dict[str, tuple[int, int]] = {}  # id: (number, first line)
        self._ends = array("i")

    def node(self, line: int, name: str | None, label: str | None = None) -> None:
        if name is None or name in self._labels:
            problem = "a node has no id" if name is None else f"the id {shown(name)} is used twice"
            raise at_line(line, f"{problem}; give each node its own")
        self._labels[name] = label

    def edge(self, line: int, source: str | None, target: str | None) -> None:
        for name in (source, target):
            if name is None:
                raise at_line(line, "an edge lacks its source or its target; give it both")
            self._ends.append(self._mentions.setdefault(name, (len(self._mentions), line))[0])

    def edge_list(self) -> EdgeList:
        position = {name: number for number, name in enumerate(self._labels)}
        for name, (_, line) in self._mentions.items():
            if name not in position:
                raise at_line(
                    line, f"an edge ends at {shown(name)}, which is no node's id; declare it"
                )
        moved = np.array([position[name] for name in self._mentions], np.int32)
        first, second = moved[np.array(self._ends, np.int32)].reshape(-1, 2).T
        labels = list(self._labels.values())
        nodes = labels if len(set(labels) - {None}) == len(labels) else list(position)
        return EdgeList(
            nodes, first, second, [DIRECTIONS] * self.directed + [WEIGHTS] * self.weighted
        )
