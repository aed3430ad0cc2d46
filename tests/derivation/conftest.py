from functools import cache

import networkx as nx
import pytest
import sympy

import analytic as an

a, b, c, d, p, q, k = sympy.symbols("a b c d p q k")
MODELS = {
    "regular": an.ConfigurationModel({c: 1}),
    "paper": an.ConfigurationModel("5,10"),
    "two symbols": an.ConfigurationModel({a: p, b: 1 - p}),
    "swapped": an.ConfigurationModel({a: 1 - p, b: p}),
    "quartic": an.ConfigurationModel("2,3,4"),
    "twenty": an.ConfigurationModel(range(2, 22)),
    "hubs": an.ConfigurationModel({j * j: 1000 // j for j in range(1, 60)}),
    "poisson": an.ConfigurationModel("poisson(5)"),
    "heavy": an.ConfigurationModel("barabasi_albert(3)"),
    "chung-lu": an.ChungLu("2.5,7"),
    "semicircle": an.ChungLu({c: 1}),
    "atoms only": an.ConfigurationModel("0,1"),
    "long quadratic": an.ConfigurationModel("1:1,2:1e-30"),
    "long cubic": an.ConfigurationModel("3:1,20:1e-30"),
    "leaves": an.ConfigurationModel("1:0.9,10:0.1"),
    "laplacian paper": an.ConfigurationModel("5,10", "laplacian"),
    "normalized regular": an.ConfigurationModel({c: 1}, "normalized_laplacian"),
    "normalized chung-lu": an.ChungLu("0,2.5,7", "normalized_laplacian"),
}
#: These take longer, and only CI derives them.
SLOW = {
    "laplacian regular": an.ConfigurationModel({c: 1}, "laplacian"),
    "laplacian leaves": an.ConfigurationModel("0,1,2,3", "laplacian"),
    "laplacian twenty": an.ConfigurationModel(range(2, 22), "laplacian"),
    "laplacian poisson": an.ConfigurationModel("poisson(5)", "laplacian"),
    "normalized quartic": an.ConfigurationModel("0,2,3,4", "normalized_laplacian"),
    "normalized poisson": an.ConfigurationModel("poisson(5)", "normalized_laplacian"),
    "three symbols": an.ConfigurationModel({a: p, b: q, d: 1 - p - q}),
    "continuous": an.ChungLu(an.Degrees.continuous(k, (k, 1, 3))),
    "symbolic family": an.ConfigurationModel(an.Degrees.poisson(a)),
    "laplacian two symbols": an.ConfigurationModel({a: p, b: 1 - p}, "laplacian"),
    "laplacian heavy": an.ConfigurationModel("barabasi_albert(3)", "laplacian"),
    "laplacian finite trees": an.ConfigurationModel("poisson(1/2)", "laplacian"),
    "normalized two symbols": an.ConfigurationModel({a: p, b: 1 - p}, "normalized_laplacian"),
    "normalized heavy": an.ConfigurationModel("power_law(3.5, 2)", "normalized_laplacian"),
    "normalized continuous": an.ChungLu(
        an.Degrees.continuous(k, (k, 3, 6)), "normalized_laplacian"
    ),
}

S = an.StructuredModel
UNEVEN = an.Link(["a", "b_%", "b_%"], [[0, 1, 2], [1, 0, 0], [2, 0, 0]])
STRUCTURED = {
    "edge and triangle": S.cliques({2: 1, 3: 1}),
    "uneven link": S([an.Nodes({"a": 1, "b_%": 2}, energy="1/3")], [UNEVEN]),
}
SLOW_STRUCTURED = {
    "biregular": S.bipartite(a, b),
    "our letters": S.disordered(sympy.Symbol("g"), sympy.Symbol("sigma"), sympy.Symbol("G")),
    "triangles": S.cliques({3: c}, "laplacian"),
    "diamond": S.cover(nx.diamond_graph()),
    "path": S.cover(nx.path_graph(6)),
    "two blocks": S.regular_blocks([[4, 2], [1, 2]]),
    "symbolic blocks": S.regular_blocks([[a, 1], [1, b]]),
    "correlated": S.correlated({(3, 3): 9, (3, 6): 6, (6, 6): 9}),
    "two sides": S.bipartite("2,3", 4, "normalized_laplacian"),
    "no polynomial": S.regular_blocks([[4, 1, 2], [1, 3, 3], [2, 3, 2]], [0, 1, 3]),
}


def _slow(names):
    return [pytest.param(name, marks=pytest.mark.slow) for name in names]


@cache
def _derived(name):
    return an.derive((MODELS | SLOW | STRUCTURED | SLOW_STRUCTURED)[name], 30)


@pytest.fixture
def derived():
    """Derivations by name, each made once."""
    return _derived


@pytest.fixture
def in_full(monkeypatch):
    """Derivations that print their radicals, however long."""
    monkeypatch.setattr("analytic.derivation.density.MOST_LINES", 10**6)
    return lambda model: an.derive(model, 30)


@pytest.fixture(params=[*MODELS, *_slow(SLOW)])
def derivation(request):
    return _derived(request.param)


@pytest.fixture(params=[*STRUCTURED, *_slow(SLOW_STRUCTURED)])
def structured(request):
    return _derived(request.param)


@pytest.fixture(params=[*MODELS, *STRUCTURED, *_slow(SLOW | SLOW_STRUCTURED)])
def either(request):
    """A derivation for degrees or for a structure."""
    return _derived(request.param)
