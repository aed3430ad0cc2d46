"""Population dynamics for a structure, with links of any size and any weights and energies.

Each kind has a population of self-energies sigma: what one link adds at a stub of that kind. A
member is renewed from a random link. Each of its other corners gets a random node, with random
members at its other stubs, and those corners are then eliminated from the link's matrix. For an
edge that is w**2 g, with g from the paper's Eq. (9). Whole nodes, drawn alike, measure the density.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import sympy
from numpy.random import Generator
from sympy import Expr

from analytic.core.aliases import Operand
from analytic.core.arrays import Complex, Indices, Real
from analytic.core.lock import guarded
from analytic.core.matrices import Matrix
from analytic.core.threads import Job
from analytic.core.vectors import LANES, WIDTH, kernel, load, slots, splat, store
from analytic.ensemble.approximations.population import (
    BLOCK,
    FEW_DRAWS,
    SWEEPS,
    BasePopulation,
    as_slot,
)
from analytic.ensemble.equations.edge_counts import whole_degrees
from analytic.structure import Structure
from analytic.structure.disorder import Cauchy, Disorder, Normal, Uniform, as_float

#: No kind has fewer members than this, or than all together.
FEWEST = 1000
#: The real parts of four numbers, and their imaginary parts.
Pair = tuple[Operand, Operand]
_FAMILIES = {Uniform: 1, Normal: 2, Cauchy: 3}


class Tables(NamedTuple):
    """A structure as arrays, for compiled code."""

    #: Distributions of whole numbers, one after another. Number r gives the corner at a stub of
    #: the kind r, and number kinds + r its class. The next gives the class of any node.
    start: Indices
    cumulative: Real
    outcome: Indices
    #: For each class, its first row of `stubs`. A row has a kind, and the distribution of its
    #: count. The next distribution is of the other such stubs at a node that is reached by one.
    first_stub: Indices
    stubs: Indices
    #: Numbers or distributions, as (family, middle, width): first the energy of each class.
    values: Real
    #: For each corner: the size of its link, its place in it, and the link's first of `kinds` and
    #: of `values`. These hold the weights below the diagonal, row by row.
    corners: Indices
    kinds: Indices
    #: For each kind, its first member.
    members: Indices


def _value(value: Expr) -> tuple[float, ...]:
    if isinstance(value, Disorder):
        return _FAMILIES[type(value)], *value.floats
    return 0, as_float(value), 0


@guarded
def tabulated(structure: Structure, size: int) -> tuple[Tables, float]:
    """The tables for about `size` members, and the share of nodes that a run may never draw."""
    index = {kind: r for r, kind in enumerate(structure.kinds)}
    choices: list[dict[int, float]] = [defaultdict(float) for _ in range(2 * len(index) + 1)]
    values, total = (
        [_value(g.energy) for g in structure.nodes],
        sum(g.share for g in structure.nodes),
    )
    first_stub, kinds, unseen = [0], list[int](), 0.0
    stubs, corners = list[tuple[int, int]](), list[tuple[int, ...]]()

    def rare(shares: Iterable[float]) -> float:
        return sum(share for share in shares if 0.75 * SWEEPS * size * share < FEW_DRAWS)

    for a, group in enumerate(structure.nodes):
        choices[2 * len(index)][a] = share = as_float(group.share / total)
        unseen += rare([share])
        for kind, count in group.stubs:
            k, p = whole_degrees(count, False, "PopulationDynamics")
            choices[len(index) + index[kind]][a] = share * float(k @ p)
            stubs.append((index[kind], len(choices)))
            choices += [dict(zip(k, p, strict=True)), dict(zip(k - 1, k * p, strict=True))]
            unseen += rare(share * p)
        first_stub.append(len(stubs))
    for link in structure.links:
        for place, kind in enumerate(link.kinds):
            choices[index[kind]][len(corners)] = share = as_float(link.share / structure.ends[kind])
            corners.append((len(link.kinds), place, len(kinds), len(values)))
            unseen += rare([share * as_float(structure.stubs[kind])])
        kinds += [index[kind] for kind in link.kinds]
        values += [_value(w) for i, row in enumerate(link.weight) for w in row[:i]]
    sums = [np.cumsum(list(choice.values())) for choice in choices]
    whole = sympy.Add(*structure.stubs.values())
    members = [max(min(size, FEWEST), int(size * c / whole)) for c in structure.stubs.values()]
    tables = Tables(
        np.cumsum([0, *map(len, choices)]),
        np.concatenate([part / part[-1] for part in sums]),
        np.array([outcome for choice in choices for outcome in choice]),
        np.array(first_stub),
        np.array(stubs),
        np.array(values, float),
        np.array(corners),
        np.array(kinds),
        np.cumsum([0, *members]),
    )
    return tables, unseen


@kernel
def _renew(
    tables: Tables,
    sigma: Real,
    strengths: Real,
    terms: Real,
    normalised: bool,
    rng: Generator,
    kind: int,
    renewed: tuple[int, int],
    total: Real,
) -> None:
    """Renew these members of one kind, and for each add up -Im of the resolvent of a node.

    The slots of `terms` are what a node puts into z - H, what an edge of weight 1 puts at either
    end and between them, and 1.
    """
    # Passing the tables on to other functions would count references to each array at each call.
    start, cumulative, outcome, first_stub, stubs, values, corners, kinds, members = tables

    def choose(number: int) -> int:
        low, high = start[number], start[number + 1] - 1
        u = rng.random() if low < high else 0.0
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if cumulative[middle] <= u else (low, middle)
        return int(outcome[low])

    def draw(row: int) -> float:
        family, x = values[row, 0], 0.0
        if family == 1:
            x = 2 * rng.random() - 1
        elif family:
            x = rng.standard_normal() if family == 2 else rng.standard_cauchy()
        return float(values[row, 1] + values[row, 2] * x)

    def get(array: Real, slot: int) -> Pair:
        return load(array, WIDTH * slot), load(array, WIDTH * slot + LANES)

    def put(array: Real, slot: int, value: Pair) -> None:
        store(array, WIDTH * slot, value[0])
        store(array, WIDTH * slot + LANES, value[1])

    def plus(a: Pair, factor: float, b: Pair) -> Pair:
        return a[0] + splat(factor) * b[0], a[1] + splat(factor) * b[1]

    def times(a: Pair, b: Pair) -> Pair:
        return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]

    def inverse(a: Pair) -> Pair:
        scale = splat(1.0) / (a[0] * a[0] + a[1] * a[1])
        return a[0] * scale, splat(0.0) - a[1] * scale

    count, most = len(members) - 1, corners[:, 0].max()
    matrix, zero, one = np.empty(WIDTH * most * most), (splat(0.0), splat(0.0)), get(terms, 3)
    found = zero
    for member in range(renewed[0], renewed[1]):
        corner = choose(kind)
        size, own = corners[corner, 0], corners[corner, 1]
        for place in range(size):  # In the place of its own node stands the one that is measured.
            through = -1 if place == own else kinds[corners[corner, 2] + place]
            a = choose(2 * count if place == own else count + through)
            d, strength = plus(get(terms, 0), -draw(a), one), 0.0
            for row in range(first_stub[a], first_stub[a + 1]):
                r = stubs[row, 0]
                for _ in range(choose(stubs[row, 1] + (r == through))):
                    pick = members[r] + int(rng.random() * (members[r + 1] - members[r]))
                    d = plus(d, -1.0, get(sigma, pick))
                    strength = strength + strengths[pick] if normalised else 1.0
            i = place - own + size * (place < own)
            put(matrix, i * most + i, d if i else zero)
            if strength and not i:
                found = plus(found, strength, inverse(d))
        row, strength = corners[corner, 3], 0.0
        for place in range(size):
            for other in range(place):
                i, j = place - own + size * (place < own), other - own + size * (other < own)
                w, row = draw(row), row + 1
                strength += 0 if i and j else w
                put(matrix, max(i, j) * most + min(i, j), plus(zero, w, get(terms, 2)))
                for end in (i * most + i, j * most + j):
                    put(matrix, end, plus(get(matrix, end), w, get(terms, 1)))
        for last in range(size - 1, 0, -1):
            g = inverse(get(matrix, last * most + last))
            for i in range(last):
                for j in range(i + 1):
                    step = times(get(matrix, last * most + i), get(matrix, last * most + j))
                    put(matrix, i * most + j, plus(get(matrix, i * most + j), -1.0, times(step, g)))
        put(sigma, member, plus(zero, -1.0, get(matrix, 0)))
        strengths[member] = strength
    store(total, 0, load(total, 0) - found[1])


class StructuredPopulation(BasePopulation):
    """Members of every kind for four values of z. The isolated nodes are left out."""

    def __init__(self, tables: Tables, unseen: float, matrix: Matrix) -> None:
        self.tables, self.unseen, self.matrix = tables, unseen, matrix
        self.sigma, self.strengths = slots(tables.members[-1]), np.empty(tables.members[-1])

    def _start(self, z: Complex, guess: Complex) -> None:
        terms = (0 if part is None else part for part in self.matrix.terms(z))
        self.terms = np.concatenate([as_slot(v) for v in (*terms, -self.matrix.sign, 1)])
        self.sigma.reshape(-1, WIDTH)[:], self.strengths[:] = as_slot(guess), 1

    def _sweep(self, rng: Generator, job: Job) -> Real:
        total, members = np.zeros(LANES), self.tables.members.tolist()
        state = self.tables, self.sigma, self.strengths, self.terms, self.matrix.normalised
        for kind, stop in enumerate(members[1:]):
            for first in range(members[kind], stop, BLOCK // 16):
                job.check()
                _renew(*state, rng, kind, (first, min(stop, first + BLOCK // 16)), total)
        return total / (np.pi * len(self.strengths))
