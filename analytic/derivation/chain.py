"""The chain of steps from a model to its spectrum, each checked by machine."""

import json
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sympy import Rel

from analytic.core import exact
from analytic.core.aliases import DegreesLike
from analytic.core.lock import guarded
from analytic.core.progress import with_progress
from analytic.derivation import (
    accuracy,
    bounds,
    edges,
    fragment,
    heading,
    roots,
    solution,
    thresholds,
)
from analytic.derivation.context import Context
from analytic.models import Model, as_model
from analytic.models.structured import StructuredModel
from analytic.typesetting import data, latex, markdown, text
from analytic.typesetting.document import Document
from analytic.typesetting.printing import Readable
from analytic.typesetting.records import Step
from analytic.typesetting.widths import line_width
from analytic.verification import Report

_CHAIN = (
    solution.excess,
    solution.equation,
    solution.polynomial,
    roots.root,
    roots.density,
    edges.edges,
    bounds.bounds,
    accuracy.moments,
    thresholds.thresholds,
)
_PAPER = "Spectra of random networks with arbitrary degrees"
_CREDIT = "The method {} {}, by M. E. J. Newman, Xiao Zhang and Raj Rao Nadakuditi."


@dataclass(frozen=True)
class Derivation:
    """What `derive` returns. `str` gives it for a terminal."""

    #: The model whose spectrum is derived.
    model: "Model | StructuredModel"
    #: Each a `Step`. Index the derivation by a title to get one, as in `derivation["Density"]`.
    steps: tuple[Step, ...]
    #: The `.Report` of the checks against the numerical solution.
    report: Report
    #: Where the model came from, such as the name of a file.
    source: str = ""
    #: The lower bounds on symbols under which the steps hold.
    assuming: tuple[Rel, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether every step and the report passed."""
        return self.report.ok and all(step.check.passed for step in self.steps)

    def __getitem__(self, title: str) -> Step:
        return {step.title.lower(): step for step in self.steps}[title.lower()]

    @property
    def _heading(self) -> heading.Heading:
        return heading.of(self.model)

    def _origin(self, escape: Callable[[str], str] = str) -> str:
        name = "".join(c if c.isprintable() else "?" for c in self.source)
        return f", read from {escape(name)}" if name else ""

    @property
    def _checks_title(self) -> str:
        return f"Checks against the numerical solution at {self.report.digits} digits"

    def __str__(self) -> str:
        subject = textwrap.fill(self._heading.text + self._origin(), text.COLUMNS)
        steps = (text.step(number, step) for number, step in enumerate(self.steps, 1))
        return "\n\n".join([f"{self._heading.title}\n{subject}", *steps, str(self.report)])

    def latex(
        self,
        standalone: bool = False,
        width: float | str | None = None,
        numbered: bool | str = False,
        checks: bool = True,
    ) -> str:
        r"""Text for a paper that loads amsmath or, if `standalone`, a whole document.

        The text goes under the author's own heading. It has none itself, names no Python, and
        rounds its tables to 6 digits and its formulas to 10.

        `width` is that of the text in points, 345 unless given, or "column" for 246. `numbered`
        gives each equation a number and a label; a word in place of True goes into the labels.
        Without `checks`, the sentences and the table of checks are left out, unless one failed.

        >>> r"\label{eq:edges:z-star}" in derive(3, 15).latex(width="column", numbered=True)
        True
        """
        headings, rows = heading.checks(self.report)
        if not standalone:
            rows = fragment.checks(rows)
        table = latex.table(headings, rows, line_width(width))
        table = table.replace(r"\hline", r"\hline\noalign{\smallskip}")  # room for the exponents
        top, origin = self._heading, self._origin(latex.user_text)
        credit = _CREDIT.replace(". ", ".~").format(top.origin, rf"\emph{{{_PAPER}}}")
        if standalone:
            title = top.title.replace("–", "--")
            subject = latex.ragged(f"{top.subject(latex.user_text)}{origin}.")
            document = Document(title, subject, credit, *self.steps)
            caption = latex.heading(self._checks_title)
        else:
            first, *rest = self.steps
            if isinstance(self.model, StructuredModel):
                first = fragment.described(first, self.model._structure)
            passages = map(fragment.passage, (first, *rest))
            document = Document("", f"{top.opening}{origin}. {credit}", *passages)
            caption = (
                "% Checks\nThe formulas were compared with a numerical solution to "
                f"{self.report.digits} digits:\\nopagebreak"
            )
        if checks or not self.report.ok:
            document.add(f"{caption}\n{table}")
        return document.latex(standalone, width, numbered, checks)

    def markdown(self, checks: bool = True) -> str:
        """Markdown with mathematics between dollar signs. `checks` is as for `latex`."""
        top = self._heading
        subject = top.subject(markdown.user_text) + self._origin(markdown.user_text)
        credit = _CREDIT.format(top.origin, f"*{_PAPER}*")
        document = Document(top.title, f"{subject}. {credit}", *self.steps)
        if checks or not self.report.ok:
            table = markdown.table(*heading.checks(self.report))
            document.add(markdown.heading(self._checks_title), table)
        return document.markdown(checks)

    def json(self) -> str:
        """Every formula in full, in LaTeX and as text that `sympy.sympify` reads back.

        That text is a formula's `right` and `value`; `left` is the name being defined, or an
        expression too. A function such as `TopEdge` needs its class in `locals`, and an edge of an
        infinite support the model's class and `Degrees`. Any bounds are under "assuming". A
        structured model also has "exact" and "kinds", and its "degrees" is null.
        """
        found = {
            **self._heading.data,
            "source": self.source,
            "assuming": list(map(Readable().doprint, self.assuming)),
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


@with_progress
@guarded
def derive(
    model: "Model | StructuredModel | DegreesLike",
    digits: int = 50,
    source: str = "",
    assuming: Iterable[Rel] = (),
) -> Derivation:
    """Derive the spectrum of a model, and check each step. Steps that do not apply are left out.

    `model` has any of the three matrices, or is degrees for a configuration model. `digits` is
    the precision of the numeric checks and results. `source` names where the model came from.
    `assuming` lists lower bounds on symbols, such as `[a >= 2, b > 1]`. The cases that they are
    proved to exclude are left out, and the numeric checks take values that obey them.

    The steps follow Eqs. (18), (19), (22) and (33) to (37), and solve the degree-based
    approximation. Each says how its results differ from those of the true ensemble. For a
    `StructuredModel`, the first step says whether they are the true spectrum.

    >>> derivation = derive("5,10")
    >>> derivation
    <Derivation for ConfigurationModel('5:1/2,10:1/2'): 9 steps, all checked>
    >>> derivation["Bounds"]["L_tangent"]
    sqrt(6) + 3
    """
    if isinstance(model, StructuredModel):
        from analytic.derivation import systems

        system = systems.Context(model, exact.digit_count(digits), assuming)
        steps = system.assumed.in_steps(filter(None, (make(system) for make in systems.CHAIN)))
        return Derivation(system.model, steps, system.report, source, system.assumed.bounds)
    context = Context(as_model(model), exact.digit_count(digits), assuming)
    made = filter(None, (make(context) for make in _CHAIN))
    steps = context.assumed.in_steps(map(context.finished, made))
    return Derivation(context.model, steps, context.report, source, context.assumed.bounds)
