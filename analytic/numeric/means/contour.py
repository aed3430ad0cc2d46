"""The mean of a formula over bands without end, as -Im/pi of the integral of f G above the axis.

Between two of its breaks the formula is one analytic branch, so the path may leave the axis there,
and G is smooth however many bands lie below. The last part of an unbounded spectrum is a ray. On
it the first terms of G in 1/z are taken away: they are real on the axis, and then f G falls.

No singularity of f may lie under the path. Cauchy's theorem is tried for that on a known weight.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import count

import gmpy2
import numpy as np
import sympy
from gmpy2 import mpc, mpfr
from sympy import Expr, S

from analytic.core.aliases import GmpNumber
from analytic.core.exact import binary_value
from analytic.core.precision import current_bits, to_mpfr, working
from analytic.errors import InvalidInput, NotConverged
from analytic.numeric import coincidences
from analytic.numeric.means.axis import FLOAT_SOLVER_BITS, HalfLine, Line, over_atoms, subintervals
from analytic.numeric.means.integrand import SymbolicFunction, place
from analytic.numeric.means.panels import Integrals, LineIntegrand, integrate
from analytic.numeric.solvers import Pairs, Solver
from analytic.numeric.systems.solver import SystemSolver
from analytic.symbols import real_x as x

#: The slopes at which a path may leave the axis. A lower one passes under more, and costs more.
SLOPES = (0.75, 0.25, 0.0625)
#: A function that grows faster than this power is left to a truncation.
HIGHEST_POWER = 24
#: The branch of a formula is read at this share of a range, sqrt(2) - 1, to miss round numbers.
INSIDE = 0.4142135623
#: In the test of a ray, f times the weight falls as this power: above 1, so that it converges.
TEST_FALL = 1.75
#: The growth of f is measured between these powers of 2 times the start of the ray. Heuristic.
NEAR, FAR = 20, 26
#: A measured power within this of the first infinite moment counts as reaching it. Heuristic.
POWER_TOLERANCE = 1e-5
#: Floats give G where fewer than these bits cancel, up to this |z| and this |z|/Im z. Heuristic.
FLOAT_LOST, FLOAT_SIZE, FLOAT_FLATNESS = 5, 1e9, 1e4
#: Breaks are sought up to this many times the bulk of an unbounded spectrum, and the ray starts
#: this many times beyond the last. Heuristic.
SEARCH_BULKS, RAY_START = 16, 1.25
#: G is not computed to more than this beyond four times the bits, as that is slow. Heuristic.
MOST_SPARE = 320

_STEPS = (sympy.sign, sympy.Heaviside, sympy.floor, sympy.ceiling)


#: The values of a weight at a list of z.
Weight = Callable[[list[GmpNumber]], list[GmpNumber]]


class NoContour(Exception):
    """This route is closed. The message says why."""


def _branch(formula: Expr, at: Expr) -> Expr:
    """The analytic formula that agrees with this one around a real point."""
    if not formula.args or not formula.has(x):
        return formula
    if isinstance(formula, sympy.Piecewise):
        return _branch(next((e for e, c in formula.args if c.subs(x, at) == S.true), S.NaN), at)
    if isinstance(formula, _STEPS):
        return formula.subs(x, at)
    parts = [_branch(part, at) for part in formula.args]
    if isinstance(formula, sympy.Abs):
        if (value := parts[0].subs(x, at)).is_extended_real:
            return parts[0] * sympy.sign(value)
        return sympy.sqrt(
            sympy.expand(parts[0] * parts[0].xreplace({S.ImaginaryUnit: -S.ImaginaryUnit}))
        )
    if isinstance(formula, sympy.Max | sympy.Min):
        pick = max if isinstance(formula, sympy.Max) else min
        return pick(parts, key=lambda part: part.subs(x, at))
    return formula.func(*parts)


class Path:
    """f dz along an arc from `low` to `high`, or a ray, for y from 0 to 1."""

    def __init__(
        self,
        line: Line,
        f: SymbolicFunction,
        low: mpfr,
        high: mpfr,
        slope: float,
        bits: int,
    ) -> None:
        self.line = line
        self.low = low
        self.high = high
        self.slope = slope
        self.bits = bits
        self.is_ray = gmpy2.is_infinite(high)
        inside = line.points(low + (low if self.is_ray else high - low) * INSIDE)
        self.branches = [
            SymbolicFunction(_branch(f.expression, binary_value(point)), f.context) if slope else f
            for point in inside
        ]

    def point(self, y: mpfr) -> tuple[GmpNumber, GmpNumber]:
        """z and dz/dy."""
        lift = mpc(0, self.slope) if self.slope else 0
        if self.is_ray:
            return self.low * (1 + (1 + lift) * y / (1 - y)), self.low * (1 + lift) / (1 - y) ** 2
        width = self.high - self.low
        return self.low + width * y * (1 + lift * (1 - y)), width * (1 + lift * (1 - 2 * y))

    def factor(self, y: mpfr) -> tuple[GmpNumber, mpfr]:
        z, speed = self.point(y)
        pairs = zip(self.branches, self.line.points(z), strict=True)
        values = [branch.checked(point, self.bits) * speed for branch, point in pairs]
        return sum(values), sum(map(abs, values))

    def place(self, y: mpfr) -> str:
        far = self.is_ray and y > 1 - 2**-20
        return "infinity" if far else place(self.line.points(self.point(y)[0])[0])


class Weighted(LineIntegrand):
    """A path times a weight."""

    def __init__(self, path: Path, weight: Weight) -> None:
        self.path, self.weight = path, weight

    def factor(self, y: mpfr) -> tuple[GmpNumber, mpfr]:
        return self.path.factor(y)

    def weights(self, ys: Sequence[mpfr]) -> list[GmpNumber]:
        return self.weight([self.path.point(y)[0] for y in ys])

    def place(self, y: mpfr) -> str:
        return self.path.place(y)


def _along(
    curves: Sequence[LineIntegrand], bits: int, besides: Integrals | None = None
) -> Integrals:
    return integrate([(curve, mpfr(0), mpfr(1)) for curve in curves], bits, besides)


def _clear_path(
    line: Line, f: SymbolicFunction, ends: tuple[mpfr, mpfr], power: mpfr, bits: int
) -> Path:
    """The highest path that gives the same integral as the axis does, for a smooth weight."""

    def integral(path: Path) -> Integrals:
        fall = max(power, 0) + TEST_FALL if path.is_ray else 0
        return _along([Weighted(path, lambda zs: [z**-fall for z in zs])], bits)

    flat = integral(Path(line, f, *ends, 0, bits))
    if abs(flat.value.imag) > gmpy2.exp2(-bits) * flat.size:
        raise NoContour("f is not real")
    for slope in SLOPES:
        with suppress(NotConverged, InvalidInput):
            raised = integral(path := Path(line, f, *ends, slope, bits))
            if abs(raised.value - flat.value) <= gmpy2.exp2(2 - bits) * flat.size:
                return path
    raise NoContour("f is not analytic and tame near the axis")


def _growth(half_line: HalfLine, f: SymbolicFunction, start: mpfr) -> mpfr:
    """The power at which the size of f grows far out, on the axis or above it."""
    powers = []
    for slope in (0, SLOPES[-1]):
        ray = Path(half_line, f, start, gmpy2.inf(), slope, 20)
        near, far = (ray.factor(1 - gmpy2.exp2(-n))[1] / 4**n for n in (NEAR, FAR))
        powers.append(
            gmpy2.log2(far / near) / (FAR - NEAR) if near and far else mpfr(-HIGHEST_POWER)
        )
    if max(powers) > HIGHEST_POWER:
        raise NoContour("f grows too fast")
    return max(powers)


def _atom_at_zero(solver: Solver) -> list[tuple[mpfr, mpfr]]:
    """The Laplacian's isolated nodes and, with no giant component, every degree's pole at 0."""
    p = solver.problem.equation(current_bits()).p
    surplus = coincidences.branching_surplus(solver.measures.q)
    mass = to_mpfr(solver.measures.p.at_origin())
    if surplus < 0:
        mass += to_mpfr(surplus) * p(mpc(to_mpfr(surplus)))[0].real
    return [(mpfr(0), mass)] if mass else []


def _remainder(
    solver: Solver | SystemSolver,
    share: mpfr,
    known: Callable[[mpc], mpc],
    lost: Callable[[mpc], mpfr],
    bits: int,
) -> Weight:
    """i share/pi times G less its `known` part, in which as many bits cancel as `lost` says."""

    def weight(zs: list[mpc]) -> list[mpc]:
        groups: dict[int, list[int]] = {}
        for i, z in enumerate(zs):
            plain = (
                bits <= FLOAT_SOLVER_BITS
                and lost(z) < FLOAT_LOST
                and abs(z) < min(FLOAT_SIZE, FLOAT_FLATNESS * z.imag)
            )
            groups.setdefault(0 if plain else 64 * int((bits + lost(z)) / 64 + 1.1), []).append(i)
        if max(groups, default=0) > 4 * bits + MOST_SPARE:
            raise NotConverged("its tail falls too slowly", "use degrees.truncate(kmax)")
        found: dict[int, mpc] = {}
        for precision, chosen in groups.items():
            if precision:
                points = [(binary_value(zs[i].real), binary_value(zs[i].imag)) for i in chosen]
                values = solver.with_bits("cauchy_transform", points, precision)
            else:
                array = np.array([complex(zs[i]) for i in chosen])
                values = solver.with_floats("cauchy_transform", array).tolist()
            with working(max(precision, current_bits())):
                found |= {i: value - known(zs[i]) for i, value in zip(chosen, values, strict=True)}
        return [found[i] * 1j * share / gmpy2.const_pi() for i in range(len(zs))]

    return weight


def _less_poles(
    solver: Solver | SystemSolver, share: mpfr, poles: Pairs, top: mpfr, bits: int
) -> Weight:
    return _remainder(
        solver,
        share,
        lambda z: sum(mass / (z - at) for at, mass in poles),
        lambda z: max([0, *(gmpy2.log2(top / abs(z - at)) - 4 for at, _ in poles)]),
        bits,
    )


def over_arcs(
    solver: SystemSolver, line: Line, f: SymbolicFunction, parts: Pairs, poles: Pairs, bits: int
) -> Integrals:
    """The mean over ranges that hold all of a spectrum, given the atoms at their ends."""
    atoms, infinite = over_atoms(poles, f, bits)
    weight = _less_poles(solver, line.share, poles, parts[-1][1] - parts[0][0], bits)
    paths = [_clear_path(line, f, ends, mpfr(0), bits) for ends in parts]
    found = _along([Weighted(path, weight) for path in paths], bits, atoms)
    return found._replace(value=found.value.real + infinite)


def _first_terms(
    solver: Solver, moment: Callable[[int], Expr], power: mpfr
) -> Callable[[mpc], mpc]:
    """The start of G in powers of 1/z, as far as a function that grows at this power needs it."""
    moments: list[Expr] = []
    for order in count():
        if order > power + 1.5 or (value := moment(order)).has(S.Infinity, S.NaN):
            break
        moments.append(value)
    highest = mpfr(len(moments))
    if tail := solver.measures.p.degrees.law.power_tail(1):  # A degree k lies at k or sqrt(k).
        highest = to_mpfr(tail[0] - 1) * (2 if solver.measures.even else 1)
    if highest <= power + POWER_TOLERANCE:
        raise InvalidInput(
            f"f grows as the power {float(power):.3g}, but the moments are infinite from the "
            f"order {float(highest):.3g} on, so the mean appears to diverge",
            "use degrees.truncate(kmax)",
        )
    numbers = cache(lambda bits: [to_mpfr(value) for value in moments])
    return lambda z: sum(m / z ** (j + 1) for j, m in enumerate(numbers(current_bits())))


def above_the_axis(
    solver: Solver, f: SymbolicFunction, bits: int, moment: Callable[[int], Expr]
) -> Integrals:
    """The mean to 2**-bits of its size, which here may be far above the mean of abs(f)."""
    half_line, wide, bounded = HalfLine(solver), current_bits(), solver.measures.bounded
    poles = half_line.centred.atoms(wide) if len(half_line.sides) == 2 else _atom_at_zero(solver)
    atoms, infinite = over_atoms(solver.atoms(wide) if bounded else poles, f, bits)
    typical = solver.problem.equation().q.typical
    bulk = mpfr(1 + 2 * typical**0.5 + typical * (not solver.measures.even))
    try:
        top = half_line.centred.outer_edge(1, wide) if bounded else SEARCH_BULKS * bulk
        cuts = half_line.cuts(f, [(mpfr(0), top)])
        if not bounded:
            top = max(bulk, RAY_START * cuts[-1])
        power = 0 if bounded else _growth(half_line, f, top)
        parts = subintervals(mpfr(0), top, cuts) + [(top, gmpy2.inf())] * (not bounded)
        paths = [_clear_path(half_line, f, ends, power, bits) for ends in parts]
    except (NotConverged, InvalidInput) as error:
        raise NoContour(str(error).partition(";")[0]) from None
    near = _less_poles(half_line.centred, half_line.share, poles, top, bits)
    far = _remainder(
        half_line.centred,
        half_line.share,
        _first_terms(solver, moment, -gmpy2.inf() if bounded else power),
        lambda z: max(power + 0.5, 0) * gmpy2.log2(abs(z) / top),
        bits,
    )
    found = _along([Weighted(path, far if path.is_ray else near) for path in paths], bits, atoms)
    return found._replace(value=found.value.real + infinite)
