"""Name the parts of an expression until each of its terms fits on a line."""

from collections.abc import Iterator

import sympy
from sympy import Basic, Expr, S

from analytic.core.named import Named
from analytic.typesetting.printing import Latex, bracketed
from analytic.typesetting.widths import width


class Shortener:
    """Works on one formula. A sum may be of any length, since it breaks between its terms."""

    def __init__(self, room: float, printer: Latex, fresh: Iterator[sympy.Symbol]) -> None:
        self.room, self.printer, self.fresh = room, printer, fresh
        self.definitions: list[tuple[sympy.Symbol, Expr]] = []

    def width(self, part: Basic) -> float:
        return width(self.printer.doprint(part))

    def split(self, value: Basic) -> tuple[Expr, Expr] | None:
        """(factor, sum) if the value is too wide, and can break inside a pair of brackets."""
        parts = bracketed(value)
        fits = parts and self.width(parts[0]) < self.room / 4 and self.width(value) > self.room
        return parts if fits else None

    def _name(self, part: Expr) -> Expr:
        if part.could_extract_minus_sign() and not part.is_Add:
            return -self._name(-part)
        symbol = next(self.fresh)
        self.definitions.append((symbol, self.whole(part)))
        return symbol

    def _widest(self, term: Expr) -> Expr | None:
        """The widest sum or number inside, or failing that the widest piece of any kind."""
        inside = [p for p in sympy.preorder_traversal(term) if p != term and isinstance(p, Expr)]
        sums = [p for p in inside if (p.is_Add or p.is_Rational) and self.width(p) > self.room / 6]
        return max(sums or [p for p in inside if p.args], key=self.width, default=None)

    def term(self, term: Expr, room: float) -> Expr:
        """An equal term that is no wider than `room`."""
        while self.width(term) > room:
            if term.is_Rational:
                return self._name(S(term.p)) / (self._name(S(term.q)) if term.q > 1 else 1)
            if (part := self._widest(term)) is None:
                break
            term = term.xreplace({part: self._name(part)})
        return term

    def _condition(self, when: Basic) -> Basic:
        wide = [test for test in when.atoms(sympy.Rel) if self.width(test) > self.room / 2]
        return when.xreplace({t: t.func(self._name(t.lhs - t.rhs), 0) for t in wide})

    def whole(self, value: Basic, room: float | None = None) -> Basic:
        """An equal right side that `Typesetter` can break into lines."""
        room = room or self.room
        if value.is_Integer:
            return value
        if value.is_Piecewise:
            cases = ((self.whole(piece), self._condition(when)) for piece, when in value.args)
            return sympy.Piecewise(*cases, evaluate=False)
        if parts := self.split(value):
            inner = self.whole(parts[1], room - self.width(parts[0]) - 12)
            return sympy.Mul(parts[0], inner, evaluate=False)
        return sympy.Add(*(self.term(term, room) for term in sympy.Add.make_args(value)))

    def named(self, value: Basic) -> Named:
        """The shortened value with the definitions of its names."""
        result = self.whole(value)
        return Named(tuple(self.definitions), result)
