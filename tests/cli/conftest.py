import numpy as np
import pytest

from analytic.cli import run


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in a folder that holds tree.txt. Return (status, output, errors)."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tree.txt").write_text("1 2\n2 3\n2 4\n")
    return lambda line, *more: (run([*line.split(), *more]), *capsys.readouterr())


def columns(text):
    return np.loadtxt(text.splitlines()[1:], delimiter=",", ndmin=2).T
