r"""Give each of our SymPy functions its standard symbol, and write out what that stands for.

A class takes part through one hook, `defined(self, let: Glossary) -> Expr`, which returns what to
print in its place. With `let("y", value)` it gets a symbol, and the row y = value.
"""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain, count

import sympy
from sympy import Basic, Expr
from sympy.core.function import AppliedUndef

from analytic.core.sympy_private import unevaluated
from analytic.typesetting.atoms import TIMES
from analytic.typesetting.latex_printing import Latex
from analytic.typesetting.notation import Label, plain

#: Rebuilt without evaluation, which would reorder them, decide a condition or take limits.
_KEPT = sympy.Add, sympy.Mul, sympy.Order, sympy.Piecewise, sympy.Rel, sympy.Tuple


class _Words(sympy.Dummy):
    """A row of words, which may come again."""

    _latex = Label._latex


def _parts(statements: Iterable[Basic]) -> set[Basic]:
    """Every part that is printed, except a `CRootOf` and its variable."""
    seen, waiting = set[Basic](), list(statements)
    while waiting:
        if (value := waiting.pop()) not in seen and not isinstance(value, sympy.CRootOf):
            seen.add(value)
            waiting += getattr(value, "letters", value.args)
    return seen


def _letters(statements: Iterable[Basic]) -> set[Basic]:
    """Every symbol and undefined function among those."""
    seen = _parts(statements)
    applied = {sympy.Symbol(v.name) for v in seen if isinstance(v, AppliedUndef)}
    applied |= {sympy.Symbol("W") for v in seen if isinstance(v, sympy.LambertW)}
    return applied | {value for value in seen if isinstance(value, sympy.Symbol)}


def _indexed(notation: str, n: int) -> str:
    """W_{2}, z^{*}_{2} or G_{0,2}."""
    text, found = re.subn(r"(_\{.*)\}$", rf"\1,{n}}}", notation)
    return text if found else f"{notation}_{{{n}}}"


class Glossary:
    """The definitions under one display. Equal things share a symbol, and no others do.

    numbered: the notations that several things share, so that the first gets an index too.
    """

    def __init__(self, statements: Sequence[Basic], numbered: Iterable[str] = ()) -> None:
        self.printer, self.numbered = Latex(times=TIMES), set(numbered)
        self.own = {plain(self.printer.doprint(letter)) for letter in _letters(statements)}
        self.uses, self.rows = Counter[str](), dict[Basic, None]()
        self._taken, self._true_of = set(self.own), ""
        self._is_series = any(part.is_Order for part in _parts(statements))
        self._names: dict[Hashable, str] = {}
        self._known: dict[Basic, Basic] = {}

    def _name(self, notation: str, key: Hashable, choices: Iterable[str] = ()) -> str:
        if (notation, key) not in self._names:
            first = [] if notation in self.numbered else [notation]
            later = (_indexed(notation, n) for n in count(1))
            name = next(n for n in chain(first, choices, later) if plain(n) not in self._taken)
            self._taken.add(plain(name))
            self._names[notation, key] = name
            self.uses[notation] += key is not None
        return self._names[notation, key]

    def state(self, row: Basic) -> None:
        """Add a row, unless it is there."""
        self.rows[row] = None

    def variable(self, letter: str) -> sympy.Symbol:
        """A bound variable: this letter, or another if it has a use already."""
        name = self._name(letter, None, "twvy")
        return sympy.Symbol(name) if name.isalpha() else Label(name)

    def text(self, template: str, *parts: Basic) -> Label:
        """LaTeX with an expression for each %s."""
        return Label(template % tuple(self.printer.doprint(self.named(part)) for part in parts))

    def __call__(self, notation: str, value: Expr, of: Basic = sympy.S.One) -> Label:
        """A symbol for the value. It shows the symbols that `of` depends on, as in z(c)."""
        value, shown = self.named(value), sorted(of.free_symbols, key=str)
        holes = rf"\left({', '.join(['%s'] * len(shown))}\right)" * bool(shown)
        name = self.text(self._name(notation, value) + holes, *shown)
        self.state(sympy.Eq(name, value, evaluate=False))
        return name

    def function(self, notation: str, variable: Expr, value: Expr) -> Callable[..., Label]:
        """f such that f(a) prints the value at a, and f(a, "'") the derivative there."""
        value = self.named(value)
        name = self._name(notation, value)

        def applied(at: Expr, primes: str = "") -> Label:
            return self.text(rf"{name}{primes}\left(%s\right)", at)

        self.state(sympy.Eq(applied(variable), value, evaluate=False))
        return applied

    def solving(self, equations: Sequence[sympy.Eq], variable: sympy.Symbol) -> dict[Basic, Basic]:
        """State equations in a variable. Gives the symbols for it, and for every unknown."""
        whole = sympy.Tuple(*equations)
        names: dict[Basic, Basic] = {variable: self.variable(variable.name)}
        for unknown in sorted(whole.free_symbols - {variable}, key=str):
            names[unknown] = Label(self._name(self.printer.doprint(unknown), whole))
        for row in equations:
            sides = (self.named(side.xreplace(names)) for side in row.args)
            self.state(sympy.Eq(*sides, evaluate=False))
        return names

    def named(self, value: Basic) -> Basic:
        """With symbols in place of our functions. A repeated part is visited once."""
        if value not in self._known:
            self._known[value] = self._replaced(value)
        return value if self._known[value] == value else self._known[value]

    def _replaced(self, value: Basic) -> Basic:
        if hasattr(type(value), "defined"):
            if value.true_of != self._true_of:
                self._true_of = value.true_of
                self.state(_Words(rf"\text{{where, for {value.true_of},}}"))
            return self.named(value.defined(self))
        if isinstance(value, sympy.CRootOf):
            return self._root(value)
        parts = list(map(self.named, value.args))
        if parts == list(value.args):
            return value
        return unevaluated(value.func, *parts) if isinstance(value, _KEPT) else value.func(*parts)

    def _root(self, root: sympy.CRootOf) -> Basic:
        """SymPy's caches choose the variable of its polynomial, so only a name can change that.

        It gets a name in a series too, where every term would spell it out.
        """
        if plain(self.printer.doprint(root.poly.gen)) not in self.own:
            return self("r", Label(self.printer.doprint(root))) if self._is_series else root
        copy = unevaluated(sympy.CRootOf)
        copy.poly, copy.index = root.poly.replace(root.poly.gen, self.variable("t")), root.index
        return self("r", Label(Latex(times=TIMES).doprint(copy)))


def with_definitions(statements: Sequence[Basic]) -> list[Basic]:
    """The statements with symbols for our functions, and then the rows that define those."""
    let = Glossary(statements)
    named = list(map(let.named, statements))
    if shared := [notation for notation, uses in let.uses.items() if uses > 1]:
        let = Glossary(statements, shared)
        named = list(map(let.named, statements))
    if any(isinstance(value, sympy.LambertW) for value in _parts(statements)):
        let.state(_Words(r"\text{where } W \text{ is Lambert's function}"))
    return [*named, *let.rows]
