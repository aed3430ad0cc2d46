"""The equations, the moments and the polynomial of a structured model."""

import json
from collections import Counter
from pathlib import Path

import flint
import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, sqrt
from sympy.abc import a, b, p, t, w

import analytic as an
from analytic import Link, Nodes, limits
from analytic import StructuredModel as S
from analytic.core.matrices import MATRICES
from analytic.symbolic.systems.arithmetic import Budget, resultant
from analytic.symbols import G, z

REFERENCE = json.loads((Path(__file__).parents[1] / "data/structured-reference.json").read_text())
LOPSIDED = [Nodes({"e": 2})], [Link(["e"] * 3, [[0, 1, 2], [1, 0, 3], [2, 3, 0]])]


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_polynomials(name):
    expected = sympy.Poly(sympy.sympify(REFERENCE[name]["cauchy_polynomial"]), G)
    assert eval(f"S.{name}").cauchy_polynomial() == expected


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize("degrees", [3, a, "2,3", "0,1,4", {2: p, 3: 1 - p}], ids=str)
def test_one_kind_is_the_configuration_model(degrees, matrix):
    ours, theirs = S.disordered(degrees, matrix=matrix), an.ConfigurationModel(degrees, matrix)
    assert ours.cauchy_polynomial().as_expr() == theirs.cauchy_polynomial().as_expr()
    assert all(sympy.cancel(ours.moment(r) - theirs.moment(r)) == 0 for r in range(6))


def closed_walks(graph, root, matrix, order):
    """(M**r)[root, root] on the ball of the cover, whose nodes are the walks that never turn back.

    The normalised Laplacian is similar to 1 - A/strength."""
    vector, found = {(root,): 1}, []
    for _ in range(order + 1):
        found.append(vector.get((root,), 0))
        new = Counter()
        for path, value in vector.items():
            u = path[-1]
            strength, energy = graph.degree(u, "w"), graph.nodes[u].get("v", 0)
            diagonal, step = {
                "adjacency": (energy, 1),
                "laplacian": (energy + strength, -1),
                "normalized_laplacian": (1, Rational(-1, strength)),
            }[matrix]
            new[path] += diagonal * value
            for v, edge in graph[u].items():
                new[path[:-1] if path[-2:-1] == (v,) else (*path, v)] += step * edge["w"] * value
        vector = new
    return found


@given(st.integers(2, 5), st.sampled_from(list(MATRICES)), st.randoms(use_true_random=False))
def test_moments_count_closed_walks(n, matrix, random):
    graph = nx.path_graph(n)
    graph.add_edges_from(e for e in list(nx.non_edges(graph)) if random.random() < 0.5)
    nx.set_edge_attributes(graph, {e: random.randint(1, 2) for e in graph.edges}, "w")
    highest = int(matrix != "normalized_laplacian")
    nx.set_node_attributes(graph, {u: random.randint(0, highest) for u in graph}, "v")
    walks = zip(*(closed_walks(graph, u, matrix, 6) for u in graph), strict=True)
    model = S.cover(graph, "w", "v", matrix)
    assert [model.moment(r) * n for r in range(7)] == list(map(sum, walks))


def test_moments_with_symbols_and_irrationals():
    assert S.cliques({3: t}).moment(3) == 2 * t
    assert S.bipartite(a, b).moment(2) == 2 * a * b / (a + b)
    assert S.disordered(3, 1 + sqrt(2), a).moment(2).expand() == a**2 + 9 + 6 * sqrt(2)


