"""The command as a real process: pipes, signals and terminals."""

import contextlib
import os
import pty
import signal
import subprocess
import sys
import time

import numpy as np

import analytic as an

COMMAND = [sys.executable, "-m", "analytic"]


def test_version():
    assert (
        subprocess.check_output([*COMMAND, "--version"], text=True)
        == f"analytic {an.__version__}\n"
    )


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(
        [*COMMAND, "density", "3", "--x=0:1:200000"], stdout=-1, stderr=-1
    ) as process:
        assert process.stdout.readline() == b"x,density\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_a_long_run_shows_progress_and_stops_at_ctrl_c(tmp_path):
    edges = np.transpose(an.Network.sample("5,10", 20_000, seed=1).adjacency().nonzero())
    np.savetxt(tmp_path / "big.txt", edges[edges[:, 0] < edges[:, 1]], "%d")
    (tmp_path / "old.csv").write_text("kept")
    terminal, far_end = pty.openpty()
    line = [*COMMAND, "density", "--network", "big.txt", "--x=0:5:100000", "-o", "old.csv"]
    line += ["--method", "messages"]
    options = {"cwd": tmp_path, "stderr": far_end, "env": os.environ | {"TERM": "xterm"}}
    # A test runner in the background ignores the signal, and its children would inherit that.
    with subprocess.Popen(
        line, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options
    ) as process:
        os.close(far_end)
        try:
            seen = b""
            while b"passing messages" not in seen:
                seen += os.read(terminal, 4096)
            process.send_signal(signal.SIGINT)
            deadline = time.monotonic() + 60
            # A full terminal would block the process, so read until it closes its end.
            with contextlib.suppress(OSError):
                while time.monotonic() < deadline and (more := os.read(terminal, 4096)):
                    seen += more
            assert process.wait(10) == 130
        finally:
            process.kill()
    assert b"Traceback" not in seen
    os.close(terminal)
    assert (tmp_path / "old.csv").read_text() == "kept" and len(list(tmp_path.iterdir())) == 2
