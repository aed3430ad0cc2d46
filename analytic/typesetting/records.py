"""What a derivation is made of. Everything mathematical in it is a live SymPy object."""

from dataclasses import dataclass

import sympy
from sympy import Basic, Expr


@dataclass(frozen=True)
class Formula:
    """left = right, and then `value` if `right` is written through names.

    A formula that is `long` may lose its middle terms in print. `words` is LaTeX to print in
    place of a right side that has no readable form. A number is followed by `digits` decimals.
    """

    left: Expr
    right: Basic
    value: Expr | None = None
    long: bool = False
    words: str = ""
    digits: int = 10

    @property
    def result(self) -> Basic:
        """The last and most explicit side."""
        return self.right if self.value is None else self.value

    def brief_value(self) -> list[Expr]:
        """The value, if it adds something and is small enough to print."""
        if self.value is None or self.value == self.right or len(self.value.free_symbols) > 1:
            return []
        return [self.value] if sympy.count_ops(self.value) < 40 else []

    @property
    def equation(self) -> sympy.Eq:
        return sympy.Eq(self.left, self.result, evaluate=False)


@dataclass(frozen=True)
class Table:
    """Rows of numbers. The caption and the headings may hold inline LaTeX."""

    caption: str
    headings: tuple[str, ...]
    rows: tuple[tuple[Expr, ...], ...]
    digits: tuple[int, ...]


@dataclass(frozen=True)
class Proof:
    """How a step was checked: `method` is "symbolic" or "numeric"."""

    method: str
    claim: str
    passed: bool

    def sentence(self) -> str:
        outcome = "Checked" if self.passed else "FAILED when checked"
        return f"{outcome} {self.method}ally: {self.claim}."


@dataclass(frozen=True)
class Step:
    """One link of the chain: a sentence of why, the results, and the check from the link before."""

    title: str
    why: str
    formulas: tuple[Formula, ...]
    check: Proof
    tables: tuple[Table, ...] = ()
    remarks: tuple[str, ...] = ()
    #: The formulas as they are printed, where c stands for the mean degree.
    printed: tuple[Formula, ...] = ()

    @property
    def expressions(self) -> tuple[sympy.Eq, ...]:
        """Each formula as an equation."""
        return tuple(formula.equation for formula in self.formulas)

    def __getitem__(self, name: str) -> Basic:
        """The result whose left side prints as `name`, such as "z*" or "m_8"."""
        return {str(formula.left): formula.result for formula in self.formulas}[name]

    def __repr__(self) -> str:
        outcome = "passed" if self.check.passed else "FAILED"
        return f"<Step {self.title!r}: {self.check.method} check {outcome}>"

    def _repr_markdown_(self) -> str:
        from analytic.typesetting import markdown  # It imports this module.

        return markdown.step(self)
