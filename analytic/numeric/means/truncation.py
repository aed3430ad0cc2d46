"""The mean over an unbounded family, from the table of its lower degrees.

A degree k that is left out carries about k p_k of the spectrum, part of it in the bulk and part at
its own eigenvalues. That says where to cut, and a second, later cut confirms it.
"""

from collections.abc import Callable
from itertools import accumulate

import gmpy2
from gmpy2 import mpfr
from sympy import Expr

from analytic.errors import NotConverged
from analytic.numeric.means.integrand import Integrand, SymbolicFunction
from analytic.numeric.means.panels import Integrals
from analytic.numeric.solvers import Solver
from analytic.symbols import real_x as x

#: The highest cut. Each rare degree below it may have a band of its own.
MOST_DEGREES = 1_000
#: The first cut must lie below this share of the highest, which leaves room for the second.
FIRST_CUT_SHARE = 0.9
#: The highest cut of a continuous density, and the end of the survey of the tail, a decade beyond.
MOST_CONTINUOUS, SURVEY_END = 10**6, 10**7
#: The survey steps by 1/64 of the degree, so it needs only some 800 degrees.
SURVEY_STEPS = 64
#: The second cut lies 1/16 beyond the first. Heuristic.
CONFIRMING_STEPS = 16
#: A share below this is near the end of the range of floats.
NEGLIGIBLE = 1e-300


def _tail(solver: Solver, f: Integrand, formula: Expr) -> list[tuple[int, mpfr, mpfr]]:
    """(k, about the share from k to the next k, abs(f) at its eigenvalues), far into the tail."""
    measures, share, rows = solver.measures, SymbolicFunction(formula), []
    mean = mpfr(solver.problem.equation().q.typical)
    k = int(measures.q.degrees.law.bottom) + 2
    while k < SURVEY_END:
        own = gmpy2.sqrt(k + mean)
        points = [] if measures.bounded else [own, -own]
        points = points if measures.even else [k + mpfr(1)]
        step = 1 + k // SURVEY_STEPS
        rows.append((k, step * k * abs(share(mpfr(k))), [abs(f.at(p)) for p in points]))
        k += step
    # Where f overflows a float, the share has usually long been too small for one.
    return [
        (k, weight, sum(v for v in values if gmpy2.is_finite(v) or weight > NEGLIGIBLE))
        for k, weight, values in rows
    ]


def by_truncation(
    solver: Solver, f: Integrand, bits: int, mean_up_to: Callable[[int], Integrals], why: str
) -> Integrals:
    """The mean to 2**-bits of its size. `why` says what closed the route of the contour."""
    law = solver.measures.q.degrees.law
    rows = _tail(solver, f, law.formula_at(law.variable).xreplace({law.variable: x}))
    most = min(MOST_DEGREES, solver.measures.most_degrees)
    highest = FIRST_CUT_SHARE * most if law.discrete else MOST_CONTINUOUS
    failure = NotConverged(
        f"the mean over {law.spelled()} cannot be had: {why}, and it needs degrees above {most:,}",
        "use degrees.truncate(kmax), fewer digits, or an expression that grows no faster than a "
        "power",
    )

    def cut(size: mpfr) -> int:
        """The least kmax that leaves out too little to count, if f has this mean size."""
        tails = accumulate(share and share * (1 + value / size) for _, share, value in rows[::-1])
        last = len(rows) - sum(tail < gmpy2.exp2(-bits - 2) for tail in tails)
        if (k := rows[max(last - 1, 0)][0]) > highest:
            raise failure
        return k + 1

    kmax = cut(sum(share * value for _, share, value in rows if share) or gmpy2.inf())
    previous = None
    while kmax <= most or not law.discrete:
        found = mean_up_to(kmax)
        if not gmpy2.is_finite(found.value):
            return found
        needed = cut(found.size) if found.size else most + 1
        if (
            previous is not None
            and abs(found.value - previous) <= gmpy2.exp2(2 - bits) * found.size
        ):
            return found
        previous = found.value if needed <= kmax else None
        if not found.size:
            break
        kmax = max(needed, kmax + 2 + kmax // CONFIRMING_STEPS)
    raise failure
