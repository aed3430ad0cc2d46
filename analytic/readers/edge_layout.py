"""Decide where the edges of a table start, and which two columns hold their ends."""

from dataclasses import dataclass, replace

from analytic.errors import InvalidInput, shown
from analytic.readers import edge_header
from analytic.readers.edge_header import Columns, named_columns, paired_columns
from analytic.readers.faults import at_line
from analytic.readers.options import COLUMNS, HEADER, Choice, columns_option, format_option
from analytic.readers.rows import Row, Table, is_number

_ARROWS = {"->", "--", "-", "<->", "-->", "=>", "\N{RIGHTWARDS ARROW}"}

HEADER_REMEDY = f"say which with {HEADER}"


@dataclass(frozen=True)
class Layout:
    """The first row of edges, the columns of their ends, and the header's cells if there is one."""

    first: Row
    columns: Columns
    header: list[str] | None
    numbered: bool  # Nearly all the ends are numbers.
    by_position: bool = True  # Neither a name nor the caller chose the columns.


def _numeric(row: Row, columns: Columns) -> int:
    """How many of the row's two ends are numbers."""
    return sum(bool(is_number(row.cells[c])) for c in columns if c < len(row.cells))


def _mostly_numeric(table: Table, columns: Columns) -> bool:
    return 2 * sum(_numeric(row, columns) == 2 for row in table.body) >= len(table.body)


def _counts_rows(rows: list[Row]) -> bool:
    column = [row.cells[0] for row in rows]
    return any(column == [str(i + first) for i in range(len(rows))] for first in (0, 1))


def _may_name_rows(rows: list[Row], quoted: bool) -> bool:
    """Whether the first column may be R's row names, which have gaps once rows are filtered."""
    names = [int(name) for _, (name, *_) in rows if name.isdecimal() and len(name) < 20]
    distinct = len(set(names)) == len(rows)
    return distinct and (quoted or (len(rows) > 2 and names == sorted(names)))


def _first_column_counts(header: list[str], rows: list[Row], margin: int) -> bool:
    """Whether the first of three or more columns numbers the edges, and is no end of them."""
    if len(header) <= margin + 2 or not edge_header.is_counter(header[margin]):
        return False
    name = edge_header.key(header[margin])
    if not name or (_counts_rows(rows) and len(rows) > 2):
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
        while _first_column_counts(cells, rows, margin):
            margin += 1
    while len(cells) > margin + 2 and edge_header.is_attribute(cells[margin]):
        margin += 1
    columns = columns or (margin, margin + 1)
    return Layout(rows[0], columns, cells, _mostly_numeric(table, columns), by_position)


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
    top = table.sample[:30]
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
            text = shown(" ".join(row.cells))
            raise at_line(row.line, f"{text} may be a header or an edge; {HEADER_REMEDY}")
    return max(first, start)


def _above_names(table: Table, start: int) -> int:
    """The place of the first edge, if a column of weights gives away a header above names."""
    rows = table.sample
    for index in range(start, min(start + 10, len(rows))):
        enough = index == start or len(rows) - index > 3
        if enough and _is_header(table, index) and not any(map(is_number, rows[index].cells)):
            return index + 1
    return start


def _first_edge(table: Table, start: int, ends: Columns) -> int:
    numeric = _mostly_numeric(table, ends)
    return _above_numbers(table, start, ends) if numeric else _above_names(table, start)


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
    for index, (_, cells) in enumerate(table.sample[:30]):
        if places := edge_header.chosen_columns(cells, choice):
            return _under_header(table, index, (places[0], places[1]), 0)
    for row in table.sample[:30]:
        if places := edge_header.chosen_columns(table.commented_header(row.line), choice):
            ends = places[0], places[1]
            return Layout(row, ends, None, _mostly_numeric(table, ends))
    raise edge_header.unknown_columns(table, choice)


def _by_positions(table: Table, header: bool | None, ends: Columns) -> Layout:
    rows, first = table.sample, _start(table)
    if max(ends) >= (width := max(len(row.cells) for row in rows)):
        raise InvalidInput(
            f"the table has {width} columns, so {columns_option(ends[0] + 1, ends[1] + 1)} is past "
            "its end; count them from 1"
        )
    start = first
    if header is not False:
        worded = (
            index + 1
            for index, row in enumerate(rows[:30])
            if named_columns(row.cells) or paired_columns(row.cells, table)
        )
        if header or not rows[start].cells[0] and all(row.cells[0] for row in rows[start + 1 :]):
            first = start + 1
        elif _mostly_numeric(table, ends):
            first = _above_numbers(table, start, ends)
        else:
            first = next(worded, 0) or _above_names(table, start)
    above = rows[first - 1].cells if first > start else None
    return Layout(_below(table, first - 1)[0], ends, above, _mostly_numeric(table, ends))


def chosen(table: Table, header: bool | None, choice: Choice) -> Layout:
    """The layout when the caller has chosen the columns of the ends."""
    left, right = choice
    if isinstance(left, int) and isinstance(right, int):
        return replace(_by_positions(table, header, (left - 1, right - 1)), by_position=False)
    return replace(_by_names(table, choice), by_position=False)


def find(table: Table, header: bool | None) -> Layout:
    """Titles may stand above a header or above the edges. A header is never taken for an edge."""
    rows = table.sample
    margin = min(next((c for c, cell in enumerate(row.cells) if cell), 0) for row in rows)
    if all(len(row.cells) > 2 and row.cells[1] in _ARROWS for row in rows):
        return Layout(rows[0], (0, 2), None, _mostly_numeric(table, (0, 2)))
    if header is not False and (layout := _by_known_words(table, margin)):
        return layout
    start, plain = _start(table), (margin, margin + 1)
    if header or (header is None and not rows[start].cells[margin]):
        if header and _mostly_numeric(table, plain):  # A title may stand above the header.
            start = max(start, next(i for i, row in enumerate(rows) if _numeric(row, plain)) - 1)
        elif header:
            start = max(start, _above_names(table, start) - 1)
        return _under_header(table, start, None, margin)
    if header is None and (first := _first_edge(table, start, plain)) > start:
        above = rows[first - 1].cells
        if len(above) >= table.width - 1 > 1 or not _mostly_numeric(table, plain):
            return _under_header(table, first - 1, None, margin)
        return Layout(rows[first], plain, above if len(above) == table.width else None, True)
    named = _commented_columns(table, rows[start].line)
    columns = named or plain
    return Layout(rows[start], columns, None, _mostly_numeric(table, columns), not named)
