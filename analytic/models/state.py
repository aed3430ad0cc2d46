"""Keep whatever a subclass of `Model` stores, in comparisons, in pickles and in derived models.

Some of that state follows from the degrees, and has to be worked out again when they change. So a
model records the call of its constructor, which is run again. Whatever differs from the outcome of
that call was set later, and is copied across.
"""

import inspect
import io
import pickle
from collections.abc import Sequence
from contextlib import suppress
from types import FunctionType
from typing import Any, NamedTuple, Protocol, TypeVar

from sympy import Basic, Expr

from analytic.core.aliases import DegreesLike, NumberLike, Substitution
from analytic.core.matrices import Matrix
from analytic.degrees.degrees import Degrees, substitution
from analytic.degrees.measure import Measure, Measures
from analytic.errors import shown


class Defined(Protocol):
    """What defines a model."""

    @property
    def degrees(self) -> Degrees: ...
    @property
    def matrix(self) -> str: ...
    @property
    def operator(self) -> Matrix: ...
    def measures(self) -> Measures: ...
    def __hash__(self) -> int: ...


_Model = TypeVar("_Model", bound=Defined)
#: The names under which `Model` itself stores something.
_BASIC = {"_call", "_wanted", "_degrees", "_matrix"}


class Call(NamedTuple):
    """A constructor's arguments by position or keyword, and which are the degrees and matrix."""

    arguments: dict[int | str, object]
    roles: dict[int | str, int]

    def run(self, kind: type[_Model], *wanted: Degrees | str) -> _Model:
        """A model on these degrees and this matrix, whatever its constructor passes on."""
        every = self.arguments | {key: wanted[role] for key, role in self.roles.items()}
        given = [every.pop(place) for place in range(sum(type(key) is int for key in every))]
        named = {str(key): value for key, value in every.items()}
        model = kind.__new__(kind, *given, **named)
        vars(model)["_wanted"] = wanted
        kind.__init__(model, *given, **named)
        return model


def recorded(model: _Model, given: tuple[object, ...], named: dict[str, object]) -> _Model:
    """Note the arguments, before the constructor runs."""
    vars(model)["_call"] = Call(dict(enumerate(given)) | named, {})
    return model


def settled(model: Defined, degrees: DegreesLike, matrix: str) -> tuple[DegreesLike, str]:
    """The degrees and matrix for `Model.__init__`. The record gives up its copy of the two."""
    arguments, roles = vars(model)["_call"]
    code = getattr(inspect.unwrap(type(model).__init__), "__code__", None)
    names = dict(enumerate(code.co_varnames[1 : code.co_argcount])) if code else {}
    for role, (name, value) in enumerate([("degrees", degrees), ("matrix", matrix)]):
        keys = [key for key in arguments if names.get(key, key) == name]
        for key in (keys or [key for key in arguments if arguments[key] is value])[:1]:
            roles[key] = role
            del arguments[key]
    return vars(model).pop("_wanted", (degrees, matrix))


def own(model: Defined) -> dict[str, object]:
    """The attributes and slots that a subclass has added, without cached properties."""
    stored = object.__getstate__(model)
    every = vars(model) | (stored[1] if isinstance(stored, tuple) else {})
    cached = {n for n in every if type(getattr(type(model), n, None)).__name__ == "cached_property"}
    return {name: every[name] for name in every if name not in _BASIC | cached}


def _warm(model: Defined) -> tuple[dict[str, object], Measures | None]:
    """The same once `measures` has stored whatever it stores, and those measures."""
    with suppress(Exception):  # It may lack what was set later. Any real use raises this again.
        found = model.measures()
        return own(model), found
    return own(model), None


