"""How wide TeX sets a formula in Computer Modern at 10 pt, in points, erring on the wide side."""

import re
from functools import lru_cache
from itertools import zip_longest
from typing import TypeAlias

from analytic import limits
from analytic.core import exact
from analytic.core.aliases import NumberLike
from analytic.errors import InvalidInput, shown
from analytic.typesetting.atoms import (
    COMMAS,
    CONNECTIVES,
    FRACTIONS,
    PRODUCTS,
    RELATIONS,
    SIGNS,
    TEXT_COMMANDS,
    TIMES,
    Atom,
    atoms,
    cells,
)

#: The text width of LaTeX's article class, and of a column of a two-column journal.
LINE, COLUMN = 345.0, 246.0
#: A width as a user gives it: points, text such as "300pt" or "column", or None for `LINE`.
Width: TypeAlias = NumberLike | None

#: TeX's four styles, and the size of each.
DISPLAY, TEXT, SCRIPT, SCRIPTSCRIPT = range(4)
_SCALE = 1.0, 1.0, 0.82, 0.75
#: The width of a digit, and TeX's thin, medium and thick spaces of 3, 4 and 5 mu.
DIGIT, _THIN, _MEDIUM, _THICK = 5.0, 1.67, 2.225, 2.8
#: The space between the columns of a matrix, which is twice LaTeX's \arraycolsep.
COLUMN_GAP = 10


def _table(widths: dict[str, float]) -> dict[str, float]:
    return {name: size for names, size in widths.items() for name in names.split()}


_LETTERS = _table(
    {"i j l . , ; :": 3.1, "f r s t I ( )": 4.0, "c e z": 4.5, "a g o": 5.0, "w": 7.3, "m": 8.4}
    | {"M": 9.2, "W": 10.3, "+ = < > % # & @": 8.4}
)
_SYMBOLS = _table(
    {
        r"& \displaystyle \textstyle \limits \! \overline \bar \hat \tilde \dot \vec \substack": 0,
        r"\, \: \; . , ; : | ! '": 2.8,
        r"( ) [ ] i l t \langle \rangle": 3.9,
        r"b c e j o q r s z / *": 5.1,
        r"f n": 6.0,
        r"\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \kappa \lambda \mu \nu \xi \pi "
        r"\rho \sigma \tau \phi \varphi \chi \psi \omega \partial \vdots": 6.9,
        r"w + - = < > \pm \mp \times \le \ge \leq \geq \neq \approx": 7.8,
        r"m \Delta \Gamma \Lambda \Theta \Phi \Psi \Omega \Sigma \Pi \Xi": 8.8,
        r"\infty \quad \to \mapsto": 10.0,
        r"M W": 10.9,
        r"\ldots \cdots \dots": 15.1,
        r"\qquad": 20.0,
    }
) | {TIMES: 0.0}
#: Operators whose size does not shrink with the style as that of a letter does.
_LARGE = _table({r"\sum \prod \bigcup \bigcap": 14.5, r"\int \oint": 10, r"\iint \iiint": 24})
_UNDER = frozenset([r"\sum", r"\prod", r"\lim", r"\max", r"\min"])
_TALL = re.compile(
    r"\\(?:d?frac|binom|sqrt|sum|prod|i*int|lim|begin|overline|bigg)|[_^]\{[^}]*[_^]"
)


def line_width(given: Width) -> float:
    """The `width` argument in points.

    >>> line_width(None), line_width("column"), line_width("300pt")
    (345.0, 246.0, 300.0)
    """
    word = given.strip().lower() if isinstance(given, str) else None
    if given is None or word == "column":
        return LINE if given is None else COLUMN
    try:
        points = exact.real(given if word is None else word.removesuffix("pt"), "width")
        if limits.LATEX_NARROWEST <= points <= limits.LATEX_WIDEST:
            return float(points)
    except InvalidInput:
        pass
    raise InvalidInput(
        f"width is {shown(given)}",
        f"give {limits.LATEX_NARROWEST} to {limits.LATEX_WIDEST:,} points, or 'column' for "
        f"{COLUMN:.0f}",
    )


def is_tall(latex: str) -> bool:
    """Whether brackets around it must be large ones."""
    return bool(_TALL.search(latex))


