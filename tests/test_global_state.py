"""No public call changes the global state of a library, and none depends on it."""

import sys
import threading
from contextlib import contextmanager
from functools import _lru_cache_wrapper

import flint
import gmpy2
import mpmath
import numpy as np
import pytest
import sympy

import analytic as an
from analytic import plotting
from analytic.symbols import x, z

k, p = sympy.symbols("k p")
X = [0, 0.7, 2.5]


def two(matrix="adjacency"):
    return an.ConfigurationModel("1:1,3:2,8:1", matrix)


def ramp():
    return an.ChungLu(an.Degrees.continuous(k, (k, 1, 3)))


def tree(matrix="adjacency"):
    return an.Network([(0, 1), (1, 2), (1, 3), (3, 4)], matrix)


def closed(model):
    form = model.closed_form()
    return form.density.subs(x, sympy.S(3) / 2), form.h.subs(z, 1 + sympy.I), len(form.roots)


#: Each public method of a model, with arguments.
OF_A_MODEL = {
    "atoms": lambda m: (m.atoms(), m.atoms(25)),
    "band_edge": lambda m: m.band_edge(),
    "bands": lambda m: (m.bands(), m.bands(25)),
    "cauchy_formula": lambda m: m.cauchy_formula(),
    "cauchy_transform": lambda m: (m.cauchy_transform(1 + 1j), m.cauchy_transform("0.3", 25)),
    "cauchy_polynomial": lambda m: m.cauchy_polynomial().as_expr(),
    "exact_bands": lambda m: m.exact_bands(),
    "large_degree_series": lambda m: type(m)(sympy.Symbol("c")).large_degree_series("c").removeO(),
    "exact_atoms": lambda m: m.exact_atoms(),
    "expect": lambda m: (m.expect(abs(x)), m.expect(sympy.exp(x), 15)),
    "free_cumulant": lambda m: m.free_cumulant(4),
    "series": lambda m: m.series(sympy.oo, 4),
    "cdf": lambda m: m.cdf(X),
    "closed_form": closed,
    "density": lambda m: (m.density(X), m.density(X, "0.01", 25)),
    "edge_polynomial": lambda m: m.edge_polynomial().as_expr(),
    "enclose_density": lambda m: m.enclose_density("0.7", "0.1", 20),
    "ensemble_moment": lambda m: m.ensemble_moment(4),
    "equation": lambda m: m.equation().rhs,
    "excess": lambda m: list(m.excess().items()),
    "integrated_moment": lambda m: m.integrated_moment(4),
    "local": lambda m: m.local(degree=m.degrees.law.top if m.bounded else 2).density(X, "0.1", 20),
    "lowest_edge": lambda m: m.lowest_edge(),
    "measures": lambda m: m.measures().q.top,
    "message": lambda m: (m.message(2 + 1j), m.message(2 + 1j, 25)),
    "moment": lambda m: m.moment(4),
    "polynomial": lambda m: m.polynomial().as_expr(),
    "ppf": lambda m: m.ppf([0, 0.3, 0.9]),
    "rvs": lambda m: m.rvs(3, seed=1),
    "with_matrix": lambda m: repr(m.with_matrix("adjacency")),
    "with_degrees": lambda m: repr(m.with_degrees("2,3")),
    "span": lambda m: m.span(),
    "edge_counts": lambda m: m.edge_counts(),
    "density_within": lambda m: m.measured().density_within(np.array(X), 0.1, 1e-3),
}


def structured():
    return an.StructuredModel.cliques({2: 1, 3: 1})


