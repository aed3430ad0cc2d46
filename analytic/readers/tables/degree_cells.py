"""The exact numbers in the cells of a file of degrees, however they are spelled."""

import re
from collections import Counter
from collections.abc import Iterable

import sympy

from analytic import limits
from analytic.core import exact
from analytic.degrees import Degrees, Finite
from analytic.errors import InvalidInput, shown
from analytic.readers.faults import at_line
from analytic.readers.options import COLUMNS

is_value = re.compile(r"[+\-\u2212]?[.,]?\d[\d.,' ]*(?:[eE][+-]?\d+)?(?:/\d+| ?%)?").fullmatch
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*").fullmatch

Cell = tuple[int, str]  # a line number and a text


def column(cells: Iterable[Cell], what: str, dot_is_decimal: bool) -> dict[str, sympy.Rational]:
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
                f"{shown(text)} may hold a decimal mark or a thousands mark",
                "load the numbers in Python and pass them to Degrees",
            )
        try:
            value = exact.rational(plain.replace(",", "."), what)
        except InvalidInput as error:
            raise at_line(line, error.cause, error.remedy) from None
        if value < 0:
            raise at_line(
                line, f"{what} {shown(text)} is negative", f"choose another column with {COLUMNS}"
            )
        values[text] = value / 100 if text.endswith("%") else value
    return values


def sequence(cells: Iterable[Cell], dot_is_decimal: bool = True) -> Degrees:
    """The distribution of one degree in each cell."""
    counts, lines = Counter[str](), dict[str, int]()
    for line, text in cells:
        counts[text] += 1
        lines.setdefault(text, line)
    values = column(((line, text) for text, line in lines.items()), "the degree", dot_is_decimal)
    return Degrees(Finite.checked((values[text], count) for text, count in counts.items()))
