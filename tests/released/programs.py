"""Programs written from the manual of the release. None depends on what a seed draws."""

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
from analytic import plotting
from analytic.cli import run
from analytic.symbols import x
from tests.released.v1.cases import c, p
from tests.released.v2 import subclasses as own
from tests.released.v2.cases import HALF, MATRICES, SUBCLASSES, X, numbers
from tests.released.v3.cases import ask_structure

#: A structure as its manual writes one in TOML, with every kind of value.
TOML = """
[[nodes]]
stubs = { edge = 1, triangle = "1,2" }
share = "1/3"
energy = "uniform(-2,2)"

[[nodes]]
stubs = { edge = [1, 3], triangle = { 1 = 2, 4 = 1 } }
energy = 0.5

[[links]]
kinds = ["edge", "edge"]
weight = -1

[[links]]
kinds = ["triangle", "triangle", "triangle"]
share = 2
"""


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
            lambda: numbers([m.cdf(X), m.ppf(0.7), m.integrated_moment(2)]),
            lambda: numbers([m.expect(abs(x)), m.closed_form().density.subs(x, HALF)]),
            lambda: numbers([m.outlier(0.9), m.hub_eigenvalue(40)]),
            lambda: [repr(m.with_matrix("adjacency")), m.bounded, m.title],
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
    values = small.density(X, 0.3), small.dense_density(X, 0.3), small.messages(1 + 1j)
    return [
        numbers([*values, small.density(1, 0.3, 20), small.spectral_bounds()]),
        numbers(small.estimate(X, 0.3)),
        numbers(
            [
                plotting.curve(item, X, 0.3).density[::40]
                for item in (small, plotting.Estimate(small))
            ]
        ),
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


def structure():
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "structure.toml")).write_text(TOML)
        return ask_structure(an.read_structure(file))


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
    "density 5,10 --method degree --x=0:1:3 --digits 20",
    "density 5,10 --method degree --matrix laplacian",
    "density 2,3 --method ensemble --matrix normalized_laplacian --x=1 --eps 0.3 --tolerance 1e-10",
    "density 2,3 --method two-step --x=1 --eps 0.3",
    "density 2,3 --model chung-lu --method degree --x=1",
    "density --network FILE --x=1",
    "density --network FILE --method dense --x=1",
    "density --network FILE --method dense --digits 20",
    "density 2,3 --method two-step --eps 0",
]

#: name: a program whose results are pinned
PROGRAMS = {
    **{
        f"methods of {name}": partial(every_method, make)
        for name, make in SUBCLASSES.items()
        if name not in ("PositivePoisson", "Shifted")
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
        own.Renamed(3) == an.ConfigurationModel(3),
        str(an.Ensemble(own.Renamed(3)).moment(4)),
    ],
    "a constructor runs again for new degrees": lambda: numbers(
        [own.Rescaled(c).subs(c, 3).band_edge(), own.Rescaled("poisson(2)").expect(np.cos)]
    ),
    "critical values": lambda: str(an.ConfigurationModel({3: 1 - p, 40: p}).critical_values(p)),
    "files": from_files,
    "a structure in TOML": structure,
}