CALLS = {
    **{
        f"structured {name}": lambda name=name: OF_A_MODEL[name](structured())
        for name in [
            "atoms",
            "band_edge",
            "bands",
            "cauchy_polynomial",
            "cdf",
            "density",
            "exact_atoms",
            "ppf",
        ]
    },
    "structured isolated": lambda: structured().isolated_eigenvalues(25),
    "structured closed_form": lambda: structured().closed_form().density.subs(x, 2),
    **{
        f"{name} {matrix}": lambda call=call, matrix=matrix: call(two(matrix))
        for name, call in OF_A_MODEL.items()
        for matrix in ("adjacency", "laplacian", "normalized_laplacian")
    },
    "evalf": lambda: [
        value.evalf(30)
        for model in map(an.ConfigurationModel, ["5,10", "1,2,3,4,5,6,7,8"])
        for value in (
            model.band_edge(),
            model.outlier(1),
            an.Ensemble(model).nullity(),
            model.with_matrix("laplacian").lowest_edge(),
        )
    ],
    "edge_bounds": lambda: tuple(two().edge_bounds()),
    "generating_function": lambda: two().generating_function(),
    "leading_eigenvalue": lambda: an.ConfigurationModel("5,10").leading_eigenvalue(25, nodes=100),
    "outlier": lambda: an.ConfigurationModel("5,10").outlier(0.8),
    "detectability_threshold": lambda: an.ConfigurationModel("5,10").detectability_threshold(),
    "hub_eigenvalue": lambda: an.ConfigurationModel("5,10").hub_eigenvalue(40),
    "localization_threshold": lambda: an.ConfigurationModel("5,10").localization_threshold(),
    "critical_values": lambda: an.ConfigurationModel({3: 1 - p, 40: p}).critical_values(p),
    "subs": lambda: repr(an.ConfigurationModel({3: p, 4: 1 - p}).subs(p, 0.3)),
    "family": lambda: [
        (m.density(X, 0.1), m.density(1, digits=20), m.cdf(1), m.moment(2))
        for m in map(an.ConfigurationModel, ("poisson(2)", "power_law(3.5)"))
    ],
    "continuous": lambda: (ramp().density(X), ramp().bands(), ramp().band_edge()),
    "degrees": lambda: (an.Degrees.power_law(2.5).truncate(4).mean(), an.Degrees("0.1,3").pmf(3)),
    "verify": lambda: [check.passed for check in an.verify("5,10", 20).checks],
    "derive": lambda: str(an.derive("5,10", 20)).partition("Checks against")[0],
    "latex": lambda: an.latex(two().band_edge() + sympy.sqrt(2) / 3, "column"),
    "ensemble": lambda: [
        (true.density(X, 0.3), true.nullity(), true.enclose_density(1, 1, 20), true.moment(6))
        for true in [an.Ensemble(two())]
    ],
    "ensemble digits": lambda: an.Ensemble("5,10").density(1, 1, 12),
    "two-step": lambda: (an.TwoStep("2,3").density(1, 0.2), an.TwoStep("2,3").moment(6)),
    "population": lambda: an.PopulationDynamics("2,3", 100, seed=1).estimate(1, 0.5),
    "distance": lambda: an.distance("5,10", an.ChungLu("5,10"), 0.3),
    "network": lambda: [
        (n.density(X, 0.1), n.density(1, 0.1, 25), n.messages(1j, 25), n.estimate(X, 0.1, seed=1))
        for n in map(tree, ("adjacency", "laplacian"))
    ],
    "sample": lambda: an.Network.sample("poisson(2)", 50, seed=1).eigenvalues(),
    "plotting": lambda: (plotting.curve(two(), X).density, plotting.real_solutions(two(), 1)),
}


def plain(value):
    """Results in a form that compares bit by bit, outside any odd settings."""
    if isinstance(value, (list, tuple, np.ndarray)):
        return [plain(item) for item in value]
    if isinstance(value, (mpmath.mpf, mpmath.mpc)):
        return value.real._mpf_, value.imag._mpf_
    return value


def forget():
    """Empty every cache, so that the work is done again."""
    sympy.core.cache.clear_cache()
    for module in [m for name, m in sys.modules.items() if name.startswith("analytic.")]:
        for item in vars(module).values():
            if isinstance(item, _lru_cache_wrapper):
                item.cache_clear()


def state():
    return (
        (mpmath.mp.prec, flint.ctx.prec, flint.ctx.cap, np.geterr()),
        (gmpy2.get_context().precision, gmpy2.get_context().round),
        np.random.get_state()[1].tobytes(),
    )


@contextmanager
def odd_settings(bits):
    with (
        mpmath.workprec(bits),
        flint.ctx.workprec(19),
        gmpy2.context(precision=24, round=gmpy2.RoundUp),
    ):
        yield


@pytest.mark.filterwarnings("ignore::analytic.AnalyticWarning")
@pytest.mark.parametrize("name", CALLS)
def test_a_call_neither_feels_nor_moves_odd_settings(name):
    forget()
    with odd_settings(128 if len(name) % 2 else 23):
        before = state()
        found = CALLS[name]()
        assert state() == before
    forget()
    assert plain(found) == plain(CALLS[name]())


def test_every_public_method_of_a_model_is_tried():
    methods = {n for n in dir(an.ChungLu) if n[0] != "_" and callable(getattr(an.ChungLu, n))}
    methods -= {
        "reach",
        "measured",
        "refined_top",
        "require_graph",
        "require_approximation",
        "weight_scale",
        "chosen_eps",
        "extent",
    }  # The others call these.
    assert methods <= {name.split()[0] for name in CALLS}


def test_threads_leave_the_precision_alone():
    def work(n):
        model = an.ConfigurationModel({3: 1, 4 + n: 2})
        results.append((model.edge_bounds(), an.derive(model, 15).ok, model.cdf(1)))

    before, results = mpmath.mp.prec, []
    threads = [threading.Thread(target=work, args=(n,), daemon=True) for n in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(200)
    assert mpmath.mp.prec == before and [ok for _, ok, _ in results] == [True] * 4
