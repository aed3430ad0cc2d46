"""Formulas and tables. Everything mathematical in them is a live SymPy object."""

from dataclasses import dataclass, fields
from typing import Any

import sympy
from sympy import Basic, Expr

from analytic.core.named import stored
from analytic.typesetting.printing import prints_in_brief


@dataclass(frozen=True)
class Formula:
    """left = right, and then `value` if `right` is written through names.

    A formula that is `long` may lose its middle terms in print. `words` is LaTeX to print in
    place of a right side that has no readable form. A number is followed by `digits` decimals.
    `relation` is "==", or another of SymPy's, such as "<=".

    >>> Formula(sympy.Symbol("a"), sympy.sqrt(2)).equation
    Eq(a, sqrt(2))
    """

    left: Expr
    right: Basic
    value: Expr | None = None
    long: bool = False
    words: str = ""
    digits: int = 10
    relation: str = "=="

    @property
    def result(self) -> Basic:
        """The last and most explicit side."""
        return self.right if self.value is None else self.value

    def brief_value(self) -> list[Expr]:
        """The value, if it adds something and is small enough to print."""
        if self.value is None or self.value == self.right or len(self.value.free_symbols) > 1:
            return []
        value = self.value
        if value.is_Piecewise and len(value.args) == 1:  # A remark says where it holds.
            value = value.args[0].expr
        opaque = any(map(prints_in_brief, value.atoms(sympy.Function)))
        return [value] if not opaque and sympy.count_ops(value) < 40 else []

    @property
    def equation(self) -> sympy.Eq:
        """The left side and the result, as a SymPy relation."""
        return sympy.Rel(self.left, self.result, self.relation, evaluate=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, stored(tuple(getattr(self, field.name) for field in fields(self)))


@dataclass(frozen=True)
class Table:
    """Rows of numbers, with the `digits` of each column. The words may hold inline LaTeX."""

    caption: str
    headings: tuple[str, ...]
    rows: tuple[tuple[Expr, ...], ...]
    digits: tuple[int, ...]
