"""A derivation as running text for someone's paper: no heading, no Python, and short decimals."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from types import ModuleType

from sympy import Expr

from analytic.core import exact
from analytic.typesetting.notation import Label
from analytic.typesetting.printing import decimal, needs_decimal
from analytic.typesetting.records import Formula, Step, Table
from analytic.typesetting.typeset import TABLE_DIGITS, Typesetter

#: The significant digits of a table, and of a formula.
IN_A_TABLE, IN_A_FORMULA = 6, 10

#: A remark names Python in typewriter type, at its start or in a last clause after a colon.
_PYTHON = re.compile(r"^\$\\mathtt.*|: \$\\mathtt.*(?=\.)")
_WORDS = {
    "numeric backend": "numerical solution",
    "in floats": "in double precision",
    "float path": "double precision",
    r"\text{poisson}": r"\text{Poisson}",
    r"\text{barabasi albert}": r"\text{Barab\'asi--Albert}",
}


class _Passage(Step):
    """A step whose title is only a comment, for the author to find it by."""

    def written(self, style: ModuleType, typesetter: Typesetter, checks: bool = True) -> list[str]:
        _, why, *rest = super().written(style, typesetter, checks)
        return [f"% {self.title}\n{why}", *rest]


def reworded(text: str) -> str:
    """One of our sentences, for a reader who has never seen the program.

    >>> reworded(r"A graph may have one: $\\mathtt{leading}$ gives it.")
    'A graph may have one.'
    """
    for ours, theirs in _WORDS.items():
        text = text.replace(ours, theirs)
    return _PYTHON.sub("", text)


def _rounded(value: Expr, digits: int, neighbours: Sequence[Expr]) -> Expr:
    """To `IN_A_TABLE` digits, or as many more of `digits` as tell it from its neighbours."""
    if not (digits and needs_decimal(value)) or value.is_Integer or value.is_zero:
        return value
    own, *others = (exact.approximate(v, TABLE_DIGITS) for v in (value, *neighbours))
    ratios = (abs(own / (own - other)) for other in others if other != own)
    needed = [math.ceil(math.log10(ratio)) + 1 for ratio in ratios if 1 < ratio < 10**TABLE_DIGITS]
    return Label(decimal(value, min(digits, TABLE_DIGITS, max([IN_A_TABLE, *needed]))))


def _table(table: Table) -> Table:
    """No band or gap is rounded away. A column of widths keeps the bands by itself."""
    rows = []
    for n, row in enumerate(table.rows):
        near = [v for other in table.rows[max(n - 1, 0) : n + 2] if other != row for v in other]
        near += row * ("width" not in table.headings)
        near = [value for value in near if value.is_Float]
        rows.append(tuple(_rounded(*pair, near) for pair in zip(row, table.digits, strict=True)))
    return replace(table, rows=tuple(rows))


def _formula(formula: Formula) -> Formula:
    return replace(formula, digits=min(formula.digits, IN_A_FORMULA))


def passage(step: Step) -> Step:
    """One step, as paragraphs."""
    return _Passage(
        step.title,
        reworded(step.why),
        tuple(map(_formula, step.shown)),
        replace(step.check, claim=reworded(step.check.claim)),
        tuple(map(_table, step.tables)),
        tuple(filter(None, map(reworded, step.remarks))),
    )
