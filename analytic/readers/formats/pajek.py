"""Pajek .net files. NetworkX's reader misses adjacency lists and every section after the first."""

import re
from array import array

import numpy as np

from analytic.errors import shown
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import EdgeList
from analytic.readers import weights
from analytic.readers.entries import (
    distinct_or,
    from_adjacency,
    from_incidence,
    of_dense,
)
from analytic.readers.faults import FIRST_ONLY, LOAD_IT, at_line, damaged
from analytic.readers.files.text import is_count, numbered_lines
from analytic.readers.options import Weight, unnamed
from analytic.readers.tables.rows import COMMENT_MARKS, is_number, to_float

START = r"^[ \t]*\*[ \t]*(?:vertices|edges|arcs)\b"

_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
#: Sections of a project file that describe the vertices, each with its own *Vertices line.
_OTHER = ("partition", "vector", "permutation", "cluster", "hierarchy")
#: The weight of an edge is optional, and words on how to draw it may follow its ends instead.
_DRAWING = re.compile(r"[wcps]|ap?|l(?:[prca]|phi)?|fos|font|[hak][12]", re.I).fullmatch


class _Reader:
    def __init__(self) -> None:
        self.records, self.arcs = list[weights.Record](), array("b")
        self.has_lists = False  # These may name an edge at both of its ends.
        self.section, self.n, self.base = "", -1, 1
        self.labels: dict[int, str] = {}
        self.ends, self.cells = array("i"), array("d")
        self.shape = 0, 0  # of a *Matrix: the sizes of the two modes, or the whole size twice
        self.widths: list[int] = []  # of its rows
        self.notes: dict[str, None] = {}

    def begin(self, line: int, text: str) -> None:
        self.finish_matrix(line)
        name, *rest = text[1:].lower().split() or [""]
        if name == "vertices" and self.section in _OTHER:
            return
        if name == "vertices":
            if self.n >= 0:
                self.notes[FIRST_ONLY] = None
                return
            if not rest or not is_count(rest[0]):
                raise damaged(line, "*Vertices lacks the number of vertices")
            self.n, first = int(rest[0]), int(rest[1]) if rest[1:] and is_count(rest[1]) else 0
            self.shape = (first, self.n - first) if 0 < first < self.n else (self.n, self.n)
            edge_list.require_size(self.n, 0)
        elif name in _LINKS and self.n < 0:
            raise damaged(line, "edges come before *Vertices")
        elif name not in (*_LINKS, *_OTHER, "network", "description") and self.n >= 0:
            raise damaged(line, f"the section {shown(text)} is unknown")
        self.section = name

    def finish_matrix(self, line: int) -> None:
        if self.section != "matrix":
            return
        n, m = self.shape
        problem = f"the matrix has {len(self.cells)} entries, not {n} by {m}"
        if not n or len(self.cells) < n * m:
            raise damaged(line, problem)
        table = np.reshape(self.cells[: len(self.cells) // n * n], (n, -1))
        if len(self.cells) > n * m:
            # A first column that counts the rows would be the surplus one.
            is_last = not table[:, m:].any() and (np.diff(table[:, 0]) != 1).any()
            if self.widths != [table.shape[1]] * n or not is_last:
                raise at_line(line, f"{problem}, and the surplus belongs to no vertex", LOAD_IT)
            self.notes[f"left out the zeros beyond column {m}"] = None
        matrix = of_dense(table[:, :m])
        edges = (from_adjacency if n == self.n else from_incidence)(matrix, weight=True)
        assert edges.weights is not None
        self.records += [(line, {"weight": value}) for value in edges.weights.tolist()]
        self.arcs.extend([bool(edges.arcs)] * len(edges.first))
        self.ends.extend(np.column_stack([edges.first, edges.second]).ravel().tolist())
        self.notes |= dict.fromkeys(edges.notes)
        self.section, self.cells, self.widths = "", array("d"), []

    def vertex(self, line: int, word: str) -> int:
        if not is_count(word) or not 0 <= int(word) - self.base < self.n:
            raise damaged(line, f"{shown(word)} is no vertex from 1 to {self.n}")
        return int(word) - self.base

    def declare(self, line: int, text: str) -> None:
        word, *rest = text.split(None, 1)
        if word == "0" and not self.labels:
            self.base = 0
        vertex = self.vertex(line, word)
        if vertex in self.labels:
            raise damaged(line, f"vertex {word} is listed twice, or *Edges is missing")
        label = re.match(r'"([^"]*)"|(\S*)', "".join(rest))
        self.labels[vertex] = (label and (label[1] or label[2])) or word

    def link(self, line: int, text: str) -> None:
        first, *rest = re.sub(r"^\d+:\s*", "", text).split() or [""]  # 2: names a relation.
        fields = {}
        if not self.section.endswith("list"):
            if not rest:
                raise damaged(line, f"{shown(text)} is not an edge of two vertices")
            rest, value = rest[:1], "".join(rest[1:2])
            if value and not _DRAWING(value):
                fields["weight"] = value
        else:  # A sign in a list is no part of the vertex.
            first, *rest = (word.removeprefix("-") for word in (first, *rest))
            self.has_lists = True
        source = self.vertex(line, first)
        for word in rest:
            self.ends.extend((source, self.vertex(line, word)))
        self.records += [(line, fields)] * len(rest)
        self.arcs.extend([self.section.startswith("arcs")] * len(rest))

    def matrix_row(self, line: int, text: str) -> None:
        for word in text.split():
            if not is_number(word):
                raise damaged(line, f"{shown(word)} has no place in a matrix")
            self.cells.append(to_float(word))
        self.widths.append(len(text.split()))


def read(text: str, weight: Weight = None) -> EdgeList:
    """Read every section of edges or arcs in the first network of a file."""
    reader, line = _Reader(), 0
    for line, raw in numbered_lines(text):
        row = raw.strip()
        if not row or row.startswith(COMMENT_MARKS):
            continue
        if row[0] == "*":
            reader.begin(line, row)
            if FIRST_ONLY in reader.notes:
                break
        elif reader.section == "vertices":
            reader.declare(line, row)
        elif reader.section == "matrix":
            reader.matrix_row(line, row)
        elif reader.section in _LINKS:
            reader.link(line, row)
    reader.finish_matrix(line)
    if reader.n < 0:
        raise damaged(line, "the file ends without a network's *Vertices")
    labels = [label for _, label in sorted(reader.labels.items())]
    nodes = distinct_or(labels, range(reader.base, reader.base + reader.n))
    first, second = np.array(reader.ends, np.int32).reshape(-1, 2).T
    edges = EdgeList(nodes, first, second, list(reader.notes), arcs=np.array(reader.arcs, bool))
    edges.parallel = not reader.has_lists
    if reader.shape[0] < reader.n:
        edges.sides = np.repeat([0, 1], reader.shape)
    edges.weights = weights.of_records(reader.records, unnamed(weight), edges.notes, "1")
    return edges
