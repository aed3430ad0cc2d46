"""UCINET's DL: a header of keywords, and then matrices, lists of edges or lists of neighbours."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from analytic.errors import InvalidInput, shown
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import EdgeList
from analytic.readers.entries import (
    from_adjacency,
    from_incidence,
    of_entries,
)
from analytic.readers.faults import LOAD_IT, damaged
from analytic.readers.files.text import is_count, numbered_lines
from analytic.readers.options import Weight
from analytic.readers.tables.rows import is_number, to_float

START = r'^[ \t"]*DL[\s,:"]+(?:N[RCM]?[ \t]*[=, ][ \t]*\d|FORMAT\b)'

_WORD = re.compile(r'"([^"\n]*)"|([^\s,;="]+)')
_LABELS = re.compile(
    r"\b(?:(row|col(?:umn)?|level|matrix)\s+)?labels(?:\s*=?\s*(embedded)\b\s*:?|\s*:)", re.I
)
_AFTER_LABELS = re.compile(r"\b(?:format|diagonal|nm)\s*=", re.I)
_SETTING = re.compile(r"\b(n[rcm]?|format|diagonal)\b\s*[=,]?\s*(\w+)", re.I)
_FORMS = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "edgelist": "edgelist1"}
_FORMS |= {"el1": "edgelist1", "el2": "edgelist2", "nl1": "nodelist1", "nl2": "nodelist2"}
_FORMS |= {"nodelist": "nodelist1", "full": "fullmatrix"}

Cell = tuple[int, int, float]


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


@dataclass
class _Side:
    """The rows or the columns. Labels in the data take the next free place, whatever their case."""

    size: int
    embedded: bool = False
    labels: list[str] = field(default_factory=list)
    _places: dict[str, int] = field(default_factory=dict)

    def name(self, labels: list[str]) -> None:
        if len(labels) > self.size:
            raise damaged(0, f"there are {len(labels)} labels for {self.size} nodes")
        self.labels, self._places = labels, {label.upper(): i for i, label in enumerate(labels)}

    def place(self, line: int, word: str) -> int:
        if not self.embedded and is_count(word):
            place = int(word) - 1
        elif (place := self._places.get(word.upper(), -1)) < 0 and self.embedded:
            place = self._places[word.upper()] = len(self.labels)
            self.labels.append(word)
        if not 0 <= place < self.size:
            raise damaged(line, f"{shown(word)} is not one of the {self.size} nodes")
        return place


class _Header:
    def __init__(self, text: str) -> None:
        keywords, *parts = _LABELS.split(text)
        lists, embedded = {}, set()
        for which, is_embedded, rest in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            stop = 0 if is_embedded else len(_AFTER_LABELS.split(rest)[0])
            keywords += " " + rest[stop:]
            key = (which or "").lower()[:3]
            if is_embedded:
                embedded.add(key)
            else:
                lists[key] = _words(rest[:stop])
        given = {key.lower(): value.lower() for key, value in _SETTING.findall(keywords)}
        sizes = [given.get(key, given.get("n", "")) for key in ("nr", "nc")]
        if not all(map(is_count, [*sizes, given.get("nm", "1")])):
            raise damaged(0, "the header lacks the number of nodes, N, or NR and NC")
        (n, m), self.matrices = map(int, sizes), int(given.get("nm", "1"))
        edge_list.require_size(max(n, m), 0)
        self.form = _FORMS.get(form := given.get("format", "fm"), form)
        self.diagonal = not given.get("diagonal", "").startswith(("absent", "no"))
        self.rows = _Side(n, bool(embedded & {"", "row"}))
        self.columns = _Side(m, bool(embedded & {"", "col"}))
        self.rows.name(lists.get("row", lists.get("", [])))
        self.columns.name(lists.get("col", lists.get("", [])))
        self.is_bipartite = n != m or self.form.endswith("2")
        if self.form.endswith(("1", "1b")) and not self.is_bipartite:
            self.columns = self.rows
        elif "nr" in given and "nc" in given:
            self.is_bipartite = True


def _value(line: int, word: str) -> float:
    if not is_number(word):
        raise damaged(line, f"{shown(word)} is not a number")
    return to_float(word)


def _matrix(head: _Header, lines: Iterator[tuple[int, str]]) -> Iterator[Cell]:
    words = ((line, word) for line, text in lines for word in _words(text) if word != "!")
    n, m = head.rows.size, head.columns.size

    def take(count: int) -> list[tuple[int, str]]:
        if len(found := list(islice(words, count))) < count:
            raise damaged(0, f"the data ends before the matrix of {n} by {m} does")
        return found

    if head.columns.embedded:
        head.columns.labels = [word for _, word in take(m)]
    side = []
    for i in range(n):
        side += [word for _, word in take(head.rows.embedded)]
        places = {"lowerhalf": range(i + 1), "upperhalf": range(i, m)}.get(head.form, range(m))
        found = take(len(places) - (not head.diagonal and i in places))
        for j, (line, word) in zip(
            (j for j in places if head.diagonal or j != i), found, strict=True
        ):
            if word != "0" and (value := _value(line, word)):
                yield i, j, value
                if head.form != "fullmatrix" and i != j:
                    yield j, i, value
    head.rows.labels = side or head.rows.labels
    if head.matrices == 1 and (extra := next(words, None)):
        raise damaged(extra[0], f"the data goes on after the matrix of {n} by {m}")


def _lists(head: _Header, lines: Iterator[tuple[int, str]]) -> Iterator[Cell]:
    rows = ((line, words) for line, text in lines if (words := _words(text)))
    for index, (line, (first, *rest)) in enumerate(rows):
        if first == "!" or (
            head.form == "nodelist1b" and index == head.rows.size < head.matrices * index
        ):
            head.matrices = max(head.matrices, 1 + bool(next(rows, None)))
            return
        if head.form == "nodelist1b":  # A row begins with its length, and stands for the next node.
            if first != str(len(rest)):
                raise damaged(line, f"the row does not have {shown(first)} neighbours")
            first = str(index + 1)
        i, value = head.rows.place(line, first), 1.0
        if head.form.startswith("edge"):
            if len(rest) > 2 or not (rest or head.rows.embedded):
                raise damaged(line, "the row is not two nodes and perhaps a value")
            rest, value = rest[:1], _value(line, rest[1]) if rest[1:] else 1.0
        yield from ((i, head.columns.place(line, word), value) for word in rest)


def read(text: str, weight: Weight = None) -> EdgeList:
    """Read the first matrix of a file. A value of 0 is no edge."""
    start = re.search(START, text, re.I | re.M)
    data = re.compile(r"\bdata\s*:", re.I).search(text, start.start() if start else 0)
    if not start or not data:
        raise damaged(0, "the file does not have a header from 'DL' to 'DATA:'")
    head = _Header(text[start.start() : data.start()])
    lines = numbered_lines(text[data.end() :], text.count("\n", 0, data.end()) + 1)
    lines = ((line, row) for line, row in lines if not row.startswith("#"))
    if head.form in ("fullmatrix", "lowerhalf", "upperhalf"):
        cells = list(_matrix(head, lines))
    elif re.fullmatch(r"(?:edge|node)list[12]|nodelist1b", head.form):
        cells = list(dict.fromkeys(_lists(head, lines)))
    else:
        raise InvalidInput(f"the DL format {shown(head.form)} is not read", LOAD_IT)
    shape, side, top = (head.rows.size, head.columns.size), head.rows.labels, head.columns.labels
    matrix = of_entries(shape, *(zip(*cells, strict=True) if cells else ((), (), ())))
    if side and top and len(side) == len(top) == shape[0] == shape[1]:
        head.is_bipartite = [label.upper() for label in side] != [label.upper() for label in top]
        if head.is_bipartite and not head.form.endswith("2") and set(side) == set(top):
            raise damaged(0, "the rows and the columns have their labels in different orders")
        head.is_bipartite |= head.form.endswith("2")
    if head.is_bipartite:
        edges = from_incidence(matrix, side, top, 1, weight)
    else:
        edges = from_adjacency(matrix, side or top, 1, weight)
        if 0 < len(side) < shape[0]:
            edges.nodes = [*side, *[None] * (shape[0] - len(side))]
    edges.notes += [f"read only the first of {head.matrices} matrices"] * (head.matrices > 1)
    return edges
