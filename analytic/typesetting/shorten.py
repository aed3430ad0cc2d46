"""Name the parts of a formula that cannot be broken, until what is left fits on a line."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, count

from analytic.typesetting.atoms import (
    COMMAS,
    CONNECTIVES,
    PRODUCTS,
    RELATIONS,
    SIGNS,
    TEXT_COMMANDS,
    Atom,
    Span,
    atoms,
    cells,
)
from analytic.typesetting.widths import COLUMN_GAP, TEXT, atom_width, width

_BETWEEN = COMMAS | CONNECTIVES | RELATIONS | {"&", r"\text", r"\displaystyle", r"\quad"}
_BEFORE_FACTOR = SIGNS | PRODUCTS | RELATIONS | COMMAS | {r"\displaystyle"}
#: Only so many of the widest parts of an atom are tried, since narrower ones save little.
_CANDIDATES = 3
#: Entries of a matrix within this share of the widest are named with it, or it would not narrow.
_NEARLY_WIDEST = 0.8
_MATRIX = re.compile(r"\\begin\{(?:matrix|array)\}")


def _occurs(name: str, latex: str) -> bool:
    before = "" if name.startswith("\\") else r"(?<![A-Za-z\\])"
    return bool(re.search(rf"{before}{re.escape(name)}(?![A-Za-z])", latex))


def fresh_names(texts: Iterable[str]) -> Iterator[str]:
    """B_1, B_2, ..., or the same with another letter if the texts have a use for B.

    >>> next(fresh_names(["x + B_{2}"]))
    'D_{1}'
    """
    used = " ".join(texts)
    letters = chain("BDFHJNX", (r"\tilde{" * n + "B" + "}" * n for n in count(1)))
    letter = next(letter for letter in letters if not _occurs(letter, used))
    return (f"{letter}_{{{n}}}" for n in count(1))


def _expressions(latex: str) -> list[Span]:
    """The stretches of a line between its commas, relations and words."""
    found: list[list[Atom]] = [[]]
    for atom in atoms(latex):
        # Within a sum or a product, a word is the name of a symbol.
        word = atom.head == r"\text" and not latex.startswith(r"\text{if }", atom.start)
        if not word and (atom.head in _BETWEEN or atom.head.startswith(("\\\\", r"\middle"))):
            found.append([])
        else:
            found[-1].append(atom)
    return [(run[0].start, run[-1].stop) for run in found if run]


def _is_subexpression(latex: str) -> bool:
    """Whether a stretch has a value of its own. The lower half of a derivative has none."""
    heads = [atom.head for atom in atoms(latex)]
    pairs = ("(", ")"), ("[", "]"), (r"\langle", r"\rangle")
    return r"\partial" not in heads and all(heads.count(a) == heads.count(b) for a, b in pairs)


def _matrix(rows: list[list[str]]) -> str:
    body = r"\\".join(" & ".join(row) for row in rows)
    if len(rows[0]) > 10:  # More than amsmath's matrix holds
        return rf"\begin{{array}}{{{'c' * len(rows[0])}}}{body}\end{{array}}"
    return rf"\begin{{matrix}}{body}\end{{matrix}}"


def _applied(name: str, arguments: list[str]) -> str:
    return f"{name}({', '.join(arguments)})" if arguments else name


class Shortener:
    """Works on the LaTeX of one display, and gives the same part the same name each time.

    `bound` are the variables of sums, integrals and derivatives. A name shows those that it
    depends on as its arguments. `waiting` holds the definitions that are still to be set.
    """

    def __init__(self, fresh: Iterator[str], bound: Iterable[str] = ()) -> None:
        self.fresh, self.bound = fresh, sorted(set(bound))
        self.names: dict[str, str] = {}
        self.waiting: list[tuple[str, str]] = []
        self.widest_name = width(_applied("B_{99}", self.bound))
        #: The room kept for a name, with some slack. A part that fits in it is not worth one.
        self.name_room = self.widest_name + 4

    def name(self, part: str) -> str:
        """The name that stands for a part from now on."""
        if part not in self.names:
            arguments = [variable for variable in self.bound if _occurs(variable, part)]
            self.names[part] = _applied(next(self.fresh), arguments)
            self.waiting.append((self.names[part], part))
        return self.names[part]

    def _worth_naming(self, part: str) -> bool:
        return width(part) > self.name_room and _is_subexpression(part)

    def _in_matrix(self, body: str, room: float) -> str | None:
        """A matrix with its widest entries named or, if all are short, in blocks of columns."""
        rows = cells(body)
        size, columns = max(width(cell, TEXT) for row in rows for cell in row), len(rows[0])
        wide = {cell for row in rows for cell in row if width(cell, TEXT) > _NEARLY_WIDEST * size}
        few = size > room / 3 and len(wide) <= max(columns, len(rows))
        if size > self.name_room and (few or size > room - 2 * COLUMN_GAP or columns == 1):
            return _matrix([[self.name(c) if c in wide else c for c in row] for row in rows])
        fewest = 2 if len(rows) == 1 else 1  # A block of one entry would only rename it.
        if columns <= fewest:
            return None
        step = max(fewest, min(int((room - COLUMN_GAP) / (size + COLUMN_GAP)), (columns + 1) // 2))
        blocks = (_matrix([row[i : i + step] for row in rows]) for i in range(0, columns, step))
        return _matrix([[self.name(rf"\left[{block}\right]") for block in blocks]])

    def _in_atom(self, latex: str, atom: Atom, grouping: bool, room: float) -> str | None:
        """The line with one part of this atom named, or None if it has none worth a name."""

        def put(start: int, stop: int, text: str) -> str:
            return latex[:start] + text + latex[stop:]

        if _MATRIX.match(atom.head):
            narrower = self._in_matrix(latex[slice(*atom.arguments[0])], room)
            return narrower and put(atom.start, atom.scripts_start, narrower)
        if atom.is_environment or atom.is_number:
            own = latex[atom.start : atom.scripts_start]
            if self._worth_naming(own):
                return put(atom.start, atom.scripts_start, self.name(own))
        holders = atom.scripts if atom.head in TEXT_COMMANDS else atom.arguments + atom.scripts
        spans = [(a + i, a + j) for a, b in holders for i, j in _expressions(latex[a:b])]
        spans.sort(key=lambda span: -width(latex[slice(*span)]))
        for start, stop in spans[:_CANDIDATES]:
            part = latex[start:stop]
            heads = [inner.head for inner in atoms(part)]
            is_sum, bare = not SIGNS.isdisjoint(heads[1:]), atom.head == "{"
            # A product keeps its shape if one factor is most of it.
            whole = is_sum or part in self.names
            if not whole and (inner := self._name_one(part, room, 0.5, not bare)) is not None:
                return put(start, stop, inner)
            if _MATRIX.match(part):  # It is nothing without its brackets.
                continue
            if self._worth_naming(part) and (not bare or is_sum or PRODUCTS & set(heads)):
                if grouping and part == latex[slice(*atom.arguments[0])].strip():
                    start, stop = atom.start, atom.scripts_start  # A name needs no brackets.
                return put(start, stop, self.name(part))
        return None

    def _name_one(self, latex: str, room: float, share: float, starts: bool = True) -> str | None:
        """Name a part of the widest atom that has one, if it is at least `share` of the line."""
        found, least = atoms(latex), share * width(latex)
        sizes = [atom_width(latex, atom) for atom in found]
        for i in sorted(range(len(found)), key=lambda i: -sizes[i]):
            atom = found[i]
            if sizes[i] < max(least, self.widest_name):
                break
            factor = found[i - 1].head in _BEFORE_FACTOR if i else starts
            subscripted = latex.startswith("_", atom.scripts_start)
            grouping = factor and atom.head == r"\left(" and not subscripted
            if (shorter := self._in_atom(latex, atom, grouping, room)) is not None:
                return shorter
        return None

    def with_short_sides(self, test: str, room: float) -> str:
        """A condition, in which each side of a relation that is wider than `room` is named."""
        for start, stop in reversed(_expressions(test)):
            if width(side := test[start:stop]) > room and self._worth_naming(side):
                test = test[:start] + self.name(side) + test[stop:]
        return test

    def shortened(self, latex: str, room: float) -> str:
        r"""An equal line that is no wider than `room`, or as near to that as names can bring it.

        >>> Shortener(fresh_names([])).shortened(r"\frac{1}{\sqrt{a + b + c + d}}", 50)
        '\\frac{1}{\\sqrt{B_{1}}}'
        """
        while width(latex) > room and (shorter := self._name_one(latex, room, 0)) is not None:
            latex = shorter
        return latex
