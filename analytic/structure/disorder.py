"""Continuous distributions of weights and energies. Every edge and node draws its own value."""

import re
from collections.abc import Iterable, Mapping
from typing import Self

import numpy as np
from sympy import Add, Expr, S, binomial, factorial2

from analytic.core import exact
from analytic.core.arrays import Complex, Real
from analytic.errors import InvalidInput, shown

#: Beyond this many standard deviations a normal distribution holds less than 1e-18.
SIGMAS = 9
#: The values that `Normal.absolute_moment` works on at a time.
BLOCK = 2**20


class Disorder(Expr):
    """A distribution that stands where a number may. Its two parameters may be symbols."""

    is_commutative, is_number = True, False

    def __new__(cls, first: object, second: object) -> Self:
        name = f"a parameter of {cls.__name__.lower()}()"
        found: Self = Expr.__new__(cls, *(exact.expression(v, name) for v in (first, second)))
        if found.width.is_positive is False:
            raise InvalidInput(f"{found} has no width above 0", "give one, or a plain number")
        return found

    @property
    def middle(self) -> Expr:
        """The point about which it is even."""
        return self.args[0]

    @property
    def width(self) -> Expr:
        """Its scale: the half-width, or the standard deviation."""
        return self.args[1]

    @property
    def reach(self) -> Expr:
        """How far a value can lie from the middle."""
        return S.Infinity

    @property
    def floats(self) -> tuple[float, float]:
        """The middle and the width."""
        return as_float(self.middle), as_float(self.width)

    @property
    def mean_square(self) -> float:
        """The mean of x**2. For Cauchy's, the median and the half-width stand in."""
        middle, width = self.floats
        return middle**2 + width**2

    @property
    def damping(self) -> float:
        """Roughly the rate at which `characteristic` falls, or 0 if it does so as a power."""
        return self.floats[1]

    def within(self, mass: float) -> float:
        """About the distance from the middle beyond which this mass lies. For 0 it is exact."""
        raise NotImplementedError

    def moved(self, origin: Expr, unit: Expr) -> Self:
        """The distribution of (x - origin)/unit, for a unit above 0."""
        return type(self)((self.middle - origin) / unit, self.width / unit)

    def moment(self, n: int) -> Expr:
        """The mean of x**n, which Cauchy's distribution lacks."""
        raise NotImplementedError

    def draw(self, rng: np.random.Generator, size: int) -> Real:
        """Independent values."""
        raise NotImplementedError

    def characteristic(self, t: Real) -> Real:
        """The mean of exp(it (x - middle)), for t >= 0."""
        raise NotImplementedError

    def cauchy_transform(self, z: Complex) -> Complex:
        """The mean of 1/(z - x), for Im z >= 0."""
        raise NotImplementedError

    def absolute_moment(self, p: Complex) -> Complex:
        """The mean of |x|**p, for 0 <= Re p <= 1, and for Cauchy's Re p < 1."""
        raise NotImplementedError

    def _sympystr(self, printer: object) -> str:
        return f"{type(self).__name__.lower()}({self.args[0]},{self.args[1]})"


class Uniform(Disorder):
    """Between two ends."""

    @property
    def middle(self) -> Expr:
        return (self.args[0] + self.args[1]) / 2

    @property
    def width(self) -> Expr:
        return (self.args[1] - self.args[0]) / 2

    reach, damping = width, 0.0

    @property
    def mean_square(self) -> float:
        middle, width = self.floats
        return middle**2 + width**2 / 3

    def within(self, mass: float) -> float:
        return self.floats[1]

    def moved(self, origin: Expr, unit: Expr) -> Self:
        return type(self)(*((end - origin) / unit for end in self.args))

    def moment(self, n: int) -> Expr:
        return (self.args[1] ** (n + 1) - self.args[0] ** (n + 1)) / (2 * self.width * (n + 1))

    def draw(self, rng: np.random.Generator, size: int) -> Real:
        middle, width = self.floats
        return rng.uniform(middle - width, middle + width, size)

    def characteristic(self, t: Real) -> Real:
        return np.sinc(self.floats[1] / np.pi * t)

    def cauchy_transform(self, z: Complex) -> Complex:
        middle, width = self.floats
        found = np.arctanh(width / (z - middle + 1e-300j)) / width
        return found.real - 1j * abs(found.imag)

    def absolute_moment(self, p: Complex) -> Complex:
        middle, width = self.floats
        top, q = abs(middle) + width, p + 1
        if width < abs(middle):  # A difference of two powers would cancel.
            return -(top**q) * np.expm1(q * np.log1p(-2 * width / top)) / (2 * width * q)
        return (top**q + complex(width - abs(middle)) ** q) / (2 * width * q)


