"""Files of degrees: a sequence, a table of degree and weight, or a table of node and degree."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

import sympy

from analytic import exact, limits
from analytic.degrees import Degrees, Finite
from analytic.errors import InvalidInput, shown
from analytic.readers.table import MISSING, Row, Table, is_number, words
from analytic.readers.text import at_line, numbered_lines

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
    if found & _CUMULATIVE:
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
                f"{shown(text)} may hold a decimal mark or a thousands mark; write it without grouping, or with another number of decimals",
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
                f"{shown(' '.join(cells))} does not have the {width} columns of the other rows; mend it",
            )
        yield line, cells[column]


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
                f"the degree {shown(k)} has a second row; merge them, or for an edge list use --network",
            )
        found[ks[k]] = ps[p]
    n, counts = len(found), list(found.values())
    if not named and all(count.is_Integer for count in counts):
        numbered = list(found) in (list(range(n)), list(range(1, n + 1)))
        if (
            n >= 30
            and numbered
            and min(counts) < max(counts) < n
            and not sum(counts) % 2
            and 2 * counts.count(0) < n
        ):
            raise at_line(
                rows[0].line, f"the first column may be degrees or nodes; {_NAME_THE_COLUMNS}"
            )
    return Degrees(Finite.checked(found.items()))


def _bracketed(text: str) -> Iterator[Cell]:
    for line, row in numbered_lines(text):
        yield from ((line, word) for word in re.findall(r"[^\s,;\[\]()]+", row))


def _first_row(table: Table) -> int:
    """The place in the sample of the first row of data. Titles and a header stand above it."""
    numeric = [
        c
        for c in range(table.width)
        if 2 * sum(bool(_VALUE("".join(row.cells[c : c + 1]))) for row in table.body)
        > len(table.body)
    ]
    for index, (line, cells) in enumerate(table.sample):
        fits = [c < len(cells) and bool(_VALUE(cells[c])) for c in numeric or [0]]
        if all(fits):
            return index
        damaged = cells[0].lower() in MISSING - {""} or re.fullmatch(r"[+-]?(\d\S*|inf)", cells[0])
        if damaged and (len(cells) == table.width or _VALUE(cells[0])):
            raise at_line(
                line,
                f"{shown(' '.join(cells))} is not a row of numbers like the others; mend it, or begin it with #",
            )
    raise at_line(
        table.sample[-1].line,
        "no row holds a degree; give one degree a row, or a table of degree and count",
    )


def read(text: str) -> Degrees:
    """Read the degrees. Two columns are degree and weight unless a header or names say otherwise."""
    if re.fullmatch(r"\s*+\[[^\[\]()]*+\]\s*+", text):
        return _sequence(_bracketed(text))
    table = Table(text)
    index = _first_row(table)
    first, width = table.sample[index], table.width
    above = table.sample[index - 1].cells if index else table.commented_header(first.line)
    header = (
        above if len(above) == width or (index and table.separator and len(above) > width) else []
    )
    width = max(width, len(header))
    rows = (row for row in table.rows(first.line) if row.cells != header)
    filled = [
        c
        for c in range(width)
        if any("".join(row.cells[c : c + 1]) for row in table.sample[index:])
    ]
    roles = {c: _role(header[c]) if header else "" for c in filled}
    degree, weight, node, cumulative = (
        [c for c in filled if roles[c] == role]
        for role in ("degree", "weight", "node", "cumulative")
    )
    dot = table.separator != ";"
    if cumulative and not weight:
        raise at_line(
            table.sample[max(0, index - 1)].line,
            "the table is cumulative; give the count or probability of each degree",
        )
    if len(filled) == 1:
        return _sequence(_cells(rows, filled[0], width), dot)
    if len(degree) > 1 and len(filled) > 2:
        degree = [c for c in degree if words(header[c]) in (["degree"], ["k"])]
    unnamed = [
        c
        for c in filled
        if not _VALUE("".join(first.cells[c : c + 1])) or (header and not header[c])
    ]
    if len(degree) == 1 and (node or (unnamed and not weight)):
        return _sequence(_cells(rows, degree[0], width), dot)
    if len(degree) == 1 and weight:
        return _weighted(table, list(rows), (degree[0], weight[0]), width, True)
    if len(table.sample) == index + 1 and not (header and len(filled) == 2):
        if len(filled) > 2:
            return _sequence((first.line, first.cells[c]) for c in filled)
        if all(cell.isdigit() for cell in first.cells):
            raise at_line(
                first.line,
                f"this may be two degrees, or a degree and its count; {_NAME_THE_COLUMNS}",
            )
    if len(filled) != 2:
        raise at_line(
            first.line,
            f"it is not clear which of {len(filled)} columns holds the degrees; {_NAME_THE_COLUMNS}",
        )
    left, right = filled
    if node == [left] or not is_number(first.cells[left].replace(" ", "").split("/")[0]):
        if weight:
            raise at_line(first.line, f"no column holds the degrees; {_NAME_THE_COLUMNS}")
        return _sequence(_cells(rows, right, width), dot)
    if degree == [right] or weight == [left] or (unnamed and not weight):
        raise at_line(
            first.line, f"it is not clear which column holds the degrees; {_NAME_THE_COLUMNS}"
        )
    return _weighted(table, list(rows), (left, right), width, bool(degree or weight))
