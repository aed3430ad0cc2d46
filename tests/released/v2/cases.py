"""Commit 1d8b1d2: what it could pickle, and programs written from its manual."""

import contextlib
import io
import json
import tempfile
import warnings
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import sympy

import analytic as an
from analytic import plotting, strategies
from analytic.cli import run
from analytic.degrees.measure import Measure
from analytic.symbols import x, z
from tests.released.v1 import cases as v1
from tests.released.v1.cases import c, p, pair, path, ramp, two, used
from tests.released.v2 import subclasses as own

MATRICES = ("adjacency", "laplacian", "normalized_laplacian")
X = [0.3, 1.2]
HALF = sympy.S.Half


def numbers(value):
    """Any result as nested lists of floats."""
    if isinstance(value, (list, tuple, np.ndarray)):
        return [numbers(item) for item in value]
    return value if value is None else pair(value) if complex(value).imag else complex(value).real


def ask_spectrum(item):
    return [repr(item), item.matrix, numbers(item.density(X, 0.3))]


def ask_value(item):
    return [str(item), numbers(item.subs({p: HALF, c: 3}).evalf(15))]


def ask_measure(item):
    return [str(part) for part in (item.degrees, item.top, item.scale, item.pole(sympy.S(5)))]


def ask_measures(item):
    return [*map(ask_measure, (item.q, item.p)), str(item.centre), str(item.apart), item.laplacian]


def ask_comparison(item):
    return [item.as_dict(), str(item), numbers(item.curves.ensemble[::50])]


def ask_curve(item):
    found = plotting.curve(item, X, 0.3)
    return [found.label, numbers(found.density)]


def many(matrix="adjacency"):
    return an.ConfigurationModel(range(2, 10), matrix)


def shares(matrix="adjacency"):
    return an.ConfigurationModel({5: p, 10: 1 - p}, matrix)


def comparison():
    return an.compare(nx.planted_partition_graph(2, 12, 0.8, 0.05, seed=1), eps=0.5, seed=1)


SUBCLASSES = {
    kind.__name__: partial(kind, "5,10")
    for kind in (own.Percolated, own.Moved, own.Diagonal, own.Shifted, own.Renamed, own.Rescaled)
}
SUBCLASSES["PositivePoisson"] = lambda: an.ConfigurationModel(own.PositivePoisson(3))

#: name: (how it was made, the results that it gives)
SAMPLES = {
    **v1.SAMPLES,
    **{name: (make, ask_spectrum) for name, make in SUBCLASSES.items()},
    "measure": (lambda: Measure(an.Degrees("2,3"), lambda k: (k - 1) / k, scale=2), ask_measure),
    "moved_closed_form": (lambda: own.Moved(3).closed_form(), v1.ask_closed),
    "ensemble_report": (lambda: an.verify(an.Ensemble(3), 15), v1.ask_report),
    "comparison": (comparison, ask_comparison),
    "estimate": (lambda: plotting.Estimate(path(), seed=3), ask_curve),
    "display": (lambda: an.latex(two().band_edge() + x, "column"), str),
    "nullity": (lambda: an.Ensemble("1:1,2:1,12:1").nullity(), ask_value),
    "symbolic_nullity": (lambda: an.Ensemble({1: p, 3: 1 - p}).nullity(), ask_value),
    "edge_slope": (lambda: shares().band_edge().diff(p), ask_value),
    "laplacian_edge": (lambda: many("laplacian").lowest_edge(), ask_value),
    "laplacian_edge_slope": (lambda: shares("laplacian").band_edge().diff(p), ask_value),
    "family_edge": (lambda: an.ConfigurationModel("poisson(3)", MATRICES[1]).lowest_edge(), float),
    "edge_series": (lambda: many().series("edge", 1).removeO().subs(x, 1), float),
    "threshold": (lambda: two().detectability_threshold(), ask_value),
    "outlier": (lambda: shares().outlier(HALF), ask_value),
    "hub": (lambda: many().hub_eigenvalue(10 * c), ask_value),
    "continuous_threshold": (lambda: an.ChungLu(ramp()).outlier(1), ask_value),
    "message_slope": (
        lambda: two().closed_form().h.diff(z),
        lambda item: pair(item.subs(z, v1.POINT)),
    ),
    "inside": (lambda: two().closed_form().inside, lambda item: float(item.subs(x, 1))),
    "condition": (lambda: two().closed_form().condition, lambda item: bool(item.subs(x, 1))),
}
for matrix in MATRICES:
    model = partial(an.ConfigurationModel, "0:1,2:2,4:2", matrix)
    network = partial(an.Network, nx.path_graph(5), matrix)
    SAMPLES |= {
        f"model_{matrix}": (model, ask_spectrum),
        f"measures_{matrix}": (lambda model=model: model().measures(), ask_measures),
        f"closed_form_{matrix}": (lambda model=model: model().closed_form(), v1.ask_closed),
        f"derivation_{matrix}": (lambda model=model: an.derive(model(), 15), v1.ask_derivation),
        f"ensemble_{matrix}": (lambda model=model: an.Ensemble(model()), ask_spectrum),
        f"population_{matrix}": (
            lambda model=model: an.PopulationDynamics(model(), 200, seed=1),
            ask_spectrum,
        ),
        f"network_{matrix}": (
            lambda network=network: used(network(), v1.ask_network, an.Network.spectral_bounds),
            lambda item: [*v1.ask_network(item), numbers(item.spectral_bounds())],
        ),
    }


