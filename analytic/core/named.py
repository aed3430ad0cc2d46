"""Expressions written through named intermediate quantities."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import sympy
from sympy import Basic, Expr

from analytic.core.sympy_private import unevaluated

_EVALUATING = (sympy.Add, sympy.Mul, sympy.Pow, sympy.Function, sympy.Rel, sympy.Tuple)


def _rebuilt(kind: type[Basic], *parts: Basic) -> Basic:
    if issubclass(kind, (sympy.Add, sympy.Mul)):
        return unevaluated(kind, *parts)
    return kind(*parts) if issubclass(kind, sympy.Tuple) else kind(*parts, evaluate=False)


@dataclass(frozen=True, eq=False)
class _Stored:
    kind: type
    parts: tuple[object, ...]

    def __reduce__(self) -> tuple[object, ...]:
        return _rebuilt, (self.kind, *self.parts)


def stored(value: object, known: dict[int, _Stored] | None = None) -> Any:
    """What to pickle so that expressions come back as they were written.

    SymPy evaluates again what it unpickles, which turns 2 (x + 1) into 2 x + 2.

    >>> import pickle
    >>> factored = sympy.factor(2 * sympy.Symbol("x") + 2)
    >>> pickle.loads(pickle.dumps(stored(factored))) == factored
    True
    """
    known = {} if known is None else known
    if type(value) is tuple:
        return tuple(stored(item, known) for item in value)
    if not isinstance(value, _EVALUATING) or isinstance(value, sympy.MatrixExpr):
        return value
    if id(value) not in known:
        known[id(value)] = _Stored(type(value), stored(value.args, known))
    return known[id(value)]


@dataclass(frozen=True)
class Named:
    """An expression, and in order the definitions of the names that it uses."""

    definitions: tuple[tuple[sympy.Symbol, Expr], ...]
    expression: Basic

    def expanded(self) -> Basic:
        """The expression with every name replaced by what it stands for."""
        values: dict[sympy.Symbol, Expr] = {}
        for symbol, value in self.definitions:
            values[symbol] = value.xreplace(values)
        return self.expression.xreplace(values)

    def __reduce__(self) -> tuple[object, ...]:
        return Named, stored((self.definitions, self.expression))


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
        return Named(tuple(reversed(kept)), expression)
