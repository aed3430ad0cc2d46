from functools import cache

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
        an.Degrees.continuous(k, (k, 1, 3)), "normalized_laplacian"
    ),
}


@cache
def _derived(name):
    return an.derive((MODELS | SLOW)[name], 30)


@pytest.fixture
def derived():
    """Derivations by name, each made once."""
    return _derived


@pytest.fixture(params=[*MODELS, *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW)])
def derivation(request):
    return _derived(request.param)