def attempts(calls):
    """The result of each call, or the class of its refusal."""

    def attempt(call):
        try:
            with warnings.catch_warnings(action="ignore"):
                return call()
        except an.AnalyticError as error:
            return type(error).__name__

    return list(map(attempt, calls))


def every_method(make):
    m = make()
    texts = "excess equation generating_function cauchy_formula polynomial edge_polynomial"
    values = "band_edge lowest_edge edge_bounds exact_atoms bands atoms leading_eigenvalue "
    values += "detectability_threshold localization_threshold"
    return attempts(
        [
            *(lambda name=name: str(getattr(m, name)()) for name in texts.split()),
            *(lambda name=name: numbers(getattr(m, name)()) for name in values.split()),
            lambda: str(m.cauchy_polynomial()),
            lambda: [str(m.moment(4)), str(m.free_cumulant(4)), str(m.series(sympy.oo, 4))],
            lambda: numbers(m.series("edge", 1).removeO().subs(x, 1).evalf(15)),
            lambda: numbers([m.density(X), m.message(1 + 1j), m.cauchy_transform(1 + 1j)]),
            lambda: [str(m.density("1.2", digits=25))[:24], numbers(m.enclose_density(1.2))],
            lambda: numbers([m.cdf(X), m.ppf(0.7), m.rvs(2, seed=1), m.integrated_moment(2)]),
            lambda: numbers([m.expect(abs(x)), m.closed_form().density.subs(x, HALF)]),
            lambda: numbers([m.outlier(0.9), m.hub_eigenvalue(40)]),
            lambda: [repr(m.with_matrix("adjacency")), m.bounded, m.shift, m.title],
        ]
    )


def true_spectrum(matrix):
    model = an.ConfigurationModel("0:1,1:1,3:2", matrix)
    true = an.Ensemble(model)
    values = true.density(X, 0.3, tolerance=1e-11), true.cauchy_transform(1j, tolerance=1e-11)
    return [
        numbers([*values, true.nullity(), true.enclose_density(1, 2, 10)]),
        [str(true.moment(4)), str(model.ensemble_moment(6)), model.poisson_edges],
        round(an.distance(model, true, 0.5), 4),
        [numbers(plotting.plot_span(item)) for item in (model, true)],
        [plotting.curve(item, X, 0.3).label for item in (model, true)],
    ]


def one_network(matrix):
    small = an.Network(nx.disjoint_union(nx.star_graph(3), nx.empty_graph(1)), matrix)
    large = an.Network.sample(an.ConfigurationModel("2,3", matrix), 200, seed=1)
    values = small.density(X, 0.3), small.dense_density(X, 0.3), small.messages(1 + 1j)
    return [
        numbers([*values, small.density(1, 0.3, 20), small.spectral_bounds()]),
        numbers([large.n_edges, small.estimate(X, 0.3, seed=1), plotting.plot_span(large)]),
        [ask_curve(item) for item in (small, plotting.Estimate(small))],
    ]


