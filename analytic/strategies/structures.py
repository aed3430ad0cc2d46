"""Random models with structure."""

from collections.abc import Iterable

from hypothesis import strategies as st

from analytic import limits
from analytic.core import exact
from analytic.core import matrices as known
from analytic.models.structured import StructuredModel
from analytic.strategies.draws import degrees, graphs, several


@st.composite
def _structures(draw: st.DrawFn, most: int, matrix: known.Matrix) -> StructuredModel:
    weights = st.sampled_from([1, 2, "1/2", *[-1] * (not matrix.normalised)])
    energies = st.sampled_from([0] if matrix.normalised else [0, 1, -1, "1/3"])
    counts, shares, side = degrees(2, 6), st.integers(1, 3), st.integers(1, 6)
    sizes = draw(st.lists(st.integers(1, 2), min_size=1, max_size=most))

    def regular(pairs: list[int]) -> list[list[int]]:
        """Between the blocks a and b lie sizes[a] sizes[b] n edges, for an n of their own."""
        return [[pairs[a + b] * size for b, size in enumerate(sizes)] for a in range(len(sizes))]

    def table(
        keys: st.SearchStrategy[object], values: st.SearchStrategy[object]
    ) -> st.SearchStrategy[object]:
        return st.dictionaries(keys, values, min_size=1, max_size=most)

    blocks = st.lists(st.integers(1, 2), min_size=2 * len(sizes), max_size=2 * len(sizes)).map(
        regular
    )
    each = st.lists(energies, min_size=len(sizes), max_size=len(sizes))
    arguments = {
        "regular_blocks": st.tuples(blocks, each),
        "bipartite": st.tuples(counts, counts),
        "cliques": st.tuples(table(st.integers(2, 4), counts)),
        "correlated": st.tuples(
            table(st.tuples(side, side).map(lambda p: (min(p), max(p))), shares)
        ),
        "disordered": st.tuples(counts, table(weights, shares), table(energies, shares)),
        "cover": st.tuples(graphs(most + 2)),
    }
    name = draw(st.sampled_from(list(arguments)))
    return getattr(StructuredModel, name)(*draw(arguments[name]), matrix=matrix.name)


def structures(
    most: int = 2, matrices: str | Iterable[str] = "adjacency"
) -> st.SearchStrategy[StructuredModel]:
    """Regular blocks, two sides, cliques, correlated degrees, disorder and covers, with numbers.

    `most` bounds the blocks, sizes of clique, pairs of degrees, weights and energies. A cover is
    that of a graph with up to two more nodes. They shrink to one regular block.

    >>> from analytic import falsify
    >>> falsify(lambda model: model.exact, structures()).exact
    False
    """
    most = exact.whole(most, "the most parts", 1, limits.EXAMPLE_SIZE - 2)
    chosen = st.sampled_from(several(matrices, "matrices", known.named))
    return chosen.flatmap(lambda matrix: _structures(most, matrix))
