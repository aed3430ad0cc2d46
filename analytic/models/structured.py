"""Graphs with several kinds of node and link. Each method hands one system to a solver."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Self

import sympy

from analytic import limits
from analytic.core import matrices
from analytic.core.aliases import DegreesLike, NumberLike, Points, Substitution, Values
from analytic.core.caching import cached_property
from analytic.core.local import Selection
from analytic.core.lock import guarded
from analytic.degrees.degrees import substitution
from analytic.errors import InvalidInput, NoClosedForm, NotConverged, shown
from analytic.models import calculus, support
from analytic.models.base import WholeSpectrum
from analytic.models.edges import SystemEdge, exact_bands
from analytic.models.large_degree import RandomTree
from analytic.models.local import LocalStructure
from analytic.models.of_system import SystemSpectrum
from analytic.numeric.systems import lifts
from analytic.structure import Link, Nodes, Structure, ensembles
from analytic.structure.graphs import matrix_for
from analytic.structure.system import require_allowed
from analytic.structure.weights import root_mean_square
from analytic.symbolic import systems
from analytic.typesetting.notation import Label

#: A repr is the call that makes the model, if that fits in two lines.
REPR_WIDTH = 160


class StructuredModel(SystemSpectrum, WholeSpectrum):
    """The spectrum of an infinite graph whose links join the stubs of nodes at random.

    nodes: a list of `Nodes`.
    links: a list of `Link`. They must need each kind of stub as often as the nodes have it.
    matrix: "adjacency", "laplacian" or "normalized_laplacian".

    Each message is replaced by the mean of its kind, as in the paper. Where `exact` is true that
    changes nothing, and the results are the true spectrum. Otherwise they are an approximation's.
    Counts, shares, weights and energies may be symbols. Models are immutable and compare by value.

    The class methods build the usual ensembles. They name each kind of stub by its side, its
    block, its degree or the size of its clique.

    >>> StructuredModel([Nodes({"corner": 2})], [Link(["corner"] * 3)]).exact
    True
    """

    #: The graph of a `cover`, whose lifts are its samples. It is no part of the value.
    _base: ensembles.BaseGraph | None = None

    @guarded
    def __init__(
        self, nodes: Iterable[Nodes], links: Iterable[Link], matrix: str = "adjacency"
    ) -> None:
        self._structure, self._matrix = Structure.of(nodes, links), matrices.checked(matrix)
        require_allowed(self._structure, self.operator)

    # The usual ensembles.

    @classmethod
    @guarded
    def bipartite(cls, left: DegreesLike, right: DegreesLike, matrix: str = "adjacency") -> Self:
        """Two sides with these degrees, and edges only between the sides.

        >>> StructuredModel.bipartite(3, 4).exact, StructuredModel.bipartite("2,3", 4).exact
        (True, False)
        """
        return cls(*ensembles.bipartite(left, right), matrix)

    @classmethod
    @guarded
    def regular_blocks(
        cls, counts: Points, energies: Iterable[NumberLike] | None = None, matrix: str = "adjacency"
    ) -> Self:
        """A node of block a has exactly `counts[a][b]` neighbours in block b, and `energies[a]`.

        The kind (a, b) of stub leads from block a to block b.

        >>> [group.share for group in StructuredModel.regular_blocks([[4, 2], [1, 2]]).nodes]
        [1, 2]
        """
        return cls(*ensembles.regular_blocks(counts, energies), matrix)

    @classmethod
    @guarded
    def blocks(
        cls,
        means: Points,
        degrees: Iterable[DegreesLike] | None = None,
        shares: Iterable[NumberLike] | None = None,
        matrix: str = "adjacency",
    ) -> Self:
        """A node of block a has `means[a][b]` neighbours in block b on average.

        degrees: those of each block, whose mean is the sum of its row. They are Poisson by default.
        shares: the sizes of the blocks. They follow from the means if edges connect all blocks.

        >>> StructuredModel.blocks([[5, 1], [1, 5]]).nodes[0]
        Nodes({0: 'poisson(6)'})
        """
        return cls(*ensembles.blocks(means, degrees, shares), matrix)

    @classmethod
    @guarded
    def correlated(cls, edges: object, matrix: str | None = None) -> Self:
        """Correlated degrees: `{(k, l): the number of edges between them}`, or a network.

        A network gives only its degrees, and a warning if it has weights or energies.

        matrix: by default that of a `Network`, and otherwise "adjacency".

        >>> StructuredModel.correlated({(3, 3): 9, (3, 6): 6, (6, 6): 9}).nodes
        (Nodes({3: 3}, share=8), Nodes({6: 6}, share=4))
        """
        return cls(*ensembles.correlated(edges), matrix_for(edges, matrix))

    @classmethod
    @guarded
    def cliques(cls, counts: Mapping[int, DegreesLike], matrix: str = "adjacency") -> Self:
        """Cliques: `{size: the number of that size at a node}`. An edge has the size 2.

        >>> StructuredModel.cliques({2: 1, 3: 1}).links
        (Link([2, 2]), Link([3, 3, 3]))
        """
        return cls(*ensembles.cliques(counts), matrix)

    @classmethod
    @guarded
    def cover(
        cls,
        graph: object,
        weight: str | bool | None = None,
        energy: str | bool | None = None,
        matrix: str | None = None,
    ) -> Self:
        """The universal cover of a NetworkX graph or a `Network`: the limit of its random lifts.

        Nodes that the cover cannot tell apart form one block, as in `regular_blocks`, and blocks
        are numbered from 0 by their first node. `Network.sample` and `isolated_eigenvalues` are
        those of the lifts of this graph, even where another has an equal cover.

        Parallel edges count. Self-loops are refused: give a 2-lift in which each becomes a double
        edge, which has the same cover.

        weight: by default the weights of a `Network`, or the attribute called weight in any letter
            case, with 1 where an edge lacks it. A name takes that attribute of every edge.
        energy: by default the energies of a `Network`. A name takes that attribute of every node.
            For both, False drops them, and True insists on them.
        matrix: by default that of a `Network`, and otherwise "adjacency".

        >>> import networkx as nx
        >>> StructuredModel.cover(nx.petersen_graph()).nodes
        (Nodes({(0, 0): 3}, share=10),)
        """
        parts, base = ensembles.cover(graph, weight, energy)
        model = cls(*parts, matrix_for(graph, matrix))
        model._base = base
        return model

    @classmethod
    @guarded
    def disordered(
        cls,
        degrees: DegreesLike,
        weights: Points = 1,
        energies: Points = 0,
        matrix: str = "adjacency",
    ) -> Self:
        """Independent weights on the edges and energies on the nodes.

        Each is a number, `{value: share}`, "uniform(a,b)", "normal(m,s)" with the standard
        deviation s, or "cauchy(m,s)" with the half-width s. For the last three, give the model to
        `Ensemble`, `PopulationDynamics` or `Network.sample`.

        >>> StructuredModel.disordered(4, weights={1: 1, -1: 1}).exact
        True
        """
        return cls(*ensembles.disordered(degrees, weights, energies), matrix)

    # Which spectrum is meant.

    @property
    def nodes(self) -> tuple[Nodes, ...]:
        """The classes of nodes, without those whose share is 0."""
        return self._structure.nodes

    @property
    def links(self) -> tuple[Link, ...]:
        """The links, without those whose share is 0."""
        return self._structure.links

    @property
    def matrix(self) -> str:
        """The matrix whose spectrum this is: "adjacency", "laplacian" or "normalized_laplacian"."""
        return self._matrix

    @property
    def free_symbols(self) -> frozenset[sympy.Symbol]:
        """The symbolic parameters."""
        return self._structure.free_symbols

    @cached_property
    @guarded
    def exact(self) -> bool:
        """Whether all messages of a kind are proved equal, which gives the true spectrum."""
        if self._structure.continuous or not self.bounded:
            return False
        counts = (count.weights() for group in self.nodes for _, count in group.stubs)
        return all(len(set(table) - {0}) == 1 for table in counts) and self._system.varying is None

    def with_matrix(self, name: str) -> Self:
        """The same model for the matrix of this name.

        >>> StructuredModel.bipartite(3, 4).with_matrix("laplacian").matrix
        'laplacian'
        """
        return self._rebuilt(self.nodes, self.links, name)

    def _rebuilt(self, nodes: Iterable[Nodes], links: Iterable[Link], matrix: str) -> Self:
        model = type(self)(nodes, links, matrix)
        model._base = self._base
        return model

    @guarded
    def subs(self, values: Substitution, value: NumberLike | None = None) -> Self:
        """The same model with values for symbols: a mapping, or one parameter and its value.

        >>> from sympy.abc import t
        >>> StructuredModel.cliques({3: t}).subs(t, 2) == StructuredModel.cliques({3: 2})
        True
        """
        parts = self._structure.substituted(substitution(self.free_symbols, values, value))
        return self._rebuilt(*parts, self.matrix)

    def local(
        self, degree: NumberLike | None = None, group: int | None = None, node: Hashable = None
    ) -> LocalStructure:
        """The spectrum as some of the nodes see it, as a `.LocalStructure`. Give one of:

        degree: a number of neighbours. A triangle at a node brings two.
        group: the position of a class in `nodes`.
        node: a node of the graph of a `cover`.

        >>> StructuredModel.bipartite(3, 4).local(group=0).atoms()
        [(0.0, 0.25)]
        >>> StructuredModel.bipartite(3, 4).local(degree=4).atoms()
        []
        """
        return LocalStructure(self, Selection.of(degree, group, node))

    def _class_of(self, selection: Selection) -> int:
        """That of a node of the graph under a cover."""
        if self._base is None or not self._base.labels:
            raise InvalidInput(
                "this model holds no graph with named nodes",
                "give degree or group, or make it with StructuredModel.cover(graph)",
            )
        if selection.value not in (labels := self._base.labels):
            raise selection.absent(f"the nodes of the cover's graph are {shown(list(labels), 60)}")
        return self._base.classes[labels.index(selection.value)]

    def _random_tree(self) -> RandomTree:
        return RandomTree.of(self._structure)

    # Exact results.

    @guarded
    def equations(self) -> list[sympy.Eq]:
        r"""The equations of each message $g$, each self-energy $\sigma$, and the transform $G$.

        They give the true spectrum if the model is `exact`, and else the approximation. Kinds are
        numbered from 1, in the order in which the nodes name them. A link whose corners differ
        adds amplitudes $a$. A name that a parameter has gains "prime". Counts need finite support.

        >>> StructuredModel.cliques({3: 2}).equations()
        [Eq(g, 1/(-sigma + z)), Eq(sigma, 2*g/(1 - g)), Eq(G, 1/(-2*sigma + z))]
        """
        return systems.self_consistent(self._system, self.free_symbols)

    @guarded
    def _outer_edge(self, side: int) -> sympy.Expr:
        try:
            return self._symbolic.support.edge(side)
        except (InvalidInput, NoClosedForm, NotConverged):
            if self.free_symbols or not self.bounded:
                raise
        return SystemEdge(self._system, side, repr(self))

    def band_edge(self) -> sympy.Expr:
        """The top edge of the bands, as radicals or a `CRootOf`; 0 if there is no band.

        It is the true one if `exact`, else the approximation's. An atom or an isolated eigenvalue
        may lie above it. Symbols are served as in `exact_atoms`. Where numbers give no exact form,
        as for hundreds of kinds, it is a number that `float` or `evalf` works out to any digits.

        >>> StructuredModel.regular_blocks([[1, 2], [2, 0]]).band_edge()
        sqrt(1 + 2*sqrt(7))
        """
        return self._outer_edge(1)

    def lowest_edge(self) -> sympy.Expr:
        """The bottom edge, as for `band_edge`: the true one if `exact`, else the approximation's.

        >>> StructuredModel.cliques({3: 2}).lowest_edge()
        1 - 2*sqrt(2)
        """
        return self._outer_edge(-1)

    @guarded
    def exact_bands(self) -> list[tuple[sympy.Expr, sympy.Expr]]:
        """Every band as an exact (left, right): true ones if `exact`, else the approximation's.

        They ascend. Numbers give radicals or a `CRootOf`, and bands that touch are one band. Where
        they give no exact form, the bands are those of `bands`, with ends that `evalf` works out.

        Symbols are served as in `exact_atoms`, and the list holds for all valid values. At some of
        them two bands may touch, or a band may shrink to a point, which then holds no density.

        >>> from sympy.abc import a, b
        >>> StructuredModel.bipartite(a, b).exact_bands()[-1]
        (Abs(sqrt(a - 1) - sqrt(b - 1)), sqrt(a - 1) + sqrt(b - 1))
        """
        return exact_bands(self, lambda: self._symbolic.support.edges(), bool(self.free_symbols))

    @guarded
    def critical_values(self, p: sympy.Symbol) -> list[sympy.Expr]:
        """The exact values of the parameter p at which the number of bands or atoms changes.

        They ascend, and include those at which a gap closes and opens again, or a band shrinks to
        a point. The changes are the true ones if `exact`, else the approximation's.

        A count is taken as a real number above 1, and shares as above 0. A value at which a weight
        is 0 is listed only if its two sides differ. All else in the model must be rational.

        >>> w = sympy.Symbol("w", positive=True)
        >>> links = [Link(["a", "a"], share=2), Link(["b", "b"], w)]
        >>> StructuredModel([Nodes({"a": 2, "b": 1})], links).critical_values(w)
        [sqrt(2)]
        """
        p = calculus.parameter(self.free_symbols, p)
        return systems.critical_values(self._symbolic, p)

    # Numeric results.

    def isolated_eigenvalues(self, digits: int | None = None) -> list[Values]:
        """The eigenvalues that the structure puts outside the bands and atoms, ascending.

        Each comes as often as its multiplicity, and is right to rounding or to `digits`. They are
        those of large graphs if `exact`, and else the approximation's. The search is that of
        `bands`, but these have no mass by which to check it.

        Those of a `cover` need no search. They are the eigenvalues of its graph that lie outside
        the bands and atoms, which every lift has.

        >>> StructuredModel.bipartite(4, 9).isolated_eigenvalues()
        [-6.0, 6.0]
        """
        if self._base is None:
            return support.positions(self._support(digits, isolated=True).isolated, digits)
        what = "the number of nodes of the graph of this cover"
        remedy = "take the eigenvalues() of its Network that lie outside bands() and atoms()"
        limits.require_at_most(len(self._base.classes), limits.COVER_NODES, what, remedy)
        found = lifts.isolated(self._structure, self._base, self.operator, self._support(digits))
        return support.positions(found, digits)

    # As a spectrum, and as a value.

    @cached_property
    def _summary(self) -> str:
        """How many parts it has, in words."""
        counts = len(self._structure.kinds), len(self.nodes), len(self.links)
        words = ("kind", "kinds"), ("class", "classes"), ("link", "links")
        return ", ".join(f"{n} {word[n != 1]}" for n, word in zip(counts, words, strict=True))

    @cached_property
    def label(self) -> str:
        caveat = ", exact" if self.exact else " in the approximation"
        return f"Structured model{caveat}, {self._summary}{self._structure.remarks}"

    @cached_property
    def true_of(self) -> str:
        return "the infinite ensemble" if self.exact else "the approximation by mean messages"

    @guarded
    def weight_scale(self) -> float:
        return 1.0 if self.operator.normalised else root_mean_square(self._structure)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, StructuredModel):
            return NotImplemented
        return (self._structure, self.matrix) == (other._structure, other.matrix)

    def __hash__(self) -> int:
        return hash((self._structure, self.matrix))

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.nodes, self.links, self.matrix), {"_base": self._base}

    def __repr__(self) -> str:
        end = self.operator.argument
        whole = f"StructuredModel({list(self.nodes[:4])}, {list(self.links[:4])}{end})"
        short = max(len(self.nodes), len(self.links)) <= 4 and len(whole) <= REPR_WIDTH
        return whole if short else f"<StructuredModel of {self._summary}{end}>"

    def _repr_latex_(self) -> str:
        return rf"$\text{{{self.label}{self.operator.mention(': {title}')}}}$"

    def _latex_rows_(self) -> list[sympy.Basic]:
        words = f"for the {self.operator.title},", f"true of {self.true_of}"
        return [*(Label(rf"\text{{{line}}}") for line in words), *self.equations()]
