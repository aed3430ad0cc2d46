"""The coefficients of the self-consistent equations of a structure: all that the solvers see.

sigma_r is what one link adds to the self-energy of a node, at a stub of the kind r. A node of the
class a has k_ar such stubs, and the resolvent scale_a/D_a with

    D_a = slope_a z - energy_a - sum over r of k_ar sigma_r.

A link is a small symmetric matrix M. The node at its corner i, of the kind r, sends it the message

    g_i = mean of 1/(D_a + sigma_r - M_ii), over the classes, with the weights share_a k_ar,

which is the paper's Eq. (19) for one kind. The link returns

    sigma_r = mean of M_ii + m (diag(1/g) - N)**-1 m, over the corners of the kind r,

where m is column i of M at the other corners, and N is M among those, without its diagonal. For an
edge of weight w that is M_ii + w**2 g. The Cauchy transform is G = sum of share_a scale_a/D_a.

For the adjacency matrix M holds the link's weights, and for the Laplacian it is the link's own
Laplacian L. For the normalised Laplacian it is L - z diag(L): a node then has the slope 0, and its
mean strength as its scale. Otherwise both are 1.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import cancellation
from analytic.core.matrices import Matrix
from analytic.errors import InvalidInput, shown
from analytic.structure.disorder import Disorder
from analytic.structure.parts import Kind, Link, Nodes, Square
from analytic.structure.refinement import numbered, refined, summed
from analytic.structure.structure import Structure


class NodeClass(NamedTuple):
    """Nodes with the same numbers of stubs. The shares of all classes add up to 1."""

    share: Expr
    #: {the number of a kind: k}, without zeros.
    counts: dict[int, Expr]
    energy: Expr
    slope: int
    scale: Expr


class Message(NamedTuple):
    """The g sent through a stub of one kind, to corners with M_ii = constant + slope z."""

    kind: int
    constant: Expr
    slope: Expr


class Corner(NamedTuple):
    """Corners that see their link alike. The shares of those of one kind add up to 1.

    The other corners fall into groups that symmetry keeps equal. Group j has `sizes[j]` members,
    each of which receives the message `incoming[j]`, and has the entry `column[j]` of m.
    `among[j][l]` is the sum of N from one member of j to all of l. So, with the amplitudes

        a_j = column_j + sum over l of among_jl g_l a_l,

    the corner returns M_ii + sum over j of sizes_j column_j g_j a_j.
    """

    share: Expr
    #: The number of the message that its own node sends, which holds the kind and M_ii.
    own: int
    incoming: tuple[int, ...]
    sizes: tuple[int, ...]
    column: tuple[Expr, ...]
    among: Square


@dataclass(frozen=True, eq=False)
class System:
    """Kinds, messages and classes are numbered from 0, in the order of these tuples."""

    kinds: tuple[Kind, ...]
    classes: tuple[NodeClass, ...]
    messages: tuple[Message, ...]
    corners: tuple[Corner, ...]
    #: For each kind, (the number of a class, the share of the stubs that it holds).
    holders: tuple[tuple[tuple[int, Expr], ...], ...]
    #: For a local spectrum, what stands in G for the share of each class.
    chosen: tuple[Expr, ...] = ()

    @property
    def numerators(self) -> list[Expr]:
        """Those of G, for each class."""
        shares = self.chosen or (group.share for group in self.classes)
        return [share * group.scale for share, group in zip(shares, self.classes, strict=True)]

    @classmethod
    def of(cls, structure: Structure, matrix: Matrix) -> "System":
        """For counts with finitely many values, and a matrix that `require_allowed` has passed."""
        if structure.continuous:
            raise InvalidInput(
                "continuous weights or energies have no formula here",
                "Ensemble(model) gives the true spectrum in numbers, as do density and plot with "
                "--method ensemble",
            )
        index = {kind: r for r, kind in enumerate(structure.kinds)}
        numbers: dict[Message, int] = {}
        shares: dict[Corner, Expr] = defaultdict(int)
        for link in structure.links:
            own = [numbers.setdefault(m, len(numbers)) for m in _messages(link, index, matrix)]
            for kind, corner in zip(link.kinds, _corners(link, own, matrix.sign), strict=True):
                shares[corner] += link.share / structure.ends[kind]
        corners = tuple(corner._replace(share=_tidy(s)) for corner, s in shares.items())
        messages, strength = tuple(numbers), [S.Zero] * len(index)
        for corner in corners:
            strength[messages[corner.own].kind] -= corner.share * messages[corner.own].slope
        classes = tuple(_classes(structure.nodes, index, matrix, strength))
        held: list[list[tuple[int, Expr]]] = [[] for _ in index]
        for a, group in enumerate(classes):
            for r, k in group.counts.items():
                held[r].append((a, group.share * k))
        totals = [sympy.Add(*(stubs for _, stubs in row)) for row in held]
        holders = (
            tuple((a, _tidy(stubs / total)) for a, stubs in row)
            for row, total in zip(held, totals, strict=True)
        )
        whole = cls(structure.kinds, classes, messages, corners, tuple(holders))
        if not structure.chosen:
            return whole
        return whole._seen_from(_classes(structure.chosen, index, matrix, strength))

    def _seen_from(self, roots: Iterable[NodeClass]) -> "System":
        """With G as the mean over these. One that a truncation left out gets a class of share 0."""
        classes, shares = list(self.classes), [S.Zero] * len(self.classes)
        number = {(group.energy, *group.counts.items()): a for a, group in enumerate(classes)}
        for root in roots:
            a = number.setdefault((root.energy, *root.counts.items()), len(classes))
            if a == len(classes):
                classes.append(root._replace(share=S.Zero))
                shares.append(S.Zero)
            shares[a] += root.share
        return replace(self, classes=tuple(classes), chosen=tuple(map(_tidy, shares)))

    @property
    def varying(self) -> int | None:
        """A kind whose messages may differ; None if all are equal, so that means lose nothing.

        This follows the messages outwards, one step at a time, as colour refinement does.
        """
        if len(self.corners) == sum(map(len, self.holders)) == len(self.kinds):
            return None  # Each mean has one term.
        old, new = None, [0] * len(self.kinds)
        while new != old:
            old = new
            sent = [
                {self._sent(message, a, old) for a, _ in self.holders[message.kind]}
                for message in self.messages
            ]
            colours, returned = numbered(map(frozenset, sent)), defaultdict(set)
            for corner, walks in zip(self.corners, self._walks(colours), strict=True):
                kind, *diagonal = self.messages[corner.own]
                returned[kind].add((*diagonal, walks))
            kinds = (message.kind for message in self.messages)
            counts = [*zip(kinds, map(len, sent), strict=True)]
            for kind, count in counts + [(r, len(values)) for r, values in returned.items()]:
                if count > 1:
                    return kind
            new = numbered((colour, *returned[r]) for r, colour in enumerate(old))
        return None

    def _walks(self, colours: list[int]) -> list[Hashable]:
        """What fixes the return of each corner, if messages of one colour are equal.

        The groups of all corners are refined together, so that those of one colour have the same
        amplitude, however a link numbers its corners. A change of sign at one of the other corners
        leaves the return as it is, so each group comes twice, once with each sign.
        """
        starts: list[Hashable] = []
        rows, terms = [], []
        for corner in self.corners:
            groups = list(product(range(len(corner.sizes)), (1, -1)))
            places = list(enumerate(groups, len(starts)))
            for j, sign in groups:
                starts.append((colours[corner.incoming[j]], sign * corner.column[j]))
                row = corner.among[j]
                rows.append([(n, sign * s * row[i]) for n, (i, s) in places if row[i] != 0])
            terms.append([(n, corner.sizes[j]) for n, (j, _) in places if corner.column[j] != 0])
        alike = refined(starts, rows, view=summed)
        return [summed([(alike[n], size) for n, size in row]) for row in terms]

    def _sent(self, message: Message, a: int, colours: list[int]) -> Hashable:
        """What fixes the message of one class, if kinds of one colour have the same sigma."""
        others: dict[int, Expr] = defaultdict(int)
        for r, k in self.classes[a].counts.items():
            others[colours[r]] += k - int(r == message.kind)
        counts = frozenset(item for item in others.items() if item[1] != 0)
        return self.classes[a].energy, message.constant, message.slope, counts


def require_allowed(structure: Structure, matrix: Matrix) -> None:
    """The normalised Laplacian divides by the roots of strengths, and has 1 on its diagonal."""
    if not matrix.normalised:
        return
    for group in structure.nodes:
        if group.energy != 0:
            raise InvalidInput(
                f"the {matrix.title} takes no energies, but some nodes have {shown(group.energy)}",
                "use another matrix",
            )
    for row in (row for link in structure.links for row in link.weight):
        if any(map(_reaches_below_zero, row)) or sympy.Add(*row) == 0:
            raise InvalidInput(
                f"the {matrix.title} needs weights of 0 or more, and one above 0 at each corner, "
                f"but a corner has {shown(list(row))}",
                "use another matrix",
            )


def _reaches_below_zero(value: Expr) -> bool:
    return bool(
        (value.middle - value.reach if isinstance(value, Disorder) else value).is_extended_negative
    )


def _tidy(value: Expr) -> Expr:
    return value if value.is_Rational else sympy.factor(value)


def _messages(link: Link, index: dict[Kind, int], matrix: Matrix) -> Iterator[Message]:
    for kind, row in zip(link.kinds, link.weight, strict=True):
        total = sympy.Add(*row) if matrix.semidefinite else S.Zero
        diagonal = cancellation.revealed(total, "the sum of the weights at a corner")
        yield Message(index[kind], diagonal, -diagonal if matrix.normalised else S.Zero)


def _corners(link: Link, own: list[int], sign: int) -> Iterator[Corner]:
    """Each corner's view of the link, with the share 0.

    The views are refined together, which puts their groups in one order. So corners that a
    symmetry of the link maps to each other come out equal.
    """
    size = len(own) - 1
    views = [[j for j in range(len(own)) if j != i] for i in range(len(own))]
    starts, joined = [], []
    for i, others in enumerate(views):
        for j in others:
            starts.append((own[j], link.weight[i][j]))
            joined.append([(n, link.weight[j][v]) for n, v in enumerate(others, i * size)])
    colours = refined(starts, joined)
    for i, (weights, others) in enumerate(zip(link.weight, views, strict=True)):
        group = colours[i * size : (i + 1) * size]
        sizes = Counter(sorted(group))
        firsts = [group.index(n) for n in sizes]
        rows = [[(n, link.weight[j][v]) for n, v in enumerate(others)] for j in others]
        among = tuple(
            tuple(sign * sympy.Add(*(w for v, w in rows[j] if group[v] == n)) for n in sizes)
            for j in firsts
        )
        incoming = tuple(own[others[j]] for j in firsts)
        column = tuple(sign * weights[others[j]] for j in firsts)
        yield Corner(S.Zero, own[i], incoming, tuple(sizes.values()), column, among)


def _combinations(group: Nodes) -> Iterator[tuple[Expr, dict[Kind, Expr]]]:
    """Each choice of counts, with its share."""
    for choice in product(*(count.weights().items() for _, count in group.stubs)):
        counts = {kind: k for (kind, _), (k, _) in zip(group.stubs, choice, strict=True) if k != 0}
        yield sympy.Mul(group.share, *(p for _, p in choice)), counts


def _classes(
    nodes: tuple[Nodes, ...], index: dict[Kind, int], matrix: Matrix, strength: list[Expr]
) -> Iterator[NodeClass]:
    sizes = ([len(k.weights("this method")) for _, k in group.stubs] for group in nodes)
    what = "the number of combinations of counts at a node"
    limits.require_at_most(sum(map(math.prod, sizes)), limits.CLASSES, what, "truncate the counts")
    total = sympy.Add(*(group.share for group in nodes))
    for group in nodes:
        for share, given in _combinations(group):
            counts = {index[kind]: k for kind, k in given.items()}
            scaled = matrix.normalised and bool(counts)  # An isolated node has the eigenvalue 0.
            scale = sympy.Add(*(k * strength[r] for r, k in counts.items())) if scaled else S.One
            yield NodeClass(_tidy(share / total), counts, group.energy, int(not scaled), scale)
