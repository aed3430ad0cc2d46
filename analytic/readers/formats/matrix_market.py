"""Matrix Market files, also with a sloppy banner or none."""

import io
import re
from dataclasses import replace
from itertools import islice

import numpy as np

from analytic.core.arrays import Real
from analytic.network.construction import edge_list
from analytic.network.construction.edge_list import EdgeList
from analytic.readers import weights
from analytic.readers.entries import (
    from_incidence,
    of_entries,
    require_square,
)
from analytic.readers.faults import Row, at_line, damaged
from analytic.readers.files.text import is_count
from analytic.readers.options import Options, Weight, unnamed
from analytic.readers.tables import edge_table, snap_konect
from analytic.readers.tables.neighbours import merge_reciprocal
from analytic.readers.tables.rows import Table, is_number, to_float

BANNER = r'^[ \t"]*%+[ \t]*MatrixMarket\b(.*)'


def _numbers(table: Table, first: int, least: int) -> Real:
    """The rows from a line on, as floats in at least `least` columns."""
    body = table.text_from(first)
    try:
        values = np.loadtxt(io.BytesIO(body.encode()), comments="%", ndmin=2, encoding="utf-8")
        if values.shape[1] >= least and np.isfinite(values).all():
            return values
    except ValueError:
        pass
    rows: list[list[float]] = []
    for row in table.rows(first):
        width = len(rows[0] if rows else row.cells)
        if not least <= len(row.cells) == width or not all(map(is_number, row.cells)):
            raise damaged(row.line, f"{row.shown} is not a matrix entry like the others")
        rows.append(list(map(to_float, row.cells)))
    return np.array(rows)


def _body(table: Table, size: Row, count: int, least: int) -> Real:
    """The entries below the size line, which must be as many as it promises."""
    below = next(table.rows(size.line + 1), None)
    values = _numbers(table, below.line, least) if below else np.empty((0, least))
    if len(values) != count:
        raise damaged(
            size.line, f"the size line promises {count} entries, but {len(values)} follow"
        )
    return values


def _edges(n: int, ends: np.ndarray, values: Real, symmetry: str, weighted: bool) -> EdgeList:
    """Entries of 0 are no edges. Repeats add up, as in SciPy, unless they are mirror images."""
    present = values.any(axis=1) if values.shape[1] else np.ones(len(ends), bool)
    notes = [f"left out {(~present).sum()} stored zeros"] * bool((~present).any())
    notes += [edge_list.WEIGHTS] * bool((values[present, :1] != 1).any() and not weighted)
    first, second = ends[present].astype(np.int64).T
    edges = EdgeList(range(1, n + 1), first, second, notes)
    edges.weights = values[present].sum(axis=1) if weighted else None
    if symmetry == "general":
        return replace(edges, arcs=True, parallel=True)
    edges.parallel = bool(symmetry) and ((first <= second).all() or (first >= second).all())
    return edges if symmetry else merge_reciprocal(edges)


def _coordinates(table: Table, size: Row, least: int) -> tuple[np.ndarray, Real]:
    """The rows and columns counted from 0, and the values."""
    n, m, count = map(int, size.cells)
    values = _body(table, size, count, least)
    ends = values[:, :2]
    base = 0 if ends.size and ends.min() == 0 and (ends < (n, m)).all() else 1
    bad = np.flatnonzero(((ends < base) | (ends > (n, m)) | (ends != np.rint(ends))).any(axis=1))
    if bad.size:
        line = next(islice(table.rows(size.line + 1), bad[0], None)).line
        raise damaged(line, f"the entry has no place in a matrix of {n} by {m}")
    return ends - base, values[:, 2:]


