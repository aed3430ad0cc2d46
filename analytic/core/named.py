"""Expressions written through named intermediate quantities."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import sympy
from sympy import Basic, Expr

from analytic.core.real_variable import with_symbols
from analytic.core.storing import HoldsFormulas, migrating_calls
from analytic.core.storing import _rebuilt as _rebuilt  # Released pickles look for it here.


@migrating_calls
@dataclass(frozen=True)
class Named(HoldsFormulas):
    """An expression, and in order the definitions of the names that it uses."""

    definitions: tuple[tuple[sympy.Symbol, Expr], ...]
    expression: Basic

    def expanded(self) -> Basic:
        """The expression with every name replaced by what it stands for."""
        values: dict[sympy.Symbol, Expr] = {}
        for symbol, value in self.definitions:
            values[symbol] = value.xreplace(values)
        return self.expression.xreplace(values)

    def _latex_rows_(self) -> list[Basic]:
        definitions = (sympy.Eq(*pair, evaluate=False) for pair in self.definitions)
        return [self.expression, *definitions]

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The first release took SymPy's own |Q| of a name, which is real only through a real x."""
        real = {name: sympy.Dummy(real=True) for name, _ in state["definitions"]}
        back = {dummy: name for name, dummy in real.items()}
        super().__setstate__(
            {key: with_symbols(with_symbols(value, real), back) for key, value in state.items()}
        )


def _spelt(name: str) -> str:
    """A name that prints alike, as we would write it: σ₁ and sigma1 are sigma_1."""
    pairs = ((c, unicodedata.name(c, "").split()) for c in unicodedata.normalize("NFKC", name))
    letters = (w[-1].lower() if w[:2] == ["GREEK", "SMALL"] else c for c, w in pairs)
    return re.sub(r"(?<=[A-Za-z])(?=\d+$)", "_", "".join(letters))


class Names:
    """Hands out names that avoid a model's own parameters, and records their definitions."""

    def __init__(self, taken: Iterable[sympy.Symbol]) -> None:
        self.taken = {_spelt(symbol.name) for symbol in taken}
        self.definitions: list[tuple[sympy.Symbol, Expr]] = []

    def __call__(self, name: str, value: Expr) -> sympy.Symbol:
        """A name for the value. One in a numbered series, such as A_2, is never given twice."""
        series = name.partition("_")[:2]
        for symbol, known in self.definitions:
            if series[1] and symbol.name.partition("_")[:2] == series and known == value:
                return symbol
        while name in self.taken:
            name += "prime"
        self.taken.add(name)
        self.definitions.append((sympy.Symbol(name), value))
        return self.definitions[-1][0]

    def close(self, expression: Basic) -> Named:
        """The expression with just the definitions that it needs."""
        needed, kept = set(expression.free_symbols), []
        for symbol, value in reversed(self.definitions):
            if symbol in needed:
                needed |= value.free_symbols
                kept.append((symbol, value))
        return Named(tuple(reversed(kept)), expression=expression)
