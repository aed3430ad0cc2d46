"""Break a line of mathematics: at relations, then signs, then factors, then inside brackets."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from analytic.typesetting.atoms import (
    COMMAS,
    CONNECTIVES,
    PRODUCTS,
    RELATIONS,
    SIGNS,
    TIMES,
    Atom,
    atoms,
    cells,
    cut_before,
)
from analytic.typesetting.shorten import Shortener
from analytic.typesetting.widths import atom_width, is_tall, width

#: The indent of a continued line, and the width of a sign or a relation.
INDENT, SIGN = 10.0, 13.4
#: Brackets stay open over a break at most so deep, and one case has at most so many lines.
DEEPEST, LONGEST_CASE = 2, 4

_GAP = 1.7  # The most space that TeX adds where two pieces meet
_OPERATOR = re.compile(r"\\(?:sum|prod|i*int|lim|partial)|\\frac\{d[}^]")


class Piece(NamedTuple):
    """A stretch that stays on one line. If it starts a line, `lead` goes before it."""

    text: str
    lead: str = ""


def packed(pieces: Sequence[Piece], room: float) -> list[str]:
    """As few lines as will hold the pieces. All but the first leave room for an indent."""
    lines, used = [pieces[0].text], width(pieces[0].text)
    for text, lead in pieces[1:]:
        used += width(text) + _GAP * (atoms(text)[0].head not in SIGNS)
        if used <= room:
            lines[-1] += f" {text}"
        else:
            lines.append(lead + text)
            used = INDENT + width(lines[-1])
    return lines


def _blocks(number: str, room: float) -> str:
    r"""A long decimal as an exact sum over blocks of its digits.

    >>> _blocks("123000000456", 80), _blocks("3.14159265", 80)
    ('123000 \\times 10^{6} + 456', '3.141 + 5926 \\times 10^{-7} + 5 \\times 10^{-8}')
    """
    whole, _, fraction = number.partition(".")
    size = max(3, int((room - SIGN - 28 - 4 * len(str(len(number))) - 7 * bool(fraction)) / 5))
    digits, terms = whole + fraction, []
    for start in range(0, len(digits), size):
        block = digits[start : start + size]
        power = len(whole) - start - len(block)
        if 0 < -power < len(block):  # It holds the decimal point.
            terms.append(f"{int(block[:power])}.{block[power:]}")
        elif int(block):
            terms.append(block.lstrip("0") + rf" \times 10^{{{power}}}" * (power != 0))
    return " + ".join(terms) or "0"


def _after_commas(latex: str) -> list[str]:
    stops = [atom.stop for atom in atoms(latex)[:-1] if atom.head in COMMAS]
    return [latex[a:b].lstrip() for a, b in zip([0, *stops], [*stops, None], strict=True)]


def _at_spaces(latex: str) -> list[str]:
    """The last resort: between any atoms that stand apart, and between the words of a text."""
    latex = re.sub(
        r"\\text\{([A-Za-z ]+)\}",
        lambda text: " ".join(rf"\text{{{word}}}" for word in re.findall(r" *\w+ *", text[1])),
        latex,
    )
    found = atoms(latex)
    starts = [
        atom.start
        for before, atom in zip(found, found[1:], strict=False)
        if before.stop < atom.start and before.head not in SIGNS | RELATIONS
    ]
    return [latex[a:b].rstrip(" ") for a, b in zip([0, *starts], [*starts, None], strict=True)]


_CUTS = (
    _after_commas,
    lambda latex: cut_before(latex, CONNECTIVES),
    lambda latex: cut_before(latex, RELATIONS),
    lambda latex: cut_before(latex, SIGNS),
    lambda latex: cut_before(latex, PRODUCTS),
)


def _unstacked(top: str, bottom: str, room: float) -> str | None:
    """A long sum over a short denominator, as a small fraction times the sum in brackets."""
    if width(bottom) > room / 3 or _OPERATOR.search(top):
        return None
    if len(cut_before(top, SIGNS)) > 1:
        return rf"\frac{{1}}{{{bottom}}}{TIMES}\left({top}\right)"
    *first, last = (factor.lstrip(TIMES) for factor in cut_before(top, {TIMES}))
    lead = TIMES.join(first) or "1"
    if [atom.head for atom in atoms(last)] == [r"\left("] and width(lead) < room / 3:
        return rf"\frac{{{lead}}}{{{bottom}}}{TIMES}{last}"
    return None


def _widest(latex: str) -> Atom:
    return max(atoms(latex), key=lambda atom: atom_width(latex, atom))


class Breaker:
    """Breaks the lines of one display. What it cannot break, its `Shortener` names."""

    def __init__(self, shortener: Shortener) -> None:
        self.shortener = shortener

    def _opened(self, latex: str, atom: Atom, room: float, depth: int) -> list[Piece] | None:
        """A pair of brackets of fixed size, which may stay open over a break."""
        before, after = latex[: atom.start], latex[atom.scripts_start :]
        own = latex[atom.start : atom.scripts_start]
        if atom.head == "{" and atom.arguments:  # As in f{\left(x \right)}
            own = latex[slice(*atom.arguments[0])].strip()
        if len(atoms(own)) != 1 or not (atom := atoms(own)[0]).is_bracket or atom.scripts:
            return None
        start, stop = atom.arguments[0]
        body = own[start:stop].strip()
        if any(inner.is_grid or inner.head.startswith(r"\middle") for inner in atoms(body)):
            return None
        size = r"\bigg" if is_tall(body) else r"\big"
        before += size + "l" + atom.head.removeprefix(r"\left")
        after = size + "r" + own[stop:].removeprefix(r"\right") + after
        apart = width(before) > room / 3  # Then a line may end at the opening bracket.
        ends = max(width(before) * (not apart), width(after))
        single = all(len(cut(body)) == 1 for cut in _CUTS)
        if (
            max(2 * ends, width(before)) > room
            or single
            or (depth >= DEEPEST and len(_after_commas(body)) == 1)
        ):
            return None
        # No piece holds both brackets, so the body must break even if it would fit by itself.
        pieces = self.pieces(body, min(room - ends - _GAP, width(body) - 1), depth + 1)
        first = pieces.pop(0).text
        pieces[:0] = [Piece(before), Piece(first)] if apart else [Piece(f"{before} {first}")]
        pieces[-1] = Piece(f"{pieces[-1].text} {after}", pieces[-1].lead)
        return pieces

    def _with_small_factors(self, latex: str, room: float, depth: int) -> list[Piece] | None:
        """Small factors stay beside a long bracket, which opens, rather than stand alone."""
        atom = _widest(latex)
        small = width(latex) - atom_width(latex, atom) < room / 4
        return self._opened(latex, atom, room, depth) if small else None

    def _factor(self, latex: str, room: float, depth: int) -> list[Piece]:
        atom = _widest(latex)
        if atom_width(latex, atom) > room / 2:
            if atom.head == r"\frac" and not atom.scripts and depth < DEEPEST:
                top, bottom = (latex[a:b] for a, b in atom.arguments)
                if flat := _unstacked(top, bottom, room):
                    return self.pieces(latex[: atom.start] + flat + latex[atom.stop :], room, depth)
            if pieces := self._opened(latex, atom, room, depth):
                return pieces
        words = _at_spaces(latex)
        if len(words) < 4 and width(shorter := self.shortener.shortened(latex, room)) <= room:
            return [Piece(shorter)]
        if len(words) < 4:
            return [Piece(word) for word in _at_spaces(shorter)]
        return [Piece(self.shortener.shortened(word, room)) for word in words]

    def pieces(self, latex: str, room: float, depth: int = 0) -> list[Piece]:
        """The line in stretches that are each no wider than `room`, with its lead."""
        if width(latex) <= room:
            return [Piece(latex)]
        for cut in _CUTS:
            if len(parts := cut(latex)) > 1:
                if cut is _CUTS[-1] and (found := self._with_small_factors(latex, room, depth)):
                    return found
                found = []
                for part in parts:
                    factor = part.startswith(TIMES)
                    first, *rest = self.pieces(part.lstrip(TIMES), room - SIGN * factor, depth)
                    found += [Piece(first.text, r"\times " * factor), *rest]
                return found
        return self._factor(latex, room, depth)

    def _cases(self, body: str, room: float) -> str:
        """Cases in one column, where a value may take several lines and its test one more."""
        rows = []
        for value, test in cells(body):
            value = value.removeprefix(r"\displaystyle").strip()
            if width(value) > LONGEST_CASE * (room - INDENT):
                value = self.shortener.name(value)
            pieces = self.pieces(value, room - INDENT)
            test = self.shortener.with_short_sides(test, room - 4 * INDENT)
            first, *rest = self.pieces(test, room - 2 * INDENT)
            lines = packed([*pieces, Piece(rf"\quad {first.text}"), *rest], room)
            lines[1:] = [rf"\quad {{}} {line}" for line in lines[1:]]
            rows.append(r" \\ ".join(rf"\displaystyle {line}" for line in lines))
        return r"\begin{cases} " + r" \\[1ex] ".join(rows) + r" \end{cases}"

    def lines(self, latex: str, room: float) -> list[str]:
        """Equal mathematics on lines of at most `room`, less an indent for all but the first.

        >>> from analytic.typesetting.shorten import fresh_names
        >>> Breaker(Shortener(fresh_names([]))).lines("= a + b + c + d", 50)
        ['= a + b', '+ c + d']
        """
        if width(latex) <= room:
            return [latex]
        *before, last = atoms(latex)
        if all(atom.head in RELATIONS for atom in before) and not last.scripts:
            start = latex[: last.start]
            if last.is_number:
                latex = start + _blocks(last.head, room - INDENT)
            elif last.head == r"\begin{cases}":
                body = latex[slice(*last.arguments[0])]
                return [start + self._cases(body, room - width(start) - 14)]
        return packed(self.pieces(latex, room - INDENT), room)
