"""The parts of a document as Markdown with $...$ mathematics, as Jupyter and GitHub show it."""

import re
from collections.abc import Sequence

from analytic.typesetting.formulas import Table
from analytic.typesetting.typeset import Statement, Typesetter, table_rows

_COMMANDS = {"section": "\n\n## {}\n\n", "subsection": "\n\n### {}\n\n", "texttt": "`{}`"}
_COMMANDS |= {"emph": "*{}*", "textit": "*{}*", "textbf": "**{}**"}
_COMMAND_OR_FORMULA = re.compile(
    rf"\\(?P<name>{'|'.join(_COMMANDS)})\*?"
    r"\{(?P<text>(?:[^{}]|\{[^{}]*\})*)\}|\\.|(?P<dollars>\$\$?)[^$]+(?P=dollars)"
)


def user_text(text: str) -> str:
    """Any text, shown as it is. Character references survive the search for mathematics."""
    return re.sub(r"[\\`*_\[\]<>#|$&~!]", lambda match: f"&#{ord(match[0])};", text)


def prose(text: str) -> str:
    r"""An author's sentence, with LaTeX's headings and fonts as Markdown, outside its formulas.

    >>> prose(r"\subsection*{An \emph{odd} $x^{2}$}")
    '### An *odd* $x^{2}$'
    """

    def replaced(match: re.Match[str]) -> str:
        if not (name := match["name"]):
            return match[0]
        inside = re.sub(r"\\([_#&%$])", r"\1", match["text"]) if name == "texttt" else match["text"]
        return _COMMANDS[name].format(prose(inside))

    return _COMMAND_OR_FORMULA.sub(replaced, text).strip("\n")


def heading(title: str) -> str:
    return f"### {title}"


def aside(sentence: str) -> str:
    return sentence


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def captioned_table(found: Table, width: float) -> str:
    """A table with its caption. A browser finds room for it at any width."""
    return f"{found.caption}\n\n{table(found.headings, table_rows(found))}".lstrip()


def displays(formulas: Sequence[Statement], typesetter: Typesetter, section: str = "") -> list[str]:
    bodies = (
        " \\\\\n".join(row for equation in equations for row in equation.rows)
        for equations in typesetter.displays(formulas)
    )
    return [f"$$\n\\begin{{aligned}}\n{body}\n\\end{{aligned}}\n$$" for body in bodies]
