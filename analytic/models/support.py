"""The methods of a model that say where its spectrum lies, and how its mass is shared out."""

from typing import Any

import numpy as np
import sympy

from analytic import limits
from analytic.core import arguments, exact
from analytic.core.caching import cached_property
from analytic.core.long_numbers import showing
from analytic.core.precision import bits_for, to_mpmath, working
from analytic.degrees import Degrees
from analytic.errors import InvalidInput, warn
from analytic.models.base import Definition
from analytic.numeric import bands
from analytic.numeric.cumulative import Cumulative

#: Where no eigenvalue leaves the band, graphs of these sizes are tried for one that does.
_SIZES = (10**9, 10**6, 10**4, 10**3)


def _result(value: Any, digits: Any) -> Any:
    """A float or, with `digits`, an mpmath number that keeps close edges apart."""
    with working(value.precision):
        if digits is None:
            return float(value)
        return showing(to_mpmath(value, value.precision), exact.digit_count(digits))


def _common(degrees: Degrees, share: float) -> Degrees:
    """Without the highest degrees, as far as they hold less than this share of the nodes."""
    ks, weights = degrees.law.float_table(limits.SERIES_TERMS)
    tail = np.cumsum(weights[::-1])[::-1] / weights.sum()
    last = np.count_nonzero(tail >= share * (1 - 1e-9)) - 1
    if degrees.is_finite:
        return degrees.truncate(list(degrees.weights())[last])
    return degrees.truncate(f"{ks[last]:.7g}")


