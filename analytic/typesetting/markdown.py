"""A derivation as Markdown with $...$ mathematics, as Jupyter and GitHub show it."""

import re

from analytic.typesetting.records import Step, Table
from analytic.typesetting.typeset import Typesetter, table_rows


def user_text(text: str) -> str:
    """Any text, shown as it is. Character references survive the search for mathematics."""
    return re.sub(r"[\\`*_\[\]<>#|$&~!]", lambda match: f"&#{ord(match[0])};", text)


def table(headings: tuple[str, ...], rows: list[list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def numbers(found: Table) -> str:
    rows = [[f"${cell}$" for cell in row] for row in table_rows(found)]
    return f"{found.caption}\n\n{table(found.headings, rows)}".lstrip()


def display(body: str) -> str:
    return f"$$\n\\begin{{aligned}}\n{body}\n\\end{{aligned}}\n$$"


def step(step: Step, typesetter: Typesetter | None = None) -> str:
    """One section."""
    displays = map(display, (typesetter or Typesetter()).displays(step.printed))
    closing = " ".join([*step.remarks, step.check.sentence()])
    parts = [f"### {step.title}", step.why, *displays, *map(numbers, step.tables), closing]
    return "\n\n".join(parts)
