"""Timing and reporting shared by the benchmarks."""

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
