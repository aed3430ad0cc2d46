"""Past a limit the answer is a refusal, before any memory is spent."""

import tracemalloc

import pytest
import sympy
from scipy import sparse

import analytic as an

MODEL = an.ConfigurationModel("5,10")


@pytest.mark.parametrize(
    "call",
    [
        lambda: MODEL.density(1, digits=10**9),
        lambda: MODEL.bands(10**9),
        lambda: an.derive(MODEL, 10**9),
        lambda: MODEL.density(range(10**10)),
        lambda: MODEL.moment(10**6),
        lambda: MODEL.ensemble_moment(1000),
        lambda: an.ChungLu(sympy.Symbol("c")).large_degree_series("c", 10**6),
        lambda: MODEL.rvs(10**12),
        lambda: an.Degrees({3: "1e999999999"}),
        lambda: an.Degrees({10**13: 1}),
        lambda: an.Degrees(range(10**12)),
        lambda: an.Degrees.poisson(5).truncate(10**12),
        lambda: an.Degrees("1" * 10**6),
        lambda: an.ConfigurationModel("poisson(5)").density(1, digits=5000),
        lambda: an.ConfigurationModel(range(2, 100)).edge_polynomial(),
        lambda: an.derive(range(1, 2100)),
        lambda: an.ConfigurationModel(range(1, 2100)).bands(),
        lambda: an.ConfigurationModel(dict.fromkeys(sympy.symbols("a:10"), 1)).polynomial(),
        lambda: an.Network.sample(MODEL, 10**12),
        lambda: an.Network.sample(10**6, 10**7),
        lambda: an.Network(sparse.coo_array((10**12, 10**12))),
        lambda: an.Network(sparse.csr_array((30_000, 30_000))).eigenvalues(),
        lambda: an.PopulationDynamics(MODEL, 10**12),
        lambda: an.TwoStep(range(1, 600)).density(0),
    ],
)
def test_refused_before_allocating(call):
    an.Network, an.derive, an.TwoStep  # noqa: B018  Imports are not counted.
    tracemalloc.start()
    try:
        with pytest.raises(an.InvalidInput, match="limit|out of range"):
            call()
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
