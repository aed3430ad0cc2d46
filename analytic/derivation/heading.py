"""What stands around the steps in print: the model at the top, and the table of checks."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from analytic.derivation.graph import in_words
from analytic.derivation.wording import inline
from analytic.errors import shown
from analytic.models import Model
from analytic.typesetting.latex import user_text
from analytic.typesetting.names import escaped
from analytic.typesetting.typeset import scientific
from analytic.typesetting.widths import TEXT, width
from analytic.verification import Report

if TYPE_CHECKING:
    from analytic.models.structured import StructuredModel

#: The most degrees that are listed, and the widest entry in points.
MOST_LISTED, WIDEST_ENTRY = 8, 90


def _title(name: str) -> str:
    """A name as LaTeX text, with its en dashes."""
    return "--".join("".join(map(escaped, part)) for part in name.split("–"))


def _fit(entries: list[str]) -> bool:
    return len(entries) <= MOST_LISTED and all(width(e, TEXT) <= WIDEST_ENTRY for e in entries)


def degrees(model: Model) -> str:
    """The start of a sentence with the degrees as mathematics. The first step has them in full.

    >>> from analytic import ConfigurationModel
    >>> degrees(ConfigurationModel("5,10"))
    'Degrees with the shares $p_{5} = 1/2$, $p_{10} = 1/2$'
    """
    law, noun = model.degrees.law, "expected degrees" if model.poisson_edges else "degrees"
    if model.degrees.is_finite:
        weights = model.degrees.weights()
        start = list(weights.items())[: MOST_LISTED + 1]
        entries = [f"p_{{{inline(k)}}} = {inline(p)}" for k, p in start]
        if _fit(entries):
            shares = ", ".join(f"${entry}$" for entry in entries)
            word = "shares" if len(entries) > 1 else "share"
            return f"{noun.capitalize()} with the {word} {shares}"
        ends = [inline(k) for k in (start[0][0], next(reversed(weights)))]
        span = ""
        if _fit(ends) and all(k.is_number for k in weights):
            span = " from ${}$ to ${}$".format(*ends)
        return f"{len(weights)} distinct {noun if len(weights) > 1 else noun[:-1]}{span}"
    if not law.discrete:
        return f"{noun.capitalize()} with a continuous distribution"
    values = ", ".join(map(inline, law.parameters))
    arguments = f"({values})" if _fit([values]) else ""
    return rf"{noun.capitalize()} from the family $\text{{{_title(law.title)}}}{arguments}$"


class Heading(NamedTuple):
    """`subject` starts a sentence on the model, and takes the escape for a user's text."""

    title: str
    subject: Callable[[Callable[[str], str]], str]
    #: The subject for a terminal, how the method relates to the paper, and what JSON says of it.
    text: str
    origin: str
    data: dict[str, object]
    #: The start of a text that has no title, in LaTeX.
    opening: str


def of(model: "Model | StructuredModel") -> Heading:
    """That of either kind of model."""
    matrix = model.operator.mention(": {title}")
    if isinstance(model, Model):
        text = shown(model.degrees, 200)
        text = text if text.split()[1:2] == ["degrees"] else f"Degrees {text}"
        data: dict[str, object] = {
            "model": model.title,
            "matrix": model.matrix,
            "degrees": str(model.degrees),
        }
        title = _title(model.title.replace("Config", "config"))
        subject = degrees(model)
        opening = f"Consider the {model.operator.title} of the {title}, for "
        opening += subject[0].lower() + subject[1:]
        return Heading(model.title + matrix, lambda _: subject, text, "is from", data, opening)
    kinds = model._structure.kinds
    names = "; ".join(
        f"{n} is named {shown(str(kind), 40)[1:-1]}" for n, kind in enumerate(kinds, 1)
    )
    text = f"Among the kinds of stub, {names}" if kinds[1:] else "One kind of stub"
    title = f"{'True' if model.exact else 'Approximate'} spectrum of a structured model{matrix}"
    data = {"model": "Structured model", "matrix": model.matrix, "degrees": None}
    data |= {"exact": model.exact, "kinds": list(map(str, kinds))}
    opening = f"Consider the {'true' if model.exact else 'approximate'} spectrum of the "
    opening += f"{model.operator.title} of "
    named = f". {user_text(text)}" if kinds[1:] else " with one kind of stub"
    opening += in_words(model._structure) or f"a structured model{named}"
    return Heading(title, lambda escape: escape(text), text, "extends that of", data, opening)


def checks(report: Report) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows of a report, with its numbers as mathematics."""

    def number(text: str) -> str:
        return "$" + scientific(text).removeprefix(r"1 \times ") + "$" if text else ""

    cells = (check.cells() for check in report.checks)
    rows = [[name, number(error), number(most), status] for name, error, most, status in cells]
    return ["check", "error", "tolerance", "result"], rows
