"""Lay formulas out as rows of an `align` environment that fit the page."""

import re
from collections.abc import Iterable, Sequence
from itertools import count, groupby

import sympy
from sympy import Basic

from analytic.typesetting.printing import (
    Latex,
    abridged,
    cell,
    decimal,
    needs_decimal,
    ordered_terms,
)
from analytic.typesetting.records import Formula, Table
from analytic.typesetting.shorten import Shortener
from analytic.typesetting.widths import width

#: The text width in points of LaTeX's article class at 10 pt.
LINE = 345.0
#: A long formula is summarised past these sizes, and a table past so many rows.
MOST_TERMS, MOST_DIGITS, MOST_ROWS = 24, 30, 24
MOST_DECIMALS, TABLE_DIGITS = 40, 16

_SIGN, _QUAD = 14.0, 10.0


def _scientific(number: str) -> str:
    return re.sub(r"e\+?(-?\d+)", r" \\times 10^{\1}", number)


def _packed(terms: Sequence[str], room: float) -> list[str]:
    """Terms joined by their signs, on as few lines as will hold them."""
    lines = [terms[0]]
    for term in terms[1:]:
        signed = f"- {term[1:].lstrip()}" if term.startswith("-") else f"+ {term}"
        if width(f"{lines[-1]} {signed}") > room + _SIGN:
            lines.append(signed)
        else:
            lines[-1] += f" {signed}"
    return lines


def _cases(value: Basic, fit: Shortener) -> list[str]:
    pieces = [_lines(piece, fit) for piece, _ in value.args]
    tests = [
        r"\text{otherwise}" if when is sympy.true else rf"\text{{if }} {fit.printer.doprint(when)}"
        for _, when in value.args
    ]
    pairs = list(zip(pieces, tests, strict=True))
    if max(width(" ".join(lines)) for lines in pieces) + max(map(width, tests)) + 24 < fit.room:
        rows = (rf"\displaystyle {lines[0]} & {test}" for lines, test in pairs)
        return [r"\begin{cases} " + r" \\[1ex] ".join(rows) + r" \end{cases}"]
    found = []
    for (*lines, last), test in pairs:
        test += "" if test is tests[-1] else r", \text{ and}"
        together = width(last + test) < fit.room
        found += [*lines, rf"{last} \quad {test}"] if together else [*lines, last, test]
    return found


def _lines(value: Basic, fit: Shortener, room: float | None = None) -> list[str]:
    """A shortened value, broken between terms."""
    room, tex = room or fit.room, fit.printer.doprint
    if value.is_Piecewise:
        return _cases(value, fit)
    if parts := fit.split(value):
        lines = _lines(parts[1], fit, room - fit.width(parts[0]) - 12)
        lines[0] = rf"{'-' if parts[0] == -1 else tex(parts[0])} \biggl( {lines[0]}"
        return [*lines[:-1], lines[-1] + r" \biggr)"]
    if value.is_Integer and width(digits := tex(value)) > room:
        size = int(room / 5) - 12  # As a sum over blocks of digits, it stays exact.
        blocks = (
            (digits[i : i + size], len(digits) - i - size) for i in range(0, len(digits), size)
        )
        return _packed(
            [b.lstrip("0") + rf" \times 10^{{{n}}}" * (n > 0) for b, n in blocks if int(b)], room
        )
    return _packed([tex(term) for term in ordered_terms(value)], room)


def _summary(value: Basic, fit: Shortener) -> list[str]:
    """A sum that may lose its middle terms."""
    terms = abridged(ordered_terms(value), MOST_TERMS)
    texts = [
        r"\cdots" if isinstance(term, int) else fit.printer.doprint(fit.term(term, fit.room))
        for term in terms
    ]
    return _packed(texts, fit.room)


def _rows(start: str, lines: Sequence[str]) -> list[str]:
    return [f"{start} {lines[0]}", *(rf"&\quad {line}" for line in lines[1:])]


class Typesetter:
    """Sets the formulas of one document. Its names B_1, B_2, ... never repeat."""

    def __init__(self, taken: Iterable[sympy.Symbol] = ()) -> None:
        names = {symbol.name for symbol in taken}
        self.fresh = (sympy.Symbol(f"B_{n}") for n in count(1) if f"B_{n}" not in names)

    def _formula(self, formula: Formula, room: float) -> list[str]:
        fit = Shortener(room, Latex(MOST_DIGITS if formula.long else 0), self.fresh)
        tex, right = fit.printer.doprint, formula.right
        sides = [f"= {tex(v)}" for v in formula.brief_value() if fit.width(v) < room]
        if needs_decimal(formula.result):
            number = decimal(formula.result, min(formula.digits, MOST_DECIMALS))
            sides.append(rf"\approx {_scientific(number)}")
        if formula.left.is_Add:
            rows, sides = (
                _rows("&", _summary(formula.left, fit)),
                [f"= {tex(fit.term(right, room))}"],
            )
        elif right.is_Float:
            rows = [f"{tex(formula.left)} &{sides.pop()}"]
        elif formula.words:
            rows = [f"{tex(formula.left)} &= {formula.words}"]
        else:
            long = formula.long and right.is_Add
            lines = _summary(right, fit) if long else _lines(fit.whole(right), fit)
            rows = _rows(f"{tex(formula.left)} &=", lines)
        for side in sides:
            if width(rows[-1].partition("&")[2] + side) < room + _SIGN:
                rows[-1] += f" {side}"
            else:
                rows.append(f"&{side}")
        for name, value in sorted(fit.definitions, key=lambda pair: int(pair[0].name[2:])):
            rows += _rows(f"{tex(name)} &=", _lines(value, fit))
        return rows

    def displays(self, formulas: Sequence[Formula]) -> list[str]:
        """The bodies of `align` environments. A polynomial set to 0 stands by itself."""
        bodies = []
        for alone, together in groupby(formulas, lambda formula: formula.left.is_Add):
            group = list(together)
            left = max([20, *(width(Latex().doprint(f.left)) for f in group if not alone)])
            room = LINE - left - _QUAD - _SIGN - 4
            bodies.append(" \\\\\n".join(row for f in group for row in self._formula(f, room)))
        return bodies


def table_rows(table: Table) -> list[list[str]]:
    """The cells of a table's rows, as mathematics."""
    rows = []
    for row in abridged(list(table.rows), MOST_ROWS):
        if isinstance(row, int):
            rows.append([rf"\text{{({row} more)}}"] + [r"\vdots"] * (len(table.headings) - 1))
        else:
            cells = (cell(v, min(n, TABLE_DIGITS)) for v, n in zip(row, table.digits, strict=True))
            rows.append(list(map(_scientific, cells)))
    return rows
