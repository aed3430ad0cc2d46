"""The integral equation for the distribution of the messages (Rodgers and Bray), for each matrix.

A message is g = 1/(D - V - sum of w**2 times each incoming message), where D depends on z and on
the edges of its sender, V is its energy, and w the weight of an edge. For the adjacency matrix
D = z, and this is the paper's Eq. (9) for g = z h. Write g = -i/a, so that Re a > 0, and

    psi(t) = E exp(-t a),    phi(t) = E exp(-t/a).

An edge at a stub of the kind r multiplies psi by Phi_r(t), the mean of phi(w**2 t) over such edges.
Incoming messages are independent, so for a message that leaves by a stub of the kind r,

    psi_r(t) = mean over nodes of exp(i (D - V) t) times the product of Phi_s**(k_s - [s = r]).

That is this file. The paper's model has one kind, and there this is exp(iDt) G_1(phi). The way back
from psi to phi(w**2 t) is a Hankel transform, which `laguerre` and `mellin` each carry out.

In an array, t runs along the last axis, and messages, edges or kinds along the one before it.
"""

import operator
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np
from flint import arb

from analytic.core.aliases import Operand
from analytic.core.arrays import Real
from analytic.core.caching import cached_property
from analytic.core.matrices import Matrix
from analytic.ensemble.equations.generating import Generating
from analytic.ensemble.equations.mixture import ONE, ZERO, Mixture
from analytic.ensemble.equations.series import Array


class Count(NamedTuple):
    """How many stubs of one kind the nodes of a class have, and their share of all such stubs."""

    kind: int
    generating: Generating
    share: float = 1


class Class(NamedTuple):
    """Nodes whose counts and energies are independent."""

    counts: tuple[Count, ...]
    share: float = 1
    energies: Mixture = ZERO

    @classmethod
    def of_degrees(cls, generating: Generating) -> "Class":
        """For one kind of edge, in floats or in balls."""
        return cls((Count(0, generating),))

    def cavities(self, phi: Array) -> Iterator[tuple[Count, Array]]:
        """For each kind, the product over all edges but one of that kind, by which one came."""
        several = self.counts if len(self.counts) > 1 else ()
        whole = {r: count.nodes(phi[..., r : r + 1, :]) for r, count, _ in several}
        for count in self.counts:
            r = count.kind
            others = (factor for kind, factor in whole.items() if kind != r)
            yield count, _product(count.generating.edges(phi[..., r : r + 1, :]), *others)


class Edges(NamedTuple):
    """Edges that bring one of the messages, and the distribution of their weights."""

    message: int = 0
    weights: Mixture = ONE


class Waves(NamedTuple):
    """The factors of exp(i (D - V) t), which stay the same in an iteration. None stands for 1."""

    node: Array | None
    #: What an edge adds to the diagonal of a Laplacian, for each message.
    edge: Array | None
    #: For each of the classes, and then for each that is chosen.
    energies: list[Array | None]

    def at(self, rows: Array) -> "Waves":
        """For some of the points. A factor with a single row serves them all."""
        parts = self.node, self.edge, *self.energies
        node, edge, *energies = (p if p is None or len(p) < len(rows) else p[rows] for p in parts)
        return Waves(node, edge, energies)


def _product(*factors: Operand | None) -> Array:
    return reduce(operator.mul, (factor for factor in factors if factor is not None))


def _unless_one(share: float) -> float | None:
    return None if share == 1 else share


def _combined(matrix: Real | None, rows: Array) -> Array:
    return rows if matrix is None else (matrix @ rows.view(float)).view(complex)


