"""Find where the edges of a table start, below any titles, and what its columns are called."""

from dataclasses import dataclass

from analytic.core.caching import cached_property
from analytic.readers.faults import Row, ambiguous, at_line, call, header_or_not
from analytic.readers.options import Options
from analytic.readers.tables.column_names import (
    chosen_columns,
    is_header,
    key,
    named_columns,
    pair_stem,
)
from analytic.readers.tables.grids import is_default
from analytic.readers.tables.rows import HEADER_ROWS, MISSING, Table, indent, is_number


@dataclass(frozen=True)
class Layout:
    """A table, its first edge, and the cells of the header above that, if there is one."""

    table: Table
    first: Row
    header: list[str] | None

    @cached_property
    def sample(self) -> list[list[str]]:
        """The cells of the edges in the table's sample."""
        rows = (cells for line, cells in self.table.sample if line >= self.first.line)
        return [cells for cells in rows if cells != self.header]

    @cached_property
    def width(self) -> int:
        return max(map(len, self.sample))

    def column(self, place: int) -> list[str]:
        """The filled cells of a column in the sample."""
        return [cells[place] for cells in self.sample if cells[place : place + 1] not in ([], [""])]

    @property
    def _top(self) -> int:
        return next(row.line for row in self.table.sample if row.cells is self.header)

    @property
    def may_have_index(self) -> bool:
        """Whether the header may leave out a first column, which numbers the rows."""
        firsts = self.column(0)
        counts = len(set(firsts)) == len(firsts) and all(map(str.isdigit, firsts))
        return counts and not self.names and self.width > len(self.header or ()) > 0

    @cached_property
    def names(self) -> list[str]:
        """Those of all columns, from the header or the comment above, or none if out of step."""
        table, line = self.table, self.first.line
        names = self.header or table.commented_header(line)
        if self.header and self.width == len(names) + 1:
            # The header leaves out the row names, which R quotes, or pandas' index.
            is_indented = table.line(self._top).startswith(" ")
            if table.starts_quoted(line) or (is_indented and is_default(self.column(0))):
                return ["", *names]
        if self.header and table.separator and not table.is_padded:  # Last cells may be empty.
            names = next(table.rows(self._top, keep_empty=True)).cells
            return names if len(names) >= self.width else []
        return names if len(names) == self.width else []


def _numbers(cells: list[str]) -> int:
    return sum(bool(is_number(cell)) for cell in cells)


def _is_title(table: Table, row: Row) -> bool:
    """Whether a row has one filled cell, other than an edge that lacks an end, as `,2` does."""
    if len(filled := list(filter(None, row.cells))) != 1:
        return not filled
    others = (cells for line, cells in table.sample if line != row.line and cells[1:])
    is_node = is_number(filled[0]) or any(filled[0] in cells for cells in others)
    return not (is_node and next(table.rows(row.line, keep_empty=True)).cells[1:])


def _worded(table: Table, options: Options) -> int | None:
    """The place of a row that names the ends: with the words chosen, or as source and target."""
    top, chosen = table.sample[:HEADER_ROWS], options.columns or ()
    if any(isinstance(name, str) for name in chosen):
        found = [i for i, row in enumerate(top) if chosen_columns(row.cells, chosen)]
        if found:
            return found[0]
    for index, (_, cells) in enumerate(top):
        if _numbers(cells) >= max(2, len(cells) - 1):
            break
        prose = table.separator is None and len(cells) > 2 * table.width
        better = any(named_columns(row.cells) and row.cells != cells for row in top[index + 1 :])
        stems = tuple(filter(None, map(pair_stem, cells, cells[1:])))
        others = (key(cell) for row in table.sample if row.cells != cells for cell in row.cells)
        like_nodes = not named_columns(cells) and any(name.startswith(stems) for name in others)
        if is_header(cells) and not (prose or better or like_nodes):
            return index
    return None


def _has_empty_corner(cells: list[str], below: list[Row]) -> bool:
    """Whether a row is the header that pandas writes beside its index: words, or 0, 1 and so on."""
    names = cells[indent(cells) :]
    is_named = names[1:] and (not _numbers(names) or names[:2] == ["0", "1"])
    return bool(is_named and below) and all(indent(cells) > indent(row.cells) for row in below)


def _below_text(table: Table, start: int, header: bool | None) -> int:
    """The place of the first row that has numbers wherever most rows have."""
    rows, numeric = table.sample, table.columns_with(is_number)
    for first in range(start, min(len(rows), start + HEADER_ROWS)):
        found = [rows[first].cells[c] for c in numeric if c < len(rows[first].cells)]
        if _numbers(found) and all(is_number(cell) or cell.lower() in MISSING for cell in found):
            break
    else:
        return start
    for row in rows[start:first] if header is None else ():
        later = {cell for _, cells in rows[first:] if cells != row.cells for cell in cells}
        known = any(cell and not is_number(cell) and cell in later for cell in row.cells)
        fits = len(row.cells) == table.width and _numbers([row.cells[c] for c in numeric])
        if fits or (known and len(row.cells) <= table.width):
            raise header_or_not(row)
    return first


def find(table: Table, options: Options) -> Layout:
    """Titles may stand above a header or above the edges. A header is never taken for an edge."""
    rows, header = table.sample, options.header
    start = next((i for i, row in enumerate(rows) if not _is_title(table, row)), None)
    if start is None:
        doubt = "an edge needs two nodes"
        raise ambiguous(rows[0], doubt, "read_degrees(path) (--degrees)", call(format="adjlist"))
    if header is False:
        return Layout(table, rows[start], None)
    if (top := _worded(table, options)) is not None:
        first = top + 1
    elif _has_empty_corner(rows[start].cells, rows[start + 1 :]):
        first = start + 1
    else:
        first = _below_text(table, start, header)
        if header and (first == start or abs(len(rows[first - 1].cells) - table.width) > 1):
            first += 1
    if first == len(rows):
        remedy = f"if it is an edge, use {call(header=False)}"
        raise at_line(rows[-1].line, "the file has a header and no edges", remedy)
    return Layout(table, rows[first], rows[first - 1].cells if first > start else None)
