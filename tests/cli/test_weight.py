"""--weight reaches the reader, or is refused where only degrees count."""

import numpy as np
import pytest

import analytic as an
from tests.cli.conftest import columns


@pytest.fixture(autouse=True)
def pair(tmp_path):
    (tmp_path / "pair.csv").write_text("source,target,weight,cost\na,b,2,3\n")


@pytest.mark.parametrize(
    ("words", "w"),
    [("--weight", 2), ("--weight --header", 2), ("--weight=True", 2), ("--weight cost", 3)]
    + [("--weight 4", 3), ("", 2), ("--no-weight", 1), ("--simple", 1), ("--simple --weight", 2)],
)
def test_each_spelling(cli, words, w):
    _, output, _ = cli(f"density --network pair.csv --method dense --x=0 --eps 1 {words}")
    assert columns(output)[1] == pytest.approx(1 / (np.pi * (1 + w**2)))


@pytest.mark.parametrize("command", ["density", "plot -o a.png", "compare"])
def test_it_reaches_the_reader(cli, monkeypatch, command):
    def stop(*arguments, read=an.read_network):
        raise an.InvalidInput(repr(read(*arguments).edges()))

    monkeypatch.setattr(an, "read_network", stop)
    assert "('a', 'b', 2.0)" in cli(f"{command} --weight --network pair.csv")[2]


@pytest.mark.parametrize(
    "command",
    ["derive", "verify", "density --model chung-lu", "plot -o a.png --method degree"]
    + [f"density --method {name}" for name in ("degree", "ensemble", "population", "two-step")],
)
def test_it_is_refused_where_only_the_degrees_count(cli, command):
    for words in ("--weight", ""):
        status, output, errors = cli(f"{command} --network pair.csv {words}")
        assert (status, output) == (2, "") and "give --simple and no --weight" in errors


@pytest.mark.parametrize("command", ["density 3", "verify --random 1"])
def test_it_needs_a_network(cli, command):
    assert cli(f"{command} --weight")[0] == 2