def command(line):
    """The exit status, and the output with each number as a float of seven digits."""

    def cell(text):
        with contextlib.suppress(ValueError):
            return float(f"{float(text):.7g}")
        return text

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()) as out:
        (file := Path(folder, "edges.txt")).write_text("1 2\n2 3\n2 4\n4 5\n")
        status = run([str(file) if word == "FILE" else word for word in line.split()])
    return [status, [list(map(cell, row.split(","))) for row in out.getvalue().splitlines()[:4]]]


def from_files():
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "table")).write_text("a,b,c\n7,1,2\n8,2,3\n")
        network = an.read_network(file, True, "edgelist", ("b", "c"), "laplacian")
        return [repr(network), repr(an.read_degrees(file, ("b", "c")))]


def derivation(matrix):
    """Every step that there was, with its formulas."""
    data = json.loads(an.derive(an.ConfigurationModel("1,3", matrix), 15).json())
    return {step["title"]: step["formulas"] for step in data["steps"][:3]}


COMMANDS = [
    "density 5,10 --x=0:1:3 --digits 20",
    "density 5,10 --matrix laplacian",
    "density 2,3 --method ensemble --matrix normalized_laplacian --x=1 --eps 0.3 --tolerance 1e-10",
    "density 2,3 --method two-step --x=1 --eps 0.3",
    "density 2,3 --method population --size 100 --seed 2 --errors --x=1 --eps 0.5",
    "density 2,3 --model chung-lu --x=1",
    "density --network FILE --x=1",
    "density --network FILE --method dense --x=1",
    "density --network FILE --method chebyshev --vectors 2 --seed 1 --errors --x=1 --eps 0.3",
    "density --network FILE --method dense --digits 20",
    "density 2,3 --method two-step --eps 0",
]

#: name: a program whose results are pinned
PROGRAMS = {
    **{
        f"methods of {name}": partial(every_method, make)
        for name, make in SUBCLASSES.items()
        if name != "PositivePoisson"
    },
    **{
        f"{kind.__name__}, {matrix}": partial(every_method, partial(kind, "0,3,6", matrix))
        for kind in (an.ConfigurationModel, an.ChungLu)
        for matrix in MATRICES
    },
    **{
        f"{program.__name__}, {matrix}": partial(program, matrix)
        for program in (true_spectrum, one_network, derivation)
        for matrix in MATRICES
    },
    **{line: partial(command, line) for line in COMMANDS},
    "a subclass with its parent's graph": lambda: [
        [kind(3) == an.ConfigurationModel(3), str(an.Ensemble(kind(3)).moment(4))]
        for kind in (own.Shifted, own.Renamed)
    ],
    "a constructor runs again for new degrees": lambda: numbers(
        [own.Rescaled(c).subs(c, 3).band_edge(), own.Rescaled("poisson(2)").expect(np.cos)]
    ),
    "critical values": lambda: str(an.ConfigurationModel({3: 1 - p, 40: p}).critical_values(p)),
    "files": from_files,
    "falsify": lambda: repr(
        an.falsify(lambda m: m.degrees.mean() < 3, strategies.models(kinds="configuration"))
    ),
}

#: What the manual and the worked derivations offer, beyond `analytic.__all__`.
OFFERED = v1.OFFERED | {
    "analytic.degrees.families": "Family Poisson Geometric PowerLaw BarabasiAlbert FAMILIES",
    "analytic.degrees.measure": "Measure Measures",
    "analytic.models.moments": "approximate_moment true_moment",
    "analytic.models.closed_form": "ClosedForm",
    "analytic.models.edges": "EdgeBounds",
    "analytic.plotting": v1.OFFERED["analytic.plotting"] + " Estimate plot_span",
    "analytic.strategies": "degrees falsify graphs models networks points",
    "analytic.symbols": "G h u z x k RESERVED",
    "analytic.core.exact": "PRECISION_LOCK guarded",
    "analytic.comparison.report": "Comparison Curves compare",
    "analytic.comparison.outliers": "Finding",
    "analytic.ensemble.nullity": "Nullity",
    "analytic.ensemble.spectrum": "Ensemble",
    "analytic.network.readers": "read_degrees read_network",
    "analytic.network.readers.options": "FORMATS",
    "analytic.symbolic.edges": "TopEdge TopPoint",
    "analytic.symbolic.laplacian_edges": "LaplacianEdge LaplacianPoint",
}
