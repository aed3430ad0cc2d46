"""The share F of a spectrum at or below x, from G on the line that rises from x:

    F(x) = 1/2 + (1/pi) integral of Re G(x + i eps + it) dt, over t > 0.

In log t the integrand is analytic within pi/2 of the real line, so the trapezoid rule errs by about
exp(-pi**2/step). The line is followed down until a polynomial in t can stand for the rest of it:
that must give the same integral from one height to the next, and foretell G far below. An atom at
or near x would keep that from happening, so it is found and taken out of G.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from gmpy2 import mpc, mpfr

from analytic.core.arrays import Complex, Indices, Mask, Real
from analytic.errors import NotConverged
from analytic.numeric.distribution.measure import Atom, SpectralMeasure

#: The share of the tolerance for the rule, and for the error of t G at each height.
SHARE = 0.01
#: The polynomial passes through so many of the lowest values.
FITTED = 7
#: The error is taken as this many times the change from one height to the next. The margin allows
#: for a density that diverges, where the changes fall slowly. Heuristic.
MARGIN = 10
#: Over a bounded spectrum the heights are width exp(s + exp(s - BEND)) for evenly spaced s. That
#: shortens the top of the line, where the integrand falls only as 1/t.
BEND = 3
#: In widths of the bulk: the first height at which the line may end, that at which an atom is
#: suspected, and the last of all.
FIRST, SUSPECT, LAST = 1 / 30, 1e-9, 1e-55
#: The line goes on by so many heights at a time, and then by more. Where G is costly, by one.
BLOCK = 3
#: Where lines are costly, more points than this are first looked at from these heights, in units of
#: the lowest. Heuristic.
MANY, SCREEN = 20, (60, 20)
#: No mass counts beyond this many widths.
FAR = 1e30
#: The values of G that are held at once.
BATCH = 2**17


@dataclass
class Cumulative:
    """F to a tolerance, for the spectrum broadened by eps. It keeps the atoms that it meets."""

    measure: SpectralMeasure
    eps: float
    tolerance: float
    #: By their position as a float, at which they count.
    atoms: dict[float, Atom] = field(default_factory=dict)

    @property
    def ends(self) -> tuple[float, float]:
        """F is 0 below the first, and 1 from the second on."""
        (low, high), far = self.measure.ends, FAR * (self.measure.width + self.eps)
        return (-far, far) if self.eps else (max(low, -far), min(high, far))

    def __call__(self, x: Real) -> Real:
        """F at each x."""
        found = (x >= self.ends[1]).astype(float)
        left = np.flatnonzero((self.ends[0] <= x) & (x < self.ends[1]))
        for i in left[np.isin(x[left], [self.ends[0], float(self.measure.centre or 0)])]:
            if (share := self._known(x[i])) is not None:
                found[i], left = share, left[left != i]
        if self.measure.lowest and not self.eps and len(left) > MANY:
            first = left[[self._roughest(x[left])]]  # If any is refused, it is likely to be this.
            found[first], left = self._by_lines(x[first]), left[left != first]
        for part in np.array_split(left, 1 + 200 * len(left) // BATCH) if len(left) else ():
            found[part] = self._by_lines(x[part])
        # In a gap beyond the last band there is only rounding.
        return np.where(np.minimum(found, 1 - found) < self.tolerance / 10, found > 1 / 2, found)

    def _roughest(self, x: Real) -> int:
        """The point above which the density grows most on the way down, as it does at an atom."""
        z = x[:, None] + 1j * self.measure.lowest * np.array(SCREEN)
        g = self.measure.in_floats(z.ravel(), np.full(z.size, 1e-7 / self.measure.lowest))[0]
        return int(np.diff(-g.imag.reshape(z.shape)).argmax())

    def _known(self, x: float) -> float | None:
        """F at the bottom of the spectrum or at its centre, where the mass at x is known."""
        centre = self.measure.centre
        if self.eps or not (x == self.ends[0] or (centre is not None and x == float(centre))):
            return None
        if (mass := self.measure.known_mass(x, self.tolerance)) is None:
            return None
        if mass:
            self.atoms[x] = Atom(mpfr(x), mpfr(mass))
        return mass if x == self.ends[0] else (1 + mass) / 2

    def _by_lines(self, x: Real) -> Real:
        """Floats are tried first. What they leave may lie near an atom, or need more bits."""
        found, good = _Descent(self, x, precise=False).run()
        if good.all():
            return found
        known, measure = len(self.atoms), self.measure
        for atom in () if self.eps else measure.atoms_near(x[~good], self.tolerance):
            at_zero = abs(atom.position) <= max(measure.blur, 1 / FAR) * measure.width
            self.atoms[0.0 if at_zero else float(atom.position)] = atom
        if len(self.atoms) > known or not measure.lowest:
            left = ~good
            found[left], good[left] = _Descent(self, x[left], precise=not measure.lowest).run()
        if not good.all():
            why = "atoms or a narrow peak may lie too near to tell on which side"
            raise NotConverged(
                f"the cdf did not reach the tolerance {self.tolerance:.2g} at x = "
                f"{x[~good][0]:.12g}, "
                f"where {'rounding in floats hides the far tail' if self.eps else why}",
                "move x, or truncate any unbounded degrees",
            )
        return found


class _Descent:
    """The lines above some points, which go down side by side until each has settled."""

    def __init__(self, cdf: Cumulative, x: Real, precise: bool) -> None:
        self.cdf, self.measure, self.x, self.precise = cdf, cdf.measure, x, precise
        self.error, self.width = SHARE * cdf.tolerance, cdf.measure.width + cdf.eps
        step, e_folds = math.pi**2 / -math.log(self.error), -math.log(self.error)
        reach = self.width + abs(x - cdf.measure.bulk[0]).max()
        bounded = np.isfinite(cdf.measure.ends).all()
        top = BEND + math.log(e_folds) if bounded else e_folds
        s = np.arange(top, math.log(LAST * self.width / reach) - e_folds, -step)
        bend = np.exp(s - BEND) if bounded else 0 * s
        #: The heights t, falling, and the weight of Re G at each.
        self.heights = reach * np.exp(s + bend)
        self.weights = step * (1 + bend) * self.heights / np.pi
        #: G at the probe, once it has been looked at, and its error.
        self.seen, self.seen_errors = np.full(len(x), np.nan, complex), np.zeros(len(x))
        # The line ends at the bottom. What is finer than the probe holds too little to count.
        if cdf.eps:
            self.bottom = self.probe = cdf.eps * self.error
        else:
            self.bottom = cdf.measure.lowest or (LAST if precise else SUSPECT) * self.width
            self.probe = max(cdf.measure.lowest, self.error * self.width / 10)

    def _transform(self, x: Real, t: Real, wanted: Real) -> tuple[Complex, Real]:
        """G less the atoms, and its error, with a row for each x."""
        z = x[:, None] + 1j * (self.cdf.eps + t)
        wanted = np.broadcast_to(wanted, z.shape).ravel()
        flat, atoms = z.ravel(), list(self.cdf.atoms.values())
        g, errors = self.measure.in_floats(flat, wanted)
        for position, mass in atoms:
            pole = float(mass) / (flat - float(position))
            g = g - pole
            rounding = abs(float(position - float(position))) / abs(flat - float(position))
            errors = errors + abs(pole) * (np.finfo(float).eps + rounding)
        if self.precise and (bad := ~(errors <= wanted / SHARE / 3)).any():
            g[bad] = self.measure.less_atoms([mpc(v) for v in flat[bad]], atoms, wanted[bad])
            errors[bad] = wanted[bad]
        return g.reshape(z.shape), errors.reshape(z.shape)

    def _continued(self, g: Complex, n: int) -> tuple[Complex, Complex]:
        """From the first n heights: the integral of G/pi, and G at the probe."""
        unit, fitted = self.heights[n - 1], slice(n - FITTED, n)
        below = np.vander(np.append(self.heights[n:], min(self.probe, unit)) / unit, FITTED)
        wanted = np.stack([self.weights[n:] @ below[:-1], below[-1]], axis=1)
        rules = np.linalg.solve(np.vander(self.heights[fitted] / unit, FITTED).T, wanted)
        rest, foretold = (g[:, fitted] @ rules).T
        return g[:, :n] @ self.weights[:n] + rest, foretold

    def _agrees(self, chosen: Indices, foretold: Complex, allowed: float) -> Mask:
        """Whether G at the probe is as foretold. An atom at x has been seen from lower still."""
        on_atom = np.isin(self.x[chosen], list(self.cdf.atoms))
        if len(new := chosen[~on_atom & np.isnan(self.seen[chosen])]):
            g, errors = self._transform(self.x[new], np.array([self.probe]), np.array(allowed / 3))
            self.seen[new], self.seen_errors[new] = g[:, 0], errors[:, 0]
        return on_atom | (abs(self.seen[chosen] - foretold) + self.seen_errors[chosen] <= allowed)

    def run(self) -> tuple[Real, Mask]:
        """F, and where it stands."""
        x, tolerance = self.x, self.cdf.tolerance
        found, good = np.zeros(len(x)), np.zeros(len(x), bool)
        going: Indices = np.arange(len(x))
        g, noise = np.empty((len(x), 0), complex), np.zeros(len(x))
        first = int(np.sum(self.heights > FIRST * self.width))
        last = max(first, int(np.sum(self.heights >= self.bottom)))
        while len(going) and (done := g.shape[1]) < last:
            block = 1 if self.measure.lowest else BLOCK + (done - first) // 3
            n = min(last, max(first, done + block))
            t, weights = self.heights[done:n], self.weights[done:n]
            more, errors = self._transform(x[going], t, self.error / t)
            g, noise = np.hstack([g, more]), noise + errors @ weights
            (total, foretold), (before, _) = self._continued(g, n), self._continued(g, n - 1)
            met = noise + MARGIN * abs(total - before) <= tolerance
            if t[-1] > max(self.probe, self.cdf.eps):  # Nothing is finer than eps.
                met[met] = self._agrees(going[met], foretold[met], tolerance / t[-1])
            found[going], good[going] = total.real, met
            on = ~met & (noise <= tolerance)
            going, g, noise = going[on], g[on], noise[on]
        for position, atom in self.cdf.atoms.items():
            found += float(atom.mass) * ((x >= position) - 1 / 2)
        return found + 1 / 2, good
