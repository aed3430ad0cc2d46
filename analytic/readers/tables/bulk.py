"""Read millions of plain rows at once. Anything odd gives None, and is left to the slow readers."""

import io
import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, count
from operator import itemgetter, methodcaller

import numpy as np

from analytic.core.arrays import Indices, Real
from analytic.network.construction.edge_list import EdgeList
from analytic.readers.files.text import blocks

_ZEROS = str.maketrans("123456789", "0" * 9)
#: The pattern of a row grows with its width, so wider rows are left to the slow readers.
_MOST_COLUMNS = 1000


def _row(separator: str | None, columns: Sequence[int], width: int | None) -> re.Pattern[str]:
    """Matches a comment or a plain row with integers in the columns, once all digits are 0."""
    number = "[+-]?0{1,19}"
    if separator is None:
        gap, indent, other = r"[ \t]+", r"[ \t]*", r'[^\s"#]+'
    else:
        gap, indent = re.escape(separator), ""
        other, number = rf'(?:[^"#{gap}]*|"[^"#]*")', f'(?: *{number} *|"{number}")'
    cells = [number if column in columns else other for column in range(max(columns) + 1)]
    more = f"(?:{gap}{other})" + ("*" if width is None else f"{{{width - len(cells)}}}")
    # A mark before capitals may be a spreadsheet's error, and no comment.
    return re.compile(f"(?![%/]){indent}{gap.join(cells)}{more}{indent}|#(?![A-Z]{{3}}|N/A).*|")


def _loaded(
    body: str, separator: str | None, columns: Sequence[int], kind: type
) -> np.ndarray | None:
    try:
        return np.loadtxt(
            io.BytesIO(body.encode()),
            kind,
            delimiter=separator,
            usecols=columns,
            ndmin=2,
            quotechar='"',
            encoding="utf-8",
        )
    except ValueError:
        return None


def integers(
    body: str, separator: str | None, columns: Sequence[int], width: int | None
) -> Indices | None:
    """The columns as one array, if they are 64-bit integers in rows of `width` cells or of any.

    The rows are checked first, since NumPy before 2.3 passes any other number through a float.
    """
    if width is not None and not max(columns) < width < _MOST_COLUMNS:
        return None
    fits = _row(separator, columns, width).fullmatch
    for block in blocks(body):
        zeroed = block.translate(_ZEROS)  # Few rows differ in anything but their digits.
        if not all(map(fits, set(zeroed.split("\n")))):
            return None
        if "0" * 19 in zeroed and re.search(r"(?<![0-9.])9[0-9]{18}", block):
            return None  # The number may pass 2**63, which is about 9.2e18.
    return _loaded(body, separator, columns, np.int64)


def floats(body: str, separator: str | None, column: int) -> Real | None:
    """A column of the rows that `integers` or `names` has read, if it is all finite numbers."""
    values = _loaded(body, separator, [column], float)
    return values[:, 0] if values is not None and np.isfinite(values).all() else None


def names(body: str, separator: str | None, ends: tuple[int, int], width: int) -> EdgeList | None:
    """The edges, if all rows have `width` cells, and none has quotes, comments or padding."""
    if max(ends) >= width or any(mark in body for mark in (*"\"'#%{", "\n//")):
        return None
    place: dict[str, int] = defaultdict(count().__next__)
    parts = []
    for block in blocks(body):
        # No list of cells is kept, or the garbage collector would walk all names again and again.
        lines, split = list(filter(None, block.split("\n"))), methodcaller("split", separator)
        if set(map(len, map(split, lines))) - {width}:
            return None
        cells = chain.from_iterable(map(itemgetter(*ends), map(split, lines)))
        parts.append(np.fromiter(map(place.__getitem__, cells), np.int32, 2 * len(lines)))
    if not all(name[:1].isalnum() and name == name.rstrip() for name in place):
        return None
    first, second = np.concatenate(parts).reshape(-1, 2).T
    return EdgeList(list(place), first, second)
