"""A network beside what a null model predicts: the report, as text, data and a picture."""

import html
import json
import textwrap
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import stdtrit

from analytic.comparison import caveats, outliers
from analytic.comparison import null as nulls
from analytic.comparison.distance import ACCURACY, l1
from analytic.comparison.outliers import Finding
from analytic.comparison.reference import Spectra, points, reference
from analytic.core import arguments, matrices
from analytic.core.aliases import NumberLike, Seed
from analytic.core.arrays import Real
from analytic.core.spectrum import COARSE_EPS
from analytic.errors import InvalidInput
from analytic.network import Network
from analytic.network.sources import GraphLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes


#: The random graphs that the outliers are measured against. A large network scatters less.
GRAPHS, FEWER_GRAPHS, LARGE = 19, 7, 50_000
#: A distance is beyond chance if it passes that of every random graph, and either by this factor
#: or so far that their scatter gives it no more than this probability.
CLEAR, RISK = 1.25, 0.01
#: The text lists this many eigenvalues at each end.
LISTED = 6


@dataclass(frozen=True, eq=False)
class Curves:
    """The densities of a comparison at the points x, which are not evenly spaced."""

    #: The points, ascending.
    x: Real
    #: The network's true spectrum.
    network: Real
    #: The standard error of `network`.
    error: Real
    #: The true ensemble of the null model, or the mean of its random graphs where they stand in.
    ensemble: Real
    #: The null model's approximation, or None if it is out of reach.
    approximation: Real | None

    def __repr__(self) -> str:
        return f"<Curves at {len(self.x):,} points>"


def _listed(values: tuple[float, ...]) -> str:
    more = f" and {len(values) - LISTED} more" if len(values) > LISTED else ""
    return ", ".join(f"{value:.5g}" for value in values[:LISTED]) + more


