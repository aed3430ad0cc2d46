"""The flags for matrices, the true spectra, LaTeX and files."""

import numpy as np
import pytest

import analytic as an
from tests.cli.conftest import columns

LAPLACIANS = ["laplacian", "normalized_laplacian"]


@pytest.mark.parametrize("matrix", LAPLACIANS)
def test_every_command_takes_a_matrix(cli, matrix, tmp_path):
    assert "lowest edge" in cli(f"verify 3 --digits 15 --matrix {matrix}")[1]
    status, out, _ = cli(f"derive 3 --digits 15 --matrix {matrix}")
    assert status == 0 and "Laplacian" in out
    x, density = columns(cli(f"density 5,10 --method degree --matrix {matrix}")[1])
    assert -1 <= x[0] < 0 and np.trapezoid(density, x) == pytest.approx(1, abs=0.005)
    assert cli(f"plot 5,10 --matrix {matrix} -o p.svg")[0] == 0
    assert "Laplacian" in (tmp_path / "p.svg").read_text()


@pytest.mark.parametrize("matrix", ["adjacency", *LAPLACIANS])
@pytest.mark.parametrize("method", ["messages", "chebyshev"])
def test_the_methods_for_a_network_agree_on_a_tree(cli, matrix, method):
    line = f"density --network tree.txt --x=-1:3:5 --eps 0.2 --matrix {matrix} --method"
    expected = an.Network([(1, 2), (2, 3), (2, 4)], matrix).dense_density(range(-1, 4), 0.2)
    np.testing.assert_allclose(columns(cli(line, method)[1])[1], expected, atol=1e-8)


def test_the_true_ensemble(cli, tmp_path):
    line = "density 5,10 --method ensemble --x=1"
    assert columns(cli(line, "--eps=0.05")[1])[1] == pytest.approx(0.1171262469, abs=1e-8)
    assert columns(cli(line, "--eps=0", "--tolerance=1e-10")[1])[1] == pytest.approx(
        0.1183085072, abs=2e-10
    )
    assert cli(line, "--eps=0.05", "--digits=9")[1].endswith(",0.117126247\n")
    assert (
        cli("plot --network tree.txt --method ensemble --method chebyshev --eps 0.3 -o p.svg")[0]
        == 0
    )
    assert "true spectrum, 4 nodes" in (tmp_path / "p.svg").read_text()


def test_chebyshev_has_a_standard_error(cli):
    out = cli("density --network tree.txt --method chebyshev --x=1 --errors --vectors 8")[1]
    assert out.startswith("x,density,standard_error\n") and len(columns(out)) == 3
    expected = an.Network([(1, 2), (2, 3), (2, 4)]).dense_density(1, 0.01)
    assert np.ravel(columns(out)) == pytest.approx([1, expected, 0])  # A small graph is exact.


def test_latex_for_a_journal(cli):
    plain = cli("derive 3 --digits 15 --format latex")[1]
    fitted = cli("derive 3 --digits 15 --format latex --width column --numbered --no-checks")[1]
    assert "Checked" in plain and r"\label" not in plain
    assert "Checked" not in fitted and r"\label" in fitted and "246" in fitted


def test_columns_and_a_format_reach_the_reader(cli, tmp_path):
    (tmp_path / "timed.txt").write_text("7 1 2\n8 2 3\n9 2 4\n")
    line = "density --x=1 --eps 0.1 --network"
    expected = an.Network([(1, 2), (2, 3), (2, 4)]).dense_density(1, 0.1)
    out = cli(line, "timed.txt", "--columns", "2,3")[1]
    assert out == cli(line, "tree.txt")[1] and columns(out)[1] == pytest.approx(expected)
    status, _, err = cli(line, "tree.txt", "--input-format", "gml")
    assert status == 2 and "tree.txt" in err


def test_random_models(cli):
    assert cli("verify --random 2 --digits 15 --model chung-lu")[:2] == (
        0,
        "2 random models at 15 digits: 2 passed, 0 failed\n",
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("density 3 --matrix modularity", "normalized_laplacian"),
        ("density 3 --matrix laplacian --model chung-lu --method degree", "--method ensemble"),
        ("derive 3 --matrix laplacian --model chung-lu", "Ensemble"),
        ("verify 3 --matrix laplacian --model chung-lu", "Ensemble"),
        ("density 3 --method chebyshev", "--network"),
        ("density 3 --tolerance 1e-3", "--tolerance"),
        ("density 3 --vectors 3", "--vectors"),
        ("density 3 --columns 1,2", "--columns"),
        ("density 3 --input-format gml", "--network"),
        ("derive 3 --width 246", "LaTeX"),
        ("derive 3 --no-checks", "LaTeX"),
        ("derive 3 --format latex --width wide", "width"),
        ("verify 3 --random 2", "--random"),
        ("verify --random 2 --symbols c", "--symbols"),
        ("verify --random 2 --no-header", "--header"),
        ("verify 3 --seed 0", "--seed"),
        ("derive 3 --fragment", "--fragment"),
        ("derive 3 --format markdown --fragment", "--fragment"),
        ("derive 3 --no-header", "--header"),
        ("derive --network tree.txt --symbols c", "--symbols"),
        ("derive 3 --simple", "--simple"),
        ("derive 3 --no-weight", "--no-weight"),
        ("density --network tree.txt --weight --no-weight", "contradict"),
        ("density 3 --size -7", "--size"),
        ("density 3 --size -7 --method population", "size of the population"),
        ("density 3 --seed 0", "--seed"),
        ("density --network tree.txt --seed 1", "--method population or chebyshev"),
        ("density --network tree.txt --digits 20 --tolerance 1e-3", "--tolerance"),
        ("density --network tree.txt --model chung-lu --method dense", "--model"),
        ("density --network tree.txt --model configuration --method messages", "--model"),
        ("density --structure s.toml --model configuration", "--model"),
        ("plot 3 -o p.png --size 500", "--size"),
        ("plot --network tree.txt -o p.png --model chung-lu --method dense", "--model"),
        ("plot --network tree.txt -o p.png --method dense --eps 0.1", "--eps"),
    ],
)
def test_options_that_do_not_go_together_are_refused(cli, line, cause):
    status, out, err = cli(line)
    assert (status, out) == (2, "") and cause in err