class Support(Definition):
    """Bands, atoms and quantiles of the approximation."""

    def _bits(self, digits: Any) -> int:
        digits = 17 if digits is None else exact.digit_count(digits)
        self._spectrum.problem.require_digits(digits)
        return bits_for(digits)

    def _require_bands(self, purpose: str) -> None:
        if not self._spectrum.has_bands:
            raise InvalidInput(
                f"{purpose} needs finite support, but {self.degrees} has no largest degree, and "
                "may have bands without end; use degrees.truncate(kmax)"
            )

    def bands(self, digits: Any = None) -> list[tuple[Any, Any]]:
        """Every band of the approximation as (left, right), ascending over the whole real line.

        The edges are right to rounding, or to `digits`. The gaps belong to the approximation:
        unless the graph is regular, the true ensemble has eigenvalues in them and beyond the edges.
        In the gap that degree 1 opens around 0 it even has an atom, `Ensemble(model).nullity()`.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel("1,2,3").bands()
        [(-2.509717335668..., -0.103537296677...), (0.103537296677..., 2.509717335668...)]
        """
        self._require_bands("bands()")
        with working(53):
            found = self._spectrum.bands(self._bits(digits))
        return [(_result(left, digits), _result(right, digits)) for left, right in found]

    def atoms(self, digits: Any = None) -> list[tuple[Any, Any]]:
        """Every atom of the approximation as (position, mass), ascending, right to `digits`.

        These are not the atoms of a graph. For the degrees below, a graph has nothing at 0.639,
        but 0.21 of its eigenvalues at each of -1 and 1, and a share at 0 that
        `Ensemble(model).nullity()` gives exactly.

        The plain Laplacian of an unbounded family has an atom for each rare degree. Those of mass
        below 10**-digits are then left out, with a warning.

        >>> from analytic import ConfigurationModel, Ensemble
        >>> model = ConfigurationModel("1:0.9,10:0.1")
        >>> [(round(x, 3), round(mass, 3)) for x, mass in model.atoms()]
        [(-0.639, 0.368), (0.639, 0.368)]
        >>> round(float(Ensemble(model).nullity()), 3)
        0.374
        """
        bits = self._bits(digits)
        if self._measures.laplacian and not self._measures.finite:
            return self._heaviest_atoms(digits)
        with working(53):
            found = self._spectrum.atoms(bits + 64 * (not self._measures.laplacian))
        return [(_result(x, digits), _result(mass, digits)) for x, mass in found]

    def _heaviest_atoms(self, digits: Any) -> list[tuple[Any, Any]]:
        wanted = 16 if digits is None else exact.digit_count(digits)
        if self.degrees.law.power_tail(1) or wanted > 200:
            raise InvalidInput(
                f"the Laplacian of {self.degrees} may have atoms without end, and too many of them "
                "count at this precision; use degrees.truncate(kmax), or cdf"
            )
        cut = self._with(_common(self.degrees, 10.0 ** -(wanted + 10)), self.matrix)
        warn(
            f"the Laplacian of {self.degrees} has an atom for each rare degree in the "
            f"approximation; those of mass below 1e-{wanted} are left out"
        )
        return [atom for atom in cut.atoms(digits) if atom[1] >= 10.0**-wanted]

    def leading_eigenvalue(self, digits: Any = None, nodes: Any = None) -> Any:
        """The approximation's isolated top eigenvalue, or None if none leaves the band.

        It is exact for regular graphs. Otherwise its digits are those of the approximation: for
        degrees 2, 3 and 4 it is 3.329, where large graphs have 3.350.

        digits: significant digits; a float without it.
        nodes: leave out the highest degrees, as far as a graph of this size expects less than one
            such node. In an infinite graph, rare hubs hide the eigenvalue among their own.

        >>> from analytic import ConfigurationModel
        >>> round(ConfigurationModel("poisson(5)").leading_eigenvalue(nodes=300_000), 2)
        6.19
        """
        self._require_adjacency(
            "the leading eigenvalue", "there it is 0; use lowest_edge() for the gap above it"
        )
        bits = self._bits(digits)
        if nodes is not None:
            nodes = exact.whole(nodes, "the number of nodes", 2, limits.DEGREE)
            value = self._leading(bits, nodes)
        elif (value := self._leading(bits)) is None and (
            not self.bounded or any(self._leading(53, size) is not None for size in self._sizes())
        ):
            warn(
                "there is no leading eigenvalue in an infinite graph, because the bands of rare "
                "hubs lie above it; a finite graph lacks those hubs, so give its size as nodes="
            )
        return None if value is None else _result(value, digits)

    def _sizes(self) -> list[int]:
        """The sizes at which some degree is too rare to occur, and some edge is left."""
        ks, weights = self.degrees.law.float_table(0)
        shares = weights / weights.sum()
        return [n for n in _SIZES if n * shares[-1] < 1 <= n * shares[ks > 0].sum()]

    def _leading(self, bits: int, nodes: int | None = None) -> Any:
        kept = self.degrees if nodes is None else _common(self.degrees, 1 / nodes)
        problem = self._with(kept, self.matrix)._spectrum.problem
        if problem.measures.q.scale != 1 or not problem.measures.q.by_edge:
            raise InvalidInput("the leading eigenvalue needs a measure q of excess degrees")
        with working(53):
            return bands.leading_eigenvalue(problem, bits)

    @cached_property
    def _cumulative(self) -> Cumulative:
        return Cumulative(self._spectrum)

    def cdf(self, x: Any) -> Any:
        """The approximation's share of eigenvalues at or below x, atoms included, to within 1e-10.

        >>> from analytic import ConfigurationModel
        >>> round(ConfigurationModel(2).cdf(1), 9)
        0.666666667
        """
        array = arguments.real_array(x, infinite=True)
        return arguments.shaped(self._cumulative.cdf(array.ravel()), array.shape)

    def ppf(self, q: Any) -> Any:
        """The least x with cdf(x) >= q, to 1e-10 in q; for q = 0, the bottom of the spectrum.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(2).ppf([0, "2/3"]).round(9)
        array([-2.,  1.])
        """
        array = arguments.real_array(q, "q")
        if (outside := array[(array < 0) | (array > 1)]).size:
            raise InvalidInput(f"q holds {outside.flat[0]}; give probabilities from 0 to 1")
        return arguments.shaped(self._cumulative.ppf(array.ravel()), array.shape)

    def rvs(self, size: Any, seed: Any = None) -> Any:
        """Independent draws from the approximate spectrum. Those of a graph repel each other.

        size: the length or the shape of the array.
        seed: None, a whole number, or a NumPy `Generator`.

        >>> from analytic import ConfigurationModel
        >>> ConfigurationModel(3).rvs((2, 5), seed=1).shape
        (2, 5)
        """
        sizes = size if isinstance(size, (tuple, list)) else [size]
        shape = tuple(exact.whole(length, "size") for length in sizes)
        limits.require_at_most(sympy.prod(shape), limits.SAMPLES, "the number of draws")
        levels = np.maximum(arguments.generator(seed).random(shape), 2.0**-54)
        return arguments.shaped(self._cumulative.ppf(levels.ravel()), shape)

    def integrated_moment(self, r: Any) -> float:
        """The r-th moment by quadrature over the bands and atoms, to 1e-10, as a check on `moment`.

        >>> from analytic import ConfigurationModel
        >>> round(ConfigurationModel(3).integrated_moment(4), 9)
        15.0
        """
        r = exact.whole(r, "the order of the moment", 0, 40)
        self._require_bands("integrated_moment()")
        return float(self._cumulative.moment(r))
