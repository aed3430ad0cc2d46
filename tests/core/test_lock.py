"""The lock on the global precision neither hangs a forked child nor starves another thread."""

import multiprocessing
import subprocess
import sys
import threading

import flint
import mpmath
import pytest

import analytic as an
from analytic.core import balls
from analytic.core.lock import PRECISION_LOCK


def in_child(expected):
    sys.exit((flint.ctx.prec, an.ConfigurationModel(3).moment(4)) != expected)


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_forked_while_another_thread_holds_it_starts_afresh():
    held, done, outside = threading.Event(), threading.Event(), flint.ctx.prec

    def hold():
        with balls.working(777):
            held.set()
            done.wait()

    threading.Thread(target=hold).start()
    held.wait()
    child = multiprocessing.get_context("fork").Process(target=in_child, args=[(outside, 15)])
    child.start()
    done.set()
    child.join(60)
    child.kill()
    assert child.exitcode == 0


def test_a_borrower_sees_the_outside_precision_and_the_lender_gets_its_own_back():
    outside, seen = (flint.ctx.prec, mpmath.mp.prec), []

    def borrow():
        with PRECISION_LOCK:
            seen.append((flint.ctx.prec, mpmath.mp.prec))

    with balls.working(777):
        threading.Thread(target=borrow).start()
        while not seen:
            PRECISION_LOCK.lend()
        assert flint.ctx.prec == 777
    assert seen == [outside]


def test_other_threads_work_in_the_middle_of_a_precise_solve(monkeypatch):
    true = an.Ensemble("5,10")
    expected, lend, turns = true.density(1, 1, digits=18), PRECISION_LOCK.lend, []

    def other():
        with balls.working(30):
            turns.append(flint.arb(1) / 3)

    def lend_until_taken():
        if (before := len(turns)) < 3:
            (thread := threading.Thread(target=other, daemon=True)).start()
            for _ in range(3000):
                lend(), thread.join(0.01)
                if len(turns) > before:
                    return
            pytest.fail("the solve never let go of the lock")

    monkeypatch.setattr(PRECISION_LOCK, "lend", lend_until_taken)
    assert an.Ensemble("5,10").density(1, 1, digits=18) == expected and len(turns) == 3


FORK_DURING_A_SOLVE = """
import multiprocessing, threading, time
import analytic as an

def solve():
    return an.Ensemble("5,10").density(1, eps=0.5, digits=25)

def keep_solving():
    while not done.is_set():
        solve()

expected, done = solve(), threading.Event()
threading.Thread(target=keep_solving).start()
try:
    for delay in (0.05, 0.1, 0.15, 0.2, 0.3, 0.5):
        time.sleep(delay)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.apply_async(solve).get(60) == expected)
finally:
    done.set()
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_worker_forked_during_a_precise_solve_gives_the_same_digits():
    command = [sys.executable, "-c", FORK_DURING_A_SOLVE]
    assert subprocess.check_output(command, text=True, timeout=200).split() == ["True"] * 6
