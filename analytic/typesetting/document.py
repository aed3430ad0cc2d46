"""A document of one's own, put together from sentences, equations and steps."""

from typing import Any

import sympy

from analytic.errors import InvalidInput, shown
from analytic.typesetting import latex, markdown
from analytic.typesetting.records import Formula, Step, Table
from analytic.typesetting.typeset import Typesetter


class Document:
    r"""Items are sentences with $...$ in them, equations, and `Step`s and `Table`s.

    The title and the sentences are the author's own LaTeX, and are not escaped. Equations are
    ordered, broken and named as in a derivation.

    >>> from analytic.symbols import h, z
    >>> print(Document("", "With $h$ the message:", sympy.Eq(z**2 * h, 1 / (1 - 2 * h))).latex())
    With $h$ the message:
    \begin{align*}
    z^{2} h &= \frac{1}{1 - 2 h}
    \end{align*}
    """

    def __init__(self, title: str, *items: Any) -> None:
        self.title = title
        self.items: list[str | Step | Table | list[Formula]] = []
        for item in items:
            self._append(item)

    def _append(self, item: Any) -> None:
        if isinstance(item, sympy.Eq):
            item = Formula(*item.args)
        if isinstance(item, Formula):
            if not (self.items and isinstance(self.items[-1], list)):
                self.items.append([])
            self.items[-1].append(item)  # type: ignore[union-attr]
        elif isinstance(item, (str, Step, Table)):
            self.items.append(item)
        else:
            raise InvalidInput(f"{shown(item)} cannot be set; give text, an Eq, a Step or a Table")

    def add(self, *items: Any) -> "Document":
        """Append the items, and return them alone, for a notebook to show."""
        added = Document("", *items)
        self.items += added.items
        return added

    def _typesetter(self) -> Typesetter:
        groups = (item.printed if isinstance(item, Step) else item for item in self.items)
        formulas = [f for group in groups if isinstance(group, (list, tuple)) for f in group]
        return Typesetter(
            s for f in formulas for s in sympy.Tuple(f.left, f.right).atoms(sympy.Symbol)
        )

    def _parts(self, style: Any) -> list[str]:
        typesetter, parts = self._typesetter(), list[str]()
        for item in self.items:
            if isinstance(item, list):
                parts += map(style.display, typesetter.displays(item))
            elif isinstance(item, Step):
                parts.append(style.step(item, typesetter))
            else:
                parts.append(style.numbers(item) if isinstance(item, Table) else item)
        return parts

    def latex(self, standalone: bool = False) -> str:
        """A section for a paper that loads amsmath or, if `standalone`, a whole document."""
        parts = [rf"\section*{{{self.title}}}"] * bool(self.title) + self._parts(latex)
        # A blank line before a display would leave an empty line on the page.
        body = "\n\n".join(parts).replace("\n\n\\begin{align*}", "\n\\begin{align*}") + "\n"
        return latex.standalone(body) if standalone else body

    def markdown(self) -> str:
        """Markdown with mathematics between dollar signs."""
        return "\n\n".join([f"## {self.title}"] * bool(self.title) + self._parts(markdown)) + "\n"

    def __repr__(self) -> str:
        return f"<Document {self.title!r} of {len(self.items)} items>"

    def _repr_markdown_(self) -> str:
        return self.markdown()
