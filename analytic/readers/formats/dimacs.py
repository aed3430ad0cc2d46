"""DIMACS and its offspring at the PACE challenges: a line of counts, and then numbered edges."""

import re
from array import array

import numpy as np

from analytic.core.arrays import Indices, Real
from analytic.errors import shown
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import EdgeList
from analytic.readers import weights
from analytic.readers.faults import LOAD_IT, at_line, damaged
from analytic.readers.files.text import is_count, numbered_lines
from analytic.readers.options import Weight, unnamed
from analytic.readers.tables import bulk
from analytic.readers.tables.rows import COMMENT_MARKS, Table

_PROBLEMS = "edges?|col|clq|sp|max|min|asn|mat|tw|td|tww|ds|vc|cep|ocr|graph|hs|cnf"
START = (
    rf'^[ \t"]*p[ \t]+(?:{_PROBLEMS})[ \t]+\d+[ \t]+\d+(?:[ \t]+\d+){{0,2}}[ \t"]*$'
    r"|^SECTION Graph\s+Nodes \d"
)
_UNCOMMENTED = re.compile(r"^[^#\n]", re.M)


def fits(table: Table, header: bool | None) -> bool:
    """Whether the rows are `e u v`, though the line `p edge nodes edges` is missing or bare."""
    rows = [row.cells for row in table.sample if row.cells[0].lower() != "c"]
    top = next((i for i, cells in enumerate(rows[:4]) if cells[0].lower() == "e"), len(rows))
    counted = all(map(is_count, rows[top - 1] if top else ()))
    tagged = all(
        len(cells) in (3, 4) and cells[0].lower() == "e" and all(map(is_count, cells[1:3]))
        for cells in rows[top:]
    )
    return bool(rows[top:]) and counted and tagged and not table.separator


def _counts(line: int, words: list[str]) -> tuple[int, int]:
    """The nodes and edges that a problem line promises."""
    if len(words) < 4 or not all(map(is_count, words[2:])):
        raise damaged(line, f"{shown(' '.join(words))} is not 'p problem nodes edges'")
    if words[1] in ("hs", "cnf"):
        raise at_line(line, f"the rows of a problem {words[1]!r} are sets, not edges", LOAD_IT)
    n, m, *more = map(int, words[2:])
    return (n + m, more[0]) if words[1] == "ocr" and more else (n, m)


def _split_off_edges(text: str) -> tuple[str, Indices]:
    """The text up to its first edge, and the numbers of the others if they are all like that."""
    first = re.search(r"^(e |a |)[0-9]+ [0-9]+( [0-9]+)?\n", text, re.M)
    more = first and _UNCOMMENTED.search(text, first.end())
    if first and more and (first[1] or re.search(START, text, re.M)):
        body, skip = text[first.end() - 1 :], bool(first[1])
        columns = range(skip, skip + 2 + bool(first[2]))
        found = bulk.integers(body, None, columns, columns.stop)
        if found is not None and found.min() >= 0 and body.count("\n" + first[1]) >= len(found):
            return text[: first.end()], found
    return text, np.empty((0, 2), np.int64)


def _numbered(pairs: Indices, n: int | None, line: int) -> EdgeList:
    """The edges among the n nodes that this line promises, or else among those that occur."""
    if n is None:
        return edge_list.from_integers(pairs)
    edge_list.require_size(n, len(pairs))
    base = 0 if pairs.size and pairs.min() == 0 else 1
    if pairs.size and pairs.max() - base >= n:
        raise damaged(line, f"an edge ends at {pairs.max()}, but there are {n} nodes")
    return EdgeList(range(base, base + n), pairs[:, 0] - base, pairs[:, 1] - base)


def _weights(
    records: list[weights.Record], tail: Indices, weight: Weight, notes: list[str]
) -> Real | None:
    """The numbers after the ends, in the rows that were read one by one and then in bulk."""
    found = weights.of_records(records, unnamed(weight), notes, "1")
    later = tail[:, 2] if tail.shape[1] > 2 else np.ones(len(tail))
    if found is None and (later != 1).any() and edge_list.WEIGHTS not in notes:
        notes.append(edge_list.WEIGHTS)
    return None if found is None else np.append(found, later)


def read(text: str, weight: Weight = None) -> EdgeList:
    """Read the rows `e u v`, `a u v` or `u v`, with any weight. The counts give isolated nodes."""
    ends, notes, counted_at = array("q"), list[str](), 0
    records, arcs = list[weights.Record](), list[bool]()
    n = m = None
    if found := re.search(r"^SECTION Graph\s*$(.*?)(?:^END\b|\Z)", text, re.I | re.M | re.S):
        text = "\n" * text.count("\n", 0, found.start(1)) + found[1]  # a Steiner tree problem
    elif found := re.search(START, text, re.I | re.M):  # Blank out any title.
        above = text[: found.start()]
        if not re.search(r"^[ea] \d", above, re.M):
            text = "\n" * above.count("\n") + text[found.start() :]
    text, tail = _split_off_edges(text)
    for line, row in numbered_lines(text):
        words = row.replace('"', "").lower().split()
        tag = words[0] if words else "c"
        if tag in ("e", "a") or (counted_at and tag.isdigit()):
            pair = words if tag.isdigit() else words[1:]
            if len(pair) < 2 or not all(len(end) < 19 and is_count(end) for end in pair[:2]):
                raise damaged(line, f"{shown(row)} is not an edge of two numbered nodes")
            ends.extend((int(pair[0]), int(pair[1])))
            arcs.append(tag == "a")
            records.append((line, {"weight": " ".join(pair[2:])} if pair[2:] else {}))
        elif tag == "p" and not counted_at:
            (n, m), counted_at = _counts(line, words), line
        elif tag in ("nodes", "edges", "arcs") and len(words) == 2 and is_count(words[1]):
            n, m = (int(words[1]), m) if tag == "nodes" else (n, int(words[1]))
        elif not ends and len(words) <= 2 and all(map(is_count, words or "c")):
            n, m = map(int, words) if len(words) == 2 else (n, m)
        elif tag not in ("c", "n", "v", "d", "x") and not tag.startswith(COMMENT_MARKS):
            raise damaged(line, f"{shown(row)} is no edge, comment or first problem line")
    pairs = np.concatenate([np.array(ends, np.int64).reshape(-1, 2), tail[:, :2]])
    # Some files count each edge once and list it both ways, and some the other way round.
    if m is not None and len(pairs) not in (m, 2 * m):
        problem = f"found {len(pairs)} edges where the file promises {m}"
        if len(pairs) < m != 2 * len(pairs):
            raise damaged(counted_at, problem)
        notes.append(problem)
    edges = _numbered(pairs, n, counted_at)
    edges.notes, edges.weights = notes, _weights(records, tail, weight, notes)
    edges.arcs = np.append(arcs, np.repeat(arcs[-1:], len(tail))).astype(bool)
    return edges
