"""The steps that a derivation is made of, and their checks."""

from dataclasses import dataclass
from types import ModuleType
from typing import Any

import sympy
from sympy import Basic

from analytic.typesetting import markdown
from analytic.typesetting.formulas import Formula, Table, in_plain_k
from analytic.typesetting.notation import LEAST_DEGREE
from analytic.typesetting.typeset import Typesetter

__all__ = ["Formula", "Proof", "Step", "Table"]


@dataclass(frozen=True)
class Proof:
    """How a step was checked."""

    #: "symbolic" or "numeric".
    method: str
    #: What was checked, in words.
    claim: str
    #: Whether it held.
    passed: bool

    def sentence(self) -> str:
        """The outcome and the claim, with inline LaTeX."""
        outcome = "Checked" if self.passed else "FAILED when checked"
        return f"{outcome} {self.method}ally: {self.claim}."


@dataclass(frozen=True)
class Step:
    """One step of a derivation. Index it by a left side to get a result, as in `step["m_8"]`."""

    #: Its heading.
    title: str
    #: How it follows from the step before, in words.
    why: str
    #: Its results, each a `Formula`.
    formulas: tuple[Formula, ...]
    #: The `Proof` that it follows.
    check: Proof
    #: Any results in a `Table`.
    tables: tuple[Table, ...] = ()
    #: Sentences that follow the results.
    remarks: tuple[str, ...] = ()
    #: The formulas as they are printed, if that differs: c may stand for the mean degree.
    printed: tuple[Formula, ...] = ()
    #: Sentences that name Python. They follow the remarks, except in a fragment for a paper.
    hints: tuple[str, ...] = ()

    @property
    def expressions(self) -> tuple[sympy.Eq, ...]:
        """Each formula as an equation."""
        return tuple(formula.equation for formula in self.formulas)

    @property
    def shown(self) -> tuple[Formula, ...]:
        """The formulas that go into print."""
        return self.printed or self.formulas

    def written(self, style: ModuleType, typesetter: Typesetter, checks: bool = True) -> list[str]:
        """The blocks of a section in `latex` or `markdown`. A failed check is never left out."""
        blocks = [
            style.heading(self.title),
            self.why,
            *style.displays(self.shown, typesetter, self.title),
            *(style.captioned_table(table, typesetter.width) for table in self.tables),
        ]
        closing = [*self.remarks, *self.hints]
        if checks or not self.check.passed:
            closing.append(style.aside(self.check.sentence()))
        if closing:
            blocks.append(" ".join(closing))
        return blocks

    def __getitem__(self, name: str) -> Basic:
        """The result whose left side prints as `name`, such as "z*" or "m_8"."""
        return {str(formula.left): formula.result for formula in self.formulas}[name]

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Up to version 0.3, the k in the p_k of an infinite support was no plain symbol."""
        vars(self).update(state)
        lefts = [formula.left for formula in self.formulas]
        if LEAST_DEGREE in lefts and isinstance(lefts[0], sympy.Indexed):
            vars(self).update(formulas=in_plain_k(self.formulas), printed=in_plain_k(self.shown))

    def __repr__(self) -> str:
        outcome = "passed" if self.check.passed else "FAILED"
        return f"<Step {self.title!r}: {self.check.method} check {outcome}>"

    def _repr_markdown_(self) -> str:
        return "\n\n".join(self.written(markdown, Typesetter(self.shown)))
