"""An infinite distribution as a finite table and a tail, with nothing left out that matters.

The table grows until what remains is below rounding, or until the rest is a sum of exponentials in
k: by Laplace's integral for a power law, and otherwise by a fit. The generating function of such a
tail is a sum of poles, and stays accurate at s = 1, where that of a power law is singular.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
import sympy
from mpmath import MPContext, mpf

from analytic import limits
from analytic.core import exact
from analytic.core.aliases import MpNumber
from analytic.core.arrays import Real
from analytic.core.precision import mpmath_context
from analytic.degrees import Degrees
from analytic.ensemble.equations.series import Array
from analytic.errors import NotConverged

#: The mass that a fitted tail may misplace.
MISFIT = 2e-13
#: Rounding in s hides the degrees beyond this.
FURTHEST = 1e19
#: The bits to which a table of floats is complete, and the extra ones that tables are made with.
FLOAT_BITS, SPARE_BITS = 50, 40
#: The spacing in log k of a fit's samples, and in log u of its rates. The trapezoid rule for
#: Laplace's integral errs by about exp(-pi**2/step), which for this step in log u is 1e-16.
SAMPLE_STEP, RATE_STEP = 0.04, 0.27

Formula = Callable[[mpf], mpf]
#: Degrees, each with its probability, as mpmath numbers.
Table = list[tuple[mpf, mpf]]
#: The rates u and the weights w of a sum of exponentials: floats, mpmath numbers or balls.
Terms = tuple[Array, Array]


@dataclass(frozen=True)
class Tail:
    """From `start` on, p_k and k p_k/c are sums of w exp(-u (k - start)), each given as (u, w)."""

    start: mpf
    of_nodes: Terms
    of_edges: Terms


def _exponential_sum(offsets: Real, values: Real, rates: Real) -> tuple[Real, Real] | None:
    """Fit every other sample by least squares, and judge the fit on all of them."""
    spans = np.gradient(offsets)
    design = np.exp(-np.outer(offsets, rates)) * rates * spans[:, None]
    used = (np.arange(len(offsets)) % 2 == 0) | (spans == 1)
    masses = np.linalg.lstsq(design[used], (values * spans)[used], rcond=1e-15)[0]
    if not abs(design @ masses - values * spans).sum() + 1e-16 * abs(masses).sum() < MISFIT:
        return None
    kept = abs(masses * rates) > 1e-19  # A pole moves G by about its w.
    return rates[kept], (masses * rates)[kept]


def _fitted(p: Formula, start: mpf, mean: mpf, discrete: bool) -> Tail | None:
    """The tail from `start` on as a sum of exponentials, if one fits to within MISFIT."""
    offsets = (
        np.expm1(np.arange(0, np.log(FURTHEST / float(start)), SAMPLE_STEP)) * float(start) / 8
    )
    offsets = np.unique(np.rint(offsets)) if discrete else offsets
    values = np.array([float(p(start + offset)) for offset in offsets.tolist()])
    over_edges = values * (float(start) + offsets) / float(mean)
    rates = np.exp(np.arange(np.log(0.1 / FURTHEST), np.log(60 / float(start)), RATE_STEP))
    far = start + FURTHEST
    cut_off = float(start.context.log(abs(p(far) / p(2 * far))) / far) if p(2 * far) else 0
    if 1e-12 < cut_off < 1:  # The tail ends as an exponential, so no rate is below its own.
        rates = cut_off + np.append(0, rates[rates > 1e-5 * cut_off])
    edges = _exponential_sum(offsets, over_edges, rates)
    nodes = edges and _exponential_sum(offsets, values, rates)
    return Tail(start, nodes, edges) if nodes and edges else None


def _power_tail(degrees: Degrees, start: mpf, mean: mpf, context: MPContext) -> Tail | None:
    """k**-b is the integral of exp(-u k) u**b/Gamma(b) over log u, taken by the trapezoid rule."""
    law: Any = degrees.law  # An infinite one, which has formulas that `Distribution` lacks.
    bits = context.prec - SPARE_BITS
    known = law.power_tail(int(bits / context.log(start / 2, 2)) + 2)
    if known is None:
        return None
    alpha, total, *series = (_number(v, context) for v in (known[0], law.total(), *known[1]))
    # The rule errs by |Gamma(b + 2 pi i/step)|/Gamma(b), about exp(-pi**2/step) times a power.
    step = 2 * context.pi / (bits / 2 + 4 + 1.2 * alpha)
    logs = context.arange(-0.7 * bits - 5, context.log((bits + 3 * alpha) / start), step)
    rates = [context.exp(value) for value in logs]

    def weights(b: mpf, scale: mpf) -> Terms:
        terms = [c * step / (scale * context.gamma(b + j)) for j, c in enumerate(series)][::-1]
        found = [context.polyval(terms, u) * u**b * context.exp(-u * start) for u in rates]
        return np.array(rates, object), np.array(found, object)

    return Tail(start, weights(alpha, total), weights(alpha - 1, total * mean))


def _number(value: sympy.Expr, context: MPContext) -> mpf:
    if not value.is_finite:
        return context.inf
    fraction = exact.approximate(value, context.dps + 10)
    return context.mpf(fraction.p) / fraction.q


def _panel(p: Formula, a: mpf, b: mpf, probe: MpNumber, context: MPContext) -> Table:
    """A tanh-sinh rule on [a, b] for p, which may be singular at the ends, times exp(probe k)."""
    bits = context.prec - SPARE_BITS + 8

    def node(tau: mpf) -> tuple[mpf, mpf]:
        rise = context.exp(-context.pi * context.sinh(abs(tau)))
        offset = (b - a) * rise / (1 + rise)
        stretch = offset / (1 + rise) * context.pi * context.cosh(tau)
        with context.extraprec(10 - context.mag(rise)):
            k = a + offset if tau < 0 else b - offset
            return k, p(k) * stretch

    def side(first: mpf, step: mpf) -> Iterator[tuple[mpf, mpf]]:
        for tau in (first + step * j for j in range(int(8 / abs(step)))):
            yield (found := node(tau))
            if abs(tau) > 2.5 and found[1] * (1 + b) < floor:
                return

    floor, step, before = context.ldexp(1, -bits - 8), context.mpf(1) / 2, None
    nodes = [*side(0 * step, step), *side(-step, -step)]
    while len(nodes) < 200 * bits:
        sums = [
            context.fsum(w * (1 + k) * context.exp(y * k) for k, w in nodes) for y in (0, probe)
        ]
        if before and all(
            step * abs(s - 2 * t) < 256 * floor for s, t in zip(sums, before, strict=True)
        ):
            return [(k, step * w) for k, w in nodes if w * (1 + k) > floor]
        nodes += [*side(step / 2, step), *side(-step / 2, -step)]
        step, before = step / 2, sums
    raise NotConverged(
        f"the density of the degrees could not be integrated from {float(a):g} to {float(b):g}",
        "split it at its sharp features with Piecewise",
    )


def _table_parts(
    degrees: Degrees, context: MPContext, real: bool
) -> Iterator[tuple[Table, mpf, Formula | None]]:
    """Successive parts of the table, each with its end and the formula for all beyond, if one."""
    law: Any = degrees.law  # An infinite one, which has formulas that `Distribution` lacks.
    k, total = law.variable, exact.approximate(law.total(), context.dps + 10)
    if law.discrete:
        p, start = exact.compiled(k, law.shape(k) / total, context), int(law.bottom)
        for length in (32 << n for n in count()):
            ks = map(context.mpf, range(start, start := start + length))
            yield [(d, p(d)) for d in ks], context.mpf(start), p
    for formula, *ends in law.sections():
        p = exact.compiled(k, formula / total, context)
        with context.extraprec(5000):  # Nodes come this close to an end.
            a, stop = (_number(end, context) for end in ends)
        while a < stop:
            # A Poisson number is spread over the root of its mean, which damps any faster wave.
            b = min(stop, context.floor(16 * (a + 1) if real else (context.sqrt(a) + 4) ** 2))
            probe = -8 / b if real else context.j * min(2, 6 / context.sqrt(b))
            yield _panel(p, a, b, probe, context), b, p if stop == context.inf else None
            a = b


def table_and_tail(degrees: Degrees, bits: int, real: bool) -> tuple[Table, Tail | None]:
    """A table and a tail that give the generating functions to `bits` bits.

    Fitting gives no more than FLOAT_BITS. Beyond that a density has no tail, but if s is to be
    `real`, its table can reach degrees so large that the rest acts only at s = 1.
    """
    context, fit = mpmath_context(bits + SPARE_BITS), bits <= FLOAT_BITS
    mean = _number(degrees.mean(), context)
    table: Table = []
    nodes, edges, attempt = context.one, context.one, 0
    for part, end, beyond in _table_parts(degrees, context, real):
        table += part
        nodes -= context.fsum(w for _, w in part)
        edges -= context.fsum(k * w for k, w in part) / mean
        if abs(nodes) < context.ldexp(1, -bits) and (
            abs(edges) < context.ldexp(1, -bits) or context.mag(end) > 2 * bits
        ):
            return table, None
        if beyond and end > attempt:
            attempt, discrete = 2 * end, degrees.law.discrete
            tail = _power_tail(degrees, end, mean, context)
            if tail := tail or (_fitted(beyond, end, mean, discrete) if fit else None):
                return table, tail
        if len(table) > limits.SERIES_TERMS // (1 if fit else 10) or (end > 1e7 and not real):
            break
    raise NotConverged(
        f"the generating function of {degrees} could not be summed to {int(bits * 0.3)} digits",
        f"{('' if fit else 'ask for fewer digits, or ')}use degrees.truncate(kmax)",
    )
