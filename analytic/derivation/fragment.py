"""A derivation as running text for someone's paper: no heading, no Python, and short decimals."""

import math
from collections.abc import Sequence
from dataclasses import replace
from types import ModuleType

from sympy import Expr

from analytic.core import exact
from analytic.derivation.graph import in_words
from analytic.structure import Structure
from analytic.typesetting.notation import Label
from analytic.typesetting.printing import decimal, needs_decimal
from analytic.typesetting.records import Formula, Step, Table
from analytic.typesetting.typeset import TABLE_DIGITS, Typesetter

#: The significant digits of a table, and of a formula.
IN_A_TABLE, IN_A_FORMULA = 6, 10

#: What a paper calls the checks whose names, as keys of a `Report`, are a programmer's.
_CHECK_TITLES = {"float path": "double precision"}

#: How the tables of a structure are read.
MATCHED = "Each corner of a link takes a stub of its kind at random."
COMPLETE = "An edge joins every two corners of a link."


class _Passage(Step):
    """A step whose title is only a comment, for the author to find it by."""

    def written(self, style: ModuleType, typesetter: Typesetter, checks: bool = True) -> list[str]:
        _, why, *rest = super().written(style, typesetter, checks)
        return [f"% {self.title}\n{why}", *rest]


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
    """One step, as paragraphs and without its hints."""
    formulas, tables = tuple(map(_formula, step.shown)), tuple(map(_table, step.tables))
    return _Passage(step.title, step.why, formulas, step.check, tables, step.remarks)


def described(step: Step, structure: Structure) -> Step:
    """The description of a structure, without its tables if the opening has it in words."""
    if in_words(structure) is None:
        return step
    link = "an edge" if structure.pairwise else "a clique"
    terms = f"A link is {link}, and each of its corners takes a stub of a node at random."
    if structure.kinds[1:]:
        terms += " The index of a message or a self-energy is the kind of its stub, as above."
    rest = (remark for remark in step.remarks if remark not in (MATCHED, COMPLETE))
    return replace(step, tables=(), remarks=(terms, *rest))


def checks(rows: list[list[str]]) -> list[list[str]]:
    """The rows of the checks that apply."""
    return [[_CHECK_TITLES.get(name, name), *rest] for name, *rest in rows if rest[-1] != "n/a"]
