"""The two parts of a description: classes of nodes with stubs, and the links that join stubs."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Number
from typing import TypeAlias

import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import cancellation, exact
from analytic.core.aliases import DegreesLike, NumberLike, Points
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, shown
from analytic.structure import disorder

#: The name of a kind of stub: a string, a number or a tuple of them.
Kind: TypeAlias = Hashable
#: A repr shows this many kinds of stub, to fit a line.
MOST_SHOWN = 6
#: The rows of a square matrix.
Square: TypeAlias = tuple[tuple[Expr, ...], ...]


def share_of(value: NumberLike, name: str = "the share") -> Expr:
    """A relative number of nodes or of links, which is not provably negative."""
    if (share := exact.expression(value, name)).is_negative:
        raise InvalidInput(f"{name} is {shown(share)}", "give a number of 0 or more")
    return share


def differ(a: Expr, b: Expr) -> bool:
    """Whether two numbers are unequal, or two formulas are not the same for all values."""
    if a == b:
        return False
    if (difference := a - b).is_Rational:
        return bool(difference != 0)
    return bool(cancellation.revealed(sympy.simplify(difference), "the difference") != 0)


def is_list(value: object) -> bool:
    """Whether a value holds items in an order of its own, and is no text."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | set)


def square(
    given: Points, name: str, entry: Callable[[object, str], Expr] = exact.expression
) -> Square:
    """A square matrix of exact values, from nested lists, an array or a SymPy matrix."""
    rows = given.tolist() if hasattr(given, "tolist") else given
    if not (isinstance(rows, Sequence) and is_list(rows) and rows and all(map(is_list, rows))):
        raise InvalidInput(f"{name} is {shown(given)}", "give a square matrix, as a list of rows")
    limits.require_at_most(len(rows), limits.KINDS, f"the size of {name}")
    found = tuple(tuple(entry(v, f"an entry of {name}") for v in row) for row in rows)
    for number, row in enumerate(found):
        if len(row) != len(found):
            raise InvalidInput(
                f"{name} has {len(found)} rows, but {len(row)} entries in row {number}",
                "make it square",
            )
    return found


def _count(kind: Kind, given: DegreesLike) -> Degrees | None:
    """The distribution of one count, or None if it is always 0."""
    if isinstance(given, Expr):
        given = cancellation.revealed(given, f"the count for the kind {shown(kind)}")
    if given is not False and isinstance(given, Number | str | Expr) and given in (0, "0"):
        return None
    place = f"the count for the kind {shown(kind)}"
    try:
        degrees = Degrees(given)
    except InvalidInput as error:
        raise error.at(place) from None
    try:
        degrees.require_whole()
    except InvalidInput:
        raise InvalidInput(f"{place}: it has a fractional value", "give whole ones") from None
    return degrees


def _spelled(value: Expr | Degrees) -> str:
    return text if (text := str(value)).lstrip("-").isdigit() else repr(text)


@dataclass(frozen=True, init=False, repr=False)
class Nodes:
    """A class of nodes.

    stubs: `{kind: how many a node has}`. A count is a number, a symbol, or whatever `Degrees`
        takes. The counts of different kinds are independent.
    share: the number of these nodes, relative to the other classes.
    energy: their entry on the diagonal of the matrix. With "uniform(a,b)", "normal(m,s)" or
        "cauchy(m,s)", each node draws its own.

    >>> Nodes({"edge": 1, "triangle": "1,2"})
    Nodes({'edge': 1, 'triangle': '1:1/2,2:1/2'})
    """

    stubs: tuple[tuple[Kind, Degrees], ...]
    share: Expr
    energy: Expr

    def __init__(
        self, stubs: Mapping[Kind, DegreesLike], share: NumberLike = 1, energy: NumberLike = 0
    ) -> None:
        if not isinstance(stubs, Mapping):
            raise InvalidInput(
                f"stubs is {shown(stubs)}", 'give a count for each kind: {"edge": 3}'
            )
        counts = ((kind, _count(kind, given)) for kind, given in stubs.items())
        vars(self).update(
            stubs=tuple((kind, count) for kind, count in counts if count is not None),
            share=share_of(share),
            energy=disorder.value(energy, "the energy"),
        )

    @property
    def parameters(self) -> tuple[Expr, ...]:
        """Every number and formula in it."""
        return self.share, self.energy, *(v for _, k in self.stubs for v in k.law.parameters)

    def substituted(self, rule: Mapping[Expr, Expr]) -> "Nodes":
        """With values in place of symbols."""

        def count(degrees: Degrees) -> DegreesLike:
            if degrees.is_finite and degrees.mean().xreplace(rule) == 0:
                return 0
            return Degrees(degrees.law.substituted(rule))

        stubs = {kind: count(degrees) for kind, degrees in self.stubs}
        return Nodes(stubs, self.share.xreplace(rule), self.energy.xreplace(rule))

    def __repr__(self) -> str:
        stubs = [f"{shown(kind)}: {_spelled(count)}" for kind, count in self.stubs]
        stubs[MOST_SHOWN:] = ["..."] * (len(stubs) > MOST_SHOWN)
        share = f", share={_spelled(self.share)}" * (self.share != 1)
        energy = f", energy={_spelled(self.energy)}" * (self.energy != 0)
        return f"Nodes({{{', '.join(stubs)}}}{share}{energy})"


