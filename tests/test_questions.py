"""The table in docs/questions.md names every question, and each answer is as accurate as it says.

The three infinite objects are the cubic random graph, and the network is a star of three edges.
"""

import inspect
import re
from pathlib import Path

import numpy as np
import pytest
import sympy
from scipy import stats

import analytic as an
from analytic.core.spectrum import Spectrum
from analytic.symbols import x
from tests.helpers import assert_digits, kesten_mckay, mp, over_kesten_mckay

OBJECTS = {
    "model": an.ConfigurationModel(3),
    "structured model": an.StructuredModel.cliques({2: 3}),
    "ensemble": an.Ensemble(3),
    "network": an.Network([(0, 1), (0, 2), (0, 3)]),
}
#: These make or describe an object, or ask another one.
NO_QUESTIONS = set(vars(Spectrum)) | {"subs", "with_matrix", "with_degrees", "ensemble_moment"}
NO_QUESTIONS |= {"measures", "require_graph", "sample", "from_degree_sequence"}
NO_QUESTIONS |= {"require_approximation", "require_no_self_loops", "local"}
NO_QUESTIONS |= {"degrees", "edges", "adjacency", "clustering", "to_networkx"}

Z, TOP, STAR = mp.mpc(1, 0.5), mp.sqrt(8), [-mp.sqrt(3), 0, 0, mp.sqrt(3)]
MESSAGE = (Z - mp.sqrt(Z - TOP) * mp.sqrt(Z + TOP)) / (4 * Z)
G, G_STAR = kesten_mckay(3, Z), sum(1 / (Z - value) for value in STAR) / 4
RHO, CDF = -G.imag / mp.pi, over_kesten_mckay(lambda t: t < 1, 1)
#: method: (arguments, the answer). An exact result that is a formula has tests of its own.
CASES = {
    "density": ((1, 0.5), RHO),
    "estimate": ((1, 0.5), RHO),
    "enclose_density": ((1, 0.5), RHO),
    "message": ((1 + 0.5j,), MESSAGE),
    "cauchy_transform": ((1 + 0.5j,), G),
    "bands": ((), [-TOP, TOP]),
    "exact_bands": ((), [-TOP, TOP]),
    "band_edge": ((), TOP),
    "lowest_edge": ((), -TOP),
    "edge_bounds": (("max_degree",), TOP),
    "leading_eigenvalue": ((), 3),
    "isolated_eigenvalues": ((), 3),
    "outlier": ((1,), 3),
    "hub_eigenvalue": ((10,), 10 / mp.sqrt(8)),
    "detectability_threshold": ((), 1 / mp.sqrt(2)),
    "localization_threshold": ((), 6),
    "nullity": ((), 0),
    "moment": ((4,), 15),
    "integrated_moment": ((4,), 15),
    "free_cumulant": ((4,), -3),
    "expect": ((sympy.exp(x),), over_kesten_mckay(mp.exp)),
    "cdf": ((1,), CDF),
    "ppf": ((float(CDF),), 1),
    "series": ((0, 4), None),
}
RHO_STAR, MEAN_STAR = -G_STAR.imag / mp.pi, sum(map(mp.exp, STAR)) / 4
SPECIAL = {
    ("network", "density"): ((1, 0.5), RHO_STAR),
    ("network", "dense_density"): ((1, 0.5), RHO_STAR),
    ("network", "estimate"): ((1, 0.5, 3, 1), RHO_STAR),
    ("network", "messages"): ((1 + 0.5j,), [1 / Z**2] * 3 + [1 / (Z**2 - 2)] * 3),
    ("network", "eigenvalues"): ((), STAR),
    ("network", "extremes"): ((), STAR[::3]),
    ("network", "spectral_bounds"): ((), STAR[::3]),
    ("network", "moment"): ((4,), 4.5),
    ("network", "expect"): ((sympy.exp(x),), MEAN_STAR),
    ("network", "estimate_mean"): ((sympy.exp(x),), MEAN_STAR),
    ("network", "cdf"): ((1,), 0.75),
}
#: The cubic graph has no atoms and no parameter, so these ask another object of the same class.
p = sympy.Symbol("p")
OTHERS = {
    ("model", "atoms"): (an.ConfigurationModel("0,0,3"), (), [0, mp.mpf(2) / 3]),
    ("model", "critical_values"): (an.ConfigurationModel({3: 1 - p, 40: p}), (p,), None),
    ("structured model", "critical_values"): (an.StructuredModel.bipartite(p, 3), (p,), [1.5, 3]),
    ("structured model", "atoms"): (an.StructuredModel.cliques({3: 2}), (), [-2, mp.mpf(1) / 3]),
}
OTHERS |= {(kind, "exact_atoms"): OTHERS[kind, "atoms"] for kind in ("model", "structured model")}
ANDERSON = an.Ensemble(an.StructuredModel.disordered(3, energies="uniform(-3/4,3/4)"))
OTHERS |= {
    ("network", "eigenvectors"): (
        an.Network([(0, 1, 2)], weight=True, energy=[0, 3]),
        (),
        [n / mp.sqrt(5) for n in (2, 1, -1, 2)],
    ),
    ("ensemble", "stability"): (an.Ensemble(2), (1,), 1),
    ("ensemble", "mobility_edges"): (ANDERSON, (), [-3.14578125, 3.14578125]),
    ("ensemble", "critical_disorder"): (an.Ensemble(2), (), 0),
}
#: The series in 1/c needs a symbolic degree. It has tests of its own.
c = sympy.Symbol("c")
REGULAR = {
    "model": an.ConfigurationModel(c),
    "structured model": an.StructuredModel.cliques({2: c}),
    "ensemble": an.Ensemble(c),
}
OTHERS |= {(kind, "large_degree_series"): (asked, (c,), None) for kind, asked in REGULAR.items()}


