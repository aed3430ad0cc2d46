"""A document of one's own, put together from sentences, equations and steps."""

import re
from dataclasses import replace
from types import ModuleType
from typing import TypeAlias

import sympy

from analytic.errors import InvalidInput, shown
from analytic.typesetting import latex, markdown
from analytic.typesetting.atoms import TIMES
from analytic.typesetting.definitions import with_definitions
from analytic.typesetting.latex_printing import Latex
from analytic.typesetting.records import Formula, Step, Table
from analytic.typesetting.typeset import Statement, Typesetter
from analytic.typesetting.widths import LINE, Width, line_width

Item: TypeAlias = str | sympy.Rel | Formula | Step | Table


def _defined(formulas: list[Formula]) -> list[Statement]:
    """With symbols for our functions, and their definitions. A number keeps its decimal."""
    bare = [f for f in formulas if not f.words]
    found = with_definitions([sympy.Tuple(f.left, f.right) for f in bare])
    sides = {f: pair for f, pair in zip(bare, found, strict=False) if pair != (f.left, f.right)}

    def renamed(f: Formula) -> Formula:
        left, right = sides[f]
        return replace(f, left=left, words=Latex(times=TIMES).doprint(right))

    return [*(renamed(f) if f in sides else f for f in formulas), *found[len(bare) :]]


class Document:
    r"""A text of your own, whose items are sentences, SymPy relations, a `Step` or a `Table`.

    The title and the sentences are your own LaTeX, with formulas in `$...$`, and are not escaped.
    Equations are ordered, broken and named as in a derivation.

    >>> from analytic.symbols import h, z
    >>> print(Document("", "With $h$ the message:", sympy.Eq(z**2 * h, 1 / (1 - 2 * h))).latex())
    With $h$ the message:
    \begin{align*}
    z^{2} h &= \frac{1}{1 - 2 h}
    \end{align*}
    """

    def __init__(self, title: str, *items: Item) -> None:
        self.title = title
        self.items: list[str | Step | Table | list[Formula]] = []
        for item in items:
            if isinstance(item, sympy.Rel):
                item = Formula(item.lhs, item.rhs, relation=item.rel_op)
            if isinstance(item, (str, Step, Table)):
                self.items.append(item)
            elif not isinstance(item, Formula):
                raise InvalidInput(
                    f"{shown(item)} cannot be set", "give text, an Eq, a Step or a Table"
                )
            elif self.items and isinstance(group := self.items[-1], list):
                group.append(item)
            else:
                self.items.append([item])

    def add(self, *items: Item) -> "Document":
        """Append the items, and return them alone, for a notebook to show."""
        added = Document("", *items)
        self.items += added.items
        return added

    def _blocks(
        self, style: ModuleType, width: float, numbered: bool | str, checks: bool
    ) -> list[str]:
        items = [_defined(item) if isinstance(item, list) else item for item in self.items]
        steps = [item for item in items if isinstance(item, Step)]
        groups = [item for item in items if isinstance(item, list)]
        formulas = [f for group in (*groups, *(step.shown for step in steps)) for f in group]
        prose = [item for item in self.items if isinstance(item, str)]
        prose += [sentence for step in steps for sentence in (step.why, *step.remarks)]
        inline = [part for text in prose for part in re.split(r"(?<!\\)\$", text)[1::2]]
        typesetter, blocks = Typesetter(formulas, width, numbered, inline), list[str]()
        for item in items:
            if isinstance(item, list):
                blocks += style.displays(item, typesetter)
            elif isinstance(item, Step):
                blocks += item.written(style, typesetter, checks)
            elif isinstance(item, Table):
                blocks.append(style.captioned_table(item, width))
            else:
                blocks.append(style.prose(item))
        return blocks

    def latex(
        self,
        standalone: bool = False,
        width: Width = None,
        numbered: bool | str = False,
        checks: bool = True,
    ) -> str:
        r"""A section for a paper that loads amsmath or, if `standalone`, a whole document.

        `width` is that of the text in points, 345 unless given, or "column" for 246. `numbered`
        gives each equation a number and a label; a word in place of True goes into the labels.
        Without `checks`, the sentences about the checks that passed are left out.

        >>> print(Document("", sympy.Eq(sympy.Symbol("c"), 3)).latex(numbered="cubic"))
        \begin{align}
        c &= 3 \label{eq:cubic:c}
        \end{align}
        """
        points = line_width(width)
        title = [rf"\section*{{{self.title}}}"] * bool(self.title)
        body = latex.joined(title + self._blocks(latex, points, numbered, checks))
        if standalone:
            return latex.standalone(body, points)
        return body if width is None else latex.fragment(body)

    def markdown(self, checks: bool = True) -> str:
        """Markdown with mathematics between dollar signs. `checks` is as for `latex`.

        LaTeX's commands for headings, italic, bold and typewriter text become Markdown's.
        """
        title = [f"## {self.title}"] * bool(self.title)
        return "\n\n".join(title + self._blocks(markdown, LINE, False, checks)) + "\n"

    def __repr__(self) -> str:
        return f"<Document {self.title!r} of {len(self.items)} items>"

    def _repr_markdown_(self) -> str:
        return self.markdown()