@dataclass(frozen=True, eq=False)
class IntegralEquation:
    """One ensemble and one matrix, without the isolated nodes. The defaults give the paper's model.

    z is measured from the centre of the spectrum, as its `Description` says.
    """

    matrix: Matrix
    classes: tuple[Class, ...]
    #: The kind of stub by which each message leaves. In a Laplacian its edge's weight is on the
    #: diagonal, so there is one message for each weight, and `edges` are numbered as they are.
    kinds: tuple[int, ...] = (0,)
    edges: tuple[Edges, ...] = (Edges(),)
    #: For each kind, the shares of the `edges` at its stubs. None if there is one of each.
    mixing: Real | None = None
    #: For a local spectrum, the classes over which G is the mean. They send no messages.
    chosen: tuple[Class, ...] | None = None

    @property
    def roots(self) -> tuple[Class, ...]:
        """The classes over which G is the mean."""
        return self.classes if self.chosen is None else self.chosen

    @cached_property
    def stubs(self) -> Array:
        """The mean number of stubs of each kind at a node."""
        found: list[Operand] = [0] * (1 + max(self.kinds))
        for group in self.classes:
            for count in group.counts:
                found[count.kind] += group.share * count.generating.mean
        return np.array(found)

    @cached_property
    def edge_shares(self) -> Real:
        """The share of each of `edges` among all."""
        return np.ones(1) if self.mixing is None else self.stubs @ self.mixing / self.stubs.sum()

    @cached_property
    def shares(self) -> Real:
        """The share of each message among all."""
        return np.asarray(
            np.bincount([edge.message for edge in self.edges], self.edge_shares), float
        )

    @cached_property
    def isolated(self) -> list[float | arb]:
        """The share of each of the `roots` that has no edge."""
        zero = np.array([0 * self.classes[0].counts[0].generating.mean])
        zero = zero if zero.dtype == object else zero + 0j
        return [
            _product(*(count.generating.nodes(zero) for count in group.counts))[0].real
            for group in self.roots
        ]

    @cached_property
    def _weights(self) -> Real:
        """For a Laplacian, the weight that goes with each message, as a column."""
        return np.array([[edge.weights.atoms[0][0]] for edge in self.edges])

    def waves(self, z: Operand, t: Array) -> Waves:
        """At these t, for which z must broadcast. Both have an axis of length 1 for the kinds."""
        (node, edge), classes = self.matrix.terms(z), self.classes + (self.chosen or ())
        return Waves(
            None if node is None else np.exp(t * (1j * node)),
            None if edge is None else np.exp(t * self._weights * (1j * edge)),
            [None if c.energies == ZERO else c.energies.characteristic(t) for c in classes],
        )

    def _sent(self, waves: Waves, arrived: Array) -> Array:
        """psi for each kind, without the factor of the edge by which the message leaves."""
        phi, terms = _combined(self.mixing, arrived), [list[Array]() for _ in self.stubs]
        for group, energy in zip(self.classes, waves.energies, strict=False):
            for count, rest in group.cavities(phi):
                terms[count.kind].append(_product(rest, energy, _unless_one(count.share)))
        rows = [reduce(operator.add, row) for row in terms]
        return _product(waves.node, np.concatenate(rows, axis=-2) if rows[1:] else rows[0])

    def psi(self, waves: Waves, phi: Array) -> Array:
        """E exp(-t a) for each message, from phi(w**2 t) of `edges`: Eq. (9), in distribution."""
        sent = self._sent(waves, _product(waves.edge, phi))
        return sent if waves.edge is None else waves.edge * sent[..., self.kinds, :]

    def integrand(self, waves: Waves, phi: Array) -> Array:
        """The function of t whose integral from 0 to infinity is i G(z), as in Eq. (13)."""
        arrived = _product(waves.edge, phi)
        phi, parts = _combined(self.mixing, arrived), []
        if not self.roots:
            return 0 * phi[..., :1, :]
        if self.matrix.normalised:  # A node's resolvent has a term w/(D - sum) for each edge.
            weighted = _combined(self.mixing, self._weights * arrived)
            for group in self.roots:
                for (r, count, _), rest in group.cavities(phi):
                    parts.append(rest * weighted[..., r : r + 1, :] * (count.mean * group.share))
            return reduce(operator.add, parts)
        energies = waves.energies[-len(self.roots) :]
        for group, energy, alone in zip(self.roots, energies, self.isolated, strict=True):
            whole = _product(*(count.nodes(phi[..., r : r + 1, :]) for r, count, _ in group.counts))
            parts.append(_product(whole - alone, energy, _unless_one(group.share)))
        return _product(waves.node, reduce(operator.add, parts))

    @cached_property
    def leaves(self) -> float:
        """The share of the messages that are atoms, since their node has no other edge."""
        absent = [[dict(edge.weights.atoms).get(0, 0) + 0j] for edge in self.edges]
        sharp = [np.array(sum(share for _, share in c.energies.atoms)) for c in self.classes]
        found = self._sent(Waves(None, None, list(sharp)), np.array(absent))
        return float(self.stubs @ found[:, 0].real / self.stubs.sum())
