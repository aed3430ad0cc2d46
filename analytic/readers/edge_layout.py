"""Decide where the edges of a table start, and which two columns hold their ends."""

import re
from dataclasses import dataclass

from analytic.errors import InvalidInput, shown
from analytic.readers.table import Row, Table, is_number, words
from analytic.readers.text import at_line

_ENDS = [
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("from", "to"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("tail", "head"),
    ("parent", "child"),
    ("ego", "alter"),
    ("start", "end"),
    ("quelle", "ziel"),
    ("von", "nach"),
    ("source", "cible"),
    ("origen", "destino"),
]
_FILLERS = re.compile("node|vertex|id|name|label")
_COUNTERS = {"", "id", "index", "idx", "edge", "edgeid", "eid", "row", "no", "nr", "unnamed0"}

HEADER_REMEDY = "say which with header=True or False (--header, --no-header)"


@dataclass(frozen=True)
class Layout:
    """The first row of edges, the columns of their ends, and the header's cells if there is one."""

    first: Row
    columns: tuple[int, int]
    header: list[str] | None
    numbered: bool  # Nearly all the ends are numbers.


def named_columns(cells: list[str]) -> tuple[int, int] | None:
    """The columns that a header calls source and target, or the like.

    >>> named_columns(["Id", "Source", "Target"]), named_columns(["FromNodeId", "ToNodeId"])
    ((1, 2), (0, 1))
    """
    keys = [_FILLERS.sub("", "".join(words(cell))) for cell in cells]
    for first, second in _ENDS:
        if first in keys and second in keys:
            # Start and end are times as often as they are nodes.
            if first != "start" or keys.index(first) == 0:
                return keys.index(first), keys.index(second)
    return None


def _paired_columns(cells: list[str], table: Table) -> tuple[int, int] | None:
    """Neighbouring columns such as gene_a and gene_b, unless the nodes have such names too."""
    for column, pair in enumerate(zip(cells, cells[1:], strict=False)):
        first, second = ("".join(words(cell)) for cell in pair)
        stem = first[:-1]
        if (
            stem
            and stem == second[:-1]
            and first[-1] + second[-1] in ("12", "ab", "01", "ij", "uv")
        ):
            others = (cell for row in table.sample if row.cells is not cells for cell in row.cells)
            if not stem.isdigit() and not any("".join(words(c)).startswith(stem) for c in others):
                return column, column + 1
    return None


def _numeric(row: Row, columns: tuple[int, int]) -> int:
    """How many of the row's two ends are numbers."""
    return sum(bool(is_number(row.cells[c])) for c in columns if c < len(row.cells))


def _mostly_numeric(table: Table, columns: tuple[int, int]) -> bool:
    return 2 * sum(_numeric(row, columns) == 2 for row in table.body) >= len(table.body)


def _counts_rows(rows: list[Row]) -> bool:
    column = [row.cells[0] for row in rows]
    return any(column == [str(i + first) for i in range(len(rows))] for first in (0, 1))


def _under_header(table: Table, index: int, columns: tuple[int, int] | None, margin: int) -> Layout:
    cells, rows = table.sample[index].cells, table.sample[index + 1 :]
    if not rows:
        raise InvalidInput("the file has a header and no edges; give one with edges")
    width = max(len(row.cells) for row in rows)
    if (
        width == len(cells) + 1
        and _counts_rows(rows)
        and (len(rows) > 2 or '"' in table.text[:200])
    ):
        if '"' not in table.text[:200]:
            raise at_line(rows[0].line, "the first column may count the rows; name every column")
        margin += 1  # R leaves the column of row names out of the header.
        columns = columns and (columns[0] + 1, columns[1] + 1)
    elif table.separator is None and width < len(cells):
        columns = None  # Names with spaces put the header out of step.
    elif len(cells) > margin + 2 and "".join(words(cells[margin])) in _COUNTERS:
        firsts = [row.cells[margin] for row in rows if len(row.cells) > margin]
        if not columns and cells[margin] and not (_counts_rows(rows) and len(rows) > 2):
            margin -= len(set(firsts)) < len(firsts) or cells[margin].lower() == "id"
        margin += 1
    columns = columns or (margin, margin + 1)
    return Layout(rows[0], columns, cells, _mostly_numeric(table, columns))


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


def find(table: Table, header: bool | None) -> Layout:
    """Titles may stand above a header or above the edges. A header is never taken for an edge."""
    rows = table.sample
    margin = min(next((c for c, cell in enumerate(row.cells) if cell), 0) for row in rows)
    plain = margin, margin + 1
    for index, row in enumerate(rows[:30] if header is not False else ()):
        if _numeric(row, plain) == 2:
            break
        columns = named_columns(row.cells) or _paired_columns(row.cells, table)
        prose = table.separator is None and len(row.cells) > 2 * table.width
        if (
            columns
            and not prose
            and not any(
                named_columns(r.cells) and r.cells != row.cells for r in rows[index + 1 : 30]
            )
        ):
            return _under_header(table, index, columns, margin)
    start = next((i for i, row in enumerate(rows) if sum(map(bool, row.cells)) > 1), None)
    if start is None:
        raise at_line(
            rows[0].line, "an edge needs two nodes; for degrees use read_degrees or --degrees"
        )
    if header or (header is None and not rows[start].cells[margin]):
        return _under_header(table, start, None, margin)
    numbered = _mostly_numeric(table, plain)
    if header is None and numbered:
        first = next(i for i, row in enumerate(rows) if _numeric(row, plain) == 2)
        for row in rows[start:first]:
            if _numeric(row, plain) and len(row.cells) == table.width:
                raise at_line(
                    row.line,
                    f"{shown(' '.join(row.cells))} may be a header or an edge; {HEADER_REMEDY}",
                )
        if first > start:
            if len(rows[first - 1].cells) >= table.width - 1 > 1:
                return _under_header(table, first - 1, None, margin)
            return Layout(
                rows[first],
                plain,
                rows[first - 1].cells if len(rows[first - 1].cells) == table.width else None,
                True,
            )
        start = first
    elif header is None:
        for index in range(start, min(start + 10, len(rows))):
            if _is_header(table, index) and (index == start or len(rows) - index > 3):
                if not any(is_number(cell) for cell in rows[index].cells):
                    return _under_header(table, index, None, margin)
    commented = table.commented_header(rows[start].line)
    named = named_columns(commented) if len(commented) == table.width else None
    return Layout(rows[start], named or plain, None, _mostly_numeric(table, named or plain))
