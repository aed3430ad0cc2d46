"""Split plain text into rows of cells, finding the separator by itself."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from analytic.errors import InvalidInput
from analytic.readers.faults import Row, call, damaged
from analytic.readers.files.text import numbered_lines

#: The layout is judged from this many rows at the top.
SAMPLE_ROWS = 500
#: A header is looked for in this many rows, which leaves room for titles above it.
HEADER_ROWS = 30
#: An edge with a weight and a time has four columns. A table this wide may well be a matrix.
WIDE = 5
#: A quoted cell may run on for this many lines. Past that, its quotation mark is a stray one.
_QUOTED_LINES = 50

COMMENT_MARKS = ("#", "%", "//")
#: What programs write in place of a missing value.
MISSING = frozenset(["", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "inf", "-", "?"])
#: What a summary below or beside a table is called.
TOTALS = frozenset(
    ["total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "insgesamt", "somme"]
    + ["suma", "totale", "mean", "average", "avg", "median", "mittelwert"]
)
SHEET_ERRORS = ("#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!")

_NUMBER = r"[+\-\u2212]?(?:[0-9]+(?:\.[0-9]*|,[0-9]+)?|[.,][0-9]+)(?:[eE][+-]?[0-9]+)?"
_QUOTED = r'"[^"]*(?:""[^"]*)*"(?!")'
_WORD = re.compile(rf"""{_QUOTED}(?!\S)|'[^']*'(?!\S)|\S+""")
#: NetworkX's edge data, or a comment, at the end of a row.
_TAIL = re.compile(r"""\s(?:\{(?:\}|['"]).*|[#%](?:\s.*)?)$""")
_ATTRIBUTE = re.compile(r"""['"]([^'"]+)['"]: *(?:np\.\w+\()?([^,})]*)""")
_TWO_NUMBERS = re.compile(rf"{_NUMBER} +{_NUMBER}(?!\S)")
_DECIMAL_COMMA = re.compile(r"[^\s,]+ +[^\s,]+ +[+-]?[0-9]+(?:,[0-9]+)?(?: .*)?$")
_DOUBLE_COLONS = re.compile(r" *[^\s,;|:]+ *:: *[^\s,;|:]+ *(?:::|$)")
_RULE = re.compile(r"[-=_+|:,;\s]*$|```")

HeaderTest = Callable[[list[str]], bool]
Lines = Iterator[tuple[int, str]]

is_number = re.compile(_NUMBER).fullmatch


def to_float(cell: str) -> float:
    """The value of a cell that `is_number`."""
    return float(cell.replace(",", ".").replace("\N{MINUS SIGN}", "-"))


def indent(cells: list[str]) -> int:
    """The number of empty cells before the first that is filled."""
    return next((i for i, cell in enumerate(cells) if cell), 0)


def filled_width(cells: list[str]) -> int:
    """The length without the empty cells at the end."""
    return next((len(cells) - i for i, cell in enumerate(reversed(cells)) if cell), 0)


def _is_inside_cells(mark: str, lines: list[str], is_header: HeaderTest) -> bool:
    """Whether semicolons or bars belong to the cells, as in `1,2,a;b` or `sp|P1 sp|P2`."""

    def has_like_ends(line: str, rival: str | None) -> bool:
        ends = line.split(rival)[:2]
        counts = {end.count(mark) for end in ends}
        if len(ends) < 2 or len(counts) > 1:
            return False
        if counts == {0}:
            return rival == ","
        return mark == "|" and all(re.search(r"[^\W\d]", end) for end in ends)

    marked = [line for line in lines if mark in line]
    if all("," in line for line in marked) and any(
        mark not in line and is_header(line.split(",")) for line in lines[:HEADER_ROWS]
    ):
        return True
    return any(all(has_like_ends(line, rival) for line in marked) for rival in (",", None))


