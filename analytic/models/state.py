"""Keep whatever a subclass of `Model` stores, in comparisons, in pickles and in derived models.

Some of that state follows from the degrees, and has to be worked out again when they change. So a
model records the call of its constructor, which is run again. Whatever differs from the outcome of
that call was set later, and is copied across.
"""

import inspect
import io
import pickle
from collections.abc import Iterator, MappingView, Sequence
from contextlib import suppress
from copy import copy
from types import FunctionType
from typing import Any, NamedTuple, Protocol, TypeVar

from sympy import Basic, Expr

from analytic.core.aliases import DegreesLike, NumberLike, Substitution
from analytic.core.matrices import Matrix
from analytic.degrees.degrees import Degrees, substitution
from analytic.degrees.measure import Measure, Measures
from analytic.errors import InvalidInput, shown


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
    """A constructor's arguments by position or keyword, and the keys of the degrees and matrix."""

    arguments: dict[int | str, object]
    keys: dict[str, int | str]

    @property
    def parameters(self) -> dict[int | str, object]:
        """The arguments besides those two."""
        return {key: v for key, v in self.arguments.items() if key not in self.keys.values()}

    @property
    def degrees(self) -> object:
        """That argument, or None if there is none."""
        return self.arguments[self.keys["degrees"]] if "degrees" in self.keys else None

    def replaced(self, **given: object) -> "Call":
        """The call with other `degrees` or another `matrix`, if it has such an argument."""
        new = {key: given[name] for name, key in self.keys.items() if name in given}
        return Call(self.arguments | new, self.keys)

    def run(self, kind: type[_Model], degrees: Degrees, matrix: str) -> _Model:
        """A model on these degrees and this matrix, whatever its constructor passes on."""
        every = dict(self.arguments)
        given = [every.pop(place) for place in range(sum(type(key) is int for key in every))]
        named = {str(key): value for key, value in every.items()}
        model = kind.__new__(kind, *given, **named)
        vars(model)["_wanted"] = degrees, matrix, self.keys
        kind.__init__(model, *given, **named)
        return model


def recorded(model: _Model, given: tuple[object, ...], named: dict[str, object]) -> _Model:
    """Note the arguments, before the constructor runs."""
    vars(model)["_call"] = Call(dict(enumerate(given)) | named, {})
    return model


def settled(
    model: Defined, degrees: DegreesLike, matrix: str, inherited: bool
) -> tuple[Degrees, str]:
    """The degrees and matrix for `Model.__init__`, and a note of which arguments these were.

    A subclass gets its degrees back as it gave them, unless they were an iterator. A constructor
    that is `inherited` from `Model` needs only the `Degrees`, and so holds on to no large graph.
    """
    call, keys = _call(model), {}
    code = getattr(inspect.unwrap(type(model).__init__), "__code__", None)
    names: dict[object, str] = (
        dict(enumerate(code.co_varnames[1 : code.co_argcount])) if code else {}
    )
    for name, value in (("degrees", degrees), ("matrix", matrix)):
        found = [key for key in call.arguments if names.get(key, key) == name]
        found = found or [key for key, v in call.arguments.items() if v is value]
        if len(found) == 1:  # Two equal small integers are one object, and either may be meant.
            keys[name] = found[0]
    degrees, matrix, keys = vars(model).pop("_wanted", (degrees, matrix, keys))
    call.keys.update(keys)
    degrees, given = Degrees(degrees), call.degrees
    spent = inherited or isinstance(given, Iterator | MappingView)
    vars(model)["_call"] = call.replaced(degrees=degrees if spent else copy(given))
    return degrees, matrix


def _call(model: Defined) -> Call:
    return vars(model)["_call"]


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
    if not (own(first) or own(second) or _call(first).parameters or _call(second).parameters):
        return True
    same_measures = _warm(first)[1] == _warm(second)[1]
    return same_measures and not (_differing(first, second) or _differing(second, first))


def _set_later(model: Defined) -> dict[str, object]:
    """Stored measures are left out, since they hold the old degrees."""
    if not own(model):
        return {}
    found = _differing(model, _call(model).run(type(model), model.degrees, model.matrix))
    return {name: v for name, v in found.items() if not isinstance(v, (Measure, Measures))}


def restored(
    kind: type[_Model], call: Sequence[Any], degrees: Degrees, matrix: str, later: dict[str, object]
) -> _Model:
    """Run the constructor, and set what was set after it. Pickles name this function."""
    model = Call(*call).run(kind, degrees, matrix)
    for name, value in later.items():
        object.__setattr__(model, name, value)
    return model


def rebuilt(model: _Model, **changed: DegreesLike) -> _Model:
    """The same model with other `degrees` or `matrix`, passed to its constructor as given."""
    degrees = Degrees(changed.get("degrees", model.degrees))
    if isinstance(changed.get("degrees"), Iterator):
        changed["degrees"] = degrees
    matrix, call = changed.get("matrix", model.matrix), _call(model).replaced(**changed)
    found = restored(type(model), call, degrees, matrix, _set_later(model))
    if (degrees, matrix) != (model.degrees, model.matrix) and found == model:
        raise InvalidInput(
            f"the __eq__ of {type(model).__name__} overlooks its degrees or its matrix",
            "leave it to Model, for a dataclass with eq=False",
        )
    return found


def reduced(model: Defined) -> tuple[object, ...]:
    """What `pickle` and `copy` need."""
    call = tuple(_call(model))
    return restored, (type(model), call, model.degrees, model.matrix, _set_later(model))


def substituted(model: _Model, values: Substitution, value: NumberLike | None) -> _Model:
    """The same model with values for symbols, in the degrees and in parameters of its own."""
    call, later = _call(model), _set_later(model)
    parts = [v for v in (*call.arguments.values(), *own(model).values()) if isinstance(v, Basic)]
    symbols = model.degrees.free_symbols.union(*(part.free_symbols for part in parts))
    rule: dict[Expr, Expr] = substitution(symbols, values, value)

    def put(given: dict[Any, object]) -> dict[Any, object]:
        return {key: v.xreplace(rule) if isinstance(v, Basic) else v for key, v in given.items()}

    degrees = Degrees(model.degrees.law.substituted(rule))
    call = Call(put(call.arguments), call.keys)
    if degrees != model.degrees and not isinstance(call.degrees, Basic):
        call = call.replaced(degrees=degrees)
    found = restored(type(model), call, degrees, model.matrix, put(later))
    for name, part in put(own(found)).items():  # A default argument may hold a symbol too.
        object.__setattr__(found, name, part)
    return found


def spelled(model: Defined) -> str:
    """The parameters of a subclass, for the end of a repr: those of its call, and any set later."""
    names = (
        list(inspect.signature(type(model).__init__).parameters)[1:]
        if _call(model).parameters
        else []
    )
    given = {
        names[min(k, len(names) - 1)] if type(k) is int else k: v
        for k, v in _call(model).parameters.items()
    }
    given |= {name: v for name, v in _set_later(model).items() if not name.startswith("_")}
    return "".join(f", {name}={shown(value)}" for name, value in given.items())
