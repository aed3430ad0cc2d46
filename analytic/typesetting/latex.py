"""The parts of a document as LaTeX, which needs amsmath and nothing else."""

import re
from collections.abc import Sequence

from analytic.typesetting.formulas import Table
from analytic.typesetting.latex_printing import within_amsmath
from analytic.typesetting.names import escaped, letter
from analytic.typesetting.typeset import (
    TABLE_DIGITS,
    AlignedEquation,
    Statement,
    Typesetter,
    table_rows,
)
from analytic.typesetting.widths import LINE, text_width

#: A page may end inside a display of more rows than the first, and an equation of the second.
SHORT_DISPLAY, SHORT_EQUATION = 6, 20
#: TeX cannot hyphenate a file name, and one of more letters than this may overflow a column.
_LONGEST_WORD = 20

_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\emergencystretch}{6em}
"""
_PAGE = r"""\setlength{\textwidth}{%gpt}
\setlength{\oddsidemargin}{\dimexpr(\paperwidth-\textwidth)/2-1in\relax}
"""
#: A table that is too wide gives up digits, down to the ten of a formula.
_DIGITS_TRIED = TABLE_DIGITS, 12, 10
#: The sizes that a table may take, each with its scale and the space between its columns.
_SIZES = (
    ("", 1.0, 12),
    (r"\small\setlength{\tabcolsep}{4pt}", 0.94, 8),
    (r"\footnotesize\setlength{\tabcolsep}{4pt}", 0.88, 8),
)


def joined(blocks: Sequence[str]) -> str:
    """Paragraphs. A blank line before a display would leave an empty line on the page."""
    text = "\n\n".join(filter(None, blocks))
    text = re.sub(r"\n(\n\\begin\{align\*?\})", r"\1", text)
    return re.sub(r"(\\end\{align\*?\}\n)\n(?!\\(?:sub)?section|% )", r"\1", text) + "\n"


def standalone(body: str, width: float = LINE) -> str:
    """A whole document around a body."""
    page = _PAGE % width if width != LINE else ""
    return f"{_PREAMBLE}{page}\\begin{{document}}\n\n{body.strip()}\n\n\\end{{document}}\n"


def fragment(body: str) -> str:
    """A body for a narrow column, where a line of prose may need wider spaces than usual."""
    return f"\\begingroup\\setlength{{\\emergencystretch}}{{6em}}\n{body}\\par\\endgroup\n"


def _character(character: str) -> str:
    return f"${within_amsmath(found)}$" if (found := letter(character)) else escaped(character)


def user_text(text: str) -> str:
    """Any text, set as it is. A long word may break anywhere."""
    words = (
        (r"\allowbreak{}" if len(word) > _LONGEST_WORD else "").join(map(_character, word))
        for word in text.split(" ")
    )
    return " ".join(words)


def ragged(text: str) -> str:
    return f"\\begin{{flushleft}}\n{text}\n\\end{{flushleft}}"


def prose(text: str) -> str:
    """An author's sentence is LaTeX already."""
    return text


def heading(title: str) -> str:
    return rf"\subsection*{{{title}}}"


def aside(sentence: str) -> str:
    return rf"\emph{{{sentence}}}"


def display(equations: Sequence[AlignedEquation], labels: Sequence[str] = ()) -> str:
    """One `align`, numbered if it has labels. A page ends only between its equations."""
    page = r" \displaybreak[0]" * (sum(len(rows) for _, rows in equations) > SHORT_DISPLAY)
    bodies = []
    for i, (_, rows) in enumerate(equations):
        within = r" \\*" if len(rows) <= SHORT_EQUATION else r" \displaybreak[0] \\"
        body = (r" \notag" * bool(labels) + f"{within}\n").join(rows)
        bodies.append(rf"{body} \label{{{labels[i]}}}" if labels else body)
    name = "align" if labels else "align*"
    return f"\\begin{{{name}}}\n" + f"{page} \\\\\n".join(bodies) + f"\n\\end{{{name}}}"


def displays(formulas: Sequence[Statement], typesetter: Typesetter, section: str = "") -> list[str]:
    return [
        display(found, [typesetter.label(section, e.name) for e in found if typesetter.numbered])
        for found in typesetter.displays(formulas)
    ]


def _size(lines: Sequence[Sequence[str]], width: float) -> str | None:
    """The largest size at which a table fits."""
    columns = [max(map(text_width, column)) for column in zip(*lines, strict=True)]
    needed = (
        (size, scale * sum(columns) + gap * (len(columns) - 1)) for size, scale, gap in _SIZES
    )
    return next((size for size, total in needed if total <= width), None)


def table(headings: Sequence[str], rows: Sequence[Sequence[str]], width: float) -> str:
    """A table in smaller type if need be, or else in parts that each repeat the first column."""
    lines = [list(line) for line in (headings, *rows)]
    size = _size(lines, width)
    if size is None and len(headings) > 2:
        cut = len(headings) // 2 + 1
        parts = [line[:cut] for line in lines], [line[:1] + line[cut:] for line in lines]
        return "\n".join(table(part[0], part[1:], width) for part in parts)
    top, *body = (" & ".join(line) + r" \\" for line in lines)
    body = [row + "[3pt]" * (r"\frac" in row) for row in body]
    return "\n".join(
        [
            r"\begin{center}" + (_SIZES[-1][0] if size is None else size),
            rf"\begin{{tabular}}{{@{{}}{'l' * len(headings)}@{{}}}}",
            rf"{top} \hline",
            *body,
            r"\end{tabular}",
            r"\end{center}",
        ]
    )


def captioned_table(found: Table, width: float) -> str:
    """A table with its caption. It gives up a few digits before it is set in parts."""
    for digits in _DIGITS_TRIED:
        if _size([found.headings, *(rows := table_rows(found, digits))], width) is not None:
            break
    caption = f"{found.caption}\\nopagebreak\n" * bool(found.caption)
    return caption + table(found.headings, rows, width)