class Normal(Disorder):
    """With a mean and a standard deviation."""

    def within(self, mass: float) -> float:
        return float(self.floats[1] * np.sqrt(-2 * np.log(2 * mass))) if mass else np.inf

    def moment(self, n: int) -> Expr:
        central = {j: factorial2(j - 1) * self.width**j for j in range(0, n + 1, 2)}
        return Add(*(binomial(n, j) * self.middle ** (n - j) * m for j, m in central.items()))

    def draw(self, rng: np.random.Generator, size: int) -> Real:
        return rng.normal(*self.floats, size)

    def characteristic(self, t: Real) -> Real:
        return np.exp(-((self.floats[1] * t) ** 2) / 2)

    def cauchy_transform(self, z: Complex) -> Complex:
        from scipy.special import wofz  # SciPy is slow to import.

        middle, width = self.floats
        return -1j * np.sqrt(np.pi / 2) / width * wofz((z - middle) / (np.sqrt(2) * width))

    def absolute_moment(self, p: Complex) -> Complex:
        """By the trapezoid rule in log |x|, whose step resolves all that is above rounding."""
        middle, width = abs(self.floats[0]), self.floats[1]
        low, high = max(middle - SIGMAS * width, 1e-17 * width), middle + SIGMAS * width
        step = width / (4 * (middle + 6 * width))
        logs = step * np.arange(np.floor(np.log(low / high) / step), 1)
        above, x = high * np.expm1(logs) + SIGMAS * width, high * np.exp(logs)
        density = np.exp(-((above / width) ** 2) / 2) + np.exp(-(((x + middle) / width) ** 2) / 2)
        shares, found = x * density / (x @ density), np.zeros(len(p), complex)
        (resolved,) = np.nonzero(abs(p.imag) < np.pi / step)
        for rows in np.array_split(resolved, 1 + len(resolved) * len(x) // BLOCK):
            found[rows] = high ** p[rows] * (np.exp(np.outer(p[rows], logs)) @ shares)
        return found


class Cauchy(Disorder):
    """With a median and a half-width."""

    def within(self, mass: float) -> float:
        """Far more is left beyond this, but in tails too smooth to need a fine grid."""
        return float(-self.floats[1] * np.log(mass)) if mass else np.inf

    def draw(self, rng: np.random.Generator, size: int) -> Real:
        middle, width = self.floats
        return middle + width * rng.standard_cauchy(size)

    def characteristic(self, t: Real) -> Real:
        return np.exp(-self.floats[1] * t)

    def cauchy_transform(self, z: Complex) -> Complex:
        middle, width = self.floats
        return 1 / (z - middle + 1j * width)

    def absolute_moment(self, p: Complex) -> Complex:
        """r**p cos(p (pi/2 - angle))/cos(p pi/2) for the pole at r exp(i angle), kept in range."""
        pole = complex(abs(self.floats[0]), self.floats[1])
        u, angle = 1j * np.where(p.imag < 0, -p, p), np.angle(pole)
        cosines = (np.exp(u * angle) + np.exp(u * (np.pi - angle))) / (1 + np.exp(u * np.pi))
        return np.asarray(abs(pole) ** p * cosines)


FAMILIES: dict[str, type[Disorder]] = {"uniform": Uniform, "normal": Normal, "cauchy": Cauchy}


def value(given: object, name: str) -> Expr:
    """A weight or an energy: an exact number, a formula in symbols, or a distribution.

    >>> value("uniform(-0.5, 1/2)", "the energy")
    uniform(-1/2,1/2)
    """
    if isinstance(given, Mapping):
        raise InvalidInput(
            f"{name} is a table, which only disordered() takes",
            "give one class or link for each value, with its share",
        )
    if not (isinstance(given, str) and "(" in given):
        return exact.expression(given, name)
    match = re.fullmatch(r"\s*(\w+)\s*\(([^,]*),([^,]*)\)\s*", given)
    if not match or match[1].lower() not in FAMILIES:
        raise InvalidInput(
            f"{name} is {shown(given)}",
            "give a number, 'uniform(a,b)', 'normal(mean,deviation)' or "
            "'cauchy(median,half-width)'",
        )
    return FAMILIES[match[1].lower()](match[2], match[3])


def as_float(number: Expr) -> float:
    """A value that has no symbol, whatever the global precision is."""
    found = float(exact.approximate(number, 20))
    if number != 0 and not 1e-100 < abs(found) < 1e100:
        raise InvalidInput(f"{shown(number)} is too large or small for floats", "rescale the model")
    return found


def draws(values: Iterable[Expr], rng: np.random.Generator, size: int) -> Real:
    """A row of `size` independent draws for each number or distribution."""
    rows = [
        v.draw(rng, size) if isinstance(v, Disorder) else np.full(size, as_float(v)) for v in values
    ]
    return np.array(rows).reshape(len(rows), size)
