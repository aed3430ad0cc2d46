"""A derivation as LaTeX, which needs amsmath and nothing else."""

from analytic.typesetting.printing import escaped
from analytic.typesetting.records import Step, Table
from analytic.typesetting.typeset import Typesetter, table_rows

_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\emergencystretch}{6em}
\begin{document}
"""


def standalone(body: str) -> str:
    """A whole document around a body."""
    return f"{_PREAMBLE}\n{body.strip()}\n\n\\end{{document}}\n"


def user_text(text: str) -> str:
    """Any text, set as it is. A long word may break anywhere."""
    words = (
        (r"\allowbreak{}" if len(word) > 30 else "").join(map(escaped, word))
        for word in text.split(" ")
    )
    return r"\begin{flushleft}" + "\n" + " ".join(words) + "\n" + r"\end{flushleft}"


def display(body: str) -> str:
    return f"\\begin{{align*}}\n{body}\n\\end{{align*}}"


def numbers(table: Table) -> str:
    rows = [" & ".join(f"${cell}$" for cell in row) + r" \\" for row in table_rows(table)]
    top = [
        rf"\begin{{tabular}}{{{'l' * len(table.headings)}}}",
        " & ".join(table.headings) + r" \\ \hline",
    ]
    lines = [table.caption, r"\begin{center}", *top, *rows, r"\end{tabular}", r"\end{center}"]
    return "\n".join(filter(None, lines))


def step(step: Step, typesetter: Typesetter) -> str:
    """One subsection."""
    displays = map(display, typesetter.displays(step.printed))
    closing = " ".join([*step.remarks, rf"\emph{{{step.check.sentence()}}}"])
    parts = [rf"\subsection*{{{step.title}}}", step.why, *displays, *map(numbers, step.tables)]
    return "\n".join([*parts, closing])
