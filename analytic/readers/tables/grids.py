"""The ways to cut a table into a block of numbers and the labels above and beside it."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

import numpy as np
from scipy import sparse

from analytic.readers.entries import of_entries
from analytic.readers.faults import Row
from analytic.readers.tables.column_names import key, named_columns
from analytic.readers.tables.rows import (
    MISSING,
    SAMPLE_ROWS,
    Table,
    filled_width,
    indent,
    is_number,
    to_float,
)

#: Titles and a header take at most this many rows.
TOP_ROWS = 12
_WORDS = {"": 0.0, "false": 0.0, "true": 1.0, "falsch": 0.0, "wahr": 1.0}
_COUNTER = re.compile(r"(?:[vx]|col\w*?|\[,?)?(\d{1,9})(?:\.0*|,?\])?", re.I).fullmatch
_WHOLE = re.compile(r"\d+(?:\.0*|\.\d*e\+\d+)?|na|nan|null", re.I).fullmatch


@lru_cache(4096)
def value_of(cell: str) -> float | None:
    """The number in a cell, NaN if it is marked as missing, and None if it is text."""
    if is_number(cell):
        return value if np.isfinite(value := to_float(cell)) else np.nan
    return _WORDS.get(cell.lower(), np.nan if cell.lower() in MISSING else None)


def has_text(labels: list[str] | None) -> bool:
    """Whether any label could not be an entry of the matrix."""
    return any(value_of(label) is None for label in labels or ())


def can_label(labels: list[str] | None) -> bool:
    """Whether a row or a column can be labels: text, or distinct whole numbers."""
    if labels is None or has_text(labels):
        return True
    return all(map(_WHOLE, labels)) and len(set(labels)) == len(labels)


def is_default(labels: list[str] | None) -> bool:
    """Whether the labels only count, as 0, 1, 2 or R's V1, V2, V3 do."""
    numbers = [int(found[1]) if (found := _COUNTER(label)) else -1 for label in labels or ()]
    return bool(numbers) and any(numbers == list(range(b, b + len(numbers))) for b in (0, 1))


@dataclass(frozen=True)
class Grid:
    """One way to cut a table. `corner` is "" if that cell is empty or left out."""

    line: int
    top: list[str] | None
    side: list[str] | None
    corner: str | None
    matrix: sparse.coo_array
    #: The line, row and column of the cells that are marked as missing. They count as 0.
    missing: list[tuple[int, int, int]]

    @property
    def is_matched(self) -> bool:
        """Whether the top and the side name the same nodes. R puts X before a number on top."""
        if not self.top or not self.side or len(self.top) != len(self.side):
            return False
        pairs = zip(self.top, self.side, strict=True)
        return sorted(set(self.top)) == sorted(self.side) or all(
            key(top) in (key(side), "x" + key(side)) for top, side in pairs
        )

    @property
    def is_all_numbers(self) -> bool:
        """Whether the labels on top, and the corner too, may as well be a row of data."""
        return bool(self.corner) and not has_text([self.corner or "", *(self.top or ())])

    @property
    def names_ends(self) -> bool:
        """Whether the labels on top are those of an edge list, such as source and target."""
        return bool(self.top and named_columns([self.corner or "", *self.top]))


