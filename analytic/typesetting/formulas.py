"""Formulas and tables. Everything mathematical in them is a live SymPy object."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import sympy
from sympy import Basic, Expr

from analytic.core.real_variable import with_symbols
from analytic.core.storing import HoldsFormulas, migrating_calls
from analytic.symbols import k
from analytic.typesetting.notation import Label
from analytic.typesetting.printing import abridged, decimal, prints_in_brief

#: A value of so many operations no longer reads as the short form of a right side.
_LONG_VALUE = 40


@migrating_calls
@dataclass(frozen=True)
class Formula(HoldsFormulas):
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
        return [value] if not opaque and sympy.count_ops(value) < _LONG_VALUE else []

    @property
    def equation(self) -> sympy.Eq:
        """The left side and the result, as a SymPy relation."""
        return sympy.Rel(self.left, self.result, self.relation, evaluate=False)


def in_plain_k(formulas: Sequence[Formula]) -> tuple[Formula, ...]:
    """Formulas that start with one for p_k, with the plain symbol in place of its degree."""
    rule = {formulas[0].left.indices[0]: k}
    return tuple(
        replace(f, left=with_symbols(f.left, rule), right=with_symbols(f.right, rule))
        for f in formulas
    )


@dataclass(frozen=True)
class Table(HoldsFormulas):
    """Rows of numbers, with the `digits` of each column; with 0, its formulas stay as they are.

    The words may hold inline LaTeX.
    """

    caption: str
    headings: tuple[str, ...]
    rows: tuple[tuple[Expr, ...], ...]
    digits: tuple[int, ...]


def _cell(value: Expr, digits: int, write: Callable[[Expr], str]) -> str:
    """A number in a table: a short fraction as it is, and anything else as a decimal."""
    if isinstance(value, Label):
        return write(value)
    short = value.is_Rational and abs(value.p) * value.q < 10**16
    return str(value) if short else decimal(value, digits) if digits else write(value)


def table_cells(
    table: Table, most_rows: int, most_digits: int, dots: str, write: Callable[[Expr], str]
) -> list[list[str]]:
    """The rows as text. One stands for any left out: their number, and then `dots`."""
    digits = [min(n, most_digits) for n in table.digits]
    others = (Label(dots),) * (len(table.headings) - 1)
    rows = abridged(table.rows, most_rows, lambda n: (Label(rf"\text{{({n} more)}}"), *others))
    return [[_cell(*pair, write) for pair in zip(row, digits, strict=True)] for row in rows]
