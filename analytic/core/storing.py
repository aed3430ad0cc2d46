"""Pickles that give formulas back as they were written, and in today's symbols."""

from dataclasses import dataclass, fields
from functools import wraps
from typing import Any, TypeVar

import sympy
from sympy import Basic

from analytic.core.real_variable import with_symbols
from analytic.core.sympy_private import unevaluated
from analytic.symbols import real_x, x

_Class = TypeVar("_Class", bound=type)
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


def migrated(value: Any) -> Any:
    """With the plain x for the real one, which formulas held up to version 0.3."""
    return with_symbols(value, {real_x: x})


def _restored(kind: type, names: tuple[str, ...], values: tuple[object, ...]) -> object:
    return kind(**dict(zip(names, values, strict=True)))


class HoldsFormulas:
    """A dataclass whose pickles from up to version 0.3 are `migrated` on opening.

    Only those set a state. Later ones pass keywords, and so keep a real x that a user chose.
    """

    def __reduce__(self: Any) -> tuple[object, ...]:
        names = tuple(field.name for field in fields(self))
        return _restored, (type(self), names, stored(tuple(getattr(self, n) for n in names)))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: migrated(value) for name, value in state.items()})


def migrating_calls(kind: _Class) -> _Class:
    """For a class that those pickles call with every field by position. Other callers name one."""
    dataclass_: Any = kind
    construct, count = dataclass_.__init__, len(fields(dataclass_))

    @wraps(construct)
    def __init__(self: object, *given: object, **named: object) -> None:
        construct(self, *(migrated(given) if len(given) == count else given), **named)

    dataclass_.__init__ = __init__
    return kind
