"""The strategies reach the hard cases and shrink, and `falsify` reports only counterexamples."""

import os
import pickle
import random
import shlex
import subprocess
import sys
from itertools import count, pairwise

import hypothesis.configuration
import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

import analytic as an
from analytic import strategies
from analytic.cli import random_models, run
from analytic.strategies.search import distinct


def gaps(table):
    return [b - a for a, b in pairwise(table)]


@pytest.mark.slow
def test_the_hard_cases_come_up_in_one_default_search():
    drawn = distinct(strategies.models(), 200, 0)
    cases = {
        "regular": lambda t: len(t) == 1,
        "leaves": lambda t: 1 in t and len(t) > 1,
        "isolated nodes": lambda t: 0 in t,
        "rare hub": lambda t: t[max(t)] < 1e-2 and max(t) > 4 * sorted(t)[-2],
        "neighbours": lambda t: 1 in gaps(t),
        "close": lambda t: min(gaps(t), default=1) < 1e-2,
    }
    missed = [n for n, case in cases.items() if not any(case(m.degrees.weights()) for m in drawn)]
    assert len(set(drawn)) == 200 and not missed
    assert {type(model) for model in drawn} == {an.ConfigurationModel, an.ChungLu}


@given(st.data(), st.integers(1, 6), st.integers(0, 4), st.integers(0, 40), st.booleans())
def test_degrees_keep_to_their_arguments(data, most, bottom, more, fractional):
    top = max(bottom, 1) + more
    table = data.draw(strategies.degrees(most, top, bottom, fractional)).weights()
    assert len(table) <= most and bottom <= min(table) and max(table) <= top
    assert all(k.is_Integer or (fractional and k.is_Rational) for k in table)


def test_models_draw_every_matrix_that_has_an_equation():
    names = ["adjacency", "laplacian", "normalized_laplacian"]
    found = {(type(m), m.matrix) for m in distinct(strategies.models(matrices=names), 80, 0)}
    assert len(found) == 5 and (an.ChungLu, "laplacian") not in found


@given(strategies.graphs(9, loops=False), strategies.networks(9), strategies.points(5))
def test_graphs_networks_and_points_keep_to_their_arguments(forest, network, point):
    assert nx.is_forest(forest) and len(forest) <= 9
    assert network.n_nodes <= 9 and network.n_edges > 0
    assert abs(point.real) <= 5 and 1e-6 <= point.imag <= 9


@pytest.mark.parametrize("seed", range(3))
def test_a_counterexample_is_simple(seed):
    found = an.falsify(lambda model: len(model.degrees.weights()) < 2, seed=seed)
    assert max(found.degrees.weights()) <= 2 and set(found.degrees.weights().values()) == {
        sympy.S.Half
    }


def test_a_claim_may_take_several_arguments_and_make_assumptions():
    def claim(n, z):
        assume(n % 2)
        return n < 4 or z.real < 1

    assert an.falsify(claim, (st.integers(0, 9), strategies.points())) == (5, 1 + 1j)


@pytest.mark.parametrize("error", [ZeroDivisionError, AssertionError, an.NoClosedForm])
def test_an_exception_is_no_counterexample(error):
    def claim(n):
        if n > 5:
            raise error("mine")
        return True

    with pytest.raises(error, match="mine") as caught:
        an.falsify(claim, st.integers(0, 9))
    assert "no counterexample" in caught.value.__notes__[0]


def test_an_exception_while_shrinking_does_not_lose_the_counterexample():
    refuted = []

    def claim(n):
        if refuted and n < 10:
            raise ZeroDivisionError
        refuted.extend([n] * (n >= 10))
        return n < 10

    with pytest.warns(an.AnalyticWarning, match="ZeroDivisionError"):
        assert an.falsify(claim, st.integers(0, 1000)) == 10


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: an.falsify(True), "give a function"),
        (lambda: an.falsify(lambda model: None), "neither true nor false"),
        (lambda: an.falsify(lambda model: sympy.Symbol("a") > 1), "neither true nor false"),
        (lambda: an.falsify(lambda model: np.ones(2) > 0), "neither true nor false"),
        (lambda: an.falsify(bool, [1, 2]), "give a Hypothesis strategy"),
        (lambda: an.falsify(bool, strategies.models), "give a Hypothesis strategy"),
        (lambda: an.falsify(bool, examples=0), "at least 1"),
        (lambda: an.falsify(bool, seed="x"), "seed"),
        (lambda: an.falsify(lambda n: assume(False), st.integers(0, 3)), "nothing was tried"),
        (lambda: an.falsify(lambda n, c=count(): next(c) > 0, st.integers()), "two answers"),  # noqa: B008
        (lambda: strategies.degrees(top=2, bottom=3), "at least 3"),
        (lambda: strategies.models(kinds="other"), "choose"),
        (lambda: strategies.models(matrices=[]), "empty"),
        (lambda: strategies.models(kinds=an.ChungLu, matrices="laplacian"), "Ensemble"),
        (lambda: strategies.networks(1), "at least 2"),
        (lambda: random_models.verify_random(0), "at least 1"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(an.InvalidInput, match=words):
        call()


def test_a_seed_fixes_the_search_and_global_generators_stay_as_they_were():
    before = random.getstate(), np.random.get_state()[1].tolist()
    first, again, other = (distinct(strategies.points(), 20, seed) for seed in (1, 1, 2))
    assert first == again != other
    assert before == (random.getstate(), np.random.get_state()[1].tolist())


def test_hypothesis_keeps_its_folder_during_a_search_and_after_it():
    def folder():
        found = hypothesis.configuration.storage_directory(intent_to_write=False)
        return getattr(found, "path", found)

    before = folder()
    assert an.falsify(lambda _: folder() == before, strategies.points(), 5) is None
    assert folder() == before


@pytest.mark.slow
def test_a_search_is_silent_and_leaves_no_files(tmp_path):
    code = "import analytic as an; print(an.falsify(lambda m: m.degrees.mean() < 1))"
    paths = {"PYTHONPATH": os.path.dirname(an.__path__[0]), "TMPDIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=tmp_path,
        env=os.environ | paths,
        capture_output=True,
        text=True,
    )
    assert (done.stdout, done.stderr) == ("ConfigurationModel('1')\n", "")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["configuration", "chung-lu"])
