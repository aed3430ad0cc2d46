"""Matrix Market files, also with a sloppy banner or none."""

import io
import re
from typing import Any

import numpy as np

from analytic.errors import InvalidInput, shown
from analytic.network import edge_list
from analytic.network.edge_list import EdgeList
from analytic.network.readers.table import Row, Table, is_number, to_float
from analytic.network.readers.text import at_line

BANNER = r'^[ \t"]*%+[ \t]*MatrixMarket\b(.*)'

is_size = re.compile(r"[0-9]{1,30}").fullmatch


def _numbers(table: Table, first: int, least: int) -> Any:
    """The rows from a line on, as floats in at least `least` columns."""
    body = table.text_from(first)
    try:
        values = np.loadtxt(io.BytesIO(body.encode()), comments="%", ndmin=2, encoding="utf-8")
        if values.shape[1] >= least and np.isfinite(values).all():
            return values
    except ValueError:
        pass
    rows: list[list[float]] = []
    for line, cells in table.rows(first):
        if (
            len(cells) < least
            or not all(map(is_number, cells))
            or (rows and len(cells) != len(rows[0]))
        ):
            raise at_line(
                line, f"{shown(' '.join(cells))} is not a matrix entry like the others; mend it"
            )
        rows.append(list(map(to_float, cells)))
    return np.array(rows)


def _body(table: Table, size: Row, count: int, least: int) -> Any:
    """The entries below the size line, which must be as many as it promises."""
    below = next(table.rows(size.line + 1), None)
    values = _numbers(table, below.line, least) if below else np.empty((0, least))
    if len(values) != count:
        raise at_line(
            size.line,
            f"as a size line this promises {count} entries, but {len(values)} follow; mend it, or "
            "if it is an edge put the header 'source target' above it",
        )
    return values


def _order(size: Row, count: int) -> int:
    rows, columns = map(int, size.cells[:2])
    if rows != columns:
        raise at_line(
            size.line, f"the matrix is {rows} by {columns}; give a square adjacency matrix"
        )
    edge_list.require_size(rows, count // 2)
    return rows


def _edges(n: int, ends: Any, values: Any, symmetry: str) -> EdgeList:
    """Entries of 0 are no edges. In a general matrix, an entry and its mirror image are one."""
    present = values.any(axis=1) if values.shape[1] else np.ones(len(ends), bool)
    notes = [f"left out {(~present).sum()} stored zeros"] * bool((~present).any())
    notes += [edge_list.WEIGHTS] * bool((values[present, :1] != 1).any())
    first, second = ends[present].astype(np.int64).T
    if symmetry == "general":
        mirrored = np.isin(first * n + second, second * n + first)
        one_sided = (first < second).any() and (first > second).any()
        notes += [edge_list.DIRECTIONS] * bool(one_sided and not mirrored.all())
        kept = ~mirrored | (first <= second)
        first, second = first[kept], second[kept]
    return EdgeList(range(1, n + 1), first, second, notes)


def entries(table: Table, size: Row, symmetry: str) -> EdgeList:
    """Read the coordinate format from its size line on."""
    n = _order(size, int(size.cells[2]))
    values = _body(table, size, int(size.cells[2]), 2)
    ends = values[:, :2]
    base = 0 if ends.size and ends.min() == 0 and ends.max() < n else 1
    bad = np.flatnonzero(((ends < base) | (ends > n) | (ends != np.rint(ends))).any(axis=1))
    if bad.size:
        line = next(row.line for i, row in enumerate(table.rows(size.line + 1)) if i == bad[0])
        raise at_line(line, f"the row and column must be whole numbers from 1 to {n}; mend them")
    return _edges(n, ends - base, values[:, 2:], symmetry)


def _dense(table: Table, size: Row, symmetry: str) -> EdgeList:
    n, skew = _order(size, 0), symmetry.startswith("skew")
    values = _body(table, size, n * n if symmetry == "general" else n * (n + 1) // 2 - n * skew, 1)
    ends = np.indices((n, n)).reshape(2, -1) if symmetry == "general" else np.triu_indices(n, skew)
    present = values.any(axis=1)
    return _edges(n, np.transpose(ends)[present], values[present], symmetry)


def read(text: str) -> EdgeList:
    """Read a file that has a banner."""
    banner = re.search(BANNER, text, re.I | re.M)
    assert banner
    kinds = re.findall(r"[a-z-]+", banner[1].lower())
    symmetry = next((k for k in kinds if k.endswith("symmetric") or k == "hermitian"), "general")
    # Blank out any title, and keep the line numbers.
    table = Table("\n" * text.count("\n", 0, banner.end()) + text[banner.end() :])
    size = table.sample[0]
    if len(size.cells) == (2 if "array" in kinds else 3) and all(map(is_size, size.cells)):
        return (_dense if "array" in kinds else entries)(table, size, symmetry)
    if len(size.cells) != 2 or "array" in kinds:
        raise at_line(
            size.line, f"{shown(' '.join(size.cells))} is no size line; write rows columns entries"
        )
    values = _numbers(table, size.line, 2)  # a bare edge list under a banner
    if values.shape[1] != 2 or (values != np.rint(values)).any() or abs(values).max() >= 2**53:
        raise InvalidInput("the size line is missing; add rows columns entries below the banner")
    return edge_list.from_integers(values.astype(np.int64))
