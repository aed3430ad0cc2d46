"""METIS: the numbers of nodes and edges, and then a line of neighbours for each node in turn."""

import re
from array import array
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from analytic.core.arrays import Indices
from analytic.errors import InvalidInput, shown
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import EdgeList
from analytic.readers import weights
from analytic.readers.faults import ambiguous, at_line, call, damaged
from analytic.readers.files.text import is_count, numbered_lines
from analytic.readers.options import WEIGHT, Weight, unnamed
from analytic.readers.tables.neighbours import is_mutual, merge_reciprocal
from analytic.readers.tables.rows import COMMENT_MARKS, Table, is_number
from analytic.readers.weights import Record

_are_counts = re.compile(r"(?:[0-9]{1,30}(?: |$))*").fullmatch


class _Lists(NamedTuple):
    line: int
    n: int
    m: int
    weighted: bool
    first: Indices
    second: Indices
    records: list[Record]  # The weights, if they were asked for.
    is_consistent: bool  # Each edge is listed from both ends, as often as the first line says.


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """Blank lines are kept, since each is a node without neighbours."""
    for line, row in numbered_lines(text):
        if not row.lstrip().startswith(COMMENT_MARKS):
            yield line, row.replace(",", " ").split()


def _lists(text: str, blanks: bool, weight: bool) -> _Lists:
    lines = _lines(text)
    top, head = next(((line, words) for line, words in lines if words), (1, []))
    code = "".join(head[2:3]).zfill(3)
    if not (2 <= len(head) <= 4 and all(map(is_count, head)) and re.fullmatch("[01]{3}", code)):
        raise damaged(top, f"{shown(' '.join(head))} is not 'nodes edges [code [weights]]'")
    n, m = int(head[0]), int(head[1])
    edge_list.require_size(n, m)
    # The digits of the code announce a size and weights for each node, and a weight for each edge.
    constraints = int(head[3]) if head[3:] and int(head[3]) else 1  # METIS takes 0 for 1.
    skip, step = int(code[0]) + int(code[1]) * constraints, 1 + int(code[2])
    counts, ends, records = array("q"), array("q"), list[Record]()
    for line, words in lines:
        if not words and (not blanks or len(counts) >= n):
            continue
        found = words[skip::step]
        sound = len(counts) < n and not (len(words) - skip) % step and len(ends) <= 2 * m
        if not sound or not _are_counts(" ".join(found)) or not all(map(is_number, words[:skip])):
            raise damaged(line, f"the row does not fit {n} nodes and {m} edges")
        neighbours = list(map(int, found))
        if neighbours and not 1 <= min(neighbours) <= max(neighbours) <= n:
            raise damaged(line, f"a neighbour is not a node from 1 to {n}")
        ends.extend(neighbours)
        counts.append(len(neighbours))
        if weight and step > 1:
            records += [(line, {0: word}) for word in words[skip + 1 :: 2]]
    first, second = np.repeat(np.arange(len(counts)), np.array(counts)), np.array(ends) - 1
    mutual = np.array_equal(np.sort(first * n + second), np.sort(second * n + first))
    counted = 2 * m in (len(first), len(first) + np.count_nonzero(first == second))
    return _Lists(top, n, m, step > 1, first, second, records, mutual and counted)


def _best(text: str, weight: bool = False) -> _Lists:
    """Blank lines are nodes, unless the file is consistent only without them."""
    with suppress(InvalidInput):
        if (found := _lists(text, blanks=True, weight=weight)).is_consistent:
            return found
    return _lists(text, blanks=False, weight=weight)


def fits(table: Table, header: bool | None) -> bool:
    """Whether the first row counts the nodes and edges of the lists below it."""
    if header is not None and all(len(row.cells) == 2 for row in table.sample):
        return False  # The caller has said that the first row is a header or an edge.
    try:
        found = _best(table.text)
    except InvalidInput:
        return False
    if not found.m and table.text.count("\n") > found.n > 0:
        calls = call(format="metis"), call(format="edgelist")
        raise ambiguous(table.sample[0], "may be an edge, or count the empty lines below", *calls)
    return bool(found.m and found.is_consistent and (found.first != found.second).any())


def read(text: str, weight: Weight = None) -> EdgeList:
    """Read the lists, whose every edge must stand at both of its ends."""
    found = _best(text, unnamed(weight) is not False)
    if not found.is_consistent:
        raise damaged(found.line, f"the lists do not hold {found.m} edges, each from both ends")
    edges = EdgeList(range(1, found.n + 1), found.first, found.second)
    if weight is False:
        edges.notes += [edge_list.WEIGHTS] * found.weighted
    elif weight and not found.weighted:
        raise at_line(found.line, "the code announces no weights of edges", f"leave out {WEIGHT}")
    elif found.weighted:
        edges.weights = weights.numbers(found.records, 0)
        if not is_mutual(edges):
            raise damaged(found.line, "the lists do not give each edge one weight from both ends")
    return merge_reciprocal(edges)
