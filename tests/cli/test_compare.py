import json

import networkx as nx
import pytest

import analytic as an
from analytic.cli import run

GRAPH = nx.barbell_graph(6, 2)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run `compare` in a folder that holds the graph twice. Return (status, output, errors)."""
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(GRAPH, "edges.txt", data=False)
    rows = "".join(f"2020,{u},{v}\n" for u, v in GRAPH.edges)
    (tmp_path / "table.csv").write_text(f"year,a,b\n{rows}")
    return lambda line: (run(["compare", *line.split()]), *capsys.readouterr())


def test_the_report_and_its_picture(cli, tmp_path):
    status, out, err = cli("--network edges.txt --eps 1 --graphs 19 -o picture.png")
    assert (status, out, err) == (0, f"{an.compare(GRAPH, 1, seed=0, graphs=19)}\n", "")
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_json_with_every_option(cli):
    options = "--eps 1/2 --seed 3 --format json --matrix normalized_laplacian"
    status, out, _ = cli(f"--network table.csv --header --columns 2,3 {options}")
    expected = an.compare(an.Network(GRAPH, "normalized_laplacian"), 0.5, seed=3)
    assert status == 0 and json.loads(out) == expected.as_dict() | {"name": "table.csv"}
    assert expected.outliers


def test_two_sides_are_kept(cli):
    data = json.loads(cli("--network edges.txt --bipartite --eps 1 --graphs 2 --format json")[1])
    assert (data["side_sizes"], data["seed"]) == ([13, 13], 0)


@pytest.mark.slow
def test_the_null_model(cli):
    out = cli("--network edges.txt --eps 1 --null correlations")[1]
    assert out == f"{an.compare(GRAPH, 1, seed=0, null='correlations')}\n"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "--network FILE"),
        ("--network edges.txt --network table.csv", "one network"),
        ("--network edges.txt -o report.txt", "no kind of picture"),
        ("--network edges.txt -o missing/picture.png", "cannot write"),
        ("--network missing.txt -o old.png", "missing.txt"),
        ("--network edges.txt --eps 0 -o old.png", "above 0"),
        ("--network edges.txt --matrix modularity", "choose"),
        ("--network edges.txt --input-format unknown", "unknown"),
        ("--network edges.txt --graphs 1", "number of graphs"),
        ("--network edges.txt --format latex", "json"),
        ("--network edges.txt --null clustering", "correlations"),
    ],
)
def test_bad_input_is_refused_and_loses_no_file(cli, tmp_path, line, cause):
    (tmp_path / "old.png").write_text("old")
    status, out, err = cli(line)
    assert (status, out) == (2, "") and cause in err
    assert (tmp_path / "old.png").read_text() == "old" and len(list(tmp_path.iterdir())) == 3
