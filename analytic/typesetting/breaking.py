"""Break a line of mathematics: at relations, then signs, then factors, then inside brackets.

A piece is a stretch that stays on one line. One that begins with `TIMES` is a further factor, and
shows a multiplication sign if it starts a line.
"""

import re
from collections.abc import Sequence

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
    split_at,
    split_where,
)
from analytic.typesetting.shorten import Shortener
from analytic.typesetting.widths import DIGIT, atom_width, is_tall, width

#: The indent of a continued line, and the width of a sign or a relation.
INDENT, SIGN = 10.0, 13.4
#: Brackets stay open over a break at most so deep, and one case has at most so many lines.
MOST_NESTING, LONGEST_CASE = 2, 4

#: A line is so many times as wide as the small factors that stay beside a broken bracket, as a
#: short fraction or name that leads into one, and as an atom that is long enough to break inside.
_SMALL, _SHORT, _LONG = 4, 3, 2
#: A factor of so many words breaks between them, since no one name would shorten it much.
_MANY_WORDS = 4
_GAP = 1.7  # The most space that TeX adds where two pieces meet
_BRACE = 14  # The brace of cases, with the space around it
#: The operators at which a line may break, from the one that binds least.
_LOOSEST_FIRST = COMMAS, CONNECTIVES, RELATIONS, SIGNS, PRODUCTS
#: Sums, integrals and derivatives, whose reach only the bar of a fraction makes clear.
_PREFIX_OPERATOR = re.compile(r"\\(?:sum|prod|i*int|lim|partial)|\\frac\{d[}^]")


def _first_fit(pieces: Sequence[str], room: float) -> list[str]:
    """As few lines as will hold the pieces. All but the first leave room for an indent."""
    lines, used = [pieces[0]], width(pieces[0])
    for piece in pieces[1:]:
        text = piece.lstrip(TIMES)
        used += width(text) + _GAP * (atoms(text)[0].head not in SIGNS)
        if used <= room:
            lines[-1] += f" {text}"
        else:
            lines.append(r"\times " * piece.startswith(TIMES) + text)
            used = INDENT + width(lines[-1])
    return lines


def _digit_blocks(number: str, room: float) -> str:
    r"""A long decimal as an exact sum over blocks of its digits.

    >>> _digit_blocks("123000000456", 80), _digit_blocks("3.14159265", 80)
    ('123000 \\times 10^{6} + 456', '3.141 + 5926 \\times 10^{-7} + 5 \\times 10^{-8}')
    """
    whole, _, fraction = number.partition(".")
    power_of_ten = 28 + 4 * len(str(len(number))) + 7 * bool(fraction)  # x 10, exponent, minus
    size = max(3, int((room - SIGN - power_of_ten) / DIGIT))
    digits, terms = whole + fraction, []
    for start in range(0, len(digits), size):
        block = digits[start : start + size]
        power = len(whole) - start - len(block)
        if 0 < -power < len(block):  # It holds the decimal point.
            terms.append(f"{int(block[:power])}.{block[power:]}")
        elif int(block):
            terms.append(block.lstrip("0") + rf" \times 10^{{{power}}}" * (power != 0))
    return " + ".join(terms) or "0"


def _at_spaces(latex: str) -> list[str]:
    """The last resort: between any atoms that stand apart, and between the words of a text."""
    latex = re.sub(
        r"\\text\{([A-Za-z ]+)\}",
        lambda text: " ".join(rf"\text{{{word}}}" for word in re.findall(r" *\w+ *", text[1])),
        latex,
    )
    return split_where(latex, lambda a, b: a.stop < b.start and a.head not in SIGNS | RELATIONS)


def _denominator_in_front(top: str, bottom: str, room: float) -> str | None:
    """A long sum over a short denominator, as a small fraction times the sum in brackets."""
    if width(bottom) > room / _SHORT or _PREFIX_OPERATOR.search(top):
        return None
    if len(split_at(top, SIGNS)) > 1:
        return rf"\frac{{1}}{{{bottom}}}{TIMES}\left({top}\right)"
    *first, last = (factor.lstrip(TIMES) for factor in split_at(top, {TIMES}))
    lead = TIMES.join(first) or "1"
    if [atom.head for atom in atoms(last)] == [r"\left("] and width(lead) < room / _SHORT:
        return rf"\frac{{{lead}}}{{{bottom}}}{TIMES}{last}"
    return None


