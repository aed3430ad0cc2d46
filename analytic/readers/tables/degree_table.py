"""Files of degrees: a sequence, a table of degree and weight, or a table of node and degree."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
import sympy

from analytic.degrees import Degrees, Finite
from analytic.errors import InvalidInput, shown
from analytic.readers.faults import Row, ambiguous, at_line, call, damaged, header_or_not
from analytic.readers.files.containers import Content
from analytic.readers.files.text import numbered_lines
from analytic.readers.options import Choice
from analytic.readers.tables import degree_cells
from analytic.readers.tables.column_names import chosen_columns, key, role, unknown_columns
from analytic.readers.tables.degree_cells import Cell, is_value
from analytic.readers.tables.rows import MISSING, SHEET_ERRORS, TOTALS, Table, is_number, words

_NO_VALUE = MISSING | {error.lower() for error in SHEET_ERRORS}
_ITEMS = re.compile(r"[^\s,;\[\]()]+").findall

#: Probabilities that were rounded for print still sum to 1 within this.
_ROUNDING = 0.01

_PASS = "load the degrees in Python and pass them to Degrees"


def _is_histogram(left: list[sympy.Rational], right: list[sympy.Rational], text: str) -> bool:
    """Whether two unnamed columns can only be ascending degrees and their weights.

    No node among n has a fractional degree, or one of n or more. `uniq -c` indents its counts.
    """
    fractions, rising = any(not value.is_Integer for value in right), left == sorted(left)
    counted = text.startswith("  ") and right == sorted(set(right))
    return fractions or (rising and max(right) >= len(right) and max(left) >= 1 and not counted)


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _first_row(table: Table) -> int:
    """The place in the sample of the first row of data. Titles and a header stand above it."""
    numeric = table.columns_with(is_value)
    below_header = False
    for index, row in enumerate(table.sample):
        cells = row.cells
        fits = [bool(is_value(_cell(cells, column))) for column in numeric or [0]]
        if all(fits):
            return index
        if cells in (["", "0"], ["", "0", "1"]) and not index:  # pandas heads unnamed columns so.
            continue
        corrupt = cells[0].lower() in MISSING - {""} or cells[0] in SHEET_ERRORS
        corrupt |= bool(re.fullmatch(r"[+-]?(\d\S*|inf)", cells[0]))
        corrupt |= any(fits) and bool(index or table.separator)  # "Table 1" may be a title.
        gaps = [c for c in numeric if _cell(cells, c).lower() in _NO_VALUE]
        named = (role(_cell(cells, c)) for c in numeric if c not in gaps)
        is_header = len(cells) >= table.width and any(named)
        # A title has gaps too, but stands above the header and does not mark them.
        marks_gap = len(cells) == table.width > 1 and any(_cell(cells, c) for c in gaps)
        corrupt = corrupt and (len(cells) == table.width or bool(is_value(cells[0])))
        is_data = below_header and (gaps or any(re.search(r"\d", _cell(cells, c)) for c in numeric))
        if corrupt or (not is_header and (marks_gap or (is_data and table.width > 1))):
            raise damaged(row.line, f"{row.shown} is not a row of numbers like the others")
        below_header |= is_header
    raise at_line(
        table.sample[-1].line,
        "no row holds a degree",
        "give one degree a row, or a table of degree and count",
    )


class _Columns:
    """The rows of data, and which columns the header gives which role."""

    def __init__(self, table: Table, header: bool | None, notes: list[str]) -> None:
        index, self.notes = _first_row(table), notes
        top = table.sample[index]
        numbered = top.cells == list(map(str, range(table.width))) and top.line == 1
        if (
            numbered
            and header is None
            and table.sample[1:]
            and (table.separator or table.width == 1)
        ):
            raise header_or_not(top, "read_degrees")  # pandas writes this above unnamed columns.
        if header and (index == 0 or len(table.sample[index - 1].cells) < table.width):
            index += 1
        if index == len(table.sample):
            raise at_line(top.line, "the file has a header and no degrees", "leave out header=")
        self.table, self.data, self.first = table, table.sample[index:], table.sample[index]
        above = table.sample[index - 1].cells if index else table.commented_header(self.first.line)
        if index and len(above) == table.width - 1 and table.starts_quoted(self.first.line):
            above = ["", *above]  # R leaves the column of row names out of the header.
        wider = bool(index and table.separator) and len(above) > table.width
        self.header = above if wider or len(above) == table.width else []
        if index and not self.header and not is_value(self.first.cells[0]):
            line, cells = next(table.rows(table.sample[index - 1].line, keep_empty=True))
            if len(cells) == table.width > len(above) == 1:
                notes.append(f"took {shown(cells[0])} in line {line} for a title, not for a node")
        self.header = ["", "degree"] if self.header == ["", "0"] else self.header
        self.width = max(table.width, len(self.header))
        self.filled = [c for c in range(self.width) if any(_cell(r.cells, c) for r in self.data)]
        self.degree, self.weight, self.node, self.cumulative = (
            [c for c in range(self.width) if role(_cell(self.header, c)) == kind]
            for kind in ("degree", "count", "node", "cumulative")
        )
        if len(self.degree) > 1 and len(self.filled) > 2:  # in-degree, out-degree and degree
            self.degree = [c for c in self.degree if words(self.header[c]) in (["degree"], ["k"])]

    def unclear(self, problem: str) -> InvalidInput:
        """The error that gives the calls for a sequence, and for a table of counts."""
        places = [c + 1 for c in self.filled]
        choices: list[object] = [*places[-2:][::-1]]
        if len(places) > 1:
            choices += [(places[0], places[1]), (places[1], places[0])]
        return ambiguous(self.first, problem, *(call("read_degrees", columns=c) for c in choices))

    def _rows(self) -> Iterator[Row]:
        """The rows of data. Totals may stand below them, but not among them."""
        total = None
        for row in self.table.rows(self.first.line):
            if not row.cells[0].isdigit() and key(next(filter(None, row.cells), "")) in TOTALS:
                total = row
                self.notes.append(f"left out the summary {row.shown}")
            elif total:
                raise at_line(total.line, f"{total.shown} may be a node or a summary", _PASS)
            elif row.cells != self.header:
                yield row

    def _refuse_last_sum(self, column: int) -> None:
        """An odd last row that adds up the others and outnumbers them is a total in any tongue."""
        count = total = last = 0
        before = row = self.first
        for found in self.table.rows(self.first.line):
            before, row, cell = row, found, _cell(found.cells, column)
            count, total = count + 1, total + last
            last = int(cell) if len(cell) < 20 and cell.isdecimal() else 0
        shapes = {re.sub(r"\d+|^\w$", "0", cells[0]) for _, cells in (before, row)}
        if last == total >= count > 2 and len(shapes) > 1 and key(row.cells[0]) not in TOTALS:
            raise at_line(row.line, f"{row.shown} may be a node or the sum of the others", _PASS)

    def _cells(self, rows: Iterable[Row], column: int) -> Iterator[Cell]:
        for row in rows:
            if not column < len(row.cells) <= self.width:
                problem = f"does not have the {self.width} columns of the other rows"
                raise damaged(row.line, f"{row.shown} {problem}")
            yield row.line, row.cells[column]

    def sequence(self, column: int) -> Degrees:
        """Read one degree from each row."""
        if self.width > 1:
            self._refuse_last_sum(column)
        return degree_cells.sequence(self._cells(self._rows(), column), self.table.separator != ";")

    def weighted(self, degree: int, weight: int, chosen: bool = False) -> Degrees:
        """Read a degree and its weight from each row."""
        rows = list(self._rows())
        degrees, weights = list(self._cells(rows, degree)), list(self._cells(rows, weight))
        ks = degree_cells.column(degrees, "the degree", self.table.separator != ";")
        ps = degree_cells.column(weights, "the weight", self.table.separator != ";")
        found: dict[sympy.Rational, sympy.Rational] = {}
        for (_, k), (_, p) in zip(degrees, weights, strict=True):
            if ks[k] in found:
                problem = f"the degree {shown(k)} has a second row, as edges for --network would"
                raise self.unclear(problem)
            found[ks[k]] = ps[p]
        named = chosen or self.degree or self.weight
        if not named and not _is_histogram(list(found), list(found.values()), self.table.text):
            raise self.unclear("the columns may be node and degree, or degree and count")
        return Degrees(Finite.checked(found.items()))

    def lists_nodes(self) -> bool:
        """Whether some column names or numbers the nodes, where none holds weights."""
        unnamed = (
            not is_value(_cell(self.first.cells, c)) or (self.header and not self.header[c])
            for c in self.filled
        )
        return not self.weight and any(unnamed)


def _of_one_column(found: _Columns) -> Degrees:
    (column,) = found.filled
    name = set(words(_cell(found.header, column)))
    if found.weight and not any(role(word) == "degree" or word == "weight" for word in name):
        raise found.unclear("the one column holds counts or probabilities, but no degrees")
    if column not in found.degree and any(found.header[:column] + found.header[column + 1 :]):
        raise found.unclear("a column of the header has no values")
    if name and all(role(word) == "node" for word in name):
        raise found.unclear("the one column holds nodes, but no degrees")
    degrees = found.sequence(column)
    if max(degrees.weights()) < 1 and abs(degrees.mean() * len(found.data) - 1) < _ROUNDING:
        raise found.unclear("the one column seems to hold probabilities, but no degrees")
    return degrees


def _of_two_columns(found: _Columns) -> Degrees:
    left, right = found.filled
    numerator = _cell(found.first.cells, left).replace(" ", "").split("/")[0]
    if found.node == [left] or not is_number(numerator):
        if found.weight:
            raise found.unclear("no column holds the degrees")
        return found.sequence(right)
    if right in found.degree or found.weight == [left] or found.lists_nodes():
        raise found.unclear("it is not clear which column holds the degrees")
    if found.degree and found.header[right]:
        found.notes.append(f"took {shown(found.header[right])} for the weight of each degree")
    return found.weighted(left, right)


def _may_be_value_counts(found: _Columns) -> bool:
    """pandas 1 puts the name `degree` above the counts, which fall from row to row."""
    rows = [row.cells for row in found.data]
    if not all(len(cells) == 2 and "".join(cells).isdecimal() and cells[0] for cells in rows):
        return False
    index, values = ([float(cells[c]) for cells in rows] for c in (0, 1))
    return values == sorted(values, reverse=True) and index != list(range(len(rows)))


def rank(content: Content) -> int:
    """How much a text or an array in a container looks like degrees: 0, 1 or 2."""
    if isinstance(content, str):
        return 1 + ("degree" in map(role, words(content[:200].partition("\n")[0])))
    return int(isinstance(content, np.ndarray) and content.size > 1)


def as_table(content: Content) -> str:
    """A text as it is, and a saved vector or table of numbers as text."""
    if isinstance(content, str):
        return content
    shape = [size for size in content.shape if size != 1]
    if (
        not isinstance(content, np.ndarray)
        or content.dtype.kind not in "iuf"
        or not content.size
        or shape[1:] not in ([], [2])
    ):
        raise InvalidInput(
            "this array is not one or two columns of numbers",
            "for a network use read_network or --network",
        )
    rows = content.reshape(-1, *shape[1:] or [1]).tolist()
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def read(text: str, choice: Choice | None, header: bool | None, notes: list[str]) -> Degrees:
    """Two columns are degree and weight, unless a header, names or the `choice` say otherwise.

    What was left out is added to `notes`.
    """
    if re.fullmatch(r"\s*\[[^\[\]()]*\]\s*", text):
        rows = ((line, _ITEMS(row)) for line, row in numbered_lines(text))
        return degree_cells.sequence((line, item) for line, items in rows for item in items)
    found = _Columns(Table(text), header, notes)
    if choice:
        places = chosen_columns(found.header, choice)
        if not places or max(places) >= found.width:
            raise unknown_columns(found.table, choice)
        first, *second = places
        return found.weighted(first, second[0], chosen=True) if second else found.sequence(first)
    (line, cells), filled = found.first, found.filled
    if found.cumulative and not found.weight:
        if filled[2:]:
            raise found.unclear("one column is cumulative, and none is named as the counts")
        raise at_line(line, "the table is cumulative", f"take its differences: {_PASS}")
    if len(found.degree) == 1 and found.weight and not found.node:
        return found.weighted(found.degree[0], found.weight[0])
    if len(filled) == 1:
        return _of_one_column(found)
    if len(found.degree) == 1 and (found.node or found.lists_nodes()):
        if len(filled) == 2 and not found.node and _may_be_value_counts(found):
            raise found.unclear("the rows may be node and degree, or degree and count")
        return found.sequence(found.degree[0])
    if len(found.data) == 1 and len(filled) > 2:
        return degree_cells.sequence((line, cells[column]) for column in filled)
    if len(found.data) == 1 and not found.header and all(map(str.isdigit, cells)):
        raise found.unclear("this may be two degrees, or a degree and its count")
    if len(filled) != 2:
        raise found.unclear(f"it is not clear which of {len(filled)} columns holds the degrees")
    return _of_two_columns(found)
