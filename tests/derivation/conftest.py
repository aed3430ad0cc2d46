from functools import cache

import pytest
import sympy

import analytic as an

a, b, c, p, k = sympy.symbols("a b c p k")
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
}


@cache
def _derived(name):
    return an.derive(MODELS[name], 30)


@pytest.fixture
def derived():
    """Derivations by name, each made once."""
    return _derived


@pytest.fixture(params=MODELS)
def derivation(request):
    return _derived(request.param)