@dataclass(frozen=True, init=False, repr=False)
class Link:
    """A small graph whose corners take stubs at random. An edge has two, and a triangle three.

    kinds: the kind of stub at each corner.
    weight: that of every edge in it, or a symmetric matrix with 0 on its diagonal. A
        distribution, as for the energy of `Nodes`, is drawn anew for each edge.
    share: the number of these links, relative to others that take the same kinds.

    >>> Link(["left", "right"], weight=2)
    Link(['left', 'right'], weight=2)
    """

    kinds: tuple[Kind, ...]
    weight: Square
    share: Expr

    def __init__(self, kinds: Sequence[Kind], weight: Points = 1, share: NumberLike = 1) -> None:
        corners = tuple(kinds) if is_list(kinds) else ()
        if len(corners) < 2 or not all(isinstance(kind, Hashable) for kind in corners):
            raise InvalidInput(
                f"kinds is {shown(kinds)}",
                'give a kind for each of two or more corners, as in ["edge", "edge"]',
            )
        limits.require_at_most(len(corners), limits.CORNERS, "the number of corners of a link")
        matrix = _weights(weight, len(corners))
        vars(self).update(kinds=corners, weight=matrix, share=share_of(share))

    @property
    def parameters(self) -> tuple[Expr, ...]:
        """Every number and formula in it."""
        return self.share, *(value for row in self.weight for value in row)

    def substituted(self, rule: Mapping[Expr, Expr]) -> "Link":
        """With values in place of symbols."""
        weight = [[value.xreplace(rule) for value in row] for row in self.weight]
        return Link(self.kinds, weight, self.share.xreplace(rule))

    def __repr__(self) -> str:
        values = {value for i, row in enumerate(self.weight) for value in row[:i]}
        text = shown(list(map(list, self.weight)), 200) if len(values) > 1 else _spelled(*values)
        weight = f", weight={text}" * (values != {1})
        share = f", share={_spelled(self.share)}" * (self.share != 1)
        return f"Link({shown(list(self.kinds), 200)}{weight}{share})"


def _weights(given: Points, size: int) -> Square:
    if not (is_list(given) or hasattr(given, "is_square")):
        value = disorder.value(given, "the weight")
        return tuple(tuple(value if i != j else S.Zero for j in range(size)) for i in range(size))
    if len(matrix := square(given, "the weight", disorder.value)) != size:
        raise InvalidInput(
            f"the weight has {len(matrix)} rows", f"give one for each of {size} corners"
        )
    for i, row in enumerate(matrix):
        if row[i] != 0:
            raise InvalidInput(
                f"the weight has {shown(row[i])} on its diagonal",
                "give 0 there, and an energy to the nodes",
            )
        for j in range(i):
            if differ(row[j], matrix[j][i]):
                raise InvalidInput(
                    f"the weight is {shown(matrix[j][i])} from corner {j} to corner {i}, but "
                    f"{shown(row[j])} the other way",
                    "make it symmetric",
                )
    return matrix
