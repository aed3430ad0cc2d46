"""Commit a9c005c: what it could pickle beyond the release before it, and what is asked of each."""

from fractions import Fraction
from functools import partial

import networkx as nx
import sympy

import analytic as an
from analytic import plotting
from tests.released.v1 import cases as v1
from tests.released.v1.cases import c, p, used
from tests.released.v2 import cases as v2
from tests.released.v2.cases import HALF, X, numbers

S = an.StructuredModel


def at_half(formula):
    """A formula at x = 1/2, whichever symbol of that name it holds."""
    values = {"x": HALF, "c": 3, "p": HALF}
    return float(formula.subs({s: values[s.name] for s in formula.free_symbols}))


def ask_structure(item):
    return [repr(item.nodes), repr(item.links), item.matrix]


def ask_solved(item):
    return [*ask_structure(item), item.exact, numbers(item.density(X, 0.3)), str(item.moment(4))]


def ask_cover(item):
    """Every lift has the eigenvalues of the graph that the model holds."""
    return [*ask_solved(item), numbers(an.Network.sample(item, 8, seed=1).eigenvalues())]


def ask_weighted(item):
    classes = None if item.classes is None else item.classes.tolist()
    values = item.eigenvalues(), item.dense_density(X, 0.3), item.energies
    return [repr(item), str(item.edges()), str(item.moment(2)), classes, numbers(values)]


def ask_printed(item):
    return [item.ok, [step.title for step in item.steps], bool(item.latex()), bool(item.json())]


def edge_and_triangle():
    return S.cliques({2: 1, 3: 1})


def weighted():
    rows = [("a", "b", Fraction(1, 3)), ("b", "c", -2.5), ("c", "a", 1), ("c", "d", 2)]
    return an.Network(rows, "laplacian", weight=True, energy=[0, 1, "1/7", 2])


def weighted_comparison():
    graph = nx.cycle_graph(12)
    nx.set_edge_attributes(graph, {edge: 1 + sum(edge) % 3 for edge in graph.edges}, "weight")
    return an.compare(an.Network(graph, weight=True), eps=1, seed=1, null="correlations")


STRUCTURES = {
    "cliques": edge_and_triangle,
    "bipartite": partial(S.bipartite, "2,3", 4, "laplacian"),
    "regular_blocks": partial(S.regular_blocks, [[4, 2], [1, 2]], [0, 1]),
    "correlated": partial(S.correlated, {(3, 3): 9, (3, 6): 6, (6, 6): 9}),
    "signs": partial(S.disordered, 4, {1: 1, -1: 1}),
}
DESCRIPTIONS = {
    "symbolic_structure": partial(S.cliques, {3: c}),
    "poisson_blocks": partial(S.blocks, [[5, 1], [1, 3]]),
    "anderson": partial(S.disordered, 3, "normal(0,1)", "uniform(-2,2)"),
    "lloyd": partial(S.disordered, 3, 1, "cauchy(0,1/2)"),
}

#: name: (how it was made, the results that it gives)
SAMPLES = {
    **v2.SAMPLES,
    **{name: (make, ask_solved) for name, make in STRUCTURES.items()},
    **{name: (make, ask_structure) for name, make in DESCRIPTIONS.items()},
    "structure_used": (lambda: used(edge_and_triangle(), ask_solved, S.bands), ask_solved),
    "cover": (lambda: S.cover(nx.cubical_graph()), ask_cover),
    "nodes": (lambda: an.Nodes({"edge": "1,2"}, p, "normal(0,1)"), repr),
    "link": (lambda: an.Link(["a", "a", "b"], [[0, 1, 2], [1, 0, 2], [2, 2, 0]], 3), repr),
    "closed_density": (
        lambda: edge_and_triangle().closed_form(),
        lambda item: [at_half(item.density), at_half(item.inside)],
    ),
    "symbolic_closed_density": (
        lambda: S.cliques({3: c}).closed_form(),
        lambda item: at_half(item.density),
    ),
    "cubic_closed_density": (
        lambda: S.disordered("2,3").closed_form(),
        lambda item: at_half(item.density),
    ),
    "structured_density": (lambda: edge_and_triangle().closed_form().density, at_half),
    "cubic_inside": (lambda: S.disordered("2,3").closed_form().inside, at_half),
    "cauchy_polynomial": (lambda: edge_and_triangle().cauchy_polynomial().as_expr(), str),
    "system_edge": (lambda: S.disordered("2,3", weights=sympy.pi).band_edge(), float),
    "structured_derivation": (lambda: an.derive(edge_and_triangle(), 15), ask_printed),
    "structured_report": (lambda: an.verify(S.bipartite(3, 4), 15), v1.ask_report),
    "structured_ensemble": (
        lambda: an.Ensemble(S.disordered(3, energies="uniform(-2,2)")),
        v2.ask_spectrum,
    ),
    "structured_population": (lambda: an.PopulationDynamics(edge_and_triangle(), 200, 1), repr),
    "weighted_network": (weighted, ask_weighted),
    "weighted_network_used": (lambda: used(weighted(), ask_weighted), ask_weighted),
    "structured_sample": (
        lambda: an.Network.sample(S.regular_blocks([[2, 1], [1, 2]], [0, 1]), 12, seed=1),
        ask_weighted,
    ),
    "weighted_estimate": (lambda: plotting.Estimate(weighted(), 3), v2.ask_curve),
    "weighted_comparison": (weighted_comparison, lambda item: item.as_dict()),
    "finding": (lambda: weighted_comparison().upper, vars),
    "curves": (lambda: weighted_comparison().curves, lambda item: numbers(item.network[::50])),
}