class Cutter:
    """Finds where the numbers of a table begin, and cuts it there on demand."""

    def __init__(self, table: Table) -> None:
        self.table, rows = table, list(islice(table.rows(keep_empty=True), SAMPLE_ROWS))
        filled = (row.cells for row in rows if sum(map(bool, row.cells)) > 1 or row is rows[-1])
        self.margin = min(map(indent, filled), default=0)
        rows = [Row(line, cells[self.margin :] or [""]) for line, cells in rows]
        texts = [i for i, row in enumerate(rows) if has_text(row.cells[1:])]
        start = texts[-1] + 1 if texts else 0
        #: The row of text just above the numbers, which is a header or a title.
        self.above = rows[start - 1] if start else None
        if not self.above or filled_width(self.above.cells) < 2:
            start = next(
                (i for i in range(start, len(rows)) if filled_width(rows[i].cells) > 1), start
            )
            if start == len(rows) - 1 > 0:  # R's header of one node has one cell.
                self.above = rows[start - 1]
        if rows[start:] and (n := len(rows[-1].cells)) > 2 and rows[start].cells == [str(n)] * 2:
            start += 1  # The size stands above the matrix.
        cells = [cell for cell in self.above.cells[1:] if cell] if self.above else []
        # Numbers with a word among them are a corrupt row, and neither a header nor a title.
        corrupt = len(cells) > 1 and 2 * sum(map(bool, map(is_number, cells))) >= len(cells)
        corrupt = corrupt and len(cells) + 1 >= filled_width(rows[-1].cells)
        self.rows = rows[start:] if start < TOP_ROWS and not corrupt else []
        self.width = max((filled_width(row.cells) for row in self.rows), default=0)
        self.is_short = len(rows) < SAMPLE_ROWS

    def height(self) -> int:
        """The number of rows below the text, or 0 if that is far more than the width."""
        if self.is_short:
            return len(self.rows)
        if self.width < SAMPLE_ROWS - 2 * TOP_ROWS:
            return 0
        return sum(line >= self.rows[0].line for line, _ in self.table.lines())

    def may_be_two_mode(self) -> bool:
        """Whether labels differ, and are names or stand beside 0 and 1. This spares a long cut."""
        side, rest = [row.cells[0] for row in self.rows], (row.cells[1:] for row in self.rows[1:])
        binary = all(value_of(cell) in (0, 1) for cells in rest for cell in cells)
        return len(set(side)) == len(side) and (binary or has_text(side))

    def odd_line(self) -> int:
        """The first line that keeps the table from being a matrix."""
        first = (self.rows or self.table.sample)[0].line
        for line, cells in self.table.rows(first + 1, keep_empty=True):
            if has_text(cells[self.margin + 1 :]) or len(cells) < self.margin + self.width:
                return line
        return self.above.line if self.above else first

    def shapes(self) -> Iterator[tuple[Row | None, bool, int]]:
        """Each header or none, whether labels stand at the side, and the columns of numbers."""
        if not self.rows:
            return
        must_side = has_text([row.cells[0] for row in self.rows[1:] if row.cells])
        # The only empty cell of a table is a corner, and no zero.
        cornered = not self.rows[0].cells[0] and all(all(row.cells) for row in self.rows[1:])
        headers: list[list[Row | None]] = [[self.above], [self.rows[0], None][: 2 - cornered]]
        for tops in headers[not self.above :]:
            found = [
                (top, side, m)
                for top in tops
                for side in ([True] if must_side else [False, True])
                if (m := self._columns(top, side))
            ]
            yield from found
            if found:  # A row of text that fits is the header, and no title.
                return

    def _columns(self, top: Row | None, side: bool) -> int:
        if top is None:
            return self.width - side
        rows = self.rows[top is self.rows[0] :]
        width = max((filled_width(row.cells) for row in rows), default=0)
        labels = filled_width(top.cells)
        if not all(top.cells[side:labels]) or not rows:
            return 0
        if side and labels == width - 1 and top.cells[0]:  # R leaves the corner out.
            return labels
        return labels - side if width <= labels <= min(len(row.cells) for row in rows) else 0

    def cut(self, top: Row | None, side: bool, m: int) -> Grid | None:
        """The grid of one of `shapes`, or None if some row does not fit it."""
        first = top.line + 1 if top else self.rows[0].line
        labels, missing, n = [], [], 0
        row, column, value = array("q"), array("q"), array("d")
        start = self.margin + side
        for line, cells in self.table.rows(first, keep_empty=True):
            if len(cells) < start + m or any(cells[start + m :]) or any(cells[: self.margin]):
                return None
            labels.append(cells[self.margin])
            for j, cell in [(j, c) for j, c in enumerate(cells[start : start + m]) if c != "0"]:
                if (found := value_of(cell)) is None:
                    return None
                if found != found:
                    missing.append((line, n, j))
                elif found:
                    row.append(n)
                    column.append(j)
                    value.append(found)
            n += 1
        names = top.cells[: filled_width(top.cells)] if top else None
        corner = (names[0] if len(names) > m else "") if names and side else None
        matrix = of_entries((n, m), row, column, value)
        line = top.line if top else first
        return Grid(line, names and names[-m:], labels if side else None, corner, matrix, missing)
