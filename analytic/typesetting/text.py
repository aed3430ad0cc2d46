"""A derivation as plain text for a terminal of 80 columns."""

import re
import textwrap

import sympy
from sympy import Basic

from analytic.typesetting.formulas import table_cells
from analytic.typesetting.notation import Label, plain
from analytic.typesetting.ordering import ordered_terms
from analytic.typesetting.printing import Plain, abridged, decimal, needs_decimal
from analytic.typesetting.records import Formula, Step, Table

COLUMNS = 80
#: A long formula is summarised past these sizes, and a table past so many rows.
MOST_TERMS, MOST_DIGITS, MOST_ROWS = 9, 24, 16
TABLE_DIGITS = 30
#: A value must fit on one line after the indent, which follows a left side only so far.
_LONG_VALUE, _LONGEST_LEFT = 60, 16

_GLUE = "\0"


def paragraph(text: str, indent: str = "") -> str:
    """Wrap one of our sentences, keeping each piece of inline mathematics whole."""
    glued = re.sub(r"\$[^$]*\$", lambda match: plain(match[0]).replace(" ", _GLUE), text)
    lines = textwrap.fill(
        glued, COLUMNS, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
    return lines.replace(_GLUE, " ")


def _side(value: Basic, long: bool = False) -> str:
    printer = Plain(MOST_DIGITS if long else 0)
    if not (long and value.is_Add):
        return printer.doprint(value)
    terms = abridged(ordered_terms(value), MOST_TERMS, lambda n: Label(f"... {n} more terms ..."))
    return " + ".join(map(printer.doprint, terms)).replace(" + -", " - ")


def _wrapped(text: str, start: str, indent: int) -> list[str]:
    """Break before a sign, outside brackets if that will do, and inside a number if need be."""
    lines = []
    while len(start + text) > COLUMNS:
        room = COLUMNS - len(start)
        first = room // 4  # An earlier break would leave the line nearly empty.
        spaces = (match.start() for match in re.finditer(r" (?=[-+=~])", text[: room + 2]))
        signs = [place for place in spaces if first < place <= room]
        depth = {i: text.count("(", 0, i) - text.count(")", 0, i) for i in signs}
        cut = min(reversed(signs), key=depth.__getitem__, default=text.rfind(" ", first, room))
        if cut > 0:
            lines.append(start + text[:cut])
            text = text[cut + 1 :]
        else:
            lines.append(start + text[: room - 1] + "\\")
            text = text[room - 1 :]
        start = " " * indent
    return [*lines, start + text]


def formula_lines(formula: Formula) -> list[str]:
    """One formula, wrapped."""
    left, right = _side(formula.left, formula.long), formula.right
    if formula.left.is_Add:
        return _wrapped(f"{left} = {_side(right)}", " " * 4, 8)
    start, indent = f"    {left} ", min(len(left), _LONGEST_LEFT) + 5
    if right.is_Piecewise:
        lines, start = [], start + "= "
        for value, when in right.args:
            test = "otherwise" if when is sympy.true else f"if {_side(when)}"
            lines += _wrapped(_side(value), start, indent + 4)
            if len(lines[-1]) + 2 + len(test) <= COLUMNS:
                lines[-1] += f"  {test}"
            else:
                lines += _wrapped(test, " " * (indent + 4), indent + 7)
            start = " " * (indent + 2)
        return lines
    sides = [] if right.is_Float else [plain(formula.words) or _side(right, formula.long)]
    sides += [value for value in map(_side, formula.brief_value()) if len(value) < _LONG_VALUE]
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
    rows += table_cells(table, MOST_ROWS, TABLE_DIGITS, "", Plain(MOST_DIGITS).doprint)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    margin = " " * min(4, max(0, COLUMNS - max(map(len, lines))))
    body = "\n".join(margin + line for line in lines)
    return f"{paragraph(table.caption)}\n{body}" if table.caption else body


def step(number: int, step: Step) -> str:
    """One numbered section."""
    heading = f"{number}. {step.title}"
    formulas = "\n".join(line for formula in step.shown for line in formula_lines(formula))
    closing = " ".join([*step.remarks, *step.hints, step.check.sentence()])
    blocks = [f"{heading}\n{'-' * len(heading)}\n{paragraph(step.why)}", formulas]
    return "\n\n".join(filter(None, [*blocks, *map(_table, step.tables), paragraph(closing)]))
