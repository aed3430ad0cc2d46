"""Decide where the edges of a table start, and which two columns hold their ends."""

from dataclasses import dataclass

from analytic.core.caching import cached_property
from analytic.errors import InvalidInput
from analytic.readers import edge_header
from analytic.readers.edge_header import Columns, named_columns, paired_columns
from analytic.readers.faults import at_line
from analytic.readers.options import (
    COLUMNS,
    HEADER_REMEDY,
    Choice,
    columns_option,
    format_option,
)
from analytic.readers.rows import HEADER_ROWS, Row, Table, indent, is_number

_ARROWS = {"->", "--", "-", "<->", "-->", "=>", "\N{RIGHTWARDS ARROW}"}
#: Above names, a header is looked for in fewer rows than `HEADER_ROWS`, as its sign is weaker.
_WEAK_HEADER_ROWS = 10


@dataclass(frozen=True)
class Layout:
    """The first row of edges, the columns of their ends, and the header's cells if there is one."""

    table: Table
    first: Row
    columns: Columns
    header: list[str] | None = None
    by_position: bool = True  # No name in the file chose the columns.

    @cached_property
    def numbered(self) -> bool:
        """Whether most of the ends are numbers."""
        return _mostly_numeric(self.table, self.columns)

    @cached_property
    def sample(self) -> list[list[str]]:
        """The cells of the edges in the table's sample."""
        return [cells for line, cells in self.table.sample if line >= self.first.line]

    @cached_property
    def names(self) -> list[str]:
        """The name of every column, from the header or the comment above, or else none."""
        names = self.header or self.table.commented_header(self.first.line)
        return names if max(self.columns) < len(names) == self.table.width else []

    def error(self, problem: str) -> InvalidInput:
        """The error for a doubt about the whole table, which names the line of its first edge."""
        return at_line(self.first.line, problem)


def _numeric(row: Row, columns: Columns) -> int:
    """How many of the row's two ends are numbers."""
    return sum(bool(is_number(row.cells[c])) for c in columns if c < len(row.cells))


def _mostly_numeric(table: Table, columns: Columns) -> bool:
    return 2 * sum(_numeric(row, columns) == 2 for row in table.body) >= len(table.body)


def _is_row_index(rows: list[Row]) -> bool:
    column = [row.cells[0] for row in rows]
    return any(column == [str(i + first) for i in range(len(rows))] for first in (0, 1))


def _may_name_rows(rows: list[Row], quoted: bool) -> bool:
    """Whether the first column may be R's row names, which have gaps once rows are filtered."""
    names = [int(name) for _, (name, *_) in rows if name.isdecimal() and len(name) < 20]
    distinct = len(set(names)) == len(rows)
    return distinct and (quoted or (len(rows) > 2 and names == sorted(names)))


def _is_index_column(header: list[str], rows: list[Row], margin: int) -> bool:
    """Whether the first of three or more columns numbers the edges, and is no end of them."""
    if len(header) <= margin + 2 or not edge_header.is_counter(header[margin]):
        return False
    name = edge_header.key(header[margin])
    if not name or (_is_row_index(rows) and len(rows) > 2):
        return True
    firsts = [row.cells[margin] for row in rows if len(row.cells) > margin]
    return name != "id" and len(set(firsts)) == len(firsts)


def _below(table: Table, index: int) -> list[Row]:
    if not table.sample[index + 1 :]:
        problem = "the file has a header and no edges; if it is an edge, give header=False"
        raise at_line(table.sample[index].line, f"{problem} (--no-header)")
    return table.sample[index + 1 :]


def _under_header(table: Table, index: int, columns: Columns | None, margin: int) -> Layout:
    cells, rows, by_position = table.sample[index].cells, _below(table, index), not columns
    width, quoted = max(len(row.cells) for row in rows), table.starts_quoted(rows[0].line)
    if width == len(cells) + 1 and _may_name_rows(rows, quoted):
        if not quoted:
            problem = f"the first column may count the rows; give positions with {COLUMNS}"
            raise at_line(rows[0].line, problem)
        # R quotes its row names, and leaves their column out of the header.
        left, right = columns or (margin, margin + 1)
        columns = left + 1, right + 1
    elif table.separator is None and width < len(cells):
        columns, by_position = None, True  # Names with spaces put the header out of step.
    elif not (columns := columns or edge_header.lettered_columns(cells)):
        while _is_index_column(cells, rows, margin):
            margin += 1
    while len(cells) > margin + 2 and edge_header.is_attribute(cells[margin]):
        margin += 1
    return Layout(table, rows[0], columns or (margin, margin + 1), cells, by_position)


def _is_header(table: Table, index: int) -> bool:
    """Whether a row has text in a column in which every later row has a number."""
    later = [row.cells for row in table.sample[index + 1 :]]
    return bool(later) and any(
        not is_number(cell)
        and cell.lower() not in ("nan", "na")
        and (cell or not column)
        and all(column < len(cells) and is_number(cells[column]) for cells in later)
        for column, cell in enumerate(table.sample[index].cells)
    )


