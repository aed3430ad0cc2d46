"""--bipartite reaches the reader from every command that takes --network."""

import pytest

import analytic as an


@pytest.mark.parametrize("command", ["derive", "verify", "density", "plot -o a.png", "compare"])
def test_every_command_keeps_the_sides_apart(cli, tmp_path, monkeypatch, command):
    def stop(*arguments, read=an.read_network, **options):
        raise an.InvalidInput(repr(read(*arguments, **options)))

    monkeypatch.setattr(an, "read_network", stop)
    (tmp_path / "ratings.csv").write_text("userId,movieId\n1,2\n1,3\n2,3\n")
    assert "4 nodes and 3 edges" in cli(f"{command} --network ratings.csv --bipartite")[2]


def test_it_needs_a_network(cli):
    status, _, errors = cli("density 3 --bipartite")
    assert status == 2 and "for --network FILE" in errors