@pytest.mark.parametrize("matrix", MATRICES)
def test_splitting_a_kind_changes_nothing(matrix):
    split = S([Nodes({"a": 1, "b": 2})], [Link(["a", "a"]), Link(["b", "b"])], matrix)
    assert split.cauchy_polynomial() == S.disordered(3, matrix=matrix).cauchy_polynomial()
    finer = S.regular_blocks([[0, 1, 1, 1], [1, 0, 1, 1], [1, 1, 0, 0], [1, 1, 0, 0]], None, matrix)
    assert (
        finer.cauchy_polynomial() == S.cover(nx.diamond_graph(), matrix=matrix).cauchy_polynomial()
    )


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(
    "model",
    [S(*LOPSIDED), S.cliques({2: "0,1", 4: 1}), S.disordered("2,3", {1: 1, 2: 1})],
    ids=["lopsided", "cliques", "weights"],
)
def test_the_equations_give_the_moments(model, matrix):
    model, point = model.with_matrix(matrix), 50j
    unknowns, sides = zip(*(equation.args for equation in model.equations()), strict=True)
    step, values = sympy.lambdify([z, *unknowns], sides), [-0.01j] * len(unknowns)
    values = [1j if u.name.startswith("s") else v for u, v in zip(unknowns, values, strict=True)]
    for _ in range(100):
        values = step(point, *values)
    expected = sum(float(model.moment(r)) / point ** (r + 1) for r in range(30))
    assert unknowns[-1] == G and values[-1] == pytest.approx(expected, rel=1e-12)


def test_a_lopsided_link_alone_has_its_own_eigenvalues():
    weight = LOPSIDED[1][0].weight
    model = S([Nodes({n: 1}) for n in range(3)], [Link([0, 1, 2], weight)])
    own = sympy.Matrix(weight).charpoly(z).as_expr()
    assert sympy.cancel(model.cauchy_polynomial().as_expr() / (3 * own * G - own.diff(z))) in (
        1,
        -1,
    )


def test_names_avoid_the_parameters():
    model = S.disordered(*sympy.symbols("G g sigma"))
    assert [str(e.lhs) for e in model.equations()] == ["gprime", "sigmaprime", "Gprime"]
    assert model.cauchy_polynomial().gen == model.equations()[-1].lhs


def test_symbols_agree_with_numbers():
    general = S.cliques({2: a, 3: b}).cauchy_polynomial()
    special = S.cliques({2: 3, 3: 2}).cauchy_polynomial().as_expr()
    assert general.degree() == 4
    assert sympy.cancel(general.as_expr().subs({a: 3, b: 2}) / special).is_number


@given(st.randoms(use_true_random=False))
def test_resultants_are_those_of_flint(random):
    u, v = flint.fmpq_mpoly_ctx.get(("v", 2)).gens()

    def drawn():
        n = random.randint(1, 6)
        return v * u**n + sum(random.choice([0, 0, 1, v, -2]) * u**j for j in range(n))

    f, g = drawn(), drawn()
    assert resultant(f, g, 0, Budget("", "")) in (f.resultant(g, 0), -f.resultant(g, 0))


@pytest.mark.slow
def test_three_blocks():
    model = S.regular_blocks([[1, 1, 1], [1, 0, 2], [1, 2, 3]])
    polynomial = model.cauchy_polynomial()
    series = sum(model.moment(r) / 100 ** (r + 1) for r in range(60))
    at = sympy.Poly(polynomial.as_expr().subs(z, 100), G)
    assert polynomial.degree() == 13 and abs(at(series) / at.diff()(series)) < 1e-80
    assert model.exact_atoms() == []


@pytest.mark.slow
def test_a_large_elimination_is_refused():
    with pytest.raises(an.InvalidInput, match="density and cauchy_transform"):
        S.cover(nx.krackhardt_kite_graph()).cauchy_polynomial()


@pytest.mark.parametrize(
    "call",
    [
        lambda: S.cliques({3: 2}).moment(-1),
        lambda: S.cliques({3: 2}).moment(limits.MOMENT_ORDER + 1),
        lambda: S.disordered(3, w).moment(limits.MOMENT_ORDER_SYMBOLIC + 1),
        lambda: S.cover(nx.path_graph(200)).cauchy_polynomial(),
        lambda: S.blocks([[5, 1], [1, 5]]).equations(),
    ],
)
def test_refusals(call):
    with pytest.raises(an.InvalidInput):
        call()
