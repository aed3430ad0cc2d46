"""Pajek .net files. NetworkX's reader misses adjacency lists and every section after the first."""

import re
from array import array

import numpy as np

from analytic.errors import shown
from analytic.network import edge_list
from analytic.network.edge_list import EdgeList
from analytic.network.readers.table import COMMENT_MARKS, is_number
from analytic.network.readers.text import at_line, numbered_lines

START = r"^[ \t]*\*[ \t]*(?:vertices|edges|arcs)\b"

_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
#: Sections of a project file that describe the vertices, each with its own *Vertices line.
_OTHER = ("partition", "vector", "permutation", "cluster", "hierarchy")
_WHOLE = re.compile(r"[0-9]{1,30}").fullmatch


class _Reader:
    def __init__(self) -> None:
        self.section, self.n, self.base = "", -1, 1
        self.labels: dict[int, str] = {}
        self.ends, self.cells = array("i"), 0
        self.notes: dict[str, None] = {}

    def begin(self, line: int, text: str) -> None:
        self.finish_matrix(line)
        name, *rest = text[1:].lower().split() or [""]
        if name == "vertices" and self.section in _OTHER:
            return
        if name == "vertices":
            if self.n >= 0:
                raise at_line(line, "a second network begins; keep one network in a file")
            if not rest or not _WHOLE(rest[0]):
                raise at_line(line, "*Vertices needs the number of vertices; add it")
            self.n, self.two_mode = int(rest[0]), len(rest) > 1 and bool(_WHOLE(rest[1]))
            edge_list.require_size(self.n, 0)
        elif name in _LINKS and self.n < 0:
            raise at_line(line, "edges come before *Vertices; declare the vertices first")
        elif name == "matrix" and self.two_mode:
            raise at_line(line, "a two-mode *Matrix is not read; save the network with *Edges")
        elif name not in (*_LINKS, *_OTHER, "network", "description") and self.n >= 0:
            raise at_line(line, f"the section {shown(text)} is unknown; use *Edges or *Arcs")
        self.section, self.cells = name, 0

    def finish_matrix(self, line: int) -> None:
        if self.section == "matrix" and self.cells != self.n**2:
            raise at_line(line, f"the matrix has {self.cells} entries; give {self.n} by {self.n}")

    def vertex(self, line: int, word: str) -> int:
        if not _WHOLE(word) or not 0 <= int(word) - self.base < self.n:
            raise at_line(line, f"{shown(word)} is no vertex; number them from 1 to {self.n}")
        return int(word) - self.base

    def declare(self, line: int, text: str) -> None:
        word, *rest = text.split(None, 1)
        if word == "0" and not self.labels:
            self.base = 0
        vertex = self.vertex(line, word)
        if vertex in self.labels:
            raise at_line(line, f"vertex {word} is listed twice; begin the edges with *Edges")
        label = re.match(r'"([^"]*)"|(\S*)', "".join(rest))
        self.labels[vertex] = (label and (label[1] or label[2])) or word

    def link(self, line: int, text: str) -> None:
        first, *rest = re.sub(r"^\d+:\s*", "", text).split() or [""]  # 2: names a relation.
        if not self.section.endswith("list"):
            if not rest:
                raise at_line(line, f"{shown(text)} is not an edge; give it two vertices")
            if len(rest) > 1 and is_number(rest[1]) and not re.fullmatch(r"1([.,]0*)?", rest[1]):
                self.notes[edge_list.WEIGHTS] = None
            rest = rest[:1]
        source = self.vertex(line, first)
        for word in rest:
            self.ends.extend((source, self.vertex(line, word)))
        if rest and self.section.startswith("arcs"):
            self.notes[edge_list.DIRECTIONS] = None

    def matrix_row(self, line: int, text: str) -> None:
        for word in text.split():
            if not is_number(word) or self.cells >= self.n**2:
                raise at_line(
                    line, f"{shown(word)} has no place in a {self.n} by {self.n} matrix; mend it"
                )
            if re.match(r"[^eE]*[1-9]", word):
                self.ends.extend(divmod(self.cells, self.n))
            self.cells += 1


def read(text: str) -> EdgeList:
    """Read every section of edges or arcs in the one network of a file."""
    reader, line = _Reader(), 0
    for line, raw in numbered_lines(text):
        row = raw.strip()
        if not row or row.startswith(COMMENT_MARKS):
            continue
        if row[0] == "*":
            reader.begin(line, row)
        elif reader.section == "vertices":
            reader.declare(line, row)
        elif reader.section == "matrix":
            reader.matrix_row(line, row)
        elif reader.section in _LINKS:
            reader.link(line, row)
    reader.finish_matrix(line)
    if reader.n < 0:
        raise at_line(line, "the file ends without a network's *Vertices; give a .net file")
    labels = [label for _, label in sorted(reader.labels.items())]
    nodes = labels if len(set(labels)) == reader.n else range(reader.base, reader.base + reader.n)
    first, second = np.array(reader.ends, np.int32).reshape(-1, 2).T
    return EdgeList(nodes, first, second, list(reader.notes))