def _dense(table: Table, size: Row, symmetry: str) -> tuple[np.ndarray, Real]:
    (n, m), skew = map(int, size.cells), symmetry.startswith("skew")
    values = _body(table, size, n * m if symmetry == "general" else n * (n + 1) // 2 - n * skew, 1)
    present = values.any(axis=1)
    if symmetry == "general":
        ends = np.column_stack(np.divmod(np.flatnonzero(present), max(n, 1))[::-1])
    else:
        ends = np.transpose(np.triu_indices(n, skew))[present]
    return ends, values[present]


def _require_weights(table: Table, size: Row, values: Real, symmetry: str) -> None:
    if len(values) and (values.shape[1] != 1 or symmetry.startswith("skew")):
        raise at_line(
            size.line,
            "a weight is one real number, the same both ways, which a pattern, complex or "
            "skew-symmetric matrix lacks",
            edge_list.NO_WEIGHTS,
        )
    if "," in table.text or not np.isfinite(values).all():  # This names any faulty line.
        weights.numbers(((line, {0: cells[-1]}) for line, cells in table.rows(size.line + 1)), 0)


def _size_line(table: Table) -> Row:
    """The first row of numbers, below any title."""
    return next((row for row in table.sample if is_number(row.cells[0])), table.sample[0])


def fits(table: Table, header: bool | None) -> bool:
    """Whether a table without a banner begins with a size line, `nodes nodes entries`."""
    line, cells = size = _size_line(table)
    later = [row.cells for row in table.sample if row.line > line]
    titles = table.sample[: table.sample.index(size)]
    if header is not None or not later or any(len(row.cells) == 3 for row in titles[-1:]):
        return False
    if len(cells) != 3 or not all(map(is_count, cells)) or snap_konect.is_konect(table):
        return False
    n, m, count = map(int, cells)
    pattern = all(len(row) == 2 for row in later)
    if not pattern and (n != m or count < 2):
        return False
    found = 0
    for _, row in table.rows(line + 1):
        found += 1
        if not all(is_number(end) and to_float(end) <= max(n, m) for end in row[:2]):
            return False
    return found == count


def read(text: str, weight: Weight = None, incidence: bool = False) -> EdgeList:
    """Read an adjacency matrix, or else the `incidence` matrix of two kinds of node."""
    banner = re.search(BANNER, text, re.I | re.M)
    kinds = re.findall(r"[a-z-]+", banner[1].lower()) if banner else []
    symmetry = next((k for k in kinds if k.endswith("symmetric") or k == "hermitian"), "general")
    # Blank out any title, and keep the line numbers.
    start = banner.end() if banner else 0
    table = Table("\n" * text.count("\n", 0, start) + text[start:])
    size, is_dense = table.sample[0] if banner else _size_line(table), "array" in kinds
    if len(size.cells) == 2 and not is_dense:  # a bare edge list under a banner
        return edge_table.read(table, Options(header=False, weight=weight, bipartite=incidence))
    if len(size.cells) != 3 - is_dense or not all(map(is_count, size.cells)):
        raise damaged(size.line, f"{size.shown} is no size line")
    n, m = map(int, size.cells[:2])
    edge_list.require_size(max(n, m), 0 if is_dense else int(size.cells[2]) // 2)
    if not incidence or symmetry != "general":
        require_square((n, m))
    least = 2 + bool(weight and {"real", "integer"} & {*kinds})
    ends, values = _dense(table, size, symmetry) if is_dense else _coordinates(table, size, least)
    if weighted := bool(unnamed(weight) or (weight is None and values.shape[1])):
        _require_weights(table, size, values, symmetry)
    if not incidence:  # Without a banner, nothing is declared of symmetry.
        return _edges(n, ends, values, symmetry if banner else "", weighted)
    values = values if weighted else abs(values)
    value = values.sum(axis=1) if values.shape[1] else np.ones(len(ends))
    if symmetry != "general":
        mirrored = ends[:, 0] != ends[:, 1]
        ends, value = np.r_[ends, ends[mirrored, ::-1]], np.r_[value, value[mirrored]]
    matrix = of_entries((n, m), ends[:, 0], ends[:, 1], value)
    return from_incidence(matrix, base=1, weight=weight)
