"""Files of degrees: a sequence, a table of degree and weight, or a table of node and degree."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

import sympy

from analytic import limits
from analytic.core import exact
from analytic.degrees import Degrees, Finite
from analytic.errors import InvalidInput, shown
from analytic.network.readers.table import MISSING, SHEET_ERRORS, Row, Table, is_number, words
from analytic.network.readers.text import at_line, numbered_lines

_DEGREE = {"degree", "degrees", "deg", "k", "grad", "degré", "grado", "grau", "valence"}
_WEIGHT = {"count", "counts", "frequency", "freq", "probability", "prob", "p", "pk", "nk", "n"}
_WEIGHT |= {"fraction", "share", "weight", "nodes", "vertices", "percent", "proportion", "pmf"}
_WEIGHT |= {"anzahl", "häufigkeit", "num"}
_NODE = {"node", "vertex", "id", "name", "label", "nodeid", "index", "knoten"}
_CUMULATIVE = {"cumulative", "cum", "cdf", "ccdf"}

_NAME_THE_COLUMNS = "put a header such as 'degree,count' or 'node,degree' above it"
_VALUE = re.compile(r"[+\-\u2212]?[.,]?\d[\d.,' ]*(?:[eE][+-]?\d+)?(?:/\d+| ?%)?").fullmatch
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*").fullmatch

Cell = tuple[int, str]  # a line number and a text


def _role(cell: str) -> str:
    found = set(words(cell))
    if found & _CUMULATIVE or re.search("[<>≤≥]", cell):
        return "cumulative"
    if found & _DEGREE and not found & (_WEIGHT - {"n", "num"}) and found != {"n", "k"}:
        return "degree"
    return "weight" if found & _WEIGHT else "node" if found & _NODE else ""


def _column(cells: Iterable[Cell], what: str, dot_is_decimal: bool) -> dict[str, sympy.Rational]:
    """The value of each distinct text in a column. 1,234 is read only if the column settles it."""
    lines: dict[str, int] = {}
    for line, text in cells:
        lines.setdefault(text, line)
    limits.require_at_most(
        len(lines), 2 * limits.DISTINCT_DEGREES, f"the number of values of {what}"
    )
    decimal = {
        m
        for m in ".,"
        for text in lines
        if m in text and not _GROUPED(text) and text.rfind(m) == max(map(text.rfind, ".,"))
    }
    decimal |= {"."} if dot_is_decimal and "," not in decimal else set()
    values = {}
    for text, line in lines.items():
        plain = text.removesuffix("%").strip()
        if (grouped := _GROUPED(plain)) and (grouped[1] in "' " or plain.count(grouped[1]) > 1):
            plain = plain.replace(grouped[1], "")
        elif grouped and grouped[1] not in decimal and not text.endswith("%"):
            raise at_line(
                line,
                f"{shown(text)} may hold a decimal mark or a thousands mark; write it "
                "without grouping, or with another number of decimals",
            )
        try:
            value = exact.rational(plain.replace(",", "."), what)
        except InvalidInput as error:
            raise at_line(line, str(error)) from None
        if value < 0:
            raise at_line(line, f"{what} {shown(text)} is negative; give 0 or more")
        values[text] = value / 100 if text.endswith("%") else value
    return values


def _sequence(cells: Iterable[Cell], dot_is_decimal: bool = True) -> Degrees:
    counts, lines = Counter[str](), dict[str, int]()
    for line, text in cells:
        counts[text] += 1
        lines.setdefault(text, line)
    values = _column(((line, text) for text, line in lines.items()), "the degree", dot_is_decimal)
    return Degrees(Finite.checked((values[text], count) for text, count in counts.items()))


def _cells(rows: Iterable[Row], column: int, width: int) -> Iterator[Cell]:
    for line, cells in rows:
        if not column < len(cells) <= width:
            raise at_line(
                line,
                f"{shown(' '.join(cells))} does not have the {width} columns of the other "
                "rows; mend it",
            )
        yield line, cells[column]


def _doubt(left: list[sympy.Rational], right: list[sympy.Rational], text: str) -> str:
    """What else the first of two unnamed columns may well be."""
    n = len(left)
    if not all(value.is_Integer for value in right):
        return ""
    low, middle, high = (sorted(left)[i] for i in (0, n // 2, -1))
    # Ids spread evenly, or pass the number of nodes. Distinct degrees crowd at the low end.
    like_ids = 5 * (middle - low) > 2 * (high - low) or high >= sum(right)
    graphical = min(right) < max(right) < n and not sum(right) % 2 and 2 * right.count(0) < n
    if n >= 30 and like_ids and graphical:
        return "nodes"
    if n > 1 and max(left) < 1 and abs(sum(left) - 1) < 0.01:
        return "probabilities"
    # `uniq -c` indents each count, and puts it before the value.
    counted = text.startswith("  ") or (n > 3 and right[-1] - right[0] == n - 1)
    return "counts" if counted and right == sorted(set(right)) and left != sorted(left) else ""


def _weighted(
    table: Table, rows: list[Row], columns: tuple[int, int], width: int, named: bool
) -> Degrees:
    degrees, weights = (list(_cells(rows, column, width)) for column in columns)
    ks = _column(degrees, "the degree", table.separator != ";")
    ps = _column(weights, "the weight", table.separator != ";")
    found: dict[sympy.Rational, sympy.Rational] = {}
    for (line, k), (_, p) in zip(degrees, weights, strict=True):
        if ks[k] in found:
            raise at_line(
                line,
                f"the degree {shown(k)} has a second row; merge them, or for an edge list "
                "use --network",
            )
        found[ks[k]] = ps[p]
    if not named and (doubt := _doubt(list(found), list(found.values()), table.text)):
        raise at_line(
            rows[0].line, f"the first column may be degrees or {doubt}; {_NAME_THE_COLUMNS}"
        )
    return Degrees(Finite.checked(found.items()))


def _bracketed(text: str) -> Iterator[Cell]:
    for line, row in numbered_lines(text):
        yield from ((line, word) for word in re.findall(r"[^\s,;\[\]()]+", row))


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _first_row(table: Table) -> int:
    """The place in the sample of the first row of data. Titles and a header stand above it."""
    counts = (
        sum(bool(_VALUE(_cell(row.cells, c))) for row in table.body) for c in range(table.width)
    )
    numeric = [column for column, count in enumerate(counts) if 2 * count > len(table.body)]
    for index, (line, cells) in enumerate(table.sample):
        fits = [bool(_VALUE(_cell(cells, column))) for column in numeric or [0]]
        if all(fits):
            return index
        damaged = cells[0].lower() in MISSING - {""} or cells[0] in SHEET_ERRORS
        damaged |= bool(re.fullmatch(r"[+-]?(\d\S*|inf)", cells[0]))
        damaged |= any(fits) and bool(index or table.separator)  # "Table 1" may be a title.
        if damaged and (len(cells) == table.width or _VALUE(cells[0])):
            raise at_line(
                line,
                f"{shown(' '.join(cells))} is not a row of numbers like the others; mend it, or "
                "begin it with #",
            )
    raise at_line(
        table.sample[-1].line,
        "no row holds a degree; give one degree a row, or a table of degree and count",
    )


class _Columns:
    """The rows of data, and which columns the header gives which role."""

    def __init__(self, table: Table) -> None:
        index = _first_row(table)
        self.table, self.data, self.first = table, table.sample[index:], table.sample[index]
        above = table.sample[index - 1].cells if index else table.commented_header(self.first.line)
        if index and len(above) == table.width - 1 and table.starts_quoted(self.first.line):
            above = ["", *above]  # R leaves the column of row names out of the header.
        wider = bool(index and table.separator) and len(above) > table.width
        self.header = above if wider or len(above) == table.width else []
        self.width = max(table.width, len(self.header))
        self.filled = [c for c in range(self.width) if any(_cell(r.cells, c) for r in self.data)]
        self.degree, self.weight, self.node, self.cumulative = (
            [c for c in range(self.width) if _role(_cell(self.header, c)) == role]
            for role in ("degree", "weight", "node", "cumulative")
        )
        if len(self.degree) > 1 and len(self.filled) > 2:  # in-degree, out-degree and degree
            self.degree = [c for c in self.degree if words(self.header[c]) in (["degree"], ["k"])]

    def unclear(self, problem: str) -> InvalidInput:
        return at_line(self.first.line, f"{problem}; {_NAME_THE_COLUMNS}")

    def _rows(self) -> Iterator[Row]:
        return (row for row in self.table.rows(self.first.line) if row.cells != self.header)

    def sequence(self, column: int) -> Degrees:
        return _sequence(_cells(self._rows(), column, self.width), self.table.separator != ";")

    def weighted(self, degree: int, weight: int) -> Degrees:
        named = bool(self.degree or self.weight)
        return _weighted(self.table, list(self._rows()), (degree, weight), self.width, named)

    def lists_nodes(self) -> bool:
        """Whether some column names or numbers the nodes, where none holds weights."""
        unnamed = (
            not _VALUE(_cell(self.first.cells, c)) or (self.header and not self.header[c])
            for c in self.filled
        )
        return not self.weight and any(unnamed)


def _of_one_column(found: _Columns) -> Degrees:
    (column,) = found.filled
    name = set(words(_cell(found.header, column)))
    if found.weight and not name & {*_DEGREE, "weight"}:
        raise found.unclear("the one column holds counts or probabilities, but no degrees")
    if column not in found.degree and any(found.header[:column] + found.header[column + 1 :]):
        raise at_line(found.first.line, "a column of the header has no values; fill or remove it")
    if name and name <= _NODE:
        raise found.unclear("the one column holds nodes, but no degrees")
    degrees = found.sequence(column)
    if max(degrees.weights()) < 1 and abs(degrees.mean() * len(found.data) - 1) < 0.01:
        raise found.unclear("the one column seems to hold probabilities, but no degrees")
    return degrees


def _of_two_columns(found: _Columns) -> Degrees:
    left, right = found.filled
    if found.node == [left] or not is_number(
        found.first.cells[left].replace(" ", "").split("/")[0]
    ):
        if found.weight:
            raise found.unclear("no column holds the degrees")
        return found.sequence(right)
    if found.degree == [right] or found.weight == [left] or found.lists_nodes():
        raise found.unclear("it is not clear which column holds the degrees")
    return found.weighted(left, right)


def _may_be_value_counts(found: _Columns) -> bool:
    """pandas 1 puts the name `degree` above the counts, which fall from row to row."""
    rows = [row.cells for row in found.data]
    if not all(len(cells) == 2 and "".join(cells).isdecimal() and cells[0] for cells in rows):
        return False
    index, values = ([float(cells[c]) for cells in rows] for c in (0, 1))
    return values == sorted(values, reverse=True) and index != list(range(len(rows)))


def read(text: str) -> Degrees:
    """Two columns are degree and weight, unless a header or names say otherwise."""
    if re.fullmatch(r"\s*+\[[^\[\]()]*+\]\s*+", text):
        return _sequence(_bracketed(text))
    found = _Columns(Table(text))
    (line, cells), filled = found.first, found.filled
    if found.cumulative and not found.weight:
        raise at_line(line, "the table is cumulative; give the count or probability of each degree")
    if len(found.degree) == 1 and found.weight and not found.node:
        return found.weighted(found.degree[0], found.weight[0])
    if len(filled) == 1:
        return _of_one_column(found)
    if len(found.degree) == 1 and (found.node or found.lists_nodes()):
        if len(filled) == 2 and not found.node and _may_be_value_counts(found):
            raise found.unclear("the rows may be node and degree, or degree and count")
        return found.sequence(found.degree[0])
    if len(found.data) == 1 and len(filled) > 2:
        return _sequence((line, cells[column]) for column in filled)
    if len(found.data) == 1 and not found.header and all(map(str.isdigit, cells)):
        raise found.unclear("this may be two degrees, or a degree and its count")
    if len(filled) != 2:
        raise found.unclear(f"it is not clear which of {len(filled)} columns holds the degrees")
    return _of_two_columns(found)
