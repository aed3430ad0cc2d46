"""The physical root of a polynomial P(G, z), followed in balls from infinity to the real axis.

G is the Cauchy transform of a probability measure, and each stage rests on a proved inequality.

1. Far from the axis, G differs from the sum of n terms of its series by at most m_n/(|w|**n Im w).
2. f = 1/G - z maps the upper half plane into itself. So by the Schwarz–Pick lemma, at two points
   |f - f'|**2 <= |z - z'|**2 Im f Im f'/(Im z Im z'). A step stands if just one root obeys that.
3. Near a real x, Pellet's test shows that no root crosses some circle for any z so close to x.
   A root inside that circle then has its limit inside.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import acb, acb_poly, arb, fmpq, fmpq_poly

from analytic.core import balls
from analytic.core.precision import precisions
from analytic.errors import NotConverged
from analytic.symbolic.polynomials.elimination import RealRoot

#: The first and the last precision. The first serves a polynomial of degree 13 in G.
FIRST_BITS, MOST_BITS = 256, 2048
#: The path comes down at this slant, since roots often cross on an axis of symmetry.
SLANT = 0.3
#: The most steps on one path, times the degree: a few seconds. Most paths take under 100 steps.
MOST_STEPS = 20_000
#: A step that must be shorter than this, in the logarithm of the height, wants more bits.
LEAST_STEP = 1e-6
#: The longest step, in the same measure, and the growth of a step after a success: heuristic.
MOST_STEP, GROWTH = 8.0, 1.25
#: Each circle that is tried about a limit is this much wider than the last: heuristic.
WIDENING = 4


def shifted(polynomial: fmpq_poly, x: arb) -> acb_poly:
    """The polynomial at x + v, in v."""
    return acb_poly(polynomial)(acb_poly([x, 1]))


class Branch:
    """The physical root of a polynomial of degree 2 or more in G.

    rows: its coefficients by rising powers of G, as polynomials in z.
    moments: those about the centre, up to an even order.
    """

    def __init__(self, rows: list[fmpq_poly], moments: list[fmpq], centre: int) -> None:
        self.rows, self.mean = rows, centre + moments[1]
        self.moments = [
            sum(math.comb(n, j) * moments[j] * (-moments[1]) ** (n - j) for j in range(n + 1))
            for n in range(len(moments))
        ]

    def limit(
        self,
        x: RealRoot,
        limits: fmpq_poly,
        orders: Sequence[int] | None = None,
        inverse: bool = False,
    ) -> acb:
        """The limit of G from above at x, as the ball of one of the roots of `limits`.

        orders: for the limit of (z - x) G instead, the power of z - x by which to divide each row
            to get its polynomial. A negative power multiplies.
        inverse: for the limit of 1/G instead.
        """
        for bits in precisions(FIRST_BITS, MOST_BITS):
            with balls.working(bits), suppress(ValueError):  # FLINT could not isolate the roots.
                point = x.ball(bits)
                family = rows = [shifted(row, point) for row in self.rows]
                if orders:
                    pairs = zip(rows, orders, strict=True)
                    family = [acb_poly([0] * -n + row.coeffs()[max(n, 0) :]) for row, n in pairs]
                candidates = [root for root, _ in limits.complex_roots()]
                for v, value in self._path(rows, point - self.mean, bits):
                    if inverse:
                        found = _landing(family[::-1], v, 1 / value, candidates)
                    else:
                        found = _landing(family, v, value * v if orders else value, candidates)
                    if found is not None:
                        return found
        raise _undecided(f"at {MOST_BITS} bits")

    def _path(self, rows: list[acb_poly], offset: arb, bits: int) -> Iterator[tuple[acb, acb]]:
        """(v, G(x + v)) as v falls to 0, for x = mean + offset. It ends if it needs more bits."""

        def roots(v: acb) -> list[acb]:
            polynomial = acb_poly([row(v) for row in rows])
            return list(polynomial.roots(tol=arb((1, -bits // 4)), maxprec=bits))

        v, (*moments, last) = acb(SLANT, 1) * arb(self.moments[2]).sqrt().mid(), self.moments
        for _ in range(bits):
            w = offset + (v := (2 * v).mid())
            total, error = acb_poly([0, *moments])(1 / w), last / abs(w) ** len(moments) / w.imag
            if len(kept := [g for g in roots(v) if not abs(g - total) > error]) == 1:
                break
        else:
            return
        value, step = kept[0], 1.0
        for _ in range(MOST_STEPS // len(rows)):
            new = (v * arb(-step).exp()).mid()
            f = 1 / value - offset - v
            reach = abs(new - v) ** 2 * f.imag / (v.imag * new.imag)
            pairs = ((g, 1 / g - offset - new) for g in roots(new))
            kept = [g for g, other in pairs if not _square(other - f) > reach * other.imag]
            if len(kept) == 1:
                v, value, step = new, kept[0], min(step * GROWTH, MOST_STEP)
                yield v, value
            elif (step := step / 2) < LEAST_STEP:
                return
        raise _undecided(f"in {MOST_STEPS // len(rows)} steps")


def _square(value: acb) -> arb:
    """|value|**2. FLINT's powers of a ball about 0 are NaN."""
    return value.real * value.real + value.imag * value.imag


def _undecided(effort: str) -> NotConverged:
    return NotConverged(
        f"the physical root could not be told from another {effort}",
        "use the numeric methods bands, atoms and density",
    )


def _landing(family: list[acb_poly], v: acb, value: acb, candidates: list[acb]) -> acb | None:
    """The candidate to which a root with this value at v tends as v falls to 0, if proved."""
    nearest = min(candidates, key=lambda c: abs(c - value).mid())
    box = acb(arb(0, abs(v).upper()), arb(0, abs(v).upper()))
    room = min((abs(c - nearest).lower() for c in candidates if c is not nearest), default=None)
    radius = (2 * abs(nearest - value)).upper()
    if room is None:
        return nearest
    if radius < room:
        about = acb_poly([row(box) for row in family])(acb_poly([nearest, 1]))
        while 0 < radius < room:
            sizes = [abs(c) * radius**n for n, c in enumerate(about.coeffs())]
            if 2 * max(size.lower() for size in sizes) > sum(size.upper() for size in sizes):
                return nearest
            radius *= WIDENING
    return None
