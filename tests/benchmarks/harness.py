"""Timing and reporting shared by the benchmarks."""

import subprocess
import sys
import time


def best_time(work, repeats=5):
    """The shortest of several runs in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def compare(work, ours, baseline, theirs, target=None):
    """Print one time beside its baseline's, with the ratio and whether it meets the target."""
    ratio = theirs / ours
    verdict = (
        "" if target is None else f" (target {target}x: {'met' if ratio >= target else 'MISSED'})"
    )
    print(f"{work}\n    analytic {ours:.3g} s, {baseline} {theirs:.3g} s: {ratio:.3g}x{verdict}")


def in_new_process(code):
    """Run Python code by itself, on Linux. Return what it prints, and its peak memory in MB."""
    # getrusage would count the memory that this process had when it forked.
    code += "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    done = subprocess.run(
        [sys.executable, "-W", "ignore", "-c", code], capture_output=True, text=True, check=True
    )
    printed, _, kilobytes = done.stdout.strip().rpartition("\n")
    return printed, int(kilobytes) / 1024
