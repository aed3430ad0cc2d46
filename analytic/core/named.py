"""Expressions written through named intermediate quantities."""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy
from sympy import Expr


@dataclass(frozen=True)
class Named:
    """An expression, and in order the definitions of the names that it uses."""

    definitions: tuple[tuple[sympy.Symbol, Expr], ...]
    expression: sympy.Basic

    def expanded(self) -> sympy.Basic:
        """The expression with every name replaced by what it stands for."""
        values: dict[sympy.Symbol, Expr] = {}
        for symbol, value in self.definitions:
            values[symbol] = value.xreplace(values)
        return self.expression.xreplace(values)


class Names:
    """Hands out names that avoid a model's own parameters, and records their definitions."""

    def __init__(self, taken: Iterable[sympy.Symbol]) -> None:
        self.taken = {symbol.name for symbol in taken}
        self.definitions: list[tuple[sympy.Symbol, Expr]] = []

    def __call__(self, name: str, value: Expr) -> sympy.Symbol:
        while name in self.taken:
            name += "prime"
        self.taken.add(name)
        self.definitions.append((sympy.Symbol(name), value))
        return self.definitions[-1][0]

    def close(self, expression: sympy.Basic) -> Named:
        """The expression with just the definitions that it needs."""
        needed, kept = set(expression.free_symbols), []
        for symbol, value in reversed(self.definitions):
            if symbol in needed:
                needed |= value.free_symbols
                kept.append((symbol, value))
        return Named(tuple(reversed(kept)), expression)
