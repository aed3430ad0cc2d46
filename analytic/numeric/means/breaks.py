"""Where a function has a step, a kink, a pole or a narrow peak, so that a quadrature ends there.

A formula shows these by its parts: they lie where an argument or its slope passes through 0. Any
function shows them on a grid, as a spike in its fourth differences. Call all of this at the
working precision, to which the places are then right.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise

import flint
import gmpy2
import sympy
from gmpy2 import mpfr
from sympy import Expr, S

from analytic.core import balls
from analytic.core.aliases import GmpNumber
from analytic.core.exact import binary_value
from analytic.core.lock import guarded
from analytic.core.precision import current_bits, guarded_here, to_mpq
from analytic.errors import NotConverged
from analytic.numeric.means.integrand import Integrand, SymbolicFunction, only_floats
from analytic.numeric.roots import bracketed
from analytic.symbols import real_x as x

#: The points at which a function is looked at, over all of the bands.
GRID = 1200
#: The fewest in one band. Heuristic.
LEAST_GRID = 16
#: The grid is shifted by this share of a step, the golden section, to miss round numbers.
GRID_OFFSET = 0.381966
#: On a third of the range, a fourth difference falls 81-fold if f is smooth, and 27-fold or less if
#: f or one of its first three derivatives jumps. This lies between.
SMOOTH_FALL = 50
#: So many such falls in a row show that f is smooth. Heuristic.
SMOOTH_STEPS = 5
#: A fourth difference magnifies rounding 16-fold, or by 4 bits. These are the last bits that count
#: as noise while closing in on a place, and on the grid. The margins are heuristic.
NOISY_BITS, GRID_NOISY_BITS = 6, 12
#: A spike is SPIKE_RATIO times the lowest octile of its NEIGHBOURS on each side. Heuristic.
SPIKE_RATIO, NEIGHBOURS = 8, 24
#: From this exponent on, a whole power makes a peak narrow enough to look for. Heuristic.
SHARP_POWER = 64
#: log2 of the step, and of the noise allowed, in the test of a function's precision. The smooth
#: part goes as step**4, far below the noise, which in turn lies below the rounding of a float64
#: (2**-53) for a precise function, and below that of a float32 (2**-24) for a function of floats.
PRECISE_TEST, FLOAT_TEST = (-30, -64), (-19, -32)
#: Towards an infinite end, a grid reaches so many times the width of the bulk. Heuristic.
SEARCH_WIDTHS = 16

_STEPS = (sympy.sign, sympy.Heaviside, sympy.floor, sympy.ceiling)


def differences(values: Sequence[GmpNumber], order: int) -> list[mpfr]:
    """The sizes of the differences of this order."""
    for _ in range(order):
        values = [b - a for a, b in pairwise(values)]
    return [abs(value) for value in values]


def roughest(
    f: Callable[[mpfr], GmpNumber], low: mpfr, high: mpfr, resolution: int
) -> tuple[mpfr, bool]:
    """Close in on the largest fourth difference. Return its place, and whether f breaks there.

    Each step keeps a third of the range, so the difference of a smooth function falls 81-fold.
    """
    floor, previous, smooth = gmpy2.exp2(2 - resolution) * max(abs(low), abs(high)), None, 0
    kept = [f(low + (high - low) * i / 4) for i in range(5)]
    while high - low > floor and smooth < SMOOTH_STEPS:
        points = [low + (high - low) * i / 12 for i in range(13)]
        values = [f(point) if i % 3 else kept[i // 3] for i, point in enumerate(points)]
        peak, index = max((size, i) for i, size in enumerate(differences(values, 4)))
        if peak <= gmpy2.exp2(NOISY_BITS - resolution) * max(map(abs, values)):
            return (low + high) / 2, previous is not None and smooth < 2
        smooth = smooth + 1 if previous is not None and SMOOTH_FALL * peak < previous else 0
        low, high, previous = points[index], points[index + 4], peak
        kept = values[index : index + 5]
    return (low + high) / 2, smooth < SMOOTH_STEPS


def _spikes(f: Integrand, grid: list[mpfr], known: Sequence[mpfr]) -> Iterator[mpfr]:
    """The places where fourth differences peak well above the quietest of their neighbours."""
    values = [f(point) for point in grid]
    sizes, noise = differences(values, 4), gmpy2.exp2(GRID_NOISY_BITS - f.resolution)
    for i, size in enumerate(sizes):
        if (i and size <= sizes[i - 1]) or size < max(sizes[i : i + 2]):
            continue
        around = sorted(sizes[max(0, i - NEIGHBOURS) : i + NEIGHBOURS + 1])
        background = around[len(around) // 8]
        if size <= max(SPIKE_RATIO * background, noise * max(map(abs, values[i : i + 5]))):
            continue
        near = [cut for cut in known if grid[i] <= cut <= grid[i + 4]]
        if not near or f.expression is None:  # A formula has shown what else lies there.
            point = roughest(f, grid[i], grid[i + 4], f.resolution)[0]
            if all(abs(point - cut) > noise * (grid[i + 4] - grid[i]) for cut in near):
                yield point


def _arguments(formula: Expr, singular: bool = False) -> Iterator[Expr]:
    """Those of its functions and powers or, with `singular`, of those that have a break at 0."""
    for part in sympy.preorder_traversal(formula):
        if isinstance(part, sympy.Rel):
            yield part.lhs - part.rhs
        elif isinstance(part, sympy.Max | sympy.Min):
            yield from (a - b for a, b in combinations(part.args, 2))
        elif isinstance(part, sympy.floor | sympy.ceiling | sympy.frac):
            yield sympy.sin(sympy.pi * part.args[0])
        elif singular:
            power = part.is_Pow and not (part.exp.is_Integer and part.exp > 0)
            if power or isinstance(part, (sympy.Abs, sympy.log, *_STEPS)):
                yield part.args[0]
        elif part.is_Function or (
            part.is_Pow and not (part.exp.is_Integer and 0 < part.exp < SHARP_POWER)
        ):
            yield from (argument for argument in part.args if isinstance(argument, Expr))


def _without_abs(switch: Expr) -> list[Expr]:
    """Each of the functions that it can equal, with either sign for each absolute value."""
    if not (found := sorted(switch.atoms(sympy.Abs), key=str)):
        return [switch]
    cases = (switch.xreplace({found[0]: sign * found[0].args[0]}) for sign in (1, -1))
    return [part for case in cases for part in _without_abs(case)]


def _switching_functions(formula: Expr) -> set[Expr]:
    """What may pass through 0 at a break: the arguments, their sums, and the slopes of both."""
    cases = {case for argument in _arguments(formula) for case in _without_abs(argument)}
    parts = {part for whole in cases for part in (whole, *whole.atoms(sympy.Add))}
    slopes = {part.diff(x) for part in parts}
    unusable = sympy.Derivative, sympy.DiracDelta, sympy.Subs
    return {switch for switch in parts | slopes if switch.has(x) and not switch.has(*unusable)}


def _real_roots(polynomial: Expr) -> Iterator[mpfr]:
    bits = current_bits()
    found = (to_mpq(sympy.re(c), 3 * bits) for c in sympy.Poly(polynomial, x).all_coeffs()[::-1])
    whole = flint.fmpq_poly(list(map(balls.fraction, found)))
    with balls.working(bits):
        roots = [root.real.mid().man_exp() for root, _ in whole.complex_roots() if root.imag == 0]
    return (int(mantissa) * gmpy2.exp2(int(exponent)) for mantissa, exponent in roots)


def _crossings(switch: Integrand, grid: list[mpfr]) -> Iterator[mpfr]:
    """Where the switch starts or stops being above 0. It may do so at a pole or a step."""

    def side(point: mpfr) -> mpfr:
        value = switch.at(point).real
        return gmpy2.atan(value) if value > 0 or value < 0 else mpfr(-1)

    for (low, before), (high, after) in pairwise((point, side(point) > 0) for point in grid):
        if before != after:
            rounding = gmpy2.exp2(2 - current_bits()) * max(abs(low), abs(high))
            yield bracketed(side, low, high, rounding)


def _require_precision(f: Integrand, low: mpfr, high: mpfr) -> None:
    """Lower precision inside f shows as noise everywhere, on a scale where f should be flat."""
    scale, noise = PRECISE_TEST if f.precise else FLOAT_TEST
    for share in (0.1234567, 0.4321987, 0.8765123):
        start, step = low + (high - low) * share, (high - low) * gmpy2.exp2(scale) / 3
        values = [f(start + i * step) for i in range(9)]
        if max(differences(values, 4)) <= gmpy2.exp2(noise) * max(map(abs, values)):
            return
    if f.precise:
        raise only_floats("is as noisy as a float")
    raise NotConverged("f is too noisy for a mean to 1e-12", "compute it in float64, and smoothly")


def breaks(f: Integrand, ranges: Sequence[tuple[mpfr, mpfr]], spikes: bool = True) -> list[mpfr]:
    """Ascending places, with 0 among them. Some may lie outside the ranges, or be harmless.

    Without `spikes`, they are only those that the parts of a formula show.
    """
    found, others = [mpfr(0)], []
    for switch in (
        () if f.expression is None else sorted(_switching_functions(f.expression), key=str)
    ):
        if switch.is_rational_function(x):
            found += [root for part in switch.as_numer_denom() for root in _real_roots(part)]
        else:
            others.append(SymbolicFunction(switch))
    if ranges and f.expression is None:
        _require_precision(f, *max(ranges, key=lambda ends: ends[1] - ends[0]))
    length = sum(high - low for low, high in ranges)
    spikes = spikes and not (f.expression is not None and f.expression.is_rational_function(x))
    for low, high in ranges if spikes or others else ():
        count = LEAST_GRID + int(GRID * (high - low) / length)
        grid = [low + (high - low) * (i + GRID_OFFSET) / count for i in range(count)]
        fine = sorted([low, *grid, high, *(cut for cut in found if low < cut < high)])
        found += [cut for switch in others for cut in _crossings(switch, fine)]
        if spikes:
            found += list(_spikes(f, grid, found))
    return sorted(found)


@guarded_here
def places_of(
    f: SymbolicFunction, ends: tuple[float, float], bulk: tuple[float, float]
) -> tuple[list[mpfr], list[mpfr]]:
    """The `breaks` from end to end: where f stops being analytic, and where it may only peak."""
    reach = SEARCH_WIDTHS * (bulk[1] - bulk[0])
    low = ends[0] if ends[0] > -gmpy2.inf() else bulk[0] - reach
    high = ends[1] if ends[1] < gmpy2.inf() else bulk[1] + reach
    switches = {s for s in _arguments(f.expression, singular=True) if s.has(x)}
    parts, near = list(map(SymbolicFunction, switches)), gmpy2.exp2(-current_bits() // 2)
    found = breaks(f, [(mpfr(low), mpfr(high))], spikes=False)
    singular, others = list[mpfr](), list[mpfr]()
    for point in sorted(found, key=abs):  # Of those that only rounding parts, 0 is the one to keep.
        if ends[0] <= point <= ends[1] and all(abs(point - p) > near for p in singular + others):
            vanishes = any(not abs(part.at(point)) > near for part in parts)
            (singular if vanishes else others).append(point)
    return sorted(singular), others


def _branch(formula: Expr, at: Expr) -> Expr:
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
        return sympy.sqrt(sympy.expand(parts[0] * parts[0].xreplace({sympy.I: -sympy.I})))
    if isinstance(formula, sympy.Max | sympy.Min):
        pick = max if isinstance(formula, sympy.Max) else min
        return pick(parts, key=lambda part: part.subs(x, at))
    # A negative argument lies on the cut, so that the paths on its two sides would disagree.
    if isinstance(formula, sympy.log) and parts[0].subs(x, at).is_negative:
        return sympy.log(-parts[0]) + sympy.I * sympy.pi
    if isinstance(formula, sympy.log):  # log(1 + exp(u)) has cuts above the side where u > 0.
        largest = max(sympy.Add.make_args(parts[0]), key=lambda term: abs(term.subs(x, at)))
        if found := [e for e in sympy.Mul.make_args(largest) if e.func == sympy.exp and e.is_real]:
            return found[0].exp + sympy.log(sympy.expand_mul(parts[0] / found[0]))
    if formula.is_Pow and not parts[1].is_Integer and parts[0].subs(x, at).is_negative:
        return (-parts[0]) ** parts[1] * sympy.exp(sympy.I * sympy.pi * parts[1])
    return formula.func(*parts)


@guarded
def branch_at(f: SymbolicFunction, point: mpfr) -> SymbolicFunction:
    """The analytic formula that agrees with f around a real point."""
    return SymbolicFunction(_branch(f.expression, binary_value(point)), f.context)