def _by_known_words(table: Table, margin: int) -> Layout | None:
    """The layout under a header that names the two ends, such as source and target."""
    top = table.sample[:HEADER_ROWS]
    for index, (_, cells) in enumerate(top):
        if _numeric(top[index], (margin, margin + 1)) == 2:
            break
        named, paired = named_columns(cells), paired_columns(cells, table)
        columns = named or paired
        prose = table.separator is None and len(cells) > 2 * table.width
        better = any(named_columns(row.cells) and row.cells != cells for row in top[index + 1 :])
        if columns and not prose and not better:
            if named and paired and paired < named and edge_header.key(cells[named[0]]) == "from":
                problem = f"two pairs of columns may hold the ends; choose one with {COLUMNS}"
                raise at_line(top[index].line, problem)
            return _under_header(table, index, columns, margin)
    return None


def _above_numbers(table: Table, start: int, ends: Columns) -> int:
    """The place of the first edge, if numbered edges may have rows of text above them."""
    rows = table.sample
    first = next(i for i, row in enumerate(rows) if _numeric(row, ends) == 2)
    for row in rows[start:first]:
        if _numeric(row, ends) and len(row.cells) == table.width:
            raise at_line(row.line, f"{row.shown} may be a header or an edge; {HEADER_REMEDY}")
    return max(first, start)


def _above_names(table: Table, start: int) -> int:
    """The place of the first edge, if a column of weights gives away a header above names."""
    rows = table.sample
    for index in range(start, min(start + _WEAK_HEADER_ROWS, len(rows))):
        enough = index == start or len(rows) - index > 3
        if enough and _is_header(table, index) and not any(map(is_number, rows[index].cells)):
            return index + 1
    return start


def _commented_columns(table: Table, line: int) -> Columns | None:
    """The ends, if a comment above the edges names every column."""
    cells = table.commented_header(line)
    if len(cells) != table.width:
        return None
    return (
        named_columns(cells) or paired_columns(cells, table) or edge_header.lettered_columns(cells)
    )


def _start(table: Table) -> int:
    """The place of the first row that is no title of one cell."""
    for index, row in enumerate(table.sample):
        if sum(map(bool, row.cells)) > 1:
            return index
    raise at_line(
        table.sample[0].line,
        "an edge needs two nodes; for degrees use read_degrees or --degrees, and for lists of "
        f"neighbours give {format_option('adjlist', 'lgl')}",
    )


def _by_names(table: Table, choice: Choice) -> Layout:
    for index, (_, cells) in enumerate(table.sample[:HEADER_ROWS]):
        if places := edge_header.chosen_columns(cells, choice):
            return _under_header(table, index, (places[0], places[1]), 0)
    for row in table.sample[:HEADER_ROWS]:
        if places := edge_header.chosen_columns(table.commented_header(row.line), choice):
            return Layout(table, row, (places[0], places[1]))
    raise edge_header.unknown_columns(table, choice)


def _by_positions(table: Table, header: bool | None, ends: Columns) -> Layout:
    rows, start = table.sample, _start(table)
    if max(ends) >= (width := max(len(row.cells) for row in rows)):
        raise InvalidInput(
            f"the table has {width} columns, so {columns_option(ends[0] + 1, ends[1] + 1)} is past "
            "its end; count them from 1"
        )
    if header is False:
        first = start
    elif header or not rows[start].cells[0] and all(row.cells[0] for row in rows[start + 1 :]):
        first = start + 1
    elif _mostly_numeric(table, ends):
        first = _above_numbers(table, start, ends)
    else:
        top = enumerate(rows[:HEADER_ROWS], 1)
        worded = (
            i for i, (_, cells) in top if named_columns(cells) or paired_columns(cells, table)
        )
        first = next(worded, 0) or _above_names(table, start)
    above = rows[first - 1].cells if first > start else None
    return Layout(table, _below(table, first - 1)[0], ends, above)


def find(table: Table, header: bool | None, choice: Choice | None) -> Layout:
    """Titles may stand above a header or above the edges. A header is never taken for an edge."""
    if choice:
        left, right = choice
        if isinstance(left, int) and isinstance(right, int):
            return _by_positions(table, header, (left - 1, right - 1))
        return _by_names(table, choice)
    rows, margin = table.sample, min(indent(row.cells) for row in table.sample)
    if all(len(row.cells) > 2 and row.cells[1] in _ARROWS for row in rows):
        return Layout(table, rows[0], (0, 2))
    if header is not False and (layout := _by_known_words(table, margin)):
        return layout
    start, plain = _start(table), (margin, margin + 1)
    numeric = _mostly_numeric(table, plain)
    if header or (header is None and not rows[start].cells[margin]):
        if header and numeric:  # A title may stand above the header.
            start = max(start, next(i for i, row in enumerate(rows) if _numeric(row, plain)) - 1)
        elif header:
            start = max(start, _above_names(table, start) - 1)
        return _under_header(table, start, None, margin)
    if header is None:
        first = _above_numbers(table, start, plain) if numeric else _above_names(table, start)
        if first > start:
            above = rows[first - 1].cells
            if len(above) >= table.width - 1 > 1 or not numeric:
                return _under_header(table, first - 1, None, margin)
            return Layout(table, rows[first], plain, above if len(above) == table.width else None)
    named = _commented_columns(table, rows[start].line)
    return Layout(table, rows[start], named or plain, by_position=not named)