def entries():
    """(object, method, accuracy, whether it takes digits), for all that the table says."""
    page = (Path(__file__).parents[1] / "docs" / "questions.md").read_text(encoding="utf-8")
    heading, _, *rows = re.search(r"\| question .*\n(?:\|.*\n)+", page)[0].splitlines()
    kinds = [cell.strip() for cell in heading.split("|")[2:-1]]
    for row in rows:
        for kind, cell in zip(kinds, row.split("|")[2:-1], strict=True):
            for entry in [] if cell == " — " else cell.strip().split("<br>"):
                name, accuracy, digits = re.fullmatch(
                    r"`(\w+)`: (\S+)( or digits)?", entry
                ).groups()
                yield kind, name, accuracy, bool(digits)


def flat(result):
    if isinstance(result, (list, tuple, np.ndarray)):
        return [value for part in result for value in flat(part)]
    return flat(list(result.items())) if isinstance(result, dict) else [result]


@pytest.mark.parametrize("kind", OBJECTS)
def test_the_table_has_every_question_once(kind):
    methods = inspect.getmembers(type(OBJECTS[kind]), inspect.isfunction)
    questions = {name for name, _ in methods if name[0] != "_"} - NO_QUESTIONS
    assert sorted(name for of, name, *_ in entries() if of == kind) == sorted(questions)


@pytest.mark.parametrize(("kind", "name", "accuracy", "takes_digits"), list(entries()))
def test_an_answer_is_as_accurate_as_the_table_says(kind, name, accuracy, takes_digits):
    usual = OBJECTS[kind], *SPECIAL.get((kind, name), CASES.get(name, ((), None)))
    asked, arguments, answer = OTHERS.get((kind, name), usual)
    method, true = getattr(asked, name), flat(answer)
    if accuracy == "random":
        assert stats.kstest(method(200, seed=1), asked.cdf).pvalue > 0.01
        return
    result, options = method(*arguments), inspect.signature(method).parameters
    if "eps" in options and options["eps"].default is not inspect.Parameter.empty:
        broadened = kind in ("ensemble", "network") and name not in ("cdf", "ppf")
        assert options["eps"].default in (None, 0.01 * broadened)
        if accuracy != "statistical":
            assert flat(method(1)) == flat(method(1, 0.01 * broadened))
    found = flat(result.density if name == "closed_form" else result)

    if accuracy == "proved":
        assert len(found) == 2 and all(float(found[0]) <= float(t) <= float(found[1]) for t in true)
        return
    assert takes_digits == ("digits" in options)
    if accuracy == "exact":
        assert found and not any(value.has(sympy.Float) for value in found)
        if answer is not None:
            for value, expected in zip(found, true, strict=True):
                assert_digits(value, expected, 50)
    elif accuracy == "statistical":
        value, error = found
        assert abs(value - answer) <= 4 * error + 1e-14
    else:
        allowed = 1e-14 if accuracy == "rounding" else float(accuracy)
        if "tolerance" in options and options["tolerance"].default is not None:
            assert options["tolerance"].default == allowed
        elif accuracy != "rounding":
            assert accuracy in method.__doc__, "the reference states another accuracy"
        values = found[:1] if name == "estimate" else found
        assert max(abs(a - b) for a, b in zip(values, true, strict=True)) <= allowed
    if takes_digits:
        for value, expected in zip(flat(method(*arguments, digits=20)), true, strict=True):
            assert_digits(value, expected, 19)
