"""The strategies. In each, the first choice is the plainest, since Hypothesis shrinks to it."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, TypeVar

import networkx as nx
from hypothesis import strategies as st

from analytic import limits
from analytic.core import exact
from analytic.core.matrices import checked, named
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, shown
from analytic.models import ChungLu, ConfigurationModel, Model
from analytic.models.measures import LEAST_NORMALIZED_MEAN
from analytic.network import Network
from analytic.strategies.examples import ExampleNetwork
from analytic.strategies.shapes import simple_graphs

KINDS: dict[str, type[Model]] = {"configuration": ConfigurationModel, "chung-lu": ChungLu}

#: Small degrees lie within one of these of the least, so that the smallest come up most often.
SPREADS = (3, 11, 29)
#: Gaps between degrees, shares of hubs and distances from an axis go down to 10 to minus this.
DECADES = 6

_Choice = TypeVar("_Choice")
#: True one time in four, and shrinks to False.
_SOMETIMES = st.sampled_from([False, False, False, True])
_WEIGHTS = st.integers(1, 3) | st.integers(1, 100)


def several(given: object, what: str, check: Callable[[object], _Choice]) -> list[_Choice]:
    """One choice or many, as a list."""
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not (found := [check(item) for item in items]):
        raise InvalidInput(
            f"{what} is empty, so there is nothing to draw from", "name at least one"
        )
    return list(dict.fromkeys(found))


def _kind(given: object) -> type[Model]:
    if isinstance(given, type) and issubclass(given, Model):
        return given
    if isinstance(given, str) and (kind := KINDS.get(given.lower().replace("_", "-"))):
        return kind
    raise InvalidInput(f"the kind of model is {shown(given)}", f"choose {' or '.join(KINDS)}")


def _anywhere(low: int, top: int) -> st.SearchStrategy[int]:
    """Hypothesis favours small numbers, so half of these are counted from the top."""
    return st.integers(low, top) | st.integers(0, top - low).map(lambda less: top - less)


@st.composite
def _tables(draw: st.DrawFn, most: int, top: int, bottom: int, fractional: bool) -> Degrees:
    low = max(bottom, 1)
    table: dict[Any, int | Fraction]
    shapes = ["small", "small", "small", "wide", "tail"]
    short = most <= 2 and top - low <= SPREADS[1]  # Small degrees and one hub cover all of it.
    shape, fewest = "small" if short else draw(st.sampled_from(shapes)), 1
    whole = st.one_of([st.integers(low, min(top, low + reach)) for reach in SPREADS])
    if shape != "small":
        start = draw(_anywhere(low, top)) if shape == "wide" else low
        whole = _anywhere(start, top)
        fewest = min(draw(st.integers(1, 2 * most)), most, top - start + 1)
    table = draw(st.dictionaries(whole, _WEIGHTS, min_size=fewest, max_size=most))
    if shape == "tail":  # Each degree but the least is rare, and so may have a band of its own.
        rarity = st.integers(1, DECADES) | st.just(DECADES)
        table |= {k: Fraction(table[k], 10 ** draw(rarity)) for k in sorted(table)[1:]}
        common = draw(st.integers(low, min(table)))
        table[common] = table.pop(min(table))

    def wants(possible: bool) -> bool:
        return possible and draw(_SOMETIMES) and len(table) < most

    if fractional and draw(_SOMETIMES):
        less = st.integers(0, 9).map(lambda tenths: Fraction(tenths, 10))
        table = {max(bottom, k - draw(less)): weight for k, weight in table.items()}
    if wants(bottom <= 1):  # leaves
        table.setdefault(1, draw(_WEIGHTS))
    if wants(bottom == 0):  # isolated nodes
        table[0] = draw(_WEIGHTS)
    if wants(max(table) + 1 <= top):  # close degrees
        gap = Fraction(1, 10 ** draw(st.integers(0, DECADES))) if fractional else 1
        table[max(table) + gap] = draw(_WEIGHTS)
    if wants(max(table) + 1 <= top):  # a rare hub
        hub = draw(st.integers(int(max(table)) + 1, top))
        table[hub] = Fraction(sum(table.values()), 10 ** draw(st.integers(0, DECADES)))
    total = sum(table.values())  # Whole counts might be taken for the degrees of nodes.
    return Degrees({k: Fraction(weight, total) for k, weight in table.items()})


def degrees(
    most: int = 5, top: int = 200, bottom: int = 0, fractional: bool = False
) -> st.SearchStrategy[Degrees]:
    """Distributions with at most `most` distinct degrees from `bottom` to `top`, all exact.

    They include regular graphs, leaves, isolated nodes, neighbouring degrees, degrees from all over
    the range, and one or several hubs as rare as one node in a million. With `fractional` they are
    expected degrees, for `ChungLu`, and may lie within 1e-6 of each other. They shrink to few,
    small degrees in equal shares.

    >>> from analytic import falsify
    >>> falsify(lambda found: len(found.weights()) == 1, degrees(bottom=2))
    Degrees('2:1/2,3:1/2')
    """
    most = exact.whole(most, "the most distinct degrees", 1, limits.EXAMPLE_SIZE)
    bottom = exact.whole(bottom, "the bottom degree", 0, limits.DEGREE)
    top = exact.whole(top, "the top degree", max(bottom, 1), limits.DEGREE)
    return _tables(most, top, bottom, bool(fractional))


def _has_approximation(model: Model) -> bool:
    try:
        model.require_approximation()
    except InvalidInput:
        return False
    return True


def models(
    most: int = 5,
    top: int = 200,
    bottom: int = 0,
    kinds: str | type[Model] | Iterable[str | type[Model]] = tuple(KINDS),
    matrices: str | Iterable[str] = "adjacency",
) -> st.SearchStrategy[Model]:
    """Models on `degrees(most, top, bottom)`, which are fractional at times for `ChungLu`.

    `kinds` is "configuration", "chung-lu", a class of model, or several of these, and `matrices`
    is one name or several. Chung–Lu with the combinatorial Laplacian has no degree-based equation,
    and is left out. So are those of its normalised Laplacians whose band would leave [0, 2].

    >>> from analytic import falsify
    >>> falsify(lambda model: model.poisson_edges, models(bottom=3))
    ConfigurationModel('3')
    """
    names = several(matrices, "matrices", checked)
    choices = []
    for kind in several(kinds, "kinds", _kind):
        poisson = kind(1).poisson_edges
        tables = degrees(most, top, bottom, poisson)
        for matrix in map(named, names):
            drawn = st.builds(kind, tables, st.just(matrix.name))
            if not (poisson and matrix.semidefinite):
                choices.append(drawn)
            elif matrix.normalised and top >= LEAST_NORMALIZED_MEAN:
                dense = degrees(most, top, max(bottom, LEAST_NORMALIZED_MEAN), poisson)
                drawn = st.builds(kind, dense | tables, st.just(matrix.name))
                choices.append(drawn.filter(_has_approximation))
    if not choices:
        raise InvalidInput(
            "the Chung–Lu model has no degree-based equation for the Laplacian, and none that "
            f"stays in [0, 2] for the normalised one with degrees below {LEAST_NORMALIZED_MEAN}",
            "draw the configuration model, or build an Ensemble on degrees(fractional=True)",
        )
    return st.one_of(choices)


def graphs(most: int = 14, loops: bool = True) -> st.SearchStrategy[nx.Graph]:
    """Simple NetworkX graphs on the nodes 0, 1, ..., of 2 to `most` nodes and at least one edge.

    They have any density, and include isolated nodes, paths, stars, rings, bipartite and complete
    graphs. They print their edges, and shrink to a single one. Without `loops` they are forests,
    on which message passing is exact.

    >>> from analytic import falsify
    >>> falsify(nx.is_forest, graphs())
    <Graph of 3 nodes and 3 edges: [(0, 1), (0, 2), (1, 2)]>
    """
    return simple_graphs(exact.whole(most, "the most nodes", 2, limits.EXAMPLE_SIZE), bool(loops))


def networks(
    most: int = 14, loops: bool = True, matrices: str | Iterable[str] = "adjacency"
) -> st.SearchStrategy[Network]:
    """A `Network` on each of `graphs(most, loops)`. `matrices` is one name or several.

    >>> from analytic import falsify
    >>> falsify(lambda network: network.clustering() == 0, networks())
    <Network of 3 nodes and 3 edges: [(0, 1), (0, 2), (1, 2)]>
    """
    names = st.sampled_from(several(matrices, "matrices", checked))
    return st.builds(ExampleNetwork, graphs(most, loops), names)


def points(reach: int = 12, real: bool = False) -> st.SearchStrategy[complex]:
    """Complex numbers `x + 1j * eps`, with x up to `reach` in size and eps from 1e-6 to 9.

    Each part is a short decimal, which `digits=` reads as written. They include 0, whole numbers
    and points within 1e-6 of 0, and shrink to 1j. With `real` they are just x, and shrink to 0.0.

    >>> from analytic import falsify
    >>> falsify(lambda z: z.real < 2, points())
    (2+1j)
    """
    reach = exact.whole(reach, "the reach", 1, limits.DEGREE)

    def wide(scale: int) -> st.SearchStrategy[float]:
        return st.integers(-reach * scale, reach * scale).map(lambda n: n / scale)

    def small(digit: st.SearchStrategy[int], least: int) -> st.SearchStrategy[float]:
        return st.builds(lambda n, power: n / 10**power, digit, st.integers(least, DECADES))

    x = st.one_of(wide(1), wide(10), wide(1000), small(st.integers(-9, 9), 1))
    return x if real else st.builds(complex, x, small(st.integers(1, 9), 0))