@dataclass(frozen=True)
class Comparison:
    r"""What `compare` found. Print it, or use `json`, `as_dict` or `plot`.

    Each distance is $\int |\rho_1 - \rho_2| dx$, from 0 to 2, with both broadened by eps.
    """

    #: The network's number of nodes.
    n_nodes: int
    #: Its number of edges.
    n_edges: int
    #: The name of its matrix.
    matrix: str
    #: The broadening.
    eps: float
    #: From the network's true spectrum to the true ensemble of the null model.
    distance: float
    #: The same for each of 2 to 19 random graphs of that model.
    chance_distances: tuple[float, ...]
    #: From the network to the approximation by mean messages, which for the degrees is the paper's
    #: equation (22). None if that is out of reach.
    approximation_distance: float | None
    #: From the true ensemble to that approximation.
    approximation_error: float | None
    #: About the distance of the network's estimated spectrum from its exact one. It is part of
    #: `distance` and of `chance`.
    noise: float
    #: "ensemble", or "random graphs" if their mean stands in for all of it.
    reference: str
    #: A `.Finding` for the bottom of the spectrum.
    lower: Finding
    #: A `.Finding` for the top.
    upper: Finding
    #: The number of random graphs that the outliers were measured against.
    graphs: int
    #: Caveats, as sentences.
    notes: tuple[str, ...]
    #: The densities, as `Curves`.
    curves: Curves = field(compare=False)
    #: The network's file or name.
    name: str = ""
    #: What was dropped or merged in reading the network.
    reading: tuple[str, ...] = ()
    #: The null model: "degrees" or "correlations".
    null: str = "degrees"
    #: Those of "weights" and "energies" that the network has, and the null model shuffles.
    shuffled: tuple[str, ...] = ()

    @property
    def outliers(self) -> tuple[float, ...]:
        """The eigenvalues beyond those of the null model's random graphs, ascending."""
        return tuple(sorted(self.lower.outliers + self.upper.outliers))

    @property
    def chance(self) -> float:
        """The mean `distance` of the null model's random graphs: what chance alone gives."""
        return float(np.mean(self.chance_distances))

    @property
    def beyond_chance(self) -> bool:
        """Whether `distance` is clearly above that of every one of the random graphs."""
        count, most = len(self.chance_distances), max(self.chance_distances)
        scatter = np.std(self.chance_distances, ddof=1) * np.sqrt(1 + 1 / count)
        unlikely = self.chance - stdtrit(count - 1, RISK) * scatter
        return bool(self.distance > max(most + ACCURACY, min(CLEAR * most, unlikely)))

    def as_dict(self) -> dict[str, Any]:
        """Everything but the curves, as plain data."""
        names = "n_nodes n_edges matrix eps distance chance chance_distances beyond_chance "
        names += "approximation_distance approximation_error noise reference outliers graphs notes"
        names += " name reading null shuffled"
        data = {name: getattr(self, name) for name in names.split()}
        data |= {"lower": vars(self.lower), "upper": vars(self.upper)}
        return dict(json.loads(json.dumps(data)))

    def json(self) -> str:
        """`as_dict` as JSON text."""
        return json.dumps(self.as_dict(), indent=2, allow_nan=False)

    def _title(self) -> str:
        size = f"{self.n_nodes:,} nodes and {self.n_edges:,} edge{'s' * (self.n_edges > 1)}"
        return f"{size}: {matrices.named(self.matrix).title}, eps = {self.eps:g}"

    @property
    def _kept(self) -> str:
        return nulls.named(self.null).words(self.shuffled)

    @property
    def _approximation(self) -> str:
        return "degree-based" if self._kept == "degrees" else "mean-message"

    def _heading(self) -> str:
        if self._kept == "degrees":
            return "L1 distances; the approximation is the degree-based one"
        return f"L1 distances; null model: the {self._kept}"

    def _reference_name(self) -> str:
        return "true ensemble" if self.reference == "ensemble" else "mean of random graphs"

    def _rows(self) -> list[tuple[str, str]]:
        true, count = self._reference_name(), len(self.chance_distances)
        chance = f"{self.chance:.3f} (at most {max(self.chance_distances):.3f} in {count} graphs)"
        rows = [
            (f"network to {true}", f"{self.distance:.3f}"),
            ("the same by chance alone", chance),
        ]
        further = {"network": self.approximation_distance, true: self.approximation_error}
        return rows + [
            (f"{name} to approximation", f"{value:.3f}")
            for name, value in further.items()
            if value is not None
        ]

    def _paragraphs(self) -> list[str]:
        kept = self._kept
        found = [
            f"The distance is more than chance gives, so the {kept} do not explain it all."
            if self.beyond_chance
            else f"The distance is not clearly more than chance gives a graph with these {kept}."
        ]
        count, whole = len(self.outliers), self.lower.complete and self.upper.complete
        amount = f"{'' if whole else 'At least '}{count or 'No'} outlier{'s' * (count != 1)}"
        found += [f"{amount}, measured against {self.graphs} random graphs with these {kept}."]
        for side, end in [("above", self.upper), ("below", self.lower)]:
            if end.outliers:
                found += [f"  {side} {end.edge:.4g}: {_listed(end.outliers)}"]
            if end.outliers and end.explained:
                found += [f"  also {side}, but explained by the {kept}: {_listed(end.explained)}"]
        return found

    def _notes(self) -> list[str]:
        noise = (
            f"The spectra of the network and of the random graphs are estimates. Their noise of "
            f"about {self.noise:.1g} is part of their distances."
        )
        reading = f"Reading the network {', '.join(self.reading)}."
        return [reading] * bool(self.reading) + [noise] * bool(self.noise) + list(self.notes)

    def __str__(self) -> str:
        lines = [f"Network of {self._title()}", "", *textwrap.wrap(self._heading(), 80)]
        lines += [f"  {name:<40}{value}" for name, value in self._rows()]
        for group in filter(None, (self._paragraphs(), self._notes())):
            lines.append("")
            for text in group:
                lines += textwrap.wrap(text, 80, subsequent_indent="    " * text.startswith(" "))
        return "\n".join(lines)

    def __repr__(self) -> str:
        count = len(self.outliers)
        found = f"distance {self.distance:.3f}, by chance {self.chance:.3f}"
        return f"<Comparison: {found}, {count} outlier{'s' * (count != 1)}>"

    def _repr_html_(self) -> str:
        cell = '<td style="text-align: left">{}</td>'.format
        rows = "".join(f"<tr>{cell(name)}{cell(value)}</tr>" for name, value in self._rows())
        text = "".join(f"<p>{html.escape(part)}</p>" for part in self._paragraphs() + self._notes())
        table = f"<table><caption>{self._heading()}</caption>{rows}</table>"
        return f"<p><b>Network of {self._title()}</b></p>{table}{text}"

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the spectra and mark the outliers, on `ax` or a new figure. Return the axes.

        The legend gives each curve's L1 distance from the network. A peak that is cut off has its
        height above it, and outliers that lie close together share a mark with their number.
        `curves` holds the data.
        """
        from analytic.comparison.picture import Picture, draw  # They load the plotting package.
        from analytic.plotting.style import literal

        found, matrix = self.curves, matrices.named(self.matrix)
        densities = [found.network, found.ensemble]
        labels = [f"{self._reference_name()}: {self.distance:.3f}\n(by chance {self.chance:.3f})"]
        if found.approximation is not None:
            densities += [found.approximation]
            labels += [f"{self._approximation} approximation: {self.approximation_distance:.3f}"]
        title = f"{literal(self.name)}\n" * bool(self.name) + self._title()
        title += f"\nnull model: the {self._kept}"
        ends = self.lower, self.upper
        lowest = -np.inf if self.shuffled else matrix.lowest
        return draw(Picture(found.x, densities, labels, title, matrix, lowest, self.eps, ends), ax)


def compare(
    net: Network | GraphLike,
    eps: NumberLike | None = None,
    seed: Seed = None,
    null: str = "degrees",
) -> Comparison:
    """Report what in a network's spectrum its degrees explain, and what they do not.

    `net` is a `Network`, whose matrix is used, or whatever `Network` takes. Its true spectrum,
    broadened by eps > 0, is set beside the true ensemble of its degrees and the paper's
    approximation, equation (22). Random graphs with the same degrees, drawn from `seed`, show how
    large a `distance` chance gives, and where the spectrum should end. By default eps is 0.05
    times the root mean square of any weights. Self-loops are refused.

    With `null="correlations"`, all three also keep the number of edges between each pair of
    degrees. Under either null model, weights are shuffled among the edges, and energies among the
    nodes.

    The `outliers` are the eigenvalues beyond that. Those of hubs and the leading one do not count,
    if the random graphs have them too. About one random graph in forty shows a false outlier, and
    $g$ clear communities show $g - 1$ true ones. The result, a `.Comparison`, says where the
    ensemble was out of reach.

    >>> import networkx as nx
    >>> report = compare(nx.planted_partition_graph(3, 60, 0.3, 0.02, seed=1), eps=0.3, seed=1)
    >>> [round(value) for value in report.outliers]
    [17, 18]
    """
    network, rng = net if isinstance(net, Network) else Network(net), arguments.generator(seed)
    eps = arguments.float_broadening(network.chosen_eps(eps, COARSE_EPS), positive=True)
    network.require_no_self_loops("compare")
    chosen = nulls.named(null)(network)
    if not network.adjacency().count_nonzero():
        raise InvalidInput(
            f"the network has no edges{' but of weight 0' * network.weighted}, so nothing to "
            "compare; give one with edges"
        )
    seeds = rng.integers(2**62, size=GRAPHS if network.n_nodes <= LARGE else FEWER_GRAPHS).tolist()
    x = points(chosen, eps, seeds)
    spectra = Spectra.on(x, eps, chosen, seeds)
    true = reference(x, eps, chosen, spectra)
    paper = true.approximation
    notes = [*caveats.of_null(chosen, x, spectra, seeds), true.note]
    notes += [caveats.of_eps(network, eps), caveats.of_small_components(network)]
    return Comparison(
        network.n_nodes,
        network.n_edges,
        network.matrix,
        eps,
        l1(x, spectra.network, true.density),
        true.chance,
        None if paper is None else l1(x, spectra.network, paper),
        None if paper is None else l1(x, true.density, paper),
        float(np.sqrt(2 / np.pi) * np.trapezoid(spectra.error, x)),
        "ensemble" if true.solved else "random graphs",
        *outliers.find(chosen, seeds, rng),
        len(seeds),
        tuple(filter(None, notes)),
        Curves(x, spectra.network, spectra.error, true.density, paper),
        network.name,
        network.notes,
        null,
        chosen.shuffled,
    )
