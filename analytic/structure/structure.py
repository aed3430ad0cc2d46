"""Classes of nodes and links that fit: every stub finds a corner, and every corner a stub."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import sympy
from sympy import Expr

from analytic import limits
from analytic.core import cancellation
from analytic.core.caching import cached_property
from analytic.degrees.degrees import require_free_names
from analytic.errors import InvalidInput, shown
from analytic.structure.disorder import Disorder
from analytic.structure.parts import Kind, Link, Nodes, differ, is_list
from analytic.symbols import RESERVED


def _present(given: object, kind: type, name: str) -> tuple:
    """The classes or links, without those whose share is 0."""
    items = tuple(given) if isinstance(given, Iterable) and is_list(given) else (given,)
    for item in items:
        if not isinstance(item, kind):
            raise InvalidInput(
                f"{name} holds {shown(item)}", f"give a list of {kind.__name__} objects"
            )
    return tuple(item for item in items if not item.share.is_zero)


@dataclass(frozen=True)
class Structure:
    """A checked description. Make one with `of`."""

    nodes: tuple[Nodes, ...]
    links: tuple[Link, ...]
    #: For a local spectrum, the classes over which G is the mean. They send no messages.
    chosen: tuple[Nodes, ...] = ()

    @property
    def roots(self) -> tuple[Nodes, ...]:
        """The classes over which G is the mean."""
        return self.chosen or self.nodes

    @classmethod
    def of(cls, nodes: Iterable[Nodes] | Nodes, links: Iterable[Link] | Link) -> "Structure":
        """Leave out what has the share 0 or takes no stub that exists, and check the rest."""
        found = cls(_present(nodes, Nodes, "nodes"), _present(links, Link, "links"))
        limits.require_at_most(len(found.kinds), limits.KINDS, "the number of kinds")
        found = found._respelled()
        require_free_names(found.free_symbols, RESERVED)
        found._require_balance()
        return found

    def _respelled(self) -> "Structure":
        """With one form for weights and energies that are equal or opposite."""
        weights = [w for link in self.links for row in link.weight for w in row]
        if not (new := cancellation.respellings(weights + [group.energy for group in self.nodes])):
            return self
        nodes = (Nodes(dict(g.stubs), g.share, new.get(g.energy, g.energy)) for g in self.nodes)
        links = (
            Link(link.kinds, [[new.get(w, w) for w in row] for row in link.weight], link.share)
            for link in self.links
        )
        return Structure(tuple(nodes), tuple(links))

    @cached_property
    def stubs(self) -> dict[Kind, Expr]:
        """The mean number of each kind of stub at a node."""
        terms = defaultdict(list)
        for group in self.nodes:
            for kind, count in group.stubs:
                terms[kind].append(group.share * count.mean())
        total = sympy.Add(*(group.share for group in self.nodes))
        return {kind: sympy.Add(*parts) / total for kind, parts in terms.items()}

    @cached_property
    def ends(self) -> dict[Kind, Expr]:
        """The corners of each kind, counted with the shares of their links."""
        terms = defaultdict(list)
        for link in self.links:
            for kind in link.kinds:
                terms[kind].append(link.share)
        return {kind: sympy.Add(*parts) for kind, parts in terms.items()}

    @property
    def kinds(self) -> tuple[Kind, ...]:
        """In the order in which the nodes name them."""
        return tuple(self.stubs)

    @cached_property
    def free_symbols(self) -> frozenset[sympy.Symbol]:
        """The symbolic parameters."""
        values = {value for part in self.nodes + self.links for value in part.parameters}
        return frozenset[sympy.Symbol]().union(*(value.free_symbols for value in values))

    @property
    def finite(self) -> bool:
        """Whether every count has finitely many values."""
        return all(count.is_finite for group in self.nodes for _, count in group.stubs)

    @property
    def pairwise(self) -> bool:
        """Whether every link is one edge, so that the infinite graph is a tree."""
        return all(len(link.kinds) == 2 for link in self.links)

    @cached_property
    def continuous(self) -> bool:
        """Whether some weight or energy has a continuous distribution."""
        parts = self.nodes + self.links
        return any(isinstance(value, Disorder) for part in parts for value in part.parameters)

    @cached_property
    def remarks(self) -> str:
        """The mean number of stubs and any distribution, which tell models of one shape apart."""
        mean = sympy.Add(*self.stubs.values())
        weights = {w for link in self.links for row in link.weight for w in row}
        values = {"weights": weights, "energies": {group.energy for group in self.nodes}}
        laws = (
            f", {k} {v}" for k, found in values.items() for v in found if isinstance(v, Disorder)
        )
        return (f", {float(mean):.3g} stubs a node" if mean.is_number else "") + "".join(
            sorted(laws)[:2]
        )

    def require_numbers(self, purpose: str) -> None:
        """Refuse symbolic parameters."""
        if names := ", ".join(sorted(map(str, self.free_symbols))):
            raise InvalidInput(
                f"{purpose} needs numbers, but the model depends on {names}",
                "give values with subs",
            )

    def substituted(self, rule: Mapping[Expr, Expr]) -> tuple[list[Nodes], list[Link]]:
        """The parts with values for symbols. A link goes once all its kinds lose their stubs."""
        nodes = [group.substituted(rule) for group in self.nodes]
        left = {kind for group in nodes if not group.share.is_zero for kind, _ in group.stubs}
        links = [link.substituted(rule) for link in self.links if left.intersection(link.kinds)]
        return nodes, links

    def _require_balance(self) -> None:
        """Among kinds that links connect, stubs and ends must stand in one proportion."""
        stubs, ends = self.stubs, self.ends
        if not stubs:
            raise InvalidInput(
                "no node has a stub, so there are no edges", "give some a count above 0"
            )
        for kind in stubs:
            if kind not in ends:
                raise InvalidInput(
                    f"the kind {shown(kind)} has stubs but no link", "add a Link that takes it"
                )
            if stubs[kind].has(sympy.oo):
                raise InvalidInput(
                    f"the mean count of {shown(kind)} stubs is infinite", "truncate it"
                )
        for kind in ends:
            if kind not in stubs:
                raise InvalidInput(
                    f"a link takes the kind {shown(kind)}, but no node has such a stub",
                    f"the kinds are {shown(list(stubs), 100)}",
                )
        ratio = {kind: stubs[kind] / ends[kind] for kind in stubs}
        for first, *others in (link.kinds for link in self.links):
            for kind in others:
                if differ(ratio[first], ratio[kind]):
                    raise InvalidInput(
                        f"the stubs do not balance: with {shown(stubs[first])} of the kind "
                        f"{shown(first)} at a node, the links need "
                        f"{shown(ratio[first] * ends[kind])} of the kind {shown(kind)}, but there "
                        f"are {shown(stubs[kind])}",
                        "change a share or a count",
                    )
