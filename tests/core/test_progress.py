"""Long work shows a line of progress in a terminal, and nowhere else."""

import io
import sys
import threading
import time
import warnings

import pytest

import analytic as an
from analytic.core import progress
from analytic.symbols import x


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def on(monkeypatch):
    """Run a call with standard error sent to a stream, and give what was written there."""
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setenv("TERM", "xterm")

    def run(stream, call):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stderr", stream)
            call()
        return stream.getvalue()

    return run


CALLS = {
    "bands": lambda: an.ConfigurationModel("2,5,11,12").bands(digits=500),
    "cauchy_polynomial": lambda: an.StructuredModel.bipartite("2,5", 7).cauchy_polynomial(),
    "expect": lambda: an.Ensemble("4,9").expect(abs(x)),
    "eigenvalues": lambda: an.Network([(n, n // 2) for n in range(1, 900)]).eigenvalues(),
    "derive": lambda: an.derive("2,11"),
    "verify": lambda: an.verify("2,11", 15),
    "distance": lambda: an.distance("4,9", an.Ensemble("4,9")),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_call_is_named_in_a_terminal(name, on):
    assert name in on(Terminal(), CALLS[name])


def test_nothing_goes_to_a_file_or_comes_of_a_quick_call(on, monkeypatch):
    assert not on(io.StringIO(), CALLS["expect"])
    monkeypatch.setattr(progress, "DELAY", 600)
    assert not on(Terminal(), CALLS["expect"])


@pytest.mark.parametrize("stream", [None, object()], ids=["none", "a logger"])
def test_any_object_may_stand_for_standard_error(stream, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stream)
        assert an.ConfigurationModel(3).moment(2) == 3


def test_a_step_that_counts_is_shown_with_its_call_and_a_warning_has_its_own_line(on):
    terminal = Terminal()

    @progress.with_progress
    def outer():
        with progress.progress("inner", 3), pytest.raises(ZeroDivisionError):
            while "outer: inner" not in terminal.getvalue():
                time.sleep(0.01)
            sys.stderr.write(warnings.formatwarning("take care", UserWarning, "here", 1))
            progress.with_progress(lambda: 1 / 0)()

    assert "\x1b[2Khere:1: UserWarning: take care\n" in on(terminal, outer)
    assert "expect" in on(Terminal(), CALLS["expect"])


@pytest.mark.parametrize("name", ["eigenvalues", "eigenvectors"])
def test_the_line_can_be_drawn_while_a_matrix_is_diagonalised(name):
    """Another thread finds the caller in the solver only if that has released the GIL."""
    network, seen = an.Network.sample("3,4", 1200, seed=1), 0
    caller = threading.Thread(target=getattr(network, name))
    caller.start()
    while caller.is_alive():
        frame = sys._current_frames().get(caller.ident)
        seen += bool(frame) and frame.f_code.co_name.startswith("eig") and "linalg" in str(frame)
        time.sleep(0.001)
    assert seen > 5
