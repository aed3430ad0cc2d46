"""The chain of steps from a degree distribution to its spectrum, each checked by machine."""

import json
import textwrap
from dataclasses import dataclass, replace
from typing import Any

from analytic.core import exact
from analytic.derivation import accuracy, edges, solution
from analytic.derivation.context import Context
from analytic.errors import shown
from analytic.models import Model, as_model
from analytic.typesetting import data, latex, markdown, text
from analytic.typesetting.document import Document
from analytic.typesetting.notation import Label
from analytic.typesetting.records import Formula, Proof, Step, Table
from analytic.verification import Report

__all__ = ["Derivation", "Document", "Formula", "Label", "Proof", "Step", "Table", "derive"]

_CHAIN = (
    solution.excess,
    solution.equation,
    solution.polynomial,
    solution.root,
    solution.density,
    edges.edges,
    edges.bounds,
    accuracy.moments,
)
_PAPER = "Spectra of random networks with arbitrary degrees"
_CREDIT = "The method is from {}, by M. E. J. Newman, Xiao Zhang and Raj Rao Nadakuditi."


@dataclass(frozen=True)
class Derivation:
    """The `steps` for one model, and the `report` of `verify`. `str` gives it for a terminal."""

    model: Model
    steps: tuple[Step, ...]
    report: Report
    source: str = ""

    @property
    def ok(self) -> bool:
        """Whether every step and the report passed."""
        return self.report.ok and all(step.check.passed for step in self.steps)

    def __getitem__(self, title: str) -> Step:
        return {step.title.lower(): step for step in self.steps}[title.lower()]

    @property
    def _subject(self) -> str:
        origin = "".join(c if c.isprintable() else "?" for c in self.source)
        degrees = shown(self.model.degrees, 200)
        degrees = degrees if degrees.split()[1:2] == ["degrees"] else f"Degrees {degrees}"
        return f"{degrees}, read from {origin}" if origin else degrees

    @property
    def _checks_title(self) -> str:
        return f"Checks against the numeric backend at {self.report.digits} digits"

    def __str__(self) -> str:
        subject = textwrap.fill(self._subject, text.COLUMNS)
        steps = (text.step(number, step) for number, step in enumerate(self.steps, 1))
        return "\n\n".join([f"{self.model.title}\n{subject}", *steps, str(self.report)])

    def latex(self, standalone: bool = False) -> str:
        """A section for a paper that loads amsmath or, if `standalone`, a whole document."""
        return Document(
            self.model.title.replace("–", "--"),
            latex.user_text(self._subject),
            _CREDIT.replace(". ", ".~").format(rf"\emph{{{_PAPER}}}"),
            *self.steps,
            rf"\subsection*{{{self._checks_title}}}" + f"\n\\[\n{self.report.latex()}\n\\]",
        ).latex(standalone)

    def markdown(self) -> str:
        """Markdown with mathematics between dollar signs."""
        checks = [list(check.cells()) for check in self.report.checks]
        return Document(
            self.model.title,
            f"{markdown.user_text(self._subject)}. {_CREDIT.format(f'*{_PAPER}*')}",
            *self.steps,
            f"### {self._checks_title}",
            markdown.table(("check", "error", "tolerance", "result"), checks),
        ).markdown()

    def json(self) -> str:
        """Every formula in full, in SymPy's syntax and in LaTeX."""
        found = {
            "model": self.model.title,
            "degrees": str(self.model.degrees),
            "source": self.source,
            "steps": [data.step(step, self.report.digits) for step in self.steps],
            **self.report.as_dict(),
            "ok": self.ok,
        }
        return json.dumps(found, indent=2) + "\n"

    def __repr__(self) -> str:
        outcome = "all checked" if self.ok else "a check FAILED"
        return f"<Derivation for {self.model!r}: {len(self.steps)} steps, {outcome}>"

    def _repr_markdown_(self) -> str:
        return self.markdown()


def derive(model: Any, digits: Any = 50, source: str = "") -> Derivation:
    """Derive the spectrum of a model, and check each step. Steps that do not apply are left out.

    `digits` is the precision of the numeric checks and results. `source` names where the degrees
    came from, for the heading.

    >>> derivation = derive("5,10")
    >>> derivation
    <Derivation for ConfigurationModel('5:1/2,10:1/2'): 8 steps, all checked>
    >>> derivation["Bounds"]["L_tangent"]
    sqrt(6) + 3
    """
    context = Context(as_model(model), exact.digit_count(digits))
    made = (step for make in _CHAIN if (step := make(context)) is not None)
    steps = tuple(replace(s, printed=tuple(map(context.as_printed, s.formulas))) for s in made)
    return Derivation(context.model, steps, context.report, source)