def _has_spaced_header(mark: str, lines: list[str], is_header: HeaderTest) -> bool:
    """Whether a header without the mark has one word for each word of the rows below it."""
    first = next(i for i, line in enumerate(lines) if mark in line)
    above = [line.split() for line in lines[:first][:HEADER_ROWS]]
    widths = {len(line.split()) for line in lines[first:]}
    spaced_ends = all(mark not in "".join(line.split()[:2]) for line in lines[first:])
    return spaced_ends and any(widths == {len(cells)} and is_header(cells) for cells in above)


def _separator(every: list[str], is_header: HeaderTest) -> str | None:
    """The mark that most rows have outside quotes, or None for white space.

    Titles stand at the top, so the later rows are asked.
    """
    every = [_TAIL.sub("", re.sub(_QUOTED, "q", line)).strip() for line in every]
    lines = every[len(every) // 2 :]
    for mark in "\t;|,":
        marked = [line for line in lines if mark in line]
        if 2 * len(marked) < len(lines) or not marked:
            continue
        if all(_TWO_NUMBERS.match(line) for line in marked):
            return None  # The marks are decimal commas, or tabs among spaces.
        if mark != "\t" and _has_spaced_header(mark, every, is_header):
            return None
        if mark in ";|" and _is_inside_cells(mark, every, is_header):
            continue
        if mark == "," and all(_DECIMAL_COMMA.match(line) for line in lines):
            return None
        if mark == "\t" and all(re.search(r"^[^\t]*[,;]\t", line) for line in marked):
            continue  # The tabs only pad.
        mixed = mark == "\t" and any(_TWO_NUMBERS.match(line) for line in lines)
        return None if mixed else mark
    return None


def _unquoted(word: str) -> str:
    if len(word) > 1 and word[0] == word[-1] and word[0] in "\"'":
        return word[1:-1].replace('""', '"').strip()
    return word


class Table:
    """Rows of stripped cells, without comments, blank rows, or empty cells at the end.

    A row that `is_header` knows settles which of two marks is the separator, unless that
    is given: a mark, or None for white space.
    """

    def __init__(
        self,
        text: str,
        is_header: HeaderTest = lambda _: False,
        separator: str | None = "",
    ) -> None:
        self.text = text.replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")
        if re.match(r"sep=.\n", text):  # a hint to Excel
            self.text = self.text[5:]
        #: The comment lines that `rows` has passed so far, up to SAMPLE_ROWS of them.
        self.comments: dict[int, str] = {}
        lines = [line for _, line in islice(self.lines(), SAMPLE_ROWS)]
        if lines and all(map(_DOUBLE_COLONS.match, lines[len(lines) // 2 :])):
            self.text, separator = self.text.replace("::", "\t"), "\t"
        self.separator = _separator(lines, is_header) if separator == "" else separator
        self.is_padded = False
        self.sample = list(islice(self.rows(), SAMPLE_ROWS))
        if not self.sample:
            raise InvalidInput(
                "the file holds comments and nothing else",
                f"give one with data, or if they are nodes use {call(format='lgl')}",
            )
        later = [row.cells for row in self.sample[len(self.sample) // 2 :]]
        filled = {sum(map(bool, cells)) for cells in later}
        if self.separator == "\t" and len(filled) == 1 and len(set(map(len, later))) > 1:
            self.is_padded = True  # Runs of tabs line the columns up.
            self.sample = list(islice(self.rows(), SAMPLE_ROWS))
        #: The later half of the sample, which no title or header is part of.
        self.body = self.sample[len(self.sample) // 2 :]
        self.width = Counter(len(row.cells) for row in self.body[::-1]).most_common(1)[0][0]

    def lines(self) -> Lines:
        """The numbered lines that are not blank, comments or rules."""
        for number, line in numbered_lines(self.text):
            bare = line.strip()
            if bare[:1].isalnum() or bare.startswith(SHEET_ERRORS):
                yield number, line
            elif bare.startswith(COMMENT_MARKS):
                if len(self.comments) < SAMPLE_ROWS:
                    self.comments[number] = bare
            elif not _RULE.match(bare):
                yield number, line

    def _all_cells(self, number: int, line: str, more: Lines | None) -> list[str]:
        quoted = '"' in line or "'" in line
        if "{" in line or (self.separator is None and ("#" in line or "%" in line)):
            line = re.sub(r"[,;|]\{(?:\}|').*", "", line if '"{' in line else _TAIL.sub("", line))
        if self.separator is None:
            return [_unquoted(word) for word in _WORD.findall(line)] if quoted else line.split()
        if quoted:
            return self._split_quoted(number, line, more)
        return [cell.strip() for cell in line.split(self.separator)]

    def split(self, number: int, line: str, more: Lines | None = None) -> list[str]:
        """The cells of a line. A quoted cell may run on into `more` lines."""
        cells = self._all_cells(number, line, more)
        if self.is_padded:
            return [cell for cell in cells if cell]
        while self.separator and cells and not cells[-1]:
            cells.pop()
        return cells

    def _split_quoted(self, number: int, line: str, more: Lines | None) -> list[str]:
        def source() -> Iterator[str]:
            yield line + "\n"
            yield from (text + "\n" for _, text in islice(more or (), _QUOTED_LINES))
            raise damaged(number, "a quotation mark is never closed")

        try:
            reader = csv.reader(source(), delimiter=self.separator or " ", skipinitialspace=True)
            cells = next(reader)
        except csv.Error as error:
            raise damaged(number, f"the row cannot be split ({error})") from None
        if any(cell.count(self.separator or " ") and "\n" in cell for cell in cells[:2]):
            raise damaged(number, "a quotation mark swallows the next row")
        return [_unquoted(cell.strip()) for cell in cells]

    def rows(self, first: int = 1, keep_empty: bool = False) -> Iterator[Row]:
        """The rows from line `first` on. `keep_empty` leaves every empty cell in its place."""
        lines, split = self.lines(), self._all_cells if keep_empty else self.split
        for number, line in lines:
            cells = split(number, line, lines) if number >= first else []
            if any(cells) if keep_empty else cells:
                yield Row(number, cells)

    def edge_data(self) -> Iterator[tuple[int, dict[str, str]]]:
        """Each line that has NetworkX's edge data, which `rows` leaves out, with that data."""
        for number, line in self.lines() if "{" in self.text else ():
            if "{" in line:
                yield number, dict(_ATTRIBUTE.findall(line, line.index("{")))

    def columns_with(self, test: Callable[[str], object]) -> list[int]:
        """The columns whose cell passes a test in most rows of the body."""
        passing = Counter(c for _, cells in self.body for c, cell in enumerate(cells) if test(cell))
        return [c for c in range(self.width) if 2 * passing[c] > len(self.body)]

    def text_from(self, first: int) -> str:
        """The text from line `first` on."""
        start = 0
        for _ in range(first - 1):
            start = self.text.index("\n", start) + 1
        return self.text[start:]

    def line(self, number: int) -> str:
        """The text of a line near the top."""
        return next(text for found, text in self.lines() if found == number)

    def starts_quoted(self, line: int) -> bool:
        """Whether the first cell of such a line is in quotes."""
        return self.line(line).lstrip()[0] == '"'

    def commented_header(self, before: int) -> list[str]:
        """The cells of the last comment above a line, which is where NumPy writes a header."""
        above = [text for number, text in self.comments.items() if number < before]
        text = above[-1].lstrip("#%/ \t").replace('"', "") if above else ""
        if self.separator and self.separator in text:
            return self.split(before, text)
        listed = re.split(r" *[,;] *", text)
        return listed if len(listed) == self.width else re.split(r"[\s,;]+", text)


def words(cell: str) -> list[str]:
    """The lower-case words and numbers in a header cell.

    >>> words("FromNodeId"), words("node_1")
    (['from', 'node', 'id'], ['node', '1'])
    """
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower())
