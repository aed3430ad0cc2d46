"""A derivation as plain text for a terminal of 80 columns."""

import re
import textwrap

import sympy
from sympy import Basic

from analytic.typesetting.notation import plain
from analytic.typesetting.ordering import ordered_terms
from analytic.typesetting.printing import (
    Plain,
    abridged,
    cell,
    decimal,
    needs_decimal,
)
from analytic.typesetting.records import Formula, Step, Table

COLUMNS = 80
#: A long formula is summarised past these sizes, and a table past so many rows.
MOST_TERMS, MOST_DIGITS, MOST_ROWS = 9, 24, 16
TABLE_DIGITS = 30

_GLUE = "\0"


def paragraph(text: str, indent: str = "") -> str:
    """Wrap one of our sentences, keeping each piece of inline mathematics whole."""
    glued = re.sub(r"\$[^$]*\$", lambda match: plain(match[0]).replace(" ", _GLUE), text)
    lines = textwrap.fill(
        glued, COLUMNS, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
    return lines.replace(_GLUE, " ")


def _side(value: Basic, long: bool) -> str:
    printer = Plain(MOST_DIGITS if long else 0)
    if not (long and value.is_Add):
        return printer.doprint(value)
    terms = abridged(ordered_terms(value), MOST_TERMS)
    texts = (f"... {t} more terms ..." if isinstance(t, int) else printer.doprint(t) for t in terms)
    return " + ".join(texts).replace(" + -", " - ")


def _wrapped(text: str, start: str, indent: int) -> list[str]:
    """Break before a sign, outside brackets if that will do, and inside a number if need be."""
    lines = []
    while len(start + text) > COLUMNS:
        room = COLUMNS - len(start)
        places = [
            m.start() for m in re.finditer(r" (?=[-+=~] ?)", text[: room + 2]) if m.start() <= room
        ]
        places = [place for place in places if place > room // 4]
        depth = [text.count("(", 0, place) - text.count(")", 0, place) for place in places]
        cut = min(zip(depth, (-place for place in places), strict=True), default=(0, 0))[1]
        if cut or (cut := -max(0, text.rfind(" ", room // 4, room))):
            lines.append(start + text[:-cut])
            text = text[1 - cut :]
        else:
            lines.append(start + text[: room - 1] + "\\")
            text = text[room - 1 :]
        start = " " * indent
    return [*lines, start + text]


def _formula(formula: Formula) -> list[str]:
    left, right = _side(formula.left, formula.long), formula.right
    if formula.left.is_Add:
        return _wrapped(f"{left} = {_side(right, False)}", " " * 4, 8)
    start, indent = f"    {left} ", min(len(left), 16) + 5
    if right.is_Piecewise:
        cases = [
            _side(value, False)
            + ("  otherwise" if when is sympy.true else f"  if {_side(when, False)}")
            for value, when in right.args
        ]
        starts = [start + "= ", *[" " * (indent + 2)] * (len(cases) - 1)]
        return [
            line for s, c in zip(starts, cases, strict=True) for line in _wrapped(c, s, indent + 4)
        ]
    sides = [] if right.is_Float else [plain(formula.words) or _side(right, formula.long)]
    values = (_side(value, False) for value in formula.brief_value())
    sides += [value for value in values if len(value) < 60]
    parts = [f"= {side}" for side in sides]
    if needs_decimal(formula.result):
        parts.append(f"~= {decimal(formula.result, formula.digits)}")
    lines = _wrapped(parts[0], start, indent + 2)
    for part in parts[1:]:
        fits = len(lines[-1]) + len(part) < COLUMNS
        lines += [f"{lines.pop()} {part}"] if fits else _wrapped(part, " " * indent, indent + 3)
    return lines


def _table(table: Table) -> str:
    rows = [[plain(heading) for heading in table.headings]]
    for row in abridged(list(table.rows), MOST_ROWS):
        if isinstance(row, int):
            rows.append([f"({row} more)"] + [""] * (len(table.headings) - 1))
        else:
            rows.append(
                [cell(v, min(n, TABLE_DIGITS)) for v, n in zip(row, table.digits, strict=True)]
            )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    margin = " " * min(4, max(0, COLUMNS - max(map(len, lines))))
    return "\n".join([paragraph(table.caption)] * bool(table.caption) + [margin + x for x in lines])


def step(number: int, step: Step) -> str:
    """One numbered section."""
    heading = f"{number}. {step.title}"
    formulas = "\n".join(line for formula in step.shown for line in _formula(formula))
    closing = " ".join([*step.remarks, step.check.sentence()])
    blocks = [f"{heading}\n{'-' * len(heading)}\n{paragraph(step.why)}", formulas]
    return "\n\n".join([*blocks, *map(_table, step.tables), paragraph(closing)])