def _fingerprint(value: object, owner: Defined) -> object:
    """Something that is equal for values of the same content, even if they have no `__eq__`."""

    class Writer(pickle.Pickler):
        def persistent_id(self, part: object) -> object:
            if isinstance(part, FunctionType) and "<" in part.__qualname__:
                cells = [c.cell_contents for c in part.__closure__ or ()]
                return id(part.__code__), part.__defaults__, [c for c in cells if c is not part]
            return "owner" if part is owner else None

    with suppress(pickle.PicklingError, TypeError, AttributeError, RecursionError):
        Writer(stream := io.BytesIO()).dump(value)
        return stream.getvalue()
    return type(value)  # A lock or an open file has no content to compare.


def _differing(first: Defined, second: Defined) -> dict[str, object]:
    """The part of the first model's own state that the second lacks."""
    ours, theirs = _warm(first)[0], _warm(second)[0]

    def same(a: object, b: object) -> bool:
        with suppress(ValueError):  # Containers of arrays cannot say.
            if (a == b) is True:
                return True
        return _fingerprint(a, first) == _fingerprint(b, second)

    return {name: v for name, v in ours.items() if name not in theirs or not same(v, theirs[name])}


def agree(first: Defined, second: Defined) -> bool:
    """Whether two models of one kind, with the same degrees and matrix, have the same state."""
    if not (own(first) or own(second) or _arguments(first) or _arguments(second)):
        return True
    same_measures = _warm(first)[1] == _warm(second)[1]
    return same_measures and not (_differing(first, second) or _differing(second, first))


def _arguments(model: Defined) -> dict[int | str, object]:
    return vars(model)["_call"].arguments


def _set_later(model: Defined) -> dict[str, object]:
    """Stored measures are left out, since they hold the old degrees."""
    if not own(model):
        return {}
    found = _differing(model, vars(model)["_call"].run(type(model), model.degrees, model.matrix))
    return {name: v for name, v in found.items() if not isinstance(v, (Measure, Measures))}


def restored(
    kind: type[_Model], call: Sequence[Any], degrees: Degrees, matrix: str, later: dict[str, object]
) -> _Model:
    """Run the constructor, and set what was set after it. Pickles name this function."""
    model = Call(*call).run(kind, degrees, matrix)
    for name, value in later.items():
        object.__setattr__(model, name, value)
    return model


def rebuilt(model: _Model, degrees: Degrees, matrix: str) -> _Model:
    """The same model on these degrees and this matrix."""
    return restored(type(model), vars(model)["_call"], degrees, matrix, _set_later(model))


def reduced(model: Defined) -> tuple[object, ...]:
    """What `pickle` and `copy` need."""
    call = tuple(vars(model)["_call"])
    return restored, (type(model), call, model.degrees, model.matrix, _set_later(model))


def substituted(model: _Model, values: Substitution, value: NumberLike | None) -> _Model:
    """The same model with values for symbols, in the degrees and in parameters of its own."""
    (arguments, roles), later = vars(model)["_call"], _set_later(model)
    parts = [v for v in (*arguments.values(), *own(model).values()) if isinstance(v, Basic)]
    symbols = model.degrees.free_symbols.union(*(part.free_symbols for part in parts))
    rule: dict[Expr, Expr] = substitution(symbols, values, value)

    def put(given: dict[Any, object]) -> dict[Any, object]:
        return {key: v.xreplace(rule) if isinstance(v, Basic) else v for key, v in given.items()}

    degrees = Degrees(model.degrees.law.substituted(rule))
    found = restored(type(model), Call(put(arguments), roles), degrees, model.matrix, put(later))
    for name, part in put(own(found)).items():  # A default argument may hold a symbol too.
        object.__setattr__(found, name, part)
    return found


def spelled(model: Defined) -> str:
    """The parameters of a subclass, for the end of a repr: those of its call, and any set later."""
    names = (
        list(inspect.signature(type(model).__init__).parameters)[1:] if _arguments(model) else []
    )
    given = {
        names[min(k, len(names) - 1)] if type(k) is int else k: v
        for k, v in _arguments(model).items()
    }
    given |= {name: v for name, v in _set_later(model).items() if not name.startswith("_")}
    return "".join(f", {name}={shown(value)}" for name, value in given.items())