@pytest.mark.parametrize("fault", [lambda value: value + 1, lambda value: [][0]])
def test_a_failing_random_model_is_printed_as_a_command(monkeypatch, capsys, kind, fault):
    right = an.models.Model.moment
    with monkeypatch.context() as patch:
        patch.setattr(an.models.Model, "moment", lambda *given: fault(right(*given)))
        assert random_models.verify_random(2, 15, kind=kind) == 1
        *failures, summary = capsys.readouterr().out.splitlines()
        assert summary.endswith("0 passed, 2 failed") and failures[0].startswith("FAILED: ")
        assert run(shlex.split(failures[-1])[1:]) == 1
    assert run(shlex.split(failures[-1])[1:]) == 0


@given(strategies.models(12))
def test_the_command_spells_the_whole_model(model):
    assert type(model)(random_models.command(model, 15).split()[2]) == model


def degrees_of(graph):
    return [degree for _, degree in graph.degree]


GRAPHS, FORESTS, DEGREES = strategies.graphs(), strategies.graphs(loops=False), strategies.degrees()
#: Each with the nodes of its smallest counterexample.
FALSE_OF_GRAPHS = {
    "planar": (nx.is_planar, GRAPHS, 5),
    "eigenvalues below 6": (lambda net: net.eigenvalues()[-1] < 5.999, strategies.networks(), 7),
    "no 5-clique": (lambda g: max(map(len, nx.find_cliques(g))) < 5, GRAPHS, 5),
    "not the complete graph": (lambda g: len(g.edges) < 91, GRAPHS, 14),
    "not the whole star": (lambda g: max(degrees_of(g)) < 13, FORESTS, 14),
    "not the whole path": (lambda g: not nx.is_tree(g) or nx.diameter(g) < 13, FORESTS, 14),
    "two sides are sparse": (lambda g: len(g.edges) < 25 or not nx.is_bipartite(g), GRAPHS, 10),
    "a cycle means a short one": (lambda g: not 8 <= nx.girth(g) <= 14, GRAPHS, 8),
    "never 4-regular": (lambda g: set(degrees_of(g)) != {4}, GRAPHS, 5),
    "few isolated nodes": (lambda g: nx.number_of_isolates(g) < 12, GRAPHS, 14),
}
FALSE_OF_DEGREES = {
    "at most 7 bands": (lambda model: len(model.bands()) <= 7, strategies.models()),
    "top edge below 27": (lambda model: model.band_edge() < 27, strategies.models()),
    "some degree is below 150": (lambda found: min(found.weights()) < 150, DEGREES),
    "no degree is 200": (lambda found: 200 not in found.weights(), DEGREES),
    "at most four above 50": (
        lambda found: sum(k > 50 for k in map(int, found.weights())) < 5,
        DEGREES,
    ),
    "one rare degree": (
        lambda found: sum(float(p) < 1e-4 for p in found.weights().values()) < 2,
        DEGREES,
    ),
    "fewer than 20 of 20": (lambda found: len(found.weights()) < 20, strategies.degrees(20)),
}


def cases(table, quick):
    return [pytest.param(n, marks=[pytest.mark.slow] * (n not in quick)) for n in table]


@pytest.mark.slow
@pytest.mark.parametrize("name", FALSE_OF_GRAPHS)
def test_a_false_claim_about_graphs_is_refuted_by_a_small_one(name):
    claim, over, nodes = FALSE_OF_GRAPHS[name]
    found = an.falsify(claim, over)
    assert found is not None and not claim(found)
    assert (found.n_nodes if isinstance(found, an.Network) else len(found)) <= nodes + 1


@pytest.mark.parametrize("name", cases(FALSE_OF_DEGREES, ["some degree is below 150"]))
def test_a_false_claim_about_degrees_is_refuted(name):
    claim, over = FALSE_OF_DEGREES[name]
    found = an.falsify(claim, over)
    assert found is not None and not claim(found)


@pytest.mark.slow
def test_the_largest_graphs_are_drawn_dense():
    drawn = distinct(strategies.graphs(200).map(lambda g: len(g.edges)), 150, 0)
    assert max(drawn) > 0.75 * 200 * 199 / 2


@pytest.mark.slow
def test_a_smaller_counterexample_keeps_to_the_filter():
    found = an.falsify(nx.is_planar, GRAPHS.filter(nx.is_bipartite), 1000)
    assert nx.is_isomorphic(found, nx.complete_bipartite_graph(3, 3))


def test_a_counterexample_prints_its_edges_and_nothing_else_changes():
    graph = nx.Graph([("a", "b"), ("b", "c")])
    network = an.Network(graph, "laplacian")
    before, edges = (repr(network), str(graph)), "[('a', 'b'), ('b', 'c')]"
    for found in an.falsify(lambda *_: False, (st.just(graph), st.just(network))):
        assert edges in repr(found) and edges in str(found)
        assert edges in repr(pickle.loads(pickle.dumps(found)))
    assert "laplacian" in repr(found) and found.eigenvalues() == pytest.approx([0, 1, 3])
    assert (repr(network), str(graph)) == before and edges not in "".join(before)
