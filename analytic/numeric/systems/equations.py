"""The equations of `structure.system` as a map sigma -> F(sigma), with its Jacobian."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from sympy import Expr, S

from analytic.core.aliases import Operand
from analytic.core.precision import DOUBLE_BITS, to_mpfr
from analytic.numeric.systems.arrays import Array, Sparse, eliminated
from analytic.structure.system import Message, NodeClass, System

#: Turns an exact value into a float, or into a number of gmpy2.
Convert = Callable[[Expr | int], Operand]


class Resolvents:
    """1/(D_a + sigma_r - M_ii) for some classes and messages, or 1/D_a without a message."""

    def __init__(
        self,
        rows: Sequence[tuple[NodeClass, Message | None]],
        kinds: int,
        number: Convert,
        dtype: type,
    ) -> None:
        #: {(row, kind): the stubs of that kind, besides the one that the message leaves by}
        self.entries: dict[tuple[int, int], Operand] = {}
        slopes, constants = [], []
        for n, (group, message) in enumerate(rows):
            kind, constant, slope = message or (None, 0, 0)
            slopes.append(number(group.slope - slope))
            constants.append(number(group.energy + constant))
            for r, k in group.counts.items():
                if others := number(k) - (r == kind):
                    self.entries[n, r] = others
        self.slope: Array = np.array(slopes, dtype)[:, None]
        self.constant: Array = np.array(constants, dtype)[:, None]
        self.counts = Sparse(self.entries, (len(rows), kinds), dtype)

    def __call__(self, z: Array, sigma: Array) -> Array:
        return 1 / (self.slope * z - self.constant - self.counts @ sigma)

    def size(self, z: Array, sigma: Array) -> Array:
        """The size of the terms of each denominator, from the sizes of z and sigma."""
        return abs(self.slope) * z + abs(self.constant) + self.counts @ sigma


def _within_link(among: Array, g: Array, source: Array) -> Array:
    """(1 - N g)**-1 times the source."""
    return eliminated(np.eye(len(among), dtype=int)[:, :, None] - among * g, source)


class State(NamedTuple):
    """The map at some sigma."""

    image: Array
    #: 1 - dF/dsigma, with the axes (F, sigma, point).
    jacobian: Array
    #: The resolvents behind the messages, and the amplitude a_j of each term of each corner.
    resolvents: Array
    amplitudes: Array


class Equations:
    """A system with numbers, in floats or at the working precision."""

    def __init__(self, system: System, bits: int | None = None) -> None:
        self.bits, self.kinds = bits or DOUBLE_BITS, len(system.kinds)
        self.dtype: type = object if bits else float
        self.number: Convert = cache(lambda v: to_mpfr(S(v)) if bits else float(to_mpfr(S(v))))
        kinds, number, dtype = self.kinds, self.number, self.dtype
        rows = [
            (j, a, share)
            for j, message in enumerate(system.messages)
            for a, share in system.holders[message.kind]
        ]
        senders = [(system.classes[a], system.messages[j]) for j, a, _ in rows]
        self.senders = Resolvents(senders, kinds, number, dtype)
        means = {(j, n): number(share) for n, (j, _, share) in enumerate(rows)}
        self.means = Sparse(means, (len(system.messages), len(rows)), dtype)
        self.nodes = Resolvents([(group, None) for group in system.classes], kinds, number, dtype)
        self.shares = self._column(system.numerators)
        by_kind = {(r, a): k for (a, r), k in self.nodes.entries.items()}
        #: It takes share_a scale_a/D_a**2 to dG/dsigma.
        self.gradient = Sparse(by_kind, (kinds, len(system.classes)), dtype)
        terms = self._prepare_links(system)
        self._prepare_jacobian(terms, [(j, number(share)) for j, _, share in rows])
        #: The resolvents and the entries of the matrices N that F takes, for each kind.
        self.work_per_kind = (len(rows) + sum(among.size for _, among in self.loops)) / kinds
        #: The root of the second moment that the links alone give, and a bound on their norm.
        self.scale, self.reach = self._sizes(system)

    def _sizes(self, system: System) -> tuple[float, float]:
        norms: Array = np.zeros((self.kinds, 1), self.dtype)
        for corner in system.corners:
            kind = system.messages[corner.own].kind
            norms[kind] = np.maximum(norms[kind], corner.sizes @ abs(self._column(corner.column)))
        scales = self._column(group.scale for group in system.classes)
        shares = self._column(group.share for group in system.classes)
        squares = shares * (self.nodes.counts @ (self.totals @ self.column**2)) / scales**2
        reach = (self.nodes.counts @ norms / scales).max()
        return float(squares.sum()) ** 0.5 or 1.0, float(reach) or 1.0

    def _column(self, values: Iterable[Expr | int]) -> Array:
        return np.array(list(map(self.number, values)), self.dtype)[:, None]

    def _prepare_links(self, system: System) -> list[tuple[int, int, Operand]]:
        """One term for each group of each corner: its kind, its message and its factor."""
        terms: list[tuple[int, int, Operand]] = []
        self.diagonal: Array = np.zeros((2, self.kinds, 1), self.dtype)
        #: The terms and the matrix N of each corner whose other corners are joined to each other.
        self.loops: list[tuple[slice, Array]] = []
        for corner in system.corners:
            share, (kind, *diagonal) = self.number(corner.share), system.messages[corner.own]
            self.diagonal[:, kind] += share * self._column(diagonal)
            if any(map(any, corner.among)):
                among = np.array([self._column(row) for row in corner.among])
                self.loops.append((slice(len(terms), len(terms) + len(among)), among))
            terms += [
                (kind, j, share * n) for j, n in zip(corner.incoming, corner.sizes, strict=True)
            ]
        self.incoming = np.array([j for _, j, _ in terms])
        self.column = self._column(m for corner in system.corners for m in corner.column)
        totals = {(kind, t): factor for t, (kind, _, factor) in enumerate(terms)}
        self.totals = Sparse(totals, (self.kinds, len(terms)), self.dtype)
        edges: dict[tuple[int, int], Operand] = defaultdict(int)
        for (kind, j, factor), m in zip(terms, self.column[:, 0], strict=True):
            edges[kind, j] += factor * m * m
        #: Without loops each amplitude is a weight, and F is `bare` plus this times the messages.
        self.edges = Sparse(edges, (self.kinds, len(system.messages)), self.dtype)
        return terms

    def _prepare_jacobian(
        self, terms: list[tuple[int, int, Operand]], rows: list[tuple[int, Operand]]
    ) -> None:
        """dF_r/dsigma_s adds up factor a_j**2 dg_j/dsigma_s, of which most are 0."""
        slopes: dict[tuple[int, int], int] = {}  # the number of each dg_j/dsigma_s
        parts, of_message = {}, defaultdict(list)
        for (n, s), others in self.senders.entries.items():
            j, share = rows[n]
            parts[slopes.setdefault((j, s), len(slopes)), n] = share * others
        for (j, s), number in slopes.items():
            of_message[j].append((s, number))
        self.slopes = Sparse(parts, (len(slopes), len(rows)), self.dtype)
        products = [
            (t, number, kind * self.kinds + s, -factor)
            for t, (kind, j, factor) in enumerate(terms)
            for s, number in of_message[j]
        ]
        self.pairs = np.array([product[:2] for product in products], int).reshape(-1, 2).T
        entries = {(place, n): factor for n, (_, _, place, factor) in enumerate(products)}
        self.assembly = Sparse(entries, (self.kinds**2, len(products)), self.dtype)

    def bare(self, z: Array) -> Array:
        """The mean of M_ii for each kind, which is sigma far from the spectrum."""
        return self.diagonal[0] + self.diagonal[1] * z

    def _through_links(self, resolvents: Array) -> tuple[Array, Array]:
        """What the resolvents behind the messages add to `bare` to give F, and the amplitudes."""
        messages = self.means @ resolvents
        if not self.loops:
            return self.edges @ messages, self.column
        g = messages[self.incoming]
        amplitudes = self.column + 0 * g
        for terms, among in self.loops:
            amplitudes[terms] = _within_link(among, g[terms], self.column[terms])
        return self.totals @ (self.column * amplitudes * g), amplitudes

    def image(self, z: Array, sigma: Array) -> Array:
        """F, without its Jacobian."""
        return np.asarray(self.bare(z) + self._through_links(self.senders(z, sigma))[0])

    def __call__(self, z: Array, sigma: Array) -> State:
        resolvents = self.senders(z, sigma)
        returned, amplitudes = self._through_links(resolvents)
        image = self.bare(z) + returned
        slopes = self.slopes @ (resolvents * resolvents)
        jacobian = self.assembly @ (
            (amplitudes * amplitudes)[self.pairs[0]] * slopes[self.pairs[1]]
        )
        jacobian[:: self.kinds + 1] += 1
        return State(image, jacobian.reshape(self.kinds, self.kinds, -1), resolvents, amplitudes)

    def drift(self, state: State) -> Array:
        """dF/dz."""
        resolvents, a = state.resolvents, state.amplitudes  # gmpy2 is slow at a complex power.
        slopes = self.means @ (self.senders.slope * resolvents * resolvents)
        return self.diagonal[1] - self.totals @ (a * a * slopes[self.incoming])

    def curvature(self, state: State, step: Array) -> Array:
        """Half the second derivative of F along a step in sigma."""
        resolvents, a = state.resolvents, state.amplitudes
        change = resolvents * (self.senders.counts @ step)
        g, first, second = (
            (self.means @ part)[self.incoming]
            for part in (resolvents, resolvents * change, resolvents * change * change)
        )
        total = a * a * second
        for terms, among in self.loops:
            pushed = (a * first)[terms]
            total[terms] += pushed * _within_link(among, g[terms], (among * pushed).sum(axis=1))
        return self.totals @ total

    def spread(self, state: State, errors: Array) -> Array:
        """How far F may move if the resolvents behind the messages have these errors."""
        if not self.loops:
            return self.edges @ (self.means @ errors)
        return self.totals @ (abs(state.amplitudes) ** 2 * (self.means @ errors)[self.incoming])

    def transform(self, z: Array, sigma: Array) -> Array:
        """G."""
        return np.asarray((self.shares * self.nodes(z, sigma)).sum(axis=0))
