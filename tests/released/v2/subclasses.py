"""What the manual of commit 1d8b1d2 lets a user write. Pickles of that release name this module."""

from dataclasses import dataclass

import sympy

import analytic as an
from analytic.degrees.families import Family, Poisson
from analytic.degrees.measure import Measure, Measures
from analytic.models import Model


@dataclass(frozen=True)
class PositivePoisson(Family):
    name = "positive_poisson"
    c: sympy.Expr
    first = sympy.S.One

    def __post_init__(self):
        self._check("c", above=0)

    def shape(self, k):
        return self.c**k / sympy.factorial(k)

    def total(self):
        return sympy.exp(self.c) - 1

    def moment(self, order):
        return Poisson(self.c).moment(order) / (1 - sympy.exp(-self.c))


class Percolated(Model):
    title = "Half of the edges"

    def measures(self):
        q = Measure(self.degrees, pole=lambda k: (k - 1) / 2, by_edge=True)
        return Measures(q, Measure(self.degrees, pole=lambda k: k / 2))


class Moved(Model):
    title = "Edges of weight 2 about 3, and a quarter of the nodes at 0"

    def measures(self):
        q = Measure(self.degrees, lambda k: k - 1, by_edge=True, scale=4)
        return Measures(q, Measure(self.degrees), centre=sympy.S(3), apart=sympy.S(1) / 4)


class Diagonal(Model):
    title = "Each degree on the diagonal"

    def measures(self):
        q = Measure(self.degrees, lambda k: k - 1, by_edge=True)
        return Measures(q, Measure(self.degrees), laplacian=True)


class Shifted(Model):
    shift, title = 1, "The configuration model by its shift"


class Renamed(an.ConfigurationModel):
    title = "The configuration model under another name"


class Rescaled(Model):
    """Its constructor works something out from the degrees."""

    title = "Unit variance"

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.scale = 1 / self.degrees.mean()

    def measures(self):
        q = Measure(self.degrees, lambda k: k - 1, by_edge=True, scale=self.scale)
        return Measures(q, Measure(self.degrees))
