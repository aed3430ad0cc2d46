import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext

import numpy as np
import pytest

import analytic as an

NETWORK, X = an.Network.sample("2,3,4", 600, seed=1), np.linspace(-3, 3, 37)


def assert_same_as_alone(executor):
    passing = an.MessagePassing(NETWORK)
    assert passing.density(X, 0.05, executor=executor).tolist() == passing.density(X, 0.05).tolist()
    np.testing.assert_array_equal(
        NETWORK.estimate(X, 0.2, 16, 1, executor), NETWORK.estimate(X, 0.2, 16, 1)
    )
    path = an.Network([(0, 1), (1, 2)])
    assert path.density([1, 2], 1, 40, executor).tolist() == path.density([1, 2], 1, 40).tolist()


def test_threads():
    with ThreadPoolExecutor(3) as executor:
        assert_same_as_alone(executor)


def test_processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        assert_same_as_alone(executor)


@pytest.mark.slow
def test_a_dask_cluster_on_loopback():
    distributed = pytest.importorskip("distributed")
    local = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert_same_as_alone(client.get_executor())
        assert_same_as_alone(client)


INTERRUPT_A_WORKER = """
import signal, threading, time
from concurrent.futures import ThreadPoolExecutor
from analytic.core.threads import share

signal.signal(signal.SIGINT, signal.default_int_handler)
noticed = threading.Event()

def worker(job):
    time.sleep(0.3)  # By now the main thread waits.
    signal.pthread_kill(threading.get_ident(), signal.SIGINT)
    while not noticed.wait(0.01):
        job.check()
    return []

try:
    share(worker, [0], "", {executor})
except KeyboardInterrupt:
    noticed.set()
    print("stopped")
"""


@pytest.mark.parametrize("executor", ["None", "ThreadPoolExecutor(1)"])
def test_ctrl_c_stops_a_run_whichever_thread_receives_it(executor):
    command = [sys.executable, "-c", INTERRUPT_A_WORKER.format(executor=executor)]
    assert subprocess.check_output(command, text=True, timeout=60) == "stopped\n"


def test_the_bar_moves_within_a_long_point_and_ends_full(monkeypatch):
    ticks = []
    monkeypatch.setattr("analytic.core.threads.progress", lambda *_: nullcontext(ticks.append))
    monkeypatch.setattr("analytic.network.eigenvalues.recurrence.CHUNK", 20_000)
    NETWORK.estimate(0, 0.2, 24, seed=1)
    assert sum(ticks) == pytest.approx(3) and min(ticks) >= 0 and max(ticks) < 0.5


def test_an_estimate_stops_as_soon_as_it_is_interrupted(monkeypatch):
    ticks = []

    def tick(done):
        ticks.append(done)
        raise KeyboardInterrupt

    monkeypatch.setattr("analytic.core.threads.progress", lambda *_: nullcontext(tick))
    with pytest.raises(KeyboardInterrupt):
        NETWORK.estimate(0, 1e-4, 64, seed=1)
    assert sum(ticks) < 0.01