class Breaker:
    """Breaks the lines of one display. What it cannot break, its `Shortener` names."""

    def __init__(self, shortener: Shortener) -> None:
        self.shortener = shortener

    def _inside_brackets(self, latex: str, atom: Atom, room: float, depth: int) -> list[str] | None:
        """A pair of brackets of fixed size, which may stay open over a break."""
        before, after = latex[: atom.start], latex[atom.scripts_start :]
        own = latex[atom.start : atom.scripts_start]
        if atom.head == "{" and atom.arguments:  # As in f{\left(x \right)}
            own = latex[slice(*atom.arguments[0])].strip()
        if len(atoms(own)) != 1 or not (atom := atoms(own)[0]).is_bracket or atom.scripts:
            return None
        start, stop = atom.arguments[0]
        body = own[start:stop].strip()
        if any(inner.is_environment or inner.head.startswith(r"\middle") for inner in atoms(body)):
            return None
        size = r"\bigg" if is_tall(body) else r"\big"
        before += size + "l" + atom.head.removeprefix(r"\left")
        after = size + "r" + own[stop:].removeprefix(r"\right") + after
        apart = width(before) > room / _SHORT  # Then a line may end at the opening bracket.
        ends = max(width(before) * (not apart), width(after))
        single = all(len(split_at(body, operators)) == 1 for operators in _LOOSEST_FIRST)
        too_deep = depth >= MOST_NESTING and len(split_at(body, COMMAS)) == 1
        if max(2 * ends, width(before)) > room or single or too_deep:
            return None
        # No piece holds both brackets, so the body must break even if it would fit by itself.
        pieces = self.pieces(body, min(room - ends - _GAP, width(body) - 1), depth + 1)
        pieces[:1] = [before, pieces[0]] if apart else [f"{before} {pieces[0]}"]
        pieces[-1] += f" {after}"
        return pieces

    def _factor(self, latex: str, atom: Atom, room: float, depth: int) -> list[str]:
        """A line with no operator to break at, of which `atom` is the widest."""
        if atom_width(latex, atom) > room / _LONG:
            if atom.head == r"\frac" and not atom.scripts and depth < MOST_NESTING:
                top, bottom = (latex[a:b] for a, b in atom.arguments)
                if flat := _denominator_in_front(top, bottom, room):
                    return self.pieces(latex[: atom.start] + flat + latex[atom.stop :], room, depth)
            if pieces := self._inside_brackets(latex, atom, room, depth):
                return pieces
        if len(words := _at_spaces(latex)) >= _MANY_WORDS:
            return [self.shortener.shortened(word, room) for word in words]
        shorter = self.shortener.shortened(latex, room)
        return [shorter] if width(shorter) <= room else _at_spaces(shorter)

    def pieces(self, latex: str, room: float, depth: int = 0) -> list[str]:
        """The line in pieces that are each no wider than `room`, with any multiplication sign."""
        if width(latex) <= room:
            return [latex]
        for operators in _LOOSEST_FIRST:
            if len(parts := split_at(latex, operators)) > 1:
                break
        if operators is PRODUCTS:  # One term: several factors, or just one
            widest = max(atoms(latex), key=lambda atom: atom_width(latex, atom))
            if len(parts) == 1:
                return self._factor(latex, widest, room, depth)
            # Small factors stay beside a long bracket, which opens, rather than stand alone.
            small = width(latex) - atom_width(latex, widest) < room / _SMALL
            if small and (found := self._inside_brackets(latex, widest, room, depth)):
                return found
        found = []
        for part in parts:
            factor = part.startswith(TIMES)
            first, *rest = self.pieces(part.lstrip(TIMES), room - SIGN * factor, depth)
            found += [TIMES * factor + first, *rest]
        return found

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
            lines = _first_fit([*pieces, rf"\quad {first}", *rest], room)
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
                latex = start + _digit_blocks(last.head, room - INDENT)
            elif last.head == r"\begin{cases}":
                body = latex[slice(*last.arguments[0])]
                return [start + self._cases(body, room - width(start) - _BRACE)]
        return _first_fit(self.pieces(latex, room - INDENT), room)
