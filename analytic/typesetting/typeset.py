"""Lay formulas out as rows of an `align` environment that fit the page."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Basic

from analytic.errors import warn
from analytic.typesetting.atoms import TIMES
from analytic.typesetting.breaking import INDENT, Breaker
from analytic.typesetting.formulas import Formula, Table, table_cells
from analytic.typesetting.latex_printing import Latex
from analytic.typesetting.notation import Label, plain
from analytic.typesetting.ordering import ordered_terms
from analytic.typesetting.printing import abridged, decimal, needs_decimal
from analytic.typesetting.shorten import Shortener, fresh_names
from analytic.typesetting.widths import DIGIT, LINE, width

#: A long formula is summarised past these sizes, and a table past so many rows.
MOST_TERMS, MOST_DIGITS, MOST_ROWS = 24, 30, 24
MOST_DECIMALS, TABLE_DIGITS = 40, 16
#: The room kept for the number of an equation, and for the error of an estimated width.
TAG, SPARE = 28.0, 2.0

#: As shares of a line: the widest left side that others align with, and the widest value shown.
_WIDEST_LEFT, _WIDEST_VALUE = 0.25, 0.6
#: A decimal leaves the room of so many digits for its left side and its power of ten.
_BESIDE_DECIMAL, _FEWEST_DECIMALS = 18, 6

#: What goes on rows of its own: a formula of a document, or anything of SymPy's as it stands.
Statement: TypeAlias = Formula | Basic

_RELATION_SIGNS = {"==": "=", "!=": r"\neq", "<": "<", ">": ">", "<=": r"\leq", ">=": r"\geq"}
_BINDING = (sympy.Sum, sympy.Product, sympy.Integral, sympy.Derivative, sympy.Subs, sympy.Lambda)


class Chain(NamedTuple):
    """One equation as LaTeX: a left side, and sides that each begin with their relation."""

    left: str
    sides: list[str]


class AlignedEquation(NamedTuple):
    """The rows of one equation, and the left side that it may be labelled by."""

    name: str
    rows: list[str]


def scientific(number: str) -> str:
    r"""A decimal with its exponent as a power of ten.

    >>> scientific("1.5e-7")
    '1.5 \\times 10^{-7}'
    """
    return re.sub(r"(?<=\d)e\+?(-?\d+)$", r" \\times 10^{\1}", number)


def _bound_variables(values: Iterable[Basic]) -> set[Basic]:
    """The variables of every sum, integral, derivative and limit."""
    found, seen, waiting = set[Basic](), set[Basic](), list(values)
    while waiting:
        if (value := waiting.pop()).args and value not in seen:
            seen.add(value)
            waiting += value.args
            if isinstance(value, _BINDING):
                found.update(value.variables)
            elif isinstance(value, sympy.Limit):
                found.add(value.args[1])
    return found


class Typesetter:
    """Sets the formulas of one document. Its names B_1, B_2, ... and its labels never repeat.

    It is told all `statements` and `sentences` at first, so that its names take a free letter.
    `numbered` is True, or a word that sets this document's labels apart from those of another.
    """

    def __init__(
        self,
        statements: Iterable[Statement],
        width: float = LINE,
        numbered: bool | str = False,
        sentences: Iterable[str] = (),
    ) -> None:
        self.width, self.numbered = width, numbered
        self.room = width - SPARE - TAG * bool(numbered)
        self.whole, self.brief = Latex(times=TIMES), Latex(MOST_DIGITS, TIMES)
        self.chains = {statement: self._chain(statement) for statement in statements}
        texts = [text for left, sides in self.chains.values() for text in (left, *sides)]
        self.fresh = fresh_names([*texts, *sentences])
        self.labels = Counter[str]()

    def _side(self, value: Basic, long: bool = False) -> str:
        """One side. If it is `long`, a sum may lose its middle terms and a number its digits."""
        if not (long and value.is_Add):
            return str((self.brief if long else self.whole).doprint(value))
        terms = abridged(ordered_terms(value), MOST_TERMS, lambda _: Label(r"\cdots"))
        return self.brief.total(terms)

    def _chain(self, statement: Statement) -> Chain:
        if isinstance(statement, Formula):
            return Chain(self._side(statement.left, statement.long), self._right_sides(statement))
        if statement.is_Relational and (relation := _RELATION_SIGNS.get(statement.rel_op)):
            return Chain(self._side(statement.lhs), [f"{relation} {self._side(statement.rhs)}"])
        return Chain(self._side(statement), [])

    def _right_sides(self, formula: Formula) -> list[str]:
        """The exact form, the value and the decimal, each if it adds something."""
        relation, sides = _RELATION_SIGNS[formula.relation], []
        exact = not formula.right.is_Float or relation != "="
        if exact or not needs_decimal(formula.result):
            sides.append(f"{relation} {formula.words or self._side(formula.right, formula.long)}")
        values = map(self._side, formula.brief_value())
        sides += [f"= {value}" for value in values if width(value) < _WIDEST_VALUE * self.room]
        if needs_decimal(formula.result) and not (exact and formula.result.is_Float):
            fitting = max(_FEWEST_DECIMALS, int(self.room / DIGIT) - _BESIDE_DECIMAL)
            digits = min(formula.digits, MOST_DECIMALS, fitting)
            if formula.result.is_Float:  # It has no more digits than it shows.
                digits = min(digits, len(Decimal(str(formula.result)).as_tuple().digits))
            sides.append(rf"\approx {scientific(decimal(formula.result, digits))}")
        return sides

    def _stands_alone(self, chain: Chain) -> bool:
        """Whether a left side is too wide for others to be aligned with its relation."""
        return not chain.sides or width(chain.left) > _WIDEST_LEFT * self.room

    def _rows(self, chain: Chain, breaker: Breaker, room: float) -> list[str]:
        alone = self._stands_alone(chain)
        left, (first, *rest) = ("", [chain.left, *chain.sides]) if alone else chain
        indent = r"\quad " * alone
        lines = breaker.lines(first, room)
        lines[1:] = [rf"\quad {line}" for line in lines[1:]]
        for side in rest:
            if width(f"{lines[-1]} {side}") <= room:
                lines[-1] += f" {side}"
            else:
                start, *more = breaker.lines(side, room - INDENT * alone)
                lines += [indent + start, *(rf"{indent}\quad {line}" for line in more)]
        if (widest := max(map(width, lines))) > room + SPARE + 1:
            warn(
                f"a line is up to {widest - room:.0f} pt too wide for {self.width:g} pt and cannot "
                "be broken further; use shorter names for its symbols, or a larger width"
            )
        rows = [f"{left} &{' ' * alone}{lines[0]}".lstrip(), *(f"&{line}" for line in lines[1:])]
        return [row.replace(TIMES, " ") for row in rows]

    def aligned(self, statements: Sequence[Statement]) -> list[AlignedEquation]:
        """The equations of one `align`, each followed by the names that it needed."""
        chains = [self.chains[statement] for statement in statements]
        values = (sympy.Tuple(s.left, s.right) if isinstance(s, Formula) else s for s in statements)
        shortener = Shortener(self.fresh, map(self._side, _bound_variables(values)))
        breaker = Breaker(shortener)
        left = max(0 if self._stands_alone(chain) else width(chain.left) for chain in chains)
        room = self.room - max(left, shortener.name_room)
        if not left and all(width(" ".join([c.left, *c.sides])) <= self.room for c in chains):
            room = self.room  # Nothing will be named.
        found = []
        for chain in chains:
            found.append(AlignedEquation(chain.left * bool(left), self._rows(chain, breaker, room)))
            while shortener.waiting:
                name, part = shortener.waiting.pop(0)
                rows = self._rows(Chain(name, [f"= {part}"]), breaker, room)
                found.append(AlignedEquation(name, rows))
        return found

    def displays(self, formulas: Sequence[Statement]) -> list[list[AlignedEquation]]:
        """The `align` environments for some of the document's formulas."""
        groups = groupby(formulas, lambda formula: self._stands_alone(self.chains[formula]))
        return [self.aligned(list(group)) for _, group in groups]

    def label(self, section: str, name: str) -> str:
        """A label such as eq:edges:W-u, from the title of a step and the left side."""
        prefix = self.numbered if isinstance(self.numbered, str) else ""
        name = plain(re.sub(r"\\left|\\right", "", name).replace(r"\langle", "mean "))
        words = (prefix, section.lower(), name.replace("*", " star"))
        parts = ["-".join(re.findall(r"[A-Za-z0-9]+", text)) for text in words]
        label = ":".join(["eq", *filter(None, parts)])
        self.labels[label] += 1
        return label if self.labels[label] == 1 and any(parts) else f"{label}::{self.labels[label]}"


def table_rows(table: Table, most_digits: int = TABLE_DIGITS) -> list[list[str]]:
    """The cells of a table's rows, as inline mathematics."""
    rows = table_cells(table, MOST_ROWS, most_digits, r"\vdots", Latex(MOST_DIGITS).doprint)
    return [[f"${scientific(cell)}$" for cell in row] for row in rows]