def _upright(text: str) -> float:
    letters = re.sub(r"[{}]", "", re.sub(r"\\[A-Za-z]+|\\.", "M", text))
    return sum(3.4 if c == " " else _LETTERS.get(c, 7.9 if c.isupper() else 5.6) for c in letters)


def text_width(text: str) -> float:
    """The width of words with $...$ among them."""
    parts = re.split(r"(?<!\\)\$", text)
    return sum(map(_upright, parts[::2])) + sum(width(part, TEXT) for part in parts[1::2])


def _environment(kind: str, body: str) -> float:
    columns = list(zip_longest(*cells(body), fillvalue=""))
    total = sum(max(width(cell, TEXT) for cell in column) + COLUMN_GAP for column in columns)
    return total + {r"\begin{cases}": 3.6, r"\begin{matrix}": -COLUMN_GAP}.get(kind, COLUMN_GAP)


def _nucleus(head: str, inside: list[str], style: int) -> float:
    scale = _SCALE[style]
    if head in FRACTIONS:
        inner = {r"\dfrac": TEXT, r"\tfrac": SCRIPT}.get(head, min(style + 1, SCRIPTSCRIPT))
        return (15 if head == r"\binom" else 2.4) + max(width(part, inner) for part in inside)
    if head == r"\sqrt":
        index = sum(max(0, width(part, SCRIPTSCRIPT) - 2.5) for part in inside[:-1])
        return 10.6 + index + width(inside[-1], style)
    if head in TEXT_COMMANDS:
        bold = 1.25 if head[-2:] in ("bf", "tt", "al", "it") else 1
        return scale * bold * _upright(inside[0]) + 2 * _THIN * (head == r"\operatorname")
    if head.startswith(r"\begin{"):
        return _environment(head, inside[0])
    if head == "{":
        return sum(width(part, style) for part in inside)
    if inside:  # brackets
        (body,) = inside
        plain = 3.9 * scale if head == r"\left(" else 5.0
        size = 8.9 if is_tall(body) else 6.0 if "^" in body or "_" in body else plain
        return 2 * size + width(body, style) + 2 * _THIN * (style < SCRIPT)
    if head[0].isdigit():
        return len(head) * (DIGIT, DIGIT, 4.0, 3.45)[style]
    if head in _LARGE:
        return _LARGE[head] + 2 * _THIN
    if head in _SYMBOLS or len(head) == 1:
        return scale * _SYMBOLS.get(head, 9.3 if head.isupper() else 5.8)
    if head.startswith((r"\big", r"\Big", r"\middle")):
        return 7.6
    if head in RELATIONS or head in CONNECTIVES or head in PRODUCTS:
        return scale * (2.8 if head == r"\cdot" else 10)
    return scale * max(8.4, _upright(head[1:])) + 2 * _THIN  # It may be a word, as \sin is.


def atom_width(latex: str, atom: Atom, style: int = DISPLAY) -> float:
    """The width of one atom of a line, with its scripts and the space that it asks for."""
    head = atom.head
    total = _nucleus(head, [latex[a:b] for a, b in atom.arguments], style)
    if atom.scripts:
        smaller = SCRIPT if style < SCRIPT else SCRIPTSCRIPT
        scripts = max(width(latex[a:b], smaller) for a, b in atom.scripts)
        under = head in _UNDER and style == DISPLAY
        total = max(total, scripts + 2 * _THIN) if under else total + scripts + 0.5
    if style >= SCRIPT or head == TIMES:
        return total
    if head in SIGNS or head in PRODUCTS:
        return total + 2 * _MEDIUM
    if head in RELATIONS or head in CONNECTIVES:
        return total + 2 * _THICK
    return total + _THIN * (head in COMMAS)


@lru_cache(maxsize=4096)
def width(latex: str, style: int = DISPLAY) -> float:
    r"""The width of one line of mathematics.

    >>> round(width(r"\frac{1}{100} + 2"))
    35
    """
    total = 0.0
    for atom in atoms(latex):
        style = DISPLAY if atom.head == r"\displaystyle" else style
        total += atom_width(latex, atom, style)
    return total
