"""Without --method, a command gives the true spectrum or refuses."""

import networkx as nx
import pytest

import analytic as an
from tests.cli.conftest import columns

S = an.StructuredModel
TRIANGLES = '[[nodes]]\nstubs = {{ a = {} }}\n[[links]]\nkinds = ["a", "a", "a"]\n'


@pytest.mark.parametrize(
    ("source", "model", "x"),
    [
        ("1,2,3", an.ConfigurationModel("1,2,3"), 0),
        ("0,3", an.ConfigurationModel("0,3"), 0),
        ("2 --model chung-lu --matrix laplacian", an.ChungLu(2, "laplacian"), 0),
        ("--network tree.txt --model configuration", an.ConfigurationModel("1:3,3:1"), 0),
        ("--structure triangles.toml", S.cliques({3: 2}), -2),
    ],
)
def test_an_atom_shows_in_the_density(cli, tmp_path, source, model, x):
    (tmp_path / "triangles.toml").write_text(TRIANGLES.format(2))
    status, out, err = cli(f"density {source} --x={x}")
    expected = an.Ensemble(model).density(x, 0.01)
    assert (status, err) == (0, "") and columns(out)[1] == pytest.approx(expected) and expected > 1


def test_a_regular_graph_keeps_its_formula(cli):
    assert cli("density 3 --x=0:4:3") == cli("density 3 --x=0:4:3 --method degree")


def test_a_model_without_a_true_density_names_the_methods(cli, tmp_path):
    (tmp_path / "random.toml").write_text(TRIANGLES.format('"1,2"'))
    status, _, err = cli("density --structure random.toml")
    assert status == 2 and "--method population" in err and "--method degree" in err


def test_a_network_has_its_loops_unless_messages_are_asked_for(cli, tmp_path):
    graph = nx.convert_node_labels_to_integers(nx.hexagonal_lattice_graph(20, 20, periodic=True))
    nx.write_edgelist(graph, tmp_path / "hexagons.txt", data=False)
    line = "density --network hexagons.txt --x=0 --eps 0.2"
    assert columns(cli(line)[1])[1] == pytest.approx(0.063, abs=5e-4)
    assert columns(cli(line, "--method=messages")[1])[1] == pytest.approx(0.146, abs=5e-4)


@pytest.mark.parametrize("source", ["2,3", "--network tree.txt"])
def test_a_picture_is_of_the_true_spectrum(cli, tmp_path, source):
    assert cli(f"plot {source} --eps 0.3 -o p.svg")[0] == 0
    assert "true spectrum" in (tmp_path / "p.svg").read_text()


@pytest.mark.parametrize("w", [1e-6, 1e6])
def test_the_points_and_the_broadening_follow_the_weights(cli, tmp_path, w):
    (tmp_path / "pair.csv").write_text(f"from,to,weight\na,b,{w}\n")
    x, density = columns(cli("density --network pair.csv")[1])
    assert x[0] < -w and w < x[-1] < 2 * w
    assert w * density == pytest.approx(an.Network([(0, 1)]).density(x / w, 0.01))
